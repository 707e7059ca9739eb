//! Keeps the incremental engine in step with the formula of the latest call.

use super::{Draft, Handle, Node};
use engines::Setup;
use engines::cegar::incremental::{Conclusion, Incremental};
use formula::{Edge, Level, Lists, Lit, Prefix};
use rustc_hash::FxHashSet;
use std::ops::Range;
use std::sync::Arc;
use support::Budget;

/// Popped clauses stay in the engine, switched off. It starts afresh when they outnumber the
/// formula's own by this factor and this margin.
const POPPED_FACTOR: usize = 8;
const POPPED_MARGIN: usize = 4096;

pub struct Mirror {
    pub engine: Incremental,
    /// The engine's edge for each variable.
    pub variables: Vec<Edge>,
    gates: Vec<Edge>,
    /// What the engine holds.
    formula: Draft,
    prefix: Prefix,
    setup: Setup,
    popped_clauses: usize,
}

impl Mirror {
    /// An engine with the blocks of `formula`, and nothing in them.
    pub fn new(formula: &Draft, setup: &Setup) -> Mirror {
        let prefix = prefix_of(formula);
        let first = prefix.blocks().first().map_or(Level(0), |block| block.level);
        Mirror {
            engine: Incremental::new(first, prefix.innermost_level(), setup.clone()),
            variables: Vec::new(),
            gates: Vec::new(),
            formula: Draft::default(),
            prefix,
            setup: setup.clone(),
            popped_clauses: 0,
        }
    }

    /// Whether `new` differs only by additions to the same blocks, and by popped frames.
    pub fn can_follow(&self, new: &Draft, setup: &Setup) -> bool {
        let old = &self.formula;
        let keeps_blocks = || {
            let prefix = prefix_of(new);
            let levels = |prefix: &Prefix| -> Vec<Level> {
                prefix.blocks().iter().map(|block| block.level).collect()
            };
            prefix.levels().starts_with(self.prefix.levels())
                && levels(&prefix) == levels(&self.prefix)
        };
        let keeps_gates = || {
            let all = 0..old.gates.kinds.len();
            new.gates.kinds.starts_with(&old.gates.kinds)
                && are_equal(&old.gates.inputs, &new.gates.inputs, all)
        };
        (setup.evidence, setup.seed) == (self.setup.evidence, self.setup.seed)
            && self.popped_clauses <= POPPED_MARGIN + POPPED_FACTOR * new.clauses.len()
            && (Arc::ptr_eq(&old.variables, &new.variables) || keeps_blocks())
            && (Arc::ptr_eq(&old.gates, &new.gates) || keeps_gates())
            && self.extends_frame(new, 0)
    }

    /// Makes the engine hold `new`, which [`Mirror::can_follow`] must allow.
    pub fn follow(&mut self, new: &Draft) {
        self.add_nodes(new);
        let old_depth = self.formula.frames.len();
        let kept = (1..=old_depth).take_while(|&it| self.extends_frame(new, it)).count();
        (kept..old_depth).for_each(|_| self.engine.pop());
        let known = span(&self.formula, kept).end;
        self.popped_clauses += self.formula.clauses.len() - known;
        for frame in kept..=new.frames.len() {
            if frame > kept {
                self.engine.push();
            }
            let Range { start, end } = span(new, frame);
            for index in start.max(known)..end {
                let clause = self.edges(&new.clauses[index]);
                self.engine.add_clause(clause);
            }
        }
        self.formula = new.clone();
    }

    pub fn restrict(&mut self, clause: &[Handle]) {
        self.engine.restrict(self.edges(clause));
    }

    /// Returns `None` if the budget does not suffice.
    pub fn solve(&mut self, assumptions: &[Handle], budget: &mut Budget) -> Option<Conclusion> {
        self.engine.solve(&self.edges(assumptions), budget).ok()
    }

    /// The move with which the first player has won the last call.
    pub fn outer_move(&self) -> Vec<Lit> {
        let outermost = self.prefix.blocks().iter().take(1).flat_map(|block| &block.vars);
        outermost.map(|var| var.lit(self.engine.value(self.variables[var.index()]))).collect()
    }

    /// Those assumptions with which the first player has lost the last call.
    pub fn failed(&self, conclusion: &Conclusion, assumptions: &[Handle]) -> Vec<Handle> {
        let mut blamed: FxHashSet<Edge> = conclusion.clause.iter().copied().collect();
        assumptions.iter().copied().filter(|&lit| blamed.remove(&self.edge(!lit))).collect()
    }

    fn add_nodes(&mut self, new: &Draft) {
        if new.var_count() > self.variables.len() {
            self.prefix = prefix_of(new);
            for &level in &self.prefix.levels()[self.variables.len()..] {
                self.variables.push(self.engine.add_variable(level));
            }
        }
        for index in self.gates.len()..new.gates.kinds.len() {
            let (kind, inputs) = (new.gates.kinds[index], self.edges(&new.gates.inputs[index]));
            self.gates.push(self.engine.aig().add_gate(kind, inputs.len(), |at| inputs[at]));
        }
    }

    /// Whether this frame of `new` starts in the same place, and with the clauses that it had.
    fn extends_frame(&self, new: &Draft, frame: usize) -> bool {
        let (old, had) = (&self.formula, span(&self.formula, frame));
        frame <= new.frames.len()
            && had.start == span(new, frame).start
            && had.end <= span(new, frame).end
            && (Arc::ptr_eq(&old.clauses, &new.clauses)
                || are_equal(&old.clauses, &new.clauses, had))
    }

    pub fn edge(&self, lit: Handle) -> Edge {
        let edge = match lit.node() {
            Node::Variable(index) => self.variables[index],
            Node::Gate(index) => self.gates[index],
        };
        edge.negate_if(lit.is_negated())
    }

    fn edges(&self, lits: &[Handle]) -> Vec<Edge> {
        lits.iter().map(|&lit| self.edge(lit)).collect()
    }
}

fn prefix_of(formula: &Draft) -> Prefix {
    Prefix::new(formula.variables.levels.clone())
}

/// The clauses of a frame. Frame 0 is the one that no `push` has opened.
fn span(formula: &Draft, frame: usize) -> Range<usize> {
    let start = frame.checked_sub(1).map_or(0, |index| formula.frames[index]);
    start..formula.frames.get(frame).copied().unwrap_or(formula.clauses.len())
}

fn are_equal(old: &Lists<Handle>, new: &Lists<Handle>, mut indices: Range<usize>) -> bool {
    indices.all(|index| old[index] == new[index])
}
