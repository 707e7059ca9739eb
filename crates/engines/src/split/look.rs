//! Unit and pure literals, at any depth of a goal's chain.
//!
//! They are set on trial. If that decides the matrix, the loser's trial literals are resolved out
//! of the reason, and the winner simply plays the others. If not, they tell the search which
//! variables it can set without a decision.

use super::counters::Counters;
use super::finding::{Finding, Log};
use super::goal::{Cell, Goal, Value};
use formats::sequents::Rule;
use formula::{Lit, Var};
use support::{Budget, OutOfTicks};

/// Each round is a pass over the matrix.
const ROUNDS: usize = 32;
const ROUNDS_IF_LARGE: usize = 2;

pub struct Look<'a> {
    goal: &'a Goal,
    outer: &'a [Option<bool>],
    /// By position: the value that the variable has, or has on trial.
    moves: Vec<Value>,
    is_unit: Vec<bool>,
    /// By position: the open negative occurrences, and the positive ones.
    occurrences: Vec<[u32; 2]>,
    time: usize,
    /// By cell.
    pub values: Vec<Value>,
}

impl<'a> Look<'a> {
    /// Evaluates the goal. The variables of its chain have their values in `assignment` too.
    pub fn new(goal: &'a Goal, assignment: &'a [Option<bool>]) -> Look<'a> {
        let value =
            |(&(_, var), time): (&(_, Var), u32)| Value { truth: assignment[var.index()], time };
        let moves: Vec<Value> = goal.chain.binders.iter().zip(1..).map(value).collect();
        Look {
            goal,
            outer: assignment,
            values: goal.evaluate(&moves, assignment),
            is_unit: vec![false; moves.len()],
            occurrences: vec![[0; 2]; moves.len()],
            time: moves.len(),
            moves,
        }
    }

    pub fn truth(&self) -> Option<bool> {
        self.values[self.goal.root()].truth
    }

    /// The value that unit or pure literals give the variable at `position`.
    pub fn forced(&self, position: usize) -> Option<bool> {
        self.moves[position].truth
    }

    /// The value that helps the variable's owner in more places.
    pub fn preferred(&self, position: usize) -> bool {
        let [negative, positive] = self.occurrences[position];
        (positive > negative) == self.goal.chain.binders[position].0.goal()
    }

    /// Returns a finding about the matrix, if unit and pure literals decide it.
    pub fn propagate(
        &mut self,
        log: &mut Log,
        counters: &mut Counters,
        budget: &mut Budget,
    ) -> Result<Option<Finding>, OutOfTicks> {
        for _ in 0..if self.goal.stride() > 1 { ROUNDS_IF_LARGE } else { ROUNDS } {
            budget.spend(2 * self.goal.size() as u64)?;
            if self.truth().is_some() || !self.set_literals(counters) {
                break;
            }
            self.values = self.goal.evaluate(&self.moves, self.outer);
        }
        let Some(mut finding) = self.finding(&self.values, log) else { return Ok(None) };
        while let Some(position) = self.last_trial_of_loser(&finding) {
            budget.spend(2 * self.goal.size() as u64)?;
            let Some(unit) = self.unit_finding(position, log) else { return Ok(None) };
            let var = self.goal.chain.binders[position].1;
            finding = if unit.needs(var) { log.resolve(&finding, &unit, var) } else { unit };
        }
        Ok(Some(finding))
    }

    /// One round. Returns whether it has set a variable that occurs.
    fn set_literals(&mut self, counters: &mut Counters) -> bool {
        let (goal, start) = (self.goal, self.time);
        self.occurrences.fill([0; 2]);
        // For each open cell under open cells: whether the matrix can be false, and whether it can
        // be true, only if the cell is.
        let mut needs: Vec<Option<[bool; 2]>> = vec![None; goal.cells.len()];
        needs[goal.root()] = Some([true; 2]);
        for cell in (0..goal.cells.len()).rev() {
            let Some(mut need) = needs[cell] else { continue };
            match goal.cells[cell] {
                Cell::Literal(lit, Some(position)) => {
                    self.occurrences[position][usize::from(lit.is_positive())] += 1;
                    if need != [false; 2] && self.moves[position].truth.is_none() {
                        self.is_unit[position] = need[usize::from(self.owners_goal(position))];
                        self.help_owner(position, lit.is_positive());
                        counters.units += 1;
                    }
                }
                Cell::Junction { neutral } => {
                    let open =
                        goal.inputs[cell].iter().filter(|&&it| self.values[it].truth.is_none());
                    need[usize::from(!neutral)] &= open.clone().count() == 1;
                    for &input in open {
                        let known = needs[input].unwrap_or_default();
                        needs[input] = Some([known[0] || need[0], known[1] || need[1]]);
                    }
                }
                _ => {
                    for &(position, sign) in &goal.reads[cell] {
                        self.occurrences[position][usize::from(sign)] += 1;
                    }
                }
            }
        }
        let mut has_changed = self.time > start;
        for position in 0..self.moves.len() {
            let [negative, positive] = self.occurrences[position].map(|count| count > 0);
            if self.moves[position].truth.is_none() && !(negative && positive) {
                self.help_owner(position, positive);
                counters.pure_literals += u64::from(negative || positive);
                has_changed |= negative || positive;
            }
        }
        has_changed
    }

    fn owners_goal(&self, position: usize) -> bool {
        self.goal.chain.binders[position].0.goal()
    }

    /// Gives the literal of this sign the value that the owner of its variable wants.
    fn help_owner(&mut self, position: usize, sign: bool) {
        self.time += 1;
        self.moves[position] = Value::at(self.time, sign == self.owners_goal(position));
    }

    fn finding(&self, values: &[Value], log: &mut Log) -> Option<Finding> {
        let truth = values[self.goal.root()].truth?;
        let (reason, _) = self.goal.explain(values, vec![self.goal.root()]);
        Some(log.derive(Rule::Eval, self.goal.chain.matrix(), truth, reason, &[]))
    }

    fn last_trial_of_loser(&self, finding: &Finding) -> Option<usize> {
        let is_trial = |lit: &&Lit| self.outer[lit.var().index()].is_none();
        let trials =
            finding.reason.iter().filter(is_trial).filter_map(|it| self.goal.position(it.var()));
        let losers = trials.filter(|&position| self.owners_goal(position) != finding.truth);
        losers.max_by_key(|&position| self.moves[position].time)
    }

    /// If the variable at `position` is a unit: with its other value, its owner loses the matrix.
    fn unit_finding(&self, position: usize, log: &mut Log) -> Option<Finding> {
        let unit = Some(self.moves[position]).filter(|_| self.is_unit[position])?;
        let earlier =
            |&value: &Value| if value.time < unit.time { value } else { Value::default() };
        let mut moves: Vec<Value> = self.moves.iter().map(earlier).collect();
        moves[position] = Value { truth: unit.truth.map(|truth| !truth), ..unit };
        self.finding(&self.goal.evaluate(&moves, self.outer), log)
    }
}
