//! `bdd` on the user's own clauses. The steps of its proof go to the kernel and to the file as
//! they come, so memory holds only the live ones.

use super::undecided;
use crate::run::Job;
use crate::{Decision, Finding, ProofKind, evidence};
use certify::Keep;
use check::qproof::Checker;
use check::{MoveClaim, Verdict};
use engines::bdd::qproof::{self, Solution, Style, Translator};
use engines::{Counter, Evidence, Setup};
use files::{Failure, OutputFile, fault};
use formats::qproof::{Layout, QproofStep, Writer};
use formula::{Formula, Lit, Var};
use simplify::Route;
use std::io;
use std::ops::ControlFlow;
use support::{Budget, View};

/// The number of clauses in a proof, and the verdict on it if the kernel has seen it.
type Proved = (u64, Option<Verdict>);

pub fn solve(formula: &Formula, layout: &Layout, job: &mut Job) -> Result<Decision, Failure> {
    let solution = search(formula, given_order(layout, job)?, job)?;
    let (verifies, one_sided) = (job.outputs.verifies, job.config.one_sided);
    let mut proved = None;
    // Any other proof is made from a journal.
    if job.config.wanted.proof_kind().is_some_and(|kind| {
        kind == ProofKind::Qproof || kind == ProofKind::Qrat && solution.suits_qrat()
    }) {
        let checker = verifies.then(|| Checker::new(formula, layout));
        proved = job.outputs.write_proof(|kind, file| {
            let style = match kind {
                ProofKind::Qrat => Style::ForQrat,
                _ if one_sided => Style::OneSided,
                _ => Style::Dual,
            };
            write_proof(formula, layout, &solution, (style, checker), file)
        })?;
    }
    let (mut clauses, mut verdict) = proved.map_or((None, None), |it| (Some(it.0), it.1));
    let decision =
        if matches!(job.outputs.keep(), Keep { record: true, .. } | Keep { proof: true, .. }) {
            with_journal(formula, &solution, job)?
        } else {
            if verifies && verdict.as_ref().is_none_or(|it| it.outer_move().is_none()) {
                let (count, checked) = match solution.outer_move() {
                    [] => check(formula, layout, &solution)?,
                    outer_move => check_outer_move(formula, outer_move, solution.order(), job)?,
                };
                (clauses, verdict) = (clauses.or(Some(count)), checked);
            }
            let claim = || Finding::Claimed(solution.winner(), solution.outer_move().into());
            Decision::new(verdict.map_or_else(claim, Finding::Verified))
        };
    let counters =
        solution.statistics.into_iter().chain(clauses.map(|it| (Counter::ProofClauses, it)));
    Ok(decision.by("bdd on plain").counting("engine", counters))
}

fn given_order(layout: &Layout, job: &Job) -> Result<Option<Vec<Var>>, Failure> {
    let Some(path) = &job.config.order else { return Ok(None) };
    let order = formats::qproof::read_order(&files::read_bytes(path)?, layout);
    order.map(Some).map_err(|error| files::failure_in(path, error))
}

fn search(formula: &Formula, order: Option<Vec<Var>>, job: &Job) -> Result<Solution, Failure> {
    let budget = &mut Budget::new(u64::MAX, job.stop.clone());
    qproof::decide(formula, order, job.config.seed, budget).map_err(undecided)
}

fn write_proof(
    formula: &Formula,
    layout: &Layout,
    solution: &Solution,
    (style, checker): (Style, Option<Checker>),
    file: &mut OutputFile,
) -> Result<Proved, Failure> {
    let mut written = Ok(());
    let mut is_well = |outcome: io::Result<()>| {
        written = outcome;
        written.is_ok()
    };
    let proved = if style == Style::ForQrat {
        let mut writer = Translator::new(&formula.clausal_form().1, layout, file);
        prove(solution, style, layout, checker, |step| is_well(writer.write(step)))
    } else {
        let mut writer = Writer::new(&mut *file);
        prove(solution, style, layout, checker, |step| is_well(writer.write(step)))
    };
    written.map_err(|error| file.failure(error))?;
    proved
}

/// A proof shows the answer but not the outer move. One for what the move leaves shows both.
pub fn check_outer_move(
    formula: &Formula,
    outer_move: &[Lit],
    order: &[Var],
    job: &Job,
) -> Result<Proved, Failure> {
    let claim = MoveClaim::new(formula, outer_move);
    let (claim, rest) =
        claim.ok_or_else(|| fault("the outer move does not set the outermost block"))?;
    let sequel = search(&rest, Some(order.to_vec()), job)?;
    let (clauses, of_rest) = check(&rest, &Layout::of_formula(&rest), &sequel)?;
    let verdict = of_rest.and_then(|verdict| claim.conclude(&verdict));
    Ok((clauses, Some(verdict.ok_or_else(|| fault("the outer move loses"))?)))
}

/// Repeats the run with a journal.
fn with_journal(
    formula: &Formula,
    solution: &Solution,
    job: &mut Job,
) -> Result<Decision, Failure> {
    let view = View::of_formula(formula);
    // No journal of this engine has copies, and this one is read back whole.
    let setup = Setup { evidence: Evidence::Journal, ..job.plan.setup.clone() };
    let mut engine = engines::bdd::start_in_order(view, &setup, solution.order());
    let answer = engine.run(&mut Budget::new(u64::MAX, job.stop.clone())).map_err(undecided)?;
    if answer.winner != solution.winner() {
        return Err(fault("two runs disagree"));
    }
    evidence::confirm(formula, Route::default(), engine.into_workbench(), &answer, &mut job.outputs)
}

/// Has the kernel check the shortest kind of proof.
fn check(formula: &Formula, layout: &Layout, solution: &Solution) -> Result<Proved, Failure> {
    prove(solution, Style::OneSided, layout, Some(Checker::new(formula, layout)), |_| true)
}

/// Passes each step to `checker` and to `keep`, for as long as that returns true.
fn prove(
    solution: &Solution,
    style: Style,
    layout: &Layout,
    mut checker: Option<Checker>,
    mut keep: impl FnMut(QproofStep) -> bool,
) -> Result<Proved, Failure> {
    let mut checked = Ok(());
    let clauses = solution.prove(style, layout, &mut |step| {
        checked = checked.and_then(|()| checker.as_mut().map_or(Ok(()), |it| it.check(step)));
        match checked.is_ok() && keep(step) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    });
    checked.map_err(fault)?;
    let clauses = clauses.map_err(undecided)?;
    Ok((clauses, checker.map(|mut checker| checker.conclude()).transpose().map_err(fault)?))
}
