//! The library's advice in the words of the page's controls.

use loftsman::{Wording, figure};

pub struct Controls;

impl Wording for Controls {
    fn option(&self, name: &str) -> Option<String> {
        let label = match name {
            "feed" => "Feed",
            "plunge_feed" => "Plunge feed",
            "safe_height" => "Safe height",
            "shell" => "Shell",
            "tolerance" => "Tolerance",
            "weld" => "“Weld cracks within”",
            _ => return None,
        };
        Some(label.into())
    }

    fn job(&self, _: &str) -> Option<String> {
        None
    }

    fn setting(&self, name: &str, value: &str) -> Option<String> {
        match (name, value) {
            ("fill", "nonzero") => Some("Regularize with “Every piece”".into()),
            _ => Some(format!(
                "{} {}",
                self.option(name)?,
                value.parse().map_or(value.into(), figure)
            )),
        }
    }
}

/// An error with its context.
pub fn explain(error: &anyhow::Error) -> String {
    let worded = error.chain().map(|cause| match cause.downcast_ref::<loftsman::Error>() {
        Some(error) => error.worded(&Controls),
        None => cause.to_string(),
    });
    worded.collect::<Vec<_>>().join(": ")
}
