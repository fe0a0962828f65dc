//! A job on each object of a file alone.

use super::files::{Output, Part};
use super::losses::counted;
use crate::{Job, Result, Summary};
use geom_core::TriangleMesh;
use serde::Serialize;
use std::path::PathBuf;

/// What a job made of one part.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartReport<R> {
    /// The part's name in its file; empty for none.
    pub name: String,
    /// The file that holds the result.
    pub file: Option<PathBuf>,
    /// The job's own report.
    #[serde(flatten)]
    pub report: R,
}

/// What [`each_part`] made.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PartsReport<R> {
    /// One for each part, in the file's order.
    pub parts: Vec<PartReport<R>>,
}

impl<R: Summary> Summary for PartsReport<R> {
    fn summary(&self) -> Vec<String> {
        let mut lines = vec![counted(self.parts.len(), ["part", "parts"])];
        let is_spread = self.parts.windows(2).any(|pair| pair[0].file != pair[1].file);
        for (index, part) in self.parts.iter().enumerate() {
            let file = part
                .file
                .iter()
                .filter(|_| is_spread)
                .map(|file| format!(", in {}", file.display()));
            lines.push(title(&part.name, index) + &file.collect::<String>());
            lines.extend(part.report.summary().iter().map(|line| format!("  {line}")));
        }
        lines
    }
}

fn title(name: &str, index: usize) -> String {
    if name.is_empty() {
        format!("part {}", index + 1)
    } else {
        format!("part {} {name:?}", index + 1)
    }
}

/// Has `work` run a job on each object of `whole` alone, with the output that it is handed.
///
/// The results keep their names and colours. OBJ and 3MF hold them as objects of one file; other
/// formats, and a name with `%d`, get numbered files. Each is regular by itself, but they may overlap.
pub fn each_part<R>(
    job: &mut Job,
    whole: &Part,
    output: Option<&Output>,
    mut work: impl FnMut(&mut Job, &Part, Option<&Output>) -> Result<(TriangleMesh, R)>,
) -> Result<(Vec<Part>, PartsReport<R>)> {
    job.warn_idle(&[("parts", whole.objects.is_empty())], "only OBJ and 3MF files have objects");
    let (deferred, mut results, mut reports) =
        (output.map(Output::deferred), Vec::new(), Vec::new());
    for index in 0..whole.objects.len().max(1) {
        let part = whole.objects.get(index).map_or_else(
            || whole.clone(),
            |object| {
                let name =
                    format!("{}, {}", whole.name.display(), title(&object.label.name, index));
                let named = Part {
                    name: name.trim_start_matches(", ").into(),
                    objects: vec![object.clone()],
                    ..Part::default()
                };
                Part { unit: whole.unit, ..named.with_mesh(object.mesh(&whole.mesh)) }
            },
        );
        let first = job.warnings.len();
        let outcome = work(job, &part, deferred.as_ref());
        for warning in job.warnings.split_off(first) {
            match warning.option.is_some()
                || warning.text.starts_with(&*part.name.to_string_lossy())
            {
                true if job.warnings.contains(&warning) => {}
                true => job.warn(warning),
                false => job.warn_of(&part.name, warning),
            }
        }
        let (mesh, report) = outcome?;
        reports.push(PartReport { name: part.label().name, file: None, report });
        results.push(part.with_mesh(mesh));
    }
    if let Some(output) = output {
        let objects: Vec<_> =
            results.iter().map(|part| (&part.objects[0].label, &part.mesh)).collect();
        let files = output.write_apart(job, &objects)?;
        reports.iter_mut().zip(files).for_each(|(report, file)| report.file = Some(file));
    }
    Ok((results, PartsReport { parts: reports }))
}
