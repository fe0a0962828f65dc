//! Meshes in floating point: adjacency, trees and edits. Nothing here decides an intersection.

pub mod disjoint_sets;
pub mod distance;
pub mod edges;
pub mod edit;
pub mod jagged;
pub mod nearest;
pub mod oriented_box;
pub mod shell;
pub mod stars;
pub mod surface;
pub mod topology;
pub mod tree;
pub mod triangle;
