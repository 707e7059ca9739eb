//! Puts hints into an order in which one pass suffices, and drops those that are not needed.

use check::derivation::{Graph, RuleError, Store};
use formula::{Aig, Edge, Hint, HintKind, Node};

/// The prover's graph or the kernel's.
pub(super) trait Gates {
    fn node_count(&self) -> usize;

    fn inputs(&self, node: Node) -> &[Edge];
}

impl Gates for Aig {
    #[inline]
    fn node_count(&self) -> usize {
        Aig::node_count(self)
    }

    #[inline]
    fn inputs(&self, node: Node) -> &[Edge] {
        Aig::inputs(self, node)
    }
}

impl Gates for Graph {
    #[inline]
    fn node_count(&self) -> usize {
        Graph::node_count(self)
    }

    #[inline]
    fn inputs(&self, node: Node) -> &[Edge] {
        Graph::inputs(self, node).unwrap_or_default()
    }
}

/// A visit that assigned something, or met the conflict.
#[derive(Clone, Copy, Debug)]
struct Visit {
    hint: Hint,
    /// Where its edges start on the trail.
    start: usize,
    /// For a gate: the one edge that it followed from, unless it was visited as a clause.
    cause: Option<Edge>,
}

enum Outcome {
    /// A later visit may do something.
    Open,
    Done,
    Conflict,
}

#[derive(Debug, Default)]
pub(super) struct Orderer {
    /// By edge: whether it is true, and whether the conflict rests on that.
    marks: Vec<u8>,
    trail: Vec<Edge>,
    visits: Vec<Visit>,
    waiting: Vec<Hint>,
    ordered: Vec<Hint>,
}

const TRUE: u8 = 1;
const NEEDED: u8 = 2;

impl Orderer {
    /// The hints by which the negation of `clause` propagates to a conflict.
    pub fn order(
        &mut self,
        aig: &impl Gates,
        lemmas: &Store,
        clause: &[Edge],
        hints: &[Hint],
    ) -> Result<&[Hint], RuleError> {
        self.reset(aig.node_count());
        if clause.iter().all(|&edge| self.assign(!edge)) {
            self.propagate(aig, lemmas, hints)?;
            self.analyse(aig, lemmas)?;
        }
        Ok(&self.ordered)
    }

    fn reset(&mut self, node_count: usize) {
        for edge in self.trail.drain(..) {
            self.marks[edge.index()] = 0;
        }
        if self.marks.len() < 2 * node_count {
            self.marks.resize(2 * node_count + node_count / 8, 0);
            self.marks[Edge::TRUE.index()] = TRUE;
        }
        self.visits.clear();
        self.ordered.clear();
    }

    /// Goes over the hints again and again, until one of them meets a conflict.
    fn propagate(
        &mut self,
        aig: &impl Gates,
        lemmas: &Store,
        hints: &[Hint],
    ) -> Result<(), RuleError> {
        self.waiting.clear();
        self.waiting.extend(hints);
        loop {
            let (assigned, mut kept) = (self.trail.len(), 0);
            for index in 0..self.waiting.len() {
                let hint = self.waiting[index];
                let outcome = match hint.kind() {
                    HintKind::Lemma(it) => {
                        self.visit_clause(hint, lemmas.lemma(it)?.iter().copied())
                    }
                    HintKind::Gate(gate) => self.visit_gate(gate.edge(), aig.inputs(gate)),
                };
                match outcome {
                    Outcome::Conflict => return Ok(()),
                    Outcome::Open => (self.waiting[kept], kept) = (hint, kept + 1),
                    Outcome::Done => {}
                }
            }
            if self.trail.len() == assigned {
                return Err(RuleError::NoConflict);
            }
            self.waiting.truncate(kept);
        }
    }

    /// Goes back from the conflict, which is the last visit.
    fn analyse(&mut self, aig: &impl Gates, lemmas: &Store) -> Result<(), RuleError> {
        let mut end = self.trail.len();
        while let Some(Visit { hint, start, cause }) = self.visits.pop() {
            let edges = &self.trail[start..std::mem::replace(&mut end, start)];
            let is_needed = |edge: &Edge| self.marks[edge.index()] & NEEDED != 0;
            if self.ordered.is_empty() || edges.iter().any(is_needed) {
                self.ordered.push(hint);
                match (hint.kind(), cause) {
                    (HintKind::Lemma(it), _) => {
                        lemmas.lemma(it)?.iter().for_each(|&it| self.need(!it))
                    }
                    (_, Some(cause)) => self.need(cause),
                    (HintKind::Gate(gate), None) => {
                        aig.inputs(gate).iter().for_each(|&input| self.need(input));
                        self.need(!gate.edge());
                    }
                }
            }
        }
        self.ordered.reverse();
        Ok(())
    }

    #[inline]
    fn visit_clause(&mut self, hint: Hint, clause: impl Iterator<Item = Edge>) -> Outcome {
        let mut open = clause.filter(|&edge| !self.is_true(!edge));
        match (open.next(), open.next()) {
            (None, _) => {
                self.note(hint, None);
                Outcome::Conflict
            }
            (Some(edge), _) if self.is_true(edge) => Outcome::Done,
            (Some(unit), None) => {
                self.note(hint, None);
                self.assign(unit);
                Outcome::Done
            }
            _ => Outcome::Open,
        }
    }

    #[inline]
    fn visit_gate(&mut self, gate: Edge, inputs: &[Edge]) -> Outcome {
        if inputs.is_empty() {
            return Outcome::Done;
        }
        let false_input = inputs.iter().copied().find(|&input| self.is_true(!input));
        match (self.is_true(gate), false_input) {
            (true, Some(input)) => {
                self.note(gate.into(), Some(gate));
                self.need(!input);
                return Outcome::Conflict;
            }
            (true, None) => {
                self.note(gate.into(), Some(gate));
                inputs.iter().for_each(|&input| _ = self.assign(input));
            }
            (false, Some(input)) => {
                self.note(gate.into(), Some(!input));
                self.assign(!gate);
            }
            (false, None) => {
                return self.visit_clause(gate.into(), inputs.iter().map(|&it| !it).chain([gate]));
            }
        }
        Outcome::Done
    }

    #[inline]
    fn note(&mut self, hint: Hint, cause: Option<Edge>) {
        self.visits.push(Visit { hint, start: self.trail.len(), cause });
    }

    #[inline]
    fn is_true(&self, edge: Edge) -> bool {
        self.marks[edge.index()] != 0
    }

    /// Only a true edge is marked.
    #[inline]
    fn need(&mut self, edge: Edge) {
        let marks = &mut self.marks[edge.index()];
        *marks |= (*marks & TRUE) * NEEDED;
    }

    /// Returns false if `edge` is false.
    #[inline]
    fn assign(&mut self, edge: Edge) -> bool {
        if self.is_true(!edge) {
            return false;
        } else if !self.is_true(edge) {
            self.marks[edge.index()] = TRUE;
            self.trail.push(edge);
        }
        true
    }
}
