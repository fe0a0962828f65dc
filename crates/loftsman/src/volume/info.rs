//! `loftsman volume info`.

use super::files::{about, read_model};
use super::values::by;
use crate::job::Job;
use crate::report::figure;
use anyhow::Result;
use serde_json::{Map, json};
use std::path::PathBuf;
use vnurbs::{FlowOptions, FoldReport, Quantity};

/// Folded cells of one block that the JSON lists.
const LISTED: usize = 1000;

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(value_name = "MODEL.json")]
    model: PathBuf,
    /// Also integrate these attributes over the model
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    integrate: Vec<String>,
}

impl Arguments {
    pub fn run(self, job: &mut Job) -> Result<()> {
        let model = read_model(job, &self.model)?;
        let (n, first) = (model.dimension(), &model.blocks()[0]);
        let mut blocks = Vec::new();
        for (at, block) in model.blocks().iter().enumerate() {
            let degrees: Vec<usize> = block.axes().iter().map(vnurbs::Axis::degree).collect();
            let domain: Vec<[f64; 2]> = block.axes().iter().map(vnurbs::Axis::domain).collect();
            let (shape, rational) = (block.shape(), block.is_rational());
            let weights = if rational { ", with weights" } else { "" };
            job.report.say(format!(
                "block {at}: {} controls of degree {}{weights}",
                by(&shape),
                by(&degrees)
            ));
            for (name, [start, end]) in block.parameters().iter().zip(&domain) {
                job.report.say(format!(
                    "  parameter {name}: {} to {}",
                    figure(*start),
                    figure(*end)
                ));
            }
            blocks.push(
                json!({"shape": shape, "degrees": degrees, "domain": domain, "rational": rational}),
            );
        }
        let mut ranges = Map::new();
        for (at, name) in model.attributes().iter().enumerate() {
            let each = model.blocks().iter().filter_map(|block| block.control_range(at));
            let [low, high] =
                each.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
            job.report.say(format!("{name}: within {} to {}", figure(low), figure(high)));
            ranges.insert(name.clone(), json!([low, high]));
        }
        let derived =
            Quantity::names(&model, &FlowOptions::default()).split_off(model.attributes().len());
        if !derived.is_empty() {
            job.report.say(format!("derived: {}", derived.join(", ")));
        }
        let measurable = n <= 3 || !first.has_position();
        let size =
            about(&self.model, measurable.then(|| job.compute(|p| model.measure(p))).transpose())?;
        if let Some(size) = size {
            let word = ["length", "area", "volume"][n.min(3) - 1];
            job.report.say(format!("{word}: {}", figure(size.value)));
        }
        let mut integrals = Map::new();
        for name in &self.integrate {
            let integral =
                about(&self.model, job.compute(|progress| model.integrate(name, progress)))?;
            job.report.say(format!("integral of {name}: {}", figure(integral.value)));
            integrals.insert(name.clone(), integral.value.into());
        }
        let shaped = model.blocks().iter().filter(|block| n <= 3 && block.has_position());
        let folds = job.compute(|progress| {
            shaped.map(|block| block.folds(progress)).collect::<Result<Vec<_>, _>>()
        });
        report_folds(job, &about(&self.model, folds)?);
        job.report.fields(json!({
            "parameters": first.parameters(),
            "attributes": model.attributes(),
            "derived": derived,
            "blocks": blocks,
            "ranges": ranges,
            "volume": size.map(|size| size.value),
            "volume_error": size.map(|size| size.error),
            "integrals": integrals,
        }));
        Ok(())
    }
}

pub fn report_folds(job: &mut Job, blocks: &[FoldReport]) {
    let cells: usize = blocks.iter().map(|block| block.cells).sum();
    let folded: usize = blocks.iter().map(|block| block.folded.len()).sum();
    let least = blocks.iter().map(|block| block.least_scaled_jacobian).reduce(f64::min);
    let left = blocks.iter().filter(|block| block.left_handed).count();
    let mut listed = Vec::new();
    for (block, report) in blocks.iter().enumerate() {
        listed.extend(
            report.folded.iter().take(LISTED).map(|cell| json!({"block": block, "cell": cell})),
        );
    }
    if let Some(least) = least {
        job.report.say(format!(
            "{cells} cells, {folded} folded; least scaled Jacobian {}",
            figure(least)
        ));
    }
    let singular: usize = blocks.iter().map(|block| block.singular).sum();
    if singular > 0 {
        job.report.say(format!("{singular} cells are singular, as along a collapsed edge"));
    }
    if left > 0 {
        job.report.say(format!("{left} block(s) are left-handed"));
    }
    if let Some(first) = listed.first() {
        let (cell, block) = (&first["cell"], &first["block"]);
        job.report.warn(format!("{folded} of {cells} cells fold, first {cell} of block {block}"));
    }
    job.report.fields(json!({
        "cells": cells,
        "folded_cells": folded,
        "singular_cells": singular,
        "folds": listed,
        "least_scaled_jacobian": least,
        "left_handed_blocks": left,
    }));
}
