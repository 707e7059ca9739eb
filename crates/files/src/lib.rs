//! Internal to qedbf, with no stable API: opens and writes the user's files. It prints nothing.

mod failure;
mod input;
pub mod memory;
mod output;
mod pack;
mod system;
mod unpack;

pub use failure::{Failure, fault};
pub use input::{FormulaFile, open, parse_failure, pass_on, read_bytes};
pub use output::{Finished, OutputFile, abandon_outputs, ensure_distinct, is_standard_output};
pub use pack::ending;
pub use system::is_input_piped;

use formats::aiger::Encoding;
use formats::input::text::printable;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

/// Writes a file whole or not at all.
pub fn write<T>(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<T>,
) -> Result<T, Failure> {
    let mut output = OutputFile::create(path)?;
    let result = fill(&mut output).map_err(|error| output.failure(error))?;
    output.commit()?;
    Ok(result)
}

/// The encoding of AIGER that the name of a file asks for.
pub fn encoding_of(path: &Path) -> Encoding {
    if ending(path).as_deref() == Some("aig") { Encoding::Binary } else { Encoding::Ascii }
}

pub fn failure_in(path: &Path, cause: impl Display) -> Failure {
    Failure::BadInput(format!("{}: {cause}", name_of(path)))
}

/// The evidence in `path` does not prove its claim.
pub fn rejection(path: &Path, cause: impl Display) -> Failure {
    Failure::Rejected(format!("{}: {}", name_of(path), printable(&cause.to_string())))
}

/// A nameless file in the temporary folder, for what must be read back.
pub fn spool() -> Result<File, Failure> {
    tempfile::tempfile().map_err(in_spool)
}

pub fn in_spool(error: io::Error) -> Failure {
    failure_in(&std::env::temp_dir(), error)
}

/// What messages call the file.
pub fn name_of(path: &Path) -> String {
    if is_standard_stream(path) {
        return "standard input".into();
    }
    printable(&path.to_string_lossy())
}

fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}
