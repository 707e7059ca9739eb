//! A graph in which variables may stand for terms.

use super::CompileError;
use formula::{Aig, Edge, Node};
use rustc_hash::FxHashMap;

/// The gates that one operation has made, as opposed to those that it has merely passed on.
pub(super) type Made = [Option<Node>; 3];

#[derive(Debug)]
pub(super) struct Signals {
    pub aig: Aig,
    /// A variable without a term is false, unless it is the loser's.
    pub terms: FxHashMap<Node, Edge>,
}

impl Signals {
    pub fn new(aig: Aig) -> Signals {
        Signals { aig, terms: FxHashMap::default() }
    }

    /// The inputs of a gate, or the term of a variable.
    pub fn inputs(&self, node: Node) -> &[Edge] {
        match self.aig.inputs(node) {
            [] => self.terms.get(&node).map_or(&[], std::slice::from_ref),
            inputs => inputs,
        }
    }

    pub fn ensure_acyclic(&self) -> Result<(), CompileError> {
        let mut walk = Walk::new(self);
        self.terms.keys().try_for_each(|&variable| walk.try_visit(self, variable, |_| {}))
    }

    /// [`Aig::and`], and its gate unless it simplifies.
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge> + Clone) -> (Edge, Option<Node>) {
        let result = self.aig.and(inputs.clone());
        let is_simple = result.is_constant() || inputs.into_iter().any(|input| input == result);
        (result, (!is_simple).then_some(result.node()))
    }

    pub fn or(&mut self, inputs: &[Edge]) -> (Edge, Option<Node>) {
        let (result, gate) = self.and(inputs.iter().map(|&input| !input));
        (!result, gate)
    }

    /// [`Aig::ite`].
    pub fn ite(&mut self, condition: Edge, then: Edge, otherwise: Edge) -> (Edge, Made) {
        let (first, second) = (self.and([condition, then]), self.and([!condition, otherwise]));
        let (result, gate) = self.or(&[first.0, second.0]);
        (result, [first.1, second.1, gate])
    }

    /// The decision list that plays `term` unless `lemma` holds, and else goes on with `rest`.
    pub fn entry(&mut self, lemma: Edge, term: Edge, rest: Edge) -> (Edge, Made) {
        let (result, gate) = match term {
            _ if term == rest => (rest, None),
            Edge::FALSE => self.and([lemma, rest]),
            Edge::TRUE => self.or(&[!lemma, rest]),
            _ => return self.ite(lemma, rest, term),
        };
        (result, [gate, None, None])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Visits each node at most once, after its inputs.
#[derive(Clone, Debug)]
pub(super) struct Walk {
    marks: Vec<Mark>,
    /// The open nodes, each with the number of its inputs that were taken up.
    path: Vec<(Node, usize)>,
}

impl Walk {
    pub fn new(signals: &Signals) -> Walk {
        Walk { marks: vec![Mark::New; signals.aig.node_count()], path: Vec::new() }
    }

    pub fn visit(&mut self, signals: &Signals, root: Node, finish: impl FnMut(Node)) {
        self.try_visit(signals, root, finish).expect("no variable depends on itself");
    }

    fn try_visit(
        &mut self,
        signals: &Signals,
        root: Node,
        mut finish: impl FnMut(Node),
    ) -> Result<(), CompileError> {
        self.open(root)?;
        while let Some((node, taken)) = self.path.last_mut() {
            if let Some(input) = signals.inputs(*node).get(*taken) {
                *taken += 1;
                self.open(input.node())?;
            } else {
                self.marks[node.index()] = Mark::Done;
                finish(*node);
                self.path.pop();
            }
        }
        Ok(())
    }

    fn open(&mut self, node: Node) -> Result<(), CompileError> {
        match self.marks[node.index()] {
            Mark::Open => return Err(CompileError::CyclicMove),
            Mark::Done => {}
            Mark::New => {
                self.marks[node.index()] = Mark::Open;
                self.path.push((node, 0));
            }
        }
        Ok(())
    }
}
