//! Which joins of a chain are corners, and which of its pieces are true arcs.

use super::ArcOptions;
use crate::chain::Chain;
use crate::hull::Hull;
use crate::piece::{Kind, Piece};
use geom_core::DVec2;
use geom_core::bezier::project;
use std::f64::consts::{PI, TAU};

/// The vertices of a regular octagon are corners, whatever its size, and those of a decagon need not be.
const STEEPEST_VERTEX: f64 = 40.0 * PI / 180.0;

/// A vertex that turns this many times as much as any of its neighbours is a corner.
const STANDS_OUT: f64 = 2.5;
const NEIGHBOURS: usize = 3;

/// The shortfall from a full turn below which an arc is taken in halves.
pub const LEAST_OPENING: f64 = 0.005;

/// How far the control points of a true arc may be off, as a share of the tolerance.
const TRUE_SHARE: f64 = 1e-3;

/// What is known of one piece.
#[derive(Clone, Copy, Default)]
pub struct Link {
    /// Whether its start is a corner.
    pub starts_run: bool,
    /// The first and the last piece of the true arc that it is part of.
    pub true_arc: Option<[usize; 2]>,
    /// Whether that arc is half of a full circle.
    pub is_half: bool,
    /// The angle at its start, if that joins two lines.
    turn: f64,
}

pub fn survey(chain: &Chain, options: &ArcOptions, hull: &mut Hull, links: &mut Vec<Link>) {
    links.clear();
    links.extend(chain.pieces.iter().map(|p| Link { starts_run: p.starts_run, ..Link::default() }));
    soften_polylines(chain, options, links);
    let mut circles =
        chain.pieces.iter().map(|piece| circle(piece, chain, hull)).enumerate().peekable();
    let close = TRUE_SHARE * chain.budget + chain.rounding;
    let mut sweeps = Vec::new();
    while let Some((first, found)) = circles.next() {
        let Some((center, sweep)) = found else { continue };
        sweeps.clear();
        sweeps.push(sweep.abs());
        while let Some((_, Some((_, more)))) = circles.next_if(|(at, next)| {
            !links[*at].starts_run && next.is_some_and(|next| next.0.distance(center) <= close)
        }) {
            sweeps.push(more.abs());
        }
        let is_half = sweeps.iter().sum::<f64>() > TAU - LEAST_OPENING;
        let (mut start, mut swept) = (first, 0.0);
        for (at, sweep) in (first..).zip(&sweeps) {
            swept += sweep;
            if at + 1 == first + sweeps.len() || (is_half && swept > PI - LEAST_OPENING) {
                for link in &mut links[start..=at] {
                    (link.true_arc, link.is_half) = (Some([start, at]), is_half);
                }
                (start, swept) = (at + 1, 0.0);
            }
        }
    }
}

/// A vertex of a polyline is no corner if a curve through it could keep near both its chords, and
/// it turns much as its neighbours do.
fn soften_polylines(chain: &Chain, options: &ArcOptions, links: &mut [Link]) {
    let along = |at: usize| (chain.pieces[at].end - chain.pieces[at].start).truncate();
    let joins_lines = |at: usize| chain.pieces[at - 1..=at].iter().all(|p| p.kind == Kind::Line);
    // A turn this small is found without its angle; for one over a radian the test is skipped.
    let may_bend = |at: usize| {
        let (before, after) = (along(at - 1), along(at));
        let shorter = before.length_squared().min(after.length_squared());
        before.perp_dot(after).powi(2) <= 256.0 * chain.budget.powi(2) * shorter
    };
    let count = links.len();
    if !(1..count).any(|at| links[at].starts_run && joins_lines(at) && may_bend(at)) {
        return;
    }
    for at in (1..count).filter(|&at| joins_lines(at)) {
        links[at].turn =
            along(at - 1).perp_dot(along(at)).atan2(along(at - 1).dot(along(at))).abs();
    }
    for at in (1..count).filter(|&at| joins_lines(at)) {
        let (turn, longer) = (links[at].turn, along(at - 1).length().max(along(at).length()));
        let near = at.saturating_sub(NEIGHBOURS)..count.min(at + NEIGHBOURS + 1);
        let is_jitter = longer <= 2.0 * chain.budget;
        let turns = near.filter(|&other| other != at).map(|other| links[other].turn);
        let usual = turns.filter(|&turn| is_jitter || turn <= STEEPEST_VERTEX).fold(0.0, f64::max);
        let is_dense = turn <= STEEPEST_VERTEX && turn * longer / 8.0 <= 2.0 * chain.budget;
        if (is_dense || is_jitter) && turn <= STANDS_OUT * usual + options.corner_angle {
            links[at].starts_run = false;
        }
    }
}

/// The centre and the sweep of a piece that is a circular arc: a conic with equal legs, whose weight
/// is the cosine of half its turn.
fn circle(piece: &Piece, chain: &Chain, hull: &mut Hull) -> Option<(DVec2, f64)> {
    let Kind::General { count: 3, .. } = piece.kind else { return None };
    piece.load(&chain.controls, piece.start, &mut hull.controls);
    let &[first, handle, last] = &hull.controls[..] else { return None };
    let (leaving, chord) = (project(handle).truncate(), project(last).truncate());
    let (leg, close) = (leaving.length(), TRUE_SHARE * chain.budget + chain.rounding);
    let weight = handle.w / (first.w * last.w).sqrt();
    let is_round = (leg - leaving.distance(chord)).abs() <= close
        && (weight * leg - 0.5 * chord.length()).abs() <= close;
    let center = leaving.perp() * (0.5 * chord.length_squared() / leaving.perp_dot(chord));
    let sweep = 2.0 * leaving.perp_dot(chord).atan2(leaving.dot(chord));
    (is_round && center.is_finite()).then(|| (piece.start.truncate() + center, sweep))
}
