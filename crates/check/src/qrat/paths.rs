//! Resolution paths, for extended universal reduction.

use super::clauses::ClauseRef;
use super::database::Database;
use super::load::LoadedStep;
use formats::qrat::Action;
use formula::Lit;
use rustc_hash::FxHashSet;

/// The inner literals at which paths from the clauses with the negated pivot end.
///
/// To remove the pivot from a clause changes no path, so a run of such steps needs one search.
#[derive(Debug, Default)]
pub(super) struct Paths {
    /// Unless `reached` is out of date.
    pivot: Option<Lit>,
    reached: FxHashSet<Lit>,
}

impl Paths {
    /// Must see every step that is applied or undone.
    pub fn follow(&mut self, step: &LoadedStep) {
        if step.action != Action::Reduce || step.pivot != self.pivot {
            self.pivot = None;
        }
    }

    /// Whether a path over inner literals leads from a clause with the negated pivot to `clause`.
    pub fn connect(&mut self, database: &mut Database, pivot: Lit, clause: ClauseRef) -> bool {
        if self.pivot.replace(pivot) != Some(pivot) {
            self.reached = search(database, pivot);
        }
        database.lits(clause).iter().any(|&lit| self.reached.contains(&!lit))
    }
}

fn search(database: &mut Database, pivot: Lit) -> FxHashSet<Lit> {
    let (mut pending, mut reached) = (vec![pivot], FxHashSet::default());
    while let Some(lit) = pending.pop() {
        let mut position = 0;
        while let Some(next) = database.containing(!lit, position) {
            for &other in database.lits(next) {
                if other != !lit && database.is_inner(other, pivot) && reached.insert(other) {
                    pending.push(other);
                }
            }
            position += 1;
        }
    }
    reached
}
