//! Splits a formula by cubes, along its prefix.
//!
//! Each split is on a variable of the outermost block that the cube leaves open. The owner of that
//! variable needs to win one half, and the other player both. So the splits form a tree of ands
//! and ors, which reaches the next block when one is used up.

mod choose;
mod horizons;
mod part;
mod rest;
mod settle;
mod tree;

pub use horizons::horizons;
pub use part::substitute;
pub use rest::Implied;
pub use settle::Cube;
pub use tree::{CubeId, CubeTree, Hardness, Split};
