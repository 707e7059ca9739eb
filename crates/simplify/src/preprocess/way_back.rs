//! Turns a strategy or an outer move for the preprocessed CNF into one for the input, without proof.

use super::{ClauseId, Edit, Preprocessed};
use formula::{Aig, Edge, Level, Lit, Player, Prefix};

impl Preprocessed {
    /// The literals of `clause` up to `horizon`, other than those of the variable of `pivot`.
    pub fn outer_lits(
        &self,
        clause: ClauseId,
        pivot: Lit,
        horizon: Level,
    ) -> impl Iterator<Item = Lit> + '_ {
        let lits = self.lits(clause).iter().copied();
        lits.filter(move |&lit| lit.var() != pivot.var() && self.level(lit) <= horizon)
    }

    /// Undoes the trace. `terms` has an edge for each variable of the trace: for the winner's, its
    /// function in the preprocessed CNF or else a constant, and for the loser's, the variable.
    /// Afterward the winner's edges are functions that win the input. For the universal player
    /// that holds only up to the first expanded variable.
    pub fn undo(&self, winner: Player, aig: &mut Aig, terms: &mut [Edge]) {
        let set = |terms: &mut [Edge], lit: Lit, term: Edge| {
            terms[lit.var().index()] = term.negate_if(lit.is_negative())
        };
        let any = |aig: &mut Aig, terms: &[Edge], clause, pivot, horizon| {
            aig.or(self.outer_lits(clause, pivot, horizon).map(|lit| Edge::lookup(terms, lit)))
        };
        for step in self.steps.iter().rev() {
            match (winner, step) {
                (Player::Exists, Edit::Patch(patch)) => {
                    let partners = patch.partners.iter();
                    let satisfied: Vec<Edge> = partners
                        .map(|&it| any(aig, terms, it, patch.pivot, patch.horizon))
                        .collect();
                    let is_unneeded = aig.and(satisfied);
                    set(
                        terms,
                        patch.pivot,
                        aig.or([Edge::lookup(terms, patch.pivot), is_unneeded]),
                    );
                }
                (Player::Exists, Edit::Expand(expand)) => {
                    for &(var, twin) in &expand.twins {
                        let [condition, then, otherwise] =
                            [expand.variable, twin, var].map(|it| terms[it.index()]);
                        terms[var.index()] = aig.ite(condition, then, otherwise);
                    }
                }
                (Player::Forall, Edit::Shrink(shrink)) => {
                    let (pivot, horizon) = (shrink.pivot, self.level(shrink.pivot));
                    let mut conditions: Vec<Edge> = shrink
                        .shrunk
                        .iter()
                        .map(|it| any(aig, terms, it.1, pivot, horizon))
                        .collect();
                    conditions.push(if shrink.partners.is_empty() {
                        Edge::FALSE
                    } else {
                        Edge::lookup(terms, pivot)
                    });
                    set(terms, pivot, aig.and(conditions));
                }
                (Player::Forall, &Edit::Reduce { from, to }) => {
                    let satisfied =
                        aig.or(self.lits(to).iter().map(|&lit| Edge::lookup(terms, lit)));
                    for lit in self.reduced_lits(from, to) {
                        set(terms, lit, aig.and([Edge::lookup(terms, lit), satisfied]));
                    }
                }
                _ => {}
            }
        }
    }

    /// The literals that a [`Edit::Reduce`] removes.
    pub fn reduced_lits(&self, from: ClauseId, to: ClauseId) -> impl Iterator<Item = Lit> + '_ {
        self.lits(from).iter().copied().filter(move |lit| self.lits(to).binary_search(lit).is_err())
    }

    /// Turns a winning outer move of the preprocessed CNF into one of the input, whose prefix is
    /// `prefix`. The result is empty unless `winner` owns the outermost block of `prefix`.
    pub fn extend_outer_move(
        &self,
        prefix: &Prefix,
        winner: Player,
        outer_move: &[Lit],
    ) -> Vec<Lit> {
        let Some(block) = prefix.outer_block_of(winner) else { return Vec::new() };
        // The outermost block reads nothing later, so any values will do for the rest.
        let mut terms = vec![Edge::FALSE; self.levels.len()];
        for lit in outer_move {
            terms[self.origins[lit.var().index()].index()] = Edge::constant(lit.is_positive());
        }
        self.undo(winner, &mut Aig::default(), &mut terms);
        block.vars.iter().map(|var| var.lit(terms[var.index()] == Edge::TRUE)).collect()
    }
}
