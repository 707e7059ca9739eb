//! LRAT proofs of unsatisfiability, in text and in binary, as streams of steps.
//!
//! The format is that of Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, "Efficient
//! Certified RAT Verification", 2017.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::read;
pub use write::Writer;

use formula::Lit;
use std::fmt;

/// The number of a clause. Those of the CNF count from 1 in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub u64);

impl ClauseId {
    /// The id of the CNF's clause with this index, which counts from 0.
    pub fn of_index(index: usize) -> ClauseId {
        ClauseId(index as u64 + 1)
    }
}

impl fmt::Display for ClauseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The addition of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Addition<'a> {
    /// Larger than every earlier id.
    pub id: ClauseId,
    /// The first literal is the pivot of a RAT step.
    pub clause: &'a [Lit],
    /// Clauses that become unit in this order. In a RUP step the last one becomes false.
    pub hints: &'a [ClauseId],
    /// For a RAT step: each clause with the negated pivot, and the position in `hints` at which
    /// its own hints start. The hints before the first such position serve all of them.
    pub partners: &'a [(ClauseId, usize)],
}

impl<'a> Addition<'a> {
    pub fn shared_hints(&self) -> &'a [ClauseId] {
        &self.hints[..self.partners.first().map_or(self.hints.len(), |&(_, start)| start)]
    }

    /// Each partner with its own hints.
    pub fn cases(&self) -> impl Iterator<Item = (ClauseId, &'a [ClauseId])> + use<'a> {
        let Addition { hints, partners, .. } = *self;
        let ends = partners.iter().skip(1).map(|&(_, start)| start).chain([hints.len()]);
        partners.iter().zip(ends).map(move |(&(id, start), end)| (id, &hints[start..end]))
    }
}

/// Takes the steps of a proof. A sink that fails keeps its first error for its owner to collect.
/// A pair passes each step to both of its sinks, and `None` drops it.
pub trait Sink {
    fn add(&mut self, step: Addition);

    fn delete(&mut self, ids: &[ClauseId]);

    /// Whether further steps are in vain.
    fn has_failed(&self) -> bool;
}

impl<S: Sink + ?Sized> Sink for &mut S {
    fn add(&mut self, step: Addition) {
        (**self).add(step);
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        (**self).delete(ids);
    }

    fn has_failed(&self) -> bool {
        (**self).has_failed()
    }
}

impl<S: Sink> Sink for Option<S> {
    fn add(&mut self, step: Addition) {
        self.iter_mut().for_each(|sink| sink.add(step));
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        self.iter_mut().for_each(|sink| sink.delete(ids));
    }

    fn has_failed(&self) -> bool {
        self.as_ref().is_some_and(Sink::has_failed)
    }
}

impl<A: Sink, B: Sink> Sink for (A, B) {
    fn add(&mut self, step: Addition) {
        self.0.add(step);
        self.1.add(step);
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        self.0.delete(ids);
        self.1.delete(ids);
    }

    fn has_failed(&self) -> bool {
        self.0.has_failed() || self.1.has_failed()
    }
}
