//! The file of a circuit, in the format that its ending names.

use super::circuits::functions;
use files::{Failure, OutputFile};
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formats::netlist::Functions;
use formula::{Formula, Strategy};
use std::path::Path;

#[derive(Clone, Copy)]
enum Format {
    Aiger(Encoding),
    Verilog,
    Blif,
}

/// It is created first, so that a bad path fails at once, and appears at `commit`.
pub struct Target {
    file: OutputFile,
    format: Format,
}

impl Target {
    /// Standard output takes ASCII AIGER.
    pub fn create(path: &Path) -> Result<Target, Failure> {
        let format = match files::ending(path).as_deref() {
            Some("aag" | "aig") => Format::Aiger(files::encoding_of(path)),
            Some("v") => Format::Verilog,
            Some("blif") => Format::Blif,
            _ if path == Path::new("-") => Format::Aiger(Encoding::Ascii),
            _ => return Err(files::failure_in(path, "a circuit ends in .aag, .aig, .v or .blif")),
        };
        Ok(Target { file: OutputFile::create(path)?, format })
    }

    /// AIGER has the very gates of `strategy`, which an LRAT proof refers to.
    pub fn write_strategy(
        &mut self,
        formula: &Formula,
        strategy: &Strategy,
    ) -> Result<(), Failure> {
        let Format::Aiger(encoding) = self.format else {
            return self.write(functions(formula, strategy));
        };
        certificate::write(&mut self.file, formula, strategy, Dialect::Named, encoding)
            .map_err(|error| self.file.failure(error))
    }

    pub fn write(&mut self, functions: Functions) -> Result<(), Failure> {
        match self.format {
            Format::Aiger(encoding) => functions.write_aiger(encoding, &mut self.file),
            Format::Verilog => functions.into_module().write_verilog(true, &mut self.file),
            Format::Blif => functions.into_module().write_blif(&mut self.file),
        }
        .map_err(|error| self.file.failure(error))
    }

    pub fn finish(self) -> Result<files::Finished, Failure> {
        self.file.finish()
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.file.commit()
    }
}
