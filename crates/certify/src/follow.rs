//! Has the kernel repeat a journal batch by batch, while the engine is still writing it.

use crate::replay::Replay;
use crate::route::reach_view;
use crate::{Import, Prover};
use check::Verdict;
use check::derivation::RuleError;
use formula::{Aig, Edge, Formula, Player};
use simplify::Route;
use std::mem::take;
use support::{Batch, Lemma};

pub struct Follower {
    prover: Prover,
    premise: Lemma,
    /// By node of the engine's graph.
    images: Vec<Option<Edge>>,
    /// By lemma.
    lemmas: Vec<Lemma>,
}

impl Follower {
    /// Checks the stages of `route`, and is then ready for a journal about its view.
    pub fn new(formula: &Formula, route: &Route, winner: Player) -> Result<Follower, RuleError> {
        let (prover, premise) = reach_view(formula, route, winner, false)?;
        let images = [Edge::FALSE].into_iter().chain(premise.variables).map(Some).collect();
        Ok(Follower { prover, premise: premise.lemma, images, lemmas: Vec::new() })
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
        let mut replay =
            Replay::new(&mut self.prover, &batch.journal, import, take(&mut self.lemmas));
        let result = batch.journal.steps().iter().try_for_each(|&step| {
            let lemma = replay.step(step, &[self.premise])?;
            replay.lemmas.push(lemma);
            Ok(())
        });
        (self.images, self.lemmas) = (replay.import.into_images(), replay.lemmas);
        result
    }

    pub fn conclude(mut self, empty: Lemma) -> Result<Verdict, RuleError> {
        self.prover.conclude(*self.lemmas.get(empty.index()).ok_or(RuleError::NotEmpty)?)
    }
}
