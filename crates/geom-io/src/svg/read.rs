//! Walking the document and collecting what it draws.

use super::document::{self, Links, error_at};
use super::outline::outline;
use super::style::{self, Property, Style};
use super::viewport::{self, Viewport};
use crate::drawing::reading::{MAX_CONTROL_POINTS, Tally, too_many_points};
use crate::drawing::{Drawing, FillRule, Frame, Item};
use crate::{Error, Parsed, text};
use geom_core::glam::DAffine2;
use geom_core::{Curve, DVec2, DVec3, glam::dvec2};
use roxmltree::{Node, NodeId};
use std::collections::HashMap;
use std::sync::Arc;

const SVG: &str = "http://www.w3.org/2000/svg";
pub(super) const INKSCAPE: &str = "http://www.inkscape.org/namespaces/inkscape";

/// Reads the outline of every visible path and shape, with true arcs and all transforms applied.
///
/// An item's layer is its Inkscape layer, or else the `id` of its outermost group. Strokes have no
/// width. Text, images, hidden elements, clips, masks and markers are counted in the warnings.
pub fn read(bytes: &[u8]) -> Result<Parsed<Drawing>, Error> {
    let text = text::decode(bytes);
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { &text };
    let document = document::parse(text)?;
    let root = document.root_element();
    root.descendants().filter(|&node| is_ours(node)).try_for_each(document::check_spelling)?;
    if root.tag_name().name() != "svg" {
        return Err(error_at(root, "the root element must be <svg>"));
    }
    let (page, viewport) = viewport::page(root).map_err(|cause| error_at(root, cause))?;
    let mut reader = Reader {
        links: Links::new(&document)?,
        sheet: style::sheet(&document)?,
        styles: HashMap::new(),
        items: Vec::new(),
        control_points: 0,
        tally: Tally::default(),
    };
    let inherited = Inherited {
        transform: DAffine2::IDENTITY,
        viewport,
        visible: true,
        filled: true,
        rule: FillRule::NonZero,
        layer: Arc::default(),
    };
    reader.visit(root, inherited, None)?;
    let value = Drawing::from_items(reader.items, Frame::Page(page));
    Ok(Parsed { value, warnings: reader.tally.into_warnings() })
}

#[derive(Clone)]
struct Inherited {
    transform: DAffine2,
    viewport: Viewport,
    visible: bool,
    filled: bool,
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
        self.visible = style.is(Property::Visibility, "visible").unwrap_or(self.visible);
        self.filled = style.is(Property::Fill, "none").map_or(self.filled, |none| !none);
        if let Some(even_odd) = style.is(Property::FillRule, "evenodd") {
            self.rule = if even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
        }
        Ok(())
    }

    /// Enters a nested `svg` or a `symbol`. The `use` that draws it may override its size.
    fn enter_viewport(&mut self, node: Node, used_by: Option<Node>) -> Result<(), String> {
        let view = self.viewport;
        let side = |name, whole| -> Result<f64, String> {
            let given = used_by.map(|by| view.length(by, name)).transpose()?.flatten();
            Ok(given.or(view.length(node, name)?).unwrap_or(whole))
        };
        self.viewport.size = dvec2(side("width", view.size.x)?, side("height", view.size.y)?);
        self.transform *= DAffine2::from_translation(view.point(node, "x", "y")?);
        if let Some(view_box) = viewport::view_box(node)? {
            self.transform *= viewport::fit(node, view_box, self.viewport.size);
            self.viewport.size = view_box[1];
        }
        Ok(())
    }
}

struct Reader<'a> {
    links: Links<'a>,
    sheet: simplecss::StyleSheet<'a>,
    /// The styles of elements drawn through `use`, which would otherwise be matched for each copy.
    styles: HashMap<NodeId, Style<'a>>,
    items: Vec<Item<Curve<DVec3>>>,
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
        if !is_drawn(node) || (name == "symbol" && used_by.is_none()) {
            return Ok(());
        }
        let style = *self.styles.entry(node.id()).or_insert_with(|| Style::of(node, &self.sheet));
        if style.is(Property::Display, "none") == Some(true) {
            self.tally.add("skipped hidden elements", name);
            return Ok(());
        }
        let at_node = |cause| error_at(node, cause);
        state.apply(&style).map_err(at_node)?;
        self.count_effects(&style);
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
                let unconditional =
                    |child: &Node| is_drawn(*child) && !child.has_attribute("requiredExtensions");
                if let Some(child) = node.children().find(unconditional) {
                    self.visit(child, state, None)?;
                }
            }
            "svg" | "symbol" | "g" | "a" => {
                if matches!(name, "svg" | "symbol") && node.parent_element().is_some() {
                    state.enter_viewport(node, used_by).map_err(at_node)?;
                }
                if let Some(layer) = layer_name(node).filter(|_| used_by.is_none()) {
                    state.layer = layer.into();
                }
                for child in node.children() {
                    self.visit(child, state.clone(), None)?;
                }
            }
            _ if !state.visible => self.tally.add("skipped hidden elements", name),
            _ => match outline(node, &state.viewport).map_err(at_node)? {
                Some(curves) if curves.is_empty() => self.tally.add("skipped empty shapes", name),
                Some(curves) => self.add(&curves, &state).map_err(at_node)?,
                None => self.tally.add("skipped elements that are not curves", name),
            },
        }
        Ok(())
    }

    fn count_effects(&mut self, style: &Style) {
        use Property::{ClipPath, MarkerEnd, MarkerMid, MarkerStart, Mask};
        let effects: [(&str, &[Property]); 3] = [
            ("clip-path", &[ClipPath]),
            ("mask", &[Mask]),
            ("marker", &[MarkerStart, MarkerMid, MarkerEnd]),
        ];
        for (effect, properties) in effects {
            if properties.iter().any(|&property| style.is(property, "none") == Some(false)) {
                self.tally.add("read outlines whole, without their effects", effect);
            }
        }
    }

    fn add(&mut self, curves: &[Curve<DVec2>], state: &Inherited) -> Result<(), String> {
        let element = self.items.last().map_or(0, |item| item.element + 1);
        for curve in curves {
            let geometry = curve.map(|point| state.transform.transform_point2(point).extend(0.0));
            for segment in &geometry.segments {
                segment.validate().map_err(|error| error.to_string())?;
                self.control_points += segment.points().len();
            }
            if self.control_points > MAX_CONTROL_POINTS {
                return Err(too_many_points());
            }
            let fill = state.filled.then_some(state.rule);
            self.items.push(Item {
                geometry,
                layer: state.layer.clone(),
                element,
                fill,
                colour: None,
            });
        }
        Ok(())
    }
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
