//! Replaces variables or gates by terms that are known to equal them, with a lemma for each gate.

use crate::{Hint, Lemma, Workbench};
use formula::{Edge, Node};
use rustc_hash::FxHashMap;

/// `variable` equals `term`, by the lemmas `[!variable, term]` and `[variable, !term]`.
#[derive(Clone, Copy, Debug)]
pub struct Equation {
    pub variable: Node,
    pub term: Edge,
    pub lemmas: [Lemma; 2],
}

/// The image of a node, and the lemmas `[!node, image]` and `[node, !image]` if it has changed.
type Image = (Edge, Option<[Lemma; 2]>);

/// A term may read variables that have equations themselves, as long as there is no cycle.
pub struct Substitution {
    equations: FxHashMap<Node, Equation>,
    images: Vec<Option<Image>>,
}

impl Substitution {
    pub fn new(equations: &[Equation]) -> Substitution {
        let equations = equations.iter().map(|equation| (equation.variable, *equation)).collect();
        Substitution { equations, images: Vec::new() }
    }

    /// The image of the edge that the lemma `unit` states, and its own unit lemma.
    pub fn of_lemma(&mut self, bench: &mut Workbench, edge: Edge, unit: Lemma) -> (Edge, Lemma) {
        let image = self.of(bench, edge);
        let hints: Vec<Hint> = [unit.into()].into_iter().chain(self.link(edge)).collect();
        (image, bench.journal.propagation(&[image], &hints))
    }

    pub fn of(&mut self, bench: &mut Workbench, root: Edge) -> Edge {
        self.images.resize(bench.aig.node_count(), None);
        let mut pending = vec![root.node()];
        while let Some(&node) = pending.last() {
            if self.images[node.index()].is_some() {
                pending.pop();
                continue;
            }
            let equation = self.equations.get(&node).copied();
            let term = equation.map(|equation| equation.term);
            let reads = if term.is_some() { term.as_slice() } else { bench.aig.inputs(node) };
            let reads = reads.iter().map(|read| read.node());
            let depth = pending.len();
            pending.extend(reads.filter(|read| self.images[read.index()].is_none()));
            if pending.len() == depth {
                self.images[node.index()] = Some(match equation {
                    Some(equation) => self.replace(bench, equation),
                    None => self.rebuild(bench, node),
                });
            }
        }
        self.image(root)
    }

    fn replace(
        &self,
        bench: &mut Workbench,
        Equation { variable, term, lemmas }: Equation,
    ) -> Image {
        let image = self.image(term);
        let lemmas = [false, true].map(|flip| {
            let own = Hint::from(lemmas[usize::from(flip)]);
            let hints: Vec<Hint> =
                [own].into_iter().chain(self.link(term.negate_if(flip))).collect();
            let clause = [!variable.edge(), image].map(|edge| edge.negate_if(flip));
            bench.journal.propagation(&clause, &hints)
        });
        (image, Some(lemmas))
    }

    fn rebuild(&self, bench: &mut Workbench, node: Node) -> Image {
        let (gate, inputs) = (node.edge(), bench.aig.inputs(node).to_vec());
        if inputs.iter().all(|&input| self.image(input) == input) {
            return (gate, None);
        }
        let image = bench.aig.and(inputs.iter().map(|&input| self.image(input)));
        let lemmas = [(gate, image, false), (image, gate, true)].map(|(from, to, flip)| {
            let mut hints = vec![Hint::gate(from)];
            hints.extend(inputs.iter().filter_map(|input| self.link(input.negate_if(flip))));
            hints.push(Hint::gate(to));
            bench.journal.propagation(&[!from, to], &hints)
        });
        (image, Some(lemmas))
    }

    fn image(&self, edge: Edge) -> Edge {
        self.entry(edge).0.negate_if(edge.is_negated())
    }

    /// The lemma that `edge` implies its image, unless they are the same.
    pub fn lemma(&self, edge: Edge) -> Option<Lemma> {
        Some(self.entry(edge).1?[usize::from(edge.is_negated())])
    }

    fn link(&self, edge: Edge) -> Option<Hint> {
        self.lemma(edge).map(Hint::from)
    }

    fn entry(&self, edge: Edge) -> Image {
        self.images[edge.node().index()].expect("inputs are rebuilt first")
    }
}
