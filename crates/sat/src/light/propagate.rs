//! Unit propagation with two watched literals.

use super::{ASSUMPTION_LEVEL, ClauseRef, Light};
use formula::Lit;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub struct Watch {
    /// Another literal of the clause. If it is true, the clause need not be read.
    blocker: Lit,
    /// The position of the clause, and in the lowest bit whether it is binary.
    tagged: u32,
}

impl Watch {
    #[inline]
    fn clause(self) -> ClauseRef {
        ClauseRef::at(self.tagged as usize >> 1)
    }

    #[inline]
    fn is_binary(self) -> bool {
        self.tagged & 1 == 1
    }
}

/// Most literals of a circuit have few watches. In place, they cost one cache miss and not two.
#[derive(Default)]
#[repr(align(32))]
pub struct Watches(pub SmallVec<[Watch; 3]>);

impl Light {
    pub(super) fn watch(&mut self, clause: ClauseRef, [a, b]: [Lit; 2], is_binary: bool) {
        let tagged = (clause.position() as u32) << 1 | u32::from(is_binary);
        self.watches[a.index()].0.push(Watch { blocker: b, tagged });
        self.watches[b.index()].0.push(Watch { blocker: a, tagged });
    }

    /// Returns a clause that has become false.
    #[inline]
    pub(super) fn propagate(&mut self) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.ticks += 2;
            if self.watches[(!lit).index()].0.is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            let (kept, conflict) = self.visit(!lit, &mut watches.0);
            watches.0.truncate(kept);
            self.watches[(!lit).index()] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    /// Moves the watches that stay to the front, and returns their number and a false clause.
    #[inline]
    fn visit(&mut self, falsified: Lit, watches: &mut [Watch]) -> (usize, Option<ClauseRef>) {
        let (mut kept, level) = (0, self.level());
        let is_in_order = self.level_of(falsified) == level;
        for next in 0..watches.len() {
            let mut watch = watches[next];
            if !self.is_true(watch.blocker)
                && !watch.is_binary()
                && self.rewatch(falsified, &mut watch)
            {
                continue;
            }
            watches[kept] = watch;
            kept += 1;
            match self.values[watch.blocker.index()] {
                1.. => {}
                0 if is_in_order => self.assign_at(level, watch.blocker, Some(watch.clause())),
                0 => self.assign_out_of_order(watch.blocker, watch.clause()),
                _ => {
                    watches.copy_within(next + 1.., kept);
                    return (kept + watches.len() - next - 1, Some(watch.clause()));
                }
            }
        }
        (kept, None)
    }

    /// Only propagation at level 0 derives unit lemmas, so the level is at least 1.
    #[inline(never)]
    fn assign_out_of_order(&mut self, lit: Lit, reason: ClauseRef) {
        let causes = self.arena.lits(reason).filter(|&other| other != lit);
        let level = causes.map(|cause| self.level_of(cause)).fold(ASSUMPTION_LEVEL, u32::max);
        self.assign_at(level, lit, Some(reason));
    }

    /// Moves the watch to another literal if it can. Otherwise the blocker becomes a true
    /// literal, or the only one that may still satisfy the clause.
    #[inline]
    fn rewatch(&mut self, falsified: Lit, watch: &mut Watch) -> bool {
        self.ticks += 1;
        let (resume, lits) = self.arena.for_watching(watch.clause());
        let other = lits[0] ^ lits[1] ^ falsified.index() as u32;
        watch.blocker = Lit::from_index(other as usize);
        if self.values[other as usize] > 0 {
            return false;
        }
        let start = *resume as usize;
        let is_open = |&lit: &u32| self.values[lit as usize] >= 0;
        let found = lits[start..].iter().position(is_open).map(|offset| start + offset);
        let Some(found) = found.or_else(|| Some(2 + lits[2..start].iter().position(is_open)?))
        else {
            self.ticks += lits.len() as u64 / 8;
            return false;
        };
        *resume = found as u32;
        let replacement = lits[found];
        if self.values[replacement as usize] > 0 {
            watch.blocker = Lit::from_index(replacement as usize);
            return false;
        }
        (lits[0], lits[1], lits[found]) = (other, replacement, falsified.index() as u32);
        self.watches[replacement as usize].0.push(*watch);
        true
    }
}
