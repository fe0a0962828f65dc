//! The flags that say how drawings become shapes.

use loftsman::shape::ReadOptions;

#[derive(clap::Args)]
pub struct Reading {
    /// How far chords may be from the curves of a drawing [default: 1e-4 of its size]
    #[arg(long, value_name = "T")]
    flatten: Option<f64>,
    /// The widest gap between the ends of a drawing's lines that is closed [default: 1e-4 of its size]
    #[arg(long, value_name = "DISTANCE")]
    join: Option<f64>,
}

impl Reading {
    pub fn options(&self) -> ReadOptions {
        ReadOptions::default().with_flatten(self.flatten).with_join(self.join)
    }
}
