//! Exact predicates on intersection points: a float filter first, then double-doubles, and integers
//! only when both fail.

mod implicit;
mod number;
mod plane;

pub use implicit::{Construction, ImplicitPoint, sorted};
pub use number::flush;
pub use plane::Plane;

use crate::mesh::triangle::{View, sign};
use geom_core::predicates::{orient2d, orient3d};
use geom_core::{DVec2, DVec3, TriangleMesh};
use number::{Bounded, Dyadic, Number, TINY};
use std::cell::OnceCell;
use std::cmp::Ordering;

/// Double-doubles that are off by more than this share of a point's size are computed exactly instead.
const FINE: f64 = 1e-26;

/// Equal for equal positions. Adding zero turns -0 into 0.
pub fn position_key(position: DVec3) -> [u64; 3] {
    (position + 0.0).to_array().map(f64::to_bits)
}

/// A point whose exact coordinates are computed when first needed.
pub struct ExactPoint<'a> {
    pub implicit: ImplicitPoint,
    mesh: &'a TriangleMesh,
    homogeneous: OnceCell<Box<[Dyadic; 4]>>,
    fine: OnceCell<Box<[Bounded; 3]>>,
}

impl<'a> ExactPoint<'a> {
    pub fn new(mesh: &'a TriangleMesh, implicit: ImplicitPoint) -> Self {
        Self { implicit, mesh, homogeneous: OnceCell::new(), fine: OnceCell::new() }
    }

    /// The centroid of three points. Its construction is not meaningful.
    pub fn centroid([a, b, c]: [Self; 3]) -> Self {
        let add = |p: &[Dyadic; 4], q: &[Dyadic; 4]| {
            let [x, y, z] = [0, 1, 2].map(|i| p[i].times(&q[3]).plus(&q[i].times(&p[3])));
            [x, y, z, p[3].times(&q[3])]
        };
        let mut sum = add(&add(a.exact(), b.exact()), c.exact());
        sum[3] = sum[3].times(&Dyadic::from_f64(3.0));
        let position = [0, 1, 2].map(|axis| sum[axis].rounded_quotient(&sum[3]).0).into();
        let implicit = ImplicitPoint { position, unrounded: [false; 3], ..a.implicit };
        Self { implicit, mesh: a.mesh, homogeneous: Box::new(sum).into(), fine: OnceCell::new() }
    }

    fn exact(&self) -> &[Dyadic; 4] {
        self.homogeneous.get_or_init(|| Box::new(self.implicit.construction.homogeneous(self.mesh)))
    }

    /// The coordinates to twice the digits, which tell apart the points of a knot within one ulp.
    fn fine(&self) -> &[Bounded; 3] {
        self.fine.get_or_init(|| {
            let ImplicitPoint { position, unrounded, construction } = self.implicit;
            // A centroid has no construction, but has its exact coordinates already.
            let fast = self
                .homogeneous
                .get()
                .is_none()
                .then(|| construction.homogeneous::<Bounded>(self.mesh));
            Box::new([0, 1, 2].map(|axis| {
                if unrounded[axis] {
                    return Bounded::from_f64(position[axis]);
                }
                let most = FINE * position.abs().max_element();
                fast.and_then(|fast| fast[axis].quotient(&fast[3], most)).unwrap_or_else(|| {
                    let exact = self.exact();
                    let rest =
                        exact[axis].minus(&Dyadic::from_f64(position[axis]).times(&exact[3]));
                    Bounded::refined(position[axis], rest.rounded_quotient(&exact[3]).0)
                })
            }))
        })
    }

    /// Orders two points by one coordinate.
    #[inline]
    pub fn compare(&self, other: &Self, axis: usize) -> Ordering {
        let (a, b) = (&self.implicit, &other.implicit);
        if a.position[axis] != b.position[axis] {
            return a.position[axis].total_cmp(&b.position[axis]);
        }
        if a.unrounded[axis] && b.unrounded[axis] || a.construction == b.construction {
            return Ordering::Equal;
        }
        if let Some(sign) = self.fine()[axis].minus(&other.fine()[axis]).sign() {
            return sign.cmp(&0);
        }
        let (p, q) = (self.exact(), other.exact());
        let gap = p[axis].times(&q[3]).minus(&q[axis].times(&p[3]));
        (gap.sign() * p[3].sign() * q[3].sign()).cmp(&0)
    }

    pub fn coincides(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.compare(other, axis).is_eq())
    }

    /// 1 in front of a triangle, -1 behind it and 0 in its plane.
    pub fn side(&self, [a, b, c]: [DVec3; 3]) -> i8 {
        let point = self.implicit.position;
        if self.implicit.unrounded == [true; 3] {
            return sign(orient3d(a, b, c, point));
        }
        let (ab, ac, ap) = (b - a, c - a, point - a);
        let [first, second] = [ab, ac].map(DVec3::abs);
        let turned = |v: DVec3| DVec3::new(v.y, v.z, v.x);
        let normal_bound = turned(first * turned(second) + second * turned(first));
        let doubt = (point.abs() + 8.0 * ap.abs()) * f64::EPSILON + TINY;
        let height = ab.cross(ac).dot(ap);
        if height.abs() > normal_bound.dot(doubt) {
            return sign(height);
        }
        let offset = [0, 1, 2].map(|i| self.fine()[i].minus(&Bounded::from_f64(a[i])));
        if let Some(sign) = implicit::dot(&implicit::normal([a, b, c]), &offset).sign() {
            return sign;
        }
        let p = self.exact();
        let offset = [0, 1, 2].map(|i| p[i].minus(&Dyadic::from_f64(a[i]).times(&p[3])));
        implicit::dot(&implicit::normal([a, b, c]), &offset).sign() * p[3].sign()
    }
}

/// 1 if the points turn counter-clockwise in `view`, -1 if clockwise and 0 if collinear there.
#[inline]
pub fn turn(points: [&ExactPoint; 3], view: View) -> i8 {
    turn_unless(points, view, || false)
}

/// As [`turn`], where `is_straight` may know that the points are collinear, which is dearest to compute.
#[inline]
pub fn turn_unless(points: [&ExactPoint; 3], view: View, is_straight: impl Fn() -> bool) -> i8 {
    let [a, b, c] = [0, 1, 2].map(|i| view.project(points[i].implicit.position));
    let (ab, ac) = (b - a, c - a);
    // A difference is off by the rounding of both its ends, and by its own.
    let doubt: DVec2 = a.abs().max(b.abs()).max(c.abs()) * f64::EPSILON + 2.0 * TINY;
    let reach = ab.abs() + ac.abs() + 2.0 * doubt;
    let bound = 1.01 * (doubt.x * reach.y + doubt.y * reach.x)
        + 3.0 * f64::EPSILON * ((ab.x * ac.y).abs() + (ab.y * ac.x).abs());
    let area = ab.perp_dot(ac);
    match area.abs() > bound {
        true => sign(area),
        false if is_straight() => 0,
        false => exact_turn(points, [a, b, c], view),
    }
}

#[cold]
fn exact_turn(points: [&ExactPoint; 3], [a, b, c]: [DVec2; 3], view: View) -> i8 {
    let [u, v] = view.axes();
    let unrounded = |axis: usize| points.iter().all(|point| point.implicit.unrounded[axis]);
    let level = |i: usize, axis: usize| a[i] == b[i] && a[i] == c[i] && unrounded(axis);
    if level(0, u) || level(1, v) {
        return 0;
    }
    if unrounded(u) && unrounded(v) {
        return sign(orient2d(a, b, c));
    }
    let [p, q, r] = points.map(ExactPoint::fine);
    let product = |i: usize, j: usize| q[i].minus(&p[i]).times(&r[j].minus(&p[j]));
    if let Some(sign) = product(u, v).minus(&product(v, u)).sign() {
        return sign;
    }
    let [p, q, r] = points.map(ExactPoint::exact);
    let minor = |i: usize, j: usize| q[i].times(&r[j]).minus(&q[j].times(&r[i]));
    let determinant =
        p[u].times(&minor(v, 3)).plus(&p[v].times(&minor(3, u))).plus(&p[3].times(&minor(u, v)));
    determinant.sign() * p[3].sign() * q[3].sign() * r[3].sign()
}
