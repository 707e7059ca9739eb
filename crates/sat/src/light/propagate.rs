//! Unit propagation with two watched literals.

use super::{ASSUMPTION_LEVEL, Arena, Assigned, ClauseRef, Light};
use formula::Lit;
use prefetch_index::prefetch_index;
use smallvec::SmallVec;

/// So many literals ahead on the trail, propagation prefetches a list of watches, and its head.
const LIST_DISTANCE: usize = 4;
const HEAD_DISTANCE: usize = 16;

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
    pub(super) fn propagate(&mut self) -> Option<ClauseRef> {
        let mut pass = Pass {
            level: self.level(),
            arena: &mut self.arena,
            watches: &mut self.watches,
            values: &mut self.values,
            assigned: &mut self.assigned,
            trail: std::mem::take(&mut self.trail),
            next: self.propagated,
            ticks: 0,
        };
        let conflict = pass.run();
        (self.trail, self.propagated) = (pass.trail, pass.next);
        self.ticks += pass.ticks;
        conflict
    }
}

/// What propagation works on. Apart from the solver, the compiler keeps more of it in registers.
struct Pass<'a> {
    level: u32,
    arena: &'a mut Arena,
    watches: &'a mut [Watches],
    values: &'a mut [i8],
    assigned: &'a mut [Assigned],
    trail: Vec<Lit>,
    /// The first literal of the trail that is not propagated.
    next: usize,
    ticks: u64,
}

impl Pass<'_> {
    #[inline(always)]
    fn run(&mut self) -> Option<ClauseRef> {
        while let Some(&lit) = self.trail.get(self.next) {
            self.next += 1;
            self.prefetch();
            let count = self.watches[(!lit).index()].0.len();
            self.ticks += 2 + count as u64 / 4;
            if count == 0 {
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

    /// Asks for the memory that the visits of later literals will need.
    #[inline(always)]
    fn prefetch(&self) {
        if let Some(&lit) = self.trail.get(self.next + HEAD_DISTANCE) {
            prefetch_index(&self.watches, (!lit).index());
        }
        let Some(&lit) = self.trail.get(self.next + LIST_DISTANCE) else { return };
        let watches = &self.watches[(!lit).index()].0;
        if watches.spilled() {
            prefetch_index(watches, 0);
        } else {
            for watch in watches.iter().filter(|watch| !watch.is_binary()) {
                self.arena.prefetch(watch.clause());
            }
        }
    }

    /// Moves the watches that stay to the front, and returns their number and a false clause.
    #[inline(always)]
    fn visit(&mut self, falsified: Lit, watches: &mut [Watch]) -> (usize, Option<ClauseRef>) {
        let mut kept = 0;
        let is_in_order = self.assigned[falsified.var().index()].level == self.level;
        for next in 0..watches.len() {
            let mut watch = watches[next];
            // One branch is cheaper than two that are hard to predict.
            if (self.values[watch.blocker.index()] <= 0) & !watch.is_binary()
                && self.rewatch(falsified, &mut watch)
            {
                continue;
            }
            watches[kept] = watch;
            kept += 1;
            match self.values[watch.blocker.index()] {
                ..0 => {
                    watches.copy_within(next + 1.., kept);
                    return (kept + watches.len() - next - 1, Some(watch.clause()));
                }
                0 if is_in_order => self.imply(watch, self.level),
                0 => self.imply(watch, level_of_causes(self.arena, self.assigned, watch)),
                1.. => {}
            }
        }
        (kept, None)
    }

    /// Makes the blocker true.
    #[inline(always)]
    fn imply(&mut self, watch: Watch, level: u32) {
        let lit = watch.blocker;
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assigned[lit.var().index()] = Assigned { level, reason: Some(watch.clause()) };
        self.trail.push(lit);
        prefetch_index(&self.watches, (!lit).index());
    }

    /// Moves the watch to another literal if it can. Otherwise the blocker becomes a true
    /// literal, or the only one that may still satisfy the clause.
    #[inline(always)]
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

/// Only propagation at level 0 derives unit lemmas, so the level is at least 1.
#[inline(never)]
fn level_of_causes(arena: &Arena, assigned: &[Assigned], watch: Watch) -> u32 {
    let causes = arena.lits(watch.clause()).filter(|&other| other != watch.blocker);
    causes.map(|cause| assigned[cause.var().index()].level).fold(ASSUMPTION_LEVEL, u32::max)
}
