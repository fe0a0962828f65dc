//! VTK's XML formats for structured data: `.vti`, `.vtr` and `.vts`.

mod arrays;
pub mod read;
pub mod write;
