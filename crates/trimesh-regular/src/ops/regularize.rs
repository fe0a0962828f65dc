//! The five steps of Jung et al., in order, and the rounding that follows them.
//!
//! Jung, Jeong, Shin and Choi, "Extracting a Regular Triangular Net for Offsetting" (2004):
//! remove degenerate triangles, find the intersection segments, find a seed, grow the valid
//! region, trim and stitch. We decide with exact predicates, and carry a winding number through
//! the growth so that further components and cavities are found.

use crate::error::require;
use crate::kernel::arrangement::Arrangement;
use crate::kernel::dropped::Losses;
use crate::kernel::grow;
use crate::kernel::prepare::{self, degenerate, weld};
use crate::kernel::round::{self, round_vertices};
use crate::kernel::stitch;
use crate::kernel::winding::bounds_material;
use crate::mesh::distance::closest_point;
use crate::mesh::shell::{measure, shells};
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::mesh::triangle::corners;
use crate::report::Laps;
use crate::{Error, Fill, RegularizeReport};
use geom_core::{DVec3, Precision, Progress, TriangleMesh, parallel};

/// Options of [`regularize`]. Lengths are in the mesh's unit.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct RegularizeOptions {
    /// What counts as material.
    pub fill: Fill,
    /// Keep only the shell nearest to this point. A cavity's shell is turned into a solid.
    pub seed: Option<DVec3>,
    /// The precision at which the result must be regular.
    pub precision: Precision,
    /// Vertices within this distance are joined, and cracks this narrow closed.
    pub weld: f64,
    /// Edges shorter than this are collapsed first, as long as no vertex moves farther in all.
    pub min_edge: f64,
    /// A triangle with an angle under this many radians has its longest edge flipped, where that
    /// leaves blunter ones. The surface moves by no more than the triangle's height.
    pub min_angle: f64,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(RegularizeOptions {
    with_fill(fill: Fill),
    with_seed(seed: impl Into<Option<DVec3>>),
    with_precision(precision: Precision),
    with_weld(weld: f64),
    with_min_edge(min_edge: f64),
    with_min_angle(min_angle: f64),
    with_progress(progress: Progress),
});

/// The result of [`regularize`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Regularized {
    /// The regular mesh.
    pub mesh: TriangleMesh,
    /// For each of its triangles, the index of the input's triangle that it is part of.
    pub sources: Vec<u32>,
    /// For each of the input's triangles, whether some of it may lie outside the solid. What is
    /// inside out and not filled is not marked.
    pub(crate) strays: Vec<bool>,
}

/// A volume under this share of area times diagonal is too near zero to say which way is out.
const CLEAR_VOLUME: f64 = 1e-12;

/// Returns the boundary of the material that a closed mesh encloses, as a regular mesh.
///
/// The result is verified, by exact predicates on coordinates that `options.precision` holds, to
/// be a closed, oriented 2-manifold with no degenerate triangle and no two triangles that meet
/// anywhere but in a shared vertex or edge. It follows the exact boundary to within the report's
/// `max_displacement`; features thinner than that may close or vanish. A mesh that is regular at
/// that precision comes back as it is, and otherwise vertices away from any fault keep their bits.
///
/// # Errors
///
/// If the mesh is open, cannot be oriented, encloses nothing or is out of range, or an option is.
pub fn regularize(
    mesh: &TriangleMesh,
    options: &RegularizeOptions,
) -> Result<(Regularized, RegularizeReport), Error> {
    let (result, report) = regularize_facing(mesh, options, Facing::Either)?;
    if result.mesh.triangles.is_empty() {
        let position = mesh.corners().next().unwrap_or_default()[0];
        return Err(match report.repairs.vanished_shells {
            1.. if options.precision != Precision::F64 => {
                Error::Precision { precision: options.precision, position }
            }
            _ => Error::NoMaterial,
        });
    }
    prepare::require_readable(&result.mesh)?;
    Ok((result, report))
}

/// Whether a mesh of negative volume is taken to be inside out.
#[derive(PartialEq)]
pub enum Facing {
    Either,
    AsGiven,
}

/// As [`regularize`], but the result may be empty.
pub fn regularize_facing(
    mesh: &TriangleMesh,
    options: &RegularizeOptions,
    facing: Facing,
) -> Result<(Regularized, RegularizeReport), Error> {
    validate(options)?;
    let RegularizeOptions { fill, seed, precision, ref progress, .. } = *options;
    let (mut watch, mut report) = (Laps::start(), RegularizeReport::default());
    let repairs = &mut report.repairs;
    progress.begin("preparing", 0)?;
    let mut input = Surface::new(prepare::admit(mesh)?);
    let [low, high] = mesh.bounds().ok_or(Error::NoTriangles)?;
    input.compact();
    repairs.welded_vertices = weld::join_equal(&mut input);
    repairs.degenerate_triangles = mesh.triangles.len() - input.sources.len();
    let is_stored = input.mesh.vertices.iter().all(|&vertex| precision.round(vertex) == vertex);
    // Most meshes are closed manifolds as they come, and then need no table of edges.
    let (stars, by_vertices) =
        parallel::join(|| Stars::new(&input.mesh, |_| is_stored), || shells(&input.mesh));
    let stars = Some(stars).filter(|stars| options.weld == 0.0 && stars.are_all_fans());
    let shells = match stars {
        Some(_) => by_vertices,
        None => prepare::close(&mut input, mesh, options.weld, repairs, progress)?
            .shells()
            .into_groups(),
    };
    let measures: Vec<_> = shells.lists().map(|shell| measure(&input.mesh, shell)).collect();
    let (volume, area) = measures.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
    let clear = CLEAR_VOLUME * low.distance(high);
    repairs.turned_over = facing == Facing::Either && volume < -clear * area;

    // Rounding first leaves only the intersection points to be rounded afterwards.
    if !is_stored {
        round_vertices(&mut input, precision);
    }
    let mut inside_out: Vec<Vec<u32>> = Vec::new();
    for (shell, &(volume, area)) in shells.lists().zip(&measures) {
        if volume.abs() <= clear * area {
            continue;
        } else if !is_stored && (measure(&input.mesh, shell).0 - volume).abs() > 0.5 * volume.abs()
        {
            repairs.vanished_shells += 1;
        } else if (volume < 0.0) != repairs.turned_over {
            inside_out.push(shell.iter().map(|&t| input.sources[t as usize]).collect());
        }
    }
    if repairs.turned_over {
        input.turn_over();
    }
    let welded = repairs.welded_vertices;
    if !is_stored {
        repairs.welded_vertices += weld::join_equal(&mut input);
    }
    let is_edited = degenerate::remove(&mut input, options.min_edge, options.min_angle, repairs);
    let stars = stars.filter(|_| is_stored && !is_edited && !repairs.turned_over);
    let is_as_shelled = !is_edited && repairs.welded_vertices == welded;
    let mut losses = Losses::new(mesh, &input);
    let prepared_drift = input.greatest_drift();
    if options.weld.max(options.min_edge).max(options.min_angle) > 0.0 {
        // Where triangles had to be turned, the file's own volume means nothing.
        let before = if repairs.turned_triangles == 0 { mesh.volume() } else { volume };
        report.volume_change =
            input.mesh.volume() - if repairs.turned_over { -before } else { before };
    }
    watch.lap("prepare");

    let (tree, stars) = parallel::join(
        || Tree::new(&input.mesh),
        || stars.unwrap_or_else(|| Stars::new(&input.mesh, |_| true)),
    );
    let mut arrangement =
        Arrangement::new(&input.mesh, &tree, &stars, Scope::All, |_| false, progress)?;
    watch.lap("intersect");
    // With no contact, one ray for each shell shows whether the mesh is regular as it stands.
    let is_untouched = arrangement.contacts.is_empty() && is_as_shelled && stars.are_all_fans();
    let is_regular = is_untouched
        && seed.is_none()
        && shells.lists().all(|shell| bounds_material(&input.mesh, &tree, shell));
    let mut stitched = None;
    if !is_regular {
        let (fates, fronts) = grow::grow_with_windings(&mut arrangement, fill, seed, progress)?;
        losses.add_sheets(&arrangement, &input.sources, fill, progress)?;
        if fill != Fill::NonZero && seed.is_none() {
            losses.add_inside_out(&arrangement, &fronts);
        }
        drop(fronts);
        watch.lap("grow");
        stitched = Some(stitch::stitch(&arrangement, &fates, &input));
    } else {
        watch.lap("grow");
    }
    report.intersecting_pairs = arrangement.intersecting_pairs();
    report.cut_triangles = arrangement.triangles_split;
    report.exact_fallbacks = arrangement.exact_fallbacks;
    drop(arrangement);
    drop((tree, stars));
    input.histories.iter_mut().for_each(|history| history.suspect = false);
    let (mut surface, parted) = stitched.unwrap_or((input, 0));
    repairs.parted_vertices = parted;
    if fill == Fill::Positive && seed.is_none() && !inside_out.is_empty() {
        let mut survives = vec![false; mesh.triangles.len()];
        surface.sources.iter().for_each(|&source| survives[source as usize] = true);
        inside_out.retain(|shell| !shell.iter().any(|&source| survives[source as usize]));
        repairs.inside_out_shells = inside_out.len();
    }
    watch.lap("stitch");

    // With no contact at all, the tests above were already those of the stored coordinates.
    if report.intersecting_pairs + parted > 0 {
        surface = pick(surface, fill, seed);
        let areas = losses.areas(&surface);
        surface = round::make_regular(surface, mesh, precision, repairs, progress)?;
        losses.add_vanished(&areas, &surface);
    }
    // Rounding can close off a cavity or split a piece away, and filling one buries its islands.
    if fill == Fill::Outer {
        surface =
            round::make_regular(pick(surface, fill, None), mesh, precision, repairs, progress)?;
    }
    surface = pick(surface, Fill::Positive, seed);
    watch.lap("round");

    report.max_displacement = surface.greatest_drift().max(prepared_drift);
    let shells = if is_regular && fill != Fill::Outer {
        shells
    } else {
        crate::mesh::shell::shells(&surface.mesh)
    };
    report.components = shells.lists().count();
    report.unchanged =
        repairs.welded_vertices + parted == 0 && surface.mesh.corners().eq(mesh.corners());
    // An unchanged mesh keeps even the vertices that no triangle uses.
    let result = if report.unchanged { mesh.clone() } else { surface.mesh };
    (report.vertices_in, report.triangles_in) = (mesh.vertices.len(), mesh.triangles.len());
    (report.vertices, report.triangles) = (result.vertices.len(), result.triangles.len());
    (report.volume, report.steps) = (result.volume(), watch.steps);
    (report.area_in, report.area, report.dropped) = (mesh.area(), result.area(), losses.dropped);
    Ok((Regularized { mesh: result, sources: surface.sources, strays: losses.strays }, report))
}

fn validate(options: &RegularizeOptions) -> Result<(), Error> {
    let RegularizeOptions { weld, min_edge, min_angle, seed, .. } = *options;
    require("weld distance", weld, weld >= 0.0, "0 or more")?;
    require("least edge length", min_edge, min_edge >= 0.0, "0 or more")?;
    let angles = 0.0..=std::f64::consts::FRAC_PI_6;
    require("least angle", min_angle, angles.contains(&min_angle), "from 0 to π/6 (30 degrees)")?;
    seed.iter().flat_map(DVec3::to_array).try_for_each(|x| require("seed", x, true, ""))
}

/// Drops the cavities for [`Fill::Outer`], and all shells but the one nearest to a seed.
fn pick(mut surface: Surface, fill: Fill, seed: Option<DVec3>) -> Surface {
    if fill == Fill::Outer {
        for shell in crate::mesh::shell::shells(&surface.mesh).lists() {
            if measure(&surface.mesh, shell).0 < 0.0 {
                surface.erase(shell);
            }
        }
        surface.compact();
    }
    // An island in a filled cavity is not gone until the result has been verified.
    if let Some(seed) = seed.filter(|_| fill != Fill::Outer) {
        let gap = |t: u32| closest_point(corners(&surface.mesh, t), seed).distance_squared(seed);
        let gaps = (0..surface.sources.len() as u32).map(|triangle| (gap(triangle), triangle));
        let nearest = gaps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1;
        for shell in
            crate::mesh::shell::shells(&surface.mesh).lists().filter(|s| !s.contains(&nearest))
        {
            surface.erase(shell);
        }
        surface.compact();
        if surface.mesh.volume() < 0.0 {
            surface.turn_over();
        }
    }
    surface
}
