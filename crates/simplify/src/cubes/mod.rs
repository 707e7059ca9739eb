//! Splits a formula by cubes, along its prefix.
//!
//! Each split is on a variable of the outermost block that the cube leaves open. The owner of that
//! variable needs to win one half, and the other player both. So the splits form a tree of ands
//! and ors, which reaches the next block when one is used up.

mod choose;
mod part;
mod settle;
mod tree;

pub use part::substitute;
pub use settle::{Cube, Implied};
pub use tree::{CubeId, CubeTree, Hardness, Split};
