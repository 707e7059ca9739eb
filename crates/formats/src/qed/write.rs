//! Writes a proof in either form.

use super::binary::BinaryWriter;
use super::text::TextWriter;
use super::{Header, Step};
use crate::aiger::Encoding;
use std::io::{self, Write};

const FLUSH_BYTES: usize = 1 << 16;

enum Form {
    Binary(BinaryWriter),
    Text(TextWriter),
}

/// It has its own buffer, which the step `End` empties.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    form: Form,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write, encoding: Encoding, header: &Header) -> Writer<'a> {
        let mut form = match encoding {
            Encoding::Binary => Form::Binary(BinaryWriter::default()),
            Encoding::Ascii => Form::Text(TextWriter::default()),
        };
        match &mut form {
            Form::Binary(binary) => binary.header(header),
            Form::Text(text) => text.header(header),
        }
        Writer { out, form }
    }

    #[inline]
    pub fn step(&mut self, step: Step) -> io::Result<()> {
        let bytes = match &mut self.form {
            Form::Binary(binary) => {
                step.write(binary);
                &mut binary.bytes
            }
            Form::Text(text) => {
                step.write(text);
                text.bytes.push(b'\n');
                &mut text.bytes
            }
        };
        if bytes.len() >= FLUSH_BYTES || matches!(step, Step::End(_)) {
            self.out.write_all(bytes)?;
            bytes.clear();
        }
        Ok(())
    }
}
