//! Reads QPROOF.

use super::{ClauseId, ProofLevel, QproofStep};
use crate::scan::{ReadError, ScanError, Scanner, first_words, literal};
use formula::{Lit, Var};
use std::io::Read;

/// Whether the first step of a text that starts with `head` names a rule of QPROOF.
pub fn recognises(head: &[u8]) -> bool {
    let mut words = first_words(head);
    match (words.next(), words.next()) {
        (Some(b"-"), Some(b"l" | b"x" | b"d" | b"dr" | b"dd")) => true,
        (Some(id), Some(b"a" | b"ar" | b"ab" | b"u")) => id.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

pub struct Reader<'a> {
    scanner: Scanner<'a>,
    line: u64,
    lits: Vec<Lit>,
    vars: Vec<Var>,
    ids: Vec<ClauseId>,
    more_ids: Vec<ClauseId>,
}

impl<'a> Reader<'a> {
    pub fn new(input: &'a mut dyn Read) -> Result<Reader<'a>, ReadError> {
        let (lits, vars, ids, more_ids) = Default::default();
        Ok(Reader { scanner: Scanner::new(input)?, line: 1, lits, vars, ids, more_ids })
    }

    /// Passes the next step and its line to `take`. Returns `None` at the end of the file.
    pub fn next_step<T>(
        &mut self,
        take: impl FnOnce(QproofStep, u64) -> T,
    ) -> Result<Option<T>, ReadError> {
        self.parse(take).map_err(|cause| cause.in_line(self.line))
    }

    fn parse<T>(
        &mut self,
        take: impl FnOnce(QproofStep, u64) -> T,
    ) -> Result<Option<T>, ScanError> {
        let has_step = self.scanner.start_step()?.is_some();
        let line = self.scanner.line;
        self.line = line;
        if !has_step {
            return Ok(None);
        }
        let step = if self.word(b"-")? { self.step_without_id()? } else { self.addition()? };
        Ok(Some(take(step, line)))
    }

    fn addition(&mut self) -> Result<QproofStep<'_>, ScanError> {
        let id = self.id("a clause id or `-`")?;
        Ok(if self.word(b"ar")? {
            self.clause()?;
            read_ids(&mut self.scanner, &mut self.ids, 1)?;
            QproofStep::Resolve { id, clause: &self.lits, chain: &self.ids }
        } else if self.word(b"ab")? {
            self.clause()?;
            read_ids(&mut self.scanner, &mut self.ids, -1)?;
            QproofStep::Block { id, clause: &self.lits, partners: &self.ids }
        } else if self.word(b"a")? {
            self.clause()?;
            QproofStep::Add { id, clause: &self.lits }
        } else if self.word(b"u")? {
            let lit = literal(number(&mut self.scanner, "a literal", |number| number != 0)?)?;
            QproofStep::Reduce { id, lit, from: self.id("a clause id")? }
        } else {
            return Err(self.scanner.unexpected("`ar`, `ab`, `a` or `u`"));
        })
    }

    fn step_without_id(&mut self) -> Result<QproofStep<'_>, ScanError> {
        Ok(if self.word(b"dr")? {
            let id = self.id("a clause id")?;
            read_ids(&mut self.scanner, &mut self.ids, 1)?;
            QproofStep::Retract { id, chain: &self.ids }
        } else if self.word(b"dd")? {
            let var = literal(number(&mut self.scanner, "a variable", |number| number > 0)?)?.var();
            read_ids(&mut self.scanner, &mut self.ids, 1)?;
            read_ids(&mut self.scanner, &mut self.more_ids, 1)?;
            QproofStep::Eliminate { var, clauses: &self.ids, resolvents: &self.more_ids }
        } else if self.word(b"d")? {
            read_ids(&mut self.scanner, &mut self.ids, 1)?;
            QproofStep::Delete { ids: &self.ids }
        } else if self.word(b"x")? {
            QproofStep::Extend { level: self.level_and_vars()?, vars: &self.vars }
        } else if self.word(b"l")? {
            QproofStep::Shift { level: self.level_and_vars()?, vars: &self.vars }
        } else {
            return Err(self.scanner.unexpected("`l`, `x`, `d`, `dr` or `dd`"));
        })
    }

    /// Takes the next word if it is `word`.
    #[inline]
    fn word(&mut self, word: &[u8]) -> Result<bool, ScanError> {
        self.scanner.peek()?.ok_or(ScanError::Truncated)?;
        let rest = self.scanner.ahead()?.strip_prefix(word);
        let is_next = rest.is_some_and(|rest| rest.first().is_none_or(u8::is_ascii_whitespace));
        self.scanner.advance(if is_next { word.len() } else { 0 });
        Ok(is_next)
    }

    fn id(&mut self, expected: &'static str) -> Result<ClauseId, ScanError> {
        Ok(ClauseId(number(&mut self.scanner, expected, |number| number > 0)? as u64))
    }

    fn clause(&mut self) -> Result<(), ScanError> {
        self.lits.clear();
        loop {
            match self.scanner.decimal("a literal or 0")? {
                0 => return Ok(()),
                number => self.lits.push(literal(number)?),
            }
        }
    }

    fn level_and_vars(&mut self) -> Result<ProofLevel, ScanError> {
        let level = number(&mut self.scanner, "a level", |number| number >= 0)?;
        self.vars.clear();
        loop {
            match number(&mut self.scanner, "a variable or 0", |number| number >= 0)? {
                0 => return Ok(ProofLevel(level as u64)),
                number => self.vars.push(literal(number)?.var()),
            }
        }
    }
}

#[inline]
fn number(
    scanner: &mut Scanner,
    expected: &'static str,
    is_allowed: impl Fn(i64) -> bool,
) -> Result<i64, ScanError> {
    match scanner.decimal(expected)? {
        number if is_allowed(number) => Ok(number),
        number => Err(ScanError::Unexpected { expected, found: number.to_string() }),
    }
}

/// Ids that are written with `sign`, up to a 0.
fn read_ids(scanner: &mut Scanner, ids: &mut Vec<ClauseId>, sign: i64) -> Result<(), ScanError> {
    let expected = if sign > 0 { "a clause id or 0" } else { "a negated clause id or 0" };
    ids.clear();
    loop {
        match number(scanner, expected, |number| number * sign >= 0)? {
            0 => return Ok(()),
            number => ids.push(ClauseId(number.unsigned_abs())),
        }
    }
}
