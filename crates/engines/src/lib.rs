//! Internal to qedbf, with no stable API: the solving engines.

pub mod bdd;
pub mod cegar;
mod counter;
mod engine;
pub mod interpolation;
pub mod qcdcl;
pub mod search;
pub mod split;

pub use counter::Counter;
pub use engine::{Calculus, Engine, Evidence, JournalWriter, Setup, Stop};
