//! The triangles round each vertex, and what they alone say of the surface there.
//!
//! A star that is one closed fan, and that covers the plane once as seen along some direction, has
//! no two triangles that cross. On a smooth surface those are nearly all the pairs whose boxes meet.

use crate::mesh::distance::closest_on_segment;
use crate::mesh::edges::HalfEdge;
use crate::mesh::jagged::Jagged;
use crate::mesh::triangle::is_erased;
use geom_core::{DVec3, TriangleMesh, parallel};

/// A triangle counts as seen from the front if its angle then has a sine over about this. That is
/// far above the rounding of the test, and of the count of turns that follows it.
const CLEAR_SINE: f64 = 1e-6;

/// A larger star is sorted before it is walked, and is worth a search for a direction.
const SMALL_STAR: usize = 16;

/// The steps of that search.
const SEARCH_STEPS: usize = 24;

/// The vertices that a thread takes at a time.
const BATCH: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    /// Open, misoriented, or of several fans.
    Faulty,
    /// No triangle has the vertex.
    Unused,
    /// One closed fan.
    Fan,
    /// One closed fan of triangles that have area, and meet only in their common edges and vertex.
    Embedded,
}

pub struct Stars {
    corners: Jagged<HalfEdge>,
    pub shapes: Vec<Shape>,
}

impl Stars {
    /// Only the `wanted` vertices are tested for being [`Shape::Embedded`].
    pub fn new(mesh: &TriangleMesh, wanted: impl Fn(u32) -> bool + Sync) -> Self {
        let live = (0..).zip(&mesh.triangles).filter(|(_, own)| !is_erased(**own));
        let corners = Jagged::new(
            mesh.vertices.len(),
            live.flat_map(|(t, own)| own.iter().copied().zip(HalfEdge::of(t))),
        );
        let mut shapes = vec![Shape::Unused; mesh.vertices.len()];
        parallel::fill(&mut shapes, BATCH, &|batch, shapes| {
            let (mut wedges, mut spokes) = (Vec::new(), Vec::new());
            for (vertex, shape) in ((batch * BATCH) as u32..).zip(shapes) {
                wedges.clear();
                wedges.extend(
                    corners.get(vertex).iter().map(|corner| corner.others(&mesh.triangles)),
                );
                if wedges.is_empty() {
                    continue;
                }
                *shape = if put_in_order(&mut wedges, vertex) { Shape::Fan } else { Shape::Faulty };
                if *shape == Shape::Fan && wanted(vertex) {
                    let centre = mesh.vertices[vertex as usize];
                    spokes.clear();
                    spokes.extend(
                        wedges.iter().map(|&[next, _]| mesh.vertices[next as usize] - centre),
                    );
                    spokes.push(spokes[0]);
                    *shape = if is_embedded(&spokes) { Shape::Embedded } else { Shape::Fan };
                }
            }
        });
        Self { corners, shapes }
    }

    /// The half-edges that leave a vertex.
    #[inline]
    pub fn corners(&self, vertex: u32) -> &[HalfEdge] {
        self.corners.get(vertex)
    }

    /// The triangles at a vertex.
    #[inline]
    pub fn triangles(&self, vertex: u32) -> impl Iterator<Item = u32> {
        self.corners.get(vertex).iter().map(|corner| corner.triangle())
    }

    #[inline]
    pub fn is_embedded(&self, vertex: u32) -> bool {
        self.shapes[vertex as usize] == Shape::Embedded
    }

    /// Whether the mesh is a closed, oriented manifold.
    pub fn are_all_fans(&self) -> bool {
        !self.shapes.contains(&Shape::Faulty)
    }
}

/// Orders the wedges so that each starts where the last ended, if they make one cycle that has each
/// neighbour once.
#[inline]
fn put_in_order(wedges: &mut Vec<[u32; 2]>, vertex: u32) -> bool {
    let count = wedges.len();
    if count > SMALL_STAR {
        wedges.sort_unstable();
        let find = |wedge: &[u32; 2]| {
            wedges
                .binary_search_by_key(&wedge[1], |other| other[0])
                .ok()
                .filter(|&at| at > 0)
                .map(|at| wedges[at])
        };
        let cycle: Vec<_> = std::iter::successors(Some(wedges[0]), find).take(count + 1).collect();
        let is_distinct = wedges.windows(2).all(|pair| pair[0][0] != pair[1][0]);
        *wedges = cycle;
        return is_distinct
            && wedges.len() == count
            && wedges[count - 1][1] == wedges[0][0]
            && wedges.iter().all(|wedge| wedge[0] != vertex);
    }
    let mut is_sound = count > 2 && wedges[0][0] != vertex;
    for done in 1..count {
        let (wanted, mut found, mut matches) = (wedges[done - 1][1], done, 0);
        // Without early exits, which a processor cannot foresee here.
        for (at, wedge) in wedges.iter().enumerate() {
            found = if wedge[0] == wanted { at } else { found };
            matches += u32::from(wedge[0] == wanted);
        }
        is_sound &= (matches == 1) & (found >= done) & (wanted != vertex);
        wedges.swap(done, found);
    }
    is_sound && wedges[count - 1][1] == wedges[0][0]
}

/// `spokes` go once round the vertex, and end with the first again.
#[inline]
fn is_embedded(spokes: &[DVec3]) -> bool {
    let normals = || spokes.windows(2).map(|pair| pair[0].cross(pair[1]));
    if covers_once(spokes, normals().sum()) {
        return true;
    }
    // Gilbert's iteration, towards the direction that is farthest in front of all triangles.
    let mut nearest = normals().map(DVec3::normalize_or_zero).sum::<DVec3>() / spokes.len() as f64;
    if spokes.len() > SMALL_STAR {
        let units: Vec<DVec3> = normals().map(DVec3::normalize_or_zero).collect();
        for _ in 0..SEARCH_STEPS {
            let worst = units.iter().min_by(|a, b| a.dot(nearest).total_cmp(&b.dot(nearest)));
            nearest = closest_on_segment([nearest, *worst.unwrap_or(&nearest)], DVec3::ZERO);
        }
    }
    covers_once(spokes, nearest)
}

#[inline]
fn covers_once(spokes: &[DVec3], direction: DVec3) -> bool {
    let up = direction / direction.abs().element_sum();
    let across = up.any_orthogonal_vector();
    let (mut is_seen, mut turns) = (true, 0);
    for pair in spokes.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        is_seen &= a.cross(b).dot(up) > CLEAR_SINE * a.abs().element_sum() * b.abs().element_sum();
        turns += u32::from((across.dot(a) <= 0.0) & (across.dot(b) > 0.0));
    }
    is_seen && turns == 1
}
