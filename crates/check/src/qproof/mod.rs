//! Checks QPROOF proofs as they come, in memory for the live clauses and the variables.
//!
//! Every rule but two keeps the truth value of the formula. `a` may make it false, and `d` may
//! make it true. So a proof without `a` that has the empty clause shows that the formula is false,
//! and a proof without `d` that leaves no clause shows that it is true.

mod rules;
mod store;
#[cfg(test)]
mod tests;
mod variables;

use crate::{Verdict, ensure};
use formats::qproof::{ClauseId, Layout, QproofStep};
use formula::{Formula, Lit, Player};
use std::ops::Range;
use store::Store;
use variables::Variables;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("levels can be shifted only before all other steps")]
    LateShift,
    #[error("variable {0} is shifted twice")]
    ShiftedTwice(i32),
    #[error("other variables are shifted, and variable {0} is not")]
    NotShifted(i32),
    #[error("the levels change the order of the quantifiers at variable {0}")]
    Reordered(i32),
    #[error("variable {0} is already in use")]
    NotNew(i32),
    #[error("the level of a new variable holds a universal one")]
    UniversalLevel,
    #[error("variable {0} is not declared")]
    Undeclared(i32),
    #[error("the next clause id is {0}")]
    WrongId(ClauseId),
    #[error("clause {0} is not live")]
    NotLive(ClauseId),
    #[error("the new clause is a tautology")]
    Tautology,
    #[error("the step lists no clause to resolve")]
    EmptyChain,
    #[error("clause {0} does not clash with the resolvent on exactly one variable")]
    BadPivot(ClauseId),
    #[error("the resolvent is no subset of the clause")]
    NotImplied,
    #[error("a clause cannot justify its own deletion")]
    SelfJustified,
    #[error("the step needs an existential variable to pivot on")]
    NotExistential,
    #[error("clause {0} is listed twice")]
    ListedTwice(ClauseId),
    #[error("clause {0} does not hold the pivot")]
    WithoutPivot(ClauseId),
    #[error("a live clause with the pivot is not listed")]
    Unlisted,
    #[error("clause {0} has no opposite literal at the pivot's level or outside it")]
    NotBlocked(ClauseId),
    #[error("the literal is not universal")]
    NotUniversal,
    #[error("the clause holds the negation of the literal")]
    OppositeLiteral,
    #[error("clause {0} holds a variable that is quantified later than the pivot")]
    LaterVariable(ClauseId),
    #[error("the resolvent of clauses {0} and {1} is not listed")]
    MissingResolvent(ClauseId, ClauseId),
    #[error("a proof cannot both add clauses freely (a) and delete them freely (d)")]
    MixedModes,
    #[error("the proof ends without the empty clause, and with {0} clauses left")]
    Unfinished(usize),
    #[error("the proof adds clauses freely (a), so its empty clause shows nothing")]
    FreeAdditions,
    #[error("the proof deletes clauses freely (d), so leaving none shows nothing")]
    FreeDeletions,
}

/// After an error, its state means nothing.
pub struct Checker {
    /// That the formula is false, and that it is true.
    claims: [Verdict; 2],
    variables: Variables,
    /// Each clause is sorted and has no repeats. Its variables are dense indices.
    clauses: Store,
    /// By literal: the number of live clauses that hold it.
    occurrences: Vec<u32>,
    /// By literal. All are false between steps.
    marks: Vec<bool>,
    has_empty_clause: bool,
    adds_freely: bool,
    deletes_freely: bool,
    /// Lent to each step, to save it an allocation.
    spare: Vec<Lit>,
    scratch: Vec<Lit>,
    listed: Vec<ClauseId>,
}

impl Checker {
    /// Starts from [`Formula::clausal_form`]. The levels of `layout` are checked like shifts.
    pub fn new(formula: &Formula, layout: &Layout) -> Checker {
        let (prefix, cnf) = formula.clausal_form();
        let mut checker = Checker {
            claims: [Player::Forall, Player::Exists].map(|it| Verdict::of_value(formula, it)),
            clauses: Store::default(),
            occurrences: vec![0; 2 * prefix.var_count()],
            marks: vec![false; 2 * prefix.var_count()],
            variables: Variables::new(prefix.into_owned(), layout),
            has_empty_clause: false,
            adds_freely: false,
            deletes_freely: false,
            spare: Vec::new(),
            scratch: Vec::new(),
            listed: Vec::new(),
        };
        for clause in cnf.iter() {
            checker.insert(normalised(clause.to_vec()));
        }
        checker
    }

    pub fn check(&mut self, step: QproofStep) -> Result<(), RuleError> {
        if !matches!(step, QproofStep::Shift { .. }) {
            self.variables.end_shifts()?;
        }
        match step {
            QproofStep::Shift { level, vars } => self.variables.shift(level, vars),
            QproofStep::Extend { level, vars } => self.extend(level, vars),
            QproofStep::Resolve { id, clause, chain } => self.add_resolvent(id, clause, chain),
            QproofStep::Block { id, clause, partners } => self.add_blocked(id, clause, partners),
            QproofStep::Reduce { id, lit, from } => self.add_reduced(id, lit, from),
            QproofStep::Add { id, clause } => self.add_freely(id, clause),
            QproofStep::Retract { id, chain } => self.delete_implied(id, chain),
            QproofStep::Eliminate { var, clauses, resolvents } => {
                self.eliminate(var, clauses, resolvents)
            }
            QproofStep::Delete { ids } => self.delete_freely(ids),
        }
    }

    /// What the steps so far prove.
    pub fn conclude(&mut self) -> Result<Verdict, RuleError> {
        self.variables.end_shifts()?;
        if self.has_empty_clause {
            ensure(!self.adds_freely, RuleError::FreeAdditions).map(|()| self.claims[0].clone())
        } else {
            let left = self.clauses.live_count();
            ensure(left == 0, RuleError::Unfinished(left))?;
            ensure(!self.deletes_freely, RuleError::FreeDeletions).map(|()| self.claims[1].clone())
        }
    }

    fn buffer(&mut self) -> Vec<Lit> {
        self.spare.clear();
        std::mem::take(&mut self.spare)
    }

    fn insert(&mut self, clause: Vec<Lit>) {
        clause.iter().for_each(|lit| self.occurrences[lit.index()] += 1);
        self.has_empty_clause |= clause.is_empty();
        self.clauses.push(&clause);
        self.spare = clause;
    }

    /// Moves a clause to the end of `taken`, and returns its place there.
    fn remove(&mut self, id: ClauseId, taken: &mut Vec<Lit>) -> Result<Range<usize>, RuleError> {
        let start = taken.len();
        self.clauses.take(id, taken)?;
        taken[start..].iter().for_each(|lit| self.occurrences[lit.index()] -= 1);
        Ok(start..taken.len())
    }
}

fn normalised(mut clause: Vec<Lit>) -> Vec<Lit> {
    clause.sort_unstable();
    clause.dedup();
    clause
}

fn is_tautology(sorted: &[Lit]) -> bool {
    sorted.windows(2).any(|pair| pair[0] == !pair[1])
}
