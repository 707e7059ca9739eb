//! The assignments that a sweep cares about: those that satisfy some clauses.

use crate::{Outcome, Solver};
use fastrand::Rng;
use formula::{Edge, Node};
use rustc_hash::FxHashMap;
use support::{Budget, Lemma, Workbench};

const SAMPLED_WORDS: usize = 4;
const CONFLICTS_PER_SAMPLE: u64 = 1000;

/// Without clauses, every assignment counts.
#[derive(Default)]
pub struct CareSet {
    clauses: Vec<(Vec<Edge>, Lemma)>,
    /// For each variable of the clauses: its values in some of their models. Random values would
    /// seldom be one.
    samples: FxHashMap<Node, [u64; SAMPLED_WORDS]>,
}

impl CareSet {
    /// `clauses` are over variables. Returns `None` if their models are hard to find.
    pub fn new(
        bench: &mut Workbench,
        clauses: Vec<(Vec<Edge>, Lemma)>,
        budget: &mut Budget,
    ) -> Option<CareSet> {
        let mut variables =
            Vec::from_iter(clauses.iter().flat_map(|it| &it.0).map(|edge| edge.node()));
        variables.sort_unstable();
        variables.dedup();
        let mut care = CareSet { clauses, samples: FxHashMap::default() };
        let (mut solver, mut rng) = (care.solver(bench), Rng::with_seed(0));
        for bit in 0..64 * SAMPLED_WORDS {
            rng.shuffle(&mut variables);
            variables.iter().for_each(|node| solver.prefer(node.edge().negate_if(rng.bool())));
            budget.spend(variables.len() as u64).ok()?;
            let outcome = solver.solve_briefly(bench, &[], CONFLICTS_PER_SAMPLE, budget).ok()??;
            (outcome == Outcome::Satisfiable).then_some(())?;
            for &node in &variables {
                let value = u64::from(solver.value(node.edge()) == Some(true));
                care.samples.entry(node).or_default()[bit / 64] |= value << (bit % 64);
            }
        }
        Some(care)
    }

    /// A solver that has the clauses.
    pub(crate) fn solver(&self, bench: &mut Workbench) -> Solver {
        let mut solver = Solver::default();
        self.clauses.iter().for_each(|(clause, lemma)| solver.add_lemma(bench, clause, *lemma));
        solver
    }

    pub(crate) fn var_count(&self) -> usize {
        self.samples.len()
    }

    /// The values of `variable` in a round of simulation, unless it is free.
    pub(crate) fn sample(&self, variable: Node, round: usize) -> Option<u64> {
        Some(self.samples.get(&variable)?[round % SAMPLED_WORDS])
    }
}
