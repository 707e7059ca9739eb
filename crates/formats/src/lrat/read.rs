//! Reads LRAT.

use super::{Addition, ClauseId, Sink};
use crate::scan::{ReadError, ScanError, Scanner, literal};
use formula::Lit;
use std::io::Read;

/// Passes the steps of a text or binary proof to `sink`, until the file ends or the sink fails.
pub fn read(input: &mut dyn Read, sink: &mut impl Sink) -> Result<(), ReadError> {
    let mut scanner = Scanner::new(input)?;
    // A line of text starts with an id, even if it deletes.
    let is_binary = matches!(scanner.ahead(), Ok([b'a' | b'd', ..]));
    let (clause, hints, partners) = Default::default();
    let mut reader = Reader { scanner, is_binary, clause, hints, partners };
    let mut count = 0;
    while !sink.has_failed() {
        count += 1;
        match reader.step(sink) {
            Ok(true) => {}
            Ok(false) => break,
            Err(cause) if is_binary => {
                return Err(ReadError { unit: "binary step", place: count, cause });
            }
            Err(cause) => return Err(cause.in_line(reader.scanner.line)),
        }
    }
    Ok(())
}

struct Reader<'a> {
    scanner: Scanner<'a>,
    is_binary: bool,
    clause: Vec<Lit>,
    hints: Vec<ClauseId>,
    partners: Vec<(ClauseId, usize)>,
}

impl Reader<'_> {
    /// Whether there was another step.
    fn step(&mut self, sink: &mut impl Sink) -> Result<bool, ScanError> {
        let added = if self.is_binary {
            let Some(&kind) = self.scanner.ahead()?.first() else { return Ok(false) };
            if kind != b'a' && kind != b'd' {
                return Err(self.scanner.unexpected("`a` or `d`"));
            }
            self.scanner.advance(1);
            (kind == b'a').then(|| self.number("a clause id")).transpose()?
        } else if self.scanner.start_step()?.is_some() {
            let id = self.number("a clause id")?;
            let is_deletion = self.scanner.peek()? == Some(b'd');
            self.scanner.advance(usize::from(is_deletion));
            (!is_deletion).then_some(id)
        } else {
            return Ok(false);
        };
        match added {
            Some(id) => self.addition(positive(id)?, sink)?,
            None => self.deletion(sink)?,
        }
        Ok(true)
    }

    fn addition(&mut self, id: ClauseId, sink: &mut impl Sink) -> Result<(), ScanError> {
        self.clause.clear();
        self.hints.clear();
        self.partners.clear();
        while let Some(number) = self.list_item("a literal or 0")? {
            self.clause.push(literal(number)?);
        }
        while let Some(number) = self.list_item("a hint or 0")? {
            let hint = ClauseId(number.unsigned_abs());
            if number > 0 {
                self.hints.push(hint);
            } else {
                self.partners.push((hint, self.hints.len()));
            }
        }
        sink.add(Addition {
            id,
            clause: &self.clause,
            hints: &self.hints,
            partners: &self.partners,
        });
        Ok(())
    }

    fn deletion(&mut self, sink: &mut impl Sink) -> Result<(), ScanError> {
        self.hints.clear();
        while let Some(number) = self.list_item("a clause id or 0")? {
            self.hints.push(positive(number)?);
        }
        sink.delete(&self.hints);
        Ok(())
    }

    #[inline]
    fn list_item(&mut self, expected: &'static str) -> Result<Option<i64>, ScanError> {
        Ok(Some(self.number(expected)?).filter(|&number| number != 0))
    }

    #[inline]
    fn number(&mut self, expected: &'static str) -> Result<i64, ScanError> {
        if self.is_binary { self.scanner.varint(expected) } else { self.scanner.decimal(expected) }
    }
}

fn positive(number: i64) -> Result<ClauseId, ScanError> {
    match number {
        1.. => Ok(ClauseId(number as u64)),
        _ => Err(ScanError::Unexpected { expected: "a positive id", found: number.to_string() }),
    }
}
