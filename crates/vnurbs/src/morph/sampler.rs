//! An image's colour between its pixels.

use geom_core::glam::DVec4;
use geom_core::{DVec2, StructuredGrid};
use std::borrow::Cow;

pub struct Sampler<'a> {
    /// Straight red, green, blue and alpha.
    values: Cow<'a, [f64]>,
    size: [usize; 2],
}

fn premultiplied(pixel: &[f64]) -> DVec4 {
    DVec4::new(pixel[0], pixel[1], pixel[2], 1.0) * pixel[3]
}

impl<'a> Sampler<'a> {
    /// An image that is at least twice as fine as the frame is averaged down, or it would alias.
    pub fn new(image: &'a StructuredGrid, frame: [usize; 2]) -> Self {
        let own = [image.shape[0], image.shape[1]];
        let size = [0, 1].map(|a| if own[a] >= 2 * frame[a] { frame[a] } else { own[a] });
        if size == own {
            return Self { values: Cow::from(&image.values), size };
        }
        let mut sums = vec![(DVec4::ZERO, 0.0); size[0] * size[1]];
        for (at, pixel) in image.values.chunks(4).enumerate() {
            let [x, y] = [(0, at % own[0]), (1, at / own[0])]
                .map(|(a, i)| (2 * i + 1) * size[a] / (2 * own[a]));
            let (sum, count) = &mut sums[x + y * size[0]];
            (*sum, *count) = (*sum + premultiplied(pixel), *count + 1.0);
        }
        let values =
            sums.into_iter().flat_map(|(sum, count)| super::straight(sum / count).to_array());
        Self { values: values.collect(), size }
    }

    /// The premultiplied colour at shares of the width and height, by Catmull-Rom's cubic, which
    /// passes through the pixels.
    pub fn at(&self, shares: DVec2) -> DVec4 {
        let ((xs, across), (ys, down)) =
            (taps(shares.x, self.size[0]), taps(shares.y, self.size[1]));
        let pixels = self.values.as_chunks::<4>().0;
        let mut sum = DVec4::ZERO;
        for (y, down) in ys.into_iter().zip(down) {
            let (row, mut line) = (&pixels[y * self.size[0]..], DVec4::ZERO);
            for (x, across) in xs.into_iter().zip(across) {
                line += DVec4::from(row[x]).with_w(1.0) * (across * row[x][3]);
            }
            sum += down * line;
        }
        sum
    }
}

/// The four pixels around a share of a side, and their weights.
#[inline]
fn taps(share: f64, size: usize) -> ([usize; 4], [f64; 4]) {
    // Counted from the pixel before the first, the place is positive and a cast rounds it down.
    let place = (share * size as f64 + 0.5).max(0.0);
    let after = (place as usize).min(size);
    let (t, pixel) =
        (place - after as f64, |at: usize| (after + at).saturating_sub(2).min(size - 1));
    let s = 1.0 - t;
    let near = |t: f64| 1.0 + t * t * (1.5 * t - 2.5);
    (
        [pixel(0), pixel(1), pixel(2), pixel(3)],
        [-0.5 * t * s * s, near(t), near(s), -0.5 * s * t * t],
    )
}
