//! A face's surface as the mesher sees it: points, parameters of points, periods and poles.

use super::patches::Patches;
use geom_core::glam::{DAffine3, DMat2, DMat3};
use geom_core::{Body, DVec2, DVec3, Face, Surface};
use std::f64::consts::{PI, TAU};
use std::sync::OnceLock;

/// Sides of a NURBS surface within this share of the tolerance count as one seam, or as one point.
const JOINED: f64 = 0.02;

/// A search for a point's parameters starts from about this many places along each parameter, or
/// from two on each patch if that is more.
const SEEDS: usize = 12;

pub enum Kind {
    Plane,
    Cone { radius: f64, slope: f64 },
    Torus { major: f64, minor: f64 },
    Nurbs(Box<Patches>),
}

/// A side of the domain that is one point in space.
#[derive(Clone, Copy)]
pub struct Pole {
    /// The parameter that is fixed there, and its value.
    pub axis: usize,
    pub at: f64,
    /// 1 if that is its greatest value, and -1 if its least.
    pub side: f64,
    pub point: DVec3,
}

pub struct Chart {
    pub kind: Kind,
    frame: DAffine3,
    inverse: DAffine3,
    /// The period of each parameter, or 0.
    pub periods: DVec2,
    pub poles: Vec<Pole>,
    /// Whether a loop alone cannot say on which of its sides the face lies.
    pub is_closed: bool,
    /// Whether the normal of these parameters points into the material.
    pub reversed: bool,
    /// How far apart the two sides of a seam are.
    pub slack: f64,
    /// Points nearer than this are one.
    pub joined: f64,
    seeds: OnceLock<Vec<(DVec2, DVec3)>>,
}

/// The axis for a sphere whose poles lie farthest from these directions.
fn clear_axis(spokes: &[DVec3]) -> DVec3 {
    let lattice = (1..14).map(|at| {
        DVec3::new(
            f64::from((at + 1) % 3 - 1),
            f64::from((at + 4) / 3 % 3 - 1),
            f64::from((at + 13) / 9 - 1),
        )
    });
    let normals = spokes.windows(2).take(8).map(|pair| pair[0].cross(pair[1]));
    let (a, b) = spokes.iter().sum::<DVec3>().normalize_or(DVec3::X).any_orthonormal_pair();
    let axes = [a, b, a + b, a - b]
        .into_iter()
        .chain(normals)
        .chain(lattice)
        .filter_map(DVec3::try_normalize);
    let nearness =
        |axis: DVec3| (spokes.iter().map(|spoke| spoke.dot(axis).abs()).fold(0.0, f64::max), axis);
    axes.map(nearness).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(DVec3::Z, |best| best.1)
}

impl Chart {
    /// `loops` are those of the face, without their seams.
    pub fn new(
        body: &Body,
        face: &Face,
        loops: &[Vec<(usize, bool)>],
        tolerance: f64,
    ) -> Option<Self> {
        // Points of the boundary, in the surface's own axes.
        let boundary = |frame: DAffine3| -> Vec<DVec3> {
            let (segments, inverse) = (
                loops.iter().flatten().flat_map(|&(edge, _)| &body.edges[edge].curve.segments),
                frame.inverse(),
            );
            let points = segments.flat_map(|segment| {
                let [start, end] = segment.domain();
                (0..8).filter_map(move |at| {
                    segment.point_at(start + (end - start) * (f64::from(at) + 0.5) / 8.0)
                })
            });
            points.map(|point| inverse.transform_point3(point)).collect()
        };
        let (kind, frame) = match face.surface {
            Surface::Plane { frame } => (Kind::Plane, frame),
            Surface::Cone { frame, radius, slope } => {
                // A face may lie beyond the apex, on the cone's other half.
                let radii =
                    || boundary(frame).iter().map(|point| radius + slope * point.z).sum::<f64>();
                let sign = if slope != 0.0 && radii() < 0.0 { -1.0 } else { 1.0 };
                (Kind::Cone { radius: sign * radius, slope: sign * slope }, frame)
            }
            Surface::Torus { frame, major: 0.0, minor } => {
                let z = clear_axis(
                    &boundary(frame).iter().map(|point| point / minor).collect::<Vec<_>>(),
                );
                let x = z.any_orthonormal_vector();
                (
                    Kind::Torus { major: 0.0, minor },
                    frame * DAffine3::from_mat3(DMat3::from_cols(x, z.cross(x), z)),
                )
            }
            Surface::Torus { frame, major, minor } => {
                // Files do not always say which sheet of a torus that crosses its axis they mean.
                let points = if major.abs() < minor { boundary(frame) } else { Vec::new() };
                let miss = |major: f64| {
                    points
                        .iter()
                        .map(|p| ((p.truncate().length() - major).hypot(p.z) - minor).abs())
                        .sum::<f64>()
                };
                (
                    Kind::Torus {
                        major: if miss(-major) < miss(major) { -major } else { major },
                        minor,
                    },
                    frame,
                )
            }
            Surface::Nurbs(ref surface) => {
                (Kind::Nurbs(Box::new(Patches::new(surface))), DAffine3::IDENTITY)
            }
            _ => return None,
        };
        let (periods, poles, is_closed, slack, seeds) = Default::default();
        let (inverse, reversed, joined) = (frame.inverse(), face.reversed, JOINED * tolerance);
        let mut chart = Self {
            kind,
            frame,
            inverse,
            periods,
            poles,
            is_closed,
            reversed,
            slack,
            joined,
            seeds,
        };
        chart.find_periods_and_poles();
        Some(chart)
    }

    fn find_periods_and_poles(&mut self) {
        let mut poles = Vec::new();
        match self.kind {
            Kind::Plane => {}
            Kind::Cone { radius, slope } => {
                self.periods.x = TAU;
                poles.extend((slope != 0.0).then(|| (1, -radius / slope, -slope.signum())));
            }
            Kind::Torus { major, minor } if major < minor => {
                (self.periods.x, self.is_closed) = (TAU, major == 0.0);
                poles.extend([-1.0, 1.0].map(|side| (1, side * (-major / minor).acos(), side)));
            }
            Kind::Torus { .. } => (self.periods, self.is_closed) = (DVec2::splat(TAU), true),
            Kind::Nurbs(ref patches) => {
                let domain = patches.domain();
                for axis in 0..2 {
                    let sides = [false, true].map(|high| patches.side(axis, high));
                    let gap = sides[0]
                        .iter()
                        .zip(&sides[1])
                        .map(|(a, b)| a.distance(*b))
                        .fold(0.0, f64::max);
                    // A narrow strip or a small patch is neither closed nor pinched.
                    let middle = patches.jet(domain[0].midpoint(domain[1]))[0];
                    let near = |side: &[DVec3]| {
                        self.joined.min(
                            0.01 * side.iter().map(|p| p.distance(middle)).fold(f64::MAX, f64::min),
                        )
                    };
                    let is_point = |side: &[DVec3]| {
                        side.iter().all(|point| point.distance(side[0]) <= near(&side[..1]))
                    };
                    let mut across = domain[0].midpoint(domain[1]);
                    across[axis] = domain[0][axis];
                    if gap <= near(&[patches.jet(across)[0]]) && !is_point(&sides[0]) {
                        (self.periods[axis], self.slack) =
                            (domain[1][axis] - domain[0][axis], self.slack + gap);
                    } else {
                        let ends = (0..2).filter(|&end| is_point(&sides[end]));
                        poles.extend(
                            ends.map(|end| (axis, domain[end][axis], 2.0 * end as f64 - 1.0)),
                        );
                    }
                }
                self.is_closed = self.periods.cmpgt(DVec2::ZERO).all()
                    || self.periods != DVec2::ZERO && poles.len() == 2;
            }
        }
        let start =
            if let Kind::Nurbs(patches) = &self.kind { patches.domain()[0] } else { DVec2::ZERO };
        let pole = |(axis, at, side)| Pole {
            axis,
            at,
            side,
            point: self.point(if axis == 0 { start.with_x(at) } else { start.with_y(at) }),
        };
        self.poles = poles.into_iter().map(pole).collect();
    }

    /// Parameters brought into the first period.
    #[inline]
    fn wrapped(&self, patches: &Patches, mut at: DVec2) -> DVec2 {
        for axis in (0..2).filter(|&axis| self.periods[axis] > 0.0) {
            at[axis] -= self.periods[axis]
                * ((at[axis] - patches.breaks[axis][0]) / self.periods[axis]).floor();
        }
        at
    }

    /// The point and its derivatives along u and v.
    #[inline]
    pub fn jet(&self, at: DVec2) -> [DVec3; 3] {
        let round = |meridian: DVec2, rate: DVec2| {
            let spoke = DVec2::from_angle(at.x);
            [
                (spoke * meridian.x).extend(meridian.y),
                (spoke.perp() * meridian.x).extend(0.0),
                (spoke * rate.x).extend(rate.y),
            ]
        };
        let [point, by_u, by_v] = match self.kind {
            Kind::Plane => [at.extend(0.0), DVec3::X, DVec3::Y],
            Kind::Cone { radius, slope } => {
                round(DVec2::new(radius + slope * at.y, at.y), DVec2::new(slope, 1.0))
            }
            Kind::Torus { major, minor } => {
                let tube = DVec2::from_angle(at.y) * minor;
                round(tube + DVec2::X * major, tube.perp())
            }
            Kind::Nurbs(ref patches) => return patches.jet(self.wrapped(patches, at)),
        };
        [self.frame.transform_point3(point), self.frame.matrix3 * by_u, self.frame.matrix3 * by_v]
    }

    #[inline]
    pub fn point(&self, at: DVec2) -> DVec3 {
        self.jet(at)[0]
    }

    /// How many periods to add to `at` so that it comes nearest to `near`.
    pub fn turns(&self, at: DVec2, near: DVec2) -> DVec2 {
        DVec2::select(
            self.periods.cmpgt(DVec2::ZERO),
            ((near - at) / self.periods).round(),
            DVec2::ZERO,
        )
    }

    /// The copy of `at` that is nearest to `near`.
    pub fn beside(&self, at: DVec2, near: DVec2) -> DVec2 {
        at + self.turns(at, near) * self.periods
    }

    /// The index of the pole that a point lies on.
    pub fn pole_at(&self, point: DVec3) -> Option<usize> {
        self.poles.iter().position(|pole| pole.point.distance(point) <= self.joined)
    }

    /// The parameters of the nearest point of the surface. `seed` is near them, if it is given.
    pub fn locate(&self, point: DVec3, seed: Option<DVec2>) -> DVec2 {
        let own = self.inverse.transform_point3(point);
        let meridian = || DVec2::new(own.truncate().length(), own.z);
        match self.kind {
            Kind::Plane => own.truncate(),
            Kind::Cone { radius, slope } => {
                let height = (meridian() - DVec2::X * radius).dot(DVec2::new(slope, 1.0))
                    / (1.0 + slope * slope);
                DVec2::new(own.y.atan2(own.x), height)
            }
            Kind::Torus { major, .. } => {
                let angle = (meridian() - DVec2::X * major).to_angle();
                let limit = self.poles.last().map_or(PI, |pole| pole.at);
                DVec2::new(own.y.atan2(own.x), angle.clamp(-limit, limit))
            }
            Kind::Nurbs(ref patches) => self.search(patches, point, seed),
        }
    }

    fn search(&self, patches: &Patches, point: DVec3, seed: Option<DVec2>) -> DVec2 {
        /// How many of the nearest seeds are tried.
        const TRIES: usize = 6;
        const MOST_TRIES: usize = 400;
        let mut best =
            seed.map_or((f64::INFINITY, DVec2::ZERO), |seed| self.descend(patches, point, seed));
        if best.0 <= self.joined {
            return best.1;
        }
        let seeds = self.seeds.get_or_init(|| {
            let [us, vs] = patches.breaks.each_ref().map(|breaks| {
                let count = SEEDS.div_ceil(breaks.len() - 1).max(2);
                let inner = |span: &[f64], at: usize| {
                    span[0] + (span[1] - span[0]) * (at as f64 + 0.5) / count as f64
                };
                breaks
                    .windows(2)
                    .flat_map(|span| (0..count).map(move |at| inner(span, at)))
                    .collect::<Vec<_>>()
            });
            vs.iter()
                .flat_map(|&v| us.iter().map(move |&u| DVec2::new(u, v)))
                .map(|at| (at, self.point(at)))
                .collect()
        });
        let mut ranked: Vec<_> =
            seeds.iter().map(|(at, seed)| (seed.distance_squared(point), *at)).collect();
        ranked.select_nth_unstable_by(TRIES, |a, b| a.0.total_cmp(&b.0));
        ranked[..TRIES].sort_by(|a, b| a.0.total_cmp(&b.0));
        for (tried, &(_, seed)) in ranked.iter().enumerate() {
            // On a thread the nearest seeds can all lie on other turns, so a wide miss tries the rest.
            if tried >= TRIES && best.0 <= self.joined / JOINED || tried == MOST_TRIES {
                break;
            }
            let found = self.descend(patches, point, seed);
            // The sheet that the last point was on is left only for one that is clearly nearer.
            best = if found.0 < 0.9 * best.0 { found } else { best };
            if best.0 <= self.joined {
                break;
            }
        }
        best.1
    }

    /// The distance and the parameters at which damped steps of Gauss and Newton come to rest.
    fn descend(&self, patches: &Patches, point: DVec3, mut at: DVec2) -> (f64, DVec2) {
        let ([low, high], is_free) = (patches.domain(), self.periods.cmpgt(DVec2::ZERO));
        let mut jet = self.jet(at);
        for _ in 0..40 {
            let ([_, by_u, by_v], miss) = (jet, point - jet[0]);
            let (pull, twist) = (DVec2::new(miss.dot(by_u), miss.dot(by_v)), by_u.dot(by_v));
            let speeds =
                DVec2::new(by_u.length_squared(), by_v.length_squared()) * (1.0 + 1e-10) + 1e-200;
            // A parameter that is pressed against the end of its range stays there.
            let is_held = !is_free
                & (at.cmple(low) & pull.cmplt(DVec2::ZERO)
                    | at.cmpge(high) & pull.cmpgt(DVec2::ZERO));
            let step = match is_held.any() {
                true => DVec2::select(is_held, DVec2::ZERO, pull / speeds),
                false => {
                    DMat2::from_cols_array(&[speeds.x, twist, twist, speeds.y]).inverse() * pull
                }
            };
            let step = step / (4.0 * step.abs() / (high - low)).max_element().max(1.0);
            if !step.is_finite() || (by_u * step.x + by_v * step.y).length() <= 1e-6 * self.joined {
                break;
            }
            let trials = (0..12).map(|halvings| at + step / f64::from(1 << halvings));
            let mut trials = trials
                .map(|to| DVec2::select(is_free, to, to.clamp(low, high)))
                .map(|to| (to, self.jet(to)));
            let Some(nearer) =
                trials.find(|(_, to)| to[0].distance_squared(point) < miss.length_squared())
            else {
                break;
            };
            (at, jet) = nearer;
        }
        (jet[0].distance(point), self.wrapped(patches, at))
    }

    /// A bound on how far the surface is from its linear interpolation over any triangle in this
    /// box of parameters.
    ///
    /// D. Filip, R. Magedson and R. Markot, "Surface Algorithms Using Bounds on Derivatives" (1986).
    /// A jump J of the first derivative adds J/4 of the box's width across it.
    pub fn interpolation_error(&self, [low, high]: [DVec2; 2]) -> f64 {
        let (size, mut kinks) = (high - low, 0.0);
        let bends = match self.kind {
            Kind::Plane => DVec3::ZERO,
            Kind::Cone { radius, slope } => DVec3::new(
                (radius + slope * low.y).abs().max((radius + slope * high.y).abs()),
                slope.abs(),
                0.0,
            ),
            Kind::Torus { major, minor } => {
                let (tube, half) = (DVec2::from_angle(low.y.midpoint(high.y)), 0.5 * size.y);
                DVec3::new(
                    (major + minor * tube.x).abs() + minor * half,
                    minor * (tube.y.abs() + half).min(1.0),
                    minor,
                )
            }
            Kind::Nurbs(ref patches) => patches.bends_over([0, 1].map(|axis| {
                let (run, count) =
                    (self.run(patches, axis, [low[axis], high[axis]]), patches.counts()[axis]);
                kinks +=
                    run.clone().skip(1).map(|at| patches.creases[axis][at % count]).sum::<f64>()
                        * size[axis]
                        / 4.0;
                run
            })),
        };
        bends.dot(DVec3::new(size.x * size.x, 2.0 * size.x * size.y, size.y * size.y)) / 8.0 + kinks
    }

    /// The patches along one parameter that a range passes over, counting on past a seam.
    fn run(
        &self,
        patches: &Patches,
        axis: usize,
        [low, high]: [f64; 2],
    ) -> std::ops::RangeInclusive<usize> {
        let (period, start, count) =
            (self.periods[axis], patches.breaks[axis][0], patches.counts()[axis]);
        // A range that ends on a knot, up to rounding, does not pass it.
        let inset = 1e-9 * (high - low);
        let place = |t: f64| {
            let turns = if period > 0.0 { ((t - start) / period).floor() } else { 0.0 };
            (turns, patches.index(axis, t - turns * period))
        };
        let ((from, first), (to, last)) = (place(low + inset), place(high - inset));
        first..=last + (to - from).clamp(0.0, 2.0) as usize * count
    }

    /// Where to part the segment between two parameters: on a crease that costs more than `error`,
    /// and otherwise in the middle.
    pub fn parting(&self, a: DVec2, b: DVec2, error: f64) -> DVec2 {
        let Kind::Nurbs(patches) = &self.kind else { return a.midpoint(b) };
        let crossing = |axis: usize| {
            let (range, count) =
                ([a[axis].min(b[axis]), a[axis].max(b[axis])], patches.counts()[axis]);
            let is_sharp =
                |at: &usize| patches.creases[axis][at % count] * (range[1] - range[0]) > error;
            let knots = self
                .run(patches, axis, range)
                .skip(1)
                .filter(is_sharp)
                .map(|at| patches.breaks[axis][at % count]);
            let shares = knots.map(|knot| {
                (self.beside(DVec2::splat(knot), a.midpoint(b))[axis] - a[axis])
                    / (b[axis] - a[axis])
            });
            shares
                .filter(|share| (0.02..0.98).contains(share))
                .min_by(|x, y| (x - 0.5).abs().total_cmp(&(y - 0.5).abs()))
        };
        a.lerp(b, crossing(0).or_else(|| crossing(1)).unwrap_or(0.5))
    }

    /// Factors for the parameters under which triangles of equal error are about equilateral, on
    /// average over a box.
    pub fn metric(&self, [low, high]: [DVec2; 2]) -> DVec2 {
        /// A direction in which the surface is straight counts as this share as curved as the other.
        const STRAIGHT: f64 = 1e-5;
        const SAMPLES: i32 = 4;
        let (size, mut speeds, mut bends) = (high - low, DVec2::ZERO, DVec3::ZERO);
        match self.kind {
            Kind::Plane => return DVec2::ONE,
            Kind::Cone { .. } => return DVec2::new(1.0, 1e-3 * size.x / size.y.max(1e-9 * size.x)),
            _ => {}
        }
        for at in (0..SAMPLES * SAMPLES)
            .map(|at| DVec2::new(f64::from(at % SAMPLES), f64::from(at / SAMPLES)))
        {
            let (at, step) =
                (low + size * (at + 0.4) / f64::from(SAMPLES), size * 0.2 / f64::from(SAMPLES));
            let [here, right, above] =
                [at, at + step * DVec2::X, at + step * DVec2::Y].map(|at| self.jet(at));
            speeds += DVec2::new(here[1].length(), here[2].length());
            bends += DVec3::new(
                right[1].distance(here[1]) / step.x,
                right[2].distance(here[2]) / step.x,
                above[2].distance(here[2]) / step.y,
            );
        }
        let curvatures =
            bends / DVec3::new(speeds.x * speeds.x, speeds.x * speeds.y, speeds.y * speeds.y);
        let greatest = curvatures.max_element().max(1e-6 / (speeds * size).max_element());
        let own = DVec2::new(curvatures.x, curvatures.z)
            + curvatures.y.powi(2) / greatest
            + STRAIGHT * greatest;
        let factors = speeds * own.map(f64::sqrt);
        Some(factors / factors.max_element())
            .filter(|f| f.is_finite() && f.min_element() > 0.0)
            .unwrap_or(DVec2::ONE)
    }
}
