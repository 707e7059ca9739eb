//! Writes QPROOF.

use super::{ClauseId, ProofLevel, QproofStep};
use crate::output::push_number;
use formula::{Lit, Var};
use std::io::{self, Write};

/// Writes a line at a time, so give it a buffered output.
pub struct Writer<W> {
    out: W,
    line: Vec<u8>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> Writer<W> {
        Writer { out, line: Vec::new() }
    }

    pub fn write(&mut self, step: QproofStep) -> io::Result<()> {
        self.line.clear();
        match step {
            QproofStep::Shift { level, vars } => self.text("- l").declaration(level, vars),
            QproofStep::Extend { level, vars } => self.text("- x").declaration(level, vars),
            QproofStep::Resolve { id, clause, chain } => {
                self.head(id, " ar").lits(clause).ids(chain, 1)
            }
            QproofStep::Block { id, clause, partners } => {
                self.head(id, " ab").lits(clause).ids(partners, -1)
            }
            QproofStep::Reduce { id, lit, from } => {
                self.head(id, " u").lit(lit).number(from.0 as i64)
            }
            QproofStep::Add { id, clause } => self.head(id, " a").lits(clause),
            QproofStep::Retract { id, chain } => {
                self.text("- dr").number(id.0 as i64).ids(chain, 1)
            }
            QproofStep::Eliminate { var, clauses, resolvents } => {
                self.text("- dd").lit(var.positive()).ids(clauses, 1).ids(resolvents, 1)
            }
            QproofStep::Delete { ids } => self.text("- d").ids(ids, 1),
        }
        .text("\n");
        self.out.write_all(&self.line)
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.line.extend_from_slice(text.as_bytes());
        self
    }

    fn head(&mut self, id: ClauseId, rule: &str) -> &mut Self {
        push_number(&mut self.line, id.0 as i64);
        self.text(rule)
    }

    fn number(&mut self, number: i64) -> &mut Self {
        self.line.push(b' ');
        push_number(&mut self.line, number);
        self
    }

    fn lit(&mut self, lit: Lit) -> &mut Self {
        self.number(lit.to_dimacs().into())
    }

    fn lits(&mut self, lits: &[Lit]) -> &mut Self {
        lits.iter().fold(self, |line, &lit| line.lit(lit)).text(" 0")
    }

    fn ids(&mut self, ids: &[ClauseId], sign: i64) -> &mut Self {
        ids.iter().fold(self, |line, id| line.number(sign * id.0 as i64)).text(" 0")
    }

    fn declaration(&mut self, level: ProofLevel, vars: &[Var]) -> &mut Self {
        let line = self.number(level.0 as i64);
        vars.iter().fold(line, |line, var| line.lit(var.positive())).text(" 0")
    }
}
