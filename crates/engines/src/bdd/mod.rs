//! The `bdd` engine: bucket elimination with BDDs, after Bryant and Heule, "Dual Proof Generation
//! for Quantified Boolean Formulas with a BDD-Based Solver" (2021).
//!
//! It first moves defined variables outward and races a few variable orders without logging.
//! Then it repeats the run that succeeded, and writes a journal or a QPROOF proof of it.

mod definitions;
mod eliminate;
mod implication;
mod journal;
mod log;
mod manager;
mod order;
mod plan;
mod problem;
pub mod product;
mod projection;
pub mod qproof;
mod refuter;
mod search;
#[cfg(test)]
mod tests;

use crate::{Counter, Engine, Evidence, JournalWriter, Setup, Stop};
use formula::Var;
use manager::{Abort, MAX_DEPTH, Manager};
use order::Order;
use problem::{Origins, Problem};
use search::{Allowance, Found, Search};
use support::{Answer, Batch, Budget, Lemma, StopFlag, View, Workbench};

/// Beside other engines, a larger view is not even tried.
const MOST_SHARED_WIRES: usize = 400_000;
const MOST_SHARED_NODES: usize = 1 << 22;
/// A step takes about 150 bytes, with its terms and the kernel's copy.
const MOST_SHARED_STEPS: usize = 25_000_000;
const MOST_STEPS: usize = 1 << 30;
/// Building terms and lemmas takes this many times as long as the steps that the manager counts.
const LOGGING_COST: u64 = 4;

/// Returns `None` if the engine does not suit the view.
pub fn start(view: View, setup: &Setup) -> Option<Box<dyn Engine>> {
    if !setup.runs_alone && view.aig.wire_count() > MOST_SHARED_WIRES {
        return None;
    }
    Some(Box::new(BddEngine::new(view, setup, None)))
}

/// `order` has each variable of the view once, the top of the BDD first. Others are skipped.
pub fn start_in_order(view: View, setup: &Setup, order: &[Var]) -> Box<dyn Engine> {
    Box::new(BddEngine::new(view, setup, Some(order)))
}

struct BddEngine {
    view: View,
    origins: Origins,
    setup: Setup,
    search: Search,
    bench: Option<Workbench>,
    /// A run whose journal is left to a writer.
    unwritten: Option<Found>,
}

impl BddEngine {
    fn new(view: View, setup: &Setup, order: Option<&[Var]>) -> BddEngine {
        let (problem, origins) = Problem::of_view(&view);
        let order = order.map(|vars| Order::with_gates(&problem, vars));
        let nodes = if setup.runs_alone { usize::MAX } else { MOST_SHARED_NODES };
        let is_deep = view.prefix.blocks().len() > 4;
        let allowance =
            Allowance { nodes, is_impatient: !setup.runs_alone, is_deep, seed: setup.seed };
        let search = Search::new(problem, order, allowance);
        BddEngine { view, origins, setup: setup.clone(), search, bench: None, unwritten: None }
    }
}

impl Engine for BddEngine {
    /// The logged run is not cut to the budget: by then the answer is certain to come.
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        let found = self.search.run(budget)?;
        let (winner, outer_move) = (found.winner, found.outer_move.clone());
        let mut answer = Answer { winner, outer_move, refutation: Lemma::default() };
        let var_count = found.plan.problem.var_count();
        let steps = if self.setup.runs_alone { MOST_STEPS } else { MOST_SHARED_STEPS };
        // A writer cannot give up, so it gets only a run that will meet no limit.
        let is_safe = var_count <= MAX_DEPTH as usize && found.ticks <= steps as u64;
        if self.setup.evidence == Evidence::Stream && is_safe {
            self.unwritten = Some(found);
        } else if self.setup.evidence != Evidence::None {
            let manager = Manager::new(var_count, usize::MAX, u64::MAX, budget.stop_flag().clone());
            let recorded =
                journal::record(&self.view, &self.origins, &found, (manager, steps), None);
            let (bench, empty, ticks) = recorded.map_err(|abort| match abort {
                Abort::Stopped => Stop::OutOfTicks,
                _ => Stop::GaveUp(search::reason(abort)),
            })?;
            budget.charge(LOGGING_COST * ticks);
            (self.bench, answer.refutation) = (Some(bench), empty);
        }
        Ok(answer)
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let steps = self.bench.as_ref().map_or(0, |bench| bench.journal.lemma_count());
        [self.search.statistics(), vec![(Counter::Steps, steps as u64)]].concat()
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench.unwrap_or(Workbench { aig: self.view.aig, ..Workbench::default() })
    }

    fn into_evidence(mut self: Box<Self>) -> (Workbench, Option<JournalWriter>) {
        let Some(found) = self.unwritten.take() else { return (self.into_workbench(), None) };
        let BddEngine { view, origins, .. } = *self;
        let write = move |outlet: &mut dyn FnMut(Batch)| {
            let var_count = found.plan.problem.var_count();
            let manager = Manager::new(var_count, usize::MAX, u64::MAX, StopFlag::default());
            let recorded =
                journal::record(&view, &origins, &found, (manager, usize::MAX), Some(outlet));
            recorded.expect("it has no limit, is not stopped, and no path is too long").1
        };
        (Workbench::default(), Some(Box::new(write)))
    }
}
