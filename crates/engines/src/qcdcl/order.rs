//! The choice of decisions: move-to-front queues, saved phases and learned dependencies.

use super::problem::Problem;
use super::trail::Trail;
use formula::{Lit, Var};
use support::{Queue, Queues};

#[derive(Debug)]
pub(super) struct Order {
    links: Queues,
    /// By variable: the index of its queue.
    queue_of: Vec<u32>,
    /// One for each level, or a single one if dependencies are learned.
    queues: Vec<Queue>,
    /// No earlier queue has an open variable.
    first_queue: usize,
    phases: Vec<bool>,
    /// The earlier variables that must have a value before each variable is decided.
    dependencies: Vec<Vec<Var>>,
}

impl Order {
    pub fn new(problem: &Problem, learns_dependencies: bool, seed: u64) -> Order {
        let count = problem.levels.len();
        // Short clauses count more, as in the rule of Jeroslow and Wang.
        let mut weights = vec![0.0_f32; 2 * count];
        for (lits, &owner) in problem.axioms.iter().zip(&problem.owners) {
            for &lit in lits {
                let wanted = lit.negate_if(problem.levels[lit.var().index()].player() != owner);
                weights[wanted.index()] += 0.5_f32.powi(lits.len().min(20) as i32);
            }
        }
        let weight = |lit: Lit| weights[lit.index()];
        let vars = || (0..count).map(Var::new);
        let level_count = problem.levels.iter().max().map_or(0, |level| level.index()) + 1;
        let mut order = Order {
            links: Queues::default(),
            queue_of: problem
                .levels
                .iter()
                .map(|level| if learns_dependencies { 0 } else { level.0 })
                .collect(),
            queues: vec![Queue::default(); level_count],
            first_queue: 0,
            phases: vars().map(|var| weight(var.positive()) > weight(var.negative())).collect(),
            dependencies: vec![Vec::new(); if learns_dependencies { count } else { 0 }],
        };
        let mut initial: Vec<Var> = vars().rev().collect();
        if seed != 0 {
            fastrand::Rng::with_seed(seed).shuffle(&mut initial);
        }
        initial.sort_by_key(|var| std::cmp::Reverse(problem.levels[var.index()]));
        for var in initial {
            order.links.add(&mut order.queues[order.queue_of[var.index()] as usize], var);
        }
        order
    }

    /// The next decision, or `None` if every variable has a value.
    pub fn next(&mut self, trail: &Trail, ticks: &mut u64) -> Option<Lit> {
        let mut var = self.newest_open(trail, ticks)?;
        while let Some(earlier) = self.dependencies.get(var.index()) {
            *ticks += earlier.len() as u64 / 4;
            let open = earlier.iter().filter(|&&other| trail.is_open(other));
            let Some(&other) = open.max_by_key(|&&other| self.links.stamp(other)) else {
                break;
            };
            var = other;
        }
        Some(var.lit(self.phases[var.index()]))
    }

    pub fn add_dependency(&mut self, var: Var, earlier: Var) {
        self.dependencies[var.index()].push(earlier);
    }

    /// Takes back a variable that loses the value `lit`.
    #[inline]
    pub fn release(&mut self, lit: Lit) {
        self.phases[lit.var().index()] = lit.is_positive();
        self.reopen(lit.var());
    }

    /// Moves `vars` to the front of their queues, in the order that they had.
    pub fn bump(&mut self, vars: &mut Vec<Var>, trail: &Trail) {
        vars.sort_unstable_by_key(|&var| self.links.stamp(var));
        vars.dedup();
        for var in vars.drain(..) {
            self.links.move_to_front(&mut self.queues[self.queue_of[var.index()] as usize], var);
            if trail.is_open(var) {
                self.reopen(var);
            }
        }
    }

    fn newest_open(&mut self, trail: &Trail, ticks: &mut u64) -> Option<Var> {
        loop {
            let queue = self.queues.get_mut(self.first_queue)?;
            let found = self.links.next_open(queue, |var| {
                *ticks += u64::from(!trail.is_open(var));
                trail.is_open(var)
            });
            if found.is_some() {
                return found;
            }
            self.first_queue += 1;
        }
    }

    #[inline]
    fn reopen(&mut self, var: Var) {
        let queue = self.queue_of[var.index()] as usize;
        self.links.reopen(&mut self.queues[queue], var);
        self.first_queue = self.first_queue.min(queue);
    }
}
