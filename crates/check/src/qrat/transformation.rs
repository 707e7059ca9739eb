//! Checks that a proof turns one formula into another one of the same value.
//!
//! Every step is checked, going forward: what is added must preserve truth, and what is deleted
//! must preserve falsity. So each step keeps the value.

use super::database::Database;
use super::load::{self, LoadedStep, Proof};
use super::paths::Paths;
use super::{QratError, RuleError, rules};
use formats::output::Numbering;
use formula::{Formula, Level, Lit};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::io::Read;

/// How the clauses that a proof leaves differ from the formula that it should lead to.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    #[error("the proof leaves the clause {0:?}, which the other formula lacks")]
    LeftOver(Vec<i32>),
    #[error("the other formula has the clause {0:?}, which the proof does not leave")]
    Foreign(Vec<i32>),
    #[error("the other formula quantifies variable {0} differently")]
    Prefix(u32),
}

/// Requires that the steps keep the value of `formula`, and leave the clauses of `result`. Both
/// count in their [`Formula::clausal_form`], and variables are matched by their numbers.
pub fn check_transformation(
    formula: &Formula,
    input: &mut dyn Read,
    result: &Formula,
) -> Result<(), QratError> {
    let (proof, clauses, levels) = load::load(formula, input)?;
    let (mut database, mut paths) = (Database::new(clauses, levels), Paths::default());
    proof.originals().for_each(|clause| database.insert(clause));
    for step in &proof.steps {
        apply(&mut database, &mut paths, step).map_err(|cause| step.error(cause))?;
    }
    Ok(compare(&proof, &mut database, result)?)
}

fn apply(database: &mut Database, paths: &mut Paths, step: &LoadedStep) -> Result<(), RuleError> {
    paths.follow(step);
    match (step.added(), step.removed()) {
        // The shorter clause implies the one that goes.
        (Some(result), Some(source)) => {
            rules::reduce(database, paths, source, result, step.pivot)?;
            database.insert(result);
            database.remove(source);
        }
        (Some(added), None) => {
            rules::redundant(database, added, step.pivot)?;
            database.insert(added);
        }
        (None, _) => {
            database.remove(step.clause);
            rules::redundant(database, step.clause, step.pivot)?;
        }
    }
    Ok(())
}

fn compare(proof: &Proof, database: &mut Database, result: &Formula) -> Result<(), Mismatch> {
    let ((prefix, cnf), numbering) = (result.clausal_form(), Numbering::of(result));
    // Both are false, whatever other clauses they have.
    if cnf.iter().any(<[Lit]>::is_empty) && rules::is_contradictory(database) {
        return Ok(());
    }
    let left = database.live_clauses().map(|clause| database.lits(clause));
    let ours = Outline::of(left, |lit| (proof.dimacs(lit), database.level(lit)));
    let theirs = Outline::of(cnf.iter(), |lit| (numbering.dimacs(lit), prefix.level(lit.var())));
    ours.ensure_same(&theirs)
}

/// All that the value of a CNF depends on.
struct Outline {
    clauses: FxHashSet<Vec<i32>>,
    /// Of the variables that occur, once the blocks without any are dropped.
    levels: FxHashMap<u32, Level>,
}

impl Outline {
    fn of<'a>(
        clauses: impl Iterator<Item = &'a [Lit]>,
        describe: impl Fn(Lit) -> (i32, Level),
    ) -> Outline {
        let mut outline = Outline { clauses: FxHashSet::default(), levels: FxHashMap::default() };
        for clause in clauses {
            let mut numbers = Vec::with_capacity(clause.len());
            for (number, level) in clause.iter().map(|&lit| describe(lit)) {
                outline.levels.insert(number.unsigned_abs(), level);
                numbers.push(number);
            }
            numbers.sort_unstable();
            numbers.dedup();
            outline.clauses.insert(numbers);
        }
        outline.close_gaps();
        outline
    }

    fn close_gaps(&mut self) {
        let used: BTreeSet<Level> = self.levels.values().copied().collect();
        let mut last = Level::default();
        let close = |level: Level| {
            last = last.round_up_to(level.player());
            (level, last)
        };
        let closed: FxHashMap<Level, Level> = used.into_iter().map(close).collect();
        self.levels.values_mut().for_each(|level| *level = closed[level]);
    }

    fn ensure_same(&self, theirs: &Outline) -> Result<(), Mismatch> {
        if let Some(clause) = self.clauses.difference(&theirs.clauses).min() {
            return Err(Mismatch::LeftOver(clause.clone()));
        } else if let Some(clause) = theirs.clauses.difference(&self.clauses).min() {
            return Err(Mismatch::Foreign(clause.clone()));
        }
        let moved = self.levels.iter().filter(|&(number, level)| theirs.levels[number] != *level);
        let outermost = moved.min_by_key(|&(&number, &level)| (level, number));
        outermost.map_or(Ok(()), |(&number, _)| Err(Mismatch::Prefix(number)))
    }
}
