//! Tests that run the `loftsman` binary as its users do.

mod sandbox;

mod bad_input;
mod curve_arcs;
mod curve_fit;
mod curve_spline;
mod curve_tessellate;
mod drawing_faults;
mod drawings;
mod editor;
mod editor_routes;
mod editor_server;
mod frame;
mod manual;
mod mesh_faults;
mod mesh_solids;
mod meshes;
mod promises;
mod saved_files;
mod shapes;
mod surfaces;
mod svg_as_painted;
mod volume_faults;
mod volumes;
mod waterline;
