//! Whether a fill or a stroke leaves any ink, and in which colour.

use super::document::Links;
use super::property::{Property, factor};
use super::sheet::Sheet;
use super::style::Style;
use super::viewport::Viewport;
use crate::drawing::reading::Tally;
use svgtypes::{Color, Paint, PaintFallback};

#[derive(Clone, Copy, PartialEq)]
enum Ink {
    None,
    Current,
    Plain(Color),
    /// A gradient or a pattern.
    Varied,
}

/// The paint that an element hands down.
#[derive(Clone, Copy)]
pub(super) struct Paints {
    colour: Color,
    fill: (Ink, f64),
    stroke: (Ink, f64),
    stroke_width: f64,
    /// The product of the opacities of the element and its groups.
    opacity: f64,
}

impl Paints {
    pub fn initial() -> Self {
        let (colour, stroke) = (Color::black(), (Ink::None, 1.0));
        Self { colour, fill: (Ink::Plain(colour), 1.0), stroke, stroke_width: 1.0, opacity: 1.0 }
    }

    /// Takes on what an element declares. A value that cannot be read is counted and passed over.
    pub fn apply<'a>(
        &mut self,
        style: &Style,
        view: &Viewport,
        (links, sheet): (&Links<'a>, &Sheet<'a>),
        tally: &mut Tally,
    ) {
        let mut set = |property: Property, assign: &mut dyn FnMut(&str) -> Option<()>| {
            if style.get(property).is_some_and(|text| assign(text).is_none()) {
                tally.add("passed over style values that are not understood", property.name());
            }
        };
        let ink = |text: &str| ink(text, links, sheet);
        set(Property::Color, &mut |text| match ink(text)? {
            Ink::Plain(colour) => {
                self.colour = colour;
                Some(())
            }
            other => (other == Ink::Current).then_some(()),
        });
        set(Property::Fill, &mut |text| ink(text).map(|ink| self.fill.0 = ink));
        set(Property::Stroke, &mut |text| ink(text).map(|ink| self.stroke.0 = ink));
        set(Property::Opacity, &mut |text| share(text).map(|share| self.opacity *= share));
        set(Property::FillOpacity, &mut |text| share(text).map(|share| self.fill.1 = share));
        set(Property::StrokeOpacity, &mut |text| share(text).map(|share| self.stroke.1 = share));
        set(Property::StrokeWidth, &mut |text| {
            let width = view.resolve(text, view.size.length()).filter(|&width| width >= 0.0);
            width.map(|width| self.stroke_width = width)
        });
    }

    /// The red, green, blue and alpha of the fill, if it shows. Varied paint counts as black.
    pub fn fill(&self) -> Option<[u8; 4]> {
        self.shown(self.fill)
    }

    pub fn is_stroked(&self) -> bool {
        self.stroke_width > 0.0 && self.shown(self.stroke).is_some()
    }

    /// Whether paint was given and then made wholly transparent, which hides on purpose.
    pub fn is_transparent(&self) -> bool {
        let is_given = self.fill.0 != Ink::None || self.stroke.0 != Ink::None;
        is_given && self.fill().is_none() && self.shown(self.stroke).is_none()
    }

    fn shown(&self, (ink, opacity): (Ink, f64)) -> Option<[u8; 4]> {
        let Color { red, green, blue, alpha } = match ink {
            Ink::None => return None,
            Ink::Current => self.colour,
            Ink::Plain(colour) => colour,
            Ink::Varied => Color::black(),
        };
        let alpha = (f64::from(alpha) * opacity * self.opacity).ceil() as u8;
        (alpha > 0).then_some([red, green, blue, alpha])
    }
}

fn share(text: &str) -> Option<f64> {
    factor(text).map(|factor| factor.clamp(0.0, 1.0))
}

fn ink<'a>(text: &str, links: &Links<'a>, sheet: &Sheet<'a>) -> Option<Ink> {
    let lower = text.to_ascii_lowercase().replace("currentcolor", "currentColor");
    Some(match Paint::from_str(if text.starts_with("url(") { text } else { &lower }).ok()? {
        Paint::None => Ink::None,
        Paint::CurrentColor => Ink::Current,
        Paint::Color(colour) => Ink::Plain(colour),
        Paint::FuncIRI(id, fallback) => match (links.named(id), fallback) {
            (Some(server), _) => gradient(server, sheet),
            (None, Some(PaintFallback::Color(colour))) => Ink::Plain(colour),
            (None, Some(PaintFallback::CurrentColor)) => Ink::Current,
            (None, _) => Ink::None,
        },
        _ => return None,
    })
}

/// A gradient whose stops are all alike is a plain colour, and one with no stops paints nothing.
fn gradient<'a>(server: roxmltree::Node<'a, 'a>, sheet: &Sheet<'a>) -> Ink {
    /// Stops are matched anew for each use, so a long gradient is taken to vary.
    const MAX_STOPS: usize = 8;
    let stops = server.children().filter(|child| child.tag_name().name() == "stop");
    let colour = |stop| {
        let style = Style::of(stop, sheet);
        let mut colour: Color = style.get(Property::StopColor).unwrap_or("black").parse().ok()?;
        let opacity = share(style.get(Property::StopOpacity).unwrap_or("1"))?;
        colour.alpha = (f64::from(colour.alpha) * opacity).ceil() as u8;
        Some(if colour.alpha == 0 { Color::new_rgba(0, 0, 0, 0) } else { colour })
    };
    let colours: Vec<_> = stops.take(MAX_STOPS).map(colour).collect();
    let is_linked = server.attributes().any(|attribute| attribute.name() == "href");
    match colours[..] {
        [] if !is_linked && !server.children().any(|child| child.is_element()) => Ink::None,
        [Some(first), ..]
            if colours.len() < MAX_STOPS && colours.iter().all(|&c| c == Some(first)) =>
        {
            Ink::Plain(first)
        }
        _ => Ink::Varied,
    }
}
