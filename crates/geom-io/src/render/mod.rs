//! Drawing pictures, which is no file format: scenes in space, and frames of shapes.

#[cfg(feature = "frames")]
pub mod frames;
#[cfg(feature = "picture")]
pub mod picture;
