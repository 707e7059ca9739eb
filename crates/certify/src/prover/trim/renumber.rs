//! The forward pass.

use super::Marks;
use super::slots::Slots;
use check::derivation::{Branch, Header, Step};
use formats::qed::{Buffers, Entry};
use formula::{Edge, Hint, HintKind, Lemma, Node};

pub(super) struct Renumbering {
    numbers: Numbers,
    buffers: Buffers,
}

struct Numbers {
    marks: Marks,
    /// The new number of each node, slot and branch, by its old one. The order of nodes stays.
    nodes: Vec<Node>,
    slots: Vec<Lemma>,
    branches: Vec<Option<Branch>>,
    node_count: usize,
    branch_count: usize,
    file_slots: Slots,
    /// The node of the last edge of a gate or clause.
    last_node: Node,
    /// Wide gates that the current step reads for the last time.
    spent_gates: Vec<Node>,
}

impl Renumbering {
    pub fn new(marks: Marks, header: &Header, slot_count: usize) -> Renumbering {
        let numbers = Numbers {
            nodes: (0..marks.first_new_node).map(Node::new).collect(),
            slots: (0..slot_count).map(Lemma::new).collect(),
            branches: vec![None],
            node_count: marks.first_new_node,
            branch_count: 0,
            file_slots: Slots::new(1 + header.outer_move.len(), marks.peak),
            last_node: Node::CONSTANT,
            spent_gates: Vec::new(),
            marks,
        };
        Renumbering { numbers, buffers: Buffers::default() }
    }

    pub fn start<E>(&mut self, emit: &mut impl FnMut(Step) -> Result<(), E>) -> Result<(), E> {
        self.numbers.file_slots.reserve(emit)
    }

    #[inline]
    pub fn pass<E>(
        &mut self,
        step: Step,
        emit: &mut impl FnMut(Step) -> Result<(), E>,
    ) -> Result<(), E> {
        let numbers = &mut self.numbers;
        if !numbers.marks.answers.pop() {
            numbers.skip(step);
            return Ok(());
        }
        match numbers.renumber(step, &mut self.buffers) {
            Some(end @ Step::End(_)) => return emit(end),
            Some(step) => emit(step)?,
            None => {}
        }
        if !numbers.spent_gates.is_empty() {
            emit(Step::Forget(&numbers.spent_gates))?;
            numbers.spent_gates.clear();
        }
        match numbers.file_slots.overdue() {
            [] => Ok(()),
            slots => emit(Step::Delete(slots)),
        }
    }
}

impl Numbers {
    #[inline]
    fn skip(&mut self, step: Step) {
        let new_nodes = match step {
            Step::Gate(_) | Step::Variable(_) | Step::Name { .. } => 1,
            Step::Images { entries, .. } => entries.iter().filter(|it| it.1.is_none()).count(),
            Step::Branch { .. } => return self.branches.push(None),
            _ => return,
        };
        self.nodes.resize(self.nodes.len() + new_nodes, Node::CONSTANT);
    }

    /// Reads come before the slot that is written, which may be one that they have freed.
    #[inline]
    fn renumber<'a>(&mut self, step: Step, buffers: &'a mut Buffers) -> Option<Step<'a>> {
        let Buffers {
            edges,
            hints: new_hints,
            moves: new_moves,
            entries: new_entries,
            slots: new_slots,
            ..
        } = buffers;
        Some(match step {
            Step::Gate(inputs) => {
                self.make_node();
                Step::Gate(self.set_of_edges(edges, inputs))
            }
            Step::Variable(level) => {
                self.make_node();
                Step::Variable(level)
            }
            Step::Name { slots, level, term } => {
                self.make_node();
                Step::Name {
                    slots: slots.map(|slot| self.write_slot(slot)),
                    level,
                    term: self.edge(term),
                }
            }
            Step::Conjunct { slot, gate, input } => {
                let (gate, input) = (self.read_gate(gate), self.edge(input));
                Step::Conjunct { slot: self.write_slot(slot), gate, input }
            }
            Step::Propagate { slot, clause, hints } => {
                let clause = self.set_of_edges(edges, clause);
                let hints = map(new_hints, hints, |hint| self.read_hint(hint));
                Step::Propagate { slot: self.write_slot(slot), clause, hints }
            }
            Step::Branch { parent, moves } => {
                self.branch_count += 1;
                self.branches.push(Branch::new(self.branch_count));
                let moves = map(new_moves, moves, |it| (self.nodes[it.0.index()], self.edge(it.1)));
                Step::Branch { parent: parent.and_then(|parent| self.branch(parent)), moves }
            }
            Step::Images { branch, entries } => {
                let entries = map(new_entries, entries, |entry| self.read_entry(entry));
                Step::Images { branch: self.branch(branch)?, entries }
            }
            Step::Instance { slot, branch, source } => {
                let source = self.read_slot(source);
                Step::Instance { slot: self.write_slot(slot), branch: self.branch(branch)?, source }
            }
            Step::Bind { branch, slots } => {
                let slots = map(new_slots, slots, |slot| self.write_slot(slot));
                Step::Bind { branch: self.branch(branch)?, slots }
            }
            Step::Close(branch) => Step::Close(self.branch(branch)?),
            Step::End(slot) => Step::End(self.read_slot(slot)),
            Step::Delete(_) | Step::Forget(_) => return None,
        })
    }

    #[inline]
    fn make_node(&mut self) {
        self.nodes.push(Node::new(self.node_count));
        self.node_count += 1;
    }

    #[inline]
    fn edge(&self, edge: Edge) -> Edge {
        self.nodes[edge.node().index()].edge().negate_if(edge.is_negated())
    }

    /// Each edge is written as a difference, so a sorted set starts at its nearer end.
    #[inline]
    fn set_of_edges<'a>(&mut self, buffer: &'a mut Vec<Edge>, edges: &[Edge]) -> &'a [Edge] {
        map(buffer, edges, |edge| self.edge(edge));
        if let [first, .., last] = buffer[..] {
            let distance = |edge: Edge| edge.node().index().abs_diff(self.last_node.index());
            if distance(last) < distance(first) {
                buffer.reverse();
            }
        }
        self.last_node = buffer.last().map_or(self.last_node, |edge| edge.node());
        buffer
    }

    #[inline]
    fn branch(&self, branch: Branch) -> Option<Branch> {
        self.branches[branch.number()]
    }

    #[inline]
    fn read_gate(&mut self, gate: Node) -> Node {
        let new = self.nodes[gate.index()];
        if self.marks.is_wide[gate.index()] && self.marks.answers.pop() {
            self.spent_gates.push(new);
        }
        new
    }

    #[inline]
    fn read_slot(&mut self, slot: Lemma) -> Lemma {
        let new = self.slots[slot.index()];
        if self.marks.answers.pop() {
            self.file_slots.free(new);
        }
        new
    }

    #[inline]
    fn read_hint(&mut self, hint: Hint) -> Hint {
        match hint.kind() {
            HintKind::Lemma(slot) => self.read_slot(slot).into(),
            HintKind::Gate(gate) => self.read_gate(gate).into(),
        }
    }

    #[inline]
    fn read_entry(&mut self, (node, image): Entry) -> Entry {
        let node = self.read_gate(node);
        if image.is_none() {
            self.make_node();
        }
        (node, image.map(|image| self.read_gate(image.node()).edge().negate_if(image.is_negated())))
    }

    /// A lemma that is never read leaves its slot to the next.
    #[inline]
    fn write_slot(&mut self, slot: Lemma) -> Lemma {
        let tier = self.marks.tiers.pop().flatten();
        let new = self.file_slots.take(tier.map_or(0, usize::from));
        if tier.is_none() {
            self.file_slots.free(new);
        }
        self.slots[slot.index()] = new;
        new
    }
}

#[inline]
fn map<'a, T: Copy>(buffer: &'a mut Vec<T>, items: &[T], new: impl FnMut(T) -> T) -> &'a [T] {
    buffer.clear();
    buffer.extend(items.iter().copied().map(new));
    buffer
}
