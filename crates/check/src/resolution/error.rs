//! Why a trace proves nothing.

use formats::scan::{ReadError, ScanError};
use formula::Var;

/// A side condition that a step breaks. Each variable is one of the clausal form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("input clause: the formula has no such clause; the trace may be of another formula")]
    ForeignClause,
    #[error("initial cube: it misses clause {0} of the formula; the trace may be of another one")]
    MissedClause(usize),
    #[error("tautology: opposite literals that no merge explains")]
    Tautology(Var),
    #[error("antecedent: it is no earlier step")]
    UnknownAntecedent,
    #[error("antecedent: clauses and cubes are mixed")]
    WrongKind,
    #[error("resolution: the antecedents have no pivot")]
    NoPivot,
    #[error("resolution: the antecedents clash on a second variable that cannot be merged")]
    SecondPivot(Var),
    #[error("resolution: the pivot is a merged literal")]
    MergedPivot(Var),
    #[error("resolution: the pivot is of the kind that needs QU-resolution")]
    NeedsQu(Var),
    #[error("merge: the variable does not lie inside the pivot")]
    MergeOutsidePivot(Var),
    #[error("merge: it needs long-distance resolution")]
    NeedsLongDistance(Var),
    #[error("reduction: a literal is dropped that cannot be reduced")]
    NotReducible(Var),
}

impl RuleError {
    pub(super) fn var(self) -> Option<Var> {
        use RuleError::*;
        match self {
            Tautology(var) | SecondPivot(var) | MergedPivot(var) | NeedsQu(var) => Some(var),
            MergeOutsidePivot(var) | NeedsLongDistance(var) | NotReducible(var) => Some(var),
            ForeignClause | MissedClause(_) | UnknownAntecedent | WrongKind | NoPivot => None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Read(ReadError),
    #[error("the trace is cut off: it ends before its result")]
    CutOff,
    #[error("the trace has no proof: its solver stopped without an answer")]
    Undecided,
    #[error("the trace states a result, but has no empty clause or cube")]
    NoEmptyStep,
    #[error("the trace has more than {} steps", u32::MAX)]
    TooLong,
    #[error("step {0}: the numbers of steps must rise")]
    OutOfOrder(u64),
    #[error("the trace belongs to another formula: this one has no variable {0}")]
    ForeignVariable(u32),
    #[error("the trace belongs to another formula: this one quantifies variable {0} differently")]
    ForeignPrefix(u32),
    #[error("the trace belongs to another formula: its step {0} has the number of a clause")]
    ForeignCount(u64),
    #[error("step {id}: {cause}{}", variable.map_or(String::new(), |n| format!(" (variable {n})")))]
    Step { id: u64, cause: RuleError, variable: Option<u32> },
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        match error.cause {
            ScanError::Truncated => Error::CutOff,
            _ => Error::Read(error),
        }
    }
}
