//! The steps of a trace of any dialect, with its prefix checked and its omissions filled in.

use super::rules::{Ranks, opposites};
use super::{Error, RuleError};
use formats::output::Numbering;
use formats::qrp::{Dialect, Item, QrpStep, Reader};
use formula::{Cnf, Formula, Level, Lit, Player, Prefix};
use rustc_hash::FxHashMap;
use std::io::Read;

pub(super) struct Source<'a> {
    reader: Reader<'a>,
    numbering: Numbering,
    prefix: Prefix,
    /// The latest level among the lines of the prefix so far, for each player.
    latest: [Level; 2],
    implied: std::vec::IntoIter<QrpStep>,
    /// Added to the ids of the file, to make room for the implied steps.
    offset: u64,
    result: Option<Option<Player>>,
}

impl<'a> Source<'a> {
    pub fn new(
        formula: &Formula,
        trace: &'a mut dyn Read,
        dialect: Dialect,
    ) -> Result<Self, Error> {
        let (prefix, cnf) = formula.clausal_form();
        let numbering = Numbering::of(formula);
        let (implied, offset) = match dialect {
            Dialect::MiniQu => (implied_steps(&prefix, &cnf, &numbering), cnf.len() as u64),
            _ => (Vec::new(), 0),
        };
        Ok(Source {
            reader: Reader::new(trace, dialect)?,
            numbering,
            prefix: prefix.into_owned(),
            latest: [Level(0); 2],
            implied: implied.into_iter(),
            offset,
            result: None,
        })
    }

    /// Reads the next step, if there is one. Only a `wanted` step is sure to have its literals.
    pub fn next(
        &mut self,
        step: &mut QrpStep,
        wanted: impl Fn(u64) -> bool,
    ) -> Result<bool, Error> {
        if let Some(implied) = self.implied.next() {
            *step = implied;
            return Ok(true);
        }
        loop {
            match self.reader.next(step, |id| wanted(id + self.offset))? {
                Item::Block(player) => self.check_block(player, &step.lits)?,
                Item::Step => break,
                Item::Result(winner) => {
                    self.result = Some(winner);
                    return Ok(false);
                }
                Item::End => return Ok(false),
            }
        }
        if (1..=self.offset).contains(&step.id) {
            return Err(Error::ForeignCount(step.id));
        }
        step.id += self.offset;
        step.antecedents.iter_mut().for_each(|id| *id += self.offset);
        Ok(true)
    }

    /// The result line, if there was one.
    pub fn result(&self) -> Option<Option<Player>> {
        self.result
    }

    /// Replaces the numbers of the file by the variables of the clausal form.
    pub fn translate(&self, step: &mut QrpStep) -> Result<(), Error> {
        for lit in &mut step.lits {
            *lit = self.lit(*lit)?;
        }
        Ok(())
    }

    pub fn id_in_file(&self, id: u64) -> u64 {
        if id > self.offset { id - self.offset } else { id }
    }

    pub fn rejection(&self, id: u64, cause: RuleError) -> Error {
        let variable = cause.var().map(|var| self.numbering.number(var));
        Error::Step { id: self.id_in_file(id), cause, variable }
    }

    #[inline]
    fn lit(&self, written: Lit) -> Result<Lit, Error> {
        let number = written.to_dimacs();
        self.numbering.lit(number).ok_or_else(|| Error::ForeignVariable(number.unsigned_abs()))
    }

    /// The rules go by the prefix of the formula in any case. This gives the better message.
    fn check_block(&mut self, player: Player, lits: &[Lit]) -> Result<(), Error> {
        let side = usize::from(player.goal());
        for &written in lits {
            let level = self.prefix.level(self.lit(written)?.var());
            if level.player() != player || level < self.latest[1 - side] {
                return Err(Error::ForeignPrefix(written.to_dimacs().unsigned_abs()));
            }
            self.latest[side] = self.latest[side].max(level);
        }
        Ok(())
    }
}

/// What miniQU does not write: each clause, and then each as it is stored, reduced and shortened
/// by earlier units. These steps are checked like any others.
fn implied_steps(prefix: &Prefix, cnf: &Cnf, numbering: &Numbering) -> Vec<QrpStep> {
    let ranks = Ranks::new(prefix, Player::Exists);
    let step = |id: u64, ranked: &[Lit], antecedents: Vec<u64>| {
        let written = |&lit: &Lit| Lit::from_dimacs(numbering.dimacs(ranks.original(lit)));
        let lits = ranked.iter().map(written).collect();
        QrpStep { id, owner: Some(Player::Exists), is_empty: ranked.is_empty(), lits, antecedents }
    };
    let (mut inputs, mut stored) = (Vec::new(), Vec::new());
    let mut units: FxHashMap<Lit, u64> = FxHashMap::default();
    for (id, clause) in (1..).zip(cnf.iter()) {
        let mut clause = ranks.sorted(clause.iter().copied());
        if opposites(&clause).next().is_some() {
            continue;
        }
        inputs.push(step(id, &clause, Vec::new()));
        let mut antecedents = vec![id];
        clause.retain(|&lit| units.get(&!lit).map(|&unit| antecedents.push(unit)).is_none());
        let id = id + cnf.len() as u64;
        if let [unit] = *ranks.reduce(&clause) {
            units.entry(unit).or_insert(id);
        }
        stored.push(step(id, ranks.reduce(&clause), antecedents));
    }
    inputs.append(&mut stored);
    inputs
}
