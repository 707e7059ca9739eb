//! Writes LRAT.

use super::{Addition, ClauseId, Sink};
use crate::aiger::Encoding;
use crate::output::{push_number, push_varint};
use std::io::{self, Write};

const FLUSH_BYTES: usize = 1 << 16;

/// A sink that writes its steps. It has its own buffer, so end it with [`Writer::finish`].
pub struct Writer<W> {
    out: W,
    encoding: Encoding,
    buffer: Vec<u8>,
    /// A deletion line starts with the id of the last addition.
    last: ClauseId,
    error: Option<io::Error>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, encoding: Encoding) -> Writer<W> {
        Writer { out, encoding, buffer: Vec::new(), last: ClauseId(1), error: None }
    }

    /// Writes what is left, and returns the output or the first error.
    pub fn finish(mut self) -> io::Result<W> {
        self.flush();
        self.error.map_or(Ok(self.out), Err)
    }

    fn flush(&mut self) {
        if self.error.is_none() {
            self.error = self.out.write_all(&self.buffer).err();
        }
        self.buffer.clear();
    }

    #[inline]
    fn number(&mut self, number: i64) {
        match self.encoding {
            Encoding::Ascii => {
                push_number(&mut self.buffer, number);
                self.buffer.push(b' ');
            }
            Encoding::Binary => {
                push_varint(&mut self.buffer, 2 * number.unsigned_abs() + u64::from(number < 0));
            }
        }
    }

    fn ids(&mut self, ids: &[ClauseId]) {
        ids.iter().for_each(|id| self.number(id.0 as i64));
    }

    fn end_step(&mut self) {
        let end: &[u8] = if self.encoding == Encoding::Ascii { b"0\n" } else { b"\0" };
        self.buffer.extend_from_slice(end);
        if self.buffer.len() >= FLUSH_BYTES {
            self.flush();
        }
    }
}

impl<W: Write> Sink for Writer<W> {
    fn add(&mut self, step: Addition) {
        if self.encoding == Encoding::Binary {
            self.buffer.push(b'a');
        }
        self.last = step.id;
        self.ids(&[step.id]);
        step.clause.iter().for_each(|lit| self.number(lit.to_dimacs().into()));
        self.number(0);
        self.ids(step.shared_hints());
        for (partner, hints) in step.cases() {
            self.number(-(partner.0 as i64));
            self.ids(hints);
        }
        self.end_step();
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        if self.encoding == Encoding::Ascii {
            self.ids(&[self.last]);
            self.buffer.extend_from_slice(b"d ");
        } else {
            self.buffer.push(b'd');
        }
        self.ids(ids);
        self.end_step();
    }

    fn has_failed(&self) -> bool {
        self.error.is_some()
    }
}
