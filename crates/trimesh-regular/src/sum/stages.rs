//! A sum in several stages, where its faces would all cross one another.
//!
//! As a round cavity nearly closes, every face passes through its middle, and cutting them takes
//! cubic time. Two sums of half the distance are the same sum, and the first leaves smaller faces.

use super::band::{Sum, Summed};
use super::source::Source;
use crate::Error;
use crate::report::Laps;
use geom_core::Precision;

/// The most halvings of the distance.
const MAX_DEPTH: u32 = 10;

/// The share of the tolerance that the first half may use. The second may be halved again.
const FIRST_SHARE: f64 = 0.35;

impl Sum<'_> {
    pub(super) fn in_stages(
        &self,
        source: &Source,
        depth: u32,
        watch: &mut Laps,
    ) -> Result<Summed, Error> {
        let mut may_give_up = depth < MAX_DEPTH;
        loop {
            if let Some(summed) = self.of_surfaces(source, may_give_up, watch)? {
                return Ok(summed);
            }
            match self.in_halves(source, depth + 1, watch) {
                Err(error) if error.workable_tolerance().is_some() => may_give_up = false,
                result => return result,
            }
        }
    }

    fn in_halves(&self, source: &Source, depth: u32, watch: &mut Laps) -> Result<Summed, Error> {
        let (distance, reach) = (0.5 * self.distance, self.distance + self.tolerance);
        let first = Self {
            distance,
            tolerance: FIRST_SHARE * self.tolerance,
            precision: Precision::F64,
            ..*self
        };
        let first = first.in_stages(source, depth, watch)?;
        if first.mesh.triangles.is_empty() {
            return Ok(Summed { band: [self.distance, reach], ..first });
        }
        let tolerance = 0.999 * (reach - first.band[1] - distance);
        let halfway = Source { solid: first.mesh, ..Source::default() };
        let second =
            Self { distance, tolerance, shank: 0.0, ..*self }.in_stages(&halfway, depth, watch)?;
        Ok(Summed {
            mesh: second.mesh,
            band: [0, 1].map(|end| first.band[end] + second.band[end]),
            faces: first.faces + second.faces,
            hidden_faces: first.hidden_faces + second.hidden_faces,
        })
    }
}
