//! A depth-buffered raster with several samples a pixel.

use geom_core::{DVec2, DVec3};

/// Fewer samples a pixel are taken rather than more than this in all.
const MAX_SAMPLES: usize = 40_000_000;

/// A triangle's corner. Places are in pixels: right, down and towards the eye.
#[derive(Clone, Copy)]
pub struct Corner {
    pub place: DVec3,
    pub normal: DVec3,
    pub value: f64,
}

pub struct Canvas {
    /// In samples.
    size: [usize; 2],
    /// Samples along a pixel's side.
    density: usize,
    colours: Vec<[u8; 3]>,
    depths: Vec<f32>,
}

fn bytes(colour: DVec3) -> [u8; 3] {
    colour.to_array().map(|channel| (channel + 0.5) as u8)
}

impl Canvas {
    pub fn new(pixels: [usize; 2]) -> Self {
        let density = (MAX_SAMPLES / (pixels[0] * pixels[1])).isqrt().clamp(1, 3);
        let size = pixels.map(|side| side * density);
        let count = size[0] * size[1];
        Self { size, density, colours: vec![[255; 3]; count], depths: vec![f32::MIN; count] }
    }

    /// In pixels.
    pub fn size(&self) -> DVec2 {
        DVec2::from(self.size.map(|side| (side / self.density) as f64))
    }

    /// The index and place of every sample in a box.
    fn samples(&self, low: DVec2, high: DVec2) -> impl Iterator<Item = (usize, DVec2)> + use<> {
        let (density, size) = (self.density as f64, self.size);
        let range = move |axis: usize| {
            let [from, to] = [low, high].map(|end| (end[axis] * density - 0.5).ceil() as usize);
            from..to.min(size[axis])
        };
        let place = move |x: usize, y: usize| (DVec2::new(x as f64, y as f64) + 0.5) / density;
        range(1).flat_map(move |y| range(0).map(move |x| (x + y * size[0], place(x, y))))
    }

    /// Draws a triangle whose colour `shade` finds from a value and a normal that faces the eye.
    pub fn triangle(
        &mut self,
        corners: [Corner; 3],
        opacity: f64,
        shade: impl Fn(f64, DVec3) -> DVec3,
    ) {
        let [a, b, c] = corners.map(|corner| corner.place.truncate());
        let area = (b - a).perp_dot(c - a);
        if !area.is_normal() {
            return;
        }
        let depths = DVec3::from(corners.map(|corner| corner.place.z));
        let values = DVec3::from(corners.map(|corner| corner.value));
        let normals = corners.map(|corner| corner.normal * -area.signum());
        for (at, p) in self.samples(a.min(b).min(c), a.max(b).max(c)) {
            let [a, b, c] = [a - p, b - p, c - p];
            let shares = DVec3::new(b.perp_dot(c), c.perp_dot(a), a.perp_dot(b)) / area;
            let depth = shares.dot(depths) as f32;
            // Rounding may put a sample on an edge outside both of its triangles.
            if shares.min_element() < -1e-9 || depth <= self.depths[at] {
                continue;
            }
            let normal = normals[0] * shares.x + normals[1] * shares.y + normals[2] * shares.z;
            let mut colour = shade(shares.dot(values), normal);
            if opacity >= 1.0 {
                self.depths[at] = depth;
            } else {
                colour = DVec3::from(self.colours[at].map(f64::from)).lerp(colour, opacity);
            }
            self.colours[at] = bytes(colour);
        }
    }

    /// Draws a line with round ends, a little nearer than it is, so that it shows on a surface.
    pub fn line(&mut self, ends: [DVec3; 2], colours: [DVec3; 2], width: f64) {
        /// A long line is drawn in pieces of this many pixels, whose boxes are small.
        const PIECE: f64 = 12.0;
        const MAX_PIECES: f64 = 4096.0;
        let (start, along) = (ends[0].truncate(), (ends[1] - ends[0]).truncate());
        if !along.is_finite() {
            return;
        }
        let radius = 0.5 * width;
        let pieces = (along.length() / PIECE).ceil().clamp(1.0, MAX_PIECES);
        for piece in 0..pieces as u32 {
            let [a, b] = [piece, piece + 1].map(|end| start + along * (f64::from(end) / pieces));
            for (at, p) in self.samples(a.min(b) - radius, a.max(b) + radius) {
                let share =
                    ((p - start).dot(along) / (along.length_squared() + 1e-30)).clamp(0.0, 1.0);
                let nearest = ends[0].lerp(ends[1], share);
                let depth = (nearest.z + 1.5 + width) as f32;
                if nearest.truncate().distance(p) <= radius && depth >= self.depths[at] {
                    self.depths[at] = depth;
                    self.colours[at] = bytes(colours[0].lerp(colours[1], share));
                }
            }
        }
    }

    /// Paints a box over everything, leaving it open to be drawn on.
    pub fn fill(&mut self, low: DVec2, high: DVec2, colour: impl Fn(DVec2) -> DVec3) {
        for (at, p) in self.samples(low, high) {
            (self.colours[at], self.depths[at]) = (bytes(colour(p)), f32::MIN);
        }
    }

    /// Darkens surfaces where they end in front of something much farther away.
    pub fn outline(&mut self) {
        /// In pixels. A slope does not count, since it falls on one side as it rises on the other.
        const JUMP: f32 = 6.0;
        let reach = [self.density.div_ceil(2), self.density.div_ceil(2) * self.size[0]];
        for at in reach[1]..self.depths.len().saturating_sub(reach[1]) {
            let drop = |to: usize| self.depths[at] - self.depths[to];
            let steps_down = |step: usize| {
                let (before, after) = (drop(at - step), drop(at + step));
                before.max(after) > JUMP + 4.0 * before.abs().min(after.abs())
            };
            if reach.into_iter().any(steps_down) {
                self.colours[at] = self.colours[at].map(|channel| channel / 2);
            }
        }
    }

    pub fn into_rgba(self) -> Vec<u8> {
        let (side, [width, height]) = (self.density, self.size);
        let mut rgba = Vec::with_capacity(4 * self.colours.len() / (side * side));
        for y in (0..height).step_by(side) {
            for x in (0..width).step_by(side) {
                let samples = (y..y + side).flat_map(|y| &self.colours[x + y * width..][..side]);
                let sum: DVec3 = samples.map(|colour| DVec3::from(colour.map(f64::from))).sum();
                rgba.extend(bytes(sum / (side * side) as f64));
                rgba.push(u8::MAX);
            }
        }
        rgba
    }
}
