//! Closing cracks at a distance that the open edges themselves suggest.

use crate::kernel::exact::sorted;
use crate::kernel::prepare::weld;
use crate::mesh::edges::Edges;
use crate::mesh::surface::Surface;
use geom_core::DVec3;

/// The widths that are tried, as shares of the diagonal. The narrowest come first, so that a seam
/// which has closed is safe from the wider ones.
const WIDTHS: [f64; 6] = [1e-12, 3e-7, 1e-5, 1e-4, 1e-3, 4e-3];

/// Up to this share of the diagonal, a gap is the noise of single precision.
const NOISE: f64 = 3e-7;

/// A vertex moves by at most this share of its shortest open edge, so no feature collapses.
const EDGE_SHARE: f64 = 0.3;

/// An open edge is split at vertices within this share of the diagonal. Wider gaps are filled.
const T_JUNCTION: f64 = 2e-6;

/// From this many open edges on, so many of their vertices are asked how wide the cracks are.
const LONG_RIM: usize = 2000;
const SAMPLES: usize = 9;

/// Joins the vertices of open edges that run side by side, and returns how many went.
pub fn weld_seams(surface: &mut Surface, edges: &Edges, diagonal: f64) -> usize {
    let open = edges.iter().filter(|edge| edge.len() == 1);
    let mut rim: Vec<[u32; 2]> =
        open.map(|edge| edge[0].half_edge.ends(&surface.mesh.triangles)).collect();
    let mut targets: Vec<u32> = (0..surface.histories.len() as u32).collect();
    let mut places = vec![0; targets.len()];
    let usual = usual_gap(surface, &rim) / diagonal;
    // Where a whole mesh is cracked alike, the narrower widths would only find a few chance pairs.
    for width in WIDTHS.into_iter().filter(|&width| width > 2.0 * usual || usual > WIDTHS[3]) {
        let mut vertices = rim.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        vertices.iter().enumerate().for_each(|(index, &vertex)| places[vertex as usize] = index);
        let local = |vertex: u32| places[vertex as usize];
        let mut own: Vec<[usize; 2]> = rim.iter().map(|edge| edge.map(local)).collect();
        let positions: Vec<_> =
            vertices.iter().map(|&v| surface.mesh.vertices[v as usize]).collect();
        let mut reach = vec![width * diagonal; vertices.len()];
        for &[a, b] in own.iter().filter(|_| width > NOISE) {
            let most = EDGE_SHARE * positions[a].distance(positions[b]);
            (reach[a], reach[b]) = (reach[a].min(most), reach[b].min(most));
        }
        let leaders = weld::cluster(&positions, |index| reach[index]);
        let leader = |index: usize| match leaders[index] as usize {
            leader if positions[leader].distance(positions[index]) <= reach[index] => leader,
            _ => index,
        };
        // Parts that merely come near each other have no edges that would meet.
        own.sort_unstable_by_key(|edge| sorted(edge.map(leader)));
        let seams = own.chunk_by(|a, b| sorted(a.map(leader)) == sorted(b.map(leader)));
        let mut is_on_seam = vec![width <= NOISE; vertices.len()];
        seams
            .filter(|seam| seam.len() > 1)
            .flatten()
            .flatten()
            .for_each(|&end| is_on_seam[leader(end)] = true);
        for index in (0..vertices.len()).filter(|&index| is_on_seam[leader(index)]) {
            targets[vertices[index] as usize] = vertices[leader(index)];
        }
        rim.iter_mut().for_each(|edge| *edge = sorted(edge.map(|v| targets[v as usize])));
        rim.sort_unstable();
        let left =
            rim.chunk_by(|a, b| a == b).filter(|run| run.len() == 1 && run[0][0] != run[0][1]);
        rim = left.map(|run| run[0]).collect();
    }
    // A leader comes before those that it leads.
    for vertex in 0..targets.len() {
        targets[vertex] = targets[targets[vertex] as usize];
    }
    let welded = weld::merge(surface, &targets);
    drop_collapsed(surface);
    welded
}

/// The median distance from a vertex of a long rim to the nearest other, or 0 for a short rim.
fn usual_gap(surface: &Surface, rim: &[[u32; 2]]) -> f64 {
    if rim.len() < LONG_RIM {
        return 0.0;
    }
    let tails: Vec<DVec3> =
        rim.iter().map(|edge| surface.mesh.vertices[edge[0] as usize]).collect();
    let gap = |own: &DVec3| {
        tails
            .iter()
            .map(|tail| tail.distance_squared(*own))
            .filter(|&gap| gap > 0.0)
            .fold(f64::MAX, f64::min)
    };
    let mut gaps: Vec<f64> = tails.iter().step_by(tails.len() / SAMPLES).map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    gaps[gaps.len() / 2].sqrt()
}

/// Splits open edges at the vertices that lie on them, and returns how often.
pub fn close_t_junctions(surface: &mut Surface, edges: &Edges, diagonal: f64) -> usize {
    weld::close_t_junctions(surface, edges, T_JUNCTION * diagonal)
}

/// Drops the triangles that use a vertex twice.
pub fn drop_collapsed(surface: &mut Surface) {
    surface.retain(|mesh, triangle| {
        let [a, b, c] = mesh.triangles[triangle as usize];
        a != b && b != c && c != a
    });
}
