//! The block between six surfaces: the Boolean sum of Coons and Gordon, on the control nets.

use crate::analysis::frame::POSITION;
use crate::error::{MAX_VALUES, bounded_product, require};
use crate::index;
use crate::{Axis, Error, Volume};
use geom_core::DVec3;
use geom_core::glam::DVec4;

/// Corners may miss each other by this share of the surfaces' size.
const CORNER_SLACK: f64 = 1e-3;

/// Edges whose points at the same shares are farther apart than this share are not the same edge.
const EDGE_SLACK: f64 = 0.15;

/// Knots of two surfaces that are nearer than this are one.
const SAME_KNOT: f64 = 1e-10;

/// How well [`block_from_boundaries`] met its surfaces.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct BlockReport {
    /// The greatest distance found between a face and its surface at the same parameters. It is
    /// rounding if neighbours run along their common edge at the same pace, with the same weights.
    pub gap: f64,
}

/// A surface in the role of face `2 * axis + end` of the block.
#[derive(Clone, Copy)]
struct Role<'a> {
    surface: &'a Volume,
    face: usize,
    /// For each of the surface's parameters, the block's axis, and whether that runs against it.
    axes: [(usize, bool); 2],
}

impl Role<'_> {
    /// The surface's point for shares of the block's axes.
    fn at(&self, shares: DVec3) -> DVec3 {
        let parameter = |own: usize| {
            let (axis, reversed) = self.axes[own];
            self.surface.axes[own].at(if reversed { 1.0 - shares[axis] } else { shares[axis] })
        };
        self.surface.vector_at(DVec3::new(parameter(0), parameter(1), 0.0))
    }

    /// How far this face's edge is from the other's, if they can be neighbours.
    fn mismatch(&self, other: &Self, size: f64) -> Option<f64> {
        if self.face / 2 == other.face / 2 {
            return Some(0.0);
        }
        let gap = |share: f64| {
            let mut shares = DVec3::splat(share);
            [self, other].iter().for_each(|role| shares[role.face / 2] = (role.face % 2) as f64);
            self.at(shares).distance(other.at(shares)) / size
        };
        let along = [0.2, 0.5, 0.7].map(gap).into_iter().fold(0.0, f64::max);
        (gap(0.0).max(gap(1.0)) <= CORNER_SLACK && along <= EDGE_SLACK).then_some(along)
    }
}

/// Gives the surfaces not yet in `roles` their faces, trying the best fits first.
fn arrange<'a>(surfaces: &[&'a Volume], roles: &mut Vec<Role<'a>>, size: f64) -> bool {
    /// Each face after the first touches one before it.
    const SEQUENCE: [usize; 6] = [4, 0, 2, 1, 3, 5];
    let Some(&face) = SEQUENCE.get(roles.len()) else { return true };
    let along = [[1, 2], [0, 2], [0, 1]][face / 2];
    let mut options = Vec::new();
    for (at, &surface) in surfaces.iter().enumerate() {
        for turn in index::all(&[2; 3]) {
            let role = Role {
                surface,
                face,
                axes: [0, 1].map(|own| (along[own ^ turn[2]], turn[own] == 1)),
            };
            let mismatch: Option<f64> = roles.iter().map(|other| role.mismatch(other, size)).sum();
            options.extend(mismatch.map(|mismatch| (mismatch, at, role)));
        }
    }
    options.sort_by(|a, b| a.0.total_cmp(&b.0));
    // More ties than this come only from surfaces that have collapsed.
    options.truncate(if roles.is_empty() { 1 } else { 12 });
    options.into_iter().any(|(_, at, role)| {
        roles.push(role);
        let done = arrange(&[&surfaces[..at], &surfaces[at + 1..]].concat(), roles, size);
        roles.truncate(roles.len() - usize::from(!done));
        done
    })
}

/// The block with x, y and z whose faces are these six surfaces, given in any order and orientation.
/// The first surface becomes the face where the third parameter is 0.
///
/// # Errors
///
/// Unless there are six surfaces with a position whose corners meet within 1e-3 of their size.
pub fn block_from_boundaries(surfaces: &[Volume]) -> Result<(Volume, BlockReport), Error> {
    require!(
        Mismatch,
        surfaces.len() == 6,
        "a block has six boundary surfaces, not {}",
        surfaces.len()
    );
    let usable = |s: &Volume| {
        s.axes.len() == 2 && s.has_position() && s.axes.iter().all(|axis| axis.degree() > 0)
    };
    require!(
        Dimension,
        surfaces.iter().all(usable),
        "each boundary must have two parameters, and x and y"
    );
    let surfaces = surfaces.iter().map(Volume::geometry).collect::<Result<Vec<_>, _>>()?;
    let size = surfaces
        .iter()
        .map(|s| s.locator().bounds())
        .map(|[low, high]| low.distance(high))
        .fold(0.0, f64::max);
    let mut roles = Vec::new();
    require!(
        Degenerate,
        arrange(&surfaces, &mut roles, size),
        "the six surfaces do not meet edge to edge round one block"
    );
    roles.sort_by_key(|role| role.face);
    let axes = (0..3).map(|axis| common_axis(&roles, axis)).collect::<Result<Vec<_>, _>>()?;
    let shape: Vec<usize> = axes.iter().map(Axis::controls).collect();
    let count = bounded_product(shape.iter().copied(), MAX_VALUES / 8, "controls in the block")?;
    let (strides, mut net) = (index::strides(&shape), vec![DVec4::ZERO; count]);
    for (axis, pair) in roles.chunks(2).enumerate() {
        let faces = [on_axes(&pair[0], &axes)?, on_axes(&pair[1], &axes)?];
        let (shares, last) = (axes[axis].greville(), (shape[axis] - 1) * strides[axis]);
        for (first, at) in index::all(&shape).enumerate().filter(|(_, at)| at[axis] == 0) {
            let lacking = |end: usize| {
                let (face, role) = (&faces[end], &pair[end]);
                let own = role
                    .axes
                    .map(|(a, reversed)| if reversed { shape[a] - 1 - at[a] } else { at[a] });
                let control = &face.net[index::flatten(&own, &face.steps)..][..face.width];
                DVec3::from_slice(control).extend(*control.get(3).unwrap_or(&1.0))
                    - net[first + end * last]
            };
            let (from, to) = (lacking(0), lacking(1));
            for (step, &share) in shares.iter().enumerate() {
                net[first + step * strides[axis]] += from.lerp(to, share);
            }
        }
    }
    require!(
        Weights,
        net.iter().all(|control| control.w > 0.0),
        "the surfaces' weights are too unlike to blend"
    );
    let control =
        net.iter().flat_map(|control| (control.truncate() / control.w).to_array()).collect();
    let weights = surfaces
        .iter()
        .any(|s| s.is_rational())
        .then(|| net.iter().map(|control| control.w).collect());
    let block = Volume::new(axes, POSITION.map(String::from).to_vec(), control, weights)?;
    let gap = |at: index::Index| {
        let (role, mut shares) = (&roles[at[2]], DVec3::ZERO);
        shares[role.face / 2] = (role.face % 2) as f64;
        (0..2).for_each(|own| shares[role.axes[own].0] = at[own] as f64 / 23.0);
        block.vector_at(shares).distance(role.at(shares))
    };
    let gap = index::all(&[24, 24, 6]).map(gap).fold(0.0, f64::max);
    Ok((block, BlockReport { gap }))
}

/// An axis's inner knots as shares of its domain, repeated as they are at a higher degree.
fn inner_shares(axis: &Axis, reversed: bool, degree: usize) -> Vec<f64> {
    let [start, end] = axis.domain();
    let share = |knot: f64| if reversed { end - knot } else { knot - start } / (end - start);
    let groups = axis.inner_knots().chunk_by(|a, b| a == b);
    groups.flat_map(|same| vec![share(same[0]); same.len() + degree - axis.degree()]).collect()
}

/// The axis from 0 to 1 that can hold all four surfaces that run along it.
fn common_axis(roles: &[Role], axis: usize) -> Result<Axis, Error> {
    let sides = || {
        roles
            .iter()
            .flat_map(|role| role.surface.axes.iter().zip(role.axes))
            .filter(|(_, to)| to.0 == axis)
    };
    let degree = sides().map(|(own, _)| own.degree()).max().unwrap_or(1);
    let mut knots: Vec<f64> = Vec::new();
    for (own, (_, reversed)) in sides() {
        for same in inner_shares(own, reversed, degree).chunk_by(|a, b| a == b) {
            let present: Vec<f64> =
                knots.iter().copied().filter(|knot| (knot - same[0]).abs() < SAME_KNOT).collect();
            knots.extend(vec![
                *present.first().unwrap_or(&same[0]);
                same.len().saturating_sub(present.len())
            ]);
        }
    }
    knots.sort_by(f64::total_cmp);
    Axis::clamped(degree, [0.0, 1.0], knots)
}

/// The surface with the block's degrees and knots, still in its own orientation.
fn on_axes(role: &Role, axes: &[Axis]) -> Result<Volume, Error> {
    let mut surface = role.surface.clone();
    for (own, (axis, reversed)) in role.axes.into_iter().enumerate() {
        let degree = axes[axis].degree();
        surface = surface.elevate_degree(own, degree - surface.axes[own].degree())?;
        let old = &surface.axes[own];
        // The surface's own knots keep their bits, so that each new span lies within an old one.
        let is_at = |knot: &f64, at: f64| {
            (knot - at).abs() < 2.0 * SAME_KNOT * (old.domain()[1] - old.domain()[0])
        };
        let knot = |share: f64| {
            old.inner_knots()
                .iter()
                .copied()
                .find(|k| is_at(k, old.at(share)))
                .unwrap_or(old.at(share))
        };
        let mut knots: Vec<f64> =
            inner_shares(&axes[axis], reversed, degree).into_iter().map(knot).collect();
        knots.sort_by(f64::total_cmp);
        surface = surface.over(own, Axis::clamped(degree, old.domain(), knots)?)?;
    }
    Ok(surface)
}
