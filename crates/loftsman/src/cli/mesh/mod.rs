//! `loftsman mesh`.

mod combine;
mod files;
mod inspect;
mod reshape;
mod solids;
mod waterline;

use super::report::Run;
use loftsman::mesh::{BooleanOptions, Operation};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Say whether a mesh is regular, and if not, why (exit code 1)
    Check(inspect::Check),
    /// Resolve self-intersections into a solid that is regular as written
    Regularize(solids::Regularize),
    /// Make a regular solid of any triangles: close cracks, fill holes, turn faces
    Repair(solids::Repair),
    /// Keep what is in any of the solids
    Union(combine::Operands),
    /// Keep what is in all of the solids
    Intersection(combine::Operands),
    /// Keep what is in the first solid and in no other
    Difference(combine::Difference),
    /// Cut a solid with a plane, and close the cut
    Split(combine::Split),
    /// Scale, turn and move a mesh, in that order
    Transform(reshape::Transform),
    /// Use fewer triangles, within a tolerance both ways
    Simplify(reshape::Simplify),
    /// Wrap a mesh in its convex hull
    Hull(reshape::Hull),
    /// Move a solid's surface outwards or inwards, never by less than the distance
    Offset(solids::Offset),
    /// Make waterline passes for a ball-end tool on a three-axis machine
    Waterline(waterline::Arguments),
    /// Draw meshes as a picture, with their self-intersections marked
    Draw(inspect::Draw),
}

impl Command {
    pub fn run(self, run: &mut Run) -> anyhow::Result<()> {
        match self {
            Self::Check(arguments) => arguments.run(run),
            Self::Regularize(arguments) => arguments.run(run),
            Self::Repair(arguments) => arguments.run(run),
            Self::Union(operands) => operands.run(run, &BooleanOptions::new(Operation::Union)),
            Self::Intersection(operands) => {
                operands.run(run, &BooleanOptions::new(Operation::Intersection))
            }
            Self::Difference(arguments) => arguments.run(run),
            Self::Split(arguments) => arguments.run(run),
            Self::Transform(arguments) => arguments.run(run),
            Self::Simplify(arguments) => arguments.run(run),
            Self::Hull(arguments) => arguments.run(run),
            Self::Offset(arguments) => arguments.run(run),
            Self::Waterline(arguments) => arguments.run(run),
            Self::Draw(arguments) => arguments.run(run),
        }
    }
}
