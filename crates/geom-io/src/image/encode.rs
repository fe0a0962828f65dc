//! Writing PNG, animated PNG and GIF.

use super::Image;
use crate::Error;
use std::io::Write;

/// Writes a PNG, without an alpha channel if the image is opaque.
pub fn write_png(out: &mut dyn Write, image: &Image) -> Result<(), Error> {
    encode_png(out, std::slice::from_ref(image), None)
}

/// Writes frames of one size as an animated PNG that loops, at `rate` frames a second.
pub fn write_apng(out: &mut dyn Write, frames: &[Image], rate: f64) -> Result<(), Error> {
    encode_png(out, frames, Some((1000.0 / rate).round().max(1.0) as u16))
}

/// Writes frames of one size as a GIF that loops, at `rate` frames a second. Each frame is reduced
/// to 256 colours, and a pixel that is less than half opaque becomes transparent.
pub fn write_gif(out: &mut dyn Write, frames: &[Image], rate: f64) -> Result<(), Error> {
    /// The quantiser learns from every tenth pixel.
    const SAMPLING: i32 = 10;
    let [Ok(width), Ok(height)] = first_of_alike(frames)?.size().map(u16::try_from) else {
        return Err(Error::Invalid("a GIF has at most 65535 pixels a side; write PNG".into()));
    };
    let failed = |error| match error {
        gif::EncodingError::Io(error) => Error::Io(error),
        other => Error::Invalid(other.to_string()),
    };
    let mut encoder = gif::Encoder::new(out, width, height, &[]).map_err(failed)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(failed)?;
    for image in frames {
        let mut pixels = image.to_rgba();
        pixels.chunks_exact_mut(4).filter(|pixel| pixel[3] < 128).for_each(|pixel| pixel.fill(0));
        let mut frame = gif::Frame::from_rgba_speed(width, height, &mut pixels, SAMPLING);
        // Browsers slow down frames shorter than two hundredths of a second.
        frame.delay = (100.0 / rate).round().max(2.0) as u16;
        frame.dispose = gif::DisposalMethod::Background;
        encoder.write_frame(&frame).map_err(failed)?;
    }
    encoder.into_inner().map(drop).map_err(failed)
}

pub fn first_of_alike(frames: &[Image]) -> Result<&Image, Error> {
    let alike = |a: &Image, b: &Image| a.size() == b.size() && a.is_deep() == b.is_deep();
    (frames.first().filter(|first| frames.iter().all(|frame| alike(first, frame)))).ok_or_else(
        || Error::Invalid("an animation needs frames, all of one size and depth".into()),
    )
}

fn encode_png(out: &mut dyn Write, frames: &[Image], delay_ms: Option<u16>) -> Result<(), Error> {
    let first = first_of_alike(frames)?;
    let failed = |error| match error {
        png::EncodingError::IoError(error) => Error::Io(error),
        other => Error::Invalid(other.to_string()),
    };
    let sample = if first.is_deep() { 2 } else { 1 };
    let mut pixels = frames.iter().flat_map(|frame| frame.bytes.chunks_exact(4 * sample));
    let opaque = pixels.all(|pixel| pixel[3 * sample..].iter().all(|&byte| byte == u8::MAX));
    let mut encoder = png::Encoder::new(out, first.width as u32, first.height as u32);
    encoder.set_color(if opaque { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_depth(if first.is_deep() { png::BitDepth::Sixteen } else { png::BitDepth::Eight });
    if let Some(delay) = delay_ms {
        encoder.set_animated(frames.len() as u32, 0).map_err(failed)?;
        encoder.set_frame_delay(delay, 1000).map_err(failed)?;
    }
    let mut writer = encoder.write_header().map_err(failed)?;
    let kept = sample * if opaque { 3 } else { 4 };
    for frame in frames {
        let pixels = frame.bytes.chunks_exact(4 * sample);
        let bytes: Vec<u8> = pixels.flat_map(|pixel| &pixel[..kept]).copied().collect();
        writer.write_image_data(&bytes).map_err(failed)?;
    }
    writer.finish().map_err(failed)
}
