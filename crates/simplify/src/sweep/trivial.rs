//! Looks for constants that win whatever the opponent does: the trivial truth of Cadoli,
//! Giovanardi and Schaerf, on gates.
//!
//! An edge is *sure* if the constants make it true while the opponent's variables stay unknown. A
//! gate that mixes in such a variable is never sure, so most of a large circuit is not encoded.

use formula::{Aig, Edge, Lit, Node, Player};
use rustc_hash::FxHashMap;
use sat::{Backend, ClauseSolver, Outcome};
use std::collections::VecDeque;
use support::{Budget, Hint, Journal};

const CONFLICTS: u64 = 50;
/// So many gates nearest to the root are encoded, and one more for every so many nodes.
const FEWEST_GATES: usize = 2000;
const NODES_PER_GATE: usize = 16;

/// Sorted values of some variables of `player`, which make `goal` true by propagation alone.
pub fn win(aig: &Aig, goal: Edge, player: Player, budget: &mut Budget) -> Option<Vec<Edge>> {
    budget.spend(aig.wire_count() as u64 / 2).ok()?;
    let may_be_sure = may_be_sure(aig, goal.node(), player);
    if goal.is_constant() || !may_be_sure[goal.index()] {
        return None;
    }
    let mut search = Search {
        aig,
        may_be_sure,
        solver: ClauseSolver::new(Backend::Light),
        journal: Journal::new(false),
        lits: FxHashMap::default(),
        unencoded: VecDeque::new(),
        gates_left: FEWEST_GATES + aig.node_count() / NODES_PER_GATE,
    };
    search.assert(goal)?;
    search.encode_pending();
    let outcome =
        search.solver.solve_briefly(&mut search.journal, &[], CONFLICTS, budget).ok()??;
    (outcome == Outcome::Satisfiable).then(|| {
        let inputs = search.lits.iter().filter(|(edge, _)| aig.is_variable(edge.node()));
        let value = |(edge, &lit): (&Edge, &Lit)| edge.negate_if(!search.solver.value(lit));
        let mut values: Vec<Edge> = inputs.map(value).collect();
        values.sort_unstable();
        values
    })
}

/// By edge, up to `root`. It overlooks that a variable cannot have both values.
fn may_be_sure(aig: &Aig, root: Node, player: Player) -> Vec<bool> {
    let mut may_be_sure = vec![false, true];
    for node in (1..=root.index()).map(Node::new) {
        let inputs = aig.inputs(node);
        may_be_sure.extend(match inputs {
            [] => [aig.level(node).player() == player; 2],
            _ => [
                inputs.iter().all(|input| may_be_sure[input.index()]),
                inputs.iter().any(|&input| may_be_sure[(!input).index()]),
            ],
        });
    }
    may_be_sure
}

struct Search<'a> {
    aig: &'a Aig,
    may_be_sure: Vec<bool>,
    solver: ClauseSolver,
    journal: Journal,
    /// The literal that makes an edge sure. A variable is listed with its positive edge only.
    lits: FxHashMap<Edge, Lit>,
    unencoded: VecDeque<Edge>,
    gates_left: usize,
}

impl Search<'_> {
    /// Gives each conjunct of `goal` a clause. Fails if one has no literal within the limit.
    fn assert(&mut self, goal: Edge) -> Option<()> {
        let (mut pending, mut is_seen) = (vec![goal], vec![false; self.may_be_sure.len()]);
        while let Some(edge) = pending.pop() {
            let inputs = self.aig.inputs(edge.node());
            if inputs.is_empty() {
                self.add_clause(None, [edge].into_iter())?;
            } else if edge.is_negated() {
                self.add_clause(None, inputs.iter().map(|&input| !input))?;
            } else {
                let is_new = |it: &&Edge| !std::mem::replace(&mut is_seen[it.index()], true);
                pending.extend(inputs.iter().filter(is_new));
            }
        }
        Some(())
    }

    fn encode_pending(&mut self) {
        while let Some(edge) = self.unencoded.pop_front() {
            let (condition, inputs) = (Some(self.lits[&edge]), self.aig.inputs(edge.node()));
            if edge.is_negated() {
                self.add_clause(condition, inputs.iter().map(|&input| !input));
            } else {
                inputs.iter().try_for_each(|&it| self.add_clause(condition, [it].into_iter()));
            }
        }
    }

    /// Adds that `condition` makes one of `edges` sure, and returns `None` if none can be.
    fn add_clause(
        &mut self,
        condition: Option<Lit>,
        edges: impl Iterator<Item = Edge>,
    ) -> Option<()> {
        let mut clause: Vec<Lit> = edges.filter_map(|edge| self.lit(edge)).collect();
        let is_possible = !clause.is_empty();
        clause.extend(condition.map(|lit| !lit));
        self.solver.add_clause(&mut self.journal, &clause, Hint::default());
        is_possible.then_some(())
    }

    fn lit(&mut self, edge: Edge) -> Option<Lit> {
        if !self.may_be_sure[edge.index()] {
            return None;
        }
        if self.aig.is_variable(edge.node()) {
            let new =
                || self.solver.add_variable(edge.node().edge(), !edge.is_negated()).positive();
            let lit = *self.lits.entry(edge.node().edge()).or_insert_with(new);
            return Some(lit.negate_if(edge.is_negated()));
        }
        if !self.lits.contains_key(&edge) {
            self.gates_left = self.gates_left.checked_sub(1)?;
            self.lits.insert(edge, self.solver.add_variable(edge, false).positive());
            self.unencoded.push_back(edge);
        }
        Some(self.lits[&edge])
    }
}
