//! Learning: keeps findings, and finds one whose reason holds again.

use super::finding::Finding;
use formula::Lit;
use formula::tree::Id;
use rustc_hash::FxHashMap;

/// More would make a miss cost more than the look at the formula that follows it.
const LEMMAS_PER_FORMULA: usize = 128;

/// For each formula, its findings with the most recently used one last.
#[derive(Default)]
pub struct Cache(FxHashMap<Id, Vec<Finding>>);

impl Cache {
    pub fn keep(&mut self, finding: &Finding) {
        let findings = self.0.entry(finding.formula).or_default();
        if findings.last().is_some_and(|last| last.reason == finding.reason) {
            return;
        } else if findings.len() == LEMMAS_PER_FORMULA {
            findings.remove(0);
        }
        findings.push(finding.clone());
    }

    pub fn find(&mut self, formula: Id, assignment: &[Option<bool>]) -> Option<Finding> {
        let holds = |lit: &Lit| assignment[lit.var().index()] == Some(lit.is_positive());
        let findings = self.0.get_mut(&formula)?;
        let index = findings.iter().rposition(|finding| finding.reason.iter().rev().all(holds))?;
        findings[index..].rotate_left(1);
        findings.last().cloned()
    }
}
