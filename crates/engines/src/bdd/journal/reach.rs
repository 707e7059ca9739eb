//! Gates that say where the values so far lead, in a graph that is walked from the top.
//!
//! The loser's goal at a vertex reads later variables. The gate that says "the play gets here"
//! reads only earlier ones, so the winner's move may depend on it.

use super::Scribe;
use crate::bdd::manager::Position;
use formula::Edge;
use std::collections::BTreeMap;
use support::{Hint, Lemma};

/// A gate that is true if the play gets somewhere, and the lemma that the goal there then holds.
#[derive(Clone, Copy)]
pub struct Arrival {
    pub gate: Edge,
    pub goal_holds: Lemma,
}

/// The arrivals at the vertices that are still to be visited.
pub struct Frontier<Vertex> {
    by_position: BTreeMap<Position, Vec<(Vertex, Arrival)>>,
    /// Each lemma holds only if this edge is false.
    unless: Edge,
}

impl<Vertex: Copy + Ord> Frontier<Vertex> {
    /// `goal_holds` is the clause of `unless` and the goal at `start`.
    pub fn new(start: Vertex, top: Position, goal_holds: Lemma, unless: Edge) -> Self {
        let first = (start, Arrival { gate: Edge::TRUE, goal_holds });
        Frontier { by_position: BTreeMap::from([(top, vec![first])]), unless }
    }

    /// The first top variable that is left, and the ways to its vertices. They are sorted, which
    /// groups them, and makes tables by vertex be read in order.
    pub fn take_layer(&mut self) -> Option<(Position, Vec<(Vertex, Arrival)>)> {
        let (position, mut ways) = self.by_position.pop_first()?;
        ways.sort_unstable_by_key(|&(vertex, way)| (vertex, way.gate));
        Some((position, ways))
    }

    /// Goes on by `literals` to the vertex `next`, and returns the gate of that way. `hints` lead
    /// from the literals and the present goal to `goal`.
    pub fn extend(
        &mut self,
        scribe: &mut Scribe,
        from: Arrival,
        (literals, hints): (&[Edge], &[Hint]),
        (next, top, goal): (Vertex, Position, Edge),
    ) -> Edge {
        let gate = scribe.bench().aig.and(literals.iter().copied().chain([from.gate]));
        let first = [Hint::gate(gate), from.goal_holds.into()];
        let arrival = self.arrive(scribe, gate, goal, first.iter().chain(hints).copied());
        self.by_position.entry(top).or_default().push((next, arrival));
        gate
    }

    /// Joins the ways to one vertex, whose goal is `goal`.
    pub fn join(&self, scribe: &mut Scribe, ways: &[(Vertex, Arrival)], goal: Edge) -> Arrival {
        if let [(_, only)] = ways {
            return *only;
        }
        let gate = scribe.bench().aig.or(ways.iter().map(|way| way.1.gate));
        let hints = ways.iter().map(|way| way.1.goal_holds.into()).chain([Hint::gate(gate)]);
        ways.iter().for_each(|way| scribe.terms.spend(way.1.goal_holds));
        self.arrive(scribe, gate, goal, hints)
    }

    fn arrive(
        &self,
        scribe: &mut Scribe,
        gate: Edge,
        goal: Edge,
        hints: impl Iterator<Item = Hint>,
    ) -> Arrival {
        let clause = &[self.unless, !gate, goal][usize::from(self.unless == Edge::FALSE)..];
        Arrival { gate, goal_holds: scribe.derive(clause, hints) }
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
