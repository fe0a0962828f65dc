//! Loose lines and arcs, as CAD drawings hold them, joined into closed rings.

mod network;

use crate::Error;
use crate::ring::{area, bounds};
use geom_core::{DVec2, Polyline};
use network::{Chain, Network, length};

/// Ends this near, as a share of the drawing's size, differ only by the digits they were saved with.
const EXACT: f64 = 1e-6;

/// What [`join`] found. A line that was cut where another ends on it counts by its pieces.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Joined {
    /// The closed rings, for [`enclose`](crate::enclose).
    pub rings: Vec<Vec<DVec2>>,
    /// The number of polylines that close no outline.
    pub open: usize,
    /// Their length.
    pub open_length: f64,
    /// The number of polylines left out because they repeat another.
    pub repeated: usize,
    /// Their length.
    pub repeated_length: f64,
    /// The number of polylines left out because they only divide what a ring encloses.
    pub dividing: usize,
    /// Their length.
    pub dividing_length: f64,
    /// The farthest that a line was moved to close a gap.
    pub moved: f64,
}

/// Joins polylines, in any order and direction, wherever a loose end is within `gap` of another line.
///
/// An end moves by at most `gap`. Closed polylines are rings already. Areas that share edges give
/// the one ring around them all. Lines join only where one of them ends, not where they cross.
pub fn join(lines: &[Polyline<DVec2>], gap: f64) -> Result<Joined, Error> {
    Error::unless_non_negative("gap", gap)?;
    crate::repair::checked_origin(lines.iter().map(|line| &line.points[..]))?;
    let [low, high] = bounds(lines.iter().flat_map(|line| line.points.iter().copied()));
    let network = Network::new(lines, gap.min(EXACT * (high - low).max_element()), gap);
    let (chains, nodes) = (&network.chains, network.places.len());
    let mut joined = Joined {
        repeated: network.copies.len(),
        repeated_length: network.copies.iter().sum(),
        moved: network.farthest_move(),
        ..Joined::default()
    };
    let mut roles = vec![Role::Dividing; chains.len()];
    joined.rings = outer_rings(chains, nodes, |_| true, &mut roles);
    // A hole stays a hole when construction lines tie it to the outline around it.
    let mut is_spent = vec![false; chains.len() + lines.len()];
    for (chain, _) in chains.iter().zip(&roles).filter(|(_, role)| **role == Role::Ring) {
        chain.outline.into_iter().for_each(|outline| is_spent[outline] = true);
    }
    let is_tied = |chain: &Chain| chain.outline.is_some_and(|outline| !is_spent[outline]);
    joined.rings.extend(outer_rings(chains, nodes, is_tied, &mut roles));
    for (chain, role) in chains.iter().zip(roles) {
        let (count, total) = match role {
            Role::Ring => continue,
            Role::Open => (&mut joined.open, &mut joined.open_length),
            Role::Dividing => (&mut joined.dividing, &mut joined.dividing_length),
        };
        *count += 1;
        *total += length(&chain.points);
    }
    Ok(joined)
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Ring,
    Open,
    Dividing,
}

/// The ring around each group of faces that share edges.
///
/// Side `2 i` runs along chain `i` and side `2 i + 1` back. Walking with a face on the left, and
/// cutting off a cycle whenever a node comes round again, passes each such ring clockwise.
fn outer_rings(
    chains: &[Chain],
    nodes: usize,
    is_taken: impl Fn(&Chain) -> bool,
    roles: &mut [Role],
) -> Vec<Vec<DVec2>> {
    let start = |side: usize| chains[side / 2].ends[side % 2];
    let points = |side: usize| {
        let points = &chains[side / 2].points;
        let last = points.len() - 1;
        (0..=last).map(move |i| points[[i, last - i][side % 2]])
    };
    let heading = |side: usize| {
        let mut points = points(side);
        points.next().zip(points.next()).map_or(0.0, |(from, to)| (to - from + 0.0).to_angle())
    };
    let mut sides: Vec<usize> =
        (0..2 * chains.len()).filter(|s| is_taken(&chains[s / 2])).collect();
    sides.sort_by(|&a, &b| start(a).cmp(&start(b)).then(heading(a).total_cmp(&heading(b))));
    let mut next = vec![None; 2 * chains.len()];
    for fan in sides.chunk_by(|&a, &b| start(a) == start(b)) {
        for (index, side) in fan.iter().enumerate() {
            next[side ^ 1] = Some(fan[(index + fan.len() - 1) % fan.len()]);
        }
    }
    let (mut cycles, mut depth_of) = (Vec::new(), vec![None; nodes]);
    for first in 0..next.len() {
        let (mut side, mut path) = (first, Vec::new());
        while let Some(following) = next[side].take() {
            depth_of[start(side)] = Some(path.len());
            path.push(side);
            if let Some(depth) = depth_of[start(following)] {
                let cycle = path.split_off(depth);
                cycle.iter().for_each(|&passed| depth_of[start(passed)] = None);
                cycles.push(cycle);
            }
            side = following;
        }
    }
    let ring = |cycle: &[usize]| -> Vec<DVec2> {
        let open_ended = |&side: &usize| points(side).take(chains[side / 2].points.len() - 1);
        cycle.iter().flat_map(open_ended).collect()
    };
    let mut candidates = Vec::new();
    for cycle in cycles {
        if matches!(cycle[..], [there, back] if there ^ 1 == back) {
            roles[cycle[0] / 2] = Role::Open;
            continue;
        }
        // A figure of eight may have no area to tell its direction by.
        let ring = ring(&cycle);
        if area(&ring) <= 1e-12 * length(&ring).powi(2) {
            candidates.push((area(&ring), cycle, ring));
        }
    }
    // Lines that cross leave stray cycles, which share chains with the larger ring around them.
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rings = Vec::new();
    for (_, cycle, mut ring) in candidates {
        if cycle.iter().all(|side| roles[side / 2] != Role::Ring) {
            cycle.iter().for_each(|side| roles[side / 2] = Role::Ring);
            ring[1..].reverse();
            rings.push((cycle.into_iter().min(), ring));
        }
    }
    rings.sort_by_key(|(first, _)| *first);
    rings.into_iter().map(|(_, ring)| ring).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shuffled_lines_close_despite_gaps_stubs_and_copies() {
        let lines = [
            [[4.0, 3.0], [9.0, 9.0]],
            [[0.0, 0.0], [4.0, 0.0]],
            [[0.0, 3.0], [3.999, 3.0]],
            [[4.0, 0.0], [0.0, 0.0]],
            [[0.0, 3.0], [0.0, 0.0]],
            [[4.0, 0.0], [4.0, 3.0]],
        ];
        let lines =
            lines.map(|ends| Polyline { points: ends.map(DVec2::from).into(), closed: false });
        let joined = join(&lines, 0.01).unwrap();
        assert_eq!((joined.rings.len(), joined.open, joined.repeated), (1, 1, 1));
        assert_eq!(area(&joined.rings[0]).abs(), 12.0);
        let apart = join(&lines, 0.0).unwrap();
        assert_eq!((apart.rings.len(), apart.open), (0, 5));
    }
}
