//! Validates a strategy that qedbf has drawn itself.

use crate::failure::{Failure, fault};
use crate::files::OutputFile;
use certify::strategy::Compiled;
use check::strategy::Validation;
use formats::aiger::Encoding;
use formats::lrat;
use formula::Formula;

/// Has the kernel check the LRAT proof of a strategy, which also goes to `copy`.
pub fn validate(
    formula: &Formula,
    compiled: &mut Compiled,
    copy: Option<&mut OutputFile>,
) -> Result<(), Failure> {
    let validation = Validation::new(formula, compiled.strategy()).map_err(fault)?;
    let mut checker = validation.checker();
    if let Some(file) = copy {
        let mut writer = lrat::Writer::new(&mut *file, Encoding::Ascii);
        let proved = compiled.prove(&validation, &mut (&mut checker, &mut writer));
        writer.finish().map(drop).map_err(|error| file.failure(error))?;
        proved.map_err(fault)?;
    } else {
        compiled.prove(&validation, &mut checker).map_err(fault)?;
    }
    checker.finish().map_err(fault)
}
