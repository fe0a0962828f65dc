//! Axes: scales beside a flat picture, and the directions of x, y and z in any other.

use super::canvas::Canvas;
use super::lettering::{self, INK};
use super::scale::ColourScale;
use geom_core::{DVec2, DVec3};

/// What a picture says of where things are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Axes {
    /// A small tripod in the corner.
    Tripod,
    /// Scales along the bottom and the left: a title, and the values at the scene's two ends.
    Scales([(String, [f64; 2]); 2]),
}

impl Axes {
    /// The room that they take at the left and at the bottom.
    pub(super) fn margins(&self, canvas: &Canvas) -> DVec2 {
        ColourScale::unit(canvas)
            * if *self == Self::Tripod { DVec2::ZERO } else { DVec2::new(7.0, 3.5) }
    }

    /// The scene's top left and bottom right are at `corners`, and `turn` gives a direction's look.
    pub(super) fn draw(
        &self,
        canvas: &mut Canvas,
        corners: [DVec2; 2],
        turn: impl Fn(DVec3) -> DVec3,
    ) {
        let (unit, [top, bottom]) = (ColourScale::unit(canvas), corners);
        let line = |canvas: &mut Canvas, ends: [DVec2; 2]| {
            canvas.line(ends.map(|end| end.extend(0.0)), [INK; 2], 0.1 * unit)
        };
        // The place is that of the text's left end, middle or right end as `anchor` is 0, 0.5 or 1.
        let write = |canvas: &mut Canvas, text: &str, place: DVec2, anchor: f64, room: f64| {
            let width = (text.chars().count().min(32) as f64 * unit * 6.0 / 7.0).min(room);
            lettering::draw(
                canvas,
                text,
                place + DVec2::new(-anchor * width, 0.5 * unit),
                unit,
                room,
            );
        };
        let Self::Scales(scales) = self else {
            let foot = DVec2::new(3.5 * unit, canvas.size().y - 3.5 * unit);
            for (name, axis) in ["x", "y", "z"].into_iter().zip(DVec3::AXES) {
                let arm = turn(axis).truncate() * unit;
                if arm.length() > 0.2 * unit {
                    line(canvas, [foot, foot + 2.0 * arm]);
                    write(canvas, name, foot + 2.0 * arm + 0.8 * unit * arm.normalize(), 0.5, unit);
                }
            }
            return;
        };
        let foot = DVec2::new(top.x - 0.4 * unit, bottom.y + 0.4 * unit);
        let sides = [
            [DVec2::new(top.x, foot.y), DVec2::new(bottom.x, foot.y)],
            [DVec2::new(foot.x, bottom.y), DVec2::new(foot.x, top.y)],
        ];
        for (side, ((title, range), ends)) in scales.iter().zip(sides).enumerate() {
            let (outward, ticks) =
                ([DVec2::Y, DVec2::NEG_X][side] * unit, ColourScale::new("", *range).ticks());
            let gap = ends[0].distance(ends[1]) / ticks.len() as f64;
            let step = (([5.0, 1.5][side] * unit / gap).ceil() as usize).max(1);
            line(canvas, ends);
            for (share, text) in ticks.iter().step_by(step) {
                let place = ends[0].lerp(ends[1], *share);
                line(canvas, [place, place + 0.4 * outward]);
                write(
                    canvas,
                    text,
                    place + [1.3, 0.7][side] * outward,
                    [0.5, 1.0][side],
                    6.0 * unit,
                );
            }
            let place =
                [ends[0].midpoint(ends[1]) + 3.0 * outward, ends[1] - DVec2::new(6.0, 1.3) * unit]
                    [side];
            write(canvas, title, place, [0.5, 0.0][side], 28.0 * unit);
        }
    }
}
