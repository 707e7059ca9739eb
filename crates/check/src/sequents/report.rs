//! What a checked proof shows, and in which calculus. Only the steps that it needs count.

use super::inference::Fit;
use crate::Verdict;
use formats::sequents::{Rule, SequentStep};
use formula::tree::{Forest, Op};
use std::collections::BTreeSet;
use std::fmt;

/// Weakest first. They differ in what for all on the left and exists on the right put in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Calculus {
    /// Both constants at once.
    Gqse,
    /// A variable or a constant.
    Gqve,
    /// Any propositional formula.
    Gqfe,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub verdict: Verdict,
    /// The weakest calculus that has the proof's rules, apart from cut and the further ones.
    pub calculus: Calculus,
    pub uses_cut: bool,
    /// Whether no step is cited twice.
    pub is_tree: bool,
    pub steps: usize,
    beyond_all: BTreeSet<&'static str>,
    only_in_gqse: BTreeSet<&'static str>,
}

impl Report {
    pub(super) fn new(verdict: Verdict) -> Report {
        Report {
            verdict,
            calculus: Calculus::Gqse,
            uses_cut: false,
            is_tree: true,
            steps: 0,
            beyond_all: BTreeSet::new(),
            only_in_gqse: BTreeSet::new(),
        }
    }

    pub(super) fn count(&mut self, forest: &Forest, step: SequentStep, uses: usize, fit: Fit) {
        self.steps += 1;
        self.is_tree &= uses == 1;
        self.uses_cut |= step.rule == Rule::Cut;
        self.beyond_all.extend((fit == Fit::Loose).then_some("implicit-structural"));
        match (step.rule, step.witness) {
            (Rule::Witness(_), Some(id)) => {
                let is_atom =
                    matches!(forest.op(id), Op::Var(_)) || forest.as_constant(id).is_some();
                self.calculus =
                    self.calculus.max(if is_atom { Calculus::Gqve } else { Calculus::Gqfe });
            }
            (Rule::Cases(_), _) => self.only_in_gqse.extend([step.rule.name()]),
            (Rule::Axiom | Rule::Constant(_) | Rule::Weaken(_) | Rule::Contract(_), _)
            | (Rule::Not(_) | Rule::And(_) | Rule::Or(_) | Rule::Implies(_), _)
            | (Rule::Cut | Rule::Eigen(_), _) => {}
            (rule, _) => self.beyond_all.extend([rule.name()]),
        }
    }

    /// The names of the rules that the calculus lacks, cut aside, in alphabetical order.
    pub fn further_rules(&self) -> Vec<&'static str> {
        match self.calculus {
            Calculus::Gqse => self.beyond_all.iter().copied().collect(),
            _ => self.beyond_all.union(&self.only_in_gqse).copied().collect(),
        }
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.calculus)?;
        if let rules @ [_, ..] = &self.further_rules()[..] {
            write!(f, " with further rules ({})", rules.join(", "))?;
        }
        let cut = if self.uses_cut { "with cut" } else { "cut-free" };
        let shape = if self.is_tree { "a tree" } else { "not a tree" };
        write!(f, ", {cut}, {shape}, {} steps", self.steps)
    }
}
