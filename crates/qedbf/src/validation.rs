//! Proves that a strategy which qedbf has drawn itself wins, to the kernel or into a file.

use crate::failure::{Failure, fault};
use crate::files::OutputFile;
use certify::qrat;
use certify::strategy::Compiled;
use check::lrat::Sink;
use check::strategy::Validation;
use formats::aiger::Encoding;
use formats::lrat;
use formula::{Formula, Strategy};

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

pub enum ProofFile<'a> {
    Lrat(&'a mut OutputFile),
    /// The proof numbers its own variables above `header_vars`, the V of the formula's header.
    Qrat {
        file: &'a mut OutputFile,
        header_vars: u64,
    },
}

/// Has the kernel check the proof of a strategy, which also goes to `copy`.
pub fn validate(
    formula: &Formula,
    provable: &mut dyn Provable,
    copy: Option<ProofFile>,
) -> Result<(), Failure> {
    prove(formula, provable, copy, true)
}

/// Writes the proof to `file`, if there is one, and with `verifies` has the kernel check it.
pub fn prove(
    formula: &Formula,
    provable: &mut dyn Provable,
    file: Option<ProofFile>,
    verifies: bool,
) -> Result<(), Failure> {
    if !verifies && file.is_none() {
        return Ok(());
    }
    let validation = Validation::new(formula, provable.strategy()).map_err(fault)?;
    let mut checker = verifies.then(|| validation.checker());
    match file {
        None => provable.prove(&validation, &mut checker)?,
        Some(ProofFile::Qrat { file, header_vars }) => {
            let mut lemmas = qrat::Transcript::default();
            provable.prove(&validation, &mut (&mut checker, &mut lemmas))?;
            qrat::write(file, formula, header_vars, provable.strategy(), &validation, &lemmas)
                .map_err(|error| file.failure(error))?;
        }
        Some(ProofFile::Lrat(file)) => {
            let mut writer = lrat::Writer::new(&mut *file, Encoding::Ascii);
            let proved = provable.prove(&validation, &mut (&mut checker, &mut writer));
            writer.finish().map(drop).map_err(|error| file.failure(error))?;
            proved?;
        }
    }
    checker.map_or(Ok(()), |checker| checker.finish().map(drop).map_err(fault))
}
