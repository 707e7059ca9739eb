//! Races a few plans without logging, until one of them decides the formula.
//!
//! An attempt cannot be suspended. So the search saves up the ticks of its turns until they pay
//! for the next attempt, and each attempt on a plan gets four times the ticks of the one before.

use super::definitions;
use super::eliminate::{Elimination, Halt};
use super::log::Silent;
use super::manager::{Abort, Manager};
use super::order::Order;
use super::plan::{Plan, Rank};
use super::problem::Problem;
use crate::Counter;
use crate::Stop;
use formula::{Lit, Player};
use std::sync::Arc;
use support::{Budget, OutOfTicks, SHRUNK, StopFlag};

const FIRST_ATTEMPT: u64 = if SHRUNK { 1 << 8 } else { 1 << 18 };
/// The plan that has come furthest runs this many attempts ahead of the others.
const LEAD: usize = 2;
/// Beside other engines, a plan is dropped once an attempt this long has got no further.
const PATIENCE: u64 = 1 << 22;
/// Work that should take much less than its limit starts once this part of it is saved up.
const DEPOSIT: u64 = 8;
/// A steady plan mostly wins, so its attempts pay only one part in so many of their ticks.
const STEADY_DISCOUNT: u64 = 32;
/// On a deep prefix, only steady plans tend to win. While there is none, a long attempt must wait for
/// this many times its ticks.
const UNSTEADY_PRICE: u64 = 4;

/// What the search may use.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    pub nodes: usize,
    /// Whether to give up on a formula that does not look narrow.
    pub is_impatient: bool,
    pub is_deep: bool,
    pub seed: u64,
}

/// A decided formula, and the plan that did it.
pub struct Found {
    pub plan: Plan,
    pub winner: Player,
    pub outer_move: Vec<Lit>,
    /// As the manager counted them. A journal of the run seldom has more steps.
    pub ticks: u64,
}

struct Candidate {
    plan: Plan,
    /// How far each attempt came.
    progress: Vec<(usize, Rank)>,
}

impl Candidate {
    /// Whether the last attempt finished twice the blocks of the one before, as happens when the
    /// BDDs stay narrow.
    fn is_steady(&self) -> bool {
        matches!(self.progress[..], [.., (before, _), (last, _)] if last > 2 * before.max(1))
    }
}

pub struct Search {
    /// The problem and the user's order, until the candidates are made.
    start: Option<(Problem, Option<Order>)>,
    candidates: Vec<Candidate>,
    allowance: Allowance,
    savings: u64,
    last_failure: &'static str,
    attempts: u64,
    ticks: u64,
    peak_nodes: u64,
}

/// The manager counts steps. They take this many times as long once its tables leave the caches.
fn cache_penalty(nodes: usize) -> u64 {
    match nodes {
        ..50_000 => 1,
        50_000..500_000 => 2,
        _ => 3,
    }
}

/// What to tell the user about a run that ended early.
pub fn reason(abort: Abort) -> &'static str {
    match abort {
        Abort::Ticks => "the formula is not narrow enough for BDDs",
        Abort::Nodes => "the BDDs outgrow the memory limit",
        Abort::Depth => "a path of a BDD has more than 4096 variables",
        Abort::Stopped => "the run was stopped",
    }
}

impl Search {
    pub fn new(problem: Problem, order: Option<Order>, allowance: Allowance) -> Search {
        Search {
            start: Some((problem, order)),
            candidates: Vec::new(),
            allowance,
            savings: 0,
            last_failure: reason(Abort::Ticks),
            attempts: 0,
            ticks: 0,
            peak_nodes: 0,
        }
    }

    pub fn run(&mut self, budget: &mut Budget) -> Result<Found, Stop> {
        if let Some((problem, _)) = &self.start {
            let size = problem.clauses.items().len() as u64;
            let most = if self.allowance.is_impatient { 1 << 24 } else { 1 << 30 };
            let ticks = (1_000 * size + 1_000).min(most);
            self.save_up(ticks / DEPOSIT, budget)?;
            let spent = self.make_candidates(ticks);
            self.ticks += spent;
            self.pay(spent, budget);
        }
        loop {
            let index = self.next_candidate().ok_or(Stop::GaveUp(self.last_failure))?;
            let ticks = FIRST_ATTEMPT << (2 * self.candidates[index].progress.len()).min(44);
            let is_steady = self.candidates[index].is_steady();
            let Allowance { is_impatient, is_deep, .. } = self.allowance;
            let is_doubtful = is_impatient
                && is_deep
                && ticks >= PATIENCE
                && !self.candidates.iter().any(Candidate::is_steady);
            let surcharge = if is_doubtful { (UNSTEADY_PRICE - 1) * ticks } else { 0 };
            let discount = if is_steady { STEADY_DISCOUNT } else { 1 };
            self.save_up(surcharge + ticks / discount, budget)?;
            let before = self.ticks;
            let found = self.attempt(index, ticks, budget.stop_flag().clone());
            self.pay(surcharge + (self.ticks - before) / discount, budget);
            if let Some(found) = found? {
                return Ok(found);
            }
        }
    }

    pub fn statistics(&self) -> Vec<(Counter, u64)> {
        vec![
            (Counter::Attempts, self.attempts),
            (Counter::Ticks, self.ticks),
            (Counter::PeakNodes, self.peak_nodes),
        ]
    }

    fn save_up(&mut self, ticks: u64, budget: &mut Budget) -> Result<(), OutOfTicks> {
        if budget.stop_flag().is_raised() {
            return Err(OutOfTicks);
        }
        if self.savings.saturating_add(budget.remaining()) >= ticks {
            return Ok(());
        }
        self.savings += budget.remaining();
        budget.spend(budget.remaining() + 1)
    }

    fn pay(&mut self, ticks: u64, budget: &mut Budget) {
        budget.charge(ticks.saturating_sub(self.savings));
        self.savings = self.savings.saturating_sub(ticks);
    }

    /// Returns the ticks that it took, which are about `ticks` at most.
    fn make_candidates(&mut self, ticks: u64) -> u64 {
        let Some((problem, given)) = self.start.take() else { return 0 };
        let rng = &mut fastrand::Rng::with_seed(self.allowance.seed);
        let mut problems = vec![problem];
        let mut work = 40 * problems[0].clauses.items().len() as u64;
        if !problems[0].has_gates() {
            let (defined, spent) = definitions::find(&problems[0], 8 * ticks);
            work += spent / 4;
            if !defined.definitions.is_empty() {
                problems.insert(0, defined);
            }
        }
        for (index, problem) in problems.into_iter().map(Arc::new).enumerate() {
            let mut spectral = |interleaves_levels| {
                let (order, spent) = Order::spectral(&problem, interleaves_levels, ticks, rng);
                work += spent;
                order
            };
            let orders = match (&given, index) {
                (Some(order), _) => vec![order.clone()],
                (None, 0) => vec![
                    spectral(true),
                    spectral(false),
                    Order::depth_first(&problem),
                    Order::of_prefix(&problem),
                ],
                (None, _) => vec![spectral(false), Order::depth_first(&problem)],
            };
            let plans = orders.into_iter().map(|order| Plan::new(problem.clone(), order));
            self.candidates.extend(plans.map(|plan| Candidate { plan, progress: Vec::new() }));
        }
        work / 2
    }

    fn next_candidate(&self) -> Option<usize> {
        let tried = |index: usize| self.candidates[index].progress.len();
        if let Some(steady) = self.candidates.iter().position(Candidate::is_steady) {
            return Some(steady);
        }
        let laggard = (0..self.candidates.len()).min_by_key(|&index| tried(index))?;
        let Some(round) = tried(laggard).checked_sub(1) else { return Some(laggard) };
        let progress = |index: usize| self.candidates[index].progress[round];
        let leader = (0..self.candidates.len()).rev().max_by_key(|&index| progress(index))?;
        let is_tie = (0..self.candidates.len()).all(|index| progress(index) == progress(leader));
        Some(if !is_tie && tried(leader) < tried(laggard) + LEAD { leader } else { laggard })
    }

    fn attempt(
        &mut self,
        index: usize,
        limit: u64,
        stop: StopFlag,
    ) -> Result<Option<Found>, OutOfTicks> {
        let plan = &self.candidates[index].plan;
        let manager = Manager::new(plan.problem.var_count(), self.allowance.nodes, limit, stop);
        let mut elimination = Elimination::new(plan, manager, Silent);
        let outcome = match elimination.run(0) {
            Ok(()) => Ok(Player::Exists),
            Err(Halt::Refuted(())) => Ok(Player::Forall),
            Err(Halt::Aborted(abort)) => Err(abort),
        };
        let outcome = outcome.map(|winner| (winner, elimination.outer_move(winner)));
        let (counted, progress) = (elimination.manager.ticks(), elimination.progress);
        self.peak_nodes = self.peak_nodes.max(elimination.manager.node_bound() as u64);
        self.attempts += 1;
        self.ticks += counted * cache_penalty(elimination.manager.node_bound());
        let history = &mut self.candidates[index].progress;
        let is_stuck = limit >= PATIENCE && history.last() >= Some(&progress);
        match outcome {
            Ok((winner, outer_move)) => {
                let plan = self.candidates[index].plan.clone();
                return Ok(Some(Found { plan, winner, outer_move, ticks: counted }));
            }
            Err(Abort::Stopped) => return Err(OutOfTicks),
            Err(Abort::Ticks) if !(is_stuck && self.allowance.is_impatient) => {
                history.push(progress);
            }
            Err(abort) => {
                self.last_failure = reason(abort);
                self.candidates.remove(index);
            }
        }
        Ok(None)
    }
}
