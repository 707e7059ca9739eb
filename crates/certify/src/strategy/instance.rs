//! Finds the parts of a lemma that must be shown to imply their images in an instance.

use crate::{Prover, Recorded};
use check::derivation::Branch;
use formula::{Aig, Edge, Level, Node, Rewriter};
use rustc_hash::FxHashMap;
use std::ops::Range;

type Moves = [(Node, Edge)];

pub(super) struct Instantiator<'a> {
    branches: FxHashMap<Branch, (Option<Branch>, &'a Moves)>,
    /// The branch whose images the rewriter holds, and the level of its first move.
    current: Option<(Branch, Level)>,
    rewriter: Rewriter,
    /// By edge, during `trace`.
    is_listed: Vec<bool>,
}

impl<'a> Instantiator<'a> {
    pub fn new(prover: &'a Prover) -> Instantiator<'a> {
        let branches = prover.record().iter().filter_map(|step| match step {
            Recorded::Branch { branch, parent, moves } => Some((*branch, (*parent, &moves[..]))),
            _ => None,
        });
        Instantiator {
            branches: branches.collect(),
            current: None,
            rewriter: Rewriter::default(),
            is_listed: vec![false; 2 * prover.aig().node_count()],
        }
    }

    /// Plays `branch` in `source`, and keeps every variable that does not move. Returns the edges
    /// whose implication of their image is needed and not trivial, inputs before gates.
    ///
    /// A move that is not listed need not be played: a false input hides it, or it can only help
    /// the source.
    pub fn trace(&mut self, aig: &mut Aig, source: &[Edge], branch: Branch) -> Vec<Edge> {
        let first = self.enter(aig, branch);
        let mut listed = Vec::new();
        for &edge in source {
            self.rewriter.substitute(aig, edge, |aig, node| {
                (aig.level(node) < first || !aig.is_gate(node)).then_some(node.edge())
            });
            self.list(&mut listed, edge);
        }
        let mut next = 0;
        while let Some(&edge) = listed.get(next) {
            for input in &aig.inputs(edge.node())[self.relevant_inputs(aig, edge.node())] {
                self.list(&mut listed, input.negate_if(edge.is_negated()));
            }
            next += 1;
        }
        listed.iter().for_each(|edge| self.is_listed[edge.index()] = false);
        listed.sort_unstable();
        listed
    }

    /// The image of an edge of the source, of a listed one, or of a relevant input.
    pub fn image(&self, edge: Edge) -> Edge {
        self.rewriter.image(edge).expect("the trace has reached it")
    }

    /// The position of one input that becomes false, or else of all.
    pub fn relevant_inputs(&self, aig: &Aig, node: Node) -> Range<usize> {
        let inputs = aig.inputs(node);
        let is_false = |&input: &Edge| self.rewriter.image(input) == Some(Edge::FALSE);
        inputs.iter().position(is_false).map_or(0..inputs.len(), |at| at..at + 1)
    }

    fn list(&mut self, listed: &mut Vec<Edge>, edge: Edge) {
        let is_trivial = [edge, Edge::TRUE].contains(&self.image(edge));
        if !is_trivial && !std::mem::replace(&mut self.is_listed[edge.index()], true) {
            listed.push(edge);
        }
    }

    fn enter(&mut self, aig: &Aig, branch: Branch) -> Level {
        if let Some((_, first)) = self.current.filter(|&(current, _)| current == branch) {
            return first;
        }
        self.rewriter.forget();
        let (mut first, mut next) = (Level(u32::MAX), Some(branch));
        while let Some(&(parent, moves)) = next.map(|branch| &self.branches[&branch]) {
            for &(variable, term) in moves {
                self.rewriter.set(variable.edge(), term);
                first = first.min(aig.level(variable));
            }
            next = parent;
        }
        self.current = Some((branch, first));
        first
    }
}
