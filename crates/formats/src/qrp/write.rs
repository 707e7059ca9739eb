//! Writes QRP as a stream.

use crate::output::{Numbering, push_number, push_varint};
use formula::{Formula, Lit, Player};
use std::io::{self, Write};

/// Writes a trace about [`Formula::clausal_form`], with the numbers of [`Numbering`].
pub struct Writer<W> {
    out: W,
    numbering: Numbering,
    is_binary: bool,
    record: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Writes the header and the prefix.
    pub fn new(out: W, formula: &Formula, is_binary: bool) -> io::Result<Writer<W>> {
        let (prefix, cnf) = formula.clausal_form();
        let mut writer =
            Writer { out, numbering: Numbering::of(formula), is_binary, record: vec![] };
        let (name, end) = if is_binary { ("bqrp", '\0') } else { ("qrp", '\n') };
        write!(writer.out, "p {name} {} {}{end}", writer.numbering.largest(), cnf.len())?;
        for block in prefix.blocks() {
            let letter = if block.level.player() == Player::Exists { b'e' } else { b'a' };
            writer.record.extend(if is_binary { [0, letter] } else { [letter, b' '] });
            for &var in &block.vars {
                writer.push(writer.numbering.number(var).into());
            }
            writer.end_record()?;
        }
        Ok(writer)
    }

    /// Writes a clause or a cube with up to two antecedents.
    pub fn step(
        &mut self,
        id: u64,
        lits: impl IntoIterator<Item = Lit>,
        antecedents: &[u64],
    ) -> io::Result<()> {
        self.push(id);
        for lit in lits {
            let number = u64::from(self.numbering.number(lit.var()));
            if self.is_binary {
                self.push(2 * number + u64::from(lit.is_negative()));
            } else {
                self.record.extend(lit.is_negative().then_some(b'-'));
                self.push(number);
            }
        }
        self.push(0);
        antecedents.iter().for_each(|&antecedent| self.push(antecedent));
        self.end_record()
    }

    /// Writes the result.
    pub fn finish(mut self, winner: Player) -> io::Result<W> {
        let start = if self.is_binary { "\0" } else { "" };
        writeln!(self.out, "{start}r {}", if winner.goal() { "SAT" } else { "UNSAT" })?;
        self.out.flush()?;
        Ok(self.out)
    }

    #[inline]
    fn push(&mut self, number: u64) {
        if self.is_binary {
            push_varint(&mut self.record, number);
        } else {
            push_number(&mut self.record, number as i64);
            self.record.push(b' ');
        }
    }

    fn end_record(&mut self) -> io::Result<()> {
        self.record.extend(if self.is_binary { &b"\0"[..] } else { b"0\n" });
        let written = self.out.write_all(&self.record);
        self.record.clear();
        written
    }
}
