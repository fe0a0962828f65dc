//! Closing cracks at a distance that the open edges themselves suggest.

use crate::kernel::exact::sorted;
use crate::kernel::prepare::weld;
use crate::mesh::edges::Edges;
use crate::mesh::surface::Surface;
use geom_core::DVec3;
use geom_core::random::scramble;

/// The widths that are tried, as shares of the diagonal. The narrowest come first, so that a seam
/// which has closed is safe from the wider ones.
const FINEST: f64 = 1e-12;
const WIDTHS: [f64; 4] = [1e-5, 1e-4, 1e-3, 4e-3];

/// Up to this share of the diagonal, a gap is the noise of single precision.
const NOISE: f64 = 3e-7;

/// So is a gap of up to this many times the usual one, if that is under this share of the diagonal.
const SPREAD: f64 = 6.0;
const MAX_NOISE: f64 = 1e-4;

/// A vertex moves by at most this share of its shortest open edge, so no feature collapses.
const EDGE_SHARE: f64 = 0.3;

/// An open edge is split at vertices within this share of the diagonal. Wider gaps are filled.
const T_JUNCTION: f64 = 2e-6;

/// So many vertices of the rim are asked how wide the cracks are.
const SAMPLES: usize = 15;

/// Joins the vertices of open edges that run side by side, and returns how many went.
pub fn weld_seams(surface: &mut Surface, edges: &Edges, diagonal: f64) -> usize {
    let open = edges.iter().filter(|edge| edge.len() == 1);
    let mut rim: Vec<[u32; 2]> =
        open.map(|edge| edge[0].half_edge.ends(&surface.mesh.triangles)).collect();
    let mut targets: Vec<u32> = (0..surface.histories.len() as u32).collect();
    let mut places = vec![0; targets.len()];
    // Among holes, a narrow gap is more likely a missing sliver, and is better filled than welded.
    let (usual, widths) =
        usual_gap(surface, &rim).map_or((0.0, &WIDTHS[..1]), |gap| (gap / diagonal, &WIDTHS));
    // Where the whole rim is cracked alike, nothing finer than its cracks is a feature.
    let noise = Some(SPREAD * usual)
        .filter(|&noise| noise < MAX_NOISE)
        .map_or(NOISE, |noise| noise.max(NOISE));
    let narrow =
        (usual < FINEST).then_some(FINEST).into_iter().chain((usual < noise).then_some(noise));
    for width in narrow.chain(widths.iter().copied().filter(|&width| width > noise.max(usual))) {
        let mut vertices = rim.as_flattened().to_vec();
        vertices.sort_unstable();
        vertices.dedup();
        vertices.iter().enumerate().for_each(|(index, &vertex)| places[vertex as usize] = index);
        let local = |vertex: u32| places[vertex as usize];
        let mut own: Vec<[usize; 2]> = rim.iter().map(|edge| edge.map(local)).collect();
        let positions: Vec<_> =
            vertices.iter().map(|&v| surface.mesh.vertices[v as usize]).collect();
        let mut reach = vec![width * diagonal; vertices.len()];
        for &[a, b] in own.iter().filter(|_| width > noise) {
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
        let mut is_on_seam = vec![width <= noise; vertices.len()];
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

/// The median width of the cracks, if they are a good share of the rim. A vertex is on a crack if
/// another is far nearer to it than its neighbours along the rim are.
fn usual_gap(surface: &Surface, rim: &[[u32; 2]]) -> Option<f64> {
    let tails: Vec<DVec3> =
        rim.iter().map(|edge| surface.mesh.vertices[edge[0] as usize]).collect();
    let gap = |sample: usize| {
        let own = rim.get(scramble(sample) as usize % rim.len().max(1))?[0];
        let sides =
            rim.iter().filter(|edge| edge.contains(&own)).map(|&[a, b]| surface.distance(a, b));
        let others =
            tails.iter().map(|tail| tail.distance_squared(surface.mesh.vertices[own as usize]));
        let gap = others.filter(|&gap| gap > 0.0).fold(f64::MAX, f64::min).sqrt();
        (gap < EDGE_SHARE * sides.fold(f64::MAX, f64::min)).then_some(gap)
    };
    let mut gaps: Vec<f64> = (0..SAMPLES).filter_map(gap).collect();
    gaps.sort_by(f64::total_cmp);
    (3 * gaps.len() >= SAMPLES).then(|| gaps[gaps.len() / 2])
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
