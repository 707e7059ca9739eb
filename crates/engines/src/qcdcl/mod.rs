//! The `qcdcl` engine: search with the learning of clauses and cubes.
//!
//! A cube is held as the clause of its negated literals, which belongs to the universal player.
//! Propagation and learning then treat both players alike, and the first who derives a clause
//! without a literal of its own has lost (Zhang and Malik, Conflict Driven Learning in a
//! Quantified Boolean Satisfiability Solver, 2002).

mod analysis;
mod blocked;
mod cover;
mod entries;
mod forget;
mod learn;
mod order;
mod outline;
mod problem;
mod propagate;
mod repair;
mod rules;
mod search;
mod step_id;
mod store;
#[cfg(test)]
mod tests;
mod tighten;
mod trace;
mod trail;
mod units;

pub use rules::Decisions;
pub use trace::StepSink;

use crate::{Calculus, Counter, Engine, Evidence, Setup, Stop};
use formula::{Cnf, Prefix};
use outline::Outline;
use problem::Problem;
use rules::{Rules, rules};
use search::Search;
use support::{Answer, Budget, Lemma, View, Workbench};
use trace::Trace;

/// Suits every view.
pub fn start(view: View, setup: &Setup) -> Option<Box<dyn Engine>> {
    Some(start_with(view, setup, Decisions::Alternating))
}

pub fn start_with(view: View, setup: &Setup, decisions: Decisions) -> Box<dyn Engine> {
    let trace = match setup.evidence {
        Evidence::None => Trace::Off,
        _ => Trace::Outline(Outline::default()),
    };
    let rules = rules(setup.calculus, decisions);
    let search = Search::new(Problem::of_view(&view), rules, trace, setup.seed);
    Box::new(Qcdcl { view, search, workbench: Workbench::default() })
}

/// Searches on the clauses as they stand, and passes each step of the proof to `sink`.
pub fn start_streaming<'a>(
    prefix: &Prefix,
    cnf: &Cnf,
    calculus: Calculus,
    seed: u64,
    sink: StepSink<'a>,
) -> impl Engine + use<'a> {
    let rules = Rules { eliminates: false, ..rules(Some(calculus), Decisions::InPrefixOrder) };
    let search = Search::new(Problem::of_cnf(prefix, cnf), rules, Trace::streaming(sink), seed);
    Qcdcl { view: View::of_cnf(prefix, &Cnf::default()), search, workbench: Workbench::default() }
}

struct Qcdcl<'a> {
    view: View,
    search: Search<'a>,
    workbench: Workbench,
}

impl Engine for Qcdcl<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        let last = self.search.run(budget)?;
        let loser = self.search.resolvent.player();
        let Trace::Outline(outline) = &self.search.trace else {
            let outer_move = self.search.resolvent.outer_move(&self.view.prefix);
            return Ok(Answer {
                winner: loser.opponent(),
                outer_move,
                refutation: Lemma::default(),
            });
        };
        let answer;
        (self.workbench, answer) = outline.transcribe(
            &mut self.view,
            &self.search.problem,
            &mut self.search.cover.eliminator,
            (loser, last),
        );
        Ok(answer)
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let counters = self.search.counters;
        vec![
            (Counter::Decisions, counters.decisions),
            (Counter::Propagations, counters.propagations),
            (Counter::Resolutions, counters.resolutions),
            (Counter::LearnedClauses, counters.clauses),
            (Counter::LearnedCubes, counters.cubes),
            (Counter::InitialCubes, counters.initial_cubes),
            (Counter::LearnedDependencies, counters.dependencies),
            (Counter::FailedLiterals, counters.failed_literals),
            (Counter::Restarts, counters.restarts),
            (Counter::DatabaseReductions, counters.reductions),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.workbench
    }
}
