//! One block of a model.

use crate::error::{MAX_VALUES, bounded_product, require, require_finite};
use crate::index::{self, Index, MAX_PARAMETERS};
use crate::spline::span_tree::SpanTree;
use crate::{Axis, Error, Mask};
use geom_core::{NurbsVolume, StructuredGrid};
use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

/// Zeros after the controls, so that vector loads of the last ones stay in the array.
pub(crate) const PADDING: usize = 7;

/// The most attributes that a model may have.
const MAX_ATTRIBUTES: usize = 4096;

/// A tensor-product NURBS function from 1 to 8 parameters to named attributes.
///
/// The attributes `x`, `y` and `z` are the position. Where there are fewer of them than parameters,
/// the parameters are the position.
#[derive(Clone, Debug)]
pub struct Volume {
    pub(crate) axes: Vec<Axis>,
    pub(crate) attributes: Vec<String>,
    pub(crate) parameters: Vec<String>,
    /// The attributes of each control, times its weight and followed by it if there are weights.
    pub(crate) net: Vec<f64>,
    /// The controls as given: dividing the weights out again would not restore every bit.
    pub(crate) unweighted: Option<Vec<f64>>,
    /// The numbers in `net` for each control.
    pub(crate) width: usize,
    /// The step in `net` along each axis.
    pub(crate) steps: Index,
    pub(crate) geometry: OnceLock<Arc<Volume>>,
    pub(crate) locator: OnceLock<Arc<SpanTree>>,
    pub(crate) extras: Extras,
    /// The coarse volume and the levels of which this one is the sum.
    pub(crate) hierarchy: Option<Arc<(Volume, Vec<Level>)>>,
}

/// Detail that is added to a volume over finer knots.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Level {
    /// For each axis, the spans of the level before that get a knot in their middle, rising.
    pub halved: Vec<Vec<usize>>,
    /// The controls over the new knots that change, counted with the first axis fastest.
    pub controls: Vec<usize>,
    /// What is added to each of those, attributes innermost.
    pub values: Vec<f64>,
}

/// What stays with a function when its knots change.
#[derive(Clone, Debug, Default)]
pub(crate) struct Extras {
    /// One for each attribute, or none at all.
    pub masks: Vec<Option<Arc<Mask>>>,
    pub constants: BTreeMap<String, f64>,
}

impl Volume {
    /// A volume from its controls, attributes innermost and then the first axis, and optionally one
    /// weight for each.
    ///
    /// # Errors
    ///
    /// If the counts do not agree, names repeat, a value is not finite or a weight not positive.
    pub fn new(
        axes: Vec<Axis>,
        attributes: Vec<String>,
        control: Vec<f64>,
        weights: Option<Vec<f64>>,
    ) -> Result<Self, Error> {
        check_layout(axes.len(), &attributes)?;
        let (counts, width) = (|| axes.iter().map(Axis::controls), attributes.len());
        let wanted = bounded_product(counts().chain([width]), MAX_VALUES, "control values")?;
        let found = control.len();
        require!(
            Mismatch,
            found == wanted,
            "there are {found} control values, but the knots need {wanted}"
        );
        require_finite(&control, "control values")?;
        let Some(weights) = weights else {
            return Ok(Self::from_net(axes, attributes, control, false));
        };
        require!(
            Mismatch,
            weights.len() * width == wanted,
            "there must be one weight for each control"
        );
        let positive = weights.iter().all(|weight| (1e-100..=1e100).contains(weight));
        require!(Weights, positive, "weights must be positive, from 1e-100 to 1e100");
        let lift = |(values, &weight): (&[f64], &f64)| {
            values.iter().map(|value| value * weight).chain([weight]).collect::<Vec<_>>()
        };
        let net = control.chunks(width).zip(&weights).flat_map(lift).collect();
        Ok(Self { unweighted: Some(control), ..Self::from_net(axes, attributes, net, true) })
    }

    /// A volume from a net that is known to suit the axes.
    pub(crate) fn from_net(
        axes: Vec<Axis>,
        attributes: Vec<String>,
        mut net: Vec<f64>,
        rational: bool,
    ) -> Self {
        let width = attributes.len() + usize::from(rational);
        let unweighted = rational.then(|| {
            let controls = net.chunks(width);
            controls.flat_map(|c| c[..width - 1].iter().map(|value| value / c[width - 1])).collect()
        });
        net.reserve_exact(PADDING);
        net.extend([0.0; PADDING]);
        let shape: Vec<usize> = axes.iter().map(Axis::controls).collect();
        let steps = index::strides(&shape).map(|stride| stride * width);
        let (parameters, geometry, locator, extras, hierarchy) = Default::default();
        Self {
            axes,
            attributes,
            parameters,
            net,
            unweighted,
            width,
            steps,
            geometry,
            locator,
            extras,
            hierarchy,
        }
    }

    /// Names the parameters.
    ///
    /// # Errors
    ///
    /// Unless there is one name for each, or none at all.
    pub fn with_parameters(mut self, names: Vec<String>) -> Result<Self, Error> {
        let count = self.axes.len();
        require!(
            Mismatch,
            names.is_empty() || names.len() == count,
            "{count} parameters need {count} names"
        );
        self.parameters = names;
        Ok(self)
    }

    /// Adds named numbers that belong to the whole block, such as a flow's Mach number.
    #[must_use]
    pub fn with_constants(mut self, constants: impl IntoIterator<Item = (String, f64)>) -> Self {
        self.extras.constants.extend(constants);
        self
    }

    /// The named numbers that belong to the whole block.
    pub fn constants(&self) -> &BTreeMap<String, f64> {
        &self.extras.constants
    }

    /// The parameters' names; by default `u`, `v`, `w`, `u4` and so on.
    pub fn parameters(&self) -> Vec<String> {
        let default = |axis: usize| match ["u", "v", "w"].get(axis) {
            Some(&name) if !self.attributes.iter().any(|taken| taken == name) => name.to_owned(),
            _ => format!("u{}", axis + 1),
        };
        let name = |axis| self.parameters.get(axis).cloned().unwrap_or_else(|| default(axis));
        (0..self.axes.len()).map(name).collect()
    }

    /// The degree and knots of each parameter.
    pub fn axes(&self) -> &[Axis] {
        &self.axes
    }

    /// The number of controls along each axis.
    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(Axis::controls).collect()
    }

    /// The attributes' names.
    pub fn attributes(&self) -> &[String] {
        &self.attributes
    }

    /// The index of an attribute. Letter case matters only if names differ in nothing else.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownAttribute`] if there is none of that name.
    pub fn attribute(&self, name: &str) -> Result<usize, Error> {
        let names = || self.attributes.iter();
        (names().position(|other| other == name))
            .or_else(|| names().position(|other| other.eq_ignore_ascii_case(name)))
            .ok_or_else(|| Error::UnknownAttribute {
                name: name.to_owned(),
                known: self.attributes.clone(),
            })
    }

    /// The control values, attributes innermost and then the first axis.
    pub fn control(&self) -> &[f64] {
        self.unweighted.as_deref().unwrap_or(self.unpadded())
    }

    /// Whether there are weights.
    pub fn is_rational(&self) -> bool {
        self.unweighted.is_some()
    }

    /// The least and greatest control of an attribute, which enclose all its values.
    pub fn control_range(&self, attribute: usize) -> Option<[f64; 2]> {
        let controls = self.control().chunks(self.attributes.len());
        geom_core::bounds::of(controls.filter_map(|control| control.get(attribute).copied()))
    }

    /// The volume of some of the attributes, which is quicker to evaluate.
    ///
    /// # Errors
    ///
    /// If a name is unknown or repeated.
    pub fn select(&self, names: &[&str]) -> Result<Self, Error> {
        let columns = names.iter().map(|name| self.attribute(name).map(Some));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let selected = self.gather(&columns, names);
        check_layout(self.axes.len(), &selected.attributes)?;
        selected.with_parameters(self.parameters.clone())
    }

    /// The volume of these attributes under new names; `None` gives one that is 0.
    pub(crate) fn gather(&self, columns: &[Option<usize>], names: &[&str]) -> Self {
        let weight = self.is_rational().then_some(Some(self.width - 1));
        let mut net = Vec::with_capacity(self.net.len() / self.width * (columns.len() + 1));
        for control in self.unpadded().chunks(self.width) {
            net.extend(columns.iter().chain(&weight).map(|at| at.map_or(0.0, |at| control[at])));
        }
        let names = names.iter().map(|&name| name.to_owned()).collect();
        let mut extras = self.extras.clone();
        if self.is_masked() {
            extras.masks = columns.iter().map(|&at| self.extras.masks[at?].clone()).collect();
        }
        Self { extras, ..Self::from_net(self.axes.clone(), names, net, self.is_rational()) }
    }

    pub(crate) fn unpadded(&self) -> &[f64] {
        &self.net[..self.net.len() - PADDING]
    }

    /// The same attributes over other axes and another net.
    pub(crate) fn reshaped(&self, axes: Vec<Axis>, net: Vec<f64>) -> Self {
        let parameters =
            if axes.len() == self.axes.len() { self.parameters.clone() } else { vec![] };
        Self {
            parameters,
            extras: self.extras.clone(),
            ..Self::from_net(axes, self.attributes.clone(), net, self.is_rational())
        }
    }

    pub(crate) fn axis(&self, axis: usize) -> Result<&Axis, Error> {
        let count = self.axes.len();
        require!(
            Dimension,
            axis < count,
            "there is no parameter {}: the model has {count}",
            axis.saturating_add(1)
        );
        Ok(&self.axes[axis])
    }

    /// The offsets in `net` of the controls that act in a cell of spans.
    pub(crate) fn active(&self, cell: &Index) -> impl Iterator<Item = usize> {
        let orders = std::array::from_fn::<_, MAX_PARAMETERS, _>(|axis| {
            self.axes.get(axis).map_or(1, |axis| axis.degree() + 1)
        });
        let firsts = self.axes.iter().zip(cell).map(|(axis, &span)| axis.spans[span].first);
        let base: usize = firsts.zip(self.steps).map(|(first, step)| first * step).sum();
        index::all(&orders).map(move |at| base + index::flatten(&at, &self.steps))
    }

    /// The number of spans along each axis.
    pub(crate) fn span_counts(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.spans.len()).collect()
    }
}

pub(crate) fn check_layout(parameters: usize, attributes: &[String]) -> Result<(), Error> {
    let fits = (1..=MAX_PARAMETERS).contains(&parameters);
    require!(Dimension, fits, "a model has 1 to {MAX_PARAMETERS} parameters, not {parameters}");
    let fits = (1..=MAX_ATTRIBUTES).contains(&attributes.len());
    require!(
        Mismatch,
        fits,
        "a model has 1 to {MAX_ATTRIBUTES} attributes, not {}",
        attributes.len()
    );
    for (at, name) in attributes.iter().enumerate() {
        require!(
            DuplicateName,
            !attributes[..at].contains(name),
            "two attributes are named {name:?}; rename one"
        );
    }
    Ok(())
}

impl TryFrom<NurbsVolume> for Volume {
    type Error = Error;

    fn try_from(stored: NurbsVolume) -> Result<Self, Error> {
        let NurbsVolume { degrees, knots, control, weights, parameters } = stored;
        let alike = degrees.len() == knots.len() && knots.len() == control.shape.len();
        require!(
            Mismatch,
            alike,
            "degrees, knots and shape must each have one entry for each parameter"
        );
        let axes = degrees.into_iter().zip(knots).map(|(degree, knots)| Axis::new(degree, knots));
        let axes = axes.collect::<Result<Vec<_>, _>>()?;
        let shape: Vec<usize> = axes.iter().map(Axis::controls).collect();
        require!(
            Mismatch,
            shape == control.shape,
            "the shape is {:?}, but the knots need {shape:?}",
            control.shape
        );
        Self::new(axes, control.attributes, control.values, weights)?.with_parameters(parameters)
    }
}

impl From<&Volume> for NurbsVolume {
    fn from(volume: &Volume) -> Self {
        let weights =
            volume.unpadded().chunks(volume.width).map(|control| control[volume.width - 1]);
        Self {
            degrees: volume.axes.iter().map(Axis::degree).collect(),
            knots: volume.axes.iter().map(|axis| axis.knots().to_vec()).collect(),
            control: StructuredGrid {
                shape: volume.shape(),
                attributes: volume.attributes.clone(),
                values: volume.control().to_vec(),
            },
            weights: volume.is_rational().then(|| weights.collect()),
            parameters: volume.parameters.clone(),
        }
    }
}
