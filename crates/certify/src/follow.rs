//! Has the kernel repeat a journal batch by batch, while the engine is still writing it.

use crate::replay::Replay;
use crate::route::reach_view;
use crate::{Import, Keep, Prover};
use check::Verdict;
use check::derivation::RuleError;
use formula::{Aig, Edge, Formula};
use simplify::Route;
use std::mem::{replace, take};
use support::{Answer, Batch, Journal, Justification, Lemma};

/// The slot of a lemma that has been released.
const SPENT: u32 = u32::MAX;

pub struct Follower {
    prover: Prover,
    premise: Lemma,
    /// By node of the engine's graph.
    images: Vec<Option<Edge>>,
    /// The prover's number for each lemma.
    slots: Vec<u32>,
}

impl Follower {
    /// Checks the stages of `route`, and is then ready for a journal about its view.
    pub fn new(
        formula: &Formula,
        route: &Route,
        answer: &Answer,
        keep: Keep,
    ) -> Result<Follower, RuleError> {
        let (mut prover, premise) = reach_view(formula, route, answer, keep)?;
        premise.fix_outer_move(&mut prover, answer)?;
        let images = [Edge::FALSE].into_iter().chain(premise.variables).map(Some).collect();
        Ok(Follower { prover, premise: premise.lemma, images, slots: Vec::new() })
    }

    pub fn follow(&mut self, batch: &Batch) -> Result<(), RuleError> {
        for inputs in batch.gates.iter() {
            let image = |input: &Edge| {
                Some(self.images[input.node().index()]?.negate_if(input.is_negated()))
            };
            let gate = self.prover.and(inputs.iter().filter_map(image));
            self.images.push(Some(gate));
        }
        let no_graph = Aig::default();
        let import = Import::of_images(&no_graph, take(&mut self.images));
        let journal = &batch.journal;
        let mut replay = Replay::new(&mut self.prover, journal, import, take(&mut self.slots));
        let (first_branch, uses) = branch_uses(journal);
        replay.expect_branches(journal, |branch| uses[branch.index() - first_branch]);
        let result = journal.steps().iter().try_for_each(|&step| {
            let lemma = replay.step(journal, step, &[self.premise])?;
            replay.slots.push(lemma.index() as u32);
            Ok(())
        });
        (self.images, self.slots) = (replay.import.into_images(), replay.slots);
        for lemma in &batch.spent {
            match self.slots.get_mut(lemma.index()).map(|slot| replace(slot, SPENT)) {
                None | Some(SPENT) => {}
                Some(slot) => self.prover.release(Lemma::new(slot as usize)),
            }
        }
        result
    }

    /// The derivation, and its lemma for the journal's `empty` one.
    pub fn finish(self, empty: Lemma) -> Result<(Prover, Lemma), RuleError> {
        let slot = *self.slots.get(empty.index()).ok_or(RuleError::NotEmpty)?;
        Ok((self.prover, Lemma::new(slot as usize)))
    }

    pub fn conclude(self, empty: Lemma) -> Result<Verdict, RuleError> {
        self.finish(empty).and_then(|(mut prover, empty)| prover.conclude(empty))
    }
}

/// The first branch of a batch, and from there on the instances and used children of each.
fn branch_uses(journal: &Journal) -> (usize, Vec<u32>) {
    let first = journal.branches().next().map_or(journal.branch_count(), |it| it.0.index());
    let mut uses = vec![0; journal.branch_count() - first];
    for step in journal.steps() {
        if let Justification::Instance { branch, .. } = step {
            uses[branch.index() - first] += 1;
        }
    }
    for (branch, parent, _) in journal.branches().rev() {
        if let Some(parent) = parent.filter(|_| uses[branch.index() - first] > 0) {
            uses[parent.index() - first] += 1;
        }
    }
    (first, uses)
}
