//! Walking the document and collecting what it draws.

use super::clip::{Shown, Window};
use super::document::{self, Links, error_at};
use super::outline::outline;
use super::paint::Paints;
use super::property::Property;
use super::sheet::Sheet;
use super::style::Style;
use super::viewport::{self, Viewport};
use crate::drawing::reading::{MAX_CONTROL_POINTS, Tally, too_many_points};
use crate::drawing::{Drawing, FillRule, Frame, Item};
use crate::{Error, Parsed, text};
use geom_core::glam::DAffine2;
use geom_core::{Curve, DVec2, DVec3, glam::dvec2};
use roxmltree::{Node, NodeId};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

const SVG: &str = "http://www.w3.org/2000/svg";
pub(super) const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// The language that `systemLanguage` is tested against. It is fixed so that results are too.
const LANGUAGE: &str = "en";

const HIDDEN: &str = "skipped hidden elements";
const UNAPPLIED: &str = "read outlines whole, without their effects";

/// Reads the outline of every painted path and shape, with true arcs and all transforms applied.
///
/// An item's layer is its Inkscape layer, or else the `id` of its outermost group. Strokes have no
/// width. All that is skipped or not applied is counted in the warnings. If nothing at all is
/// painted, outlines that only lack paint or lie off the page are read after all.
pub fn read(bytes: &[u8]) -> Result<Parsed<Drawing>, Error> {
    let (text, unknown_encoding) = text::decode_xml(bytes);
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { &text };
    let document = document::parse(text)?;
    let root = document.root_element();
    root.descendants().filter(|&node| is_ours(node)).try_for_each(document::check_spelling)?;
    if root.tag_name().name() != "svg" {
        return Err(error_at(root, "the root element must be <svg>"));
    }
    let mut tally = Tally::default();
    if let Some(label) = unknown_encoding {
        tally.add("names may be misspelt, as the encoding is not known", &label);
    }
    for node in root.descendants().filter(|&node| is_ours(node)) {
        let name = node.tag_name().name();
        if name.starts_with("animate") || matches!(name, "set" | "script") {
            tally.add("read the drawing at rest, without its animations and scripts", name);
        }
    }
    let (links, sheet) = (Links::new(&document)?, Sheet::of(&document, &mut tally)?);
    let page = viewport::page(root, &Style::of(root, &sheet));
    let (page, viewport) = page.map_err(|cause| error_at(root, cause))?;
    let mut reader = Reader {
        links,
        sheet,
        styles: HashMap::new(),
        items: Vec::new(),
        unseen: Vec::new(),
        unseen_kinds: Vec::new(),
        control_points: 0,
        tally,
    };
    let window = page.corners.map(|corners| Window::new("the page", DAffine2::IDENTITY, corners));
    let inherited = Inherited {
        transform: DAffine2::IDENTITY,
        viewport,
        windows: window.into_iter().collect(),
        visible: true,
        paints: Paints::initial(),
        rule: FillRule::NonZero,
        layer: Arc::default(),
    };
    reader.visit(root, inherited, None)?;
    let Reader { mut items, unseen, unseen_kinds, mut tally, .. } = reader;
    let sentence = if items.is_empty() {
        items = unseen;
        "the file paints nothing, so outlines that do not show were read"
    } else {
        "skipped elements that paint nothing"
    };
    unseen_kinds.into_iter().for_each(|kind| tally.add(sentence, &kind));
    let value = Drawing::from_items(items, Frame::Page(page));
    Ok(Parsed { value, warnings: tally.into_warnings() })
}

#[derive(Clone)]
struct Inherited {
    transform: DAffine2,
    viewport: Viewport,
    windows: Rc<[Window]>,
    visible: bool,
    paints: Paints,
    rule: FillRule,
    layer: Arc<str>,
}

impl Inherited {
    fn apply(&mut self, style: &Style) -> Result<(), String> {
        let font_size = style.get(Property::FontSize);
        if let Some(size) =
            font_size.and_then(|s| self.viewport.resolve(s, self.viewport.font_size))
        {
            self.viewport.font_size = size;
        }
        self.transform *= self.viewport.transform(style)?;
        let is = |property, keyword| style.is(property, keyword) == Some(true);
        let is_hidden = is(Property::Visibility, "hidden") || is(Property::Visibility, "collapse");
        self.visible = is(Property::Visibility, "visible") || self.visible && !is_hidden;
        if is(Property::FillRule, "evenodd") {
            self.rule = FillRule::EvenOdd;
        } else if is(Property::FillRule, "nonzero") {
            self.rule = FillRule::NonZero;
        }
        Ok(())
    }

    /// Enters a nested `svg` or a `symbol`, and says whether it has any room. The `use` that draws
    /// it may override its size.
    fn enter_viewport(
        &mut self,
        node: Node,
        style: &Style,
        used_by: Option<Node>,
    ) -> Result<bool, String> {
        let view = self.viewport;
        let side = |name, whole| -> Result<f64, String> {
            let given = used_by.map(|by| view.length(by, name)).transpose()?.flatten();
            Ok(given.or(view.length(node, name)?).unwrap_or(whole))
        };
        let size = dvec2(side("width", view.size.x)?, side("height", view.size.y)?);
        self.viewport.size = size;
        self.transform *= DAffine2::from_translation(view.point(node, "x", "y")?);
        if ["visible", "auto"].iter().all(|open| style.is(Property::Overflow, open) != Some(true)) {
            let window = Window::new("its viewport's clip", self.transform, [DVec2::ZERO, size]);
            self.windows = self.windows.iter().copied().chain([window]).collect();
        }
        if let Some(view_box) = viewport::view_box(node)? {
            self.transform *= viewport::fit(node, view_box, size);
            self.viewport.size = view_box[1];
        }
        Ok(size.min_element() > 0.0)
    }
}

struct Reader<'a> {
    links: Links<'a>,
    sheet: Sheet<'a>,
    /// The styles of elements drawn through `use`, which would otherwise be matched for each copy.
    styles: HashMap<NodeId, Style<'a>>,
    items: Vec<Item<Curve<DVec3>>>,
    /// Outlines that lack paint or lie outside a window, and what each of their elements is.
    unseen: Vec<Item<Curve<DVec3>>>,
    unseen_kinds: Vec<String>,
    control_points: usize,
    tally: Tally,
}

impl<'a> Reader<'a> {
    fn visit(
        &mut self,
        node: Node<'a, 'a>,
        mut state: Inherited,
        used_by: Option<Node>,
    ) -> Result<(), Error> {
        let name = node.tag_name().name();
        if !is_drawn(node) || (name == "symbol" && used_by.is_none()) || !self.is_chosen(node) {
            return Ok(());
        }
        let style = self.styles.entry(node.id()).or_insert_with(|| Style::of(node, &self.sheet));
        let style = style.clone();
        if style.is(Property::Display, "none") == Some(true) {
            self.tally.add(HIDDEN, name);
            return Ok(());
        }
        let at_node = |cause| error_at(node, cause);
        state.apply(&style).map_err(at_node)?;
        state.paints.apply(&style, &state.viewport, (&self.links, &self.sheet), &mut self.tally);
        self.count_effects(node, &style, &state);
        let is_viewport = matches!(name, "svg" | "symbol") && node.parent_element().is_some();
        if is_viewport && !state.enter_viewport(node, &style, used_by).map_err(at_node)?
            || state.transform.matrix2.determinant() == 0.0
        {
            self.tally.add(HIDDEN, name);
            return Ok(());
        }
        match name {
            "use" => {
                let shift = state.viewport.point(node, "x", "y").map_err(at_node)?;
                state.transform *= DAffine2::from_translation(shift);
                match self.links.target(node) {
                    Some(target) => self.visit(target, state, Some(node))?,
                    None => self.tally.add("skipped links to nothing in this file", name),
                }
            }
            "switch" => {
                if let Some(child) = node.children().find(|&c| is_drawn(c) && self.is_chosen(c)) {
                    self.visit(child, state, None)?;
                }
            }
            "svg" | "symbol" | "g" | "a" => {
                if let Some(layer) = layer_name(node).filter(|_| used_by.is_none()) {
                    state.layer = layer.into();
                }
                for child in node.children() {
                    self.visit(child, state.clone(), None)?;
                }
            }
            _ if !state.visible || state.paints.is_transparent() => self.tally.add(HIDDEN, name),
            _ => match outline(node, &state.viewport).map_err(at_node)? {
                Some(curves) if curves.is_empty() => self.tally.add("skipped empty shapes", name),
                Some(curves) => self.add(name, &curves, &state).map_err(at_node)?,
                None => self.tally.add("skipped elements that are not curves", name),
            },
        }
        Ok(())
    }

    /// Whether an element's conditions hold for a reader of English with no extensions.
    fn is_chosen(&mut self, node: Node) -> bool {
        let name = node.tag_name().name();
        let is_ours = |tag: &str| {
            tag.trim().split('-').next().is_some_and(|main| main.eq_ignore_ascii_case(LANGUAGE))
        };
        if node.attribute("systemLanguage").is_some_and(|tags| !tags.split(',').any(is_ours)) {
            self.tally.add("skipped elements whose systemLanguage is not English", name);
            return false;
        }
        let is_extended = node.has_attribute("requiredExtensions");
        // Illustrator starts every drawing with a foreign object of its own.
        if is_extended && name != "foreignObject" {
            self.tally.add("skipped elements with requiredExtensions", name);
        }
        !is_extended
    }

    fn count_effects(&mut self, node: Node, style: &Style, state: &Inherited) {
        style.unapplied().for_each(|name| self.tally.add(UNAPPLIED, name));
        let is_root = node.parent_element().is_none();
        let is_sized =
            is_root || matches!(node.tag_name().name(), "rect" | "svg" | "symbol" | "use");
        for side in [Property::Width, Property::Height].into_iter().filter(|_| is_sized) {
            let is_read = |text| is_root && state.viewport.resolve(text, 0.0).is_some();
            if style.get(side).is_some_and(|text| text != "auto" && !is_read(text)) {
                self.tally.add(UNAPPLIED, &format!("{} in a style", side.name()));
            }
        }
        if is_root && state.transform != DAffine2::IDENTITY {
            self.tally.add("took a transform in user units, where viewers differ", "svg");
        }
    }

    fn add(
        &mut self,
        name: &str,
        curves: &[Curve<DVec2>],
        state: &Inherited,
    ) -> Result<(), String> {
        let (fill_colour, stroked) = (state.paints.fill(), state.paints.is_stroked());
        let is_painted = stroked || fill_colour.is_some() && !curves.iter().all(is_straight);
        let placed = |point| state.transform.transform_point2(point).extend(0.0);
        let curves: Vec<_> = curves.iter().map(|curve| curve.map(placed)).collect();
        for segment in curves.iter().flat_map(|curve| &curve.segments) {
            segment.validate().map_err(|error| error.to_string())?;
            self.control_points += segment.points().len();
        }
        if self.control_points > MAX_CONTROL_POINTS {
            return Err(too_many_points());
        }
        let window = |how| state.windows.iter().find(|window| window.shows(&curves) == how);
        let outside = |window: &Window| format!("{name} outside {}", window.name);
        let unseen = match is_painted {
            true => window(Shown::Not).map(outside),
            false if fill_colour.is_some() => Some(format!("{name} with no area and no stroke")),
            false => Some(format!("{name} with no fill and no stroke")),
        };
        if let Some(window) = window(Shown::Partly).filter(|_| unseen.is_none()) {
            self.tally.add("read outlines whole, although a part is clipped", &outside(window));
        }
        let items = if unseen.is_some() { &mut self.unseen } else { &mut self.items };
        self.unseen_kinds.extend(unseen);
        let element = items.last().map_or(0, |item| item.element + 1);
        items.extend(curves.into_iter().map(|curve| Item {
            layer: state.layer.clone(),
            fill: fill_colour.map(|_| state.rule),
            fill_colour,
            stroked,
            ..Item::new(curve, element)
        }));
        Ok(())
    }
}

/// Whether a subpath lies on one line, so that filling it paints nothing.
fn is_straight(curve: &Curve<DVec2>) -> bool {
    let mut points = curve.segments.iter().flat_map(|segment| segment.points());
    let Some(&first) = points.next() else { return true };
    let Some(&second) = points.find(|&&point| point != first) else { return true };
    points.all(|&point| geom_core::predicates::orient2d(first, second, point) == 0.0)
}

/// Definitions, metadata and other programs' elements draw nothing where they stand.
fn is_drawn(node: Node) -> bool {
    const DRAWN: &str = "svg symbol g a switch use path line polyline polygon circle ellipse rect \
                         text flowRoot image foreignObject";
    is_ours(node) && DRAWN.split(' ').any(|name| name == node.tag_name().name())
}

fn is_ours(node: Node) -> bool {
    node.is_element() && node.tag_name().namespace().is_none_or(|namespace| namespace == SVG)
}

fn layer_name<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let outermost = node.parent_element()?.parent_element().is_none();
    match node.attribute((INKSCAPE, "groupmode")) {
        Some("layer") => node.attribute((INKSCAPE, "label")).or(node.attribute("id")),
        _ => node.attribute("id").filter(|_| outermost),
    }
}
