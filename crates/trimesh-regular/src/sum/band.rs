//! The boundary of the sum of a mesh and a ball, within a band of distances.

use super::ball::Ball;
use super::boundary::closed_shells;
use super::budget::{Budget, rounded_up};
use super::convolution::Convolution;
use super::crowding::is_crowded;
use super::depth::Depth;
use super::simplify::simplify;
use super::source::Source;
use crate::kernel::arrangement::Arrangement;
use crate::kernel::grow::{Fate, grow};
use crate::kernel::prepare::weld;
use crate::kernel::round;
use crate::kernel::stitch::stitch;
use crate::kernel::winding::winding_at;
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::{is_erased, normal};
use crate::report::Laps;
use crate::{Error, Fill, Repairs};
use geom_core::parallel;
use geom_core::{DVec3, Precision, Progress, TriangleMesh};

/// A source this small is quick as it is, and its faces then move by no more than they must.
const SMALL_SOURCE: usize = 500;

/// How many facets of a shell are asked whether they are inside the sum. One would do, were it
/// not for those within rounding of the true boundary.
const WITNESSES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    Outward,
    Inward,
}

pub struct Sum<'a> {
    pub side: Side,
    /// Every point of the result is from `distance` to `distance + tolerance` from the source.
    pub distance: f64,
    pub tolerance: f64,
    /// Distances are measured from a vertical segment this long, standing on the point.
    pub shank: f64,
    pub precision: Precision,
    pub progress: &'a Progress,
}

pub struct Summed {
    pub mesh: TriangleMesh,
    /// Proved bounds on the distance from the source.
    pub band: [f64; 2],
    /// The faces made, and those of them that were shown to be inside before intersecting.
    pub faces: usize,
    pub hidden_faces: usize,
}

impl Sum<'_> {
    /// The band holds for the input that the source stands for. It is wider than the tolerance
    /// only if the source's slack is over a quarter of that.
    pub fn of(&self, source: &Source, watch: &mut Laps) -> Result<Summed, Error> {
        let slack = source.slack;
        let spent = if 4.0 * slack <= self.tolerance { 2.0 * slack } else { 0.0 };
        let (distance, tolerance) = (self.distance + slack, self.tolerance - spent);
        let mut summed = Self { distance, tolerance, ..*self }.in_stages(source, 0, watch);
        match &mut summed {
            Ok(Summed { band, .. }) => *band = [band[0] - slack, band[1] + slack],
            Err(
                Error::ToleranceTooFine { least: enough, .. }
                | Error::TooManyTriangles { enough, .. },
            ) if 100.0 * slack > *enough => {
                *enough = rounded_up(*enough + 2.0 * slack.min(*enough))
            }
            Err(_) => {}
        }
        summed.map_err(|error| error.for_tolerance(self.tolerance))
    }

    /// None if it `may_give_up`, and the faces are too crowded to be cut in good time.
    pub(super) fn of_surfaces(
        &self,
        source: &Source,
        may_give_up: bool,
        watch: &mut Laps,
    ) -> Result<Option<Summed>, Error> {
        let Self { distance, tolerance, precision, progress, .. } = *self;
        let parts = [&source.solid, &source.sheets];
        let extents = parts.into_iter().filter_map(TriangleMesh::bounds);
        let extent = extents.reduce(geom_core::bounds::join);
        let [low, high] = extent.ok_or(Error::NoTriangles)?;
        let reach = distance + tolerance;
        let bounds = [low - reach - self.shank * DVec3::Z, high + reach];
        let budget = Budget::new(bounds, distance, tolerance, precision)?;
        let grid = budget.grid;
        let is_small = parts.iter().map(|part| part.triangles.len()).sum::<usize>() <= SMALL_SOURCE;
        let allowed = if is_small { grid } else { budget.simplifying };
        let origin = (low.midpoint(high) / grid).round() * grid;
        let [mut solid, mut sheets] = parts.map(|part| Surface::new(part.clone()));
        let simplified =
            simplify(&mut solid, allowed, progress)?.max(simplify(&mut sheets, allowed, progress)?);
        let counted = |solid: &Surface, sheets: &Surface| {
            let mut all =
                if source.solid_only_fills { Default::default() } else { solid.mesh.clone() };
            all.append(&sheets.mesh);
            all
        };
        budget.check_size(&counted(&solid, &sheets))?;
        snap(&mut solid, origin, grid);
        snap(&mut sheets, origin, grid);
        let radius = (distance + simplified + budget.reserve()) / grid;
        let ball = Ball::new(radius, budget.divisions, (self.shank / grid).ceil());
        watch.lap("simplify");

        let solid_tree = Tree::new(&solid.mesh);
        let two_sided = vec![true; sheets.sources.len()];
        let mut faces = Convolution { source: &sheets.mesh, two_sided: &two_sided, ball: &ball }
            .faces(progress)?;
        if !source.solid_only_fills {
            let two_sided = self.two_sided(&solid.mesh, &solid_tree)?;
            let mut facing = solid.clone();
            if self.side == Side::Inward {
                facing.turn_over();
            }
            let convolution =
                Convolution { source: &facing.mesh, two_sided: &two_sided, ball: &ball };
            faces.extend(convolution.faces(progress)?);
        }
        let all = counted(&solid, &sheets);
        let depth = Depth::new(&all, &ball);
        let is_inner = |point| !source.is_open() && winding_at(&solid.mesh, &solid_tree, point) > 0;
        let vertices = parallel::gather("culling", faces.len(), progress, |face, visible| {
            let face = faces[face as usize];
            visible.extend((!depth.hides_triangle(face)).then_some(face).into_iter().flatten());
        })?;
        let triangles = (0..vertices.len() as u32 / 3).map(|t| [3 * t, 3 * t + 1, 3 * t + 2]);
        let mut visible = Surface::new(TriangleMesh { triangles: triangles.collect(), vertices });
        weld::join_equal(&mut visible);
        watch.lap("convolve");
        let tree = Tree::new(&visible.mesh);
        if may_give_up && is_crowded(&visible.mesh, &tree, &depth) {
            return Ok(None);
        }

        // Whatever is within this of the coarse source is within the band of the true one.
        let optional = (reach - simplified) / grid - 2.0;
        let mut surface = self.boundary((&visible, &tree), &depth, &is_inner, optional, watch)?;
        surface.mesh.vertices.iter_mut().for_each(|vertex| *vertex = origin + grid * *vertex);
        let tidied = simplify(&mut surface, budget.tidying, progress)?;
        watch.lap("tidy");

        let exact = surface.mesh;
        let surface = Surface::new(exact.clone());
        let surface =
            round::make_regular(surface, &exact, precision, &mut Repairs::default(), progress)?;
        watch.lap("round");
        let moved = simplified + 2.0 * grid + tidied + surface.greatest_drift();
        let band = [ball.inner * grid - moved, ball.outer * grid + moved];
        let lost = surface.sources.is_empty() && self.side != Side::Inward;
        if band[0] < distance || band[1] > reach || lost {
            return Err(Error::Precision { precision, position: origin });
        }
        let hidden_faces = faces.len() - visible.sources.len();
        Ok(Some(Summed { mesh: surface.mesh, band, faces: faces.len(), hidden_faces }))
    }

    /// Simplifying and snapping can push a thin wall through itself, which bares its back.
    fn two_sided(&self, source: &TriangleMesh, tree: &Tree) -> Result<Vec<bool>, Error> {
        let stars = Stars::new(source, |_| true);
        let mut arrangement =
            Arrangement::new(source, tree, &stars, Scope::All, |_| false, self.progress)?;
        let fates = grow(&mut arrangement, Fill::Positive, None, self.progress)?;
        let is_plain = |triangle: u32| {
            let facet = arrangement.facets_of(triangle).and_then(|mut facets| facets.next());
            arrangement.contacts_of(triangle).next().is_none()
                && facet.is_some_and(|facet| fates[facet as usize] == Fate::Kept)
        };
        Ok((0..source.triangles.len() as u32).map(|triangle| !is_plain(triangle)).collect())
    }

    fn boundary(
        &self,
        (faces, tree): (&Surface, &Tree),
        depth: &Depth,
        is_inner: &(impl Fn(DVec3) -> bool + Sync),
        optional: f64,
        watch: &mut Laps,
    ) -> Result<Surface, Error> {
        let (stars, progress) = (Stars::new(&faces.mesh, |_| true), self.progress);
        let hidden = |ends| depth.hides_segment(ends);
        let mut arrangement =
            Arrangement::new(&faces.mesh, tree, &stars, Scope::All, hidden, progress)?;
        watch.lap("intersect");
        arrangement.cut((0..faces.sources.len() as u32).collect(), progress)?;
        let shells = closed_shells(&arrangement);
        let kept = parallel::gather("sorting shells", shells.len(), progress, |shell, kept| {
            let shell = &shells[shell as usize];
            let facets: Vec<_> = shell.iter().map(|&facet| arrangement.corners(facet)).collect();
            if !is_crumb(&facets, depth, optional) && self.is_boundary(facets, depth, is_inner) {
                kept.extend(shell);
            }
        })?;
        let mut fates = vec![Fate::Dropped; arrangement.facets.len()];
        let fate = if self.side == Side::Inward { Fate::Turned } else { Fate::Kept };
        kept.into_iter().for_each(|facet: u32| fates[facet as usize] = fate);
        let (surface, _) = stitch(&arrangement, &fates, faces);
        watch.lap("grow");
        Ok(surface)
    }

    /// Whether the region that a shell faces is outside the sum, and on the side that is wanted.
    fn is_boundary(
        &self,
        mut facets: Vec<[DVec3; 3]>,
        depth: &Depth,
        is_inner: impl Fn(DVec3) -> bool,
    ) -> bool {
        facets.sort_by_cached_key(|&facet| !normal(facet).length_squared().to_bits());
        let centres = || facets.iter().take(WITNESSES).map(|&[a, b, c]| (a + b + c) / 3.0);
        !centres().any(|centre| depth.holds(centre))
            && centres().take(1).any(is_inner) == (self.side == Side::Inward)
    }
}

/// A small pocket that lies wholly within the band is better filled than kept.
fn is_crumb(facets: &[[DVec3; 3]], depth: &Depth, optional: f64) -> bool {
    let points = facets.as_flattened();
    let volume: f64 = facets.iter().map(|&facet| (facet[0] - points[0]).dot(normal(facet))).sum();
    volume <= 0.0
        && points.iter().all(|point| point.distance(points[0]) < depth.ball.inner)
        && depth.covers(points, optional) == Some(true)
}

/// Goes over to whole numbers of `grid` from `origin`, which moves no point by two of them.
fn snap(surface: &mut Surface, origin: DVec3, grid: f64) {
    surface
        .mesh
        .vertices
        .iter_mut()
        .for_each(|vertex| *vertex = ((*vertex - origin) / grid).round());
    // A speck that shrinks to a point must still grow into a ball, so it is given a length.
    for triangle in 0..surface.sources.len() {
        let corners = surface.mesh.triangles[triangle];
        let [a, b, c] = corners.map(|vertex| surface.mesh.vertices[vertex as usize]);
        if a == b && b == c && !is_erased(corners) {
            let end = surface.add_vertex(a + DVec3::X, Default::default());
            surface.mesh.triangles[triangle][2] = end;
        }
    }
    weld::join_equal(surface);
}
