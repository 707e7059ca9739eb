//! Reads a trace as a stream, one step at a time.

use crate::scan::{ReadError, ScanError, Scanner, first_words, literal};
use formula::{Lit, Player};
use std::io::Read;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Qrp,
    BinaryQrp,
    /// A prefix, then steps that tell clause from cube and have any number of antecedents.
    Qute,
    /// As Qute, without the prefix and the clauses of the formula.
    MiniQu,
}

impl Dialect {
    /// The dialect of a file that starts with `head`, if it is a trace.
    pub fn of(head: &[u8]) -> Option<Dialect> {
        match &first_words(head).collect::<Vec<_>>()[..] {
            [b"p", b"qrp", ..] => Some(Dialect::Qrp),
            [b"p", b"bqrp", ..] => Some(Dialect::BinaryQrp),
            [b"e" | b"a", .., b"0"] => Some(Dialect::Qute),
            [[b'1'..=b'9', ..], b"0" | b"1", rest @ .., b"0"] if rest.contains(&&b"0"[..]) => {
                Some(Dialect::MiniQu)
            }
            _ => None,
        }
    }
}

/// The literals carry the numbers of the file, as by [`Lit::from_dimacs`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct QrpStep {
    pub id: u64,
    /// `Exists` for a clause and `Forall` for a cube, if the dialect tells.
    pub owner: Option<Player>,
    pub is_empty: bool,
    /// Not filled in if the step was skimmed.
    pub lits: Vec<Lit>,
    pub antecedents: Vec<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A line of the prefix. Its variables are in [`QrpStep::lits`].
    Block(Player),
    Step,
    /// The winner, or `None` if the solver did not finish.
    Result(Option<Player>),
    End,
}

pub struct Reader<'a> {
    scanner: Scanner<'a>,
    dialect: Dialect,
    records: u64,
}

impl<'a> Reader<'a> {
    /// Reads the header.
    pub fn new(input: &'a mut dyn Read, dialect: Dialect) -> Result<Reader<'a>, ReadError> {
        let mut reader = Reader { scanner: Scanner::new(input)?, dialect, records: 0 };
        reader.skip_header().map_err(|cause| reader.error(cause))?;
        Ok(reader)
    }

    /// Reads the next item into `step`. A step whose id is not `wanted` is only skimmed, which
    /// is several times faster.
    pub fn next(
        &mut self,
        step: &mut QrpStep,
        wanted: impl FnOnce(u64) -> bool,
    ) -> Result<Item, ReadError> {
        self.records += 1;
        step.lits.clear();
        step.antecedents.clear();
        self.item(step, wanted).map_err(|cause| self.error(cause))
    }

    fn is_binary(&self) -> bool {
        self.dialect == Dialect::BinaryQrp
    }

    fn error(&self, cause: ScanError) -> ReadError {
        match self.is_binary() {
            true => ReadError { unit: "binary record", place: self.records.max(1), cause },
            false => cause.in_line(self.scanner.line),
        }
    }

    fn skip_header(&mut self) -> Result<(), ScanError> {
        if matches!(self.dialect, Dialect::Qrp | Dialect::BinaryQrp) {
            self.scanner.start_step()?;
            if self.is_binary() {
                return self.skim_list();
            }
            self.scanner.skip_line()?;
        }
        Ok(())
    }

    fn item(
        &mut self,
        step: &mut QrpStep,
        wanted: impl FnOnce(u64) -> bool,
    ) -> Result<Item, ScanError> {
        let player = match self.start_item()? {
            None => return Ok(Item::End),
            Some(b'r') => return self.result(),
            Some(b'e') => Player::Exists,
            Some(b'a') => Player::Forall,
            Some(_) => return self.step(step, wanted).map(|()| Item::Step),
        };
        self.scanner.advance(1);
        while let number @ 1.. = self.natural("a variable or 0")? {
            step.lits.push(literal(number as i64)?);
        }
        Ok(Item::Block(player))
    }

    /// The letter that starts the next item, or a digit for a step.
    fn start_item(&mut self) -> Result<Option<u8>, ScanError> {
        if !self.is_binary() {
            // Debug builds of miniQU add such lines.
            while self.scanner.start_step()? == Some(b'u') && self.dialect == Dialect::MiniQu {
                self.scanner.skip_line()?;
            }
            return Ok(self.scanner.peek()?);
        }
        match *self.scanner.ahead()? {
            [] => Ok(None),
            [0] => Err(ScanError::Truncated),
            [0, letter, ..] => {
                self.scanner.advance(1);
                let is_known = b"ear".contains(&letter);
                is_known.then_some(Some(letter)).ok_or_else(|| self.scanner.unexpected("e, a or r"))
            }
            _ => Ok(Some(b'1')),
        }
    }

    fn result(&mut self) -> Result<Item, ScanError> {
        self.scanner.advance(1);
        self.scanner.peek()?;
        let rest = self.scanner.ahead()?;
        let word = rest.split(u8::is_ascii_whitespace).next().unwrap_or_default();
        let winner = match &word.to_ascii_lowercase()[..] {
            b"sat" => Some(Player::Exists),
            b"unsat" => Some(Player::Forall),
            b"unknown" => None,
            _ if word.len() == rest.len() => return Err(ScanError::Truncated),
            _ => return Err(self.scanner.unexpected("SAT, UNSAT or UNKNOWN")),
        };
        self.scanner.skip_line()?;
        self.scanner.peek()?;
        Ok(Item::Result(winner))
    }

    fn step(
        &mut self,
        step: &mut QrpStep,
        wanted: impl FnOnce(u64) -> bool,
    ) -> Result<(), ScanError> {
        step.id = self.natural("the number of a step")?;
        step.owner = None;
        if matches!(self.dialect, Dialect::Qute | Dialect::MiniQu) {
            const KIND: &str = "0 for a clause or 1 for a cube";
            if self.scanner.peek()?.is_some_and(|byte| !b"01".contains(&byte)) {
                return Err(self.scanner.unexpected(KIND));
            }
            step.owner = Some(Player::winner_of(self.natural(KIND)? == 0));
        }
        let mut number = self.signed()?;
        step.is_empty = number == 0;
        if !wanted(step.id) && !step.is_empty {
            self.skim_list()?;
        } else {
            while number != 0 {
                step.lits.push(literal(number)?);
                self.take_plain_literals(&mut step.lits)?;
                number = self.signed()?;
            }
        }
        while let id @ 1.. = self.natural("an antecedent or 0")? {
            step.antecedents.push(id);
        }
        Ok(())
    }

    /// Takes literals straight from the buffer, up to anything else. They are most of a trace.
    fn take_plain_literals(&mut self, lits: &mut Vec<Lit>) -> Result<(), ScanError> {
        let is_binary = self.is_binary();
        let bytes = self.scanner.ahead()?;
        let mut length = 0;
        while let Some(window) = bytes[length..].first_chunk()
            && let Some((lit, size)) =
                if is_binary { binary_literal(window) } else { text_literal(window) }
        {
            lits.push(lit);
            length += size;
        }
        self.scanner.advance(length);
        Ok(())
    }

    #[inline]
    fn signed(&mut self) -> Result<i64, ScanError> {
        const EXPECTED: &str = "a literal or 0";
        if self.is_binary() {
            self.scanner.varint(EXPECTED)
        } else {
            self.scanner.decimal(EXPECTED)
        }
    }

    #[inline]
    fn natural(&mut self, expected: &'static str) -> Result<u64, ScanError> {
        if self.is_binary() {
            let is_odd = self.scanner.ahead()?.first().is_some_and(|byte| byte & 1 == 1);
            return Ok(2 * self.scanner.varint(expected)?.unsigned_abs() + u64::from(is_odd));
        }
        if self.scanner.peek()? == Some(b'-') {
            return Err(self.scanner.unexpected(expected));
        }
        Ok(self.scanner.decimal(expected)?.unsigned_abs())
    }

    /// Passes the next 0, and whole pieces without one at a glance.
    fn skim_list(&mut self) -> Result<(), ScanError> {
        const PIECE: usize = 16;
        let is_binary = self.is_binary();
        let stops = |(&byte, &next): (&u8, &u8)| match is_binary {
            true => byte == 0,
            false => (byte == b'\n') | (byte <= b' ') & (next == b'0'),
        };
        loop {
            let bytes = self.scanner.ahead()?;
            let mut length = 0;
            while let Some(piece) = bytes[length..].first_chunk::<{ PIECE + 1 }>()
                && !piece[..PIECE]
                    .iter()
                    .zip(&piece[1..])
                    .fold(false, |any, pair| any | stops(pair))
            {
                length += PIECE;
            }
            let rest = &bytes[length..];
            if let Some(offset) = rest.iter().zip(rest.get(1..).unwrap_or_default()).position(stops)
            {
                self.scanner.advance(length + offset);
                if self.signed()? == 0 {
                    return Ok(());
                }
            } else if bytes.len() > 1 {
                let count = bytes.len() - 1;
                self.scanner.advance(count);
            } else {
                return Err(ScanError::Truncated);
            }
        }
    }
}

/// A literal of at most four bytes, and their number.
#[inline]
fn binary_literal(window: &[u8; 12]) -> Option<(Lit, usize)> {
    let mut code = 0;
    for (place, &byte) in window[..4].iter().enumerate() {
        code |= usize::from(byte & 0x7F) << (7 * place);
        if byte < 0x80 {
            return Some((Lit::from_index(code.checked_sub(2)?), place + 1));
        }
    }
    None
}

/// A literal of at most nine digits between two blanks, and its size with the first of them.
#[inline]
fn text_literal(window: &[u8; 12]) -> Option<(Lit, usize)> {
    let start = 1 + usize::from(window[1] == b'-');
    let (mut number, mut end) = (0, start);
    while end < start + 9 && window[end].is_ascii_digit() {
        (number, end) = (10 * number + i32::from(window[end] - b'0'), end + 1);
    }
    let is_plain = window[0] == b' ' && window[end] == b' ' && number != 0;
    is_plain.then(|| (Lit::from_dimacs(number).negate_if(start == 2), end))
}
