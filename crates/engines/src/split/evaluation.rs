//! Finds the value of a matrix once all variables of its chain are set.
//!
//! The walk over the open cells stops at each quantified one, for the search to decide it.

use super::finding::{Finding, Log};
use super::goal::{Cell, Goal, Value, junction};
use formats::sequents::Rule;
use formula::tree::Id;
use rustc_hash::FxHashMap;

pub struct Evaluation {
    /// By cell.
    values: Vec<Value>,
    /// Each open cell from the matrix down, and the index of its current input.
    path: Vec<(usize, usize)>,
    /// The answer for each quantified cell that was asked about.
    findings: FxHashMap<usize, Finding>,
}

impl Evaluation {
    pub fn new(goal: &Goal, values: Vec<Value>) -> Evaluation {
        Evaluation { values, path: vec![(goal.root(), 0)], findings: FxHashMap::default() }
    }

    /// The next quantified formula that matters, or `None` once the matrix has its value.
    pub fn next_question(&mut self, goal: &Goal) -> Option<Id> {
        while let Some((cell, index)) = self.path.pop() {
            if self.values[cell].truth.is_some() {
                continue;
            }
            let Cell::Junction { neutral } = goal.cells[cell] else {
                self.path.push((cell, 0));
                return Some(goal.formulas[cell]);
            };
            match goal.inputs[cell].get(index).map(|&input| (input, self.values[input].truth)) {
                Some((input, None)) => self.path.extend([(cell, index), (input, 0)]),
                Some((_, Some(truth))) if truth == neutral => self.path.push((cell, index + 1)),
                _ => self.values[cell] = junction(neutral, &goal.inputs[cell], &self.values),
            }
        }
        None
    }

    /// Takes the answer to the last question. `time` is after that of every variable.
    pub fn answer(&mut self, finding: Finding, time: usize) {
        let &(cell, _) = self.path.last().expect("the path ends at the cell");
        self.values[cell] = Value::at(time, finding.truth);
        self.findings.insert(cell, finding);
    }

    /// The finding of the matrix, when no question is left.
    pub fn conclude(&self, goal: &Goal, log: &mut Log) -> Finding {
        let (mut reason, cells) = goal.explain(&self.values, vec![goal.root()]);
        let premises: Vec<&Finding> = cells.iter().map(|cell| &self.findings[cell]).collect();
        reason.extend(premises.iter().flat_map(|premise| &*premise.reason));
        let truth = self.values[goal.root()].truth == Some(true);
        log.derive(Rule::Eval, goal.chain.matrix(), truth, reason, &premises)
    }
}
