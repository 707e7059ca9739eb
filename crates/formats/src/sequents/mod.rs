//! Sequent proofs: in memory, as `.seq` files, and rendered for people.

mod read;
mod render;
mod rule;
mod write;

pub use read::{Source, read, recognises};
pub use render::{render_latex, render_text};
pub use rule::{Rule, Side};
pub use write::write;

use formula::Lists;
use formula::tree::Id;

/// The first line of a file, before the version.
const HEADER: &str = "qedbf sequents";
const VERSION: &str = "1";

/// A sequent, and the reason for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SequentStep<'a> {
    /// The antecedent and the succedent.
    pub sides: [&'a [Id]; 2],
    pub rule: Rule,
    /// The indices of earlier steps.
    pub premises: &'a [usize],
    /// What a quantifier rule puts in for its variable.
    pub witness: Option<Id>,
}

/// Steps over the formulas of some forest. The last one has the end sequent.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    reasons: Vec<(Rule, Option<Id>)>,
    sides: Lists<Id>,
    premises: Lists<usize>,
}

impl Proof {
    pub fn step_count(&self) -> usize {
        self.reasons.len()
    }

    /// Returns the index of the step.
    ///
    /// # Panics
    /// If a premise is not an earlier step.
    pub fn push(&mut self, step: SequentStep) -> usize {
        assert!(step.premises.iter().all(|&premise| premise < self.step_count()));
        self.reasons.push((step.rule, step.witness));
        self.sides.push(step.sides[0]);
        self.sides.push(step.sides[1]);
        self.premises.push(step.premises)
    }

    pub fn step(&self, index: usize) -> SequentStep<'_> {
        let (rule, witness) = self.reasons[index];
        let sides = [&self.sides[2 * index], &self.sides[2 * index + 1]];
        SequentStep { sides, rule, premises: &self.premises[index], witness }
    }

    pub fn steps(&self) -> impl Iterator<Item = SequentStep<'_>> {
        (0..self.step_count()).map(|index| self.step(index))
    }

    /// How often the derivation of the end sequent cites each step. The last step counts once.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.step_count()];
        for index in (0..uses.len()).rev() {
            uses[index] += usize::from(index + 1 == uses.len());
            if uses[index] > 0 {
                self.premises[index].iter().for_each(|&premise| uses[premise] += 1);
            }
        }
        uses
    }

    /// The steps that the end sequent needs.
    pub fn trimmed(&self) -> Proof {
        let (mut trimmed, mut images) = (Proof::default(), vec![0; self.step_count()]);
        for (index, _) in self.uses().into_iter().enumerate().filter(|&(_, uses)| uses > 0) {
            let premises: Vec<usize> = self.premises[index].iter().map(|&it| images[it]).collect();
            images[index] = trimmed.push(SequentStep { premises: &premises, ..self.step(index) });
        }
        trimmed
    }

    /// Every formula of every step, with repeats.
    fn formulas(&self) -> Vec<Id> {
        let witnesses = self.reasons.iter().filter_map(|reason| reason.1);
        self.sides.items().iter().copied().chain(witnesses).collect()
    }
}
