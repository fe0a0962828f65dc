//! Lines as a graph: which ends meet, and where an end meets the middle of another line.

use crate::ring::{Stroke, bounds, left_to_right, nearest};
use crate::snap::BoxTree;
use geom_core::{DVec2, Polyline};
use std::collections::BTreeMap;

/// Copies of lines with gaps between them take a round each to pair up, to merge and to close.
const ROUNDS: usize = 4;

/// A polyline between two nodes, with its ends at their places. A closed one repeats its start.
pub struct Chain {
    pub ends: [usize; 2],
    pub points: Vec<DVec2>,
    /// The outline that it belongs to, if that closes without any branch.
    pub outline: Option<usize>,
}

#[derive(Default)]
pub struct Network {
    pub chains: Vec<Chain>,
    pub places: Vec<DVec2>,
    /// How far the ends at each node have moved.
    moved: Vec<f64>,
    /// The length of each line that was left out as a copy.
    pub copies: Vec<f64>,
}

impl Network {
    /// Ends within `exact` are one point. Only an end that is loose then may cross a wider `gap`,
    /// so outlines that close by themselves stay apart however near they run.
    pub fn new(lines: &[Polyline<DVec2>], exact: f64, gap: f64) -> Self {
        let mut network = Self::default();
        let lines = || lines.iter().filter(|line| line.points.len() > 1);
        let [low, high] = bounds(lines().flat_map(|line| line.points.iter().copied()));
        let cell = exact.max(1e-12 * (high - low).max_element()).max(f64::MIN_POSITIVE);
        let mut grid = BTreeMap::<[i64; 2], Vec<usize>>::new();
        for line in lines() {
            let mut points = line.points.clone();
            let ends = if line.closed {
                points.push(points[0]);
                [network.add_node(points[0]); 2]
            } else {
                [points[0], points[points.len() - 1]].map(|end| {
                    let [x, y] = ((end - low) / cell).to_array().map(|place| place as i64);
                    let around =
                        (-1..=1).flat_map(|dx| grid.range([x + dx, y - 1]..=[x + dx, y + 1]));
                    let near = around.flat_map(|(_, nodes)| nodes);
                    let near = near.map(|&node| (network.places[node].distance(end), node));
                    match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
                        Some((distance, node)) if distance <= exact => {
                            network.moved[node] = network.moved[node].max(distance);
                            node
                        }
                        _ => {
                            grid.entry([x, y]).or_default().push(network.places.len());
                            network.add_node(end)
                        }
                    }
                })
            };
            network.chains.push(Chain { ends, points, outline: None });
        }
        network.tidy();
        for _ in 0..ROUNDS {
            if !network.bridge(gap) {
                break;
            }
            network.tidy();
        }
        network.find_outlines();
        network.split_at_junctions(exact, gap);
        network.tidy();
        network
    }

    pub fn farthest_move(&self) -> f64 {
        self.moved.iter().copied().fold(0.0, f64::max)
    }

    fn add_node(&mut self, place: DVec2) -> usize {
        self.places.push(place);
        self.moved.push(0.0);
        self.places.len() - 1
    }

    /// The chains that end at each node.
    fn incident(&self) -> Vec<Vec<usize>> {
        let mut incident = vec![Vec::new(); self.places.len()];
        for (index, chain) in self.chains.iter().enumerate() {
            chain.ends.iter().for_each(|&node| incident[node].push(index));
        }
        incident
    }

    /// Puts the ends at their nodes, and leaves out copies and what has shrunk to a point.
    fn tidy(&mut self) {
        let mut known = BTreeMap::<_, usize>::new();
        for mut chain in std::mem::take(&mut self.chains) {
            let last = chain.points.len() - 1;
            [chain.points[0], chain.points[last]] = chain.ends.map(|node| self.places[node]);
            chain.points.dedup();
            if chain.points.len() < 2 {
                continue;
            }
            let first = *known.entry(fingerprint(&chain.points)).or_insert(self.chains.len());
            if let Some(original) = self.chains.get_mut(first) {
                original.outline = original.outline.or(chain.outline);
                self.copies.push(length(&chain.points));
            } else {
                self.chains.push(chain);
            }
        }
    }

    /// Moves loose ends to the nearest node within the gap, the closest pairs first, and says
    /// whether any moved.
    fn bridge(&mut self, gap: f64) -> bool {
        let incident = self.incident();
        let nodes: Vec<usize> = (0..incident.len()).filter(|&n| !incident[n].is_empty()).collect();
        let tree = BoxTree::new(&nodes.iter().map(|&n| [self.places[n]; 2]).collect::<Vec<_>>());
        let mut pairs = Vec::new();
        for &node in nodes.iter().filter(|&&node| incident[node].len() == 1) {
            let (place, own) = (self.places[node], &self.chains[incident[node][0]]);
            let (reach, mut best) = (gap - self.moved[node], None);
            tree.visit(1, [place - gap, place + gap], &mut |index| {
                let (other, distance) = (nodes[index], self.places[nodes[index]].distance(place));
                // A short line is not to be closed on itself.
                let is_own = own.ends.contains(&other)
                    && (other == node || length(&own.points) < 2.0 * distance);
                // Another loose end is the likelier partner, even if an outline runs nearer.
                let rank = (incident[other].len() > 1, distance, other);
                if !is_own && distance <= reach && best.is_none_or(|best| rank < best) {
                    best = Some(rank);
                }
            });
            pairs.extend(best.map(|(_, distance, other)| (distance, node, other)));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)));
        let mut target: Vec<usize> = (0..incident.len()).collect();
        let mut is_joined = vec![false; incident.len()];
        for (_, node, other) in pairs {
            let other = target[other];
            let moved = self.moved[node] + self.places[node].distance(self.places[other]);
            if !is_joined[node] && moved <= gap {
                (target[node], is_joined[node], is_joined[other]) = (other, true, true);
                self.moved[other] = self.moved[other].max(moved);
            }
        }
        self.chains.iter_mut().for_each(|chain| chain.ends = chain.ends.map(|node| target[node]));
        is_joined.contains(&true)
    }

    /// Marks the groups of chains in which exactly two ends meet at every node.
    fn find_outlines(&mut self) {
        let (incident, mut seen) = (self.incident(), vec![false; self.chains.len()]);
        for start in 0..self.chains.len() {
            let (mut group, mut pending, mut is_simple) = (Vec::new(), vec![start], true);
            while let Some(index) = pending.pop() {
                if !std::mem::replace(&mut seen[index], true) {
                    group.push(index);
                    for meeting in self.chains[index].ends.map(|node| &incident[node]) {
                        is_simple &= meeting.len() == 2;
                        pending.extend(meeting.iter().take(2));
                    }
                }
            }
            for index in group {
                self.chains[index].outline = is_simple.then_some(start);
            }
        }
    }

    /// Cuts chains where a node that is on no finished outline lies on them, as in a T.
    fn split_at_junctions(&mut self, exact: f64, gap: f64) {
        let incident = self.incident();
        let is_free =
            |node: &usize| incident[*node].iter().any(|&c| self.chains[c].outline.is_none());
        let free: Vec<usize> = (0..incident.len()).filter(is_free).collect();
        if free.is_empty() {
            return;
        }
        let mut edges: Vec<(Stroke, usize, usize)> = Vec::new();
        for (index, chain) in self.chains.iter().enumerate() {
            let steps = chain.points.windows(2).enumerate();
            edges.extend(steps.map(|(step, ends)| ([ends[0], ends[1]], index, step)));
        }
        // The tree is only as good as its leaves' order.
        edges.sort_by(|a, b| left_to_right(a.0[0], b.0[0]));
        let tree = BoxTree::new(&edges.iter().map(|edge| edge.0).collect::<Vec<_>>());
        let mut cuts = vec![Vec::new(); self.chains.len()];
        for node in free {
            let (place, mut hits) = (self.places[node], Vec::new());
            let reach = if incident[node].len() == 1 { gap - self.moved[node] } else { exact };
            tree.visit(1, [place - reach, place + reach], &mut |index| {
                let (edge, chain, step) = edges[index];
                let distance = nearest(edge, place).distance(place);
                let is_own = self.chains[chain].ends.contains(&node);
                if distance <= reach && !(is_own && (edge.contains(&place) || distance > exact)) {
                    hits.push((distance, chain, step, edge[0].distance(place)));
                }
            });
            hits.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut cut = Vec::new();
            for (rank, &(distance, chain, step, along)) in hits.iter().enumerate() {
                if (rank == 0 || distance <= exact) && !cut.contains(&chain) {
                    cut.push(chain);
                    cuts[chain].push((step, along, node));
                    self.moved[node] = self.moved[node].max(distance);
                }
            }
        }
        for (mut chain, mut cuts) in std::mem::take(&mut self.chains).into_iter().zip(cuts) {
            // A closed polyline has a node of its own, which another at the same place replaces.
            if let Some(index) = cuts.iter().position(|cut| self.places[cut.2] == chain.points[0])
                && chain.ends[0] == chain.ends[1]
            {
                chain.ends = [cuts.remove(index).2; 2];
            }
            cuts.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            let last = (chain.points.len() - 2, 0.0, chain.ends[1]);
            let (mut from, mut next) = (chain.ends[0], 1);
            for (step, _, to) in cuts.into_iter().chain([last]) {
                let [start, end] = [from, to].map(|node| [self.places[node]]);
                let points = [&start, &chain.points[next..step + 1], &end].concat();
                self.chains.push(Chain { ends: [from, to], points, outline: chain.outline });
                (from, next) = (to, step + 1);
            }
        }
    }
}

pub fn length(points: &[DVec2]) -> f64 {
    points.windows(2).map(|ends| ends[0].distance(ends[1])).sum()
}

/// What a polyline shares with its copies, whichever way they run and wherever they start.
fn fingerprint(points: &[DVec2]) -> Vec<[[u64; 2]; 2]> {
    let bits = |point: DVec2| (point + 0.0).to_array().map(f64::to_bits);
    let edge = |ends: &[DVec2]| {
        let [a, b] = [bits(ends[0]), bits(ends[1])];
        [a.min(b), a.max(b)]
    };
    let mut edges: Vec<_> = points.windows(2).map(edge).collect();
    edges.sort_unstable();
    edges
}
