//! Says why a move wins: which inputs of its layer make it lead into a cube that its owner wins.

use super::cuts::MANY_RULES;
use super::definitions::Block;
use super::layer::Layer;
use super::table::{Win, Word, for_each_named};
use super::trail::State;
use formula::{Aig, Edge, Level, Lit, Node, Var};
use rustc_hash::FxHashMap;
use support::{BranchId, Hint, Lemma, Workbench};

/// How the lemma of a winning move ends.
pub struct Ending {
    /// What it assumes about the defined variables up to this block.
    pub guard: Edge,
    /// Whether an instance plays the block. If that begins in an earlier layer or is the outermost,
    /// the move stays in the lemma.
    pub plays: bool,
    pub defined: Option<Block>,
}

#[derive(Default)]
pub struct Justifier {
    /// By variable.
    is_needed: Vec<bool>,
    /// The needed variables of the layer that are no inputs, last first.
    own: Vec<Var>,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
    /// By move and gate: the lemma that the move gives this value to a gate over many rules.
    obeyed: FxHashMap<(Edge, Edge), Lemma>,
    /// By block and move.
    branches: FxHashMap<(Level, Edge), BranchId>,
    /// The visits to gates and their inputs since this was last taken.
    pub work: u64,
}

impl Justifier {
    /// Names the signals of `position` that the values of `successor` rest on.
    pub fn explain(
        &mut self,
        layer: &Layer,
        state: &State,
        successor: &[Word],
        position: &mut [Word],
    ) {
        let is_needed = &mut self.is_needed;
        is_needed.clear();
        is_needed.resize(layer.nodes.len(), false);
        for_each_named(successor, |signal, _| is_needed[layer.outputs[signal].index()] = true);
        self.own.clear();
        let mut work = layer.nodes.len();
        for var in (layer.choices.start..layer.nodes.len()).rev().map(Var::new) {
            if !is_needed[var.index()] {
                continue;
            }
            self.own.push(var);
            let inputs = &layer.fanins[var.index()];
            if has_many_rules(layer, var) {
                continue;
            }
            work += 6 + 2 * inputs.len();
            if state.holds(var.positive()) {
                inputs.iter().for_each(|input| is_needed[input.var().index()] = true);
                continue;
            }
            let cost = |input: &&Lit| {
                let index = input.var().index();
                usize::from(!is_needed[index]) * (1 + usize::from(!layer.is_closed[index]))
            };
            if let Some(input) = inputs.iter().filter(|&&it| state.holds(!it)).min_by_key(cost) {
                is_needed[input.var().index()] = true;
            }
        }
        position.iter_mut().for_each(|word| word.named = 0);
        for (word, flags) in position.iter_mut().zip(is_needed[layer.inputs.clone()].chunks(64)) {
            word.named = flags.iter().rfold(0, |named, &flag| named << 1 | u64::from(flag));
        }
        self.work += work as u64;
    }

    /// The win of the cube that [`Justifier::explain`] has just named, from that of the successor.
    pub fn record(
        &mut self,
        (layer, state): (&Layer, &State),
        cube: &[Word],
        mut win: Win,
        ending: &Ending,
        bench: &mut Workbench,
    ) -> Win {
        if !bench.journal.is_on() {
            return win;
        }
        if !self.own.is_empty() {
            let value = |var: Var| layer.edge(state.true_lit(var));
            let played = bench.aig.and(layer.choices().map(value));
            let pending = bench.aig.and([played, win.pending]);
            self.hints.clear();
            self.hints.extend([Hint::gate(pending), Hint::gate(played)]);
            for &var in self.own.iter().rev().filter(|&&var| !layer.is_choice(var)) {
                let edge = value(var);
                self.hints.push(match has_many_rules(layer, var) {
                    false => Hint::gate(edge),
                    true => {
                        let lemma = || derive_from_move(layer, played, edge, bench);
                        (*self.obeyed.entry((played, edge)).or_insert_with(lemma)).into()
                    }
                });
            }
            self.hints.push(win.lemma.into());
            self.clause.clear();
            self.clause.push(!pending);
            self.clause.extend((ending.guard != Edge::TRUE).then_some(!ending.guard));
            for_each_named(cube, |signal, value| {
                self.clause.push(layer.edge(Var::new(layer.inputs.start + signal).lit(!value)));
            });
            win =
                Win { lemma: bench.journal.propagation(&self.clause, &self.hints), pending, ..win };
        }
        if ending.plays && (win.pending != Edge::TRUE || ending.defined.is_some()) {
            let open = || {
                let mut moves = moves_of(&bench.aig, win.pending);
                ending.defined.iter().for_each(|it| it.extend_moves(&mut bench.aig, &mut moves));
                bench.journal.branch(None, &moves)
            };
            let branch = *self.branches.entry((layer.level, win.pending)).or_insert_with(open);
            win.lemma = bench.journal.instance(win.lemma, branch);
            win.pending = Edge::TRUE;
        }
        win
    }
}

/// Such a gate has the same proof whenever a move comes again.
fn has_many_rules(layer: &Layer, var: Var) -> bool {
    layer.is_closed[var.index()] && layer.fanins[var.index()].len() >= MANY_RULES
}

fn derive_from_move(layer: &Layer, played: Edge, edge: Edge, bench: &mut Workbench) -> Lemma {
    let closed = layer.gates().filter(|gate| layer.is_closed[gate.index()]);
    let gates = [played].into_iter().chain(closed.map(|gate| layer.edge(gate.positive())));
    bench.journal.propagation(&[!played, edge], &gates.map(Hint::gate).collect::<Vec<_>>())
}

/// The variables under a conjunction of literals, with their values.
fn moves_of(aig: &Aig, conjunction: Edge) -> Vec<(Node, Edge)> {
    let (mut moves, mut parts) = (Vec::new(), vec![conjunction]);
    while let Some(part) = parts.pop() {
        match aig.inputs(part.node()) {
            [] if part == Edge::TRUE => {}
            [] => moves.push((part.node(), Edge::constant(!part.is_negated()))),
            inputs => parts.extend_from_slice(inputs),
        }
    }
    moves
}
