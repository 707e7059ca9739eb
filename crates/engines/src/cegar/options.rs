//! The variants of refinement.

use sat::{Backend, First};
use support::SHRUNK;

/// Which lost plays are also refined by expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expansion {
    Never,
    /// Those that the owner of the innermost block loses there.
    Innermost,
    /// All. A block passes on the expansions that made it lose to the block that it blames.
    Recursive,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub expansion: Expansion,
    /// Whether the innermost move is put into the whole matrix, or only into the gates that
    /// explain its value.
    pub cofactors: bool,
    /// Whether each block sees the whole matrix from the start, and hopes for the best in the
    /// later blocks. Otherwise it sees the conjuncts that end with it.
    pub looks_ahead: bool,
    /// Whether to guess functions from the opponent's past moves.
    pub learns_functions: bool,
    pub shares_gates: bool,
    /// Each choice wins formulas that the other loses.
    pub first: First,
    /// The conflicts after which the last block tries simulation and sweeping.
    pub patience: u64,
    pub backend: Backend,
}

impl Options {
    pub const EXPAND: Options = Options {
        expansion: Expansion::Recursive,
        cofactors: true,
        looks_ahead: false,
        learns_functions: true,
        shares_gates: true,
        first: First::Newest,
        patience: if SHRUNK { 1 } else { 300 },
        backend: Backend::Both,
    };

    pub const ABSTRACT: Options = Options {
        expansion: Expansion::Innermost,
        cofactors: false,
        learns_functions: false,
        ..Options::EXPAND
    };

    pub const LOOKAHEAD: Options = Options {
        looks_ahead: true,
        first: First::Inputs,
        expansion: Expansion::Never,
        cofactors: true,
        ..Options::ABSTRACT
    };
}
