//! What conflict analysis keeps between calls, to save allocations.

use formula::{Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Unseen,
    Redundant,
    Needed,
}

/// Scratch space of the analysis.
#[derive(Debug)]
pub(super) struct Analysis {
    /// The number of the player's literals in the resolvent, by depth.
    pub own_at_depth: Vec<u32>,
    pub involved: Vec<Var>,
    pub refuted: Vec<Lit>,
    pub marks: Vec<Mark>,
    pub marked: Vec<Lit>,
    pub lits: Vec<Lit>,
}

impl Analysis {
    pub fn new(var_count: usize) -> Analysis {
        let (own_at_depth, involved, refuted, marked, lits) = Default::default();
        let marks = vec![Mark::Unseen; var_count];
        Analysis { own_at_depth, involved, refuted, marks, marked, lits }
    }
}
