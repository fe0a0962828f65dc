//! Parsing the XML and following `use`, within limits that are checked before any copy is made.

use crate::Error;
use roxmltree::{Document, Node, NodeId, ParsingOptions};
use std::collections::HashMap;

/// The deepest nesting of elements, counted through `use`. Parsing and walking recurse.
const MAX_DEPTH: usize = 200;

/// How many bytes entities, and again `use`, may add to a file.
const MAX_GROWTH: usize = 1 << 27;

/// What visiting an element costs beside its attributes, in bytes of text that take as long.
const ELEMENT_COST: usize = 64;

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    check_nesting(text)?;
    check_entities(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        let line = match error {
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                text.lines().count()
            }
            _ => error.pos().row as usize,
        };
        Error::at_line(line, format!("the XML is broken: {error}"))
    })
}

/// Fails on a name such as `PATH` or `viewbox`, which XML takes for an unknown one: passing over it
/// would change the drawing without a word.
pub(super) fn check_spelling(node: Node) -> Result<(), Error> {
    #[rustfmt::skip]
    const NAMES: &[&str] = &[
        "svg", "symbol", "g", "switch", "use", "path", "line", "polyline", "polygon", "circle",
        "ellipse", "rect", "viewBox", "preserveAspectRatio", "transform", "d", "points", "x", "y",
        "x1", "y1", "x2", "y2", "cx", "cy", "r", "rx", "ry", "width", "height", "href", "style",
        "display", "visibility", "fill-rule", "fill", "stroke", "opacity", "class",
        "fill-opacity", "stroke-opacity", "stroke-width", "systemLanguage",
    ];
    let plain = node.attributes().filter(|attribute| attribute.namespace().is_none());
    for name in plain.map(|attribute| attribute.name()).chain([node.tag_name().name()]) {
        let meant = NAMES.iter().copied().find(|known| known.eq_ignore_ascii_case(name));
        if let Some(meant) = meant.filter(|&meant| meant != name) {
            return Err(error_at(node, format!("SVG minds letter case; write {name} as {meant}")));
        }
    }
    Ok(())
}

pub(super) fn error_at(node: Node, cause: impl std::fmt::Display) -> Error {
    let line = node.document().text_pos_at(node.range().start).row as usize;
    Error::at_line(line, format!("<{}>: {cause}", node.tag_name().name()))
}

fn too_deep() -> String {
    format!("elements are nested deeper than the limit of {MAX_DEPTH}; ungroup some")
}

fn check_nesting(text: &str) -> Result<(), Error> {
    let (mut rest, mut depth) = (text, 0usize);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>"), ("!", "")];
        if let Some((_, end)) = skipped.iter().find(|(start, _)| tag.starts_with(start)) {
            rest = tag.split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let end = tag.find(|c| {
            match quote {
                None if c == '"' || c == '\'' => quote = Some(c),
                Some(open) if c == open => quote = None,
                _ => {}
            }
            c == '<' || c == '>' && quote.is_none()
        });
        let (inside, after) = tag.split_at(end.unwrap_or(tag.len()));
        if inside.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !inside.ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(Error::at_line(text[..text.len() - tag.len()].lines().count(), too_deep()));
        }
        rest = after;
    }
    Ok(())
}

/// The parser stops entities that multiply, but not one long entity that is used very often.
fn check_entities(text: &str) -> Result<(), Error> {
    const NESTED_REFERENCES: usize = 256;
    let (mut longest, mut nested) = (0, false);
    let mut rest = text;
    while let Some((_, declared)) = rest.split_once("<!ENTITY") {
        let Some(open) = declared.find(['"', '\'']) else { break };
        rest = &declared[open + 1..];
        let value = rest.split(&declared[open..=open]).next().unwrap_or_default();
        if value.contains('<') {
            return Err(Error::Invalid("an XML entity holds elements; save as plain SVG".into()));
        }
        longest = longest.max(value.len());
        nested |= value.contains('&');
    }
    let each = longest.saturating_mul(if nested { NESTED_REFERENCES } else { 1 });
    if each > 0 && each.saturating_mul(text.matches('&').count()) > MAX_GROWTH {
        return Err(Error::Invalid("XML entities expand past the limit of 128 MiB".into()));
    }
    Ok(())
}

/// The elements that `use` can name.
pub(super) struct Links<'a>(HashMap<&'a str, Node<'a, 'a>>);

/// The cost and the depth of an element with all its copies made; `None` while it is being found.
type Sizes = HashMap<NodeId, Option<(usize, usize)>>;

impl<'a> Links<'a> {
    /// Fails if a `use` contains itself or the copies would pass a limit.
    pub fn new(document: &'a Document<'a>) -> Result<Self, Error> {
        let named = document.descendants().rev().filter_map(|n| Some((n.attribute("id")?, n)));
        let links = Self(named.collect());
        let root = document.root_element();
        let plain: usize = root.descendants().filter(Node::is_element).map(own_cost).sum();
        if links.size(root, 0, &mut Sizes::new())?.0 > plain + MAX_GROWTH {
            return Err(Error::Invalid("<use> copies more than the limit of 128 MiB".into()));
        }
        Ok(links)
    }

    pub fn target(&self, node: Node) -> Option<Node<'a, 'a>> {
        let link = node.attributes().find(|attribute| attribute.name() == "href")?;
        self.named(link.value().trim().strip_prefix('#')?)
    }

    pub fn named(&self, id: &str) -> Option<Node<'a, 'a>> {
        self.0.get(id).copied()
    }

    fn size(&self, node: Node, depth: usize, known: &mut Sizes) -> Result<(usize, usize), Error> {
        let size = match known.get(&node.id()) {
            Some(Some(size)) => *size,
            Some(None) => return Err(error_at(node, "it contains itself through <use>")),
            None if depth > MAX_DEPTH => return Err(error_at(node, too_deep())),
            None => {
                known.insert(node.id(), None);
                let used = (node.tag_name().name() == "use").then(|| self.target(node)).flatten();
                let mut size = (own_cost(node), 0);
                for child in node.children().filter(Node::is_element).chain(used) {
                    let (cost, height) = self.size(child, depth + 1, known)?;
                    size = (size.0.saturating_add(cost), size.1.max(height + 1));
                }
                known.insert(node.id(), Some(size));
                size
            }
        };
        if depth + size.1 > MAX_DEPTH { Err(error_at(node, too_deep())) } else { Ok(size) }
    }
}

fn own_cost(node: Node) -> usize {
    let attributes = node.attributes().map(|a| a.name().len() + a.value().len());
    ELEMENT_COST + attributes.sum::<usize>() + node.children().count()
}
