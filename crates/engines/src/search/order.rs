//! Which move of a layer to try next.
//!
//! Its rank has three terms: how often it has won of late, its influence on the matrix, and a
//! perceptron over the position, which learns whenever a later try wins.

use super::layer::Layer;
use super::table::Word;
use super::trail::{State, Trail};
use formula::{Lit, Var};

/// Each win takes this part from the scores of all earlier ones.
const DECAY: f32 = 0.25;
/// What the two other terms count, where a score is at most 1.
const INFLUENCE: f32 = 0.4;
const WEIGHT_UNIT: f32 = 0.025;
const MOST_WEIGHTS: usize = 1 << 15;

/// A literal that sets several variables at once, like the one true variable of a one-hot move.
struct Lead {
    lit: Lit,
    /// Whether it is an output that can only help the owner. These come first, so a move that
    /// leaves the opponent more freedom than another is refuted with it, and never tried.
    is_wanted: bool,
    score: f32,
    rank: f32,
}

pub struct Order {
    /// The most influential first.
    leads: Vec<Lead>,
    /// The number of signals of a position.
    width: usize,
    /// By lead and signal, once a position was won by a later try.
    weights: Vec<i16>,
    /// The present position as 1 and -1, and the leads that have lost in it.
    signals: Vec<i16>,
    lost: Vec<usize>,
    /// The values of the last winning move, for the variables that no lead sets.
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
        let lead = |is_wanted| move |lit| Lead { lit, is_wanted, score: 0.0, rank: 0.0 };
        Order {
            width: layer.inputs.len(),
            weights: Vec::new(),
            signals: Vec::new(),
            lost: Vec::new(),
            leads: wanted.map(lead(true)).chain(others.map(lead(false))).collect(),
            phases: layer.choices().map(Var::negative).collect(),
        }
    }

    /// The number of literals that a decision may look at.
    pub fn size(&self) -> usize {
        self.leads.len() + self.phases.len()
    }

    /// Sorts the leads by `influence`.
    pub fn prefer(&mut self, influence: impl Fn(Lit) -> f64) {
        let mut keyed: Vec<_> = self.leads.drain(..).map(|it| (influence(it.lit), it)).collect();
        keyed.sort_by(|a, b| b.0.total_cmp(&a.0));
        self.leads.extend(keyed.into_iter().map(|(_, lead)| lead));
    }

    /// Ranks the leads for a position, and returns the work of that.
    pub fn enter(&mut self, position: &[Word]) -> u64 {
        self.lost.clear();
        self.signals.clear();
        if !self.weights.is_empty() {
            let sign =
                |signal: usize| 2 * (position[signal / 64].values >> (signal % 64) & 1) as i16 - 1;
            self.signals.extend((0..self.width).map(sign));
        }
        let mut rows = self.weights.chunks_exact(self.width.max(1));
        let count = self.leads.len() as f32;
        for (index, lead) in self.leads.iter_mut().enumerate() {
            let row = rows.next().unwrap_or_default().iter().zip(&self.signals);
            let sum: i32 = row.map(|(&weight, &sign)| i32::from(weight) * i32::from(sign)).sum();
            lead.rank = lead.score + WEIGHT_UNIT * sum as f32 - INFLUENCE * index as f32 / count;
        }
        (self.leads.len() + self.signals.len() + self.weights.len() / 8) as u64
    }

    /// Returns `None` if all variables have values.
    pub fn decision(&self, state: &State) -> Option<Lit> {
        let open = self.leads.iter().rev().filter(|lead| state.is_open(lead.lit));
        let best =
            open.max_by(|a, b| a.is_wanted.cmp(&b.is_wanted).then(a.rank.total_cmp(&b.rank)));
        best.map(|it| it.lit).or_else(|| self.phases.iter().copied().find(|&it| state.is_open(it)))
    }

    pub fn note_loss(&mut self, state: &State) {
        self.lost.extend(self.played(state));
    }

    pub fn note_win(&mut self, state: &State) {
        for phase in &mut self.phases {
            *phase = state.true_lit(phase.var());
        }
        for lead in &mut self.leads {
            // A floor keeps the scores clear of subnormal numbers, which are slow.
            let gain = if state.holds(lead.lit) { 1.0 } else { 1e-20 };
            lead.score += DECAY * (gain - lead.score);
        }
        let size = self.leads.len() * self.width;
        let Some(won) =
            self.played(state).filter(|_| !self.lost.is_empty() && size <= MOST_WEIGHTS)
        else {
            return;
        };
        self.weights.resize(size, 0);
        for (lead, step) in self.lost.iter().flat_map(|&lost| [(won, 1), (lost, -1)]) {
            for (weight, sign) in self.weights[lead * self.width..].iter_mut().zip(&self.signals) {
                *weight = weight.saturating_add(step * sign);
            }
        }
    }

    fn played(&self, state: &State) -> Option<usize> {
        self.leads.iter().position(|lead| state.holds(lead.lit))
    }
}
