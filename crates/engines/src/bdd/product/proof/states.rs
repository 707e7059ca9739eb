//! The loser's goal in each state as a gate, and how it passes from one state to the next.
//!
//! All recursion here is as deep as there are selectors.

use super::Scribe;
use crate::bdd::manager::{Bdd, Position};
use crate::bdd::product::layout::Layout;
use crate::bdd::product::states::{Shape, State, States};
use formula::{Edge, Node, Player};
use support::{Hint, Lemma};

pub struct Goals<'a> {
    pub states: &'a mut States,
    pub layout: &'a Layout,
    winner: Player,
    /// By state: the conjunction of its terms.
    terms: Vec<Option<Edge>>,
    /// By state and value of its top variable: the lemma that the goal passes to the cofactor.
    steps: Vec<[Option<Lemma>; 2]>,
}

impl<'a> Goals<'a> {
    pub fn new(states: &'a mut States, layout: &'a Layout, winner: Player) -> Goals<'a> {
        let count = states.count();
        Goals { states, layout, winner, terms: vec![None; count], steps: vec![[None; 2]; count] }
    }

    /// What the loser wants to be true in `state`.
    pub fn goal(&mut self, scribe: &mut Scribe, state: State) -> Edge {
        self.term(scribe, state).negate_if(self.winner == Player::Exists)
    }

    /// Turns the unit lemma of the goal in `root` into that of the goal in the first state.
    pub fn split_selectors(&mut self, scribe: &mut Scribe, root: Bdd, holds: Lemma) -> Lemma {
        let start = self.states.for_all_selectors(root, self.layout, scribe.manager);
        let goal = self.goal(scribe, start);
        let implies = match self.winner {
            Player::Exists => self.cover_selectors(scribe, root),
            Player::Forall => Some(self.try_selectors(scribe, root, holds, &mut Vec::new()).into()),
        };
        scribe.derive(&[goal], implies.into_iter().chain([holds.into()]))
    }

    /// The lemma that the goal of `state` and a value of the variable at `position` imply the goal
    /// of the cofactor, or `None` if that is the same state.
    pub fn step(
        &mut self,
        scribe: &mut Scribe,
        state: State,
        position: Position,
        value: bool,
    ) -> Option<Hint> {
        if self.states.top(state) != position {
            return None;
        } else if let Some(known) = self.steps[state.index()][usize::from(value)] {
            return Some(known.into());
        }
        let next = self.states.cofactor(state, position, value);
        let [from, to] = [state, next].map(|state| self.goal(scribe, state));
        let hints = match self.states.shape(state) {
            Shape::Leaf(f) => {
                let [a, b, c] =
                    scribe.terms.cofactor_hints(f.negate_if(self.winner == Player::Exists), value);
                [Some(a), Some(b), Some(c), None]
            }
            Shape::Pair(parts) => {
                let [first, second] = self.steps_of_parts(scribe, parts, position, value);
                let [known, wanted] =
                    if self.winner == Player::Exists { [to, from] } else { [from, to] };
                [Some(Hint::gate(known)), first, second, Some(Hint::gate(wanted))]
            }
        };
        let clause = [!from, scribe.literal(position, !value), to];
        let lemma = scribe.derive(&clause, hints.into_iter().flatten());
        self.steps[state.index()][usize::from(value)] = Some(lemma);
        Some(lemma.into())
    }

    /// A part that becomes false is reason enough, and the search has then not looked further.
    fn steps_of_parts(
        &mut self,
        scribe: &mut Scribe,
        parts: [State; 2],
        position: Position,
        value: bool,
    ) -> [Option<Hint>; 2] {
        let mut cofactor = |&part: &State| self.states.cofactor(part, position, value);
        match parts.into_iter().find(|part| cofactor(part) == State::FALSE) {
            Some(failing) => [self.step(scribe, failing, position, value), None],
            None => parts.map(|part| self.step(scribe, part, position, value)),
        }
    }

    fn term(&mut self, scribe: &mut Scribe, state: State) -> Edge {
        if let Some(known) = self.terms[state.index()] {
            return known;
        }
        let term = match self.states.shape(state) {
            Shape::Leaf(f) => scribe.term(f),
            Shape::Pair(parts) => {
                let parts = parts.map(|part| self.term(scribe, part));
                scribe.bench().aig.and(parts)
            }
        };
        *self.terms[state.index()].insert(term)
    }

    fn term_for_all(&mut self, scribe: &mut Scribe, f: Bdd) -> Edge {
        let state = self.states.for_all_selectors(f, self.layout, scribe.manager);
        self.term(scribe, state)
    }

    /// The lemma that `f` is true if all its cofactors by the selectors are.
    fn cover_selectors(&mut self, scribe: &mut Scribe, f: Bdd) -> Option<Hint> {
        let top = Some(scribe.manager.top(f)).filter(|&top| self.layout.is_selector(top))?;
        let (all, term) = (self.term_for_all(scribe, f), scribe.term(f));
        let [if_false, if_true] = [false, true].map(|value| {
            let child =
                self.cover_selectors(scribe, scribe.manager.children(f)[usize::from(value)]);
            [Hint::gate(all)].into_iter().chain(child).chain(scribe.terms.cofactor_hints(!f, value))
        });
        let first = scribe.derive(&[!all, term, scribe.literal(top, false)], if_true);
        Some(scribe.derive(&[!all, term], [first.into()].into_iter().chain(if_false)).into())
    }

    /// The unit lemma that all cofactors of `f` are true. `moves` lead to `f` from a BDD that
    /// `holds`. Each cofactor is an instance of that.
    fn try_selectors(
        &mut self,
        scribe: &mut Scribe,
        f: Bdd,
        holds: Lemma,
        moves: &mut Vec<(Node, Edge)>,
    ) -> Lemma {
        let top = scribe.manager.top(f);
        if !self.layout.is_selector(top) {
            let journal = &mut scribe.bench().journal;
            let branch = (!moves.is_empty()).then(|| journal.branch(None, moves));
            return branch.map_or(holds, |branch| journal.instance(holds, branch));
        }
        let [low, high] = [false, true].map(|value| {
            moves.push((scribe.literal(top, true).node(), Edge::constant(value)));
            let child = scribe.manager.children(f)[usize::from(value)];
            let lemma = self.try_selectors(scribe, child, holds, moves);
            moves.pop();
            Hint::from(lemma)
        });
        let all = self.term_for_all(scribe, f);
        scribe.derive(&[all], [low, high, Hint::gate(all)])
    }
}
