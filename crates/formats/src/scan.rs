//! Takes numbers and words from a stream of proof text, which need not fit in memory.

use std::io::{self, Read};

pub(crate) const BOM: &[u8] = b"\xEF\xBB\xBF";

const BUFFER_BYTES: usize = 1 << 16;

/// No number is longer, so this much in the buffer holds a whole one.
const LOOKAHEAD: usize = 40;

#[derive(Debug, thiserror::Error)]
pub enum ScanError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("expected {expected}, found {found:?}")]
    Unexpected { expected: &'static str, found: String },
    #[error("the file ends in the middle of a step")]
    Truncated,
    #[error("{0} is too large for a literal")]
    HugeLiteral(i64),
}

#[derive(Debug, thiserror::Error)]
#[error("{unit} {place}: {cause}")]
pub struct ReadError {
    /// What `place` counts: lines, or the steps or records of a binary file.
    pub unit: &'static str,
    /// Counts from 1.
    pub place: u64,
    pub cause: ScanError,
}

impl ScanError {
    pub(crate) fn in_line(self, line: u64) -> ReadError {
        ReadError { unit: "line", place: line, cause: self }
    }
}

pub(crate) struct Scanner<'a> {
    input: &'a mut dyn Read,
    buffer: Vec<u8>,
    position: usize,
    is_exhausted: bool,
    /// Counts from 1.
    pub line: u64,
}

impl<'a> Scanner<'a> {
    /// Skips a UTF-8 byte-order mark.
    pub fn new(input: &'a mut dyn Read) -> Result<Scanner<'a>, ReadError> {
        let mut scanner = Scanner::raw(input);
        if scanner.ahead().map_err(|error| ScanError::Io(error).in_line(1))?.starts_with(BOM) {
            scanner.advance(BOM.len());
        }
        Ok(scanner)
    }

    pub fn raw(input: &'a mut dyn Read) -> Scanner<'a> {
        Scanner { input, buffer: Vec::new(), position: 0, is_exhausted: false, line: 1 }
    }

    /// The next bytes: at least `LOOKAHEAD` of them, or else all that are left.
    #[inline]
    pub fn ahead(&mut self) -> io::Result<&[u8]> {
        if self.buffer.len() - self.position < LOOKAHEAD && !self.is_exhausted {
            self.refill()?;
        }
        Ok(&self.buffer[self.position..])
    }

    #[inline]
    pub fn advance(&mut self, count: usize) {
        self.position += count;
    }

    /// Skips white space, and returns the byte after it.
    #[inline]
    pub fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            match self.ahead()?.first() {
                Some(&byte) if byte.is_ascii_whitespace() => {
                    self.line += u64::from(byte == b'\n');
                    self.advance(1);
                }
                other => return Ok(other.copied()),
            }
        }
    }

    /// Skips lines that start with `c`, and returns the first byte of the next step.
    pub fn start_step(&mut self) -> io::Result<Option<u8>> {
        while self.peek()? == Some(b'c') {
            self.skip_line()?;
        }
        self.peek()
    }

    pub fn skip_line(&mut self) -> io::Result<()> {
        while self.ahead()?.first().is_some_and(|&byte| byte != b'\n') {
            self.advance(1);
        }
        Ok(())
    }

    /// A decimal number that a varint could hold too, so that a proof has both encodings.
    #[inline]
    pub fn decimal(&mut self, expected: &'static str) -> Result<i64, ScanError> {
        let is_negative = self.peek()?.ok_or(ScanError::Truncated)? == b'-';
        let digits = &self.buffer[self.position + usize::from(is_negative)..];
        let (mut number, mut length) = (0, 0);
        while let Some(digit @ b'0'..=b'9') = digits.get(length).filter(|_| length < 19) {
            (number, length) = (10 * number + u64::from(digit - b'0'), length + 1);
        }
        let goes_on = digits.get(length).is_some_and(|byte| !byte.is_ascii_whitespace());
        if length == 0 || goes_on || number >= 1 << 62 {
            return Err(self.unexpected(expected));
        }
        self.advance(length + usize::from(is_negative));
        Ok(if is_negative { -(number as i64) } else { number as i64 })
    }

    /// A varint of at most 9 bytes that holds twice the number, plus one if it is negative.
    #[inline]
    pub fn varint(&mut self, expected: &'static str) -> Result<i64, ScanError> {
        let bytes = self.ahead()?;
        let mut code = 0;
        for index in 0..9 {
            let byte = *bytes.get(index).ok_or(ScanError::Truncated)?;
            code |= i64::from(byte & 0x7F) << (7 * index);
            if byte < 0x80 {
                self.advance(index + 1);
                return Ok(if code & 1 == 1 { -(code >> 1) } else { code >> 1 });
            }
        }
        Err(self.unexpected(expected))
    }

    #[cold]
    pub fn unexpected(&self, expected: &'static str) -> ScanError {
        let rest = self.buffer[self.position..].iter().take(LOOKAHEAD).copied();
        let word: Vec<u8> = rest.take_while(|byte| !byte.is_ascii_whitespace()).collect();
        ScanError::Unexpected { expected, found: String::from_utf8_lossy(&word).into() }
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.buffer.drain(..self.position);
        self.position = 0;
        let count = (&mut self.input).take(BUFFER_BYTES as u64).read_to_end(&mut self.buffer)?;
        self.is_exhausted = count < BUFFER_BYTES;
        Ok(())
    }
}

pub(crate) fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// The words of the first line that is neither blank nor a comment.
pub(crate) fn first_words(head: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut lines = head.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    words(lines.find(|line| !matches!(line, [] | [b'c', ..])).unwrap_or_default())
}

/// The literal with this number, which is not 0.
#[inline]
pub(crate) fn literal(number: i64) -> Result<formula::Lit, ScanError> {
    match i32::try_from(number) {
        Ok(number) if number != i32::MIN => Ok(formula::Lit::from_dimacs(number)),
        _ => Err(ScanError::HugeLiteral(number)),
    }
}
