//! Runs several engines on several forms of the formula until one of them answers.
//!
//! A *lane* is one engine on one form. The lanes of a thread take turns by counted ticks, so a run
//! on one thread depends on the seed alone.

mod features;
mod forms;
mod plan;

pub use features::{Feature, Features};
pub use forms::{Form, preprocessing_ticks};

use engines::{Engine, JournalWriter, Setup, Stop};
use forms::Forms;
use formula::Formula;
use plan::Lane;
use simplify::Route;
use support::{Answer, Budget, StopFlag, Workbench};

const SHORTEST_TURN: u64 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum EngineChoice {
    /// A portfolio of all the others
    Auto,
    /// Counterexample-guided expansion, best with few alternations
    Expand,
    /// Clause selection, with one SAT solver for each block
    Abstract,
    /// Search with clause and cube learning
    Qcdcl,
    /// Bucket elimination with BDDs, best on narrow formulas
    Bdd,
    /// Case splitting without prenexing, which writes sequent proofs
    Split,
}

pub struct Request<'a> {
    pub engine: EngineChoice,
    /// The one form to use, if the user has chosen it.
    pub form: Option<Form>,
    pub features: Features,
    pub setup: Setup,
    pub threads: usize,
    /// Ends the run without an answer. The run never raises it itself.
    pub stop: StopFlag,
    /// Hears the name of a lane before each of its turns.
    pub on_turn: &'a (dyn Fn(&str) + Sync),
}

/// The answer of the first lane that had one.
pub struct Finish {
    pub lane: String,
    pub route: Route,
    pub answer: Answer,
    pub workbench: Workbench,
    /// Stands in for the workbench. There is one only with `Evidence::Stream`.
    pub writer: Option<JournalWriter>,
    pub statistics: Vec<(engines::Counter, u64)>,
}

/// Fails with the reason of the last lane that gave up, if all did.
pub fn solve(formula: &Formula, request: &Request) -> Result<Finish, &'static str> {
    let threads = plan::lanes_by_thread(formula, request);
    let forms = Forms::new(formula, request.features.clone(), request.setup.evidence);
    let stop = request.stop.child();
    let run_thread = |lanes: &[Lane]| {
        let runners = lanes.iter().map(|&lane| Runner::new(lane));
        take_turns(runners.collect(), &forms, request, &stop).inspect(|_| stop.raise())
    };
    std::thread::scope(|scope| {
        let others: Vec<_> =
            threads[1..].iter().map(|lanes| scope.spawn(move || run_thread(lanes))).collect();
        others.into_iter().fold(run_thread(&threads[0]), |first, other| {
            let other = other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            first.or(other)
        })
    })
}

fn take_turns(
    mut runners: Vec<Runner>,
    forms: &Forms,
    request: &Request,
    stop: &StopFlag,
) -> Result<Finish, &'static str> {
    let mut reason = "stopped";
    while let Some(next) = (0..runners.len()).min_by_key(|&index| runners[index].clock())
        && !stop.is_raised()
    {
        let is_alone = runners.len() == 1;
        match runners[next].take_turn(forms, request, is_alone, stop) {
            Ok(finish) => return Ok(finish),
            Err(Stop::OutOfTicks) => {}
            Err(Stop::GaveUp(cause)) => {
                reason = cause;
                runners.remove(next);
            }
        }
    }
    Err(reason)
}

struct Runner {
    lane: Lane,
    name: String,
    started: Option<(Route, Box<dyn Engine>)>,
    /// The number of blocks in its view, once it has started.
    depth: usize,
    ticks: u64,
}

impl Runner {
    fn new(lane: Lane) -> Runner {
        let name = format!("{:?} on {:?}", lane.method, lane.form).to_lowercase();
        Runner { lane, name, started: None, depth: 0, ticks: 0 }
    }

    fn clock(&self) -> u64 {
        self.lane.clock(self.depth, self.ticks)
    }

    fn take_turn(
        &mut self,
        forms: &Forms,
        request: &Request,
        is_alone: bool,
        stop: &StopFlag,
    ) -> Result<Finish, Stop> {
        (request.on_turn)(&self.name);
        let (route, mut engine) = match self.started.take() {
            Some(started) => started,
            None => self.start(forms, request, stop)?,
        };
        let ticks = if is_alone { u64::MAX } else { SHORTEST_TURN.max(self.ticks / 4) };
        let mut budget = Budget::new(ticks, stop.clone());
        let outcome = engine.run(&mut budget);
        self.ticks += budget.spent();
        match outcome {
            Ok(answer) => {
                let (lane, statistics) = (self.name.clone(), engine.statistics());
                let (workbench, writer) = engine.into_evidence();
                Ok(Finish { lane, route, answer, statistics, workbench, writer })
            }
            Err(stop) => {
                self.started = Some((route, engine));
                Err(stop)
            }
        }
    }

    fn start(
        &mut self,
        forms: &Forms,
        request: &Request,
        stop: &StopFlag,
    ) -> Result<(Route, Box<dyn Engine>), Stop> {
        let route = forms.route(self.lane.form, &mut Budget::new(u64::MAX, stop.clone()));
        if stop.is_raised() {
            return Err(Stop::OutOfTicks);
        }
        let view = route.view(forms.formula);
        self.depth = view.prefix.blocks().len();
        let start = || self.lane.method.start(view, &request.setup, &request.features);
        let engine = self.lane.suits(self.depth).then(start).flatten();
        Ok((route.clone(), engine.ok_or(Stop::GaveUp("the engine does not suit this formula"))?))
    }
}
