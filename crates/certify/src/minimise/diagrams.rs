//! Rebuilds functions as BDDs whose nodes are multiplexers of the graph, with lemmas.

use formula::{Edge, Hint, Lemma, Node};
use rustc_hash::FxHashMap;
use support::Workbench;

/// Conjunction recurses once for each variable.
const MOST_VARIABLES: usize = 256;

/// A BDD: an edge into `Diagrams::decisions`, whose entry 0 is the constant.
type Bdd = Edge;

#[derive(Clone, Copy)]
struct Decision {
    variable: Node,
    /// For a false and for a true variable. The first is never negated.
    children: [Bdd; 2],
    /// The gate of each case, and their disjunction.
    cases: [Edge; 2],
    gate: Edge,
}

#[derive(Clone, Copy)]
struct Conjunction {
    result: Bdd,
    /// The operands imply the result, and that implies the smaller and the larger operand.
    lemmas: [Option<Lemma>; 3],
}

/// A function, and the lemmas that an old edge implies it and that its negation implies the negation.
pub type Rebuilt = (Edge, [Option<Lemma>; 2]);

pub struct Diagrams<'a> {
    bench: &'a mut Workbench,
    /// A trial makes no gates.
    is_trial: bool,
    first_on_top: bool,
    decisions: Vec<Decision>,
    unique: FxHashMap<(Node, [Bdd; 2]), Bdd>,
    conjunctions: FxHashMap<[Bdd; 2], Conjunction>,
    allowance: usize,
}

impl<'a> Diagrams<'a> {
    /// It gives up after `allowance` conjunctions of nodes.
    pub fn new(bench: &'a mut Workbench, first_on_top: bool, allowance: usize) -> Diagrams<'a> {
        let (children, cases) = ([Bdd::FALSE; 2], [Edge::FALSE; 2]);
        let constant = Decision { variable: Node::CONSTANT, children, cases, gate: Edge::FALSE };
        let (unique, conjunctions) = Default::default();
        Diagrams {
            bench,
            is_trial: false,
            first_on_top,
            decisions: vec![constant],
            unique,
            conjunctions,
            allowance,
        }
    }

    /// About how many gates `rebuild` would give.
    pub fn estimate(mut self, roots: &[Edge]) -> Option<usize> {
        self.is_trial = true;
        let mut pending = Vec::from_iter(self.build(roots)?.into_iter().map(|it| it.0));
        let (mut seen, mut gates) = (vec![false; self.decisions.len()], 0);
        while let Some(bdd) = pending.pop() {
            if !std::mem::replace(&mut seen[bdd.node().index()], true) {
                let children = self.decisions[bdd.node().index()].children;
                gates += [3, 1, 0][children.iter().filter(|child| child.is_constant()).count()];
                pending.extend(children);
            }
        }
        Some(gates)
    }

    /// The gates under `roots` must have two inputs.
    pub fn rebuild(mut self, roots: &[Edge]) -> Option<Vec<Rebuilt>> {
        Some(self.build(roots)?.into_iter().map(|(bdd, links)| (self.gate(bdd), links)).collect())
    }

    fn build(&mut self, roots: &[Edge]) -> Option<Vec<(Bdd, [Option<Lemma>; 2])>> {
        let cone = self.bench.aig.cone(roots.iter().copied());
        let variables = cone.iter().filter(|&&node| self.bench.aig.is_variable(node));
        (variables.count() <= MOST_VARIABLES).then_some(())?;
        let mut bdds = vec![Bdd::FALSE; self.bench.aig.node_count()];
        // By edge: the lemma that it implies the gate of its BDD.
        let mut links: Vec<Option<Lemma>> = vec![None; 2 * bdds.len()];
        for node in cone.into_iter().filter(|&node| node != Node::CONSTANT) {
            let &[a, b] = self.bench.aig.inputs(node) else {
                bdds[node.index()] = self.decide(node, [Bdd::FALSE, Bdd::TRUE]);
                continue;
            };
            let Conjunction { result, lemmas } = self.and([a, b].map(|it| it.image_in(&bdds)))?;
            bdds[node.index()] = result;
            if !self.keeps_lemmas() {
                continue;
            }
            let (old, new) = (node.edge(), self.gate(result));
            let forward = [links[a.index()], links[b.index()], lemmas[0]].into_iter().flatten();
            let backward = [lemmas[1], lemmas[2], links[(!a).index()], links[(!b).index()]];
            let forward = Vec::from_iter([old.into()].into_iter().chain(forward.map(Hint::from)));
            let backward =
                Vec::from_iter(backward.into_iter().flatten().map(Hint::from).chain([old.into()]));
            links[old.index()] = Some(self.bench.journal.propagation(&[!old, new], &forward));
            links[(!old).index()] = Some(self.bench.journal.propagation(&[old, !new], &backward));
        }
        let rebuilt =
            |&root: &Edge| (root.image_in(&bdds), [root, !root].map(|it| links[it.index()]));
        Some(roots.iter().map(rebuilt).collect())
    }

    fn and(&mut self, [a, b]: [Bdd; 2]) -> Option<Conjunction> {
        let operands = [a.min(b), a.max(b)];
        let plain = |result| Some(Conjunction { result, lemmas: [None; 3] });
        match operands {
            [a, b] if a == Bdd::FALSE || a == !b => return plain(Bdd::FALSE),
            [a, b] if a == Bdd::TRUE || a == b => return plain(b),
            _ if self.conjunctions.len() > self.allowance => return None,
            _ => {}
        }
        if let Some(&known) = self.conjunctions.get(&operands) {
            return Some(known);
        }
        let [a, b] = operands.map(|it| self.decisions[it.node().index()].variable);
        let variable = if self.first_on_top { a.min(b) } else { a.max(b) };
        let children = [0, 1].map(|value| operands.map(|it| self.child(it, variable, value)));
        let parts = [self.and(children[0])?, self.and(children[1])?];
        let result = self.decide(variable, parts.map(|part| part.result));
        let lemmas = match self.keeps_lemmas() {
            true => self.prove(variable, operands, result, parts).map(Some),
            false => [None; 3],
        };
        self.conjunctions.insert(operands, Conjunction { result, lemmas });
        Some(Conjunction { result, lemmas })
    }

    /// Each lemma follows from those of the two parts, by cases.
    fn prove(
        &mut self,
        variable: Node,
        [a, b]: [Bdd; 2],
        result: Bdd,
        parts: [Conjunction; 2],
    ) -> [Lemma; 3] {
        let claims: [&[Bdd]; 3] = [&[!a, !b, result], &[!result, a], &[!result, b]];
        std::array::from_fn(|kind| {
            let mut clause = Vec::from_iter(claims[kind].iter().map(|&it| self.gate(it)));
            let [mut if_false, if_true] = [0, 1].map(|value| {
                let decisions = claims[kind].iter().map(|it| self.decisions[it.node().index()]);
                let split = decisions.filter(|it| it.variable == variable);
                let gates = split.flat_map(|it| [it.cases[1 - value], it.gate, it.cases[value]]);
                let is_swapped = self.child(a, variable, value) > self.child(b, variable, value);
                let lemma =
                    parts[value].lemmas[if kind > 0 && is_swapped { 3 - kind } else { kind }];
                Vec::from_iter(gates.map(Hint::gate).chain(lemma.map(Hint::from)))
            });
            clause.push(!variable.edge());
            if_false.insert(0, self.bench.journal.propagation(&clause, &if_true).into());
            clause.pop();
            self.bench.journal.propagation(&clause, &if_false)
        })
    }

    fn decide(&mut self, variable: Node, children: [Bdd; 2]) -> Bdd {
        if children[0] == children[1] {
            return children[0];
        }
        let negate = children[0].is_negated();
        let children = children.map(|child| child.negate_if(negate));
        if let Some(known) = self.unique.get(&(variable, children)) {
            return known.negate_if(negate);
        }
        let ([low, high], test) = (children.map(|child| self.gate(child)), variable.edge());
        let aig = &mut self.bench.aig;
        // With a constant child, one gate does.
        let cases = match (low, high) {
            _ if self.is_trial => [Edge::FALSE; 2],
            (_, Edge::TRUE) => [low, test],
            _ => [aig.and([!test, low]), aig.and([test, high])],
        };
        let (gate, bdd) = (aig.or(cases), Node::new(self.decisions.len()).edge());
        self.decisions.push(Decision { variable, children, cases, gate });
        self.unique.insert((variable, children), bdd);
        bdd.negate_if(negate)
    }

    fn keeps_lemmas(&self) -> bool {
        self.bench.journal.is_on() && !self.is_trial
    }

    fn child(&self, bdd: Bdd, variable: Node, value: usize) -> Bdd {
        let decision = &self.decisions[bdd.node().index()];
        if decision.variable == variable {
            decision.children[value].negate_if(bdd.is_negated())
        } else {
            bdd
        }
    }

    fn gate(&self, bdd: Bdd) -> Edge {
        self.decisions[bdd.node().index()].gate.negate_if(bdd.is_negated())
    }
}
