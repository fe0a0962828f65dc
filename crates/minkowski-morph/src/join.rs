//! Loose lines and arcs, as CAD drawings hold them, joined into closed rings.

use crate::Error;
use crate::ring::{bounds, left_to_right};
use geom_core::{DVec2, Polyline};
use std::collections::{HashMap, HashSet};

/// What [`join`] found.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Joined {
    /// The closed rings, for [`enclose`](crate::enclose).
    pub rings: Vec<Vec<DVec2>>,
    /// The number of polylines that are part of no ring.
    pub open: usize,
    /// The number of polylines left out because they repeat another.
    pub repeated: usize,
}

/// Joins polylines, in any order and direction, wherever their ends are within `gap`.
///
/// An end moves by at most `gap`. Closed polylines are rings already. Lines join only at their
/// ends, not where they cross.
pub fn join(lines: &[Polyline<DVec2>], gap: f64) -> Result<Joined, Error> {
    Error::unless_non_negative("gap", gap)?;
    crate::repair::checked_origin(lines.iter().map(|line| &line.points[..]))?;
    let [low, high] = bounds(lines.iter().flat_map(|line| line.points.iter().copied()));
    let cell = gap.max(1e-12 * (high - low).max_element()).max(f64::MIN_POSITIVE);
    let mut nodes = Nodes { gap, low, cell, ..Nodes::default() };
    let (mut joined, mut chains, mut known) = (Joined::default(), Vec::new(), HashSet::new());
    for line in lines.iter().filter(|line| line.points.len() > 1) {
        let (mut points, last) = (line.points.clone(), line.points.len() - 1);
        let ends = (!line.closed).then(|| [points[0], points[last]].map(|end| nodes.find(end)));
        if let Some(ends) = ends {
            [points[0], points[last]] = ends.map(|node| nodes.places[node]);
        }
        if !known.insert(fingerprint(&points)) {
            joined.repeated += 1;
        } else if let Some(ends) = ends.filter(|ends| ends[0] != ends[1]) {
            ends.iter().for_each(|&node| nodes.chains[node].push(chains.len()));
            chains.push(Some((ends, points)));
        } else {
            joined.rings.push(points);
        }
    }
    // Walk until a node comes round again, which closes a ring, and back out of dead ends.
    let mut depth_of = vec![None; nodes.places.len()];
    for start in 0..nodes.places.len() {
        let mut path: Vec<(usize, Vec<DVec2>)> = vec![(start, Vec::new())];
        depth_of[start] = Some(0);
        while let Some(&(node, _)) = path.last() {
            let Some(index) = nodes.chains[node].pop() else {
                depth_of[node] = None;
                path.pop();
                joined.open += usize::from(!path.is_empty());
                continue;
            };
            let Some((mut ends, mut points)) = chains[index].take() else { continue };
            if ends[0] != node {
                ends.reverse();
                points.reverse();
            }
            points.pop();
            if let Some(depth) = depth_of[ends[1]] {
                let mut ring = Vec::new();
                for (passed, points) in path.drain(depth + 1..) {
                    depth_of[passed] = None;
                    ring.extend(points);
                }
                joined.rings.push([ring, points].concat());
            } else {
                depth_of[ends[1]] = Some(path.len());
                path.push((ends[1], points));
            }
        }
    }
    Ok(joined)
}

/// What a polyline shares with its copies, whichever way they run and wherever they start.
fn fingerprint(points: &[DVec2]) -> Vec<[u64; 2]> {
    let mut sorted = points.to_vec();
    sorted.sort_by(|&a, &b| left_to_right(a, b));
    sorted.iter().map(|&point| (point + 0.0).to_array().map(f64::to_bits)).collect()
}

/// The places where ends meet, in a hash grid.
#[derive(Default)]
struct Nodes {
    gap: f64,
    low: DVec2,
    cell: f64,
    grid: HashMap<[i64; 2], Vec<usize>>,
    places: Vec<DVec2>,
    /// The chains that end at each.
    chains: Vec<Vec<usize>>,
}

impl Nodes {
    /// The nearest node within the gap, or else a new one.
    fn find(&mut self, end: DVec2) -> usize {
        let [x, y] = ((end - self.low) / self.cell).to_array().map(|place| place as i64);
        let around = (-1..=1).flat_map(|dx| (-1..=1).map(move |dy| [x + dx, y + dy]));
        let near = around.filter_map(|cell| self.grid.get(&cell)).flatten();
        let near = near.map(|&node| (self.places[node].distance(end), node));
        match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((distance, node)) if distance <= self.gap => node,
            _ => {
                self.grid.entry([x, y]).or_default().push(self.places.len());
                self.places.push(end);
                self.chains.push(Vec::new());
                self.places.len() - 1
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ring::area;

    #[test]
    fn shuffled_lines_close_despite_gaps_stubs_and_copies() {
        let lines = [
            [[4.0, 3.0], [9.0, 9.0]],
            [[0.0, 0.0], [4.0, 0.0]],
            [[0.0, 3.0], [4.001, 3.0]],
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
