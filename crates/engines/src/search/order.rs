//! Which move of a layer to try next: the one that has won most often of late.

use super::layer::Layer;
use super::trail::{State, Trail};
use formula::{Lit, Var};

/// Each win takes this part from the scores of all earlier ones.
const DECAY: f32 = 0.25;

/// A literal that sets several variables at once, like the one true variable of a one-hot move.
struct Opening {
    lit: Lit,
    /// Whether it is an output that can only help the owner. These come first, so a move that
    /// leaves the opponent more freedom than another is refuted with it, and never tried.
    is_wanted: bool,
    score: f32,
}

pub struct Order {
    openings: Vec<Opening>,
    /// The values of the last winning move, for the variables that no opening sets.
    phases: Vec<Lit>,
}

impl Order {
    /// `trail` has only what holds in every position.
    pub fn new(layer: &Layer, trail: &Trail, wanted_outputs: &[Lit]) -> Order {
        let implied = |lit: Lit| trail.implications[lit.index()].iter().map(|it| it.lit);
        let reach = |lit: Lit| implied(lit).filter(|it| layer.is_choice(it.var())).count();
        // Gate reconstruction turns one variable of a one-hot move into a gate, "none of the rest".
        let mut is_in_rule = vec![false; layer.nodes.len()];
        for unit in &trail.steps[..trail.state.assigned] {
            for input in &layer.fanins[unit.lit.var().index()] {
                is_in_rule[input.var().index()] = true;
            }
        }
        let gates = layer.gates().filter(|gate| is_in_rule[gate.index()]).map(Var::positive);
        let choices = layer.choices().flat_map(|var| [var.positive(), var.negative()]);
        let others = choices.filter(|&it| reach(it) >= 1).chain(gates.filter(|&it| reach(it) >= 2));
        let is_move = |&lit: &Lit| reach(lit) >= 1 || layer.is_choice(lit.var());
        let wanted = wanted_outputs.iter().copied().filter(is_move);
        let opening = |is_wanted| move |lit| Opening { lit, is_wanted, score: 0.0 };
        Order {
            openings: wanted.map(opening(true)).chain(others.map(opening(false))).collect(),
            phases: layer.choices().map(Var::negative).collect(),
        }
    }

    /// The number of literals that a decision may look at.
    pub fn size(&self) -> usize {
        self.openings.len() + self.phases.len()
    }

    /// Returns `None` if all variables have values.
    pub fn decision(&self, state: &State) -> Option<Lit> {
        let open = self.openings.iter().rev().filter(|opening| state.is_open(opening.lit));
        // Scores are never negative, so their bits are in the same order.
        let best = open.max_by_key(|opening| (opening.is_wanted, opening.score.to_bits()));
        best.map(|it| it.lit).or_else(|| self.phases.iter().copied().find(|&it| state.is_open(it)))
    }

    pub fn note_win(&mut self, state: &State) {
        for phase in &mut self.phases {
            *phase = state.true_lit(phase.var());
        }
        for opening in &mut self.openings {
            // A floor keeps the scores clear of subnormal numbers, which are slow.
            let gain = if state.holds(opening.lit) { 1.0 } else { 1e-20 };
            opening.score = opening.score * (1.0 - DECAY) + gain;
        }
    }
}
