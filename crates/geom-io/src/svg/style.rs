//! The CSS properties that decide whether, where and how an element is drawn.

use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, DeclarationTokenizer, PseudoClass, StyleSheet};

#[derive(Clone, Copy)]
pub(super) enum Property {
    Display,
    Visibility,
    Fill,
    FillRule,
    FontSize,
    Transform,
    TransformOrigin,
    TransformBox,
    ClipPath,
    Mask,
    MarkerStart,
    MarkerMid,
    MarkerEnd,
}

/// In the order of [`Property`].
const NAMES: [&str; 13] = [
    "display",
    "visibility",
    "fill",
    "fill-rule",
    "font-size",
    "transform",
    "transform-origin",
    "transform-box",
    "clip-path",
    "mask",
    "marker-start",
    "marker-mid",
    "marker-end",
];

/// Rules times elements: matching more would take over a few seconds.
const MAX_MATCHES: f64 = 2e8;

/// What an element itself declares.
#[derive(Clone, Copy)]
pub(super) struct Style<'a>([Option<&'a str>; NAMES.len()]);

impl<'a> Style<'a> {
    /// Attributes yield to style sheets, those to the `style` attribute, and all to `!important`.
    pub fn of(node: Node<'a, 'a>, sheet: &StyleSheet<'a>) -> Self {
        let mut values = NAMES.map(|name| node.attribute(name).map(str::trim));
        let mut important = [false; NAMES.len()];
        let rules = sheet.rules.iter().filter(|rule| rule.selector.matches(&Selectable(node)));
        let inline = node.attribute("style").unwrap_or_default().split(';');
        let inline = inline.flat_map(DeclarationTokenizer::from);
        for declared in rules.flat_map(|rule| rule.declarations.iter().copied()).chain(inline) {
            if let Some(i) = NAMES.iter().position(|name| name.eq_ignore_ascii_case(declared.name))
                && (declared.important || !important[i])
            {
                (values[i], important[i]) = (Some(declared.value.trim()), declared.important);
            }
        }
        Self(values)
    }

    pub fn get(&self, property: Property) -> Option<&'a str> {
        self.0[property as usize].filter(|value| !value.is_empty() && *value != "inherit")
    }

    /// Whether the property is this keyword, if it is declared at all.
    pub fn is(&self, property: Property, keyword: &str) -> Option<bool> {
        self.get(property).map(|value| value.eq_ignore_ascii_case(keyword))
    }
}

/// The rules of all `<style>` elements that set one of our properties.
pub(super) fn sheet<'a>(document: &'a Document<'a>) -> Result<StyleSheet<'a>, crate::Error> {
    let mut sheet = StyleSheet::new();
    let styles = document.descendants().filter(|node| node.tag_name().name() == "style");
    for text in styles.flat_map(|style| style.children()).filter(Node::is_text) {
        sheet.rules.extend(StyleSheet::parse(text.text().unwrap_or_default()).rules);
    }
    let ours = |name: &str| NAMES.iter().any(|known| known.eq_ignore_ascii_case(name));
    sheet.rules.retain(|rule| rule.declarations.iter().any(|declared| ours(declared.name)));
    sheet.rules.sort_by_cached_key(|rule| rule.selector.specificity());
    let elements = || document.descendants().filter(Node::is_element);
    let depth = sheet.rules.first().and_then(|_| elements().map(|e| e.ancestors().count()).max());
    // Each step of a selector such as `g g path` may try every ancestor.
    let tries = |rule: &simplecss::Rule| {
        let (depth, steps) =
            (depth.unwrap_or(0) as f64, rule.selector.to_string().matches(' ').count());
        depth.powf(steps as f64).min(depth.exp2())
    };
    if sheet.rules.iter().map(tries).sum::<f64>() * elements().count() as f64 > MAX_MATCHES {
        let cause = "the style sheet is too intricate; save with inline styles";
        return Err(crate::Error::Invalid(cause.into()));
    }
    Ok(sheet)
}

struct Selectable<'a>(Node<'a, 'a>);

impl simplecss::Element for Selectable<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }
    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }
    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }
    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.0.attribute(name).is_some_and(|value| operator.matches(value))
    }
    fn pseudo_class_matches(&self, class: PseudoClass<'_>) -> bool {
        matches!(class, PseudoClass::FirstChild) && self.0.prev_sibling_element().is_none()
    }
}
