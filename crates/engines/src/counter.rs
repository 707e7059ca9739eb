//! What engines count for `--stats`.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Counter {
    Attempts,
    CacheHits,
    CadicalConflicts,
    DatabaseReductions,
    DecidedStates,
    Decisions,
    Divisions,
    Expansions,
    FailedLiterals,
    FalseCasesSkipped,
    ForcedMoves,
    InitialCubes,
    LearnedClauses,
    LearnedCubes,
    LearnedDependencies,
    LearnedMoves,
    LightConflicts,
    Moves,
    Nodes,
    Parts,
    PartsByThePortfolio,
    PeakNodes,
    ProofClauses,
    ProofSteps,
    Propagations,
    PureLiterals,
    Refinements,
    Resolutions,
    Restarts,
    SharedCalls,
    SharedMoves,
    SimulatedMoves,
    States,
    Steps,
    SweptCalls,
    SweptExpansions,
    Ticks,
    TrueCasesSkipped,
    UnitLiterals,
}

/// The name in snake case. Scripts read these names, so a variant keeps its spelling.
impl fmt::Display for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, letter) in format!("{self:?}").char_indices() {
            let gap = if position > 0 && letter.is_ascii_uppercase() { "_" } else { "" };
            write!(f, "{gap}{}", letter.to_ascii_lowercase())?;
        }
        Ok(())
    }
}
