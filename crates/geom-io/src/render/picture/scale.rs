//! Colours for values, and their legend.

use super::canvas::Canvas;
use super::lettering;
use geom_core::{DVec2, DVec3};

/// From dark violet through teal to yellow, growing steadily lighter.
const RAMP: [[f64; 3]; 7] = [
    [62.0, 12.0, 92.0],
    [66.0, 60.0, 138.0],
    [46.0, 106.0, 148.0],
    [30.0, 146.0, 140.0],
    [58.0, 184.0, 116.0],
    [148.0, 214.0, 66.0],
    [250.0, 228.0, 40.0],
];

/// The colour of a value that is not known.
pub(super) const MISSING: DVec3 = DVec3::splat(200.0);

/// A range of values shown as colours, dark for the least and light for the greatest.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ColourScale {
    /// The legend's title. It is drawn in Latin lower case.
    pub label: String,
    /// The values at the two ends; those beyond get the end's colour.
    pub range: [f64; 2],
}

impl ColourScale {
    /// The scale that spans the finite ones among `values`.
    pub fn new(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let range = geom_core::bounds::of(values.into_iter().filter(|value| value.is_finite()));
        Self { label: label.to_owned(), range: range.unwrap_or([0.0, 1.0]) }
    }

    /// Red, green and blue for a value; grey for NaN.
    pub fn colour(&self, value: f64) -> [u8; 3] {
        self.blend(value).to_array().map(|channel| channel.round() as u8)
    }

    pub(super) fn blend(&self, value: f64) -> DVec3 {
        match value.is_nan() {
            true => MISSING,
            false if self.is_flat() => ramp(0.5),
            false => ramp((value - self.range[0]) / (self.range[1] - self.range[0])),
        }
    }

    /// Whether the range is no more than rounding.
    fn is_flat(&self) -> bool {
        let [low, high] = self.range;
        !(high - low).is_finite() || high - low <= 1e-12 * low.abs().max(high.abs())
    }

    /// Round values within the range, with their text.
    pub(super) fn ticks(&self) -> Vec<(f64, String)> {
        let [low, high] = self.range;
        if self.is_flat() {
            return vec![(0.5, format!("{low:.3e}"))];
        }
        let power = ((high - low) / 7.0).log10().floor();
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * 10f64.powf(power));
        let finer = steps.into_iter().find(|step| (high - low) / step <= 7.0);
        let (step, power) = finer.map_or((10.0 * steps[0], power + 1.0), |step| (step, power));
        let values = (0..8).map(|i| ((low / step).ceil() + f64::from(i)) * step + 0.0);
        let magnitude = low.abs().max(high.abs()).log10().floor();
        let text = |value: f64| match (-3.0..6.0).contains(&magnitude) {
            true => format!("{value:.*}", -power as usize),
            false => format!("{value:.*e}", (magnitude - power) as usize),
        };
        values.filter(|&v| v <= high).map(|v| ((v - low) / (high - low), text(v))).collect()
    }

    /// The height of the legend's digits.
    pub(super) fn unit(canvas: &Canvas) -> f64 {
        (canvas.size().x / 72.0).min(canvas.size().y / 24.0)
    }

    /// The width that the legend takes.
    pub(super) fn width(canvas: &Canvas) -> f64 {
        10.0 * Self::unit(canvas)
    }

    pub(super) fn draw(&self, canvas: &mut Canvas) {
        let (size, unit) = (canvas.size(), Self::unit(canvas));
        let edge = size.x - Self::width(canvas);
        canvas.fill(DVec2::new(edge, 0.0), size, |_| DVec3::splat(255.0));
        let (left, top, bottom) = (edge + 0.6 * unit, 0.2 * size.y, 0.86 * size.y);
        let colour = |p: DVec2| ramp((bottom - p.y) / (bottom - top));
        canvas.fill(DVec2::new(left, top), DVec2::new(left + 1.5 * unit, bottom), colour);
        for (share, text) in self.ticks() {
            let y = bottom + share * (top - bottom);
            let mark = [1.5, 1.9].map(|x| DVec3::new(left + x * unit, y, 0.0));
            canvas.line(mark, [lettering::INK; 2], 0.1 * unit);
            let start = DVec2::new(left + 2.3 * unit, y + 0.5 * unit);
            lettering::draw(canvas, &text, start, unit, 7.0 * unit);
        }
        lettering::draw(canvas, &self.label, DVec2::new(left, top - 1.6 * unit), unit, 9.0 * unit);
    }
}

fn ramp(share: f64) -> DVec3 {
    let position = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f64;
    let below = (position as usize).min(RAMP.len() - 2);
    DVec3::from(RAMP[below]).lerp(RAMP[below + 1].into(), position - below as f64)
}
