//! Unions, intersections and differences of any number of solids, in one arrangement.

use super::offset::pieces_and_cavities;
use super::solid::Solid;
use crate::error::require;
use crate::kernel::arrangement::Arrangement;
use crate::kernel::membership::classify;
use crate::kernel::prepare::{MAX_TRIANGLES, require_readable, weld};
use crate::kernel::round::{make_regular, storable};
use crate::kernel::stitch::stitch;
use crate::mesh::stars::Stars;
use crate::mesh::surface::Surface;
use crate::mesh::tree::{Scope, Tree};
use crate::report::Laps;
use crate::{Error, Repairs, Step};
use geom_core::{DVec3, Precision, Progress, TriangleMesh, parallel};

/// Evaluating an expression recurses, so its depth is bounded.
const MAX_DEPTH: usize = 1000;

/// A set of points, made from the operands of [`boolean`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Expression {
    /// The operand with this index.
    Operand(usize),
    /// What is in any of these.
    Union(Vec<Expression>),
    /// What is in all of these; nothing, if there are none.
    Intersection(Vec<Expression>),
    /// What is in the first of these and in no other.
    Difference(Vec<Expression>),
}

impl Expression {
    /// The first `count` operands, as the terms of an operation.
    pub fn operands(count: usize) -> Vec<Self> {
        (0..count).map(Self::Operand).collect()
    }

    fn holds(&self, inside: &[u32]) -> bool {
        let holds = |term: &Self| term.holds(inside);
        match self {
            Self::Operand(operand) => inside.binary_search(&(*operand as u32)).is_ok(),
            Self::Union(terms) => terms.iter().any(holds),
            Self::Intersection(terms) => !terms.is_empty() && terms.iter().all(holds),
            Self::Difference(terms) => {
                terms.first().is_some_and(holds) && !terms[1..].iter().any(holds)
            }
        }
    }

    fn validate(&self, operands: usize, depth: usize) -> Result<(), Error> {
        match self {
            Self::Operand(index) => {
                require("operand", *index as f64, *index < operands, "the index of a solid")
            }
            _ if depth == MAX_DEPTH => {
                Err(Error::TooLarge { what: "levels in the expression", limit: MAX_DEPTH })
            }
            Self::Union(terms) | Self::Intersection(terms) | Self::Difference(terms) => {
                terms.iter().try_for_each(|term| term.validate(operands, depth + 1))
            }
        }
    }
}

impl std::ops::BitOr for Expression {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        match self {
            Self::Union(terms) => Self::Union(followed(terms, other)),
            first => Self::Union(vec![first, other]),
        }
    }
}

impl std::ops::BitAnd for Expression {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match self {
            Self::Intersection(terms) if !terms.is_empty() => {
                Self::Intersection(followed(terms, other))
            }
            first => Self::Intersection(vec![first, other]),
        }
    }
}

impl std::ops::Sub for Expression {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        match self {
            Self::Difference(terms) if !terms.is_empty() => {
                Self::Difference(followed(terms, other))
            }
            first => Self::Difference(vec![first, other]),
        }
    }
}

fn followed(mut terms: Vec<Expression>, last: Expression) -> Vec<Expression> {
    terms.push(last);
    terms
}

/// Options of [`boolean`] and [`Solid::split`].
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct BooleanOptions {
    /// The precision at which the result must be regular.
    pub precision: Precision,
    /// Shows how far the work is, and cancels it.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(BooleanOptions {
    with_precision(precision: Precision),
    with_progress(progress: Progress),
});

/// The triangle of an operand that a triangle of a result is part of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Source {
    /// The operand's index.
    pub operand: u32,
    /// The triangle's index in the operand's mesh.
    pub triangle: u32,
}

/// The result of [`boolean`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Combined {
    /// The solid, which may be empty.
    pub solid: Solid,
    /// One for each of its triangles. Of coplanar faces, it is the first that faces the same way.
    pub sources: Vec<Source>,
}

/// What [`boolean`] found and did.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
#[non_exhaustive]
pub struct BooleanReport {
    /// The solids that were combined.
    pub operands: usize,
    /// The triangles of all of them.
    pub triangles_in: usize,
    /// The result's triangles.
    pub triangles: usize,
    /// The result's separate solids.
    pub pieces: usize,
    /// The result's cavities.
    pub cavities: usize,
    /// The result's volume.
    pub volume: f64,
    /// The result's area.
    pub area: f64,
    /// Pairs of triangles of different operands that crossed or touched.
    pub intersecting_pairs: usize,
    /// A bound on how far rounding moved any vertex.
    pub max_displacement: f64,
    /// What it took to keep the rounded result regular.
    pub repairs: Repairs,
    /// The time by step.
    pub steps: Vec<Step>,
}

/// Evaluates an expression over solids exactly, and rounds the result once.
///
/// Faces that touch or lie in one plane are ordinary cases: what has no volume is left out. The
/// result is regular at `options.precision`, within `max_displacement` of the exact one, and may be
/// empty.
///
/// # Errors
///
/// If the expression names no operand, or the result cannot be stored at the precision.
///
/// # Examples
///
/// ```
/// use trimesh_regular::geom_core::DVec3;
/// use trimesh_regular::{BooleanOptions, Expression::Operand, Solid, boolean};
///
/// let cube = |low: f64| Solid::cuboid(DVec3::splat(low), DVec3::splat(low + 2.0));
/// let solids = [cube(0.0)?, cube(2.0)?, cube(1.0)?];
/// let expression = (Operand(0) | Operand(1)) - Operand(2);
/// let (_, report) = boolean(&solids, &expression, &BooleanOptions::default())?;
/// assert_eq!((report.pieces, report.volume), (2, 14.0));
/// # Ok::<(), trimesh_regular::Error>(())
/// ```
pub fn boolean<'a>(
    operands: impl IntoIterator<Item = &'a Solid>,
    expression: &Expression,
    options: &BooleanOptions,
) -> Result<(Combined, BooleanReport), Error> {
    let meshes: Vec<&TriangleMesh> = operands.into_iter().map(Solid::mesh).collect();
    expression.validate(meshes.len(), 0)?;
    combine(&meshes, expression, options)
}

fn combine(
    meshes: &[&TriangleMesh],
    expression: &Expression,
    options: &BooleanOptions,
) -> Result<(Combined, BooleanReport), Error> {
    let BooleanOptions { precision, ref progress } = *options;
    let (mut watch, mut report) = (Laps::start(), BooleanReport::default());
    report.operands = meshes.len();
    report.triangles_in = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    if report.triangles_in > MAX_TRIANGLES {
        return Err(Error::TooLarge { what: "triangles", limit: MAX_TRIANGLES });
    }
    let (mut operands, mut firsts) = (Vec::with_capacity(report.triangles_in), Vec::new());
    for (operand, mesh) in (0..).zip(meshes) {
        firsts.push(operands.len() as u32);
        operands.resize(operands.len() + mesh.triangles.len(), operand);
    }
    let mut input = Surface::new(TriangleMesh::merged(meshes.iter().copied()));
    input.histories.iter_mut().for_each(|history| history.suspect = false);
    weld::join_equal(&mut input);
    watch.lap("prepare");

    let (tree, stars) =
        parallel::join(|| Tree::new(&input.mesh), || Stars::new(&input.mesh, |_| false));
    let mut arrangement = Arrangement::new(
        &input.mesh,
        &tree,
        &stars,
        Scope::Operands(&operands),
        |_| false,
        progress,
    )?;
    watch.lap("intersect");
    arrangement.cut((0..operands.len() as u32).collect(), progress)?;
    let fates = classify(&arrangement, &operands, |inside| expression.holds(inside), progress)?;
    watch.lap("grow");
    let (surface, parted) = stitch(&arrangement, &fates, &input);
    (report.repairs.parted_vertices, report.intersecting_pairs) =
        (parted, arrangement.intersecting_pairs());
    drop(arrangement);
    drop((tree, stars));
    watch.lap("stitch");
    let surface = make_regular(surface, &input.mesh, precision, &mut report.repairs, progress)?;
    require_readable(&surface.mesh)?;
    watch.lap("round");

    let source = |&triangle: &u32| {
        let operand = operands[triangle as usize];
        Source { operand, triangle: triangle - firsts[operand as usize] }
    };
    let sources = surface.sources.iter().map(source).collect();
    report.max_displacement = surface.greatest_drift();
    let mesh = surface.mesh;
    [report.pieces, report.cavities] = pieces_and_cavities(&mesh);
    (report.triangles, report.volume, report.area) =
        (mesh.triangles.len(), mesh.volume(), mesh.area());
    report.steps = watch.steps;
    Ok((Combined { solid: Solid::verified(mesh, precision), sources }, report))
}

impl Solid {
    /// The part of the solid where `normal · p ≤ distance`, closed with flat faces, whose source is
    /// operand 1. Negate both for the other part.
    ///
    /// # Errors
    ///
    /// If the normal is zero or a number is out of range, and as for [`boolean()`].
    pub fn split(
        &self,
        normal: DVec3,
        distance: f64,
        options: &BooleanOptions,
    ) -> Result<(Combined, BooleanReport), Error> {
        normal.to_array().into_iter().try_for_each(|x| require("normal", x, true, ""))?;
        let length = normal.length();
        require("normal's length", length, length > 0.0, "positive")?;
        require("plane's distance", distance, true, "")?;
        let bounds = self.mesh().bounds().unwrap_or([DVec3::ZERO, DVec3::ONE]);
        let below = half_space(bounds, normal / length, distance / length, options.precision);
        let both = Expression::Intersection(Expression::operands(2));
        let (result, mut report) = combine(&[self.mesh(), &below], &both, options)?;
        (report.operands, report.triangles_in) = (1, self.mesh().triangles.len());
        Ok((result, report))
    }
}

/// A tetrahedron with one face in the plane, which holds all of `bounds` that is below it. Both
/// sides of a plane get the very same face.
fn half_space(
    [low, high]: [DVec3; 2],
    normal: DVec3,
    distance: f64,
    precision: Precision,
) -> TriangleMesh {
    let (centre, size, axis) =
        (low.midpoint(high), low.distance(high), normal.abs().max_position());
    let height = normal.dot(centre) - distance;
    let foot = centre - normal * height.clamp(-size, size);
    let (u, v) = (normal * normal[axis].signum()).any_orthonormal_pair();
    let mut base = [2.0 * u, 2.0 * v - u, -2.0 * v - u].map(|spoke| foot + 4.0 * size * spoke);
    if normal[axis].abs() == 1.0 && height.abs() < size {
        // At a level that can be stored, the cut needs no rounding along the normal.
        let level = storable(precision, normal * distance)[axis];
        base.iter_mut().for_each(|corner| corner[axis] = level);
    }
    let vertices = base.into_iter().chain([foot - 8.0 * size * normal]);
    let mesh = TriangleMesh::new(
        vertices.map(|p| storable(Precision::F64, p)),
        [[0, 1, 2], [1, 0, 3], [2, 1, 3], [0, 2, 3]],
    );
    if mesh.volume() < 0.0 { mesh.flipped() } else { mesh }
}
