//! Checks QRAT proofs of either answer (Heule, Seidl and Biere, "A Unified Proof System for QBF
//! Preprocessing", 2014).
//!
//! If unit propagation at some point finds a conflict or forces a universal literal, the clauses
//! are false there. The proof is then a refutation: going back, each needed addition and reduction
//! must preserve truth. Otherwise no clause may be left at the end, and going forward each needed
//! deletion must preserve falsity. A clause is needed if it is the formula's, or if a check has
//! used it. A dual proof meets the conditions of both kinds.

mod clauses;
mod database;
mod levels;
mod load;
mod paths;
mod propagate;
mod rules;
#[cfg(test)]
mod tests;
mod transformation;
mod trim;

pub use transformation::{Mismatch, check_transformation};

use crate::Verdict;
use clauses::ClauseRef;
use database::Database;
use formats::qrat::Action;
use formats::scan::ReadError;
use formula::{Formula, Lit, Player};
use load::{LoadedStep, Proof};
use paths::Paths;
use std::io::Read;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuleError {
    #[error("the clause is not in the formula at this point")]
    NoSuchClause,
    #[error("the clause does not follow by unit propagation, and has no existential pivot")]
    NoExistentialPivot,
    #[error("the clause does not follow by unit propagation, and is not QRAT on its first literal")]
    NotRedundant,
    #[error("a reduction must start with a universal literal")]
    NoUniversalPivot,
    #[error("a reduction may not remove a literal whose negation is in the clause")]
    Tautology,
    #[error("the literal is not blocked, and an existential of the clause may depend on it")]
    NotReducible,
}

#[derive(Debug, thiserror::Error)]
pub enum QratError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("line {line}: {cause}")]
    Step { line: u64, cause: RuleError },
    #[error("the proof reaches no conflict, and does not delete all clauses: it leaves {0}")]
    Incomplete(usize),
    #[error("the proof deletes every clause, but unit propagation shows that the formula is false")]
    ClaimsTruth,
    #[error(transparent)]
    Mismatch(#[from] Mismatch),
    #[error("the formula and the proof together have more than 2^32 literals or clauses")]
    TooLarge,
}

/// A proof that was accepted.
#[derive(Debug)]
pub struct Verified {
    verdict: Verdict,
    proof: Proof,
    database: Database,
    /// For a refutation.
    conflict: Option<Conflict>,
}

#[derive(Clone, Copy, Debug)]
struct Conflict {
    /// The number of steps up to it.
    steps: usize,
    /// The universal literal that is forced, unless a clause is false.
    forced: Option<Lit>,
}

/// Checks a proof of [`Formula::clausal_form`]. Set `will_trim` in order to call
/// [`Verified::write_trimmed`]: the steps that place new variables then count as needed.
pub fn check(
    formula: &Formula,
    input: &mut dyn Read,
    will_trim: bool,
) -> Result<Verified, QratError> {
    let (proof, clauses, levels) = load::load(formula, input)?;
    let mut database = Database::new(clauses, levels);
    let conflict = find_conflict(&proof, &mut database);
    if conflict.is_some_and(|conflict| conflict.steps == 0) && proof.clauses_left == 0 {
        return Err(QratError::ClaimsTruth);
    } else if conflict.is_none() {
        let (clauses, levels) = database.into_parts();
        database = Database::new(clauses, levels);
    }
    if will_trim {
        let placing = proof.steps.iter().filter(|step| step.places.is_some());
        placing.for_each(|step| database.need(step.clause));
    }
    match conflict {
        Some(conflict) => check_refutation(&proof.steps[..conflict.steps], &mut database)?,
        None => check_satisfaction(&proof, &mut database)?,
    }
    let verdict = Verdict::of_value(formula, Player::winner_of(conflict.is_none()));
    Ok(Verified { verdict, proof, database, conflict })
}

impl Verified {
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }
}

/// Applies the steps unchecked, up to the first addition after which the clauses are plainly false.
fn find_conflict(proof: &Proof, database: &mut Database) -> Option<Conflict> {
    proof.originals().for_each(|clause| database.insert(clause));
    if let Err(forced) = database.ensure_unrefuted() {
        return Some(Conflict { steps: 0, forced });
    }
    for (index, step) in proof.steps.iter().enumerate() {
        if let Some(clause) = step.added() {
            database.insert(clause);
            if let Err(forced) = database.ensure_unrefuted() {
                return Some(Conflict { steps: index + 1, forced });
            }
        }
        step.removed().into_iter().for_each(|clause| database.remove(clause));
    }
    None
}

fn check_refutation(steps: &[LoadedStep], database: &mut Database) -> Result<(), QratError> {
    let mut paths = Paths::default();
    for (index, step) in steps.iter().enumerate().rev() {
        paths.follow(step);
        step.added().into_iter().for_each(|clause| database.remove(clause));
        // The last step has not come as far as to remove anything.
        let removed = step.removed().filter(|_| index + 1 < steps.len());
        removed.into_iter().for_each(|clause| database.insert(clause));
        if step.action != Action::Delete && database.is_needed(step.clause) {
            match step.removed() {
                Some(source) => {
                    rules::reduce(database, &mut paths, source, step.clause, step.pivot)
                }
                None => rules::redundant(database, step.clause, step.pivot),
            }
            .map_err(|cause| step.error(cause))?;
        }
    }
    Ok(())
}

fn check_satisfaction(proof: &Proof, database: &mut Database) -> Result<(), QratError> {
    if proof.clauses_left > 0 {
        return Err(QratError::Incomplete(proof.clauses_left));
    }
    for clause in proof.originals() {
        database.insert(clause);
        database.need(clause);
    }
    for step in &proof.steps {
        step.added().into_iter().for_each(|clause| database.insert(clause));
        let Some(removed) = step.removed() else { continue };
        database.remove(removed);
        match step.action {
            _ if !database.is_needed(removed) => {}
            // The shorter clause implies the longer one.
            Action::Reduce => database.need(step.clause),
            _ => rules::redundant(database, removed, step.pivot)
                .map_err(|cause| step.error(cause))?,
        }
    }
    Ok(())
}
