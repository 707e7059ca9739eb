//! Learning: resolution backward along the trail, until the clause asserts a literal.
//!
//! A literal of the opponent is *loose* in a reason if it was still open when the reason fired.
//! Only loose literals can clash, and they lie inside the pivot, so every clash is a legal merge.

use super::analysis::Mark;
use super::search::{Interruption, Search};
use super::step_id::StepId;
use super::store::{ClauseRef, Role};
use super::trail::Value;
use formula::Lit;

/// How deep the test for a redundant literal looks.
const MINIMIZATION_DEPTH: u32 = 30;

impl Search<'_> {
    /// Learns a clause from `conflict`, backtracks and asserts it.
    pub(super) fn learn(&mut self, conflict: ClauseRef) -> Result<(), Interruption> {
        let conflict = if self.rules.merges { conflict } else { self.tighten_cone(conflict)? };
        self.start_chain(conflict);
        let asserted = self.resolve_until_asserting()?;
        self.minimize(asserted);
        self.assert_resolvent(asserted);
        Ok(())
    }

    pub(super) fn start_chain(&mut self, first: ClauseRef) {
        self.resolvent.reset(self.store.owner(first));
        self.analysis.involved.clear();
        self.analysis.own_at_depth.clear();
        self.analysis.own_at_depth.resize(self.trail.depth() as usize + 1, 0);
        self.absorb(first, None);
        let is_reduced = self.resolvent.reduce();
        self.trace.start(self.store.step(first), &self.resolvent, is_reduced);
        self.resolve_units();
    }

    /// Resolves on the true literal `pivot`, with its reason.
    pub(super) fn resolve(&mut self, pivot: Lit) {
        let reason = self.trail.cause(pivot).reason;
        self.absorb(reason, Some(pivot));
        self.remove_pivot(pivot, self.store.step(reason));
        self.resolve_units();
    }

    /// Stores the resolvent as a clause that is not watched.
    pub(super) fn store_resolvent(&mut self) -> ClauseRef {
        self.analysis.lits.clear();
        self.analysis.lits.extend(self.resolvent.lits());
        let step = self.trace.finish();
        self.store.add(&self.analysis.lits, self.resolvent.player(), Role::Passing, step)
    }

    fn absorb(&mut self, clause: ClauseRef, pivot: Option<Lit>) {
        self.store.mark_used(clause, true);
        let lits = self.store.lits(clause);
        self.ticks += 4 + lits.len() as u64 / 2;
        for &lit in lits {
            if Some(lit) == pivot || !self.resolvent.insert(lit) {
                continue;
            }
            self.analysis.involved.push(lit.var());
            if self.trail.owner(lit) == self.resolvent.player() {
                self.analysis.own_at_depth[self.trail.cause(lit).depth as usize] += 1;
                if self.units[lit.var().index()].is_some() {
                    self.analysis.refuted.push(lit);
                }
            }
        }
    }

    fn remove_pivot(&mut self, pivot: Lit, reason: StepId) {
        self.resolvent.remove(!pivot);
        if self.trail.owner(pivot) == self.resolvent.player() {
            self.analysis.own_at_depth[self.trail.cause(pivot).depth as usize] -= 1;
        }
        self.resolvent.reduce();
        self.trace.resolve(pivot, reason, &self.resolvent);
        self.counters.resolutions += 1;
    }

    fn resolve_units(&mut self) {
        while let Some(lit) = self.analysis.refuted.pop() {
            self.remove_pivot(!lit, self.units[lit.var().index()].unwrap_or_default());
        }
    }

    /// Whether the resolvent has the negation of `lit`, a literal of its player.
    #[inline]
    pub(super) fn is_pivot(&self, lit: Lit) -> bool {
        self.resolvent.contains(!lit) && self.trail.owner(lit) == self.resolvent.player()
    }

    /// Returns the literal that the resolvent asserts at an earlier depth.
    fn resolve_until_asserting(&mut self) -> Result<Lit, Interruption> {
        let mut position = self.trail.lits.len();
        let mut obstacle = None;
        while !self.resolvent.is_final() {
            let earlier = self.trail.lits[..position].iter().rposition(|&lit| self.is_pivot(lit));
            position = earlier.expect("the player's literals are false");
            let pivot = self.trail.lits[position];
            let cause = self.trail.cause(pivot);
            if cause.depth > 0 && self.analysis.own_at_depth[cause.depth as usize] == 1 {
                let level = self.trail.level(pivot);
                let obstructs = |&lit: &Lit| {
                    self.trail.value(lit) != Value::False
                        || self.trail.cause(lit).depth >= cause.depth
                };
                let is_there =
                    |&lit: &Lit| self.resolvent.contains(lit) && self.trail.level(lit) < level;
                obstacle = obstacle.filter(is_there).filter(obstructs);
                obstacle =
                    obstacle.or_else(|| self.resolvent.opposed_before(level).find(obstructs));
                match obstacle {
                    None => return Ok(!pivot),
                    Some(earlier) if cause.reason == ClauseRef::NONE => {
                        return Err(Interruption::TooEarly { decision: pivot, earlier });
                    }
                    Some(_) => {}
                }
            }
            self.resolve(pivot);
        }
        Err(Interruption::Refuted)
    }

    /// Resolves away the literals that follow from the others.
    fn minimize(&mut self, asserted: Lit) {
        self.order.bump(&mut self.analysis.involved, &self.trail);
        let mut lits = std::mem::take(&mut self.analysis.lits);
        lits.clear();
        lits.extend(self.resolvent.lits().filter(|&lit| lit != asserted && self.is_pivot(!lit)));
        for &lit in &lits {
            self.is_redundant(lit, 0);
        }
        lits.clear();
        for lit in self.analysis.marked.drain(..) {
            let mark = std::mem::replace(&mut self.analysis.marks[lit.var().index()], Mark::Unseen);
            if mark == Mark::Redundant {
                lits.push(lit);
            }
        }
        lits.sort_unstable_by_key(|&lit| self.trail.cause(lit).position);
        for &lit in lits.iter().rev() {
            if self.resolvent.contains(lit) {
                self.resolve(!lit);
            }
        }
        self.analysis.lits = lits;
    }

    /// Whether the reasons of the false literal `lit` lead only to literals of the resolvent.
    fn is_redundant(&mut self, lit: Lit, distance: u32) -> bool {
        let (mark, cause) = (self.analysis.marks[lit.var().index()], self.trail.cause(lit));
        if mark != Mark::Unseen {
            return mark == Mark::Redundant;
        }
        if cause.reason == ClauseRef::NONE || distance > MINIMIZATION_DEPTH {
            return false;
        }
        self.ticks += 4;
        let is_redundant = (0..self.store.lits(cause.reason).len()).all(|place| {
            let other = self.store.lits(cause.reason)[place];
            if self.trail.owner(other) != self.resolvent.player() {
                return self.resolvent.contains(other) && !self.resolvent.contains(!other);
            }
            other == !lit
                || self.resolvent.contains(other)
                || self.units[other.var().index()].is_some()
                || self.is_redundant(other, distance + 1)
        });
        self.analysis.marks[lit.var().index()] =
            if is_redundant { Mark::Redundant } else { Mark::Needed };
        self.analysis.marked.push(lit);
        is_redundant
    }

    fn assert_resolvent(&mut self, asserted: Lit) {
        let (player, level) = (self.resolvent.player(), self.trail.level(asserted));
        let lits = &mut self.analysis.lits;
        lits.clear();
        lits.push(asserted);
        lits.extend(self.resolvent.lits().filter(|&lit| lit != asserted));
        // Late literals first, as watches on them move least often.
        lits[1..].sort_unstable_by_key(|&lit| std::cmp::Reverse(self.trail.cause(lit).position));
        self.ticks += 20 + 3 * lits.len() as u64;
        let depths = &mut self.analysis.own_at_depth;
        depths.fill(0);
        let (mut glue, mut latest) = (0, None);
        for (place, &lit) in lits.iter().enumerate().skip(1) {
            if self.trail.owner(lit) == player || self.trail.level(lit) < level {
                let depth = self.trail.cause(lit).depth;
                glue += usize::from(std::mem::replace(&mut depths[depth as usize], 1) == 0);
                latest = latest.max(Some((depth, place)));
            }
        }
        let role = latest.map_or(Role::Passing, |(_, place)| {
            lits.swap(1, place);
            Role::Learned
        });
        let clause = self.store.add(lits, player, role, self.trace.finish());
        self.store.set_glue(clause, glue);
        if role == Role::Learned {
            self.watch(clause);
        }
        self.backtrack(latest.map_or(0, |(depth, _)| depth));
        self.trail.assign(asserted, clause);
    }
}
