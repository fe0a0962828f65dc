//! One more parameter from moving a surface or a curve.

use crate::analysis::frame::POSITION;
use crate::error::{require, require_finite, within};
use crate::{Axis, Error, Volume};
use geom_core::DVec3;
use geom_core::glam::DQuat;
use std::f64::consts::{FRAC_PI_2, TAU};

impl Volume {
    /// The solid that a surface sweeps out along `offset`, or the surface that a curve does. The new
    /// parameter is the last, from 0 to 1, and the other attributes do not change along it.
    ///
    /// # Errors
    ///
    /// Unless there are one or two parameters and a position, and the offset has a length.
    pub fn extrude(&self, offset: DVec3) -> Result<Self, Error> {
        require!(
            Degenerate,
            offset.try_normalize().is_some(),
            "an extrusion needs a finite length"
        );
        self.sweep(Axis::uniform(1, 2, [0.0, 1.0])?, false, |layer, point| {
            (point + layer as f64 * offset, 1.0)
        })
    }

    /// As [`extrude`](Self::extrude), but turning by `angle` radians, right-handedly, about the line
    /// through `origin` along `direction`. The circles are exact.
    ///
    /// # Errors
    ///
    /// As `extrude`, and unless the angle is at most a full turn and not 0.
    pub fn revolve(&self, origin: DVec3, direction: DVec3, angle: f64) -> Result<Self, Error> {
        let turns = f64::MIN_POSITIVE..=1.0 + 1e-12;
        within("number of turns", angle.abs() / TAU, turns, "above 0 and at most 1")?;
        let no_direction = || Error::Degenerate("the axis of revolution needs a direction".into());
        let direction = direction.try_normalize().ok_or_else(no_direction)?;
        // Short arcs keep equal steps of the parameter near equal angles.
        let arcs = (angle.abs() / (0.25 * FRAC_PI_2) - 1e-9).ceil().max(1.0) as usize;
        let joints = (2..2 * arcs).map(|knot| (knot / 2) as f64 / arcs as f64);
        let half = 0.5 * angle / arcs as f64;
        self.sweep(Axis::clamped(2, [0.0, 1.0], joints)?, true, |layer, point| {
            let (arm, weight) =
                ((point - origin).reject_from_normalized(direction), [1.0, half.cos()][layer % 2]);
            let turned = DQuat::from_axis_angle(direction, layer as f64 * half) * arm;
            (point - arm + turned / weight, weight)
        })
    }

    /// `place` gives a control's position in a layer, and a factor for its weight.
    fn sweep(
        &self,
        axis: Axis,
        rational: bool,
        place: impl Fn(usize, DVec3) -> (DVec3, f64),
    ) -> Result<Self, Error> {
        require!(
            Dimension,
            self.axes.len() < 3 && self.has_position(),
            "only a surface or a curve with x and y can be swept"
        );
        let (k, placed) = (self.attributes().len(), self.position_columns());
        let others: Vec<usize> = (0..k).filter(|&at| !placed.contains(&Some(at))).collect();
        let (mut control, mut weights) = (Vec::new(), Vec::new());
        for layer in 0..axis.controls() {
            for (values, lifted) in self.control().chunks(k).zip(self.net.chunks(self.width)) {
                let (position, factor) =
                    place(layer, placed.map(|at| at.map_or(0.0, |at| values[at])).into());
                control.extend(
                    position.to_array().into_iter().chain(others.iter().map(|&at| values[at])),
                );
                weights.push(factor * lifted.get(k).unwrap_or(&1.0));
            }
        }
        require_finite(&control, "the swept positions")?;
        let names = POSITION
            .map(String::from)
            .into_iter()
            .chain(others.iter().map(|&at| self.attributes()[at].clone()));
        let axes = self.axes.iter().cloned().chain([axis]).collect();
        Self::new(
            axes,
            names.collect(),
            control,
            (rational || self.is_rational()).then_some(weights),
        )
    }
}
