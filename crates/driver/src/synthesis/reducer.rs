//! Removes outputs from a specification, by the cheapest means that still work.

use crate::{Event, Host};
use simplify::projection::{self, Step};
use support::{Budget, View};

/// The search for definitions starts again in each round, until it has had this many.
const MOST_DEFINING_TICKS: u64 = 20_000_000;
/// Elimination stops at a view of this size, since its proof must still be checked.
const MOST_WIRES: usize = 2_000_000;
/// It stops far sooner while more outputs are left than doubling could ever remove.
const MANY_OUTPUTS: usize = 24;
const GROWTH_WITH_MANY: usize = 16;
/// So few are eliminated sooner than the view is narrowed.
const FEW_OUTPUTS: usize = 4;
const SWEEPING_TICKS_PER_WIRE: u64 = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Defining,
    Narrowing,
    /// With the node to go on from.
    FixingUnates(usize),
    Eliminating,
    Over,
}

pub struct Reducer {
    pub view: View,
    pub steps: Vec<Step>,
    phase: Phase,
    /// The number of steps when the search for definitions last ended.
    settled: Option<usize>,
    /// The size of the view when elimination began.
    smallest: usize,
}

impl Reducer {
    pub fn new(view: View) -> Reducer {
        Reducer { view, steps: Vec::new(), phase: Phase::Defining, settled: None, smallest: 0 }
    }

    pub fn open_outputs(&self) -> usize {
        projection::open_outputs(&self.view).len()
    }

    pub fn run(&mut self, host: &dyn Host, budget: &mut Budget) {
        while self.phase != Phase::Over
            && (!budget.is_spent() || self.is_nearly_done() && !budget.stop_flag().is_raised())
        {
            let (before, steps) = (self.view.aig.wire_count(), self.steps.len());
            let was_eliminating = self.phase == Phase::Eliminating;
            let lane = self.advance(budget);
            let (variables, wires) = (self.open_outputs(), self.view.aig.wire_count());
            if self.steps.len() > steps {
                host.notice(Event::Started { lane, blocks: 2, variables, wires });
            }
            if self.phase == Phase::Eliminating && !was_eliminating {
                self.smallest = wires;
                // Refinement should get this view, before it grows.
                if !self.steps.is_empty() && variables > MANY_OUTPUTS {
                    return;
                }
            }
            let is_hopeless = self.phase == Phase::Eliminating
                && variables > MANY_OUTPUTS
                && wires > GROWTH_WITH_MANY * self.smallest;
            if variables == 0 || wires > MOST_WIRES || is_hopeless {
                self.phase = Phase::Over;
            } else if wires > before {
                let ticks = SWEEPING_TICKS_PER_WIRE * wires as u64;
                let part = &mut Budget::new(ticks, budget.stop_flag().clone());
                self.adopt(projection::sweep(&self.view, part));
                budget.charge(part.spent());
            }
        }
    }

    /// Whether elimination ends within its size limit, even if each output doubles the view.
    fn is_nearly_done(&self) -> bool {
        let room = 2 * MOST_WIRES / self.view.aig.wire_count().max(1);
        self.phase == Phase::Eliminating && Some(self.open_outputs() as u32) <= room.checked_ilog2()
    }

    /// Tries one step, and returns the name of its kind.
    fn advance(&mut self, budget: &mut Budget) -> &'static str {
        match self.phase {
            Phase::Defining => {
                self.adopt(projection::assume_guards(&self.view));
                let is_last_try = budget.remaining() >= MOST_DEFINING_TICKS;
                self.adopt(
                    budget.with_limit(MOST_DEFINING_TICKS, |it| projection::define(&self.view, it)),
                );
                if !budget.is_spent() || is_last_try {
                    let is_first = self.settled.replace(self.steps.len()).is_none();
                    let narrows = is_first && self.open_outputs() > FEW_OUTPUTS;
                    self.phase = if narrows { Phase::Narrowing } else { Phase::FixingUnates(0) };
                }
                "definitions"
            }
            Phase::Narrowing => {
                self.narrow(budget);
                let part = &mut Budget::new(MOST_DEFINING_TICKS, budget.stop_flag().clone());
                self.adopt(projection::drop_implied_conjuncts(&self.view, part));
                budget.charge(part.spent());
                (self.phase, self.settled) = (Phase::FixingUnates(0), Some(self.steps.len()));
                "definitions"
            }
            Phase::FixingUnates(mut next) => {
                self.adopt(projection::fix_unates(&self.view, &mut next, budget));
                // A constant can make other outputs defined or unate.
                self.phase = match next {
                    usize::MAX if Some(self.steps.len()) > self.settled => Phase::Defining,
                    usize::MAX => Phase::Eliminating,
                    _ => Phase::FixingUnates(next),
                };
                "unates"
            }
            Phase::Eliminating | Phase::Over => {
                self.adopt(projection::eliminate(&self.view, budget));
                "elimination"
            }
        }
    }

    /// Drops the trivial inputs, if half of the outputs then have definitions.
    fn narrow(&mut self, budget: &mut Budget) {
        let Some((step, view)) = projection::drop_trivial_inputs(&self.view) else { return };
        let part = &mut Budget::new(MOST_DEFINING_TICKS, budget.stop_flag().clone());
        let pays = |(_, view): &(Step, View)| {
            2 * projection::open_outputs(view).len() <= self.open_outputs()
        };
        if let Some(defined) = projection::define(&view, part).filter(pays) {
            self.steps.push(step);
            self.adopt(Some(defined));
        }
        budget.charge(part.spent());
    }

    fn adopt(&mut self, found: Option<(Step, View)>) {
        if let Some((step, view)) = found {
            self.steps.push(step);
            self.view = view;
        }
    }
}
