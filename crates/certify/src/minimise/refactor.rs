//! Writes a gate anew over a small cut below it, as a factored sum of products, where that takes
//! fewer gates (Mishchenko and Brayton, "Scalable logic synthesis using a simple circuit
//! structure", 2006).

use super::cover::{Cube, Table, VARIABLES};
use super::network::Network;
use formula::{Edge, Node};

const CUT_SIZES: [usize; 3] = [4, 6, VARIABLES];
const MOST_INNER_GATES: usize = 40;
const MOST_CUBES: usize = 16;

/// New gates, which are numbered on from the last node of the graph.
struct Term {
    gates: Vec<[Edge; 2]>,
    root: Edge,
    leaves: Vec<Node>,
}

/// `gates` are the live ones, in order. A term of the same size is taken too, since it can open
/// the way for the next pass.
pub fn refactor(network: &mut Network, gates: &[Node]) {
    for &gate in gates.iter().rev() {
        if network.readers(gate) == 0 {
            continue;
        }
        let (mut cut, mut best) = (Cut { leaves: vec![gate], inner: Vec::new() }, None);
        for size in CUT_SIZES {
            if cut.grow(network, size) {
                let found = network.without(gate, &cut.leaves, |it, gone| cut.cheapest(it, gone));
                best = best.into_iter().chain(found).max_by_key(|it: &(usize, Term)| it.0);
            }
        }
        let Some((_, Term { gates, root, leaves })) = best else { continue };
        let (aig, mut made) = (&mut network.bench.aig, Vec::new());
        let first = aig.node_count();
        let image = |edge: Edge, made: &[Edge]| match edge.node().index().checked_sub(first) {
            Some(index) => made[index].negate_if(edge.is_negated()),
            None => edge,
        };
        for inputs in gates {
            made.push(aig.and(inputs.map(|input| image(input, &made))));
        }
        network.replace(gate, image(root, &made), &leaves);
    }
}

struct Cut {
    /// Sorted, as `inner` is.
    leaves: Vec<Node>,
    inner: Vec<Node>,
}

impl Cut {
    /// Opens the leaves that add the fewest others, up to `size`. Returns whether there was one.
    fn grow(&mut self, network: &Network, size: usize) -> bool {
        let (aig, before) = (network.aig(), self.inner.len());
        while self.inner.len() < MOST_INNER_GATES {
            let is_new = |node: &Node| !self.leaves.contains(node) && !self.inner.contains(node);
            let news = |leaf| aig.inputs(leaf).iter().map(|input| input.node()).filter(is_new);
            let gates = self.leaves.iter().rev().copied().filter(|&leaf| aig.is_gate(leaf));
            let best = gates.min_by_key(|&leaf| (news(leaf).count(), network.readers(leaf)));
            let Some(leaf) = best.filter(|&it| self.leaves.len() + news(it).count() <= size + 1)
            else {
                break;
            };
            let news = Vec::from_iter(news(leaf));
            self.leaves.retain(|&other| other != leaf);
            self.leaves.extend(news);
            self.inner.push(leaf);
        }
        self.leaves.sort_unstable();
        self.inner.sort_unstable();
        self.inner.len() > before
    }

    fn table(&self, network: &Network) -> Table {
        let mut tables: Vec<Table> = Vec::with_capacity(self.inner.len());
        for &gate in &self.inner {
            let table = |input: Edge| {
                let table = match self.leaves.binary_search(&input.node()) {
                    Ok(leaf) => Table::of_variable(leaf),
                    Err(_) => tables[self.inner.partition_point(|&it| it < input.node())],
                };
                if input.is_negated() { !table } else { table }
            };
            let inputs = network.aig().inputs(gate);
            tables.push(table(inputs[0]) & table(inputs[1]));
        }
        tables[tables.len() - 1]
    }

    /// The gates that the best term saves, if `gone` make way for it.
    fn cheapest(&self, network: &Network, gone: usize) -> Option<(usize, Term)> {
        (self.inner.len() > 1).then_some(())?;
        let (table, gate) = (self.table(network), self.inner[self.inner.len() - 1]);
        let term = |negate: bool| {
            let cubes = if negate { !table } else { table }.cover(self.leaves.len(), MOST_CUBES)?;
            let mut draft = Draft { network, leaves: &self.leaves, gates: Vec::new(), gate };
            let root = draft.factor(&cubes).negate_if(negate);
            let term = Term { gates: draft.gates, root, leaves: self.leaves.clone() };
            Some((gone.checked_sub(term.gates.len())?, term))
        };
        [false, true].into_iter().filter_map(term).max_by_key(|it| it.0)
    }
}

/// Builds a term from live gates where it can.
struct Draft<'a> {
    network: &'a Network<'a>,
    leaves: &'a [Node],
    gates: Vec<[Edge; 2]>,
    /// The one that it is for.
    gate: Node,
}

impl Draft<'_> {
    /// Divides the sum by what goes with its most frequent literal. This recurses once a literal.
    fn factor(&mut self, cubes: &[Cube]) -> Edge {
        let common = cubes.iter().fold(Cube::MAX, |all, cube| all & cube);
        if cubes.is_empty() || cubes.contains(&0) {
            return Edge::constant(!cubes.is_empty());
        } else if common != 0 {
            let rest = self.factor(&Vec::from_iter(cubes.iter().map(|cube| cube & !common)));
            return self.product(common, rest);
        }
        let count = |literal: &Cube| cubes.iter().filter(|&cube| cube & literal != 0).count();
        let literals = (0..2 * self.leaves.len()).map(|bit| 1 << bit);
        let literal = literals.max_by_key(count).expect("a cube has a literal");
        let with = cubes.iter().copied().filter(|cube| cube & literal != 0);
        let shared = with.clone().fold(Cube::MAX, |all, cube| all & cube);
        let divisor = Vec::from_iter(with.map(|cube| cube & !shared));
        let divides =
            |part: &Cube| divisor.iter().all(|it| it & part == 0 && cubes.contains(&(it | part)));
        let quotient = match divisor[..] {
            [_] => vec![shared],
            _ => cubes.iter().map(|cube| cube ^ divisor[0]).filter(divides).collect(),
        };
        let is_left = |cube: &Cube| {
            !quotient.iter().any(|part| divisor.contains(&(cube ^ part)) && cube & part == *part)
        };
        let left = Vec::from_iter(cubes.iter().copied().filter(is_left));
        let factors = [self.factor(&quotient), self.factor(&divisor)];
        let cases = [self.and(factors), self.factor(&left)];
        !self.and(cases.map(|case| !case))
    }

    /// The conjunction of a cube and one more edge.
    fn product(&mut self, cube: Cube, rest: Edge) -> Edge {
        let bits = (0..2 * self.leaves.len()).filter(|bit| cube >> bit & 1 == 1);
        let edges = bits.map(|bit| self.leaves[bit / 2].edge().negate_if(bit % 2 == 1));
        let mut edges = Vec::from_iter(edges.chain((rest != Edge::TRUE).then_some(rest)));
        while edges.len() > 1 {
            let mut pairs = (1..edges.len()).flat_map(|high| (0..high).map(move |low| (low, high)));
            let is_free =
                |&(low, high): &(usize, usize)| self.live([edges[low], edges[high]]).is_some();
            let (low, high) = pairs.find(is_free).unwrap_or((0, 1));
            let other = edges.remove(high);
            edges[low] = self.and([edges[low], other]);
        }
        edges[0]
    }

    fn and(&mut self, [a, b]: [Edge; 2]) -> Edge {
        let inputs = [a.min(b), a.max(b)];
        if inputs[0].is_constant() {
            return if inputs[0] == Edge::TRUE { inputs[1] } else { Edge::FALSE };
        }
        self.live(inputs).unwrap_or_else(|| {
            let index = self.gates.iter().position(|&it| it == inputs).unwrap_or_else(|| {
                self.gates.push(inputs);
                self.gates.len() - 1
            });
            Node::new(self.network.aig().node_count() + index).edge()
        })
    }

    fn live(&self, inputs: [Edge; 2]) -> Option<Edge> {
        let is_live = |it: &Edge| it.node() != self.gate && self.network.readers(it.node()) > 0;
        self.network.find(inputs).filter(is_live)
    }
}
