//! Decides the clauses of a formula as they stand, and writes QPROOF or QRAT.

mod nodes;
mod prefix;
mod proof;
mod qrat;
mod steps;
#[cfg(test)]
mod tests;

pub use proof::Sink;
pub use qrat::Translator;

use super::eliminate::{Elimination, Halt};
use super::manager::Manager;
use super::order::Order;
use super::problem::Problem;
use super::search::{self, Allowance, Found, Search};
use crate::Counter;
use crate::Stop;
use formats::qproof::Layout;
use formula::{Formula, Lit, Player, Var};
use support::{Budget, StopFlag};

/// The kinds of proof that can be asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Each step preserves both answers.
    Dual,
    /// A refutation or a proof of satisfaction, whichever the answer needs.
    OneSided,
    /// One-sided, and fit for a [`Translator`] if [`Solution::suits_qrat`].
    ForQrat,
}

/// What the steps of a proof preserve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    Dual,
    Refutation,
    Satisfaction,
}

impl Mode {
    /// The mode that does only what this answer needs.
    fn for_winner(winner: Player) -> Mode {
        if winner.goal() { Mode::Satisfaction } else { Mode::Refutation }
    }
}

/// A decided formula, which can then be proved.
pub struct Solution {
    found: Found,
    pub statistics: Vec<(Counter, u64)>,
}

/// Decides [`Formula::clausal_form`]. `order` has each of its variables once, the top of the BDD
/// first. Without it, the engine finds one.
pub fn decide(
    formula: &Formula,
    order: Option<Vec<Var>>,
    seed: u64,
    budget: &mut Budget,
) -> Result<Solution, Stop> {
    let (prefix, cnf) = formula.clausal_form();
    let allowance = Allowance { nodes: usize::MAX, is_impatient: false, is_deep: false, seed };
    let mut search = Search::new(Problem::of_cnf(&prefix, &cnf), order.map(Order::new), allowance);
    let mut found = search.run(budget)?;
    // The gates of a circuit may have joined its outermost block.
    found.outer_move.retain(|lit| lit.var().index() < formula.prefix.var_count());
    Ok(Solution { found, statistics: search.statistics() })
}

impl Solution {
    pub fn winner(&self) -> Player {
        self.found.winner
    }

    /// A winning value for each variable of the outermost block, if the winner owns it.
    pub fn outer_move(&self) -> &[Lit] {
        &self.found.outer_move
    }

    /// The BDD order that succeeded.
    pub fn order(&self) -> &[Var] {
        self.found.plan.order.vars()
    }

    /// Whether a [`Translator`] can write the proof as QRAT. A refutation needs new variables
    /// between the universal ones of a block, where QRAT has no level.
    pub fn suits_qrat(&self) -> bool {
        let blocks = self.found.plan.problem.prefix.blocks().iter();
        let mut universal = blocks.filter(|block| block.level.player() == Player::Forall);
        self.winner() == Player::Exists || universal.all(|block| block.vars.len() == 1)
    }

    /// Passes the steps of a proof to `sink`, and returns the id of the last clause.
    pub fn prove(&self, style: Style, layout: &Layout, sink: Sink) -> Result<u64, Stop> {
        let mode = if style == Style::Dual { Mode::Dual } else { Mode::for_winner(self.winner()) };
        let plan = &self.found.plan;
        let problem = &*plan.problem;
        let levels = prefix::shift_levels(plan, layout, sink);
        let mut proof = proof::Proof::new(mode, layout, &levels, problem.clauses.len(), sink);
        // In a refutation qrat-trim keeps deleted units, so their variables are never free again.
        proof.recycles = (style, mode) != (Style::ForQrat, Mode::Refutation);
        let moved = prefix::move_definitions(problem, &mut proof);
        let variables = self.order().iter().map(|var| moved.vars[var.index()]).collect();
        let steps = steps::Steps::new(problem, moved, nodes::Nodes::new(proof, variables));
        let manager = Manager::new(problem.var_count(), usize::MAX, u64::MAX, StopFlag::default());
        let mut elimination = Elimination::new(plan, manager, steps);
        match elimination.run(0) {
            Ok(()) | Err(Halt::Refuted(_)) => Ok(elimination.log.nodes.proof.clause_count()),
            Err(Halt::Aborted(abort)) => Err(Stop::GaveUp(search::reason(abort))),
        }
    }
}
