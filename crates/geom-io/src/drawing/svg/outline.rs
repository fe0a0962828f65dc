//! Paths and basic shapes as exact curves, in the element's own coordinates.

use super::viewport::Viewport;
use crate::drawing::reading::{MAX_CONTROL_POINTS, too_many_points};
use geom_core::{Curve, DVec2, Segment, glam::dvec2};
use roxmltree::Node;
use std::f64::consts::{FRAC_PI_2, TAU};
use svgtypes::{NumberListParser, PathParser, PathSegment};

/// The subpaths of a shape element, or `None` for any other element.
pub(super) fn outline(node: Node, view: &Viewport) -> Result<Option<Vec<Curve<DVec2>>>, String> {
    let mut pen = Pen::default();
    let radii = || -> Result<DVec2, String> {
        // A negative radius counts as not given.
        let radius = |name| Ok::<_, String>(view.length(node, name)?.filter(|&r| r >= 0.0));
        let (x, y) = (radius("rx")?, radius("ry")?);
        Ok(dvec2(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    match node.tag_name().name() {
        "path" => pen.path(node.attribute("d").filter(|d| *d != "none").unwrap_or_default())?,
        "line" => {
            pen.move_to(view.point(node, "x1", "y1")?);
            pen.line_to(view.point(node, "x2", "y2")?);
        }
        "polyline" => pen.points(node)?,
        "polygon" => {
            pen.points(node)?;
            pen.close();
        }
        "circle" => pen.ellipse(view.point(node, "cx", "cy")?, view.point(node, "r", "r")?),
        "ellipse" => pen.ellipse(view.point(node, "cx", "cy")?, radii()?),
        "rect" => pen.rectangle(
            view.point(node, "x", "y")?,
            view.point(node, "width", "height")?,
            radii()?,
        ),
        _ => return Ok(None),
    }
    pen.finish(false);
    Ok(Some(pen.curves))
}

#[derive(Default)]
struct Pen {
    curves: Vec<Curve<DVec2>>,
    segments: Vec<Segment<DVec2>>,
    start: DVec2,
    at: DVec2,
}

impl Pen {
    fn finish(&mut self, closed: bool) {
        if !self.segments.is_empty() {
            self.curves.push(Curve { segments: std::mem::take(&mut self.segments), closed });
        }
    }

    fn move_to(&mut self, to: DVec2) {
        self.finish(false);
        (self.start, self.at) = (to, to);
    }

    /// Adds a segment, with its ends set exactly to the pen's position and to `end`.
    fn draw(&mut self, mut segment: Segment<DVec2>, end: DVec2) {
        if let [first, .., last] = segment.points_mut() {
            (*first, *last) = (self.at, end);
        }
        self.segments.push(segment);
        self.at = end;
    }

    fn line_to(&mut self, to: DVec2) {
        self.draw(Segment::bezier([self.at, to]), to);
    }

    fn close(&mut self) {
        if self.at != self.start {
            self.line_to(self.start);
        }
        self.finish(true);
    }

    fn points(&mut self, node: Node) -> Result<(), String> {
        let numbers: Vec<f64> =
            NumberListParser::from(node.attribute("points").unwrap_or("").trim())
                .take(2 * MAX_CONTROL_POINTS)
                .collect::<Result<_, _>>()
                .map_err(|error| format!("the points are unreadable: {error}"))?;
        let (pairs, []) = numbers.as_chunks() else {
            return Err("the points have an odd number of coordinates".into());
        };
        for (index, &pair) in pairs.iter().enumerate() {
            if index == 0 { self.move_to(pair.into()) } else { self.line_to(pair.into()) }
        }
        Ok(())
    }

    fn ellipse(&mut self, center: DVec2, radii: DVec2) {
        if radii.min_element() > 0.0 {
            self.segments.push(Segment::arc(
                center,
                [radii.with_y(0.0), radii.with_x(0.0)],
                0.0,
                TAU,
            ));
            self.finish(true);
        }
    }

    fn rectangle(&mut self, corner: DVec2, size: DVec2, radii: DVec2) {
        if size.min_element() <= 0.0 {
            return;
        }
        let radii = if radii.min_element() > 0.0 { radii.min(size / 2.0) } else { DVec2::ZERO };
        let (across, down) = (radii.with_y(0.0), radii.with_x(0.0));
        self.move_to(corner + across);
        let turns = [
            (corner + size.with_y(0.0), -across, down),
            (corner + size, -down, -across),
            (corner + size.with_x(0.0), across, -down),
            (corner, down, across),
        ];
        for (corner, before, after) in turns {
            if self.at != corner + before {
                self.line_to(corner + before);
            }
            if radii != DVec2::ZERO {
                let arc = Segment::arc(corner + before + after, [-after, -before], 0.0, FRAC_PI_2);
                self.draw(arc, corner + after);
            }
        }
        self.close();
    }

    fn path(&mut self, data: &str) -> Result<(), String> {
        // The last handle of a cubic and of a quadratic, which the shorthand commands mirror.
        let mut handles: [Option<DVec2>; 2] = [None; 2];
        for (count, command) in PathParser::from(data).enumerate() {
            let command = command.map_err(|error| format!("the path data is broken: {error}"))?;
            if count > MAX_CONTROL_POINTS / 2 {
                return Err(too_many_points());
            }
            let at = self.at;
            let origin = if command.is_abs() { DVec2::ZERO } else { at };
            let point = |x: f64, y: f64| origin + dvec2(x, y);
            let [cubic, quadratic] =
                std::mem::take(&mut handles).map(|handle| handle.map_or(at, |h| at + (at - h)));
            let mut curve = |points: &[DVec2]| {
                handles[4 - points.len()] = Some(points[points.len() - 2]);
                self.draw(Segment::bezier(points), points[points.len() - 1]);
            };
            match command {
                PathSegment::CurveTo { x1, y1, x2, y2, x, y, .. } => {
                    curve(&[at, point(x1, y1), point(x2, y2), point(x, y)]);
                }
                PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
                    curve(&[at, cubic, point(x2, y2), point(x, y)]);
                }
                PathSegment::Quadratic { x1, y1, x, y, .. } => {
                    curve(&[at, point(x1, y1), point(x, y)]);
                }
                PathSegment::SmoothQuadratic { x, y, .. } => curve(&[at, quadratic, point(x, y)]),
                PathSegment::MoveTo { x, y, .. } => self.move_to(point(x, y)),
                PathSegment::LineTo { x, y, .. } => self.line_to(point(x, y)),
                PathSegment::HorizontalLineTo { x, .. } => self.line_to(at.with_x(origin.x + x)),
                PathSegment::VerticalLineTo { y, .. } => self.line_to(at.with_y(origin.y + y)),
                PathSegment::EllipticalArc {
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                    ..
                } => self.arc(dvec2(rx, ry).abs(), x_axis_rotation, large_arc, sweep, point(x, y)),
                PathSegment::ClosePath { .. } => self.close(),
            }
        }
        Ok(())
    }

    /// Finds the arc in coordinates where its ellipse is the unit circle.
    fn arc(&mut self, radii: DVec2, degrees: f64, large: bool, positive: bool, to: DVec2) {
        if to == self.at {
            return;
        }
        let major = DVec2::from_angle(degrees.to_radians());
        let half = (to - self.at) / 2.0;
        let half = dvec2(half.dot(major), half.dot(major.perp())) / radii;
        let sine = half.length();
        // A radius of 0 draws a line, and so does a short arc whose bulge is below the rounding.
        if radii.min_element() == 0.0 || (sine < f64::EPSILON && !large) {
            return self.line_to(to);
        }
        // Radii too small to reach are scaled up until they do.
        let (along, radii, sine) = (half / sine, radii * sine.max(1.0), sine.min(1.0));
        let unsquash = |v: DVec2| major.rotate(v * radii);
        let half_sweep = if large { TAU / 2.0 - sine.asin() } else { sine.asin() };
        let outward = if positive { -along.perp() } else { along.perp() };
        let axes = [unsquash(outward), unsquash(along)];
        let middle = self.at.midpoint(to);
        let center = middle - axes[0] * half_sweep.cos();
        let mut arc = Segment::arc(center, axes, -half_sweep, 2.0 * half_sweep);
        if let [_, handle, _] = arc.points_mut() {
            // Not going through the centre keeps the digits of a flat arc with a vast radius.
            *handle = middle + axes[0] * (sine * half_sweep.tan());
        }
        self.draw(arc, to);
    }
}
