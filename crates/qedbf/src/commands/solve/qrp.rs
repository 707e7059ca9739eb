//! `qedbf solve` with `qcdcl` on the user's own clauses, which writes QRP as it goes.

use super::{EngineChoice, NativeRun, ProofKind, Solved};
use crate::failure::{Failure, fault};
use crate::files::{self, in_spool};
use crate::traces::{append, check_copy};
use crate::validation::validate;
use certify::extract::Extractor;
use check::resolution::Inference;
use engines::{Calculus, Engine, Stop, qcdcl};
use formats::qrp::Writer;
use formula::{Lit, Player};
use std::io::{self, BufWriter};
use support::{Budget, StopFlag};

/// Whether this route serves the run, and not the portfolio.
pub fn claims(run: &NativeRun) -> bool {
    matches!(run.proof, Some((ProofKind::Qrp | ProofKind::BinaryQrp, _)))
}

pub fn solve(run: NativeRun) -> Result<Solved, Failure> {
    let (Some((kind, file)), EngineChoice::Auto | EngineChoice::Qcdcl) = (run.proof, run.engine)
    else {
        return Err(Failure::BadInput("only the engine qcdcl writes QRP".into()));
    };
    let (formula, calculus) = (run.formula, run.setup.calculus.unwrap_or(Calculus::Q));
    // The user's file may be a pipe, so the kernel reads a copy.
    let spool = (run.verifies || run.needs_strategy).then(files::spool).transpose()?;
    let mut proof = Writer::new(&mut *file, formula, kind == ProofKind::BinaryQrp);
    let mut copy = spool.map(|spool| Writer::new(BufWriter::new(spool), formula, true));

    let (prefix, cnf) = formula.clausal_form();
    let has_failed = StopFlag::default();
    let mut sink = |id: u64, lits: &[Lit], antecedents: &[u64]| {
        let is_copied = copy.as_mut().is_none_or(|copy| append(copy, id, lits, antecedents));
        if !(is_copied && append(&mut proof, id, lits, antecedents)) {
            has_failed.raise();
        }
    };
    let mut engine = qcdcl::start_streaming(&prefix, &cnf, calculus, run.setup.seed, &mut sink);
    let outcome = engine.run(&mut Budget::new(u64::MAX, has_failed.clone()));
    let statistics = engine.statistics();
    drop(engine);
    if let Err(Stop::GaveUp(reason)) = outcome {
        return Ok(Solved::Unknown { reason: reason.into() });
    }
    // Only a failed write leaves no answer, and that failure comes next.
    let winner = outcome.as_ref().map_or(Player::Exists, |answer| answer.winner);
    proof.and_then(|proof| proof.finish(winner)).map(drop).map_err(|error| file.failure(error))?;
    let copy = copy.map(|copy| copy?.finish(winner)?.into_inner().map_err(io::Error::from));
    let copy = copy.transpose().map_err(in_spool)?;
    let mut outer_move = outcome.map_err(|_| fault("the search stopped early"))?.outer_move;
    outer_move.retain(|lit| lit.var().index() < formula.prefix.var_count());

    let mut strategy = None;
    if let Some(copy) = copy {
        // The trace alone confirms the answer, but not the opening.
        let derives = run.needs_strategy || !outer_move.is_empty();
        let mut extractor = derives.then(|| Extractor::new(formula, winner));
        let mut visit = |step: &Inference| extractor.iter_mut().for_each(|it| it.visit(step));
        check_copy(formula, &copy, calculus, winner, &mut visit)?;
        if let Some((workbench, answer)) = extractor.map(Extractor::finish) {
            let (mut prover, empty) =
                certify::confirm_plain(formula, &workbench, &answer, run.needs_strategy)
                    .map_err(fault)?;
            outer_move =
                prover.conclude(empty).map_err(fault)?.outer_move().unwrap_or_default().to_vec();
            if run.needs_strategy {
                let mut compiled =
                    certify::strategy::compile(formula, &prover, empty).map_err(fault)?;
                validate(formula, &mut compiled, None)?;
                strategy = Some(compiled.into_strategy());
            }
        }
    }
    Ok(Solved::Decided { winner, outer_move, strategy, statistics })
}
