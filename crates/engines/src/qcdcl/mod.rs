//! The `qcdcl` engine: search with the learning of clauses and cubes.
//!
//! A cube is held as the clause of its negated literals, which belongs to the universal player.
//! Propagation and learning then treat both players alike, and the first who derives a clause
//! without a literal of its own has lost (Zhang and Malik, Conflict Driven Learning in a
//! Quantified Boolean Satisfiability Solver, 2002).

mod blocked;
mod cover;
mod forget;
mod learn;
mod order;
mod outline;
mod problem;
mod propagate;
mod repair;
mod search;
mod store;
#[cfg(test)]
mod tests;
mod tighten;
mod trace;
mod trail;
mod units;

pub use trace::StepSink;

use crate::{Calculus, Engine, Evidence, Setup, Stop};
use formula::{Cnf, Prefix};
use outline::Outline;
use problem::Problem;
use search::{Rules, Search};
use support::{Answer, Budget, Lemma, View, Workbench};
use trace::Trace;

/// When a variable may be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decisions {
    /// After all earlier variables.
    InPrefixOrder,
    /// After the earlier variables that it has turned out to depend on (Peitl, Slivovsky and
    /// Szeider, Dependency Learning for QBF, 2019).
    ByLearnedDependencies,
    /// Each of these by turns, as each solves formulas that the other does not.
    Alternating,
}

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

fn rules(calculus: Option<Calculus>, decisions: Decisions) -> Rules {
    Rules {
        merges: matches!(calculus, None | Some(Calculus::LongDistance)),
        probes: matches!(calculus, None | Some(Calculus::Qu)),
        eliminates: true,
        decisions,
    }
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
            let opening = self.search.resolvent.opening(&self.view.prefix);
            return Ok(Answer { winner: loser.opponent(), opening, refutation: Lemma::default() });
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

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        let counters = self.search.counters;
        vec![
            ("decisions", counters.decisions),
            ("propagations", counters.propagations),
            ("resolutions", counters.resolutions),
            ("learned clauses", counters.clauses),
            ("learned cubes", counters.cubes),
            ("initial cubes", counters.initial_cubes),
            ("learned dependencies", counters.dependencies),
            ("failed literals", counters.failed_literals),
            ("restarts", counters.restarts),
            ("database reductions", counters.reductions),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.workbench
    }
}
