//! The backward pass.

use super::slots::tier_for;
use super::{BitStack, Marks, Spool};
use check::derivation::{Branch, Header, Step};
use formats::qed::Entry;
use formula::{Aig, Edge, HintKind, Lemma, Node};
use std::num::NonZeroU32;

/// A gate is wide from this many inputs on.
const WIDE: usize = if cfg!(test) { 3 } else { 16 };

struct Pass<'a> {
    marks: Marks,
    /// The number of nodes before the steps that were seen.
    node_count: usize,
    parents: &'a [Option<Branch>],
    branch_count: usize,
    /// Counts the lemmas of needed steps, from the end.
    clock: NonZeroU32,
    /// By slot: the clock at the last read of its lemma, if there is one.
    last_reads: Vec<Option<NonZeroU32>>,
    alive: usize,
    /// Whether a later step that is needed reads the node, the inputs of the gate, or the branch.
    reads_node: Vec<bool>,
    reads_inputs: Vec<bool>,
    reads_branch: Vec<bool>,
}

pub(super) fn mark(spool: &Spool, header: &Header, aig: &Aig, slot_count: usize) -> Marks {
    let (node_count, parents) = (aig.node_count(), spool.parents());
    let marks = Marks {
        answers: BitStack::default(),
        tiers: Vec::new(),
        peak: 0,
        is_wide: (0..node_count).map(|at| aig.inputs(Node::new(at)).len() >= WIDE).collect(),
        first_new_node: (1 + header.variable_count + header.gate_count) as usize,
    };
    let mut pass = Pass {
        marks,
        node_count,
        parents,
        branch_count: parents.len(),
        clock: NonZeroU32::MIN,
        last_reads: vec![None; slot_count],
        alive: 0,
        reads_node: vec![false; node_count],
        reads_inputs: vec![false; node_count],
        reads_branch: vec![false; parents.len() + 1],
    };
    spool.backward(|step| {
        let is_needed = pass.is_needed(step);
        if is_needed {
            pass.read(step);
        }
        pass.marks.answers.push(is_needed);
    });
    pass.marks
}

impl Pass<'_> {
    /// Also steps back over what `step` makes.
    #[inline]
    fn is_needed(&mut self, step: Step) -> bool {
        match step {
            Step::Gate(_) | Step::Variable(_) => self.unmake_nodes(1),
            Step::Name { slots, .. } => {
                self.unmake_nodes(1)
                    || slots.iter().any(|slot| self.last_reads[slot.index()].is_some())
            }
            Step::Conjunct { slot, .. }
            | Step::Propagate { slot, .. }
            | Step::Instance { slot, .. } => self.last_reads[slot.index()].is_some(),
            Step::Branch { .. } => {
                self.branch_count -= 1;
                self.reads_branch[self.branch_count + 1]
            }
            Step::Images { branch, entries } => {
                let new_nodes = entries.iter().filter(|entry| entry.1.is_none()).count();
                self.unmake_nodes(new_nodes) || self.reads_branch[branch.number()]
            }
            // A binding stays, as later steps may copy its variables. The forward pass knows
            // whether there is a branch to close.
            Step::Bind { .. } | Step::Close(_) | Step::End(_) => true,
            Step::Delete(_) | Step::Forget(_) => false,
        }
    }

    /// Marks what `step` reads, in the opposite order of the forward pass.
    #[inline]
    fn read(&mut self, step: Step) {
        match step {
            Step::Gate(inputs) => self.read_edges(inputs),
            Step::Name { slots, term, .. } => {
                self.unmake_lemmas(&slots);
                self.read_edges(&[term]);
            }
            Step::Conjunct { slot, gate, input } => {
                self.unmake_lemmas(&[slot]);
                self.read_edges(&[input]);
                self.read_gate(gate);
            }
            Step::Propagate { slot, clause, hints } => {
                self.unmake_lemmas(&[slot]);
                self.read_edges(clause);
                for hint in hints.iter().rev() {
                    match hint.kind() {
                        HintKind::Lemma(slot) => self.read_slot(slot),
                        HintKind::Gate(gate) => self.read_gate(gate),
                    }
                }
            }
            Step::Branch { moves, .. } => {
                moves
                    .iter()
                    .for_each(|&(variable, term)| self.read_edges(&[variable.edge(), term]));
            }
            Step::Images { branch, entries } => {
                self.read_branch(branch);
                entries.iter().rev().for_each(|&entry| self.read_entry(entry));
            }
            Step::Instance { slot, branch, source } => {
                self.unmake_lemmas(&[slot]);
                self.read_branch(branch);
                self.read_slot(source);
            }
            Step::Bind { branch, slots } => {
                self.unmake_lemmas(slots);
                self.read_branch(branch);
            }
            Step::End(slot) => self.read_slot(slot),
            Step::Variable(_) | Step::Close(_) | Step::Delete(_) | Step::Forget(_) => {}
        }
    }

    /// Whether one of them is read.
    #[inline]
    fn unmake_nodes(&mut self, count: usize) -> bool {
        self.node_count -= count;
        self.reads_node[self.node_count..][..count].contains(&true)
    }

    #[inline]
    fn unmake_lemmas(&mut self, slots: &[Lemma]) {
        self.marks.peak = self.marks.peak.max(self.alive);
        for slot in slots.iter().rev() {
            let lifetime =
                self.last_reads[slot.index()].take().map(|it| self.clock.get() - it.get());
            self.marks.tiers.push(lifetime.map(|lifetime| tier_for(lifetime) as u8));
            self.alive -= usize::from(lifetime.is_some());
            self.clock = self.clock.saturating_add(1);
        }
    }

    #[inline]
    fn read_edges(&mut self, edges: &[Edge]) {
        edges.iter().for_each(|edge| self.reads_node[edge.node().index()] = true);
    }

    #[inline]
    fn read_slot(&mut self, slot: Lemma) {
        let last_read = &mut self.last_reads[slot.index()];
        self.marks.answers.push(last_read.is_none());
        self.alive += usize::from(last_read.is_none());
        last_read.get_or_insert(self.clock);
    }

    #[inline]
    fn read_gate(&mut self, gate: Node) {
        self.reads_node[gate.index()] = true;
        if self.marks.is_wide[gate.index()] {
            self.marks.answers.push(!std::mem::replace(&mut self.reads_inputs[gate.index()], true));
        }
    }

    #[inline]
    fn read_entry(&mut self, (node, image): Entry) {
        image.into_iter().for_each(|image| self.read_gate(image.node()));
        self.read_gate(node);
    }

    fn read_branch(&mut self, branch: Branch) {
        let mut next = Some(branch);
        while let Some(branch) = next.filter(|branch| !self.reads_branch[branch.number()]) {
            self.reads_branch[branch.number()] = true;
            next = self.parents[branch.number() - 1];
        }
    }
}
