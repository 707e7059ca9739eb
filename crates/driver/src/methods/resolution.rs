//! `qcdcl` on the user's own clauses, which writes QRP as it goes.

use crate::run::Job;
use crate::traces::{Search, check_copy};
use crate::{Decision, Finding, ProofKind, evidence};
use certify::extract::Extractor;
use check::resolution::Inference;
use engines::Calculus;
use files::{Failure, OutputFile};
use formula::Formula;
use simplify::Route;

pub fn solve(formula: &Formula, job: &mut Job) -> Result<Decision, Failure> {
    let calculus = job.config.calculus.unwrap_or(Calculus::Q);
    let needs_strategy = job.outputs.need_strategy();
    // The user's file may be a pipe, so the kernel reads a copy.
    let keeps_copy = job.outputs.verifies || needs_strategy;
    let search = Search { formula, calculus, seed: job.config.seed, keeps_copy, stop: job.stop };
    let write =
        |kind, file: &mut OutputFile| search.run(Some((file, kind == ProofKind::BinaryQrp)));
    let found = job.outputs.write_proof(write)?.expect("the plan has a proof");
    let (winner, mut outer_move) = (found.answer.winner, found.answer.outer_move);
    outer_move.retain(|lit| lit.var().index() < formula.prefix.var_count());
    let decision = match &found.copy {
        None => Decision::new(Finding::Claimed(winner, outer_move)),
        Some(copy) => {
            // The trace alone confirms the answer, but not the outer move.
            let derives = needs_strategy || formula.prefix.outer_block_of(winner).is_some();
            let mut extractor = derives.then(|| Extractor::new(formula, winner));
            let mut visit = |step: &Inference| extractor.iter_mut().for_each(|it| it.visit(step));
            let verdict = check_copy(formula, copy, calculus, &mut visit)?;
            match extractor.map(Extractor::finish) {
                None => evidence::decision(verdict, &job.outputs),
                Some((workbench, answer)) => evidence::confirm(
                    formula,
                    Route::default(),
                    workbench,
                    &answer,
                    &mut job.outputs,
                )?,
            }
        }
    };
    Ok(decision.by("qcdcl on plain").counting("engine", found.statistics))
}
