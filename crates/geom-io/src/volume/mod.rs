//! Structured grids and volume models.

#[cfg(feature = "vtk")]
mod dataset;
#[cfg(feature = "grids")]
pub mod grids;
#[cfg(feature = "volume-json")]
pub mod json;
#[cfg(feature = "volume-model")]
pub mod model;
#[cfg(feature = "grids")]
mod nifti;
#[cfg(feature = "grids")]
mod npy;
#[cfg(feature = "grids")]
mod nrrd;
mod packed;
#[cfg(feature = "plot3d")]
pub mod plot3d;
#[cfg(feature = "volume-json")]
mod stored;
#[cfg(feature = "vtk")]
pub mod vtk;
#[cfg(feature = "grids")]
mod vtk_xml;
