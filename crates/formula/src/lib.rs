//! Internal to qedbf, with no stable API: formulas and and-inverter graphs.

mod aig;
mod circuit;
mod formula;
mod lemma;
mod lists;
mod lit;
mod partition;
mod prefix;
mod rewrite;
mod strategy;
pub mod tree;
mod tseitin;

pub use aig::{Aig, Edge, Node};
pub use circuit::{Circuit, GateKind};
pub use formula::{Formula, Matrix, Names};
pub use lemma::{Hint, HintKind, Lemma};
pub use lists::{Cnf, Lists};
pub use lit::{Lit, Var};
pub use partition::Partition;
pub use prefix::{Block, Level, Player, Prefix};
pub use rewrite::Rewriter;
pub use strategy::Strategy;
pub use tseitin::Tseitin;
