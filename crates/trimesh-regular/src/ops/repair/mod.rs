//! Any triangles made into the solid that their author meant, out of those same triangles.
//!
//! Cracks are welded, repeated faces dropped, and manifold patches turned to agree. What is then
//! still open is a set of closed loops, so patches along them always close the mesh, and the exact
//! kernel unites whatever crosses.

mod bodies;
mod cracks;
mod crumbs;
mod fair;
mod folds;
mod patches;
mod rims;
mod span;
mod walls;

use super::offset::pieces_and_cavities;
use super::solid::Solid;
use crate::error::require;
use crate::kernel::prepare::{admit, weld};
use crate::kernel::round::ulp;
use crate::kernel::winding::winding_at;
use crate::mesh::distance::closest_point;
use crate::mesh::edges::Edges;
use crate::mesh::surface::Surface;
use crate::mesh::tree::Tree;
use crate::mesh::triangle::{area, corners};
use crate::report::Laps;
use crate::{Error, RegularizeOptions, Step};
use bodies::{Body, Closed};
use foldhash::HashMap;
use geom_core::{DVec3, Precision, Progress, TriangleMesh, parallel};

/// A body is a sheet if one patch would have this share of its area: a hemisphere's has a half.
/// The patch must also fold back onto it, as under a terrain and not under a tile with sides.
const SHEET: f64 = 0.7;

/// The same when a thickness is given, which says that shells are meant: a box without its lid has a fifth.
const SHEET_WITH_THICKNESS: f64 = 0.3;

/// A sheet is flat if, closed, it is on average thinner than this share of its width.
const FLAT: f64 = 1e-4;

/// The side of a sheet on which its wall stands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum WallSide {
    /// Half the thickness on each side.
    #[default]
    Both,
    /// The side from which its triangles run counter-clockwise.
    Front,
    /// The other side, so that the sheet stays the visible surface.
    Back,
}

/// Options of [`repair`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct RepairOptions {
    /// The thickness of the walls that sheets become, in the mesh's unit.
    pub thickness: Option<f64>,
    /// Where those walls stand.
    pub side: WallSide,
    /// The precision at which the result must be regular.
    pub precision: Precision,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(RepairOptions {
    with_thickness(thickness: impl Into<Option<f64>>),
    with_side(side: WallSide),
    with_precision(precision: Precision),
    with_progress(progress: Progress),
});

/// The result of [`repair`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repaired {
    /// The solid.
    pub solid: Solid,
    /// For each of its triangles, the input's triangle that it is part of; none if it was added.
    pub sources: Vec<Option<u32>>,
    /// The input's triangles that were dropped, and whose centres are neither on the solid nor in it.
    pub dropped: Vec<u32>,
}

/// What [`repair`] found and did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct RepairReport {
    /// The input's triangles.
    pub triangles_in: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// The result's separate solids.
    pub pieces: usize,
    /// The result's cavities.
    pub cavities: usize,
    /// The result's volume.
    pub volume: f64,
    /// The input's area.
    pub area_in: f64,
    /// The result's area.
    pub area: f64,
    /// The part of that which is not the input's: patches and walls.
    pub added_area: f64,
    /// The area of the input's triangles that are outside the solid, and of tiny folds that were
    /// inside out and were left off.
    pub dropped_area: f64,
    /// The area of the sheets that became walls.
    pub thickened_area: f64,
    /// Holes that were filled, buried ones too.
    pub holes: usize,
    /// Vertices that were joined to another across a crack.
    pub welded_vertices: usize,
    /// Open edges that were split at a vertex on them.
    pub t_junctions: usize,
    /// Triangles on the same vertices as another.
    pub repeated_triangles: usize,
    /// Triangles that were turned to face the other way.
    pub turned_triangles: usize,
    /// Pairs of triangles that crossed or touched, patches included.
    pub intersecting_pairs: usize,
    /// A bound on how far welding and rounding moved any vertex.
    pub max_displacement: f64,
    /// The time by step.
    pub steps: Vec<Step>,
}

/// Makes a regular solid of any triangles: with cracks, holes, flipped and repeated faces, fins,
/// and open parts pushed into others.
///
/// The result is verified as regular at `options.precision`. The input's triangles are cut but
/// never resampled, and move by at most `max_displacement`. What fills a hole is a guess, and its
/// area is in the report.
///
/// # Errors
///
/// If most of the mesh is sheets and no thickness is given, or it or an option is out of range.
///
/// # Examples
///
/// ```
/// use trimesh_regular::geom_core::{DVec3, TriangleMesh};
/// use trimesh_regular::{RepairOptions, repair};
///
/// let mut open_box = TriangleMesh::cuboid(DVec3::ZERO, DVec3::splat(2.0));
/// open_box.triangles.truncate(10);
/// let (_, report) = repair(&open_box, &RepairOptions::default())?;
/// assert_eq!((report.holes, report.added_area, report.volume), (1, 4.0, 8.0));
/// # Ok::<(), trimesh_regular::Error>(())
/// ```
pub fn repair(
    mesh: &TriangleMesh,
    options: &RepairOptions,
) -> Result<(Repaired, RepairReport), Error> {
    let RepairOptions { thickness, precision, ref progress, .. } = *options;
    thickness.map(|value| require("thickness", value, value > 0.0, "positive")).transpose()?;
    let (mut watch, mut report) = (Laps::start(), RepairReport::default());
    progress.begin("preparing", 0)?;
    let oriented = tidy(mesh, &mut report)?;
    watch.lap("orient");
    let mut closed = bodies::close(oriented, progress)?;
    let sheets = take_sheets(&mut closed, thickness.is_some())?;
    closed.face_outwards();
    report.holes = closed.bodies.iter().map(|body| body.holes).sum();
    report.turned_triangles = closed.turned.iter().filter(|&&turned| turned).count();
    watch.lap("fill");

    let mut kept = vec![false; closed.mesh.triangles.len()];
    closed.bodies.iter().flat_map(Body::triangles).for_each(|t| kept[t as usize] = true);
    let mut whole = TriangleMesh { vertices: closed.mesh.vertices.clone(), triangles: Vec::new() };
    let mut origins = Vec::new();
    for triangle in (0..kept.len()).filter(|&triangle| kept[triangle]) {
        whole.triangles.push(closed.mesh.triangles[triangle]);
        origins.push(closed.sources.get(triangle).copied());
    }
    if let Some(thickness) = thickness {
        report.thickened_area =
            add_walls(&mut whole, &mut origins, &closed, &sheets, (thickness, options))?;
    }
    drop(closed);
    let stored =
        RegularizeOptions::default().with_precision(precision).with_progress(progress.clone());
    let (solid, sources, found) = folds::solid_with_folds(&whole, &stored)?;
    if solid.is_empty() {
        return Err(match found.repairs.vanished_shells {
            1.. if precision != Precision::F64 => {
                Error::Precision { precision, position: whole.vertices[0] }
            }
            _ => Error::NoMaterial,
        });
    }
    watch.lap("regularize");

    let sources: Vec<Option<u32>> =
        sources.iter().map(|&source| origins[source as usize]).collect();
    let has_walls = report.thickened_area > 0.0;
    let is_tangled = found.intersecting_pairs > 0 && (report.holes > 0 || has_walls);
    let cleared = if is_tangled {
        crumbs::without_crumbs(&solid, &sources, has_walls, &stored)?
    } else {
        None
    };
    let (solid, sources) = cleared.unwrap_or((solid, sources));
    report.max_displacement += found.max_displacement;
    let dropped =
        outside(mesh, solid.mesh(), &sources, (report.max_displacement, precision), progress)?;
    // A patch that lies flat on a face cancels a part of it, which no whole triangle shows.
    let whole = dropped.iter().fold(0.0, |sum, &t| sum + area(corners(mesh, t)));
    report.dropped_area = whole.max(found.dropped.sheet_area) + found.dropped.inside_out_area;
    let added = solid.mesh().corners().zip(&sources).filter(|(_, source)| source.is_none());
    report.added_area = added.fold(0.0, |sum, (own, _)| sum + area(own));
    (report.triangles_in, report.area_in) = (mesh.triangles.len(), mesh.area());
    (report.triangles, report.area, report.volume) =
        (sources.len(), solid.mesh().area(), solid.mesh().volume());
    [report.pieces, report.cavities] = pieces_and_cavities(solid.mesh());
    report.intersecting_pairs = found.intersecting_pairs;
    watch.lap("measure");
    report.steps = watch.steps;
    Ok((Repaired { solid, sources, dropped }, report))
}

/// Welds cracks, drops repeats, and turns the triangles to agree.
fn tidy(mesh: &TriangleMesh, report: &mut RepairReport) -> Result<patches::Oriented, Error> {
    let mut surface = Surface::new(admit(mesh)?);
    let [low, high] = mesh.bounds().ok_or(Error::NoTriangles)?;
    weld::join_equal(&mut surface);
    cracks::drop_collapsed(&mut surface);
    let (mut copies, mut edges) = (vec![1; mesh.triangles.len()], Edges::new(&surface.mesh));
    for step in 0..3 {
        let before = surface.sources.len();
        let changes = match step {
            0 => 0,
            1 => cracks::weld_seams(&mut surface, &edges, low.distance(high)),
            _ => cracks::close_t_junctions(&mut surface, &edges, low.distance(high)),
        };
        *if step == 1 { &mut report.welded_vertices } else { &mut report.t_junctions } += changes;
        if changes > 0 || surface.sources.len() != before {
            edges = Edges::new(&surface.mesh);
        } else if step > 0 {
            continue;
        }
        let repeats = patches::drop_repeats(&mut surface, &edges, &mut copies);
        if repeats > 0 {
            (edges, report.repeated_triangles) =
                (Edges::new(&surface.mesh), report.repeated_triangles + repeats);
        }
    }
    report.max_displacement = surface.greatest_drift();
    Ok(patches::orient(&surface, &edges, &copies))
}

/// Takes out the bodies that are to be walls, or to be dropped. With no thickness to give them,
/// sheets that are curved are closed like any body, unless they are most of the mesh.
fn take_sheets(closed: &mut Closed, has_thickness: bool) -> Result<Vec<Body>, Error> {
    let is_sheet = |body: &Body| match has_thickness {
        true => body.widest > SHEET_WITH_THICKNESS * body.area,
        false => body.widest > SHEET * body.area && body.agreement < rims::FOLDED,
    };
    let is_flat = |body: &Body| body.volume.abs() <= FLAT * body.area.powf(1.5);
    let area = |chosen: &dyn Fn(&Body) -> bool| {
        closed.bodies.iter().filter(|b| chosen(b)).map(|b| b.area).sum::<f64>()
    };
    let share = area(&is_sheet) / area(&|_| true);
    if !has_thickness && share > 0.5 {
        return Err(Error::Sheets { share });
    }
    Ok(closed
        .bodies
        .extract_if(.., |body| is_sheet(body) && (has_thickness || is_flat(body)))
        .collect())
}

/// Adds a wall for each sheet that is not buried in `whole`, and returns those sheets' area.
fn add_walls(
    whole: &mut TriangleMesh,
    origins: &mut Vec<Option<u32>>,
    closed: &Closed,
    sheets: &[Body],
    (thickness, options): (f64, &RepairOptions),
) -> Result<f64, Error> {
    let reach = match options.side {
        WallSide::Both => [0.5 * thickness; 2],
        WallSide::Front => [0.0, thickness],
        WallSide::Back => [thickness, 0.0],
    };
    let tree = Tree::new(whole);
    let is_bare =
        |&triangle: &u32| winding_at(whole, &tree, centre(corners(&closed.mesh, triangle))) == 0;
    let bare: Vec<&Body> = sheets.iter().filter(|sheet| sheet.own.iter().any(is_bare)).collect();
    for sheet in &bare {
        options.progress.check()?;
        let (mut own, mut numbers) = (TriangleMesh::default(), HashMap::default());
        for &triangle in &sheet.own {
            let vertices = closed.mesh.triangles[triangle as usize].map(|vertex| {
                *numbers.entry(vertex).or_insert_with(|| {
                    own.vertices.push(closed.mesh.vertices[vertex as usize]);
                    own.vertices.len() as u32 - 1
                })
            });
            own.triangles.push(vertices);
        }
        whole.append(&walls::wall(&own, reach));
        for moved in reach {
            origins.extend(
                sheet.own.iter().map(|&t| (moved == 0.0).then_some(closed.sources[t as usize])),
            );
        }
        origins.resize(whole.triangles.len(), None);
    }
    Ok(bare.iter().fold(0.0, |sum, sheet| sum + sheet.area))
}

fn centre([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

/// The input's triangles that the solid has no part of, and whose centres lie clear outside it.
fn outside(
    input: &TriangleMesh,
    solid: &TriangleMesh,
    sources: &[Option<u32>],
    (moved, precision): (f64, Precision),
    progress: &Progress,
) -> Result<Vec<u32>, Error> {
    let mut shows = vec![false; input.triangles.len()];
    sources.iter().flatten().for_each(|&source| shows[source as usize] = true);
    let gone: Vec<u32> = (0..shows.len() as u32).filter(|&t| !shows[t as usize]).collect();
    if gone.is_empty() {
        return Ok(gone);
    }
    let tree = Tree::new(solid);
    Ok(parallel::gather("measuring", gone.len(), progress, |index, outside| {
        let triangle = gone[index as usize];
        let point = centre(corners(input, triangle));
        let (reach, mut is_on) = (moved + 16.0 * ulp(precision, point), false);
        tree.while_near([point - reach, point + reach], |other| {
            is_on = closest_point(corners(solid, other), point).distance(point) <= reach;
            !is_on
        });
        if !is_on && winding_at(solid, &tree, point) <= 0 {
            outside.push(triangle);
        }
    })?)
}
