//! `qedbf solve`.

mod all;
mod args;
mod cubes;
mod evidence;
mod overlap;
mod qproof;
mod qrp;
mod report;
mod trees;

pub use crate::portfolio::EngineChoice;
pub use args::{Args, ProofKind};

use crate::failure::Failure;
use crate::files::OutputFile;
use crate::jobs;
use crate::portfolio::{self, Features, Finish, Request};
use engines::{Evidence, Setup};
use evidence::Outputs;
use formula::{Formula, Lit, Player, Strategy};
use report::{Decision, Reporter};
use std::path::Path;
use support::StopFlag;

/// A run on the user's own clauses that bypasses the portfolio. The caller commits the files.
pub struct NativeRun<'a> {
    pub formula: &'a Formula,
    pub engine: EngineChoice,
    pub setup: Setup,
    /// Whether the kernel must check the answer.
    pub verifies: bool,
    pub proof: Option<(ProofKind, &'a mut OutputFile)>,
    /// Whether `Solved::strategy` must be filled in.
    pub needs_strategy: bool,
}

pub enum Solved {
    Decided {
        winner: Player,
        /// A winning value for each variable of the outermost block, if the winner owns it.
        outer_move: Vec<Lit>,
        strategy: Option<Strategy>,
        statistics: Vec<(engines::Counter, u64)>,
    },
    Unknown {
        reason: String,
    },
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    if args.all.is_asked && args.engine == EngineChoice::Split {
        return Err(Failure::BadInput("--all needs another engine than split".into()));
    } else if args.all.is_asked {
        return all::run(args);
    }
    let reporter = Reporter::new(args.json, args.stats);
    let last_words = reporter.clone();
    let watch = args
        .limits
        .watch(move |reason| last_words.unknown(reason).unwrap_or_else(|it| it.report()));
    let file = args.file.as_deref().unwrap_or(Path::new("-"));
    let mut outputs = Outputs::create(args, file)?;
    let attempt = trees::attempt(file, args, &mut outputs, &reporter);
    let parsed = match attempt.inspect_err(|_| reporter.clear_progress())? {
        trees::Attempt::Open(parsed) => parsed,
        trees::Attempt::Decided(decision, names) => {
            watch.finish();
            outputs.commit()?;
            return reporter.decided(&decision, &names, args.verify);
        }
    };
    reporter.set_size(parsed.var_count, parsed.clause_count);
    outputs.header_vars = parsed.var_count;
    let outcome = decide(&parsed, args, &mut outputs, &reporter);
    watch.finish();
    match outcome.inspect_err(|_| reporter.clear_progress())? {
        Ok(decision) => {
            outputs.commit()?;
            reporter.decided(&decision, &parsed.formula.names, args.verify)
        }
        Err(reason) => reporter.unknown(&reason),
    }
}

/// The decision, or the reason why there is none.
type Outcome = Result<Decision, String>;

fn decide(
    parsed: &formats::input::Parsed,
    args: &Args,
    outputs: &mut Outputs,
    reporter: &Reporter,
) -> Result<Outcome, Failure> {
    let (formula, needs_strategy) = (&parsed.formula, outputs.need_strategy());
    if let Some(limit) = args.cubes.cubes {
        return cubes::solve(formula, limit, args, outputs, reporter);
    }
    let evidence = match (needs_strategy, args.verify) {
        (true, _) => Evidence::Strategy,
        (false, true) => Evidence::Stream,
        (false, false) => Evidence::None,
    };
    let runs_alone = args.engine != EngineChoice::Auto;
    let setup = Setup { evidence, seed: args.seed, calculus: args.calculus, runs_alone };
    let run = NativeRun {
        formula,
        engine: args.engine,
        setup,
        verifies: args.verify,
        proof: outputs.proof.as_mut().map(|(kind, file)| (*kind, file)),
        needs_strategy,
    };
    reporter.progress("solving");
    let (solved_by, solved) = if qrp::claims(&run) {
        ("qcdcl on plain", qrp::solve(run)?)
    } else if args.qproof.claims(&run, args.form) {
        return qproof::solve(parsed, args, run.setup, outputs);
    } else if run.proof.is_some_and(|(kind, _)| !kind.follows_strategy()) {
        return Err(Failure::BadInput("this engine cannot write that kind of proof".into()));
    } else {
        return run_portfolio(formula, args, run.setup, outputs, reporter);
    };
    match solved {
        Solved::Unknown { reason } => Ok(Err(reason)),
        Solved::Decided { winner, outer_move, strategy, statistics } => {
            strategy.map(|strategy| outputs.write_strategy(formula, &strategy)).transpose()?;
            let statistics = prefixed("engine", statistics).collect();
            Ok(Ok(Decision {
                verdict: None,
                winner,
                outer_move,
                solved_by: solved_by.into(),
                statistics,
            }))
        }
    }
}

fn run_portfolio(
    formula: &Formula,
    args: &Args,
    setup: Setup,
    outputs: &mut Outputs,
    reporter: &Reporter,
) -> Result<Outcome, Failure> {
    let request = Request {
        engine: args.engine,
        form: args.form,
        features: Features { without: args.without.clone() },
        setup,
        threads: jobs::cores(args.threads),
        stop: StopFlag::default(),
        on_turn: &|lane| reporter.progress(lane),
    };
    let mut finish = match portfolio::solve(formula, &request) {
        Ok(finish) => finish,
        Err(reason) => return Ok(Err(reason.into())),
    };
    let (winner, solved_by, mut statistics) =
        (finish.answer.winner, finish.lane.clone(), statistics_of(&finish));
    let solving = reporter.milliseconds();
    let mut verdict = None;
    let outer_move = if request.setup.evidence == Evidence::None {
        finish.route.extend_outer_move(formula, winner, &finish.answer.outer_move)
    } else {
        reporter.progress("checking");
        let confirmed = match finish.writer.take() {
            Some(writer) => {
                overlap::confirm(formula, &finish.route, winner, writer, request.threads)?
            }
            None => evidence::confirm(formula, finish, args.verify, outputs)?,
        };
        verdict.insert(confirmed).outer_move().unwrap_or_default().to_vec()
    };
    let times = [("solving", solving), ("evidence", reporter.milliseconds() - solving)];
    statistics.extend(prefixed("milliseconds", times.into()));
    Ok(Ok(Decision { verdict, winner, outer_move, solved_by, statistics }))
}

fn statistics_of(finish: &Finish) -> Vec<(String, u64)> {
    let stages = finish.route.stages().iter().map(simplify::Stage::statistics);
    let of_stages = stages.flat_map(|(part, counters)| prefixed(part, counters));
    of_stages.chain(prefixed("engine", finish.statistics.clone())).collect()
}

fn prefixed(
    part: &str,
    counters: Vec<(impl ToString, u64)>,
) -> impl Iterator<Item = (String, u64)> {
    counters.into_iter().map(move |(name, count)| {
        (format!("{part}.{}", name.to_string().replace([' ', '-'], "_")), count)
    })
}
