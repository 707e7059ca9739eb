//! QRAT proofs, as streams of steps over DIMACS numbers.
//!
//! The format is that of qrat-trim. Comment lines, and the reasons that Bloqqer writes after the
//! closing 0, are skipped.

use crate::output::push_number;
use crate::scan::{ReadError, ScanError, Scanner, literal};
use std::io::{self, Read, Write};

/// What a step does with its clause, whose first literal is the pivot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Add,
    Delete,
    /// Replaces the clause by the same without the pivot.
    Reduce,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct QratStep<'a> {
    pub action: Action,
    pub clause: &'a [i32],
    /// Where the step starts, counted from 1.
    pub line: u64,
}

pub struct Reader<'a> {
    scanner: Scanner<'a>,
    clause: Vec<i32>,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Reader<'a>, ReadError> {
        Ok(Reader { scanner: Scanner::new(input)?, clause: Vec::new() })
    }

    pub fn next_step(&mut self) -> Result<Option<QratStep<'_>>, ReadError> {
        match self.scan_step() {
            Ok(step) => {
                Ok(step.map(|(action, line)| QratStep { action, clause: &self.clause, line }))
            }
            Err(cause) => Err(cause.in_line(self.scanner.line)),
        }
    }

    fn scan_step(&mut self) -> Result<Option<(Action, u64)>, ScanError> {
        let action = match self.scanner.start_step()? {
            None => return Ok(None),
            Some(b'd') => Action::Delete,
            Some(b'u') => Action::Reduce,
            Some(_) => Action::Add,
        };
        let line = self.scanner.line;
        self.scanner.advance(usize::from(action != Action::Add));
        self.clause.clear();
        loop {
            match self.scanner.decimal("a literal or 0 of a QRAT step")? {
                0 => break,
                number => self.clause.push(literal(number)?.to_dimacs()),
            }
        }
        let last_line = self.scanner.line;
        if self.scanner.peek()?.is_some() && self.scanner.line == last_line {
            match self.scanner.ahead()? {
                [b'-' | b'0'..=b'9', ..] | [b'd' | b'u', b' ', ..] => {}
                _ => self.scanner.skip_line()?,
            }
        }
        Ok(Some((action, line)))
    }
}

/// Writes one step a line, and nothing that qrat-trim cannot read.
pub struct Writer<'a> {
    out: &'a mut dyn Write,
    line: Vec<u8>,
}

impl<'a> Writer<'a> {
    pub fn new(out: &'a mut dyn Write) -> Writer<'a> {
        Writer { out, line: Vec::new() }
    }

    pub fn step(
        &mut self,
        action: Action,
        clause: impl IntoIterator<Item = i32>,
    ) -> io::Result<()> {
        self.line.clear();
        self.line.extend_from_slice(match action {
            Action::Add => b"",
            Action::Delete => b"d ",
            Action::Reduce => b"u ",
        });
        for number in clause {
            push_number(&mut self.line, number.into());
            self.line.push(b' ');
        }
        self.line.extend_from_slice(b"0\n");
        self.out.write_all(&self.line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewritten(proof: &str) -> Result<String, ReadError> {
        let (mut input, mut text) = (proof.as_bytes(), Vec::new());
        let (mut reader, mut writer) = (Reader::new(&mut input)?, Writer::new(&mut text));
        while let Some(step) = reader.next_step()? {
            writer.step(step.action, step.clause.iter().copied()).unwrap();
        }
        Ok(String::from_utf8(text).unwrap())
    }

    #[test]
    fn reasons_and_comments_are_skipped() {
        let proof = "c note\n 1 -2 0 unit 3 0\r\nd 1\n-2 0 u 4 5 0 done\n\n0";
        assert_eq!(rewritten(proof).unwrap(), "1 -2 0\nd 1 -2 0\nu 4 5 0\n0\n");
    }

    #[test]
    fn bad_proofs_are_refused_with_line_and_cause() {
        for (proof, message) in [
            ("1 0\nhello", "line 2: expected a literal or 0 of a QRAT step, found \"hello\""),
            ("d 1 2", "line 1: the file ends in the middle of a step"),
            ("-2147483648 0", "line 1: -2147483648 is too large for a literal"),
        ] {
            assert_eq!(rewritten(proof).unwrap_err().to_string(), message);
        }
    }
}
