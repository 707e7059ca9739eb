//! Gates that say where the values so far lead, in a graph that is walked from the top.
//!
//! The loser's goal at a vertex reads later variables. The gate that says "the play gets here"
//! reads only earlier ones, so the winner's move may depend on it.

use super::Scribe;
use crate::bdd::manager::Position;
use formula::Edge;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use support::{Hint, Lemma};

/// A gate that is true if the play gets somewhere, and the lemma that the goal there then holds.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub gate: Edge,
    pub goal_holds: Lemma,
}

/// The arrivals at the vertices that are still to be visited.
pub struct Frontier<Vertex> {
    by_position: Vec<Vec<Vertex>>,
    arrivals: FxHashMap<Vertex, Vec<Arrival>>,
}

impl<Vertex: Copy + Eq + Hash> Frontier<Vertex> {
    pub fn new(position_count: usize) -> Self {
        Frontier { by_position: vec![Vec::new(); position_count], arrivals: FxHashMap::default() }
    }

    pub fn add(&mut self, vertex: Vertex, top: Position, arrival: Arrival) {
        let arrivals = self.arrivals.entry(vertex).or_default();
        if arrivals.is_empty() {
            self.by_position[top.index()].push(vertex);
        }
        arrivals.push(arrival);
    }

    /// All vertices with this top variable, once all earlier ones are visited.
    pub fn take_layer(&mut self, top: Position) -> Vec<Vertex> {
        std::mem::take(&mut self.by_position[top.index()])
    }

    /// Joins the ways to `vertex`, whose goal is `goal`.
    pub fn join(&mut self, scribe: &mut Scribe, vertex: Vertex, goal: Edge) -> Arrival {
        let ways = self.arrivals.remove(&vertex).unwrap_or_default();
        if let [only] = ways[..] {
            return only;
        }
        let gate = scribe.bench().aig.or(ways.iter().map(|way| way.gate));
        let hints = ways.iter().map(|way| way.goal_holds.into()).chain([Hint::gate(gate)]);
        ways.iter().for_each(|way| scribe.terms.spend(way.goal_holds));
        Arrival { gate, goal_holds: scribe.derive(&[!gate, goal], hints) }
    }
}

impl Arrival {
    /// Goes on by `literals`. `hints` lead from them and the present goal to the `next` one.
    pub fn extend(
        self,
        scribe: &mut Scribe,
        literals: &[Edge],
        hints: &[Hint],
        next: Edge,
    ) -> Arrival {
        let gate = scribe.bench().aig.and(literals.iter().copied().chain([self.gate]));
        let first = [Hint::gate(gate), self.goal_holds.into()];
        let goal_holds =
            scribe.derive(&[!gate, next], first.into_iter().chain(hints.iter().copied()));
        Arrival { gate, goal_holds }
    }
}

/// Leads from the inputs of `way` to the gate that joins it with others.
pub fn hints_to_join(
    scribe: &mut Scribe,
    way: Edge,
    joined: Edge,
) -> impl Iterator<Item = Hint> + use<> {
    let implies = (way != joined).then(|| scribe.bench().journal.conjunct(!joined, !way).into());
    [Hint::gate(way)].into_iter().chain(implies)
}
