//! Writes the needed steps of a proof.

use super::{ClauseRef, Verified};
use formats::qrat::{Action, Writer};
use std::io::{self, Write};

impl Verified {
    /// Writes a proof of the same answer, without the clauses that no check has used.
    pub fn write_trimmed(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = Writer::new(out);
        let steps = &self.proof.steps;
        let count = self.conflict.map_or(steps.len(), |conflict| conflict.steps);
        (0..count).try_for_each(|index| self.write_if_needed(index, &mut writer))?;
        match self.conflict.map(|conflict| conflict.forced) {
            None => {}
            Some(None) => writer.step(Action::Add, [])?,
            Some(Some(forced)) => [Action::Add, Action::Reduce]
                .into_iter()
                .try_for_each(|action| writer.step(action, [self.proof.dimacs(forced)]))?,
        }
        // A variable may get its level only after the conflict.
        let lits = steps[..count].iter().flat_map(|step| self.database.lits(step.clause));
        let newest = lits.map(|lit| lit.var()).max();
        let last = steps.iter().rposition(|step| step.places.is_some() && step.places <= newest);
        let end = last.map_or(0, |last| last + 1);
        let mut late = (count..end).filter(|&index| steps[index].places.is_some());
        late.try_for_each(|index| self.write_if_needed(index, &mut writer))
    }

    fn write_if_needed(&self, index: usize, writer: &mut Writer) -> io::Result<()> {
        // A clause of the formula is there, needed or not, and its deletion may matter.
        let is_kept = |clause: &ClauseRef| {
            clause.0 < self.proof.original_count || self.database.is_needed(*clause)
        };
        let step = &self.proof.steps[index];
        let (action, clause) = match (step.added().filter(is_kept), step.removed().filter(is_kept))
        {
            (Some(_), Some(source)) => (Action::Reduce, source),
            (Some(added), None) => (Action::Add, added),
            (None, Some(removed)) => (Action::Delete, removed),
            (None, None) => return Ok(()),
        };
        let lits =
            self.proof.spellings.get(&index).map_or(self.database.lits(clause), Vec::as_slice);
        let pivot = step.pivot.filter(|pivot| lits.contains(pivot));
        let others = lits.iter().copied().filter(|&lit| Some(lit) != pivot);
        writer.step(action, pivot.into_iter().chain(others).map(|lit| self.proof.dimacs(lit)))
    }
}
