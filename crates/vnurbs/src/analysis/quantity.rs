//! Attributes by name, and those that follow from a flow.

use crate::analysis::frame::{POSITION, curl};
use crate::error::within;
use crate::index::three;
use crate::spline::jet::EVERYWHERE;
use crate::{Error, Location, Model, Volume};
use geom_core::DVec3;
use geom_core::glam::DMat3;

/// How a model is read as a flow.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
pub struct FlowOptions {
    /// The name before `_x`, `_y` and `_z` in the velocity's attributes. By default it is
    /// `velocity`, or else the first such vector, or else the attributes `u`, `v` and `w`. The name of
    /// one attribute, alone or before `_flux`, gives the flow down its gradient.
    pub vector: Option<String>,
    /// The gas's ratio of specific heats, for pressure and Mach number: 1.4 by default.
    pub gamma: f64,
}

geom_core::setters!(FlowOptions {
    with_vector(vector: impl Into<Option<String>>),
    with_gamma(gamma: f64),
});

impl Default for FlowOptions {
    fn default() -> Self {
        Self { vector: None, gamma: 1.4 }
    }
}

impl FlowOptions {
    /// The block's velocity alone, with three components.
    pub(crate) fn velocity(&self, block: &Volume) -> Result<Volume, Error> {
        let vector = |name: &str| POSITION.map(|axis| format!("{name}_{axis}"));
        let mut candidates = vec![vector(self.vector.as_deref().unwrap_or("velocity"))];
        // ParaView numbers the components.
        let numbered = |name: &str| [0, 1, 2].map(|axis| format!("{name}:{axis}"));
        candidates.push(numbered(self.vector.as_deref().unwrap_or("velocity")));
        if self.vector.is_none() {
            candidates
                .extend(block.attributes().iter().filter_map(|n| n.strip_suffix("_x")).map(vector));
            candidates.extend(
                block.attributes().iter().filter_map(|n| n.strip_suffix(":0")).map(numbered),
            );
            candidates.extend([["u", "v", "w"], ["vx", "vy", "vz"]].map(|v| v.map(String::from)));
        }
        let mut found =
            candidates.iter().map(|names| names.each_ref().map(|n| block.attribute(n).ok()));
        let columns = found.find(|columns| columns[0].is_some() && columns[1].is_some());
        let scalar = self
            .vector
            .as_deref()
            .and_then(|name| block.attribute(name.strip_suffix("_flux").unwrap_or(name)).ok());
        if let (None, Some(potential)) = (columns, scalar) {
            return descent(&block.gather(&[Some(potential)], &["potential"]), block.geometry()?);
        }
        let missing = || Error::NoVelocity {
            wanted: candidates[0].to_vec(),
            known: block.attributes().to_vec(),
        };
        Ok(block.gather(&columns.ok_or_else(missing)?, &VELOCITY))
    }
}

const VELOCITY: [&str; 3] = ["velocity_x", "velocity_y", "velocity_z"];

/// The spline through minus a potential's gradient at its Greville points.
fn descent(potential: &Volume, geometry: &Volume) -> Result<Volume, Error> {
    // A little inside, since a collapsed edge has a gradient only as a limit.
    let inside = |axis: &crate::Axis| {
        axis.greville().iter().map(|t| t.clamp(axis.at(1e-7), axis.at(1.0 - 1e-7))).collect()
    };
    let lines: Vec<Vec<f64>> = potential.axes.iter().map(inside).collect();
    let jets = potential.unmasked_lattice(&lines, crate::Order::First)?;
    let points = crate::index::lattice_points(&lines);
    let values =
        geometry.frames_at(&points).zip(jets.chunks(1 + lines.len())).flat_map(|(frame, jet)| {
            let normals = frame.contravariant().unwrap_or_default();
            (-normals.iter().zip(&jet[1..]).map(|(normal, slope)| normal * slope).sum::<DVec3>())
                .to_array()
        });
    let mut velocity = potential.through_greville(&VELOCITY, values.collect())?;
    velocity.extras.masks = potential.extras.masks.iter().cycle().take(3).cloned().collect();
    Ok(velocity)
}

/// The rate of change of `velocity` in space: row i is the gradient of component i.
pub(crate) fn velocity_gradient(
    geometry: &Volume,
    velocity: &Volume,
    point: DVec3,
) -> Option<DMat3> {
    let [u, v, w] = geometry.frame_at(point).contravariant()?;
    Some(velocity.jet_in(point, &EVERYWHERE).1 * DMat3::from_cols(u, v, w).transpose())
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Attribute,
    Speed,
    Pressure,
    Mach,
    Vorticity,
    QCriterion,
    Divergence,
    /// One component of the curl.
    Curl(usize),
}

const DERIVED: [(&str, Kind); 9] = [
    ("speed", Kind::Speed),
    ("pressure", Kind::Pressure),
    ("mach", Kind::Mach),
    ("vorticity", Kind::Vorticity),
    ("q_criterion", Kind::QCriterion),
    ("divergence", Kind::Divergence),
    ("vorticity_x", Kind::Curl(0)),
    ("vorticity_y", Kind::Curl(1)),
    ("vorticity_z", Kind::Curl(2)),
];

/// A number at each point of a model: an attribute, or one derived from its flow.
///
/// | name | value |
/// |---|---|
/// | `speed` | the length of the velocity |
/// | `pressure` | (gamma - 1) `density` `energy`, with the internal energy for each mass |
/// | `mach` | speed over the root of gamma (gamma - 1) `energy`; NaN unless that is positive |
/// | `vorticity` | the length of the velocity's curl; NaN where the Jacobian is singular |
/// | `q_criterion` | half the squared rotation less half the squared strain; likewise |
/// | `divergence`; `vorticity_x`, `_y`, `_z` | the velocity's divergence; the components of its curl; likewise |
///
/// Each is NaN where an attribute that it reads is masked.
#[derive(Clone, Debug)]
pub struct Quantity<'a> {
    pub(crate) model: &'a Model,
    kind: Kind,
    gamma: f64,
    /// For each block, the volumes of one attribute or one vector that the formula reads.
    inputs: Vec<Vec<Volume>>,
}

impl<'a> Quantity<'a> {
    /// The attribute of that name or, if there is none, the derived quantity.
    ///
    /// # Errors
    ///
    /// [`Error::UnknownAttribute`] lists the names that this model has.
    pub fn new(model: &'a Model, name: &str, options: &FlowOptions) -> Result<Self, Error> {
        within(
            "ratio of specific heats",
            options.gamma,
            1f64.next_up()..=1e3,
            "above 1 and at most 1000",
        )?;
        let spelled = name.to_lowercase().replace('-', "_");
        let derived = DERIVED.iter().find(|(name, _)| *name == spelled).map(|&(_, kind)| kind);
        let kind = model.blocks()[0].attribute(name).ok().map(|_| Kind::Attribute).or(derived);
        let unknown =
            || Error::UnknownAttribute { name: name.into(), known: Self::names(model, options) };
        let kind = kind.ok_or_else(unknown)?;
        let inputs = model.blocks().iter().map(|block| inputs(block, kind, name, options));
        Ok(Self { model, kind, gamma: options.gamma, inputs: inputs.collect::<Result<_, _>>()? })
    }

    /// The model's attributes, and the quantities that can be derived from them.
    pub fn names(model: &Model, options: &FlowOptions) -> Vec<String> {
        let first = &model.blocks()[0];
        let follows = |(name, kind): &&(&str, Kind)| {
            first.attribute(name).is_err() && inputs(first, *kind, name, options).is_ok()
        };
        let derived = DERIVED.iter().filter(follows).map(|(name, _)| (*name).to_owned());
        model.attributes().iter().cloned().chain(derived).collect()
    }

    /// The value at a location of the same model; NaN at one that is not in it.
    pub fn at(&self, location: &Location) -> f64 {
        let is_inside = |block: &Volume| {
            block.axes.len() <= 3
                && block.axes.iter().zip(location.parameters).all(|(a, t)| a.contains(t))
        };
        match self.model.blocks().get(location.block).is_some_and(is_inside) {
            true => self.value(location.block, &location.parameters),
            false => f64::NAN,
        }
    }

    pub(crate) fn value(&self, block: usize, parameters: &[f64]) -> f64 {
        let (inputs, point) = (&self.inputs[block], DVec3::from(three(parameters, 0.0)));
        let gradient = || velocity_gradient(&inputs[1], &inputs[0], point).unwrap_or(DMat3::NAN);
        match self.kind {
            _ if inputs.iter().any(|input| input.lacks(parameters)) => f64::NAN,
            Kind::Curl(axis) => curl(gradient())[axis],
            Kind::Divergence => gradient().to_cols_array().iter().step_by(4).sum(),
            Kind::Attribute => inputs[0].scalar(parameters),
            Kind::Speed => inputs[0].vector_at(point).length(),
            Kind::Pressure => {
                (self.gamma - 1.0) * inputs[0].scalar(parameters) * inputs[1].scalar(parameters)
            }
            Kind::Mach => {
                let squared = self.gamma * (self.gamma - 1.0) * inputs[1].scalar(parameters);
                if squared > 0.0 {
                    inputs[0].vector_at(point).length() / squared.sqrt()
                } else {
                    f64::NAN
                }
            }
            Kind::Vorticity => curl(gradient()).length(),
            Kind::QCriterion => {
                let gradient = gradient();
                let square = gradient * gradient;
                -0.5 * (square.x_axis.x + square.y_axis.y + square.z_axis.z)
            }
        }
    }

    /// The spline itself, if the quantity is a plain attribute.
    pub(crate) fn spline(&self, block: usize) -> Option<&Volume> {
        (self.kind == Kind::Attribute).then(|| &self.inputs[block][0])
    }
}

fn inputs(
    block: &Volume,
    kind: Kind,
    name: &str,
    options: &FlowOptions,
) -> Result<Vec<Volume>, Error> {
    if kind != Kind::Attribute {
        block.geometry()?;
    }
    Ok(match kind {
        Kind::Attribute => vec![block.select(&[name])?],
        Kind::Speed => vec![options.velocity(block)?],
        Kind::Pressure => vec![block.select(&["density"])?, block.select(&["energy"])?],
        Kind::Mach => vec![options.velocity(block)?, block.select(&["energy"])?],
        Kind::Vorticity | Kind::QCriterion | Kind::Divergence | Kind::Curl(_) => {
            vec![options.velocity(block)?, block.geometry()?.clone()]
        }
    })
}
