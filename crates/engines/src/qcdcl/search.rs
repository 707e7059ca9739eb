//! The state of the search, and its main loop.

use super::analysis::Analysis;
use super::cover::Cover;
use super::order::Order;
use super::problem::Problem;
use super::rules::{Decisions, Rules};
use super::step_id::StepId;
use super::store::{ClauseRef, Role, Store, Watch};
use super::trace::Trace;
use super::trail::{Trail, Value};
use crate::Stop;
use formula::{Lit, Player};
use support::resolution::Resolvent;
use support::{Budget, SHRUNK, luby};

const RESTART_UNIT: u64 = if SHRUNK { 2 } else { 100 };
/// The n-th reduction of the database comes this many times the root of n after the last one.
const FORGET_UNIT: f64 = if SHRUNK { 3.0 } else { 1000.0 };
/// Probing gets this many ticks at first, and then this share of all ticks.
const FIRST_PROBING_TICKS: u64 = 2_000_000;
const PROBING_SHARE: u64 = 30;
/// The first turn of each order, in ticks. Each later one is half as long as all before it.
const FIRST_TURN: u64 = if SHRUNK { 500 } else { 20_000_000 };

/// Why learning asserted nothing.
#[derive(Clone, Copy, Debug)]
pub(super) enum Interruption {
    /// The resolvent is final.
    Refuted,
    /// The decision was made before an earlier variable that it depends on had a value.
    TooEarly { decision: Lit, earlier: Lit },
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counters {
    pub decisions: u64,
    pub propagations: u64,
    pub resolutions: u64,
    pub clauses: u64,
    pub cubes: u64,
    pub initial_cubes: u64,
    pub dependencies: u64,
    pub failed_literals: u64,
    pub restarts: u64,
    pub reductions: u64,
}

pub(super) struct Search<'a> {
    pub problem: Problem,
    pub rules: Rules,
    pub store: Store,
    pub watches: Vec<Vec<Watch>>,
    pub trail: Trail,
    pub order: Order,
    pub resolvent: Resolvent,
    pub analysis: Analysis,
    pub trace: Trace<'a>,
    /// By variable: the step of a unit clause of its owner.
    pub units: Vec<Option<StepId>>,
    pub examined_units: usize,
    pub swept_size: usize,
    pub counters: Counters,
    /// Work that the budget has not been charged for yet.
    pub ticks: u64,
    pub cover: Cover,
    /// The order whose turn it is not.
    resting_order: Option<Order>,
    spent: u64,
    next_turn: u64,
    loaded_axioms: usize,
    /// A false clause that propagation will not find.
    conflict: Option<ClauseRef>,
    next_restart: u64,
    next_reduction: u64,
    probing_credit: i64,
    /// The number of literals that are left in this round of probing.
    unprobed: usize,
}

impl<'a> Search<'a> {
    pub fn new(problem: Problem, rules: Rules, trace: Trace<'a>, seed: u64) -> Search<'a> {
        let var_count = problem.levels.len();
        Search {
            rules,
            store: Store::default(),
            watches: vec![Vec::new(); 2 * var_count],
            trail: Trail::new(&problem.levels),
            order: Order::new(&problem, rules.decisions == Decisions::ByLearnedDependencies, seed),
            resting_order: (rules.decisions == Decisions::Alternating)
                .then(|| Order::new(&problem, true, seed)),
            spent: 0,
            next_turn: FIRST_TURN,
            resolvent: Resolvent::new(&problem.levels),
            analysis: Analysis::new(var_count),
            trace,
            units: vec![None; var_count],
            examined_units: 0,
            swept_size: 0,
            counters: Counters::default(),
            ticks: problem.axioms.items().len() as u64 * 2,
            cover: Cover::new(&problem, rules.eliminates),
            loaded_axioms: 0,
            conflict: None,
            next_restart: RESTART_UNIT,
            next_reduction: 2 * FORGET_UNIT as u64,
            probing_credit: (FIRST_PROBING_TICKS * PROBING_SHARE) as i64,
            unprobed: 2 * var_count,
            problem,
        }
    }

    /// Returns the step of a final clause, which stays in the resolvent.
    pub fn run(&mut self, budget: &mut Budget) -> Result<StepId, Stop> {
        loop {
            self.spent += self.ticks;
            self.probing_credit += self.ticks as i64;
            budget.spend(std::mem::take(&mut self.ticks))?;
            if self.trace.is_full() || self.store.size() > Store::CAPACITY {
                return Err(Stop::GaveUp("the search has run out of clause numbers"));
            }
            match self.advance() {
                Ok(()) => {}
                Err(Interruption::Refuted) => return Ok(self.trace.conclude(&self.resolvent)),
                Err(Interruption::TooEarly { decision, earlier }) => {
                    self.counters.dependencies += 1;
                    self.order.add_dependency(decision.var(), earlier.var());
                    self.backtrack(self.trail.cause(decision).depth - 1);
                }
            }
        }
    }

    fn advance(&mut self) -> Result<(), Interruption> {
        if self.loaded_axioms < self.problem.axioms.len() {
            return self.load_axiom();
        }
        if let Some(conflict) = self.conflict.take().or_else(|| self.propagate()) {
            match self.store.owner(conflict) {
                Player::Exists => self.counters.clauses += 1,
                Player::Forall => self.counters.cubes += 1,
            }
            return self.learn(conflict);
        }
        if self.trail.depth() == 0 {
            self.derive_units();
            if self.rules.probes && self.probing_credit > 0 && self.unprobed > 0 {
                self.probe_next();
                return Ok(());
            }
        }
        let learned = self.counters.clauses + self.counters.cubes;
        if learned >= self.next_restart {
            self.restart(learned);
        } else if self.spent >= self.next_turn {
            self.change_order();
        } else if learned >= self.next_reduction {
            self.counters.reductions += 1;
            let interval = FORGET_UNIT * (self.counters.reductions as f64).sqrt();
            self.next_reduction = learned + interval as u64;
            self.forget();
        } else if self.store.size() > 2 * self.swept_size + (1 << 22) {
            self.sweep();
        } else if let Some(lit) = self.order.next(&self.trail, &mut self.ticks) {
            self.counters.decisions += 1;
            self.trail.decide(lit);
        } else {
            self.conflict = Some(self.initial_cube());
        }
        Ok(())
    }

    pub fn backtrack(&mut self, depth: u32) {
        self.trail.backtrack(depth, |lit| self.order.release(lit));
    }

    fn load_axiom(&mut self) -> Result<(), Interruption> {
        let index = self.loaded_axioms;
        self.loaded_axioms += 1;
        let (axiom, owner) = (&self.problem.axioms[index], self.problem.owners[index]);
        self.ticks += 10 + 2 * axiom.len() as u64;
        self.resolvent.reset(owner);
        for &lit in axiom {
            self.resolvent.insert(lit);
        }
        let is_reduced = self.resolvent.reduce();
        let step = self.trace.axiom(&self.problem, index);
        self.trace.start(step, &self.resolvent, is_reduced);
        if self.resolvent.is_final() {
            return Err(Interruption::Refuted);
        }
        // Innermost first: the first literal is then the player's, and any other can be watched.
        let lits = &mut self.analysis.lits;
        lits.clear();
        lits.extend(self.resolvent.lits());
        lits.reverse();
        let role = if lits.len() == 1 { Role::Passing } else { Role::Axiom };
        let (first, clause) = (lits[0], self.store.add(lits, owner, role, self.trace.finish()));
        match self.trail.value(first) {
            _ if role == Role::Axiom => self.watch(clause),
            Value::Open => self.trail.assign(first, clause),
            Value::False => self.conflict = Some(clause),
            Value::True => {}
        }
        self.swept_size = self.store.size();
        Ok(())
    }

    fn probe_next(&mut self) {
        self.unprobed -= 1;
        self.conflict = self.probe(Lit::from_index(self.unprobed));
        self.ticks += 1;
        self.probing_credit -= (self.ticks * (PROBING_SHARE + 1)) as i64;
    }

    fn restart(&mut self, learned: u64) {
        self.counters.restarts += 1;
        self.next_restart = learned + RESTART_UNIT * luby(self.counters.restarts);
        if self.unprobed == 0 && self.counters.restarts.is_power_of_two() {
            self.unprobed = self.watches.len();
        }
        self.backtrack(0);
    }

    fn change_order(&mut self) {
        self.next_turn = self.spent + FIRST_TURN.max(self.spent / 2);
        if let Some(order) = &mut self.resting_order {
            self.trail.backtrack(0, |lit| self.order.release(lit));
            std::mem::swap(&mut self.order, order);
        }
    }

    fn initial_cube(&mut self) -> ClauseRef {
        let cube = self.cover.find(&self.problem, &self.trail, &mut self.ticks);
        self.counters.initial_cubes += 1;
        let step = self.trace.cube(&cube, &self.trail);
        self.store.add(&cube.clause, Player::Forall, Role::Passing, step)
    }
}
