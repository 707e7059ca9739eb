//! Runs several engines on several forms of the formula until one of them answers.
//!
//! A *lane* is one engine on one form. Lanes take turns by counted ticks, so a run on one core
//! depends on the seed alone, for as long as memory is not short.

mod components;
mod deepening;
mod features;
mod forms;
mod lane;
pub mod liftable;
mod memory;
mod recovery;
mod runner;
mod schedule;
mod scheduler;
#[cfg(test)]
mod shrunk;
#[cfg(test)]
mod tests;
mod turns;
mod variant;

pub use features::{Feature, Features};
pub use forms::{Form, Known, preprocessing_ticks};
pub use scheduler::OUT_OF_MEMORY;

use crate::{EngineChoice, Host};
use engines::{Counter, JournalWriter, Setup};
use forms::Forms;
use formula::{Formula, Matrix};
use memory::MemoryBudget;
use runner::Runner;
use scheduler::Scheduler;
use simplify::Route;
use support::{Answer, StopFlag, Workbench};
use turns::Turns;

#[derive(Clone)]
pub struct Request<'a> {
    pub engine: EngineChoice,
    /// The one form to use, if the user has chosen it.
    pub form: Option<Form>,
    pub features: Features,
    pub setup: Setup,
    pub cores: usize,
    /// The user's limit on resident bytes.
    pub memory: Option<u64>,
    /// The run ends without an answer when its lanes have had so many.
    pub ticks: u64,
    /// Ends the run without an answer. The run never raises it itself.
    pub stop: StopFlag,
    pub host: &'a dyn Host,
}

/// The answer of the first lane that had one.
pub struct Finish {
    pub lane: String,
    pub route: Route,
    pub answer: Answer,
    pub workbench: Workbench,
    /// Stands in for the workbench. There is one only with `Evidence::Stream`.
    pub writer: Option<JournalWriter>,
    pub ticks: u64,
    pub statistics: Vec<(Counter, u64)>,
}

/// Fails with the reason of the last lane that ended, if all did.
pub fn solve(formula: &Formula, request: &Request) -> Result<Finish, &'static str> {
    solve_knowing(formula, request, None)
}

/// With `known`, the formula must be a CNF.
pub fn solve_knowing(
    formula: &Formula,
    request: &Request,
    known: Option<&Known>,
) -> Result<Finish, &'static str> {
    solve_within(formula, request, known, &MemoryBudget::of_process(request.memory))
}

fn solve_within(
    formula: &Formula,
    request: &Request,
    known: Option<&Known>,
    memory: &MemoryBudget,
) -> Result<Finish, &'static str> {
    let lanes = schedule::lanes(formula, request);
    let forms = Forms::new(formula, request.features.clone(), request.setup.evidence, known);
    let runner = |index: usize| Runner::new((index, lanes[index]), &forms, request, memory);
    let scheduler = Scheduler::new(&lanes, literal_count(formula)).with_limit(request.ticks);
    Turns::new(memory, &request.stop).run(scheduler, request.cores, &runner)
}

/// About the size of the clausal form.
fn literal_count(formula: &Formula) -> u64 {
    match &formula.matrix {
        Matrix::Cnf(cnf) => cnf.items().len() as u64,
        Matrix::Circuit(circuit) => circuit.gates().map(|gate| 3 * gate.2.len() as u64).sum(),
    }
}
