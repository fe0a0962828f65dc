//! Tests that run the `loftsman` binary as its users do.

mod sandbox;

mod frame;
mod shapes;
