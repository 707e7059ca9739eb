//! Refutes the loser's goal along the plays that the winner's choices allow.
//!
//! Going down, each state gets a gate that says that the play gets there, and so implies the goal.
//! Going up, each of these gates is shown to be false: in the loser's states for both values, and
//! in the winner's by an instance that plays the choices to the end of the block.

use super::Scribe;
use super::states::Goals;
use crate::bdd::journal::reach::{Arrival, Frontier, hints_to_join};
use crate::bdd::manager::Abort;
use crate::bdd::product::game::Outcomes;
use crate::bdd::product::states::State;
use formula::{Edge, Lists, Node};
use support::{Answer, Hint, Lemma};

/// A way out of a state.
#[derive(Clone, Copy)]
enum Exit {
    /// The goal fails at once, by these hints.
    Fails(Hint, Option<Hint>),
    /// This gate is one of the ways to the next state.
    Leads(Edge, State),
}

#[derive(Default)]
struct Plays {
    /// The states, top first, each with its gate and its exits.
    visits: Vec<(State, Edge)>,
    exits: Vec<Exit>,
    /// By exit.
    literals: Lists<Edge>,
}

/// Returns the empty lemma, given the first state and the unit lemma of its goal.
pub fn refute(
    scribe: &mut Scribe,
    goals: &mut Goals,
    outcomes: &Outcomes,
    (start, holds): (State, Lemma),
    answer: &Answer,
) -> Result<Lemma, Abort> {
    let outer_move: Vec<Edge> = answer.outer_move.iter().map(|&lit| Edge::of_lit(lit)).collect();
    if start.is_constant() {
        return Ok(scribe.bench().journal.conclude(holds, &outer_move, &[]));
    }
    let mut plays = descend(scribe, goals, outcomes, (start, holds), answer)?;
    // By state: its gate, and the lemma that this is false.
    let mut unreachable = vec![(Edge::FALSE, Lemma::default()); goals.states.count()];
    while let Some((state, gate)) = plays.visits.pop() {
        scribe.go_on()?;
        let level = goals.layout.level(goals.states.top(state));
        let (hints, literals) = plays.take_last_exit(scribe, &unreachable);
        let last = scribe.derive(&negation(gate, literals), hints);
        let lemma = if level.player() != answer.winner {
            let (hints, _) = plays.take_last_exit(scribe, &unreachable);
            scribe.derive(&[!gate], [last.into()].into_iter().chain(hints))
        } else if goals.layout.is_outermost(level) {
            last
        } else {
            let play = |lit: &Edge| (lit.node(), Edge::constant(!lit.is_negated()));
            let moves: Vec<(Node, Edge)> = literals.iter().map(play).collect();
            let branch = scribe.bench().journal.branch(None, &moves);
            scribe.bench().journal.instance(last, branch)
        };
        if lemma != last {
            scribe.terms.spend(last);
        }
        unreachable[state.index()] = (gate, lemma);
    }
    Ok(scribe.bench().journal.conclude(unreachable[start.index()].1, &outer_move, &[]))
}

fn descend(
    scribe: &mut Scribe,
    goals: &mut Goals,
    outcomes: &Outcomes,
    (start, goal_holds): (State, Lemma),
    answer: &Answer,
) -> Result<Plays, Abort> {
    let mut frontier = Frontier::new(start, goals.states.top(start), goal_holds, Edge::FALSE);
    let (mut plays, mut path) = (Plays::default(), Path::default());
    while let Some((position, ways)) = frontier.take_layer() {
        let level = goals.layout.level(position);
        for ways in ways.chunk_by(|a, b| a.0 == b.0) {
            let state = ways[0].0;
            scribe.go_on()?;
            let goal = goals.goal(scribe, state);
            let arrival = frontier.join(scribe, ways, goal);
            plays.visits.push((state, arrival.gate));
            if level.player() == answer.winner {
                let mut next = state;
                while !next.is_constant() && goals.layout.level(goals.states.top(next)) == level {
                    next = path.step(scribe, goals, next, outcomes.choice(next));
                }
                plays.add_exit(path.end(scribe, goals, &mut frontier, arrival, next), &mut path);
                continue;
            }
            for value in [false, true] {
                let next = path.step(scribe, goals, state, value);
                plays.add_exit(path.end(scribe, goals, &mut frontier, arrival, next), &mut path);
            }
        }
    }
    Ok(plays)
}

/// The values on the way out of a state, and the lemmas that carry the goal along.
#[derive(Default)]
struct Path {
    literals: Vec<Edge>,
    hints: Vec<Hint>,
}

impl Path {
    fn step(&mut self, scribe: &mut Scribe, goals: &mut Goals, state: State, value: bool) -> State {
        let top = goals.states.top(state);
        self.literals.push(scribe.literal(top, value));
        self.hints.extend(goals.step(scribe, state, top, value));
        goals.states.cofactor(state, top, value)
    }

    fn end(
        &self,
        scribe: &mut Scribe,
        goals: &mut Goals,
        frontier: &mut Frontier<State>,
        from: Arrival,
        next: State,
    ) -> Exit {
        if let (true, &[only]) = (next.is_constant(), &self.hints[..]) {
            return Exit::Fails(from.goal_holds.into(), Some(only));
        } else if next.is_constant() {
            let hints = [from.goal_holds.into()].into_iter().chain(self.hints.iter().copied());
            return Exit::Fails(
                scribe.derive(&negation(from.gate, &self.literals), hints).into(),
                None,
            );
        }
        let to = (next, goals.states.top(next), goals.goal(scribe, next));
        Exit::Leads(frontier.extend(scribe, from, (&self.literals, &self.hints), to), next)
    }
}

impl Plays {
    fn add_exit(&mut self, exit: Exit, path: &mut Path) {
        self.exits.push(exit);
        self.literals.push(&path.literals);
        path.literals.clear();
        path.hints.clear();
    }

    /// Removes the last exit. Returns the hints that refute taking it, and its literals.
    fn take_last_exit(
        &mut self,
        scribe: &mut Scribe,
        unreachable: &[(Edge, Lemma)],
    ) -> (impl Iterator<Item = Hint> + use<>, &[Edge]) {
        let hints = match self.exits.pop().expect("every state has its exits") {
            Exit::Fails(first, second) => [Some(first), second, None],
            Exit::Leads(way, next) => {
                let (joined, never) = unreachable[next.index()];
                let mut hints = hints_to_join(scribe, way, joined);
                [hints.next(), hints.next(), Some(never.into())]
            }
        };
        (hints.into_iter().flatten(), &self.literals[self.exits.len()])
    }
}

fn negation(gate: Edge, literals: &[Edge]) -> Vec<Edge> {
    literals.iter().chain([&gate]).map(|&edge| !edge).collect()
}
