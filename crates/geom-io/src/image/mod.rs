//! Raster images: PNG and JPEG in; PNG, animated PNG and GIF out.
//!
//! ```
//! use geom_io::image::{self, Image};
//!
//! let red = Image::from_rgba(1, 1, &[255, 0, 0, 255])?;
//! let mut bytes = Vec::new();
//! image::write_png(&mut bytes, &red)?;
//! assert_eq!(image::read(&bytes)?.value, red);
//! # Ok::<(), geom_io::Error>(())
//! ```

mod decode;
mod encode;

pub use decode::read;
pub use encode::{write_apng, write_gif, write_png};

use crate::Error;
use geom_core::StructuredGrid;

/// The most pixels that an image may have: 8192 by 8192.
pub(crate) const MAX_PIXELS: usize = 1 << 26;

/// Red, green, blue and straight alpha, in rows from the top left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Image {
    width: usize,
    height: usize,
    /// One byte a sample, or two with the high one first.
    bytes: Vec<u8>,
}

fn check_size(width: usize, height: usize) -> Result<(), Error> {
    match width.checked_mul(height) {
        Some(1..=MAX_PIXELS) => Ok(()),
        _ => Err(Error::Invalid(format!(
            "an image of {width} by {height} pixels is empty or past the limit of {MAX_PIXELS}"
        ))),
    }
}

impl Image {
    /// An image from four bytes a pixel.
    pub fn from_rgba(width: usize, height: usize, bytes: &[u8]) -> Result<Self, Error> {
        check_size(width, height)?;
        if bytes.len() != 4 * width * height {
            return Err(Error::Invalid(format!("the bytes are not {width} by {height} pixels")));
        }
        Ok(Self { width, height, bytes: bytes.to_vec() })
    }

    /// An image from a grid such as [`to_grid`](Self::to_grid) gives, with 16 bits a sample if
    /// `deep`. Values are clamped to the range from 0 to 1.
    pub fn from_grid(grid: &StructuredGrid, deep: bool) -> Result<Self, Error> {
        let unfit = || Error::Invalid("an image is a 2D grid of four attributes".into());
        let [width, height] = grid.shape[..] else { return Err(unfit()) };
        check_size(width, height)?;
        if grid.values.len() != 4 * width * height {
            return Err(unfit());
        }
        let values = grid.values.iter();
        let bytes = match deep {
            true => values.flat_map(|v| ((v * 65535.0).round() as u16).to_be_bytes()).collect(),
            false => values.map(|v| (v * 255.0).round() as u8).collect(),
        };
        Ok(Self { width, height, bytes })
    }

    /// The attributes `red`, `green`, `blue` and `alpha`, from 0 to 1, at every pixel.
    pub fn to_grid(&self) -> StructuredGrid {
        let wide = |pair: &[u8]| f64::from(u16::from_be_bytes([pair[0], pair[1]])) / 65535.0;
        StructuredGrid {
            shape: self.size().to_vec(),
            attributes: ["red", "green", "blue", "alpha"].map(String::from).to_vec(),
            values: match self.is_deep() {
                true => self.bytes.chunks_exact(2).map(wide).collect(),
                false => self.bytes.iter().map(|&byte| f64::from(byte) / 255.0).collect(),
            },
        }
    }

    /// Frames of one size and depth, from left to right.
    pub fn side_by_side(frames: &[Self]) -> Result<Self, Error> {
        let first = encode::first_of_alike(frames)?;
        let (width, height) = (first.width * frames.len(), first.height);
        check_size(width, height)?;
        let row = first.bytes.len() / height;
        let rows = (0..height).flat_map(|y| frames.iter().map(move |f| &f.bytes[y * row..][..row]));
        Ok(Self { width, height, bytes: rows.flatten().copied().collect() })
    }

    /// Four bytes a pixel.
    pub fn to_rgba(&self) -> Vec<u8> {
        self.bytes.iter().copied().step_by(if self.is_deep() { 2 } else { 1 }).collect()
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    /// Whether samples have 16 bits, not 8.
    pub fn is_deep(&self) -> bool {
        self.bytes.len() > 4 * self.width * self.height
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixteen_bits_survive_a_file() {
        let mut grid = Image::from_rgba(2, 1, &[0; 8]).unwrap().to_grid();
        grid.values = (1..=8).map(|i| f64::from(i * 1001) / 65535.0).collect();
        let mut bytes = Vec::new();
        write_png(&mut bytes, &Image::from_grid(&grid, true).unwrap()).unwrap();
        assert_eq!(read(&bytes).unwrap().value.to_grid(), grid);
        assert!(read(&bytes[..bytes.len() - 20]).is_err());
    }

    #[test]
    fn a_png_is_turned_upright_by_its_exif_data() {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, 2, 1);
        encoder.set_depth(png::BitDepth::Sixteen);
        let mut writer = encoder.write_header().unwrap();
        let quarter_turn = b"MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x08\0\0\0\0\0\0";
        writer.write_chunk(png::chunk::eXIf, quarter_turn).unwrap();
        writer.write_image_data(&[10, 0, 20, 0]).unwrap();
        drop(writer);
        let image = read(&bytes).unwrap().value;
        assert_eq!(
            (image.size(), image.to_rgba()),
            ([1, 2], vec![20, 20, 20, 255, 10, 10, 10, 255])
        );
    }

    #[test]
    fn animations_hold_every_frame() {
        let frames = [0, 90, 200].map(|v| Image::from_rgba(1, 1, &[v, v, 0, 255]).unwrap());
        let (mut apng, mut gif) = (Vec::new(), Vec::new());
        write_apng(&mut apng, &frames, 20.0).unwrap();
        write_gif(&mut gif, &frames, 20.0).unwrap();
        let first = read(&apng).unwrap();
        assert_eq!((&first.value, first.warnings.len()), (&frames[0], 1));
        assert_eq!(gif::Decoder::new(&gif[..]).unwrap().into_iter().count(), 3);
        assert!(write_gif(&mut gif, &[], 20.0).is_err());
    }
}
