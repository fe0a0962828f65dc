//! Filled and outlined shapes as smooth pixels on white.

use super::{INK, Look, Window, shade};
use crate::Error;
use crate::image::{Image, MAX_PIXELS};
use geom_core::{DVec2, Shape};

/// All the frames of one animation may have this many pixels: a gigabyte.
const MAX_TOTAL_PIXELS: usize = 1 << 28;

/// One image a frame, all showing the same part of the plane.
pub fn draw_frames(frames: &[Shape], look: &Look) -> Result<Vec<Image>, Error> {
    let window = Window::single(frames, look)?;
    check_size(&window, frames.len())?;
    let frame = |(index, shape)| draw([(shape, shade(index, frames.len()))], &window, look);
    frames.iter().enumerate().map(frame).collect()
}

/// One image of the frames side by side, all at one scale.
pub fn draw_strip(frames: &[Shape], look: &Look) -> Result<Image, Error> {
    let (placed, window) = Window::strip(frames, look)?;
    check_size(&window, 1)?;
    draw(placed.iter().enumerate().map(|(i, shape)| (shape, shade(i, frames.len()))), &window, look)
}

fn check_size(window: &Window, images: usize) -> Result<(), Error> {
    let [width, height] = window.pixels();
    let pixels = width.saturating_mul(height);
    if pixels > MAX_PIXELS || pixels.saturating_mul(images) > MAX_TOTAL_PIXELS {
        return Err(Error::Invalid(format!(
            "{images} pictures of {width} by {height} pixels are too many pixels; ask for fewer \
             frames or smaller ones, or write SVG"
        )));
    }
    Ok(())
}

fn draw<'a>(
    shapes: impl IntoIterator<Item = (&'a Shape, [u8; 3])>,
    window: &Window,
    look: &Look,
) -> Result<Image, Error> {
    let [width, height] = window.pixels();
    let mut canvas = Canvas { width, height, pixels: vec![[255; 4]; width * height] };
    for (shape, colour) in shapes {
        let shape = shape.map(|point| {
            let pixel = (point - window.low) * window.scale;
            if look.y_up { pixel.with_y(height as f64 - pixel.y) } else { pixel }
        });
        let ends = |ring: &[DVec2], i: usize| [ring[i], ring[(i + 1) % ring.len()]];
        let edges: Vec<[DVec2; 2]> =
            shape.rings().flat_map(|ring| (0..ring.len()).map(move |i| ends(ring, i))).collect();
        canvas.fill(&edges, colour);
        canvas.outline(&edges);
    }
    Image::from_rgba(width, height, canvas.pixels.as_flattened())
}

struct Canvas {
    width: usize,
    height: usize,
    pixels: Vec<[u8; 4]>,
}

/// The pixels, of `count`, whose centres are from `low` up to `high`.
fn centres(low: f64, high: f64, count: usize) -> std::ops::Range<usize> {
    let first_from = |place: f64| ((place - 0.5).ceil() as usize).min(count);
    first_from(low)..first_from(high)
}

impl Canvas {
    /// Paints the pixels whose centres are inside. The outline hides the steps that this leaves.
    fn fill(&mut self, edges: &[[DVec2; 2]], [red, green, blue]: [u8; 3]) {
        let mut crossings = Vec::new();
        for &[from, to] in edges {
            let x_at = |y: f64| from.x + (y - from.y) * (to.x - from.x) / (to.y - from.y);
            let rows = centres(from.y.min(to.y), from.y.max(to.y), self.height);
            crossings.extend(rows.map(|row| (row, x_at(row as f64 + 0.5))));
        }
        crossings.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for pair in crossings.chunks_exact(2) {
            for column in centres(pair[0].1, pair[1].1, self.width) {
                self.pixels[pair[0].0 * self.width + column] = [red, green, blue, 255];
            }
        }
    }

    /// Inks each pixel by its distance from the nearest edge.
    fn outline(&mut self, edges: &[[DVec2; 2]]) {
        /// The distance in pixels at which the ink has faded out.
        const REACH: f64 = 1.2;
        /// Few levels of ink keep a frame within the 256 colours of a GIF.
        const LEVELS: u32 = 15;
        let mut inked = Vec::new();
        for &[from, to] in edges {
            let pieces = from.distance(to) as usize / 4 + 1;
            for piece in 0..pieces {
                let [a, b] = [piece, piece + 1].map(|i| from.lerp(to, i as f64 / pieces as f64));
                let (low, high) = (a.min(b) - REACH, a.max(b) + REACH);
                for row in centres(low.y, high.y, self.height) {
                    for column in centres(low.x, high.x, self.width) {
                        let offset = DVec2::new(column as f64, row as f64) + 0.5 - a;
                        let along = offset.dot(b - a) / (b - a).length_squared().max(1e-30);
                        let distance = offset.distance((b - a) * along.clamp(0.0, 1.0));
                        let level = ((REACH - distance).min(1.0) * f64::from(LEVELS)) as u32;
                        inked.extend((level > 0).then_some((row * self.width + column, level)));
                    }
                }
            }
        }
        inked.sort_unstable_by(|a, b| b.cmp(a));
        inked.dedup_by_key(|(pixel, _)| *pixel);
        for (pixel, level) in inked {
            for (sample, ink) in self.pixels[pixel].iter_mut().zip(INK) {
                let mixed = u32::from(*sample) * (LEVELS - level) + u32::from(ink) * level;
                *sample = (mixed / LEVELS) as u8;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_stays_white_and_y_can_point_either_way() {
        let mut shape = Shape::from_outline([[0.0, 0.0], [100.0, 0.0], [0.0, 100.0]]);
        shape.polygons[0]
            .holes
            .push([[10.0, 10.0], [10.0, 40.0], [40.0, 10.0]].map(Into::into).into());
        for y_up in [false, true] {
            let look = Look { y_up, pixels: Some(110), ..Look::default() };
            let bytes = draw_frames(std::slice::from_ref(&shape), &look).unwrap()[0].to_rgba();
            let red =
                |x: usize, y: usize| bytes[4 * (110 * if y_up { 104 - y } else { y + 5 } + x + 5)];
            assert_eq!([red(15, 15), red(60, 10), red(80, 80)], [255, shade(0, 1)[0], 255]);
        }
    }
}
