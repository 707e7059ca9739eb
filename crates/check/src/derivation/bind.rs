//! Rules that make a variable equal to a term.

use super::{Branch, Derivation, RuleError, ensure};
use formula::{Edge, Lemma, Level};

impl Derivation {
    /// Commits the winner to the moves of `branch`, whose variables become dependent.
    ///
    /// The earlier lemmas held for all values of these variables, so they hold for the terms. A term
    /// that is its own image keeps its value when the moves are played, so there is no cycle. Every
    /// dependent variable now means something else, so no earlier image may be used again.
    pub(super) fn bind(&mut self, branch: Branch, slots: &[Lemma]) -> Result<(), RuleError> {
        self.branches.enter(branch)?;
        let open = self.branches.get(branch)?;
        ensure(open.parent.is_none(), RuleError::BindsChild)?;
        let stays = |&(_, term): &(_, Edge)| self.image(term) == Some(term);
        ensure(open.moves.iter().all(stays), RuleError::CyclicTerm)?;
        ensure(slots.len() == 2 * open.moves.len(), RuleError::SlotCount)?;
        let moves = open.moves.clone();
        self.branches.close_all();
        moves.iter().for_each(|&(variable, _)| self.graph.make_dependent(variable));
        let mut pairs = moves.iter().zip(slots.chunks(2));
        pairs.try_for_each(|(&(variable, term), slots)| self.equate(slots, variable.edge(), term))
    }

    pub(super) fn name(
        &mut self,
        slots: [Lemma; 2],
        level: Level,
        term: Edge,
    ) -> Result<(), RuleError> {
        self.graph.ensure_edges(&[term])?;
        ensure(self.graph.level(term.node()) <= level, RuleError::TermTooLate)?;
        let variable = self.graph.add_variable(level, false)?;
        self.equate(&slots, variable, term)
    }

    fn equate(&mut self, slots: &[Lemma], variable: Edge, term: Edge) -> Result<(), RuleError> {
        self.lemmas.put_clause(slots[0], &[term, !variable])?;
        self.lemmas.put_clause(slots[1], &[!term, variable])
    }
}
