//! The first pass over a trace, which skips the literals.

use super::Error;
use super::source::Source;
use formats::qrp::{Dialect, QrpStep};
use formula::{Formula, Player};
use std::io::Read;

/// The result that a trace claims, and how often its proof uses each step.
#[derive(Clone, Debug)]
pub struct Plan {
    dialect: Dialect,
    winner: Player,
    /// The id and the position of the first step of each run of consecutive ids.
    runs: Vec<(u64, u32)>,
    len: u32,
    /// A step whose count has reached the maximum is never forgotten.
    uses: Vec<u16>,
}

impl Plan {
    /// Takes about 7 bytes for each step of QRP, and keeps 2.
    pub fn of(formula: &Formula, trace: &mut dyn Read, dialect: Dialect) -> Result<Plan, Error> {
        let mut source = Source::new(formula, trace, dialect)?;
        let (runs, uses) = Default::default();
        let mut plan = Plan { dialect, winner: Player::Exists, runs, len: 0, uses };
        // For each step, 0 and then the distances back to its antecedents.
        let mut graph = PackedStack::default();
        let (mut step, mut last_id, mut empty) = (QrpStep::default(), None, None);
        while source.next(&mut step, |_| false)? {
            let position = plan.len;
            if Some(step.id) <= last_id {
                return Err(Error::OutOfOrder(source.id_in_file(step.id)));
            }
            graph.push(0);
            for antecedent in step.antecedents.iter().filter_map(|&id| plan.position(id)) {
                graph.push(position - antecedent);
            }
            if last_id.replace(step.id).is_none_or(|last| last + 1 != step.id) {
                plan.runs.push((step.id, position));
            }
            plan.len = position.checked_add(1).ok_or(Error::TooLong)?;
            if step.is_empty {
                empty = Some((position, step.owner));
            }
        }
        let owner = empty.and_then(|(_, owner)| owner);
        let claimed = owner.map(|owner| Some(owner.opponent())).or(source.result());
        plan.winner = claimed.ok_or(Error::CutOff)?.ok_or(Error::Undecided)?;
        plan.uses = vec![0; plan.len as usize];
        plan.uses[empty.ok_or(Error::NoEmptyStep)?.0 as usize] = 1;
        plan.count_uses(graph);
        Ok(plan)
    }

    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// The winner that the trace claims.
    pub fn winner(&self) -> Player {
        self.winner
    }

    #[inline]
    pub(super) fn uses(&self, id: u64) -> u16 {
        self.position(id).map_or(0, |position| self.uses[position as usize])
    }

    #[inline]
    fn position(&self, id: u64) -> Option<u32> {
        let after = self.runs.partition_point(|&(first, _)| first <= id);
        let (first, start) = self.runs[after.checked_sub(1)?];
        let end = self.runs.get(after).map_or(self.len, |run| run.1);
        (id - first < u64::from(end - start)).then(|| start + (id - first) as u32)
    }

    fn count_uses(&mut self, mut graph: PackedStack) {
        for position in (0..self.uses.len()).rev() {
            while let distance @ 1.. = graph.pop() {
                if self.uses[position] > 0 {
                    let uses = &mut self.uses[position - distance as usize];
                    *uses = uses.saturating_add(1);
                }
            }
        }
    }
}

/// Numbers in groups of seven bits. The eighth says that a higher group lies below.
#[derive(Default)]
struct PackedStack(Vec<u8>);

impl PackedStack {
    fn push(&mut self, number: u32) {
        let highest = number.max(1).ilog2() / 7;
        for group in (0..=highest).rev() {
            self.0.push((number >> (7 * group)) as u8 & 0x7F | u8::from(group < highest) << 7);
        }
    }

    fn pop(&mut self) -> u32 {
        let (mut number, mut shift) = (0, 0);
        loop {
            let byte = self.0.pop().unwrap_or(0);
            number |= u32::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return number;
            }
            shift += 7;
        }
    }
}
