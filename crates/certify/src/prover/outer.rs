//! The outermost block, if it is the winner's.
//!
//! The way back binds these variables to terms of new ones, and only the engine's answer gives the
//! last of them values. The kernel needs the outer move first. So to the kernel each variable of
//! that level is a constant from its start, and a binding there follows from their units. Until
//! the values are known, the steps wait in the spool with the signs of these units left open.

use super::beside::Beside;
use super::bind::equation;
use super::conclude::start_kernel;
use super::{Prover, Target};
use check::derivation::{RuleError, Step};
use formula::{Aig, Block, Edge, Hint, Lemma, Level, Node};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

/// Stands in the prover's store for a unit whose sign may be open. No caller can cite it.
pub(super) const UNDECIDED: [Edge; 1] = [Edge::TRUE];

#[derive(Debug)]
pub(super) struct Outer {
    level: Option<Level>,
    is_fixed: bool,
    /// The terms that variables were given before the move was fixed, or as names.
    terms: FxHashMap<Node, Edge>,
    values: FxHashMap<Node, bool>,
    /// Two lemmas, perhaps the same, of which one is the unit of the node.
    units: FxHashMap<Node, [Lemma; 2]>,
    /// Where the spool has an edge that must be negated if the node is true.
    open_signs: Vec<(u64, Node)>,
}

impl Outer {
    pub fn new(block: Option<&Block>) -> Outer {
        let vars = block.into_iter().flat_map(|block| &block.vars).zip(1..);
        let units = vars.map(|(&var, slot)| (Edge::of_var(var).node(), [Lemma::new(slot); 2]));
        Outer {
            level: block.map(|block| block.level),
            is_fixed: false,
            terms: FxHashMap::default(),
            values: FxHashMap::default(),
            units: units.collect(),
            open_signs: Vec::new(),
        }
    }

    /// Whether the outer move decides the nodes of `level`.
    #[inline]
    pub fn holds(&self, level: Level) -> bool {
        Some(level) <= self.level
    }

    /// A variable with no term and no value is false. So is a node that a cycle leads back to,
    /// and the kernel then refuses the binding.
    fn value(&mut self, aig: &Aig, root: Node) -> bool {
        let mut pending = vec![(root, false)];
        while let Some((node, is_ready)) = pending.pop() {
            let term = [self.terms.get(&node).copied().unwrap_or(Edge::FALSE)];
            let inputs = if aig.is_gate(node) { aig.inputs(node) } else { &term };
            if is_ready {
                let is_true = |input: &Edge| self.values[&input.node()] != input.is_negated();
                self.values.insert(node, inputs.iter().all(is_true));
            } else if let Entry::Vacant(entry) = self.values.entry(node) {
                entry.insert(false);
                pending.push((node, true));
                pending.extend(inputs.iter().map(|input| (input.node(), false)));
            }
        }
        self.values[&root]
    }

    fn hints(&self, edges: &[Edge]) -> Vec<Hint> {
        let units = edges.iter().filter_map(|edge| self.units.get(&edge.node()));
        let mut hints: Vec<Hint> = units.flatten().map(|&unit| unit.into()).collect();
        hints.dedup();
        hints
    }
}

impl Prover {
    /// Makes those of `edges` true that are independent variables of the outermost level, and the
    /// other such variables false. Later bindings there must agree. Only the first call counts,
    /// and the sooner it comes, the fewer steps wait.
    pub fn fix_outer_move(&mut self, edges: &[Edge]) -> Result<(), RuleError> {
        if std::mem::replace(&mut self.outer.is_fixed, true) {
            return Ok(());
        }
        for &edge in edges {
            if self.is_independent(edge.node()) && self.outer.holds(self.level(edge)) {
                self.outer.values.insert(edge.node(), !edge.is_negated());
            }
        }
        for edge in &mut self.header.outer_move {
            *edge = edge.negate_if(self.outer.value(&self.aig, edge.node()));
        }
        let Target::Spool { spool, lemmas } = &mut self.target else { return Ok(()) };
        for (position, node) in std::mem::take(&mut self.outer.open_signs) {
            if self.outer.value(&self.aig, node) {
                spool.negate_edge_at(position);
            }
        }
        if self.keep.proof {
            return Ok(());
        }
        let mut kernel = start_kernel(&mut self.unplayed, &self.header)?;
        self.target = if self.keep.has_spare_core && !self.keep.record {
            let mut kernel = Box::new(Beside::new(kernel));
            spool.forward(|step| kernel.push(step))?;
            Target::Beside { kernel, lemmas: std::mem::take(lemmas) }
        } else {
            spool.forward(|step| kernel.apply(step))?;
            Target::Kernel(Box::new(kernel))
        };
        Ok(())
    }

    /// Whether the outer move decides `edge`, so that no branch may move it.
    pub(crate) fn is_outermost(&self, edge: Edge) -> bool {
        self.outer.holds(self.level(edge))
    }

    /// The independent variables that the outer move makes true without a binding.
    pub(crate) fn fixed_as_true(&self) -> impl Iterator<Item = Node> {
        let true_nodes = self.outer.values.iter().filter(|it| *it.1).map(|it| *it.0);
        true_nodes.filter(|&node| self.is_independent(node))
    }

    pub(super) fn add_outer_variable(&mut self, variable: Node) -> Result<(), RuleError> {
        let (slots, level) = ([0; 2].map(|_| self.take_slot()), self.aig.level(variable));
        let step = Step::Name { slots, level, term: Edge::FALSE };
        self.target.add(step, &slots.map(|slot| (slot, &UNDECIDED[..])))?;
        self.leave_sign_open(variable);
        self.outer.units.insert(variable, slots);
        Ok(())
    }

    pub(super) fn name_outer_term(
        &mut self,
        name: Node,
        term: Edge,
        lemmas: [Lemma; 2],
    ) -> Result<(), RuleError> {
        self.outer.terms.insert(name, term);
        self.derive_units(term)?;
        self.add_unit(name, &[self.outer.hints(&[term]), lemmas.map(Hint::from).into()].concat())
    }

    pub(super) fn bind_outer_variables(
        &mut self,
        moves: &[(Node, Edge)],
    ) -> Result<Vec<[Lemma; 2]>, RuleError> {
        moves.iter().map(|&(variable, term)| self.bind_outer_variable(variable, term)).collect()
    }

    fn bind_outer_variable(&mut self, variable: Node, term: Edge) -> Result<[Lemma; 2], RuleError> {
        if !self.is_independent(variable) {
            return Err(RuleError::NotIndependent);
        } else if self.level(term) > self.aig.level(variable) {
            return Err(RuleError::TermTooLate);
        }
        self.is_independent[variable.index()] = false;
        if !self.outer.is_fixed {
            self.outer.terms.insert(variable, term);
        }
        self.derive_units(term)?;
        let hints = &self.outer.hints(&[variable.edge(), term]);
        let slots = [0; 2].map(|_| self.take_slot());
        for (slot, clause) in slots.into_iter().zip(&equation(variable.edge(), term)) {
            self.target.add(Step::Propagate { slot, clause, hints }, &[(slot, clause)])?;
        }
        Ok(slots)
    }

    /// Derives the unit of each gate under `root` that has none yet.
    fn derive_units(&mut self, root: Edge) -> Result<(), RuleError> {
        let mut pending = vec![(root.node(), false)];
        while let Some((node, is_ready)) = pending.pop() {
            let inputs = self.aig.inputs(node);
            if is_ready {
                let hints = [self.outer.hints(inputs), vec![node.into()]].concat();
                self.add_unit(node, &hints)?;
            } else if !inputs.is_empty() && !self.outer.units.contains_key(&node) {
                pending.push((node, true));
                pending.extend(inputs.iter().map(|input| (input.node(), false)));
            }
        }
        Ok(())
    }

    fn add_unit(&mut self, node: Node, hints: &[Hint]) -> Result<(), RuleError> {
        let is_true = self.outer.is_fixed && self.outer.value(&self.aig, node);
        let (slot, clause) = (self.take_slot(), &[node.edge().negate_if(!is_true)]);
        self.target.add(Step::Propagate { slot, clause, hints }, &[(slot, &UNDECIDED)])?;
        self.leave_sign_open(node);
        self.outer.units.insert(node, [slot; 2]);
        Ok(())
    }

    fn leave_sign_open(&mut self, node: Node) {
        if let (Target::Spool { spool, .. }, false) = (&self.target, self.outer.is_fixed) {
            self.outer.open_signs.push((spool.last_edge(), node));
        }
    }
}
