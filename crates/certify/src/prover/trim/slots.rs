//! Hands out the slots of a proof file. A hint takes one byte for the first 64 slots and two for the
//! first 8,192, so these are kept for lemmas that are soon done with.

use check::derivation::Step;
use formula::{Edge, Lemma};
use support::SHRUNK;

/// The ends of the first two tiers.
const TIER_ENDS: [usize; 2] = if cfg!(test) { [2, 5] } else { [1 << 6, 1 << 13] };

/// A slot that is overwritten soon needs no deletion. Of more idle ones than this, half are deleted.
const IDLE_SLOTS: usize = if cfg!(test) || SHRUNK { 2 } else { 1 << 16 };

/// The first tier that a lemma may take, if so many others are made before its last use.
#[inline]
pub(super) fn tier_for(lifetime: u32) -> usize {
    TIER_ENDS.iter().filter(|&&end| lifetime as usize > 4 * end).count()
}

pub(super) struct Slots {
    count: usize,
    /// By tier. So many of the first in the last tier are deleted.
    vacant: [Vec<Lemma>; 3],
    deleted: usize,
    /// Below this, no slot is new.
    reserved: usize,
}

impl Slots {
    /// `count` slots are taken from the start, and at most `peak` lemmas are alive at once.
    pub fn new(count: usize, peak: usize) -> Slots {
        let reserved = TIER_ENDS.into_iter().rfind(|&end| peak > 3 * end).unwrap_or(0);
        Slots { count, vacant: Default::default(), deleted: 0, reserved }
    }

    /// New slots come in order, so the first tiers are filled before a long life can take them.
    pub fn reserve<E>(&mut self, emit: &mut impl FnMut(Step) -> Result<(), E>) -> Result<(), E> {
        while self.count < self.reserved {
            let slot = Lemma::new(self.count);
            emit(Step::Propagate { slot, clause: &[Edge::TRUE], hints: &[] })?;
            self.free(slot);
            self.count += 1;
        }
        Ok(())
    }

    #[inline]
    pub fn take(&mut self, tier: usize) -> Lemma {
        let first = tier.min(TIER_ENDS.iter().filter(|&&end| end <= self.reserved).count());
        let slot = self.vacant[first..].iter_mut().find_map(Vec::pop).unwrap_or_else(|| {
            self.count += 1;
            Lemma::new(self.count - 1)
        });
        self.deleted = self.deleted.min(self.vacant[2].len());
        slot
    }

    #[inline]
    pub fn free(&mut self, slot: Lemma) {
        self.vacant[TIER_ENDS.iter().filter(|&&end| end <= slot.index()).count()].push(slot);
    }

    /// The slots that have been idle for so long that they are now to be deleted.
    #[inline]
    pub fn overdue(&mut self) -> &[Lemma] {
        let vacant = &self.vacant[2];
        if vacant.len() <= self.deleted + IDLE_SLOTS {
            return &[];
        }
        let end = vacant.len() - IDLE_SLOTS / 2;
        &vacant[std::mem::replace(&mut self.deleted, end)..end]
    }
}
