//! The value of each property on an element, by the cascade.

use super::property::{EFFECT_ATTRIBUTES, PROPERTIES, Property, names};
use super::sheet::{Sheet, declarations};
use roxmltree::Node;

/// What an element itself declares.
#[derive(Clone)]
pub(super) struct Style<'a> {
    /// Each value under its property's place in [`names`], and whether it is `!important`.
    values: Vec<(usize, &'a str, bool)>,
}

impl<'a> Style<'a> {
    /// Attributes yield to style sheets, those to the `style` attribute, and all to `!important`.
    pub fn of(node: Node<'a, 'a>, sheet: &Sheet<'a>) -> Self {
        let is_attribute = |&place: &usize| {
            place < Property::Translate as usize
                || (PROPERTIES.len()..PROPERTIES.len() + EFFECT_ATTRIBUTES).contains(&place)
        };
        let plain = node.attributes().filter(|attribute| attribute.namespace().is_none());
        let attributes = plain.filter_map(|attribute| {
            let place = names().position(|name| name == attribute.name()).filter(is_attribute)?;
            Some((place, attribute.value().trim(), false))
        });
        let mut values: Vec<_> = attributes.collect();
        let inline = declarations(node.attribute("style").unwrap_or_default());
        for declared in sheet.declared(node).chain(inline).filter(|d| !d.value.is_empty()) {
            let place = names().position(|name| name.eq_ignore_ascii_case(declared.name));
            let Some(place) = place else { continue };
            let new = (place, declared.value, declared.important);
            match values.iter_mut().find(|old| old.0 == place) {
                Some(old) if declared.important || !old.2 => *old = new,
                Some(_) => {}
                None => values.push(new),
            }
        }
        Self { values }
    }

    pub fn get(&self, property: Property) -> Option<&'a str> {
        let &(place, value, _) = self.values.iter().find(|value| value.0 == property as usize)?;
        match value {
            _ if is_one_of(value, &["", "inherit", "unset", "revert"]) => None,
            _ if is_computed(value) => None,
            _ if is_one_of(value, &["initial"]) => Some(PROPERTIES[place].1),
            _ => Some(value),
        }
    }

    /// Whether the property is this keyword, if it is declared at all.
    pub fn is(&self, property: Property, keyword: &str) -> Option<bool> {
        self.get(property).map(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// The properties that are declared, could change what is painted, and are not applied.
    pub fn unapplied(&self) -> impl Iterator<Item = &'static str> {
        self.values.iter().filter_map(|&(place, value, _)| {
            let name = names().nth(place)?;
            let is_idle = is_one_of(value, &["", "none", "normal", "auto"]) && name != "d"
                || name == "stroke-dasharray" && value == "0";
            // Only the paint and the visibility are handed down.
            let is_inherited = is_one_of(value, &["inherit"])
                && ["transform", "translate", "rotate", "scale"].contains(&name);
            let is_effect = place >= PROPERTIES.len() && !is_idle;
            (is_effect || is_inherited || is_computed(value)).then_some(name)
        })
    }
}

fn is_one_of(value: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| keyword.eq_ignore_ascii_case(value))
}

/// Whether a value needs variables, arithmetic or unescaping.
fn is_computed(value: &str) -> bool {
    ["var(", "calc(", "env(", "/*", "\\"].iter().any(|mark| value.contains(mark))
}
