//! Inputs whose best value is plain: units, pure inputs, and those of a trivial win.

use super::trivial;
use formula::{Aig, Edge, Lit, Node, Player};
use rustc_hash::FxHashMap;
use support::{Budget, Cofactor, Lemma, Workbench};

/// Each round reads the whole circuit, and later ones find little.
const ROUNDS: usize = 8;
const PLAYERS: [Player; 2] = [Player::Exists, Player::Forall];

/// The root as it shrinks, and the values that were put into it.
pub struct Goals {
    /// The root as each of `PLAYERS` wants it, with its lemma from that player's premise.
    pub units: [(Edge, Lemma); 2],
    pub constants: Vec<Lit>,
}

impl Goals {
    pub fn new(root: Edge, premise: Lemma) -> Goals {
        Goals { units: [(root, premise), (!root, premise)], constants: Vec::new() }
    }

    pub fn root(&self) -> Edge {
        self.units[0].0
    }

    pub fn try_trivial_win(&mut self, bench: &mut Workbench, budget: &mut Budget) {
        let mut sides = PLAYERS.into_iter().zip(self.units);
        let found =
            sides.find_map(|(player, (goal, _))| trivial::win(&bench.aig, goal, player, budget));
        if let Some(values) = found {
            self.put_in(bench, &values, &FxHashMap::default(), budget);
        }
    }

    pub fn fix_inputs(&mut self, bench: &mut Workbench, budget: &mut Budget) {
        for _ in 0..ROUNDS {
            if self.root().is_constant() || budget.spend(bench.aig.node_count() as u64).is_err() {
                return;
            }
            let (mut values, mut forced) =
                (pure_inputs(&bench.aig, self.root()), FxHashMap::default());
            for (player, goal) in PLAYERS.into_iter().zip(self.units) {
                for (edge, lemma) in forced_inputs(bench, goal, player) {
                    if !forced.contains_key(&!edge) {
                        forced.insert(edge, lemma);
                        values.push(edge);
                    }
                }
            }
            values.sort_unstable();
            values.dedup();
            if values.is_empty() {
                return;
            }
            self.put_in(bench, &values, &forced, budget);
        }
    }

    /// Makes the sorted `values` true. One that harms the goal of its own player has a lemma in
    /// `forced`. For the other player's goal, it is a move that the way back supplies.
    fn put_in(
        &mut self,
        bench: &mut Workbench,
        values: &[Edge],
        forced: &FxHashMap<Edge, Lemma>,
        budget: &mut Budget,
    ) {
        let cofactor = Cofactor::new(&mut bench.aig, self.root(), values.iter().copied());
        budget.charge(cofactor.ticks());
        let first_given = 1 + self.constants.len();
        for (player, goal) in PLAYERS.into_iter().zip(&mut self.units) {
            let lemma = cofactor.carry(bench, *goal, Edge::TRUE, |bench, edge| {
                match bench.aig.level(edge.node()).player() == player {
                    true => forced[&edge],
                    false => {
                        bench.journal.given(first_given + values.partition_point(|&it| it < edge))
                    }
                }
            });
            *goal = (cofactor.image(goal.0), lemma);
        }
        self.constants.extend(values.iter().map(|edge| edge.to_lit()));
    }
}

/// The variables that `root` reads in one sign only, each with the value that its owner wants.
fn pure_inputs(aig: &Aig, root: Edge) -> Vec<Edge> {
    let mut helps = vec![false; 2 * root.node().index() + 2];
    helps[root.index()] = true;
    let mut pure = Vec::new();
    for edge in (2..helps.len()).rev().map(Edge::from_index) {
        if !helps[edge.index()] {
            continue;
        }
        let node: Node = edge.node();
        aig.inputs(node)
            .iter()
            .for_each(|it| helps[it.negate_if(edge.is_negated()).index()] = true);
        if aig.is_variable(node) && !helps[(!edge).index()] {
            pure.push(edge.negate_if(aig.level(node).player() == Player::Forall));
        }
    }
    pure
}

/// The literals of `player` among the conjuncts of `goal`, with their unit lemmas.
fn forced_inputs(bench: &mut Workbench, goal: (Edge, Lemma), player: Player) -> Vec<(Edge, Lemma)> {
    let Workbench { aig, journal } = bench;
    let is_own =
        |edge: Edge| aig.is_variable(edge.node()) && aig.level(edge.node()).player() == player;
    let is_conjunction = |edge: Edge| !edge.is_negated() && aig.is_gate(edge.node());
    let mut is_seen = vec![false; 2 * goal.0.node().index() + 2];
    let (mut pending, mut forced) = (vec![goal], Vec::new());
    while let Some((edge, unit)) = pending.pop() {
        if !is_conjunction(edge) {
            forced.extend(is_own(edge).then_some((edge, unit)));
            continue;
        }
        for &input in aig.inputs(edge.node()).iter().filter(|&&it| is_own(it) || is_conjunction(it))
        {
            if !std::mem::replace(&mut is_seen[input.index()], true) {
                let hints = [unit.into(), journal.conjunct(edge, input).into()];
                pending.push((input, journal.propagation(&[input], &hints)));
            }
        }
    }
    forced
}
