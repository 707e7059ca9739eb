//! The way from an engine's answer to the kernel's verdict, the strategy and the files.

use crate::portfolio::Finish;
use crate::smaller::Smaller;
use crate::{Decision, Finding, Outputs, ProofKind, overlap, proof_file};
use certify::strategy::Compiled;
use certify::{LratTrimmer, Prover, qrat};
use check::Verdict;
use check::lrat::Sink;
use check::strategy::Validation;
use files::{Failure, OutputFile, fault};
use formats::certificate::Dialect;
use formats::lrat;
use formula::{Formula, Lemma, Strategy};
use simplify::Route;
use support::{Answer, Workbench};

/// Has the kernel repeat the journal of a lane.
pub(crate) fn confirm_lane(
    formula: &Formula,
    finish: Finish,
    threads: usize,
    outputs: &mut Outputs,
) -> Result<Decision, Failure> {
    let Finish { route, workbench, answer, writer, .. } = finish;
    match writer {
        None => confirm(formula, route, workbench, &answer, outputs),
        Some(writer) => {
            let derivation =
                overlap::follow(formula, &route, &answer, writer, threads, outputs.keep());
            drop(route);
            conclude(formula, derivation.map_err(fault)?, outputs)
        }
    }
}

/// Has the kernel repeat a journal about the view of `route`.
pub fn confirm(
    formula: &Formula,
    route: Route,
    workbench: Workbench,
    answer: &Answer,
    outputs: &mut Outputs,
) -> Result<Decision, Failure> {
    let derivation = certify::confirm(formula, &route, &workbench, answer, outputs.keep());
    drop((route, workbench));
    conclude(formula, derivation.map_err(fault)?, outputs)
}

/// Takes the kernel's verdict on an empty lemma, and writes the proof and draws the strategy
/// where they are wanted.
pub(crate) fn conclude(
    formula: &Formula,
    (mut prover, empty): (Prover, Lemma),
    outputs: &mut Outputs,
) -> Result<Decision, Failure> {
    let (verifies, threads) = (outputs.verifies, outputs.threads);
    let write = |kind: ProofKind, file: &mut OutputFile| {
        proof_file::write(formula, (&mut prover, empty), (file, kind.encoding()), verifies, threads)
    };
    let written = if outputs.keep().proof { outputs.write_proof(write)? } else { None };
    let decision = match written {
        Some(finding) => Decision::new(finding),
        None => decision(prover.conclude(empty).map_err(fault)?, outputs),
    };
    if !outputs.need_strategy() {
        return Ok(decision);
    }
    let compiled = certify::strategy::compile(formula, &prover, empty).map_err(fault)?;
    // A QRAT proof stands alone, and would only get longer.
    if matches!(outputs.proof, Some((ProofKind::Qrat, _))) {
        return publish(formula, compiled, outputs);
    }
    let will_prove = outputs.verifies || outputs.proof.is_some();
    publish(formula, Smaller::new(formula, compiled, will_prove), outputs)
}

/// A run that was not asked to verify does not say that it has, as its files are unchecked.
pub(crate) fn decision(verdict: Verdict, outputs: &Outputs) -> Decision {
    Decision::new(match outputs.verifies {
        true => Finding::Verified(verdict),
        false => {
            Finding::Claimed(verdict.winner(), verdict.outer_move().unwrap_or_default().into())
        }
    })
}

/// A strategy that can give its LRAT proof.
pub(crate) trait Provable {
    fn strategy(&self) -> &Strategy;

    /// Gives the strategy the shape of QBFcert's dialect.
    fn add_output_gates(&mut self);

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure>;
}

impl Provable for Compiled<'_> {
    fn strategy(&self) -> &Strategy {
        Compiled::strategy(self)
    }

    fn add_output_gates(&mut self) {
        Compiled::add_output_gates(self);
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        Compiled::prove(self, validation, sink).map_err(fault)
    }
}

/// Writes a strategy and its proof. The finding is read off the very strategy that is written.
pub(crate) fn publish(
    formula: &Formula,
    mut provable: impl Provable,
    outputs: &mut Outputs,
) -> Result<Decision, Failure> {
    if outputs.dialect == Dialect::Qbfcert {
        provable.add_output_gates();
    }
    let strategy = provable.strategy().clone();
    outputs.write_strategy(formula, &strategy)?;
    let finding = match validate(formula, &strategy, &mut provable, outputs)? {
        Some(verdict) => Finding::Verified(verdict),
        None => Finding::Claimed(strategy.winner, strategy.outer_move(&formula.prefix)),
    };
    Ok(Decision { strategy: outputs.keeps_strategy.then_some(strategy), ..Decision::new(finding) })
}

/// Passes the proof of `strategy` to its file and to the kernel, where they are wanted.
fn validate(
    formula: &Formula,
    strategy: &Strategy,
    provable: &mut dyn Provable,
    outputs: &mut Outputs,
) -> Result<Option<Verdict>, Failure> {
    if !outputs.verifies && outputs.proof.is_none() {
        return Ok(None);
    }
    let validation = Validation::new(formula, strategy).map_err(fault)?;
    let mut checker = outputs.verifies.then(|| validation.checker());
    let header_vars = outputs.header_vars;
    let written = outputs.write_proof(|kind, file| {
        let mut trimmer = LratTrimmer::new(validation.cnf().len());
        provable.prove(&validation, &mut trimmer)?;
        if kind == ProofKind::Qrat {
            let mut lemmas = qrat::Transcript::default();
            trimmer.finish(&mut (&mut checker, &mut lemmas));
            return qrat::write(file, formula, header_vars, strategy, &validation, &lemmas)
                .map_err(|error| file.failure(error));
        }
        let mut writer = lrat::Writer::new(&mut *file, kind.encoding());
        trimmer.finish(&mut (&mut checker, &mut writer));
        writer.finish().map(drop).map_err(|error| file.failure(error))
    })?;
    if written.is_none() {
        provable.prove(&validation, &mut checker)?;
    }
    checker.map(|checker| checker.finish().map_err(fault)).transpose()
}
