//! What is asked for: the coefficients, and the conditions on the faces.

use super::formula::Formula;
use super::space::{Face, Joins};
use crate::error::require;
use crate::{Error, Model};
use std::collections::BTreeMap;

/// A number at each point of a model.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(untagged, expecting = "expected a number, or a formula in quotes")
)]
#[non_exhaustive]
pub enum Coefficient {
    /// The same everywhere.
    Number(f64),
    /// An attribute's name, or a formula in x, y, z and the attributes.
    Formula(String),
}

impl From<f64> for Coefficient {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<&str> for Coefficient {
    fn from(formula: &str) -> Self {
        Self::Formula(formula.into())
    }
}

/// What holds on a face: a `value` alone, or k ∂u/∂n = `flux` + `transfer` (`ambient` − u), where
/// n points outwards and what is not given is 0.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Condition {
    /// The solution there.
    pub value: Option<Coefficient>,
    /// What flows in through each unit of area.
    pub flux: Option<Coefficient>,
    /// The coefficient of transfer to the surroundings.
    pub transfer: Option<Coefficient>,
    /// The value in the surroundings.
    pub ambient: Option<Coefficient>,
}

geom_core::setters!(Condition {
    with_value(value: Coefficient),
    with_flux(flux: Coefficient),
    with_transfer(transfer: Coefficient),
    with_ambient(ambient: Coefficient),
});

/// The equation −∇·(k∇u) = f on a model.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct Problem {
    /// The name of the attribute that will hold u; `solution` by default.
    pub unknown: String,
    /// k, which must be positive; 1 by default.
    pub conductivity: Coefficient,
    /// f; 0 by default.
    pub source: Coefficient,
    /// Faces by parameter and end, such as `u0`, in every block where they are not joined; or as
    /// `2:u0` in one block. A face that is not named is insulated.
    pub boundary: BTreeMap<String, Condition>,
    /// The solution's degree, 3 by default, or the model's if that is higher.
    pub degree: usize,
    /// The least number of spans along each parameter, or one number for all; 8 by default.
    pub cells: Vec<usize>,
}

geom_core::setters!(Problem {
    with_unknown(unknown: impl Into<String>),
    with_conductivity(conductivity: impl Into<Coefficient>),
    with_source(source: impl Into<Coefficient>),
    with_boundary(boundary: impl Into<BTreeMap<String, Condition>>),
    with_degree(degree: usize),
    with_cells(cells: impl Into<Vec<usize>>),
});

impl Default for Problem {
    fn default() -> Self {
        let (unknown, boundary) = ("solution".into(), BTreeMap::new());
        Self {
            unknown,
            conductivity: 1.0.into(),
            source: 0.0.into(),
            boundary,
            degree: 3,
            cells: vec![8],
        }
    }
}

/// The law on a face.
pub enum Law {
    Value(Formula),
    /// The flux, the transfer and the ambient value.
    Exchange([Formula; 3]),
}

/// A problem with its formulas parsed, and a law and a name for each face that is not joined.
pub struct Equation {
    pub conductivity: Formula,
    pub source: Formula,
    pub faces: Vec<(Face, String, Option<Law>)>,
}

impl Equation {
    pub fn new(problem: &Problem, model: &Model, joins: &Joins) -> Result<Self, Error> {
        let formula = |given: Option<&Coefficient>, role: String| match given {
            Some(Coefficient::Formula(text)) => Formula::parse(text, model.attributes(), role),
            Some(&Coefficient::Number(number)) => Ok(Formula::constant(number, role)),
            None => Ok(Formula::constant(0.0, role)),
        };
        let parameters = model.blocks()[0].parameters();
        let plain = |face: &Face| format!("{}{}", parameters[face.axis], face.end);
        let means = |name: &str, face: &Face| {
            let (block, side) =
                name.split_once(':').filter(|(block, _)| block.parse::<usize>().is_ok()).unzip();
            let (side, letter) = (side.unwrap_or(name), ["u", "v", "w"][face.axis]);
            let is_by_letter =
                side == format!("{letter}{}", face.end) && !parameters.iter().any(|p| p == letter);
            block.is_none_or(|block| block.parse() == Ok(face.block))
                && (side == plain(face) || is_by_letter)
        };
        for (name, condition) in &problem.boundary {
            let known: Vec<String> =
                Face::all(model).filter(|face| face.block == 0).map(|face| plain(&face)).collect();
            let is_known = Face::all(model).any(|face| means(name, &face));
            require!(
                Invalid,
                is_known,
                "there is no face {name:?}; choose from {}, or in one block as 0:{}",
                known.join(", "),
                known[0]
            );
            let is_open = joins.outer.iter().any(|face| means(name, face));
            require!(
                Invalid,
                is_open,
                "the face {name} is joined to another or has no area, so it takes no condition"
            );
            let Condition { value, flux, transfer, ambient } = condition;
            let is_clear = value.is_some() != (flux.is_some() || transfer.is_some())
                && (ambient.is_none() || transfer.is_some());
            require!(
                Invalid,
                is_clear,
                "the face {name} needs either a value, or a flux or a transfer with its ambient"
            );
        }
        let face = |face: &Face| {
            // A name with its block goes before one for all blocks.
            let named = problem.boundary.iter().filter(|(name, _)| means(name, face));
            let Some((name, condition)) = named.max_by_key(|(name, _)| name.contains(':')) else {
                return Ok((*face, plain(face), None));
            };
            let part = |given: &Option<Coefficient>, what: &str| {
                formula(given.as_ref(), format!("the {what} on {name}"))
            };
            let law = match &condition.value {
                Some(_) => Law::Value(part(&condition.value, "value")?),
                None => Law::Exchange([
                    part(&condition.flux, "flux")?,
                    part(&condition.transfer, "transfer")?,
                    part(&condition.ambient, "ambient")?,
                ]),
            };
            Ok((*face, name.clone(), Some(law)))
        };
        Ok(Self {
            conductivity: formula(Some(&problem.conductivity), "the conductivity".into())?,
            source: formula(Some(&problem.source), "the source".into())?,
            faces: joins.outer.iter().map(face).collect::<Result<_, Error>>()?,
        })
    }
}
