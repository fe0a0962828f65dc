//! Bringing shapes from files of different units to one size and one direction of y.

use geom_core::{DVec2, DVec3};
use geom_io::drawing::{Format, Frame};

/// The frame in which shapes meet, whatever the output: that of the first drawing that has a unit,
/// or millimetres with y up where pages and models are mixed.
pub fn common(frames: &[Frame]) -> Frame {
    let has = |kind: fn(&Frame) -> bool| frames.iter().any(kind);
    if has(|f| matches!(f, Frame::Page(_))) && has(|f| matches!(f, Frame::Model { .. })) {
        return Frame::MILLIMETRES;
    }
    let measured = frames.iter().find(|frame| frame.unit().is_some());
    *measured.or(frames.iter().find(|&&frame| frame != Frame::Bare)).unwrap_or(&Frame::Bare)
}

/// The frame of what is written.
pub fn written(common: Frame, output: Option<Format>) -> Frame {
    let conversion = output.and_then(|format| common.conversion(format));
    unbounded(conversion.map_or(common, |(frame, _)| frame))
}

/// The map from a file's coordinates through the common frame to the output's.
///
/// What is only added to another shape is not `placed`: it keeps its origin as its reference point,
/// where a page's corner would otherwise be counted twice.
pub fn map(
    from: Frame,
    common: Frame,
    output: Option<Format>,
    placed: bool,
) -> impl Fn(DVec3) -> DVec3 {
    let is_model = matches!(common, Frame::Model { .. });
    let upright = from.conversion(Format::Dxf).filter(|_| is_model);
    let unit = if upright.is_some() { Some(DVec2::ONE) } else { from.unit() };
    let scale = unit.zip(common.unit()).map_or(DVec2::ONE, |(own, common)| own / common);
    let common = if placed { common } else { unbounded(common) };
    let last = output.and_then(|format| common.conversion(format));
    move |point| {
        let point = upright.as_ref().map_or(point, |(_, map)| map(point)) * scale.extend(1.0);
        last.as_ref().map_or(point, |(_, map)| map(point))
    }
}

/// The frame without its page, on which a result need not lie.
fn unbounded(mut frame: Frame) -> Frame {
    if let Frame::Page(page) = &mut frame {
        page.corners = None;
    }
    frame
}
