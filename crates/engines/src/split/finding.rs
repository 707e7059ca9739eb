//! The results of the search, and the steps that prove them.

use formats::sequents::{Proof, Rule, SequentStep, Side};
use formula::tree::{Id, Tree};
use formula::{Lit, Var};
use std::rc::Rc;

/// Whenever the literals of `reason` are true, `formula` has the value `truth`.
#[derive(Clone, Debug)]
pub struct Finding {
    pub formula: Id,
    pub truth: bool,
    /// Sorted, and only of variables that are free in `formula`.
    pub reason: Rc<[Lit]>,
    step: usize,
}

impl Finding {
    pub fn side(&self) -> Side {
        Side::claiming(self.truth)
    }

    pub fn needs(&self, var: Var) -> bool {
        self.reason.binary_search_by_key(&var, |lit| lit.var()).is_ok()
    }
}

pub struct Log<'a> {
    pub tree: &'a mut Tree,
    pub proof: Option<Proof>,
}

impl Log<'_> {
    pub fn derive(
        &mut self,
        rule: Rule,
        formula: Id,
        truth: bool,
        reason: Vec<Lit>,
        premises: &[&Finding],
    ) -> Finding {
        let premises: Vec<usize> = premises.iter().map(|premise| premise.step).collect();
        self.conclude(rule, formula, truth, reason, &premises)
    }

    /// The same for an equivalent formula.
    pub fn restate(&mut self, rule: Rule, formula: Id, finding: &Finding) -> Finding {
        self.derive(rule, formula, finding.truth, finding.reason.to_vec(), &[finding])
    }

    /// Joins the two cases of `var`.
    pub fn resolve(&mut self, a: &Finding, b: &Finding, var: Var) -> Finding {
        let premises = if a.reason.contains(&var.negative()) { [a, b] } else { [b, a] };
        let reason = a.reason.iter().chain(&*b.reason).copied().filter(|lit| lit.var() != var);
        self.derive(Rule::Cut, a.formula, a.truth, reason.collect(), &premises)
    }

    /// Carries `finding` over to `formula`, which has the same quantifiers over another matrix.
    /// Under `reason`, evaluation shows that the finding's value of its own matrix, `matrices[0]`,
    /// forces the same value of `matrices[1]`.
    pub fn transfer(
        &mut self,
        finding: &Finding,
        formula: Id,
        matrices: [Id; 2],
        reason: &[Lit],
    ) -> Finding {
        let implication =
            |[from, to]: [Id; 2]| if finding.truth { [from, to] } else { [to, from] }.map(Some);
        let inner = self.push(Rule::Eval, implication(matrices), reason, &[]);
        let outer =
            self.push(Rule::Under, implication([finding.formula, formula]), reason, &[inner]);
        let premises = if finding.truth { [finding.step, outer] } else { [outer, finding.step] };
        self.conclude(
            Rule::Cut,
            formula,
            finding.truth,
            [reason, &finding.reason].concat(),
            &premises,
        )
    }

    fn conclude(
        &mut self,
        rule: Rule,
        formula: Id,
        truth: bool,
        mut reason: Vec<Lit>,
        premises: &[usize],
    ) -> Finding {
        reason.sort_unstable();
        reason.dedup();
        let ends = [false, true].map(|side| (side == truth).then_some(formula));
        let step = self.push(rule, ends, &reason, premises);
        Finding { formula, truth, reason: reason.into(), step }
    }

    /// `ends` are the first formula on the left and the last on the right. Between them stand the
    /// variables that `reason` makes true, and those that it makes false.
    fn push(
        &mut self,
        rule: Rule,
        ends: [Option<Id>; 2],
        reason: &[Lit],
        premises: &[usize],
    ) -> usize {
        let Some(proof) = &mut self.proof else { return 0 };
        let mut sides = [Vec::from_iter(ends[0]), Vec::new()];
        for lit in reason {
            sides[usize::from(lit.is_negative())].push(self.tree.forest.var(lit.var()));
        }
        sides[1].extend(ends[1]);
        proof.push(SequentStep { sides: [&sides[0], &sides[1]], rule, premises, witness: None })
    }
}
