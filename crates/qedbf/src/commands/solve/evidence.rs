//! Has the kernel check an answer of the portfolio, and writes its strategy and proof.

use super::{Args, ProofKind};
use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile};
use crate::portfolio::Finish;
use certify::qrat;
use certify::strategy::Compiled;
use check::lrat::Sink;
use check::strategy::Validation;
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formats::lrat;
use formula::{Formula, Lit, Strategy};
use std::path::Path;

/// A strategy that can give its LRAT proof.
pub trait Provable {
    fn strategy(&self) -> &Strategy;

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure>;
}

impl Provable for Compiled<'_> {
    fn strategy(&self) -> &Strategy {
        Compiled::strategy(self)
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        Compiled::prove(self, validation, sink).map_err(fault)
    }
}

/// The files that the user asked for. They are created first, so that a bad path fails at once.
pub struct Outputs {
    certificate: Option<(Encoding, OutputFile)>,
    dialect: Dialect,
    pub proof: Option<(ProofKind, OutputFile)>,
    /// The V of the formula's header. A QRAT proof numbers its own variables above it.
    pub header_vars: u64,
}

impl Outputs {
    pub fn create(args: &Args, input: &Path) -> Result<Outputs, Failure> {
        let dialect = if args.qbfcert { Dialect::Qbfcert } else { Dialect::Named };
        let mut outputs = Outputs { certificate: None, dialect, proof: None, header_vars: 0 };
        let mut taken = vec![input];
        if let Some(path) = &args.certificate {
            files::ensure_distinct(path, &taken)?;
            outputs.certificate = Some((files::encoding_of(path), OutputFile::create(path)?));
            taken.push(path);
        }
        if let Some(path) = &args.proof {
            files::ensure_distinct(path, &taken)?;
            let kind = ProofKind::of(path)?;
            if kind == ProofKind::Lrat && args.certificate.is_none() {
                files::warn(
                    "an LRAT proof is about a strategy; write that too, with --certificate",
                );
            }
            outputs.proof = Some((kind, OutputFile::create(path)?));
        }
        Ok(outputs)
    }

    pub fn need_strategy(&self) -> bool {
        self.certificate.is_some()
            || self.proof.as_ref().is_some_and(|proof| proof.0.follows_strategy())
    }

    pub fn needs_output_gates(&self) -> bool {
        self.dialect == Dialect::Qbfcert
    }

    pub fn write_strategy(
        &mut self,
        formula: &Formula,
        strategy: &Strategy,
    ) -> Result<(), Failure> {
        let Some((encoding, file)) = &mut self.certificate else { return Ok(()) };
        certificate::write(file, formula, strategy, self.dialect, *encoding)
            .map_err(|error| file.failure(error))
    }

    pub fn commit(self) -> Result<(), Failure> {
        let files = self.proof.map(|it| it.1).into_iter().chain(self.certificate.map(|it| it.1));
        files.into_iter().try_for_each(OutputFile::commit)
    }

    /// Writes the proof that the strategy wins, and with `verifies` has the kernel check it.
    pub fn write_proof(
        &mut self,
        formula: &Formula,
        compiled: &mut dyn Provable,
        verifies: bool,
    ) -> Result<(), Failure> {
        if !verifies && self.proof.is_none() {
            return Ok(());
        }
        let validation = Validation::new(formula, compiled.strategy()).map_err(fault)?;
        let mut checker = verifies.then(|| validation.checker());
        match &mut self.proof {
            None => compiled.prove(&validation, &mut checker)?,
            Some((ProofKind::Qrat, file)) => {
                let mut lemmas = qrat::Transcript::default();
                compiled.prove(&validation, &mut (&mut checker, &mut lemmas))?;
                let strategy = compiled.strategy();
                qrat::write(file, formula, self.header_vars, strategy, &validation, &lemmas)
                    .map_err(|error| file.failure(error))?;
            }
            Some((_, file)) => {
                let mut writer = lrat::Writer::new(&mut *file, Encoding::Ascii);
                let proved = compiled.prove(&validation, &mut (&mut checker, &mut writer));
                writer.finish().map(drop).map_err(|error| file.failure(error))?;
                proved?;
            }
        }
        checker.map_or(Ok(()), |checker| checker.finish().map_err(fault))
    }
}

/// Returns the opening that the kernel confirms.
pub fn confirm(
    formula: &Formula,
    finish: Finish,
    verifies: bool,
    outputs: &mut Outputs,
) -> Result<Vec<Lit>, Failure> {
    let needs_strategy = outputs.need_strategy();
    let Finish { route, workbench, answer, .. } = finish;
    let (mut prover, empty) =
        certify::confirm(formula, &route, &workbench, &answer, needs_strategy).map_err(fault)?;
    drop((route, workbench));
    let verdict = prover.conclude(empty).map_err(fault)?;
    if needs_strategy {
        let mut compiled = certify::strategy::compile(formula, &prover, empty).map_err(fault)?;
        if outputs.needs_output_gates() {
            compiled.add_output_gates();
        }
        outputs.write_strategy(formula, compiled.strategy())?;
        outputs.write_proof(formula, &mut compiled, verifies)?;
    }
    Ok(verdict.opening)
}
