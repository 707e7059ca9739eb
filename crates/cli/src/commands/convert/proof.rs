//! Turns a `.qed` proof into its other form.

use files::{Failure, OutputFile};
use formats::aiger::Encoding;
use formats::qed::{Reader, Writer};
use std::path::Path;

pub fn write(path: &Path, encoding: Encoding, out: &mut OutputFile) -> Result<(), Failure> {
    let (mut input, unreadable) = (files::open(path)?, |error| files::failure_in(path, error));
    let (header, mut reader) = Reader::new(&mut input).map_err(unreadable)?;
    let mut writer = Writer::new(&mut *out, encoding, &header);
    while let Some(step) = reader.step().map_err(unreadable)? {
        if let Err(error) = writer.step(step) {
            return Err(out.failure(error));
        }
    }
    Ok(())
}
