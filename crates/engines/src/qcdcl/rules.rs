//! Which inferences and decisions the search may make.

use crate::Calculus;

/// When a variable may be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decisions {
    /// After all earlier variables.
    InPrefixOrder,
    /// After the earlier variables that it has turned out to depend on (Peitl, Slivovsky and
    /// Szeider, Dependency Learning for QBF, 2019).
    ByLearnedDependencies,
    /// Each of these by turns, as each solves formulas that the other does not.
    Alternating,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Rules {
    /// Long-distance resolution.
    pub merges: bool,
    /// QU-resolution.
    pub probes: bool,
    /// Initial cubes may leave blocked clauses open.
    pub eliminates: bool,
    pub decisions: Decisions,
}

pub(super) fn rules(calculus: Option<Calculus>, decisions: Decisions) -> Rules {
    Rules {
        merges: matches!(calculus, None | Some(Calculus::LongDistance)),
        probes: matches!(calculus, None | Some(Calculus::Qu)),
        eliminates: true,
        decisions,
    }
}
