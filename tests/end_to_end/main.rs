//! Tests that run the `loftsman` binary as its users do.

mod sandbox;

mod curve_spline;
mod curve_tessellate;
mod drawings;
mod frame;
mod meshes;
mod shapes;
mod volumes;
mod waterline;
