//! The CSS properties that decide whether, where and how an element is drawn.

#[derive(Clone, Copy)]
pub(super) enum Property {
    Display,
    Visibility,
    Opacity,
    Color,
    Fill,
    FillOpacity,
    FillRule,
    Stroke,
    StrokeOpacity,
    StrokeWidth,
    StopColor,
    StopOpacity,
    FontSize,
    Overflow,
    Transform,
    TransformOrigin,
    TransformBox,
    // The rest are not read from attributes.
    Translate,
    Rotate,
    Scale,
    Width,
    Height,
}

/// The name and the initial value of each [`Property`], in its order.
pub(super) const PROPERTIES: [(&str, &str); 22] = [
    ("display", "inline"),
    ("visibility", "visible"),
    ("opacity", "1"),
    ("color", "black"),
    ("fill", "black"),
    ("fill-opacity", "1"),
    ("fill-rule", "nonzero"),
    ("stroke", "none"),
    ("stroke-opacity", "1"),
    ("stroke-width", "1"),
    ("stop-color", "black"),
    ("stop-opacity", "1"),
    ("font-size", "16"),
    ("overflow", "visible"),
    ("transform", "none"),
    ("transform-origin", "0 0"),
    ("transform-box", "view-box"),
    ("translate", "none"),
    ("rotate", "none"),
    ("scale", "none"),
    ("width", "auto"),
    ("height", "auto"),
];

/// Properties that change what is painted and are not applied. The first are attributes too.
#[rustfmt::skip]
pub(super) const EFFECTS: [&str; 32] = [
    "clip-path", "clip", "mask", "filter", "marker-start", "marker-mid", "marker-end",
    "stroke-dasharray", "marker", "mask-image", "mix-blend-mode", "x", "y", "cx", "cy", "r", "rx",
    "ry", "d", "offset", "offset-path", "zoom", "all", "animation", "animation-name",
    "content-visibility", "overflow-x", "overflow-y", "-webkit-transform", "-webkit-clip-path",
    "-webkit-mask", "-webkit-mask-image",
];
pub(super) const EFFECT_ATTRIBUTES: usize = 8;

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    PROPERTIES.iter().map(|(name, _)| *name).chain(EFFECTS)
}

/// Whether a property can change which outlines are painted, or where.
pub(super) fn matters(name: &str) -> bool {
    names().any(|known| known.eq_ignore_ascii_case(name))
}

impl Property {
    pub fn name(self) -> &'static str {
        PROPERTIES[self as usize].0
    }
}

/// A number or a percentage.
pub(super) fn factor(text: &str) -> Option<f64> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    number.parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| number / whole)
}
