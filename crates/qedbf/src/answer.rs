//! What solving gives.

use crate::lit::handles;
use crate::{Formula, Lit, Statistics, Strategy, Values};
use driver::{Config, Decision};
use std::sync::{Arc, OnceLock};

/// A decided formula.
#[derive(Clone, Debug)]
pub struct Answer {
    pub(crate) formula: Formula,
    pub(crate) is_true: bool,
    pub(crate) outer_move: Vec<Lit>,
    pub(crate) failed: Vec<Lit>,
    /// The assumptions that the formula of the evidence holds the first move to.
    pub(crate) held: Vec<Lit>,
    pub(crate) strategy: Option<Strategy>,
    pub(crate) is_verified: bool,
    pub(crate) statistics: Statistics,
    /// Those of the outer move, once they are asked for.
    pub(crate) values: OnceLock<Values>,
}

impl Answer {
    pub(crate) fn new(
        formula: Formula,
        config: &Config,
        (decision, statistics): (Decision, Statistics),
    ) -> Answer {
        let Decision { finding, strategy, failed, held, .. } = decision;
        // A winning first move wins without the assumptions too, but its proof may rest on them.
        let held = if config.wanted.proof.is_some() { held } else { failed.clone() };
        Answer {
            is_true: finding.winner().goal(),
            outer_move: formula.draft.handles(finding.outer_move()).into_iter().map(Lit).collect(),
            failed: failed.into_iter().map(Lit).collect(),
            held: held.into_iter().map(Lit).collect(),
            strategy: strategy
                .map(|it| Strategy { formula: formula.clone(), circuit: Arc::new(it) }),
            is_verified: finding.is_verified(),
            statistics,
            values: OnceLock::new(),
            formula,
        }
    }

    /// Whether the formula is true, under the assumptions of the call.
    pub fn is_true(&self) -> bool {
        self.is_true
    }

    /// If the owner of the outermost block wins, a true literal for each of its variables, which
    /// together win and agree with the assumptions. Otherwise, none.
    pub fn outer_move(&self) -> &[Lit] {
        &self.outer_move
    }

    /// If the owner of the outermost block loses, those assumptions of the call that suffice for
    /// that. Fewer may do. Otherwise, none.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// The winner's strategy, if [`Options::strategy`](crate::Options::strategy) asked for it.
    pub fn strategy(&self) -> Option<&Strategy> {
        self.strategy.as_ref()
    }

    /// The formula that the strategy wins, without any assumptions: the one that was solved, with
    /// the first move held to the failed assumptions, or to those that a proof file rests on. It
    /// lets others check the answer.
    pub fn formula(&self) -> Formula {
        let draft = self.formula.draft.held_to(&Vec::from_iter(handles(self.held.iter().copied())));
        Formula { draft, ..self.formula.clone() }
    }

    /// Whether the kernel has confirmed the answer, with all that it holds.
    pub fn is_verified(&self) -> bool {
        self.is_verified
    }

    /// How the answer was found.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
