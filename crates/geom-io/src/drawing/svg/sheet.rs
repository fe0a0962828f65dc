//! Style sheets. `simplecss` parses and matches the selectors. It drops what it does not know
//! without a word, so rules are parted here, where each that is passed over can be counted.

use super::property::matters;
use crate::Error;
use crate::drawing::reading::Tally;
use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, Declaration, PseudoClass, Rule, Selector};

/// Rules times elements: matching more would take over a few seconds.
const MAX_MATCHES: f64 = 2e8;

/// The deepest nesting of `@media` that is followed.
const MAX_DEPTH: usize = 8;

const PASSED_OVER: &str = "passed over style rules that are not understood and may change what is \
                           painted; save with inline styles";

/// The rules that bear on what is painted, the weakest first.
pub(super) struct Sheet<'a>(Vec<Rule<'a>>);

impl<'a> Sheet<'a> {
    pub fn of(document: &'a Document<'a>, tally: &mut Tally) -> Result<Self, Error> {
        let mut sheet = Self(Vec::new());
        for node in document.descendants() {
            if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet")
                || node.attribute("rel") == Some("stylesheet")
            {
                tally.add(PASSED_OVER, "style sheet in another file");
            } else if node.tag_name().name() == "style" {
                let media = node.attribute("media").unwrap_or_default();
                let is_css = node.attribute("type").is_none_or(|kind| {
                    kind.trim().is_empty() || kind.trim().eq_ignore_ascii_case("text/css")
                });
                if !(is_css && is_any_screen(media)) {
                    tally.add(PASSED_OVER, "<style> for other media or of another type");
                    continue;
                }
                for text in node.children().filter(Node::is_text) {
                    sheet.add(text.text().unwrap_or_default(), 0, tally);
                }
            }
        }
        sheet.0.sort_by_cached_key(|rule| rule.selector.specificity());
        sheet.check_cost(document)?;
        Ok(sheet)
    }

    /// What the rules that match an element declare, the weakest first.
    pub fn declared(&self, node: Node<'a, 'a>) -> impl Iterator<Item = Declaration<'a>> {
        let rules = self.0.iter().filter(move |rule| rule.selector.matches(&Selectable(node)));
        rules.flat_map(|rule| rule.declarations.iter().copied())
    }

    fn add(&mut self, mut rest: &'a str, depth: usize, tally: &mut Tally) {
        while !rest.is_empty() {
            let (head, after) = part(rest, b"{;");
            let has_block = rest[head.len()..].starts_with('{');
            let (block, after) = if has_block { part(after, b"}") } else { ("", after) };
            rest = after;
            let head = trim(trim(head).trim_start_matches("<!--").trim_start_matches("-->"));
            let lower = head.to_ascii_lowercase();
            let idle = ["@font-face", "@charset", "@namespace", "@page", "@keyframes"];
            if head.is_empty() || idle.iter().any(|name| lower.starts_with(name)) {
                continue;
            }
            if depth < MAX_DEPTH && lower.strip_prefix("@media").is_some_and(is_any_screen) {
                self.add(block, depth + 1, tally);
            } else if head.starts_with('@') || !has_block || part(block, b"{").0 != block {
                tally.add(PASSED_OVER, head);
            } else {
                self.add_rule(head, block, tally);
            }
        }
    }

    fn add_rule(&mut self, selectors: &'a str, block: &'a str, tally: &mut Tally) {
        // The last of each name and weight wins, which also bounds what each selector copies.
        let mut kept: Vec<Declaration> = Vec::new();
        for new in declarations(block).filter(|declared| matters(declared.name)) {
            kept.retain(|old| {
                !old.name.eq_ignore_ascii_case(new.name) || old.important != new.important
            });
            kept.push(new);
        }
        for text in list(selectors, b",").filter(|_| !kept.is_empty()) {
            let is_matched = !text.contains(":lang") && !text.contains(":link");
            match Selector::parse(text).filter(|_| is_matched) {
                Some(selector) => self.0.push(Rule { selector, declarations: kept.clone() }),
                None => tally.add(PASSED_OVER, &format!("selector {text}")),
            }
        }
    }

    fn check_cost(&self, document: &Document) -> Result<(), Error> {
        let elements = || document.descendants().filter(Node::is_element);
        let depth = self.0.first().and_then(|_| elements().map(|e| e.ancestors().count()).max());
        // Each step of a selector such as `g g path` may try every ancestor.
        let tries = |rule: &Rule| {
            let (depth, steps) =
                (depth.unwrap_or(0) as f64, rule.selector.to_string().matches(' ').count());
            depth.powf(steps as f64).min(depth.exp2())
        };
        if self.0.iter().map(tries).sum::<f64>() * elements().count() as f64 > MAX_MATCHES {
            let cause = "the style sheet is too intricate; save with inline styles";
            return Err(Error::Invalid(cause.into()));
        }
        Ok(())
    }
}

/// Whether a media query holds on every screen.
fn is_any_screen(query: &str) -> bool {
    let holds = ["", "all", "screen", "only all", "only screen"];
    query.split(',').any(|medium| holds.iter().any(|all| all.eq_ignore_ascii_case(medium.trim())))
}

/// The declarations of a block or a `style` attribute.
pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    list(block, b";").map(|text| {
        let (name, value) = part(text, b":");
        let (value, weight) = part(value, b"!");
        let important = trim(weight).eq_ignore_ascii_case("important");
        Declaration { name: trim(name), value: trim(value), important }
    })
}

fn list<'a>(mut rest: &'a str, marks: &'static [u8]) -> impl Iterator<Item = &'a str> {
    std::iter::from_fn(move || {
        let (item, after) = (!rest.is_empty()).then(|| part(rest, marks))?;
        rest = after;
        Some(trim(item))
    })
}

/// The text before and after the first of `marks` that is in no bracket, string or comment.
fn part<'a>(text: &'a str, marks: &[u8]) -> (&'a str, &'a str) {
    let (bytes, mut at, mut depth, mut quote) = (text.as_bytes(), 0, 0usize, None);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'\\' => at += 1,
            _ if quote.is_some() => quote = quote.filter(|&open| open != byte && byte != b'\n'),
            b'"' | b'\'' => quote = Some(byte),
            b'/' if bytes.get(at + 1) == Some(&b'*') => {
                at += text[at + 2..].find("*/").map_or(text.len(), |end| end + 3);
            }
            _ if depth == 0 && marks.contains(&byte) => return (&text[..at], &text[at + 1..]),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        at += 1;
    }
    (text, "")
}

/// The text without the spaces and comments around it.
fn trim(mut text: &str) -> &str {
    loop {
        text = text.trim();
        if let Some(comment) = text.strip_prefix("/*") {
            text = comment.split_once("*/").map_or("", |(_, after)| after);
        } else if let Some((before, _)) = text.strip_suffix("*/").and_then(|t| t.rsplit_once("/*"))
        {
            text = before;
        } else {
            return text;
        }
    }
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
