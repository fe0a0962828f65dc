//! Reading PNG and JPEG.

use super::{Image, check_size};
use crate::{Error, Parsed};
use std::io::Cursor;
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::{bytestream::ZCursor, colorspace::ColorSpace, options::DecoderOptions};

/// Reads a PNG of any colour type and depth, or a JPEG, and turns it upright as its Exif data
/// say. The content decides which it is. Colour profiles are not applied.
pub fn read(bytes: &[u8]) -> Result<Parsed<Image>, Error> {
    match bytes {
        [0x89, b'P', b'N', b'G', ..] => read_png(bytes),
        [0xff, 0xd8, ..] => read_jpeg(bytes).map(Parsed::new),
        _ => Err(Error::Invalid("this is neither a PNG nor a JPEG image; save it as one".into())),
    }
}

fn read_png(bytes: &[u8]) -> Result<Parsed<Image>, Error> {
    let damaged = |error| Error::Invalid(format!("the PNG is damaged or cut short: {error}"));
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    let (width, height) = (width as usize, height as usize);
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    if (frame.width as usize, frame.height as usize) != (width, height) {
        return Err(Error::Invalid("the PNG's first frame does not fill the image".into()));
    }
    let sample = if frame.bit_depth == png::BitDepth::Sixteen { 2 } else { 1 };
    let bytes = to_rgba(&samples[..frame.buffer_size()], frame.color_type.samples(), sample);
    // Exif data may follow the pixels; damage there leaves the image whole.
    let _ = reader.finish();
    let exif = reader.info().exif_metadata.as_deref();
    let mut parsed = Parsed::new(upright(Image { width, height, bytes }, exif));
    if let Some(animation) = reader.info().animation_control.filter(|a| a.num_frames > 1) {
        parsed.warnings.push(format!("read only the first of {} frames", animation.num_frames));
    }
    Ok(parsed)
}

/// Spreads grey over three channels and adds a missing alpha. A sample has `sample` bytes.
fn to_rgba(samples: &[u8], channels: usize, sample: usize) -> Vec<u8> {
    let sources = [[0, 0, 0, 4], [0, 0, 0, 1], [0, 1, 2, 4], [0, 1, 2, 3]][channels - 1];
    let mut bytes = Vec::with_capacity(samples.len() / channels * 4);
    for pixel in samples.chunks_exact(channels * sample) {
        for at in sources.map(|channel| channel * sample) {
            bytes.extend(pixel.get(at..at + sample).unwrap_or(&[u8::MAX; 2][..sample]));
        }
    }
    bytes
}

fn read_jpeg(bytes: &[u8]) -> Result<Image, Error> {
    let damaged = |error| Error::Invalid(format!("the JPEG is damaged or cut short: {error}"));
    // The decoder would fill the missing part of a cut file with grey.
    if !has_end_mark(bytes) {
        return Err(Error::Invalid("the JPEG is cut short: it has no end mark".into()));
    }
    let side = u16::MAX.into();
    let options = DecoderOptions::default().set_max_width(side).set_max_height(side);
    let options = options.jpeg_set_out_colorspace(ColorSpace::RGB);
    let mut decoder = JpegDecoder::new_with_options(ZCursor::new(bytes), options);
    decoder.decode_headers().map_err(damaged)?;
    let (width, height) = decoder.dimensions().unwrap_or_default();
    check_size(width, height)?;
    let samples = decoder.decode().map_err(damaged)?;
    let channels = samples.len() / (width * height);
    if !(1..=4).contains(&channels) {
        return Err(Error::Invalid("the JPEG's colours cannot be read; save it as RGB".into()));
    }
    let image = Image { width, height, bytes: to_rgba(&samples, channels, 1) };
    Ok(upright(image, decoder.exif().map(|exif| &exif[..])))
}

/// Whether the image's own end mark is there; that of a thumbnail in its header does not count.
fn has_end_mark(jpeg: &[u8]) -> bool {
    let mut rest = &jpeg[2..];
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    rest.windows(2).any(|pair| pair == [0xff, 0xd9])
}

/// The Exif orientation, from the first directory of a TIFF structure.
fn orientation(exif: &[u8]) -> Option<usize> {
    const TAG: usize = 0x112;
    let exif = exif.strip_prefix(b"Exif\0\0").unwrap_or(exif);
    let number = |at: usize, size: usize| {
        let (bytes, push) = (exif.get(at..)?.get(..size)?.iter(), |n, &b| n << 8 | usize::from(b));
        Some(if exif.starts_with(b"II") { bytes.rev().fold(0, push) } else { bytes.fold(0, push) })
    };
    let directory = number(4, 4)?;
    let mut entries = (0..number(directory, 2)?).map(|entry| directory + 2 + 12 * entry);
    number(entries.find(|&at| number(at, 2) == Some(TAG))? + 8, 2)
}

fn upright(image: Image, exif: Option<&[u8]>) -> Image {
    let Some(orientation @ 2..=8) = exif.and_then(orientation) else { return image };
    let pixel = image.bytes.len() / (image.width * image.height);
    let swapped = orientation >= 5;
    let (width, height) =
        if swapped { (image.height, image.width) } else { (image.width, image.height) };
    let mut bytes = Vec::with_capacity(image.bytes.len());
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let (x, y) = if swapped { (y, x) } else { (x, y) };
        let x = if matches!(orientation, 2 | 3 | 7 | 8) { image.width - 1 - x } else { x };
        let y = if matches!(orientation, 3 | 4 | 6 | 7) { image.height - 1 - y } else { y };
        bytes.extend(&image.bytes[pixel * (x + y * image.width)..][..pixel]);
    }
    Image { width, height, bytes }
}
