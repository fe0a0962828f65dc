//! A model's size, volume, ranges and folded cells.

use crate::summary::by;
use crate::{Job, Named, Result, Summary, figure};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use vnurbs::{Axis, FlowOptions, FoldReport, Model, Quantity, Volume};

/// Folded cells of one block that are listed.
const LISTED: usize = 1000;

/// One block of a model.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BlockInfo {
    /// The controls along each parameter.
    pub shape: Vec<usize>,
    /// The degree along each parameter.
    pub degrees: Vec<usize>,
    /// The range of each parameter.
    pub domain: Vec<[f64; 2]>,
    /// Whether there are weights.
    pub rational: bool,
    /// The levels of detail that it is the sum of.
    pub levels: usize,
    /// Whether any attribute has cells without a value.
    pub masked: bool,
}

/// A cell that turns inside out.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FoldedCell {
    /// Its block.
    pub block: usize,
    /// Its index along each parameter.
    pub cell: Vec<usize>,
}

/// How well the cells of a model or a grid keep their shape.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Folds {
    /// All cells.
    pub cells: usize,
    /// Those that turn inside out.
    pub folded_cells: usize,
    /// Those that are singular, as along a collapsed edge.
    pub singular_cells: usize,
    /// Up to 1,000 folded cells of each block.
    pub folds: Vec<FoldedCell>,
    /// The least scaled Jacobian, if there are cells.
    pub least_scaled_jacobian: Option<f64>,
    /// Blocks whose parameters make a left-handed frame.
    pub left_handed_blocks: usize,
}

impl Folds {
    /// The sum over all blocks, with a warning if any folds.
    pub(super) fn new(job: &mut Job, blocks: &[FoldReport]) -> Self {
        let listed = blocks.iter().enumerate().flat_map(|(block, report)| {
            report
                .folded
                .iter()
                .take(LISTED)
                .map(move |cell| FoldedCell { block, cell: cell.to_vec() })
        });
        let all = Self {
            cells: blocks.iter().map(|block| block.cells).sum(),
            folded_cells: blocks.iter().map(|block| block.folded.len()).sum(),
            singular_cells: blocks.iter().map(|block| block.singular).sum(),
            folds: listed.collect(),
            least_scaled_jacobian: blocks
                .iter()
                .map(|block| block.least_scaled_jacobian)
                .reduce(f64::min),
            left_handed_blocks: blocks.iter().filter(|block| block.left_handed).count(),
        };
        if let Some(FoldedCell { block, cell }) = all.folds.first() {
            job.warn(format!(
                "{} of {} cells fold, first {cell:?} of block {block}",
                all.folded_cells, all.cells
            ));
        }
        all
    }
}

impl Summary for Folds {
    fn summary(&self) -> Vec<String> {
        let Self {
            cells,
            folded_cells: folded,
            singular_cells: singular,
            left_handed_blocks: left,
            ..
        } = self;
        let least = self.least_scaled_jacobian.map(figure);
        let lines = [
            least.map(|least| {
                format!("{cells} cells, {folded} folded; least scaled Jacobian {least}")
            }),
            (*singular > 0)
                .then(|| format!("{singular} cells are singular, as along a collapsed edge")),
            (*left > 0).then(|| format!("{left} block(s) are left-handed")),
        ];
        lines.into_iter().flatten().collect()
    }
}

/// What [`info`] found.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InfoReport {
    /// The parameters' names.
    pub parameters: Vec<String>,
    /// The attributes' names.
    pub attributes: Vec<String>,
    /// The quantities that can be derived from them.
    pub derived: Vec<String>,
    /// The blocks.
    pub blocks: Vec<BlockInfo>,
    /// Tight bounds on each attribute's values.
    pub ranges: BTreeMap<String, [f64; 2]>,
    /// The length, area or volume that the model covers.
    pub volume: Option<f64>,
    /// An estimate of its error.
    pub volume_error: Option<f64>,
    /// The integrals that were asked for.
    pub integrals: BTreeMap<String, f64>,
    /// The shape of its cells.
    #[serde(flatten)]
    pub folds: Folds,
}

impl Summary for InfoReport {
    fn summary(&self) -> Vec<String> {
        let (mut lines, range) = (Vec::new(), |range: &[f64; 2]| range.map(figure).join(" to "));
        for (at, BlockInfo { shape, degrees, domain, rational, levels, masked }) in
            self.blocks.iter().enumerate()
        {
            let weights = if *rational { ", with weights" } else { "" };
            let levels = if *levels > 0 {
                format!(", from {levels} level(s) of detail")
            } else {
                String::new()
            };
            let masked = if *masked { ", with masks" } else { "" };
            lines.push(format!(
                "block {at}: {} controls of degree {}{weights}{levels}{masked}",
                by(shape),
                by(degrees)
            ));
            let parameters = self.parameters.iter().zip(domain);
            lines.extend(
                parameters.map(|(name, domain)| format!("  parameter {name}: {}", range(domain))),
            );
        }
        let within =
            |name: &String| Some(format!("{name}: within {}", range(self.ranges.get(name)?)));
        lines.extend(self.attributes.iter().filter_map(within));
        if !self.derived.is_empty() {
            lines.push(format!("derived: {}", self.derived.join(", ")));
        }
        let word = ["length", "area", "volume"][self.parameters.len().clamp(1, 3) - 1];
        lines.extend(self.volume.map(|size| format!("{word}: {}", figure(size))));
        lines.extend(
            self.integrals
                .iter()
                .map(|(name, sum)| format!("integral of {name}: {}", figure(*sum))),
        );
        [lines, self.folds.summary()].concat()
    }
}

/// Describes a model, and integrates the attributes in `integrate` over it.
pub fn info(job: &mut Job, model: &Named<Model>, integrate: &[String]) -> Result<InfoReport> {
    let (n, first) = (model.dimension(), &model.blocks()[0]);
    let describe = |block: &Volume| BlockInfo {
        shape: block.shape(),
        degrees: block.axes().iter().map(Axis::degree).collect(),
        domain: block.axes().iter().map(Axis::domain).collect(),
        rational: block.is_rational(),
        levels: block.levels().1.len(),
        masked: block.is_masked(),
    };
    let range = |at: usize| {
        let each = model.blocks().iter().filter_map(|block| block.range(at));
        each.reduce(geom_core::bounds::join).unwrap_or_default()
    };
    let is_measurable = n <= 3 || !(first.has_position() || first.is_masked());
    let size = model.about(is_measurable.then(|| job.compute(|p| model.measure(p))).transpose())?;
    let mut integrals = BTreeMap::new();
    for name in integrate {
        integrals
            .insert(name.clone(), model.about(job.compute(|p| model.integrate(name, p)))?.value);
    }
    let shaped = model.blocks().iter().filter(|block| n <= 3 && block.has_position());
    let folds = job.compute(|p| shaped.map(|block| block.folds(p)).collect::<Result<Vec<_>, _>>());
    Ok(InfoReport {
        parameters: first.parameters(),
        attributes: model.attributes().to_vec(),
        derived: Quantity::names(model, &FlowOptions::default())
            .split_off(model.attributes().len()),
        blocks: model.blocks().iter().map(describe).collect(),
        ranges: model.attributes().iter().cloned().zip((0..).map(range)).collect(),
        volume: size.map(|size| size.value),
        volume_error: size.map(|size| size.error),
        integrals,
        folds: Folds::new(job, &model.about(folds)?),
    })
}
