//! Warnings, and advice that each front door puts into its own words.

use serde::Serialize;

/// What may help. An option goes by its name in the job's options, such as `"min_edge"`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Advice {
    /// Give this option a value.
    Give(&'static str),
    /// Give this option that value.
    Try(&'static str, String),
    /// Make this option greater.
    Raise(&'static str),
    /// Make this option smaller.
    Lower(&'static str),
    /// Make this option smaller than that value, which is what caused the trouble.
    Below(&'static str, String),
    /// Leave this option out.
    Omit(&'static str),
    /// Run this job, such as `"mesh regularize"`.
    Run(&'static str),
}

/// Something that a job skipped, repaired or assumed, or an option that had no effect.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The option that the text is about, and follows as in "`weld` has no effect".
    pub option: Option<&'static str>,
    /// What happened.
    pub text: String,
    /// Ways to avoid it, any one of which may do.
    pub advice: Vec<Advice>,
}

impl Warning {
    /// A warning whose `text` continues the name of an option.
    pub fn about(option: &'static str, text: impl Into<String>) -> Self {
        Self { option: Some(option), ..Self::new(text) }
    }

    /// A warning with no advice.
    pub fn new(text: impl Into<String>) -> Self {
        Self { option: None, text: text.into(), advice: Vec::new() }
    }

    /// Adds ways to avoid it.
    #[must_use]
    pub fn advise(mut self, advice: impl IntoIterator<Item = Advice>) -> Self {
        self.advice.extend(advice);
        self
    }
}

impl<T: Into<String>> From<T> for Warning {
    fn from(text: T) -> Self {
        Self::new(text)
    }
}

impl std::fmt::Display for Warning {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(&Fields.warning(self))
    }
}

/// How a front door names options and jobs to its user. Advice on what it has no name for is left out.
pub trait Wording {
    /// The name of an option, such as a flag or the label of a box.
    fn option(&self, name: &str) -> Option<String>;

    /// The name of a job.
    fn job(&self, name: &str) -> Option<String>;

    /// An option with a value.
    fn setting(&self, name: &str, value: &str) -> Option<String> {
        Some(format!("{} {value}", self.option(name)?))
    }

    /// The advice as the end of a sentence, from its semicolon on; empty if there is none.
    fn advice(&self, advice: &[Advice]) -> String {
        let worded = advice.iter().filter_map(|advice| {
            let (verb, object) = match advice {
                Advice::Give(name) => ("give", self.option(name)),
                Advice::Try(name, value) => ("try", self.setting(name, value)),
                Advice::Raise(name) => ("raise", self.option(name)),
                Advice::Lower(name) => ("lower", self.option(name)),
                Advice::Below(name, value) => ("try less than", self.setting(name, value)),
                Advice::Omit(name) => ("leave out", self.option(name)),
                Advice::Run(name) => ("try", self.job(name)),
            };
            Some(format!("{verb} {}", object?))
        });
        let worded = worded.collect::<Vec<_>>().join(" or ");
        if worded.is_empty() { worded } else { format!("; {worded}") }
    }

    /// A whole warning.
    fn warning(&self, Warning { option, text, advice }: &Warning) -> String {
        let subject = option.map(|name| self.option(name).unwrap_or(name.replace('_', " ")) + " ");
        format!("{}{text}{}", subject.unwrap_or_default(), self.advice(advice))
    }
}

/// The library's own words: the names of fields and functions.
pub(crate) struct Fields;

impl Wording for Fields {
    fn option(&self, name: &str) -> Option<String> {
        Some(format!("`{name}`"))
    }

    fn job(&self, name: &str) -> Option<String> {
        Some(format!("`{}`", name.replace(' ', "::").replace('-', "_")))
    }
}
