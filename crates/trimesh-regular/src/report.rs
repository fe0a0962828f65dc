//! What regularizing found and did.

use geom_core::Stopwatch;

/// What [`regularize`](crate::regularize()) found and did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RegularizeReport {
    /// Whether the result has the very vertices and triangles of the input.
    pub unchanged: bool,
    /// The input's vertices.
    pub vertices_in: usize,
    /// The input's triangles.
    pub triangles_in: usize,
    /// The result's vertices.
    pub vertices: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// The result's shells, cavities included.
    pub components: usize,
    /// The result's volume.
    pub volume: f64,
    /// Pairs of triangles that crossed or touched.
    pub intersecting_pairs: usize,
    /// Triangles that were cut into parts.
    pub cut_triangles: usize,
    /// Those of them that were triangulated exactly, because the fast answer did not hold.
    pub exact_fallbacks: usize,
    /// A bound on how far welding, collapsing and rounding moved any vertex.
    pub max_displacement: f64,
    /// How much welding, collapsing and flipping changed the signed volume.
    pub volume_change: f64,
    /// The input's area.
    pub area_in: f64,
    /// The result's area.
    pub area: f64,
    /// What was left out.
    pub dropped: Dropped,
    /// Each repair.
    pub repairs: Repairs,
    /// The time by step.
    pub steps: Vec<Step>,
}

/// What the regular solid lacks of the input, besides the faces that are buried in it.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Dropped {
    /// The area of one side of the sheets that have faces on both sides and no thickness.
    pub sheet_area: f64,
    /// The volume of the regions that are inside out. With a seed it is not measured.
    pub inside_out_volume: f64,
    /// The area of the faces round those regions.
    pub inside_out_area: f64,
    /// The area that triangles had before welding, collapsing or rounding left them none.
    pub collapsed_area: f64,
    /// The area lost with shells and fins that were too thin for the precision.
    pub vanished_area: f64,
}

/// The repairs made besides resolving intersections.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Repairs {
    /// Vertices joined to another at the same position, or within the weld distance.
    pub welded_vertices: usize,
    /// Edges of a crack that were split at a vertex of its other side.
    pub t_junctions: usize,
    /// Triangles turned to agree with the rest of their shell.
    pub turned_triangles: usize,
    /// Whether the whole mesh was turned over, its volume being negative.
    pub turned_over: bool,
    /// Edges collapsed for being under the length tolerance.
    pub collapsed_edges: usize,
    /// Edges flipped to remove a triangle with no area or an angle under the tolerance.
    pub flipped_edges: usize,
    /// Triangles without area that were dropped.
    pub degenerate_triangles: usize,
    /// Inside-out shells of which nothing is left; [`Fill::NonZero`](crate::Fill) keeps them.
    pub inside_out_shells: usize,
    /// Vertices added so that solids which only touched could be parted.
    pub parted_vertices: usize,
    /// Shells too thin or small for the precision, which were dropped or lost their shape.
    pub vanished_shells: usize,
    /// Collapses, flips and moves that undid the harm of rounding.
    pub rounding_edits: usize,
    /// How often the rounded mesh had to be regularized again.
    pub rounding_passes: usize,
}

/// The wall time of one step.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub name: &'static str,
    /// How long it took.
    pub seconds: f64,
}

/// The steps of a job so far, and the time of the one under way.
pub struct Laps {
    since: Stopwatch,
    pub steps: Vec<Step>,
}

impl Laps {
    pub fn start() -> Self {
        Self { since: Stopwatch::start(), steps: Vec::new() }
    }

    /// Ends a step and starts the next. One that comes again adds to its time.
    pub fn lap(&mut self, name: &'static str) {
        let seconds = std::mem::replace(&mut self.since, Stopwatch::start()).seconds();
        match self.steps.iter_mut().find(|step| step.name == name) {
            Some(earlier) => earlier.seconds += seconds,
            None => self.steps.push(Step { name, seconds }),
        }
    }
}
