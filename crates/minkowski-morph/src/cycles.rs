//! What the fill gets to see of a sum: the convolution cycles of all pairs of parts, with the
//! holes filtered and with shortcuts through the cells that are surely inside.

use crate::Error;
use crate::convolution::{Contour, Convolution};
use crate::cull::Cover;
use crate::region::Region;
use crate::ring::edges;
use geom_core::{DVec2, Progress};

/// Walking this many segments takes about ten seconds.
const MAX_SEGMENTS: usize = 1_000_000_000;

/// Filling this many takes minutes and up to a few gigabytes.
const MAX_FILLED_SEGMENTS: usize = 10_000_000;

/// The fill is quicker than any cover for fewer segments than this.
const MIN_CULLED_SEGMENTS: f64 = 500.0;

/// The most cells along a side of the cover, whose table then takes 64 MB.
const MAX_RESOLUTION: usize = 4096;

/// The outline of a part, and then its holes.
pub type Part = Vec<Contour>;

type Rings = Vec<Vec<DVec2>>;

/// The cycles, and the outlines of the cells to unite with their fill. Only with the two whole
/// `operands` are any cells covered.
pub fn cycles(
    pairs: &[[&Part; 2]],
    operands: Option<[&Region; 2]>,
    progress: &Progress,
) -> Result<(Rings, Rings), Error> {
    let crossed = |a: &Part, b: &Part| {
        a.iter().map(|ring| ring.points.len() as f64).sum::<f64>() * b[0].turning
    };
    let segments: f64 = pairs.iter().map(|[a, b]| crossed(a, b) + crossed(b, a)).sum();
    let operands = operands.filter(|_| segments > MIN_CULLED_SEGMENTS);
    let mut resolution = (segments.sqrt() as usize).next_multiple_of(64).min(MAX_RESOLUTION / 4);
    let mut coarser_fill = f64::INFINITY;
    loop {
        let cover = operands.map(|[a, b]| Cover::new(a, b, resolution));
        let mut cycles = Cycles { cover: cover.as_ref(), ..Cycles::default() };
        pairs.iter().try_for_each(|[a, b]| cycles.add_pair(a, b, progress))?;
        let Some(cover) = &cover else { return Ok((cycles.closed, Vec::new())) };
        // Thin shapes have inner cells only on a fine grid. Halving the cells takes eight times
        // the marking and another walk, which pays while the fill would take longer still.
        let fill = cycles.fill_nanoseconds(cover.height());
        let finer = 8.0 * cover.nanoseconds() + 10.0 * cycles.walked as f64;
        let worthwhile = if fill < 0.8 * coarser_fill { 2.0 * finer } else { 8.0 * finer };
        if fill < worthwhile || 2 * resolution > MAX_RESOLUTION {
            return Ok((cycles.closed, cover.outlines()));
        }
        (resolution, coarser_fill) = (2 * resolution, fill);
    }
}

/// The cycles of all pairs of parts, shortened as they are walked.
#[derive(Default)]
struct Cycles<'a> {
    cover: Option<&'a Cover>,
    closed: Vec<Vec<DVec2>>,
    /// The cycle under way, with the cell of each vertex.
    open: Vec<(DVec2, [u32; 2])>,
    walked: usize,
    kept: usize,
}

impl Cycles<'_> {
    /// About how long the fill would take. Its sweep line visits all the edges that it meets at
    /// every vertex, and those edges cross each other.
    fn fill_nanoseconds(&self, height: f64) -> f64 {
        let climbs =
            self.closed.iter().flat_map(|ring| edges(ring)).map(|[a, b]| (a.y - b.y).abs());
        let met = climbs.sum::<f64>() / height;
        met * (4.0 * self.kept as f64 + 20.0 * met)
    }

    fn add_pair(&mut self, a: &[Contour], b: &[Contour], progress: &Progress) -> Result<(), Error> {
        // The part of smaller outline can hold the other in none of its holes.
        let bulk = |part: &[Contour]| (part[0].area, part[0].points.len());
        let (p, q) = if bulk(a) >= bulk(b) { (a, &b[0]) } else { (b, &a[0]) };
        let roomy = |hole: &&Contour| hole.area > q.area && hole.size.cmpgt(q.size).all();
        let holes = || p[1..].iter().filter(roomy);
        let solid = holes().next().is_none();
        for ring in p[..1].iter().chain(holes()) {
            if let [shift] = q.points[..] {
                ring.points.iter().try_for_each(|&point| self.visit(Some(point + shift)))?;
                self.visit(None)?;
            } else {
                let convolution = Convolution::new(ring, q, solid);
                self.walked += 2 * convolution.size();
                Error::unless_within(self.walked, MAX_SEGMENTS, "segments in one convolution")?;
                convolution.walk(progress, |point| self.visit(point))?;
            }
        }
        Ok(())
    }

    /// Adds a vertex to the open cycle, or closes it. Cutting a corner whose triangle is covered
    /// changes winding numbers only inside the cover.
    #[inline]
    fn visit(&mut self, point: Option<DVec2>) -> Result<(), Error> {
        if let Some(point) = point {
            let cell = self.cover.map_or([0; 2], |cover| cover.cell_of(point));
            self.cut_corners_before(cell);
            self.open.push((point, cell));
        } else {
            self.cut_corners_before(self.open[0].1);
            if self.open.len() > 2 {
                self.kept += self.open.len();
                self.closed.push(self.open.iter().map(|vertex| vertex.0).collect());
            }
            self.open.clear();
        }
        Error::unless_within(
            self.kept + self.open.len(),
            MAX_FILLED_SEGMENTS,
            "segments in one fill",
        )
    }

    #[inline]
    fn cut_corners_before(&mut self, cell: [u32; 2]) {
        while let (Some(cover), [.., before, last]) = (self.cover, &self.open[..])
            && cover.covers([before.1, last.1, cell])
        {
            self.open.pop();
        }
    }
}
