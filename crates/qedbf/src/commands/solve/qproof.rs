//! `qedbf solve` with `bdd` on the user's own clauses. The steps of its proof go to the kernel
//! and to the file as they come, so memory holds only the live ones.

use super::evidence::{self, Outputs};
use super::{Decision, EngineChoice, NativeRun, Outcome, ProofKind, prefixed};
use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile};
use crate::portfolio::{Finish, Form};
use check::qproof::Checker;
use engines::bdd::qproof::{self, Solution, Style, Translator};
use engines::{Setup, Stop};
use formats::input::Parsed;
use formats::qproof::{Layout, QproofStep, Writer};
use formula::{Formula, Lit, Matrix, Var};
use simplify::Route;
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use support::{Budget, View};

const LANE: &str = "bdd on plain";

/// The options of `solve` that only this engine has.
#[derive(clap::Args, Debug)]
#[group(id = "solve-qproof")]
pub struct Args {
    /// The BDD order of `bdd`: each variable once, the top one first
    #[arg(long, value_name = "FILE", conflicts_with_all = ["form", "all"])]
    order: Option<PathBuf>,
    /// Write a `.qproof` proof of refutation or of satisfaction alone, and not a dual one
    #[arg(long, requires = "proof")]
    one_sided: bool,
}

impl Args {
    /// Whether this route serves the run, and not the portfolio.
    pub fn claims(&self, run: &NativeRun, form: Option<Form>) -> bool {
        let kind = run.proof.as_ref().map(|proof| proof.0);
        let streams = kind == Some(ProofKind::Qrat) || run.verifies && !run.needs_strategy;
        let is_cnf = matches!(run.formula.matrix, Matrix::Cnf(_));
        let prefers = run.engine == EngineChoice::Bdd && form.is_none() && is_cnf && streams;
        prefers || kind == Some(ProofKind::Qproof) || self.order.is_some() || self.one_sided
    }
}

/// Why there is no decision.
enum Setback {
    GaveUp(Stop),
    Failed(Failure),
}

impl From<Stop> for Setback {
    fn from(stop: Stop) -> Setback {
        Setback::GaveUp(stop)
    }
}

impl From<Failure> for Setback {
    fn from(failure: Failure) -> Setback {
        Setback::Failed(failure)
    }
}

pub(super) fn solve(
    parsed: &Parsed,
    args: &super::Args,
    setup: Setup,
    outputs: &mut Outputs,
) -> Result<Outcome, Failure> {
    let is_qproof = matches!(outputs.proof, Some((ProofKind::Qproof, _)));
    if !matches!(args.engine, EngineChoice::Auto | EngineChoice::Bdd) {
        return Err(Failure::BadInput("only the engine bdd writes QPROOF or takes --order".into()));
    } else if args.qproof.one_sided && !is_qproof {
        return Err(Failure::BadInput("--one-sided is for a proof that ends in .qproof".into()));
    }
    let (formula, layout) = (&parsed.formula, Layout::of_file(parsed));
    let run = Run { formula, layout, args, setup: Setup { runs_alone: true, ..setup } };
    match run.decide(outputs) {
        Ok(decision) => Ok(Ok(decision)),
        Err(Setback::GaveUp(Stop::GaveUp(reason))) => Ok(Err(reason.into())),
        Err(Setback::GaveUp(Stop::OutOfTicks)) => Err(fault("an unlimited run was cut short")),
        Err(Setback::Failed(failure)) => Err(failure),
    }
}

struct Run<'a> {
    formula: &'a Formula,
    layout: Layout,
    args: &'a super::Args,
    setup: Setup,
}

impl Run<'_> {
    fn decide(&self, outputs: &mut Outputs) -> Result<Decision, Setback> {
        let solution = self.search(self.formula, self.given_order()?)?;
        let mut outer_move = solution.outer_move().to_vec();
        let mut clauses = None;
        // A proof that stays in `outputs` is made from the strategy.
        let mut proof = outputs.proof.take_if(|(kind, _)| {
            *kind == ProofKind::Qproof || *kind == ProofKind::Qrat && solution.suits_qrat()
        });
        if let Some((kind, file)) = &mut proof {
            clauses = Some(self.write_proof(&solution, *kind, file)?);
        }
        if outputs.need_strategy() {
            outer_move = self.write_strategy(&solution, outputs)?;
        } else if self.args.verify && !outer_move.is_empty() {
            clauses = clauses.or(Some(self.check_outer_move(&solution)?));
        } else if self.args.verify && proof.is_none() {
            clauses = Some(check(self.formula, &self.layout, &solution)?);
        }
        outputs.proof = proof.or(outputs.proof.take());
        let mut statistics = solution.statistics.clone();
        statistics.extend(clauses.map(|count| (engines::Counter::ProofClauses, count)));
        let statistics = prefixed("engine", statistics).collect();
        Ok(Decision {
            verdict: None,
            winner: solution.winner(),
            outer_move,
            solved_by: LANE.into(),
            statistics,
        })
    }

    fn given_order(&self) -> Result<Option<Vec<Var>>, Failure> {
        let Some(path) = &self.args.qproof.order else { return Ok(None) };
        let mut outputs = self.args.proof.iter().chain(&self.args.certificate);
        outputs.try_for_each(|output| files::ensure_distinct(output, &[path]))?;
        let order = formats::qproof::read_order(&files::read_bytes(path)?, &self.layout);
        order.map(Some).map_err(|error| files::failure_in(path, error))
    }

    fn search(&self, formula: &Formula, order: Option<Vec<Var>>) -> Result<Solution, Stop> {
        qproof::decide(formula, order, self.setup.seed, &mut Budget::unlimited())
    }

    /// Returns the number of clauses in the proof.
    fn write_proof(
        &self,
        solution: &Solution,
        kind: ProofKind,
        file: &mut OutputFile,
    ) -> Result<u64, Setback> {
        let (formula, layout) = (self.formula, &self.layout);
        let checker = self.args.verify.then(|| Checker::new(formula, layout));
        let mut written = Ok(());
        let mut is_well = |outcome: io::Result<()>| {
            written = outcome;
            written.is_ok()
        };
        let proved = if kind == ProofKind::Qrat {
            let mut writer = Translator::new(&formula.clausal_form().1, layout, file);
            prove(solution, Style::ForQrat, layout, checker, |step| is_well(writer.write(step)))
        } else {
            let style = if self.args.qproof.one_sided { Style::OneSided } else { Style::Dual };
            let mut writer = Writer::new(&mut *file);
            prove(solution, style, layout, checker, |step| is_well(writer.write(step)))
        };
        written.map_err(|error| file.failure(error))?;
        proved
    }

    /// A proof shows the answer but not the outer move. One for what the outer move leaves shows both.
    fn check_outer_move(&self, solution: &Solution) -> Result<u64, Setback> {
        let rest = check::MoveClaim::new(self.formula, solution.outer_move()).map(|it| it.1);
        let rest = rest.ok_or_else(|| fault("the outer move does not set the outermost block"))?;
        let sequel = self.search(&rest, Some(solution.order().to_vec()))?;
        if sequel.winner() != solution.winner() {
            return Err(fault("the outer move loses").into());
        }
        check(&rest, &Layout::of_formula(&rest), &sequel)
    }

    /// Repeats the run with a journal, and returns the outer move of its strategy.
    fn write_strategy(
        &self,
        solution: &Solution,
        outputs: &mut Outputs,
    ) -> Result<Vec<Lit>, Setback> {
        let view = View::of_formula(self.formula);
        let mut engine = engines::bdd::start_in_order(view, &self.setup, solution.order());
        let answer = engine.run(&mut Budget::unlimited())?;
        if answer.winner != solution.winner() {
            return Err(fault("two runs disagree").into());
        }
        let (statistics, workbench) = (Vec::new(), engine.into_workbench());
        let finish = Finish {
            lane: LANE.into(),
            route: Route::default(),
            answer,
            workbench,
            writer: None,
            statistics,
        };
        Ok(evidence::confirm(self.formula, finish, self.args.verify, outputs)?
            .outer_move()
            .unwrap_or_default()
            .to_vec())
    }
}

/// Has the kernel check the shortest kind of proof, and returns its number of clauses.
fn check(formula: &Formula, layout: &Layout, solution: &Solution) -> Result<u64, Setback> {
    let checker = Some(Checker::new(formula, layout));
    prove(solution, Style::OneSided, layout, checker, |_| true)
}

/// Passes each step to `checker` and to `keep`, for as long as that returns true.
fn prove(
    solution: &Solution,
    style: Style,
    layout: &Layout,
    mut checker: Option<Checker>,
    mut keep: impl FnMut(QproofStep) -> bool,
) -> Result<u64, Setback> {
    let mut checked = Ok(());
    let clauses = solution.prove(style, layout, &mut |step| {
        checked = checked.and_then(|()| checker.as_mut().map_or(Ok(()), |it| it.check(step)));
        match checked.is_ok() && keep(step) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    });
    checked.map_err(fault)?;
    let clauses = clauses?;
    match checker.map(|mut checker| checker.conclude()).transpose().map_err(fault)? {
        Some(verdict) if verdict.winner() != solution.winner() => {
            Err(fault("the proof is of the other answer").into())
        }
        _ => Ok(clauses),
    }
}
