//! What the SVG and DXF readers share: the size limit and the count of what they skip.

use std::collections::BTreeMap;

/// The most control points in a drawing once every copy is made: about 1 GB of separate lines.
pub(crate) const MAX_CONTROL_POINTS: usize = 5_000_000;

pub(crate) fn too_many_points() -> String {
    format!("the drawing grows past the limit of {MAX_CONTROL_POINTS} control points; split it")
}

/// How often each kind of thing was met, under the sentence that explains it.
#[derive(Default)]
pub(crate) struct Tally(BTreeMap<&'static str, BTreeMap<String, usize>>);

impl Tally {
    pub fn add(&mut self, sentence: &'static str, kind: &str) {
        let kind = kind.chars().take(40).filter(|c| !c.is_control()).collect();
        *self.0.entry(sentence).or_default().entry(kind).or_default() += 1;
    }

    pub fn into_warnings(self) -> Vec<String> {
        let warning = |(sentence, kinds): (&str, BTreeMap<String, usize>)| {
            let counts: Vec<_> = kinds.iter().map(|(kind, n)| format!("{n} {kind}")).collect();
            format!("{sentence}: {}", counts.join(", "))
        };
        self.0.into_iter().map(warning).collect()
    }
}
