//! Structured grids and volume models.

#[cfg(feature = "volume-json")]
pub mod json;
#[cfg(feature = "plot3d")]
pub mod plot3d;
#[cfg(feature = "vtk")]
pub mod vtk;
