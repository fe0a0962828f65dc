//! One triangle: its corners, its edges and the view in which it has area.

use geom_core::predicates::orient2d;
use geom_core::{DVec2, DVec3, TriangleMesh};

#[inline]
pub fn corners(mesh: &TriangleMesh, triangle: u32) -> [DVec3; 3] {
    let [a, b, c] = mesh.triangles[triangle as usize];
    [mesh.vertices[a as usize], mesh.vertices[b as usize], mesh.vertices[c as usize]]
}

/// The three edges in order, each from tail to head.
#[inline]
pub fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// Whether a triangle is marked as gone, by one vertex for all its corners.
#[inline]
pub fn is_erased([a, b, c]: [u32; 3]) -> bool {
    a == b && b == c
}

/// The same triangle, facing the other way.
pub fn reversed<T>([a, b, c]: [T; 3]) -> [T; 3] {
    [a, c, b]
}

/// The same triangle, starting at `vertex` if it has it.
#[inline]
pub fn starting_at([a, b, c]: [u32; 3], vertex: u32) -> [u32; 3] {
    match vertex {
        _ if b == vertex => [b, c, a],
        _ if c == vertex => [c, a, b],
        _ => [a, b, c],
    }
}

/// Splits the last of `triangles` that runs from `tail` to `head` at the vertex `middle`.
pub fn split_side(triangles: &mut Vec<[u32; 3]>, [tail, head]: [u32; 2], middle: u32) {
    if let Some(whole) = triangles.iter_mut().rfind(|t| sides(**t).contains(&[tail, head])) {
        let [_, _, apex] = starting_at(*whole, tail);
        *whole = [tail, middle, apex];
        triangles.push([middle, head, apex]);
    }
}

/// Twice as long as the triangle's area.
#[inline]
pub fn normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

pub fn area(corners: [DVec3; 3]) -> f64 {
    normal(corners).length() / 2.0
}

/// The unit normal times the angle at the first corner. Summed round a vertex, it gives a
/// direction that does not depend on how the faces are split.
pub fn corner_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    let normal = normal([a, b, c]);
    normal.normalize_or_zero() * normal.length().atan2((b - a).dot(c - a))
}

#[inline]
pub fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// A projection onto two of the coordinates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct View([u8; 2]);

impl View {
    /// The view in which a triangle is largest and counter-clockwise; none if it has no area.
    #[inline]
    pub fn of([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let (u, v) = (b - a, c - a);
        let normal = u.cross(v);
        let size = normal.abs();
        let (view, area) = match (size.x >= size.y, size.x.max(size.y) >= size.z) {
            (_, false) => ([0, 1], normal.z),
            (true, _) => ([1, 2], normal.x),
            _ => ([2, 0], normal.y),
        };
        match area.abs() > 4.0 * f64::EPSILON * u.abs().element_sum() * v.abs().element_sum() {
            true => Some(Self(if area > 0.0 { view } else { [view[1], view[0]] })),
            false => Self::of_sliver([a, b, c]),
        }
    }

    #[cold]
    fn of_sliver([a, b, c]: [DVec3; 3]) -> Option<Self> {
        let area = |view: Self| orient2d(view.project(a), view.project(b), view.project(c));
        let areas = DVec3::new(area(Self::along(0)), area(Self::along(1)), area(Self::along(2)));
        let axis = areas.abs().max_position();
        let Self([u, v]) = Self::along(axis);
        match sign(areas[axis]) {
            0 => None,
            1 => Some(Self([u, v])),
            _ => Some(Self([v, u])),
        }
    }

    /// The view from the positive end of an axis.
    #[inline]
    pub fn along(axis: usize) -> Self {
        Self([[1, 2], [2, 0], [0, 1]][axis])
    }

    #[inline]
    pub fn axes(self) -> [usize; 2] {
        [self.0[0].into(), self.0[1].into()]
    }

    /// The axis that is looked along.
    pub fn depth_axis(self) -> usize {
        3 - usize::from(self.0[0] + self.0[1])
    }

    #[inline]
    pub fn project(self, point: DVec3) -> DVec2 {
        let pick = |axis: u8| {
            if axis == 0 {
                point.x
            } else if axis == 1 {
                point.y
            } else {
                point.z
            }
        };
        DVec2::new(pick(self.0[0]), pick(self.0[1]))
    }
}
