//! Proving that a triangle or a chord is near the part of the surface that it stands for.
//!
//! Each point of a triangle is paired with the point of the surface at the same blend of its
//! corners' parameters, so one bound holds in both directions. The distance is found at the corners
//! of ever smaller triangles, until the bound on the second derivatives covers what lies between.

use super::chart::{Chart, Kind};
use geom_core::{DVec2, DVec3, bounds};

/// A distance above this share of the limit fails a triangle, which leaves room to prove the rest.
pub const SAMPLED_SHARE: f64 = 0.93;

/// The most halvings of a triangle's sides in a proof.
const MAX_DEPTH: u32 = 5;

/// No side spans more than this share of a period, so that the thinnest tube stays a tube.
const WIDEST: f64 = 0.26;

/// Parameters, and the point of the surface there.
#[derive(Clone, Copy)]
pub struct Place {
    pub at: DVec2,
    pub point: DVec3,
    pub is_pole: bool,
}

/// A point of a triangle, and its distance from its partner on the surface.
#[derive(Clone, Copy)]
struct Sample {
    at: DVec2,
    flat: DVec3,
    error: f64,
}

impl Chart {
    pub fn place(&self, at: DVec2) -> Place {
        Place {
            at,
            point: self.point(at),
            is_pole: self.poles.iter().any(|pole| at[pole.axis] == pole.at),
        }
    }

    fn sample(&self, at: DVec2, flat: DVec3) -> Sample {
        Sample { at, flat, error: self.point(at).distance(flat) }
    }

    fn between(&self, a: Sample, b: Sample) -> Sample {
        self.sample(a.at.midpoint(b.at), a.flat.midpoint(b.flat))
    }

    /// The share of the widest allowed span of a period that a side takes.
    pub fn span(&self, a: &Place, b: &Place) -> f64 {
        let shares = DVec2::select(
            self.periods.cmpgt(DVec2::ZERO),
            (a.at - b.at).abs() / self.periods,
            DVec2::ZERO,
        );
        if a.is_pole || b.is_pole { 0.0 } else { shares.max_element() / WIDEST }
    }

    /// The distance from the middle of a side to the surface. On a cone it is also a bound for
    /// every triangle whose other sides have less.
    pub fn sag(&self, a: &Place, b: &Place) -> f64 {
        match self.kind {
            Kind::Plane => 0.0,
            // Here a point is paired with its foot on the cone, so long rulings cost nothing. Its
            // depth is at most r (1 - cos(θ - φ)) at some corner, whichever direction φ is chosen.
            Kind::Cone { radius, slope } => {
                let [near, far] = [a, b].map(|end| {
                    if end.is_pole { 0.0 } else { (radius + slope * end.at.y).abs().sqrt() }
                });
                let blend = near * far / (near + far).max(f64::MIN_POSITIVE);
                0.5 * ((a.at.x - b.at.x) * blend).powi(2) / slope.hypot(1.0)
            }
            _ => self.sample(a.at.midpoint(b.at), a.point.midpoint(b.point)).error,
        }
    }

    /// The distance from a triangle's centroid to its partner, where that can exceed its sides' sag.
    pub fn bulge(&self, [a, b, c]: &[Place; 3]) -> f64 {
        match self.kind {
            Kind::Plane | Kind::Cone { .. } => 0.0,
            _ => self.sample((a.at + b.at + c.at) / 3.0, (a.point + b.point + c.point) / 3.0).error,
        }
    }

    /// A bound of at most `limit` on the distance between a triangle and the surface, if one is found.
    pub fn prove_triangle(&self, corners: &[Place; 3], limit: f64) -> Option<f64> {
        match self.kind {
            Kind::Plane | Kind::Cone { .. } => {
                let sags = (0..3).map(|side| self.sag(&corners[side], &corners[(side + 1) % 3]));
                Some(sags.fold(0.0, f64::max)).filter(|&sag| sag <= limit)
            }
            _ => self.prove(
                corners.map(|corner| Sample { at: corner.at, flat: corner.point, error: 0.0 }),
                limit,
                0,
            ),
        }
    }

    /// The same for a chord.
    pub fn prove_chord(&self, ends: [&Place; 2], limit: f64) -> Option<f64> {
        match self.kind {
            Kind::Plane | Kind::Cone { .. } => {
                Some(self.sag(ends[0], ends[1])).filter(|&sag| sag <= limit)
            }
            _ => self.prove(
                ends.map(|end| Sample { at: end.at, flat: end.point, error: 0.0 }),
                limit,
                0,
            ),
        }
    }

    /// `corners` are three, or the two of a chord.
    fn prove<const N: usize>(&self, corners: [Sample; N], limit: f64, depth: u32) -> Option<f64> {
        let sampled = corners.iter().map(|corner| corner.error).fold(0.0, f64::max);
        let bound =
            sampled + self.interpolation_error(bounds::of(corners.map(|corner| corner.at))?);
        if bound <= limit {
            return Some(bound);
        } else if sampled > SAMPLED_SHARE * limit || depth == MAX_DEPTH {
            return None;
        }
        let mut middles = [self.between(corners[0], corners[1]); N];
        let mut found = 0.0f64;
        if N == 3 {
            (1..N).for_each(|side| {
                middles[side] = self.between(corners[side], corners[(side + 1) % N])
            });
            found = self.prove(middles, limit, depth + 1)?;
        }
        for (at, &corner) in corners.iter().enumerate() {
            let part: [Sample; N] =
                std::array::from_fn(|i| [corner, middles[at], middles[(at + N - 1) % N]][i]);
            found = found.max(self.prove(part, limit, depth + 1)?);
        }
        Some(found)
    }
}
