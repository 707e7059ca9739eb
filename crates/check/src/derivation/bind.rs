//! Rules that make a variable equal to a term.

use super::{Derivation, Lemma, RuleError, ensure};
use formula::{Edge, Level, Lit, Node};
use rustc_hash::FxHashSet;

impl Derivation {
    /// Commits the winner to play a term for each of some independent variables, which become
    /// dependent. Returns the lemmas `[!variable, term]` and `[variable, !term]` for each.
    ///
    /// The earlier lemmas held for all values of these variables, so they hold for the terms.
    /// A term must not depend on what it defines. At the variable's own level it may therefore
    /// read only variables that stay independent.
    pub fn bind(&mut self, bindings: &[(Node, Edge)]) -> Result<Vec<[Lemma; 2]>, RuleError> {
        let bound = self.check_moves(bindings)?;
        let mut seen = FxHashSet::default();
        for &(variable, term) in bindings {
            let level = self.aig.level(variable);
            let mut pending = vec![term.node()];
            while let Some(node) = pending.pop() {
                if self.aig.level(node) == level && seen.insert(node) {
                    let stays_independent =
                        self.independent.contains(&node) && !bound.contains(&node);
                    ensure(
                        stays_independent || !self.aig.is_variable(node),
                        RuleError::CyclicTerm,
                    )?;
                    pending.extend(self.aig.inputs(node).iter().map(|input| input.node()));
                }
            }
        }
        self.branches.close_all();
        let commit = |&(variable, term): &(Node, Edge)| {
            self.independent.remove(&variable);
            self.define(variable.edge(), term)
        };
        Ok(bindings.iter().map(commit).collect())
    }

    /// Adds a dependent variable that equals `term`, with the same two lemmas as `bind`.
    pub fn name(&mut self, level: Level, term: Edge) -> Result<(Edge, [Lemma; 2]), RuleError> {
        ensure(self.level(term) <= level, RuleError::TermTooLate)?;
        let variable = self.aig.add_variable(level);
        Ok((variable, self.define(variable, term)))
    }

    /// Requires distinct independent variables, each with a term that is not later than itself.
    pub(super) fn check_moves(&self, moves: &[(Node, Edge)]) -> Result<FxHashSet<Node>, RuleError> {
        let mut variables = FxHashSet::default();
        for &(variable, term) in moves {
            ensure(self.independent.contains(&variable), RuleError::NotIndependent)?;
            ensure(variables.insert(variable), RuleError::AssignedTwice)?;
            ensure(self.level(term) <= self.aig.level(variable), RuleError::TermTooLate)?;
        }
        Ok(variables)
    }

    /// The values of the outermost block when all independent variables are false.
    pub(super) fn evaluate_outer_move(&self) -> Vec<Lit> {
        let mut values: Vec<Option<bool>> = vec![None; self.aig.node_count()];
        values[Node::CONSTANT.index()] = Some(false);
        let node_of = |&var| Edge::of_var(var).node();
        let mut pending: Vec<Node> = self.outer_move.iter().map(node_of).collect();
        while let Some(&node) = pending.last() {
            let definition = [self.definitions.get(&node).copied().unwrap_or(Edge::FALSE)];
            let inputs = if self.aig.is_gate(node) { self.aig.inputs(node) } else { &definition };
            let value = |edge: Edge| Some(values[edge.node().index()]? != edge.is_negated());
            if values[node.index()].is_some() {
                pending.pop();
            } else if inputs.iter().all(|&input| value(input).is_some()) {
                values[node.index()] = Some(inputs.iter().all(|&input| value(input) == Some(true)));
            } else {
                pending.extend(inputs.iter().map(|input| input.node()));
            }
        }
        self.outer_move
            .iter()
            .map(|var| var.lit(values[node_of(var).index()] == Some(true)))
            .collect()
    }

    fn define(&mut self, variable: Edge, term: Edge) -> [Lemma; 2] {
        self.definitions.insert(variable.node(), term);
        [self.add_lemma(&[!variable, term]), self.add_lemma(&[variable, !term])]
    }
}
