//! The clauses of a layer: those of its gates, under what its owner must make true in order to win.

use super::layer::Layer;
use formula::{Edge, Lists, Lit, Var};
use rustc_hash::FxHashMap;
use support::{Hint, Journal, Lemma};

/// Clauses that follow from the owner's premise, each with the hint that stands for it.
#[derive(Default)]
pub struct Rules {
    pub clauses: Lists<Lit>,
    pub hints: Vec<Hint>,
}

impl Rules {
    /// `goals` has the unit lemmas of the owner. Returns the rules and the number of unit clauses
    /// at their start, whose variables occur in no other.
    pub fn new(
        layer: &Layer,
        goals: &FxHashMap<Edge, Lemma>,
        journal: &mut Journal,
    ) -> (Rules, usize) {
        let mut rules = Rules::default();
        let mut units = vec![None; 2 * layer.nodes.len()];
        let own = || (layer.choices.start..layer.nodes.len()).map(Var::new);
        let goal = |lit| Some((lit, *goals.get(&layer.edge(lit))?));
        for (lit, lemma) in own().filter_map(|it| goal(it.positive()).or(goal(it.negative()))) {
            units[lit.index()] = Some(lemma);
            rules.push(&[lit], lemma.into());
        }
        let unit_count = rules.hints.len();
        let mut add = |clause: &[Lit], gate: Edge| {
            if clause.iter().any(|lit| units[lit.index()].is_some()) {
                return;
            }
            let falsifier = |lit: &Lit| units[(!*lit).index()];
            let rest: Vec<Lit> =
                clause.iter().copied().filter(|it| falsifier(it).is_none()).collect();
            let mut hint = Hint::gate(gate);
            if rest.len() < clause.len() {
                let edges: Vec<Edge> = rest.iter().map(|&lit| layer.edge(lit)).collect();
                let hints: Vec<Hint> =
                    clause.iter().filter_map(falsifier).map(Hint::from).chain([hint]).collect();
                hint = journal.propagation(&edges, &hints).into();
            }
            rules.push(&rest, hint);
        };
        for gate in layer.gates() {
            let (inputs, edge) = (&layer.fanins[gate.index()], layer.edge(gate.positive()));
            inputs.iter().for_each(|&input| add(&[gate.negative(), input], edge));
            let long: Vec<Lit> = inputs.iter().map(|&it| !it).chain([gate.positive()]).collect();
            add(&long, edge);
        }
        (rules, unit_count)
    }

    /// Returns the number of the clause.
    pub fn push(&mut self, clause: &[Lit], hint: Hint) -> u32 {
        self.hints.push(hint);
        self.clauses.push(clause) as u32
    }

    pub fn truncate(&mut self, count: usize) {
        self.clauses.truncate(count);
        self.hints.truncate(count);
    }

    #[inline]
    pub fn clause(&self, number: u32) -> &[Lit] {
        &self.clauses[number as usize]
    }
}
