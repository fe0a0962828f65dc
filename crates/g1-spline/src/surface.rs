//! A G1 surface through a grid: bicubically blended Coons patches on the splines of its rows and
//! columns.

use crate::Error;
use crate::joint::{Joint, segment_derivatives};
use crate::node::{Node, Spacing, SplineOptions, Tangent, resolution, size};
use crate::patch::{self, Corner};
use crate::wedge::Wedge;
use geom_core::{DVec3, Progress, TriangleMesh};

/// The most triangles of a mesh: a binary STL of 1 GB.
const MAX_TRIANGLES: usize = 20_000_000;

/// A grid point that the surface passes through.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SurfaceNode {
    /// Where it is.
    pub position: DVec3,
    /// The directions of the curves along the first and the second index, if given.
    pub directions: [Option<DVec3>; 2],
}

impl SurfaceNode {
    /// A point with no directions.
    pub fn new(position: DVec3) -> Self {
        Self { position, directions: [None; 2] }
    }
}

/// How to build a surface.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct SurfaceOptions {
    /// Whether the surface goes round along the first and along the second index.
    pub closed: [bool; 2],
    /// The k of points with no direction.
    pub spacing: Spacing,
    /// For watching and cancelling the building, and later [`Surface::mesh`].
    #[cfg_attr(feature = "serde", serde(skip))]
    pub progress: Progress,
}

geom_core::setters!(SurfaceOptions {
    with_closed(closed: [bool; 2]),
    with_spacing(spacing: Spacing),
    with_progress(progress: Progress),
});

/// A surface through a grid of points, whose normal is continuous wherever it has one.
///
/// The parameters are `[i, j]` at grid point `[i, j]`. Beyond the grid they go round where the
/// surface is closed, and otherwise stay at the border.
///
/// ```
/// use g1_spline::geom_core::DVec3;
/// use g1_spline::{Surface, SurfaceNode, SurfaceOptions};
///
/// let dome = |i: u8| DVec3::new(f64::from(i % 3), f64::from(i / 3), f64::from(i == 4));
/// let nodes: Vec<_> = (0..9).map(dome).map(SurfaceNode::new).collect();
/// let surface = Surface::new(&nodes, [3, 3], &SurfaceOptions::default())?;
/// assert_eq!(surface.normal([1.0, 1.0]), Some(DVec3::Z));
/// assert_eq!(surface.mesh(4)?.triangles.len(), 128);
/// # Ok::<(), g1_spline::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Surface {
    corners: Vec<Corner>,
    size: [usize; 2],
    closed: [bool; 2],
    progress: Progress,
}

impl Surface {
    /// The surface through `size[0]` by `size[1]` nodes, with the first index running fastest.
    ///
    /// A row may shrink to one point, as at the pole of a sphere. Where the surface is closed, a
    /// last row or column that repeats the first is left out.
    ///
    /// # Errors
    ///
    /// If the nodes do not fill the grid or are all the same, or a number is invalid.
    pub fn new(
        nodes: &[SurfaceNode],
        size: [usize; 2],
        options: &SurfaceOptions,
    ) -> Result<Self, Error> {
        if size[0] < 2 || size[1] < 2 || size[0].checked_mul(size[1]) != Some(nodes.len()) {
            return Err(Error::GridSize { size, count: nodes.len() });
        }
        for (index, node) in nodes.iter().enumerate() {
            (0..2).try_for_each(|axis| along(node, axis).validate(index))?;
        }
        let within = resolution(nodes.iter().map(|n| self::size(n.position)).fold(0.0, f64::max));
        let same = |a: &SurfaceNode, b: &SurfaceNode| self::size(a.position - b.position) <= within;
        if nodes.iter().all(|node| same(node, &nodes[0])) {
            return Err(Error::OnePoint(0));
        }
        let node = |at: [usize; 2]| &nodes[at[0] + size[0] * at[1]];
        let kept = [0, 1].map(|axis| {
            let repeats =
                |line| same(node(cell(axis, 0, line)), node(cell(axis, size[axis] - 1, line)));
            let doubled =
                options.closed[axis] && size[axis] > 2 && (0..size[1 - axis]).all(repeats);
            size[axis] - usize::from(doubled)
        });
        let corners = grid(kept).map(|at| Corner {
            position: node(at).position,
            derivatives: [[DVec3::ZERO; 2]; 2],
            twist: DVec3::ZERO,
        });
        let (closed, progress) = (options.closed, options.progress.clone());
        progress.begin("fitting rows and columns", kept[0] + kept[1])?;
        let mut surface = Self { corners: corners.collect(), size: kept, closed, progress };
        for axis in 0..2 {
            for line in 0..kept[1 - axis] {
                let tangent = |i| along(node(cell(axis, i, line)), axis).tangent;
                surface.fit_line(axis, line, tangent, options.spacing, within)?;
                surface.progress.advance(1)?;
            }
        }
        surface.estimate_twists();
        Ok(surface)
    }

    /// The number of patches along each index, which is where the parameters end.
    pub fn patches(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis] - usize::from(!self.closed[axis]))
    }

    /// The position.
    pub fn point(&self, parameters: [f64; 2]) -> DVec3 {
        self.evaluate(parameters)[0]
    }

    /// The derivatives along the first and the second parameter.
    pub fn derivatives(&self, parameters: [f64; 2]) -> [DVec3; 2] {
        let [_, first, second] = self.evaluate(parameters);
        [first, second]
    }

    /// The unit normal, first derivative cross second; `None` where they are parallel, as at a pole.
    pub fn normal(&self, parameters: [f64; 2]) -> Option<DVec3> {
        let [first, second] = self.derivatives(parameters);
        first.cross(second).try_normalize()
    }

    /// A mesh with `divisions` by `divisions` pairs of triangles a patch, facing as the normal
    /// does. Seams and poles are welded.
    ///
    /// # Errors
    ///
    /// If `divisions` is 0, or there would be more than 20 million triangles.
    pub fn mesh(&self, divisions: usize) -> Result<TriangleMesh, Error> {
        let cells = self.patches().map(|patches| patches.saturating_mul(divisions));
        if divisions == 0 {
            return Err(Error::BadOption {
                name: "number of divisions",
                value: 0.0,
                wanted: "1 or more",
            });
        }
        if cells[0].saturating_mul(cells[1]) > MAX_TRIANGLES / 2 {
            return Err(Error::TooLarge { what: "triangles", limit: MAX_TRIANGLES });
        }
        let [columns, rows] = [0, 1].map(|axis| cells[axis] + usize::from(!self.closed[axis]));
        let (mut mesh, mut indices) = (TriangleMesh::default(), Vec::<u32>::new());
        self.progress.begin("meshing", rows)?;
        for at in grid([columns, rows]) {
            if at[0] == 0 {
                self.progress.advance(1)?;
            }
            let point = self.point(at.map(|i| i as f64 / divisions as f64));
            let earlier = [(at[0] > 0, 1), (at[1] > 0, columns)].into_iter().filter(|side| side.0);
            let mut earlier = earlier.map(|(_, back)| indices[indices.len() - back]);
            let twin = earlier.find(|&index| mesh.vertices[index as usize] == point);
            indices.push(twin.unwrap_or(mesh.vertices.len() as u32));
            mesh.vertices.extend(twin.is_none().then_some(point));
        }
        for [i, j] in grid(cells) {
            let corner = |(di, dj)| indices[(i + di) % columns + columns * ((j + dj) % rows)];
            let [a, b, c, d] = [(0, 0), (1, 0), (1, 1), (0, 1)].map(corner);
            let proper = |[a, b, c]: &[u32; 3]| a != b && b != c && c != a;
            mesh.triangles.extend([[a, b, c], [a, c, d]].into_iter().filter(proper));
        }
        Ok(mesh)
    }

    fn index(&self, [i, j]: [usize; 2]) -> usize {
        i % self.size[0] + self.size[0] * (j % self.size[1])
    }

    /// Finds the derivatives of one row or column. A repeated point ends the curve on both sides.
    fn fit_line(
        &mut self,
        axis: usize,
        line: usize,
        tangent: impl Fn(usize) -> Tangent<DVec3>,
        spacing: Spacing,
        within: f64,
    ) -> Result<(), Error> {
        let (count, segments) = (self.size[axis], self.patches()[axis]);
        let at: Vec<usize> = (0..=count).map(|i| self.index(cell(axis, i, line))).collect();
        for i in 1..count {
            let before = self.corners[at[i - 1]].position;
            if size(self.corners[at[i]].position - before) <= within {
                self.corners[at[i]].position = before;
            }
        }
        let chord = |i: usize| self.corners[at[i + 1]].position - self.corners[at[i]].position;
        let chords: Vec<DVec3> = (0..segments).map(chord).collect();
        let proper = |i: usize| chords.get(i).copied().filter(|&chord| size(chord) > within);
        let options = SplineOptions { spacing, ..SplineOptions::default() };
        let joint = |i: usize| {
            let wedge =
                proper((i + count - 1) % count).zip(proper(i)).map(|(a, b)| Wedge::new(a, b));
            Joint::new(wedge, tangent(i), &options, at[i])
        };
        for (i, &chord) in chords.iter().enumerate() {
            let ends = segment_derivatives(chord, [joint(i)?, joint((i + 1) % count)?], false);
            for side in 0..2 {
                self.corners[at[i + side]].derivatives[axis][side] = ends[side];
            }
        }
        Ok(())
    }

    /// Takes each twist from the bilinear patches around its point; none would flatten the surface
    /// there. Larger patches count for more, so that a sliver cannot bend its neighbours.
    fn estimate_twists(&mut self) {
        let mut areas = vec![0.0; self.corners.len()];
        for [i, j] in grid(self.patches()) {
            let around = [[i, j], [i + 1, j], [i, j + 1], [i + 1, j + 1]].map(|at| self.index(at));
            let [a, b, c, d] = around.map(|index| self.corners[index].position);
            let area = (a.distance(b) + c.distance(d)) * (a.distance(c) + b.distance(d)) / 4.0;
            for index in around {
                self.corners[index].twist += (d - c) - (b - a);
                areas[index] += area;
            }
        }
        for (corner, area) in self.corners.iter_mut().zip(areas) {
            corner.twist = if area > 0.0 { corner.twist / area } else { DVec3::ZERO };
        }
    }

    /// The position and both derivatives.
    fn evaluate(&self, parameters: [f64; 2]) -> [DVec3; 3] {
        let [(i, u), (j, v)] = [0, 1].map(|axis| {
            let (t, count) = (parameters[axis], self.patches()[axis]);
            let t = if self.closed[axis] {
                t.rem_euclid(count as f64)
            } else {
                t.clamp(0.0, count as f64)
            };
            let patch = (t as usize).min(count - 1);
            (patch, t - patch as f64)
        });
        let corner = |di: usize, dj: usize| &self.corners[self.index([i + di, j + dj])];
        patch::evaluate(corner, u, v)
    }
}

fn along(node: &SurfaceNode, axis: usize) -> Node<DVec3> {
    Node::with_tangent(
        node.position,
        node.directions[axis].map_or(Tangent::Free, Tangent::Direction),
    )
}

/// The indices of point `i` on a line along `axis`.
fn cell(axis: usize, i: usize, line: usize) -> [usize; 2] {
    if axis == 0 { [i, line] } else { [line, i] }
}

fn grid([columns, rows]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    (0..rows).flat_map(move |j| (0..columns).map(move |i| [i, j]))
}
