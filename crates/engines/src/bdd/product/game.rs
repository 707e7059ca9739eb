//! Depth-first search over the outer variables, which decides each state at most once.

use super::layout::Layout;
use super::states::{State, States};
use crate::Stop;
use formula::Player;
use support::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Outcome {
    winner: Player,
    choice: bool,
}

/// What the search has found, by state.
pub struct Outcomes(Vec<Option<Outcome>>);

impl Outcomes {
    /// The value of the top variable that wins in a decided state, if its owner wins.
    pub fn choice(&self, state: State) -> bool {
        self.0[state.index()].is_some_and(|outcome| outcome.choice)
    }

    #[inline]
    fn winner(&self, state: State) -> Option<Player> {
        Some((*self.0.get(state.index())?)?.winner)
    }
}

struct Frame {
    state: State,
    value: bool,
    is_last_try: bool,
}

pub struct Game {
    pub states: States,
    pub start: State,
    pub outcomes: Outcomes,
    /// By position: the value that last won for its owner. It is tried first.
    killers: Vec<bool>,
    path: Vec<Frame>,
    pub visits: u64,
}

impl Game {
    pub fn new(states: States, start: State, layout: &Layout) -> Game {
        let ends = [Player::Forall, Player::Exists];
        let outcomes = Outcomes(ends.map(|winner| Some(Outcome { winner, choice: false })).into());
        let killers = vec![false; layout.order.vars().len()];
        Game { states, start, outcomes, killers, path: Vec::new(), visits: 0 }
    }

    pub fn run(
        &mut self,
        layout: &Layout,
        most_states: usize,
        budget: &mut Budget,
    ) -> Result<Player, Stop> {
        loop {
            budget.spend(2 + std::mem::take(&mut self.states.ticks))?;
            let Some(frame) = self.path.last_mut() else {
                match self.outcomes.winner(self.start) {
                    Some(winner) => return Ok(winner),
                    None => self.enter(self.start),
                }
                continue;
            };
            let top = self.states.top(frame.state);
            let next = self.states.cofactor(frame.state, top, frame.value);
            let owner = layout.level(top).player();
            match self.outcomes.winner(next) {
                None if self.states.count() > most_states => {
                    return Err(Stop::GaveUp("the game has more states than fit in memory"));
                }
                None => self.enter(next),
                Some(winner) if winner == owner || frame.is_last_try => {
                    let (state, choice) = (frame.state, frame.value);
                    self.killers[top.index()] = choice == (winner == owner);
                    self.outcomes.0.resize(self.states.count(), None);
                    self.outcomes.0[state.index()] = Some(Outcome { winner, choice });
                    self.path.pop();
                }
                Some(_) => (frame.value, frame.is_last_try) = (!frame.value, true),
            }
        }
    }

    /// The number of states that the choices of `winner` let the play reach.
    pub fn states_in_proof(&mut self, layout: &Layout, winner: Player) -> u64 {
        let mut is_reached = vec![false; self.states.count()];
        let (mut pending, mut count) = (vec![self.start], 0);
        while let Some(state) = pending.pop() {
            if state.is_constant() || std::mem::replace(&mut is_reached[state.index()], true) {
                continue;
            }
            count += 1;
            let (top, choice) = (self.states.top(state), self.outcomes.choice(state));
            pending.push(self.states.cofactor(state, top, choice));
            if layout.level(top).player() != winner {
                pending.push(self.states.cofactor(state, top, !choice));
            }
        }
        count
    }

    fn enter(&mut self, state: State) {
        self.visits += 1;
        let value = self.killers[self.states.top(state).index()];
        self.path.push(Frame { state, value, is_last_try: false });
    }
}
