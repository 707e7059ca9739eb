//! Rules that try out moves of the winner: universal reduction, cofactors and expansion.
//!
//! A lemma holds for all values of the independent variables, so it holds when some of them are
//! replaced by terms. A dependent variable that may read a replaced one then has another value,
//! for which a new dependent variable stands: its copy. Two branches share the images of the nodes
//! that come before the first move in which they differ.

use super::graph::simplify;
use super::{Branch, Derivation, Owner, RuleError, ensure};
use formats::qed::{Entry, Move};
use formula::{Edge, Lemma, Node};

impl Derivation {
    pub(super) fn branch(
        &mut self,
        parent: Option<Branch>,
        moves: &[Move],
    ) -> Result<(), RuleError> {
        let graph = &self.graph;
        for &(variable, term) in moves {
            graph.ensure_edges(&[variable.edge(), term])?;
            ensure(graph.is_independent(variable), RuleError::NotIndependent)?;
            ensure(graph.level(term.node()) <= graph.level(variable), RuleError::TermTooLate)?;
        }
        self.branches.open(parent, moves, |variable| graph.level(variable)).map(drop)
    }

    pub(super) fn images(&mut self, branch: Branch, entries: &[Entry]) -> Result<(), RuleError> {
        self.branches.enter(branch)?;
        for &(node, stated) in entries {
            let image = if self.graph.inputs(node)?.is_empty() {
                self.copy(node, stated)?
            } else {
                self.image_of_gate(node, stated)?
            };
            self.branches.set_entry(branch, node, image);
        }
        Ok(())
    }

    pub(super) fn instance(
        &mut self,
        slot: Lemma,
        branch: Branch,
        source: Lemma,
    ) -> Result<(), RuleError> {
        self.branches.enter(branch)?;
        self.scratch.clear();
        for &edge in self.lemmas.lemma(source)? {
            self.scratch.push(self.image(edge).ok_or(RuleError::NoImage)?);
        }
        self.lemmas.put_clause(slot, &self.scratch)
    }

    /// The image of an edge that exists, in the branch that was entered.
    #[inline]
    pub(super) fn image(&self, edge: Edge) -> Option<Edge> {
        let node = edge.node();
        match self.branches.owner(self.graph.level(node)) {
            _ if edge.is_constant() => Some(edge),
            Owner::Nobody => Some(edge),
            Owner::Closed => None,
            Owner::Table(owner) => match self.branches.entry(owner, node) {
                Some(image) => Some(image.negate_if(edge.is_negated())),
                None => self.graph.is_independent(node).then_some(edge),
            },
        }
    }

    fn copy(&mut self, variable: Node, stated: Option<Edge>) -> Result<Edge, RuleError> {
        let is_dependent = variable != Node::CONSTANT && !self.graph.is_independent(variable);
        ensure(is_dependent && stated.is_none(), RuleError::WrongImage)?;
        self.graph.add_variable(self.graph.level(variable), false)
    }

    #[inline]
    fn image_of_gate(&mut self, gate: Node, stated: Option<Edge>) -> Result<Edge, RuleError> {
        let mut lacks_image = false;
        self.scratch.clear();
        for &input in self.graph.inputs(gate)? {
            match self.image(input) {
                Some(Edge::FALSE) if stated == Some(Edge::FALSE) => return Ok(Edge::FALSE),
                Some(image) => self.scratch.push(image),
                None => lacks_image = true,
            }
        }
        ensure(!lacks_image, RuleError::NoImage)?;
        match (simplify(&mut self.scratch), stated) {
            (Some(edge), Some(stated)) if edge == stated => Ok(edge),
            (None, Some(stated)) if self.graph.is_gate_of(stated, &self.scratch) => Ok(stated),
            (None, None) => self.graph.add_gate(&self.scratch),
            _ => Err(RuleError::WrongImage),
        }
    }
}
