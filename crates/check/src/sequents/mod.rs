//! Checks sequent proofs. docs/sequents.md states the rules, and why each is sound.
//!
//! A sequent is valid if every assignment makes a formula on its left false or one on its right
//! true. Each rule keeps validity, so a proof of `|- F` shows F true, and one of `F |-` false.

mod error;
mod evaluation;
mod given;
mod inference;
mod propositional;
mod quantifiers;
mod report;
mod simplifying;
mod structural;
#[cfg(test)]
mod tests;

pub use error::{RuleError, SequentError};
pub use given::{Given, PrenexPart};
pub use report::{Calculus, Report};

use crate::{Subject, Verdict, ensure};
use formats::sequents::{Proof, Rule, SequentStep, Side};
use formula::tree::{Forest, Id, Occurrences, Tree};
use formula::{Lists, Player};
use inference::{Fit, Inference, Sequent};
use rustc_hash::FxHashSet;

/// What the rules share: the formulas, to which they add, and what is known about them.
struct Kernel<'a> {
    forest: &'a mut Forest,
    names: &'a [String],
    occurrences: Occurrences,
    given: FxHashSet<(Id, bool)>,
}

/// Checks every step of `proof`, whose formulas are in the forest of `tree`, and that it ends in
/// the formula of `tree`. It may cite the parts in `given`.
pub fn check(tree: &mut Tree, proof: &Proof, given: &[Given]) -> Result<Report, SequentError> {
    let last = proof.step_count().checked_sub(1).ok_or(SequentError::NoSteps)?;
    // The formula as written may have free variables. Proved for all their values, it has the
    // same value under any quantifiers.
    let truth = match proof.step(last).sides {
        [[], &[end]] | [&[end], []] if end != tree.root && end != tree.body => {
            return Err(SequentError::Step(last, RuleError::OtherFormula));
        }
        [[], [_]] => true,
        [[_], []] => false,
        _ => return Err(SequentError::Step(last, RuleError::OpenEnd)),
    };
    let mut sorted = Lists::default();
    for side in proof.steps().flat_map(|step| step.sides) {
        let mut side = side.to_vec();
        side.sort_unstable();
        sorted.push(&side);
    }
    let sequent = |index: usize| Sequent([&sorted[2 * index], &sorted[2 * index + 1]]);
    let given = given.iter().filter_map(|given| given.in_tree(tree)).collect();
    let mut verdict = Verdict::new(Subject::of_tree(tree), Player::winner_of(truth));
    if tree.leading_block().first().is_none_or(|binder| binder.0 != verdict.winner()) {
        verdict = verdict.with_outer_move(Vec::new());
    }
    let mut kernel = Kernel {
        forest: &mut tree.forest,
        names: &tree.names,
        occurrences: Occurrences::new(tree.names.len()),
        given,
    };
    let mut report = Report::new(verdict);
    for ((index, step), uses) in proof.steps().enumerate().zip(proof.uses()) {
        let premises: Vec<Sequent> = step.premises.iter().map(|&it| sequent(it)).collect();
        let inference = Inference { conclusion: sequent(index), premises: &premises };
        let fit =
            kernel.step(step, &inference).map_err(|error| SequentError::Step(index, error))?;
        if uses > 0 {
            report.count(kernel.forest, step, uses, fit);
        }
    }
    Ok(report)
}

impl Kernel<'_> {
    fn step(&mut self, step: SequentStep, it: &Inference) -> Result<Fit, RuleError> {
        match (step.rule, step.witness) {
            (Rule::Eigen(side), Some(witness)) => self.eigen(it, side, witness),
            (Rule::Witness(side), Some(witness)) => self.witness(it, side, witness),
            (Rule::Eigen(_) | Rule::Witness(_), None) => Err(RuleError::NoWitness),
            (_, Some(_)) => Err(RuleError::NeedlessWitness),
            (Rule::Axiom, _) => structural::axiom(it),
            (Rule::Weaken(side), _) => structural::weaken(it, side),
            (Rule::Contract(side), _) => structural::contract(it, side),
            (Rule::Cut, _) => structural::cut(it),
            (Rule::Constant(side), _) => self.constant(it, side),
            (Rule::Not(side), _) => self.not(it, side),
            (Rule::And(side), _) => self.junction(it, side, true),
            (Rule::Or(side), _) => self.junction(it, side, false),
            (Rule::Implies(side), _) => self.implies(it, side),
            (Rule::Iff(side), _) => self.parity(it, side, true),
            (Rule::Xor(side), _) => self.parity(it, side, false),
            (Rule::Ite(side), _) => self.ite(it, side),
            (Rule::Expand(side), _) => self.expand(it, side),
            (Rule::Cases(side), _) => self.cases(it, side),
            (Rule::Nnf(side), _) => self.nnf(it, side),
            (Rule::Scope(side), _) => self.scope(it, side),
            (Rule::Block(side), _) => self.block(it, side),
            (Rule::Under, _) => self.under(it, step.sides),
            (Rule::Eval, _) => evaluation::eval(self.forest, it),
            (Rule::Given, _) => self.given(it),
        }
    }

    fn given(&self, it: &Inference) -> Result<Fit, RuleError> {
        let is_claimed = |truth: bool| {
            let side = it.conclusion.side(Side::claiming(truth));
            side.iter().any(|&id| self.given.contains(&(id, truth)))
        };
        ensure(is_claimed(true) || is_claimed(false), RuleError::NotGiven).map(|()| Fit::Exact)
    }
}
