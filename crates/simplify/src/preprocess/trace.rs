//! The steps from a CNF to its preprocessed form, with enough detail to undo or to prove each.
//!
//! Clauses never change. A step ends the life of some and starts the life of others.

use formula::{Level, Lit, Var};

/// The clauses of the input come first, in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub(super) u32);

impl ClauseId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub enum Edit {
    /// `clause` follows from `hints` by unit propagation, and is added.
    Add {
        clause: ClauseId,
        hints: Box<[ClauseId]>,
    },
    /// `clause` follows from `hints` by unit propagation, and is deleted.
    Delete {
        clause: ClauseId,
        hints: Box<[ClauseId]>,
    },
    /// `from` loses the universal literals that come after all its existential ones.
    Reduce {
        from: ClauseId,
        to: ClauseId,
    },
    Patch(Box<Patch>),
    Shrink(Box<Shrink>),
    Expand(Box<Expand>),
}

/// Deletes clauses that the existential player can satisfy with `pivot` at no cost. To undo it,
/// `pivot` is made true whenever the outer literals of every partner satisfy that partner.
#[derive(Clone, Debug)]
pub struct Patch {
    pub pivot: Lit,
    /// The last level that `pivot` may read. Its literals and earlier ones are *outer*.
    pub horizon: Level,
    pub deleted: Vec<ClauseId>,
    /// The other clauses with `pivot`.
    pub kept: Vec<ClauseId>,
    /// All clauses with `!pivot`.
    pub partners: Vec<ClauseId>,
    /// One for each deleted clause and partner that do not clash on an outer literal, in the
    /// order of `deleted`.
    pub witnesses: Vec<Witness>,
}

/// `implied` is a live clause within `deleted` and the outer literals of `partner`.
#[derive(Clone, Copy, Debug)]
pub struct Witness {
    pub deleted: ClauseId,
    pub partner: ClauseId,
    pub implied: ClauseId,
}

/// Removes the universal `pivot` from clauses that clash with every partner on an outer literal.
/// To undo it, `pivot` is made false whenever the outer literals of such a clause are false.
#[derive(Clone, Debug)]
pub struct Shrink {
    pub pivot: Lit,
    /// Each clause before and after.
    pub shrunk: Vec<(ClauseId, ClauseId)>,
    /// The other clauses with `pivot`.
    pub kept: Vec<ClauseId>,
    /// All clauses with `!pivot`.
    pub partners: Vec<ClauseId>,
}

/// Replaces an innermost universal variable by both of its values.
#[derive(Clone, Debug)]
pub struct Expand {
    pub variable: Var,
    /// The later variables that it can affect, each with its new twin. The old one now replies
    /// to false, and the twin to true.
    pub twins: Vec<(Var, Var)>,
    /// Each affected clause, and what it becomes for false and for true.
    pub parts: Vec<(ClauseId, [Option<ClauseId>; 2])>,
}
