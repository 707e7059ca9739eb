//! What to decide next. Variables of recent conflicts come first.
//!
//! Once every input has a value, propagation has falsified each gate that is false. So the search
//! ends there, and spends no decision on the many gates that nothing needs.

use formula::{Lit, Var};
use support::{Queue, Queues};

/// What a call decides before its first conflict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum First {
    /// The newest variables, which are mostly gates.
    #[default]
    Newest,
    /// Only inputs, so that a model stays close to the one before.
    Inputs,
}

#[derive(Clone, Copy)]
struct Choice {
    phase: bool,
    is_gate: bool,
}

#[derive(Default)]
pub struct Decisions {
    pub first: First,
    choices: Vec<Choice>,
    order: Queues,
    /// For inputs and for gates.
    queues: [Queue; 2],
    /// No gate with a stamp up to this one is decided.
    stale: u64,
}

impl Decisions {
    pub fn add(&mut self, var: Var, phase: bool, is_gate: bool) {
        self.choices.push(Choice { phase, is_gate });
        self.order.add(&mut self.queues[usize::from(is_gate)], var);
    }

    pub fn begin_call(&mut self) {
        self.stale = if self.first == First::Inputs { self.order.clock() } else { 0 };
    }

    /// `None` if no input is open.
    #[inline]
    pub fn next(&mut self, is_open: impl Fn(Var) -> bool) -> Option<Lit> {
        let [inputs, gates] = &mut self.queues;
        let input = self.order.next_open(inputs, &is_open)?;
        let passed = self.stale.max(self.order.stamp(input));
        let comes_first = |gate: Var| self.order.stamp(gate) > passed;
        let gate = self.order.next_open(gates, |gate| !comes_first(gate) || is_open(gate));
        let var = gate.filter(|&gate| comes_first(gate)).unwrap_or(input);
        Some(var.lit(self.choices[var.index()].phase))
    }

    #[inline]
    pub fn save_phase(&mut self, lit: Lit) {
        self.choices[lit.var().index()].phase = lit.is_positive();
    }

    /// Larger for a variable that was bumped later.
    #[inline]
    pub fn stamp(&self, var: Var) -> u64 {
        self.order.stamp(var)
    }

    /// If `var` is open, `reopen` must follow.
    #[inline]
    pub fn bump(&mut self, var: Var) {
        let queue = &mut self.queues[usize::from(self.choices[var.index()].is_gate)];
        self.order.move_to_front(queue, var);
    }

    /// Notes that `var` has no value any more.
    #[inline]
    pub fn reopen(&mut self, var: Var) {
        self.order.reopen(&mut self.queues[usize::from(self.choices[var.index()].is_gate)], var);
    }
}
