//! Takes turns between removing outputs from the specification, and refining functions for the
//! outputs that are left. Each round gives both twice as many ticks.

use super::reducer::Reducer;
use crate::series::Context;
use crate::{Event, Features, Work};
use engines::{Engine, Evidence, Setup, Stop, cegar};
use files::Failure;
use formula::{Formula, Lemma, Matrix, Player, Var};
use simplify::preprocess::preprocess;
use simplify::projection::{self, Step};
use simplify::{Route, Stage};
use std::sync::Arc;
use std::time::Instant;
use support::{Answer, Budget, View, Workbench};

const FIRST_TICKS: u64 = 3_000_000;
/// Removing outputs gets this many times the ticks of a lane.
const REDUCING_SHARE: u64 = 4;
const PREPROCESSING_TICKS: u64 = 10_000_000;
const PREPROCESSING_TICKS_PER_LITERAL: u64 = 500;

pub enum Solution {
    /// The steps leave no output.
    Reduced(Vec<Step>),
    /// The graph has a rival for each output.
    Refined { steps: Vec<Step>, workbench: Workbench, empty: Lemma },
    /// Every input has a solution.
    True { route: Route, workbench: Workbench, answer: Answer },
}

/// What a lane works on.
enum Basis {
    /// The view after so many steps, with rivals.
    Steps(usize),
    /// Preprocessed clauses. They do not keep the inputs without a solution, so only the answer
    /// true is of use.
    Clauses(Route),
}

struct Lane {
    name: String,
    engine: Box<dyn Engine>,
    basis: Basis,
    work: Work,
}

/// `outputs` are those of `view`. Also returns what has found the solution.
pub fn search(
    specification: &Formula,
    view: View,
    outputs: &[Var],
    context: Context,
) -> Result<(Solution, String), Failure> {
    let (evidence, seed) = (Evidence::Strategy, context.config.seed);
    let setup = &Setup { evidence, seed, calculus: None, runs_alone: false };
    let first_size = view.aig.wire_count();
    let (mut reducer, mut lanes, mut started) = (Reducer::new(view), Vec::<Lane>::new(), None);
    let mut ticks = FIRST_TICKS;
    while !context.stop.is_raised() {
        if reducer.open_outputs() == 0 {
            return Ok((Solution::Reduced(reducer.steps), "elimination".into()));
        }
        let depth = reducer.steps.len();
        if reducer.view.aig.wire_count() <= first_size && started.replace(depth) != Some(depth) {
            lanes.retain(|lane| !matches!(lane.basis, Basis::Steps(1..)));
            lanes.extend(with_rivals(&reducer.view, outputs, depth, setup));
        }
        if ticks == 2 * FIRST_TICKS {
            lanes.splice(..0, on_clauses(specification, setup, context));
        }
        for mut lane in std::mem::take(&mut lanes) {
            match lane.run(ticks, context) {
                Err(Stop::OutOfTicks | Stop::WaitsFor(_)) => lanes.push(lane),
                Ok(answer) if answer.winner == Player::Exists => {
                    let (workbench, mut steps) = (lane.engine.into_workbench(), reducer.steps);
                    let solution = match lane.basis {
                        Basis::Clauses(route) => Solution::True { route, workbench, answer },
                        Basis::Steps(depth) => {
                            steps.truncate(depth);
                            Solution::Refined { steps, workbench, empty: answer.refutation }
                        }
                    };
                    return Ok((solution, lane.name));
                }
                Ok(_) | Err(Stop::GaveUp(_)) => {}
            }
        }
        reducer.run(context.host, &mut Budget::new(REDUCING_SHARE * ticks, context.stop.clone()));
        ticks = (2 * ticks).min(1 << 40);
    }
    Err(Failure::Undecided("stopped".into()))
}

impl Lane {
    fn run(&mut self, ticks: u64, context: Context) -> Result<Answer, Stop> {
        let (start, budget) = (Instant::now(), &mut Budget::new(ticks, context.stop.clone()));
        let answer = self.engine.run(budget);
        self.work.ticks += budget.spent();
        self.work.time += start.elapsed();
        let counters = &self.engine.statistics();
        context.host.notice(Event::Worked { lane: &self.name, work: self.work, counters });
        answer
    }
}

fn with_rivals(view: &View, outputs: &[Var], depth: usize, setup: &Setup) -> Vec<Lane> {
    let mut aig = view.aig.clone();
    let solvable = projection::with_rivals(&mut aig, outputs, &[view.root])[0];
    let lane = |(name, forces)| {
        let view = View { prefix: view.prefix.clone(), aig: aig.clone(), root: view.root };
        let engine = cegar::synthesis::start(view, solvable, setup, forces)?;
        let name = format!("{name}{}", if depth == 0 { "" } else { " on the rest" });
        Some(Lane { name, engine, basis: Basis::Steps(depth), work: Work::default() })
    };
    let variants = [("expand", false), ("expand with forcing", true)];
    variants.into_iter().take(if depth == 0 { 2 } else { 1 }).filter_map(lane).collect()
}

fn on_clauses(specification: &Formula, setup: &Setup, context: Context) -> Option<Lane> {
    let Matrix::Cnf(cnf) = &specification.matrix else { return None };
    let ticks = PREPROCESSING_TICKS + PREPROCESSING_TICKS_PER_LITERAL * cnf.items().len() as u64;
    let budget = &mut Budget::new(ticks, context.stop.clone());
    let result = preprocess(&specification.prefix, cnf, Features::default().techniques(), budget);
    let route = Route::default().then(Stage::Preprocess(Arc::new(result)));
    let engine = cegar::start(route.view(specification), setup, cegar::Options::EXPAND);
    let name = "expand on clauses".into();
    Some(Lane { name, engine, basis: Basis::Clauses(route), work: Work::default() })
}
