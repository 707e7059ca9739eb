//! Checks clause and cube proofs in Q-, QU- and long-distance resolution.
//!
//! A cube is held as the clause of its negated literals, so both kinds have the same rules: the
//! loser's variables are pivots, and the winner's are reduced. A first pass over the trace finds
//! the steps that the empty one needs. The second checks these, and forgets each after its last
//! use. Nothing that the first pass finds is trusted.

mod axioms;
mod chain;
mod error;
mod plan;
mod rules;
mod source;
#[cfg(test)]
mod tests;

pub use error::{Error, RuleError};
pub use plan::Plan;
pub use rules::Calculus;

use crate::Verdict;
use axioms::Axioms;
use chain::Chain;
use formats::qrp::QrpStep;
use formula::{Formula, Lit, Player, Var};
use rules::Ranks;
use rustc_hash::FxHashMap;
use source::Source;
use std::io::Read;

/// An earlier inference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Antecedent {
    pub number: u64,
    pub is_last_use: bool,
}

/// Each rule may also reduce, and add literals that are not opposite to others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// The clause with this index in [`Formula::clausal_form`].
    Input(usize),
    InitialCube,
    Reduction(Antecedent),
    /// `pivot` is in the clause of `right`, and its negation in that of `left`.
    Resolution {
        left: Antecedent,
        right: Antecedent,
        pivot: Lit,
    },
}

/// A checked step with at most two antecedents. Inferences count from 1.
#[derive(Clone, Copy, Debug)]
pub struct Inference<'a> {
    pub number: u64,
    pub rule: Rule,
    ranked: &'a [Lit],
    vars: &'a [Var],
    loser: Player,
}

impl Inference<'_> {
    /// The clause, or the negation of the cube.
    pub fn clause(&self) -> impl Iterator<Item = Lit> {
        self.ranked.iter().map(|lit| self.vars[lit.var().index()].lit(lit.is_positive()))
    }

    /// The literals of the clause or the cube.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        self.clause().map(|lit| lit.negate_if(self.loser == Player::Forall))
    }

    /// The numbers of the antecedents.
    pub fn antecedents(&self) -> Vec<u64> {
        match self.rule {
            Rule::Input(_) | Rule::InitialCube => Vec::new(),
            Rule::Reduction(only) => vec![only.number],
            Rule::Resolution { left, right, .. } => vec![left.number, right.number],
        }
    }
}

/// What a proof shows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub verdict: Verdict,
    /// The weakest calculus that has all of its steps.
    pub calculus: Calculus,
    pub inferences: u64,
}

/// Checks the steps of `trace` that `plan` selects, and passes each inference to `visit`.
pub fn check(
    formula: &Formula,
    trace: &mut dyn Read,
    plan: &Plan,
    allowed: Calculus,
    visit: &mut dyn FnMut(&Inference),
) -> Result<Report, Error> {
    let (prefix, cnf) = formula.clausal_form();
    let ranks = Ranks::new(&prefix, plan.winner().opponent());
    let mut source = Source::new(formula, trace, plan.dialect())?;
    let mut checker = Checker {
        axioms: Axioms::new(&ranks, &cnf),
        ranks: &ranks,
        allowed,
        live: FxHashMap::default(),
        chain: Chain::default(),
        report: Report {
            verdict: Verdict::of_value(formula, plan.winner()),
            calculus: Calculus::Q,
            inferences: 0,
        },
        visit,
    };
    let mut step = QrpStep::default();
    while source.next(&mut step, |id| plan.uses(id) > 0)? {
        let uses = plan.uses(step.id);
        if uses > 0 {
            source.translate(&mut step)?;
            let rejected = |cause: RuleError| source.rejection(step.id, cause);
            checker.check_step(&step, uses).map_err(rejected)?;
            if step.lits.is_empty() {
                return Ok(checker.report);
            }
        }
    }
    Err(Error::CutOff)
}

struct Live {
    clause: Box<[Lit]>,
    number: u64,
    uses: u16,
}

struct Checker<'a> {
    ranks: &'a Ranks,
    axioms: Axioms<'a>,
    allowed: Calculus,
    live: FxHashMap<u64, Live>,
    chain: Chain,
    report: Report,
    visit: &'a mut dyn FnMut(&Inference),
}

impl Checker<'_> {
    fn check_step(&mut self, step: &QrpStep, uses: u16) -> Result<(), RuleError> {
        if step.owner.is_some_and(|owner| owner != self.ranks.loser) {
            return Err(RuleError::WrongKind);
        }
        let negates = self.ranks.loser == Player::Forall;
        let clause = self.ranks.sorted(step.lits.iter().map(|lit| lit.negate_if(negates)));
        let rule = match step.antecedents.is_empty() {
            true => self.axioms.justify(&clause)?,
            false => self.follow_chain(&clause, &step.antecedents, step.owner.is_some())?,
        };
        let number = emit(self.ranks, &mut self.report, self.visit, rule, &clause);
        self.live.insert(step.id, Live { clause: clause.into(), number, uses });
        Ok(())
    }

    /// Emits all inferences of a derived step but the last, and returns the rule of that.
    fn follow_chain(
        &mut self,
        claim: &[Lit],
        ids: &[u64],
        is_loose: bool,
    ) -> Result<Rule, RuleError> {
        let clause_of = |id: &u64| self.live.get(id).map(|live| &live.clause[..]);
        let clauses: Option<Vec<&[Lit]>> = ids.iter().map(clause_of).collect();
        let clauses = clauses.ok_or(RuleError::UnknownAntecedent)?;
        let needed = self.chain.derive(self.ranks, &clauses, claim, self.allowed, is_loose)?;
        self.report.calculus = self.report.calculus.with(needed);
        let mut rule = Rule::Reduction(release(&mut self.live, ids[0])?);
        let mut resolvent: &[Lit] = &[];
        for (&id, link) in ids[1..].iter().zip(self.chain.links()) {
            let right = release(&mut self.live, id)?;
            let Some((pivot, result)) = link else { continue };
            let left = match rule {
                Rule::Reduction(first) => first,
                _ => {
                    let number = emit(self.ranks, &mut self.report, self.visit, rule, resolvent);
                    Antecedent { number, is_last_use: true }
                }
            };
            rule = Rule::Resolution { left, right, pivot: self.ranks.original(pivot) };
            resolvent = result;
        }
        Ok(rule)
    }
}

fn release(all: &mut FxHashMap<u64, Live>, id: u64) -> Result<Antecedent, RuleError> {
    let live = all.get_mut(&id).ok_or(RuleError::UnknownAntecedent)?;
    live.uses -= u16::from(live.uses < u16::MAX);
    let antecedent = Antecedent { number: live.number, is_last_use: live.uses == 0 };
    if antecedent.is_last_use {
        all.remove(&id);
    }
    Ok(antecedent)
}

fn emit(
    ranks: &Ranks,
    report: &mut Report,
    visit: &mut dyn FnMut(&Inference),
    rule: Rule,
    ranked: &[Lit],
) -> u64 {
    report.inferences += 1;
    let number = report.inferences;
    visit(&Inference { number, rule, ranked, vars: &ranks.vars, loser: ranks.loser });
    number
}
