//! Triangles that span a hole.
//!
//! A flat hole gets a constrained Delaunay triangulation. Any other gets the triangulation that
//! bends least, by the dynamic programme of Liepa, "Filling Holes in Meshes" (2003). We sum the
//! bending by length where he takes the worst angle, which carries a crease straight across.

use super::fair::fair;
use super::rims::{Hole, Rim, Side};
use crate::mesh::triangle::normal;
use geom_core::glam::DMat3;
use geom_core::{DVec3, TriangleMesh};
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation, mitigate_underflow};

/// The search is cubic, so a loop of more sides than this is first cut in two.
const MAX_SEARCH: usize = 72;

/// So many vertices are tried as the ends of that cut.
const CUT_SAMPLES: usize = 64;

/// A loop that leaves its plane by less than this share of its radius is nearly flat.
const NEARLY_FLAT: f64 = 0.06;

/// A lid that folds back stands off by this share of its radius.
const STAND_OFF: f64 = 0.01;

/// The patch for a hole. Its first vertices are those of the rim and then of the islands, in order.
pub fn span(Hole { rim, islands }: &Hole) -> TriangleMesh {
    let rims = || std::iter::once(rim).chain(islands);
    let vertices = rims().flat_map(|rim| &rim.sides).map(|side| side.from).collect();
    let (count, nearly_flat) = (rim.sides.len(), rim.warp < NEARLY_FLAT * rim.radius);
    let projects = count > 3 && rim.is_flat() || count > MAX_SEARCH && nearly_flat;
    let flat = projects.then(|| in_plane(rim, islands)).flatten();
    let triangles = flat.unwrap_or_else(|| {
        let (mut triangles, mut first) = (Vec::new(), 0);
        for rim in rims() {
            least_bent((first..).zip(rim.sides.iter().copied()).collect(), &mut triangles);
            first += rim.sides.len() as u32;
        }
        triangles
    });
    let mut patch = TriangleMesh { vertices, triangles };
    if !islands.is_empty() {
        return patch;
    }
    if let Some(apex) = lost_corner(rim) {
        patch.vertices.push(apex);
        let count = count as u32;
        patch.triangles = (0..count).map(|i| [i, (i + 1) % count, count]).collect();
    } else if !(rim.is_flat() || nearly_flat && rim.agreement() < 0.4) {
        // What is left out here is the sawn-off base of a statue, which should not bulge.
        fair(&mut patch, rim);
    }
    patch
}

/// None if the loops cross or touch as they are seen from above.
fn in_plane(rim: &Rim, islands: &[Rim]) -> Option<Vec<[u32; 3]>> {
    let view = rim.view()?;
    let (mut points, mut edges) = (Vec::new(), Vec::new());
    for rim in std::iter::once(rim).chain(islands) {
        let (first, count) = (points.len(), rim.sides.len());
        let flat = rim.sides.iter().map(|side| view.project(side.from));
        points.extend(flat.map(|p| mitigate_underflow(Point2::new(p.x, p.y))));
        edges.extend((0..count).map(|i| [first + i, first + (i + 1) % count]));
    }
    // Inserting in a scattered order keeps the flips few where the points lie on a circle.
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_unstable_by_key(|&index| (std::cmp::Reverse(index.trailing_zeros()), index));
    let mut delaunay = ConstrainedDelaunayTriangulation::<Point2<f64>>::new();
    let mut handles = vec![None; points.len()];
    for &index in &order {
        handles[index] = delaunay.insert(points[index]).ok();
    }
    if delaunay.num_vertices() != points.len() {
        return None;
    }
    let mut pending = Vec::new();
    for &[a, b] in &edges {
        let [edge] = delaunay.try_add_constraint(handles[a]?, handles[b]?)[..] else { return None };
        pending.push(edge);
    }
    let (mut inside, mut triangles) = (vec![false; delaunay.num_all_faces()], Vec::new());
    while let Some(edge) = pending.pop() {
        let face = delaunay.directed_edge(edge).face().as_inner()?;
        if !std::mem::replace(&mut inside[face.fix().index()], true) {
            triangles.push(face.vertices().map(|vertex| order[vertex.fix().index()] as u32));
            let free = face.adjacent_edges().into_iter().filter(|edge| !edge.is_constraint_edge());
            pending.extend(free.map(|edge| edge.rev().fix()));
        }
    }
    (triangles.len() + 2 == points.len() + 2 * islands.len()).then_some(triangles)
}

/// The point in which all the faces round a hole meet, if there is one: a corner or a tip.
fn lost_corner(rim: &Rim) -> Option<DVec3> {
    let (mut matrix, mut right) = (DMat3::ZERO, DVec3::ZERO);
    for &Side { from, beyond, .. } in &rim.sides {
        matrix += DMat3::from_cols(beyond * beyond.x, beyond * beyond.y, beyond * beyond.z);
        right += beyond * beyond.dot(from - rim.centre);
    }
    // Any three planes meet in a point, so three sides prove nothing unless they are square.
    let least = if rim.sides.len() > 3 { 1e-4 * (rim.sides.len() as f64).powi(3) } else { 0.999 };
    let apex = (matrix.determinant() > least).then(|| rim.centre + matrix.inverse() * right)?;
    let continues = |(side, [a, b]): (&Side, [DVec3; 2])| {
        normal([a, b, apex]).normalize_or_zero().dot(side.beyond) > 1.0 - 1e-8
    };
    (apex.distance(rim.centre) < 2.0 * rim.radius
        && !rim.is_flat()
        && rim.segments().all(continues))
    .then_some(apex)
}

/// A loop's sides, each with the number of its first vertex in the patch.
type Polygon = Vec<(u32, Side)>;

fn least_bent(whole: Polygon, triangles: &mut Vec<[u32; 3]>) {
    let mut pending = vec![whole];
    while let Some(polygon) = pending.pop() {
        if polygon.len() <= MAX_SEARCH {
            search(&polygon, triangles);
            continue;
        }
        let [i, j] = narrowest_cut(&polygon);
        let closing = |at: usize| (polygon[at].0, Side { beyond: DVec3::ZERO, ..polygon[at].1 });
        pending.push([&polygon[i..j], &[closing(j)]].concat());
        pending.push([&polygon[j..], &polygon[..i], &[closing(i)]].concat());
    }
}

/// Two vertices, far apart along the loop, that a short edge joins across the hole.
fn narrowest_cut(polygon: &Polygon) -> [usize; 2] {
    let count = polygon.len();
    let at = |i: usize| polygon[i % count].1.from;
    let inward = |i: usize| {
        let of =
            |i: usize| polygon[i % count].1.beyond.cross(at(i + 1) - at(i)).normalize_or_zero();
        (of(i) + of(i + count - 1)).normalize_or_zero()
    };
    let size = (0..count).fold(0.0, |most, i| at(i).distance(at(0)).max(most));
    let inwards: Vec<DVec3> = (0..count).map(inward).collect();
    let cost = |&[i, j]: &[usize; 2]| {
        let (chord, apart) = (at(j) - at(i), j.saturating_sub(i).min(count + i - j));
        if apart < count / 8 || polygon[i].1.tail == polygon[j].1.tail {
            return u64::MAX;
        }
        let along = chord.normalize_or_zero();
        let astray = (1.0 - inwards[i].dot(along)).powi(2) + (1.0 + inwards[j].dot(along)).powi(2);
        // The way across a thin wall is short, but leaves both its faces at right angles.
        let steep = polygon[i].1.beyond.dot(along).powi(2) + polygon[j].1.beyond.dot(along).powi(2);
        ((chord.length() * (1.0 + 2.0 * astray) + steep * steep * size) / (apart as f64).sqrt())
            .to_bits()
    };
    let stride = count.div_ceil(CUT_SAMPLES);
    let coarse =
        (0..count).step_by(stride).flat_map(|j| (0..j).step_by(stride).map(move |i| [i, j]));
    let [i, j] = coarse.fold([0, count / 2], |a, b| std::cmp::min_by_key(a, b, cost));
    (j.saturating_sub(stride)..count.min(j + stride))
        .map(|j| [i, j])
        .fold([i, j], |a, b| std::cmp::min_by_key(a, b, cost))
}

/// What it costs to join two faces along an edge. Folding one onto the other costs far more.
#[inline]
fn bending(length: f64, own: DVec3, other: DVec3) -> f64 {
    if other == DVec3::ZERO {
        return 0.0;
    }
    let cosine = own.dot(other);
    length * ((1.0 - cosine).max(0.0).sqrt() + 20.0 * (-0.5 - cosine).max(0.0).powi(2))
}

fn search(polygon: &Polygon, triangles: &mut Vec<[u32; 3]>) {
    /// The best way to span the sides from one vertex to another, and its triangle at their chord.
    #[derive(Clone, Copy, Default)]
    struct Best {
        cost: f64,
        chord: f64,
        facing: DVec3,
        apex: usize,
    }
    let count = polygon.len();
    let at = |i: usize| polygon[i].1.from;
    let mut table = vec![Best::default(); count * count];
    for i in 1..count {
        table[(i - 1) * count + i] = Best {
            chord: at(i - 1).distance(at(i)),
            facing: polygon[i - 1].1.beyond,
            ..Best::default()
        };
    }
    let perimeter: f64 = (0..count).map(|i| at(i).distance(at((i + 1) % count))).sum();
    for (i, j) in (2..count).flat_map(|width| (0..count - width).map(move |i| (i, i + width))) {
        let chord = at(i).distance(at(j));
        let is_pinch = polygon[i].1.tail == polygon[j].1.tail;
        let mut best = Best { cost: f64::INFINITY, chord, facing: DVec3::ZERO, apex: i + 1 };
        for apex in i + 1..j {
            let (left, right) = (&table[i * count + apex], &table[apex * count + j]);
            // Of patches that bend alike, the one with short edges and little area is taken.
            let mut cost = left.cost + right.cost + 1e-3 * chord;
            if cost >= best.cost {
                continue;
            }
            let normal = normal([at(i), at(apex), at(j)]);
            let size = normal.length();
            let facing = if size > 1e-12 * chord * chord { normal / size } else { left.facing };
            cost += 4.0 * size / perimeter
                + bending(left.chord, facing, left.facing)
                + bending(right.chord, facing, right.facing);
            if j - i == count - 1 {
                cost += bending(chord, facing, polygon[j].1.beyond);
            }
            if cost < best.cost {
                best = Best { cost, chord, facing, apex };
            }
        }
        // A chord from a vertex to itself would cut off a flap, and lay a lid on it.
        best.cost += if is_pinch { 100.0 * perimeter } else { 0.0 };
        table[i * count + j] = best;
    }
    let mut pending = vec![[0, count - 1]];
    while let Some([i, j]) = pending.pop() {
        if j > i + 1 {
            let apex = table[i * count + j].apex;
            triangles.push([i, apex, j].map(|corner| polygon[corner].0));
            pending.extend([[i, apex], [apex, j]]);
        }
    }
}

/// Lifts a lid off the surface that it folds back onto, by a skirt along its rim. The two would
/// otherwise enclose a film, too thin to be stored.
pub fn stand_off(patch: &mut TriangleMesh, rim: &Rim) {
    let (count, sides) = (patch.vertices.len() as u32, rim.sides.len() as u32);
    let lift = STAND_OFF * rim.radius * rim.area.normalize_or_zero();
    let lifted: Vec<DVec3> =
        patch.vertices.iter().map(|&vertex| vertex.lerp(rim.centre, STAND_OFF) + lift).collect();
    patch.vertices.extend(lifted);
    patch.triangles.as_flattened_mut().iter_mut().for_each(|vertex| *vertex += count);
    for [a, b] in (0..sides).map(|side| [side, (side + 1) % sides]) {
        patch.triangles.extend([[a, b, b + count], [a, b + count, a + count]]);
    }
}
