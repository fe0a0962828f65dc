//! The exact kernel: closing a mesh, cutting it along its intersections, choosing the facets that
//! bound material, and rounding the result so that it stays regular.

pub mod arrangement;
pub mod dropped;
pub mod exact;
pub mod grow;
pub mod meetings;
pub mod membership;
pub mod pair;
pub mod prepare;
pub mod round;
pub mod stitch;
pub mod winding;
