//! The moves so far, and the values of the gates that some solver assumes.

use formula::{Aig, Block, Edge, Level, Node};
use support::{Hint, Lemma, Workbench};

pub struct Play {
    values: Vec<bool>,
    is_watched: Vec<bool>,
    /// By level: the watched gates, inputs first.
    gates: Vec<Vec<Node>>,
    is_explained: Vec<bool>,
    ticks: u64,
}

impl Play {
    pub fn new(innermost: Level) -> Play {
        let gates = vec![Vec::new(); innermost.index() + 1];
        Play {
            values: Vec::new(),
            is_watched: Vec::new(),
            gates,
            is_explained: Vec::new(),
            ticks: 0,
        }
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    /// The value of a variable or a watched gate, if its block has moved.
    #[inline]
    pub fn value(&self, edge: Edge) -> bool {
        self.values.get(edge.node().index()).is_some_and(|&value| value) != edge.is_negated()
    }

    /// The value of any edge whose block has moved.
    pub fn makes_true(&mut self, aig: &Aig, edge: Edge) -> bool {
        if !edge.is_constant() {
            self.watch(aig, edge);
        }
        self.value(edge)
    }

    /// Keeps the value of `root` up to date from now on.
    pub fn watch(&mut self, aig: &Aig, root: Edge) {
        self.grow(aig);
        let mut pending = vec![(root.node(), false)];
        while let Some((node, inputs_are_done)) = pending.pop() {
            if inputs_are_done {
                self.gates[aig.level(node).index()].push(node);
                self.evaluate(aig, node);
            } else if aig.is_gate(node)
                && !std::mem::replace(&mut self.is_watched[node.index()], true)
            {
                pending.push((node, true));
                pending.extend(aig.inputs(node).iter().map(|input| (input.node(), false)));
            }
        }
    }

    pub fn make_move(&mut self, aig: &Aig, block: &Block, value: impl Fn(Edge) -> bool) {
        self.grow(aig);
        for edge in block.vars.iter().map(|&var| Edge::of_var(var)) {
            self.values[edge.node().index()] = value(edge);
        }
        let gates = std::mem::take(&mut self.gates[block.level.index()]);
        gates.iter().for_each(|&gate| self.evaluate(aig, gate));
        self.ticks += (block.vars.len() + gates.len()) as u64;
        self.gates[block.level.index()] = gates;
    }

    /// Turns the unit lemma of `goal`, which is false, into a false clause over variables of the
    /// `last` level and nodes of earlier ones.
    pub fn explain_failure(
        &mut self,
        bench: &mut Workbench,
        goal: Edge,
        unit: Lemma,
        last: Level,
    ) -> (Vec<Edge>, Lemma) {
        let aig = &bench.aig;
        self.watch(aig, goal);
        let (mut clause, mut gates) = (Vec::new(), Vec::new());
        // Each pending edge is false.
        let mut pending = vec![goal];
        while let Some(edge) = pending.pop() {
            self.ticks += 2;
            if std::mem::replace(&mut self.is_explained[edge.node().index()], true) {
                continue;
            }
            let inputs = aig.inputs(edge.node());
            if inputs.is_empty() || aig.level(edge.node()) < last {
                clause.push(edge);
                continue;
            }
            gates.push(edge);
            if edge.is_negated() {
                pending.extend(inputs.iter().map(|&input| !input));
            } else {
                // The last block's variables cost nothing, since its move is put in for them.
                let cost = |input: &Edge| match (
                    aig.level(input.node()) == last,
                    aig.is_gate(input.node()),
                ) {
                    (true, false) => 0,
                    _ if self.is_explained[input.node().index()] => 1,
                    (true, true) => 2,
                    (false, _) => 3,
                };
                pending.extend(
                    inputs.iter().copied().filter(|&input| !self.value(input)).min_by_key(cost),
                );
            }
        }
        for edge in clause.iter().chain(&gates) {
            self.is_explained[edge.node().index()] = false;
        }
        if !bench.journal.is_on() {
            return (clause, unit);
        }
        gates.sort_unstable();
        let hints: Vec<Hint> = gates.into_iter().map(Hint::gate).chain([unit.into()]).collect();
        let lemma = bench.journal.propagation(&clause, &hints);
        (clause, lemma)
    }

    #[inline]
    fn evaluate(&mut self, aig: &Aig, gate: Node) {
        let holds = |input: &Edge| self.values[input.node().index()] != input.is_negated();
        self.values[gate.index()] = aig.inputs(gate).iter().all(holds);
    }

    fn grow(&mut self, aig: &Aig) {
        for flags in [&mut self.values, &mut self.is_watched, &mut self.is_explained] {
            flags.resize(aig.node_count(), false);
        }
    }
}
