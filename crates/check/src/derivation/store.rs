//! Lists of edges that can be replaced and removed, in memory that follows what is alive.

use super::{RuleError, ensure};
use formats::qed::NUMBER_LIMIT;
use formula::{Edge, Lemma};

#[derive(Clone, Copy, Debug)]
struct Span {
    start: u32,
    end: u32,
}

/// No range of a slice.
const REMOVED: Span = Span { start: 1, end: 0 };

#[derive(Debug, Default)]
pub struct Store {
    spans: Vec<Span>,
    edges: Vec<Edge>,
    /// The number of edges that no span covers.
    garbage: usize,
    scratch: Vec<Edge>,
}

impl Store {
    #[inline]
    pub fn lemma(&self, slot: Lemma) -> Result<&[Edge], RuleError> {
        self.get(slot.index()).ok_or(RuleError::NoSuchLemma)
    }

    /// Stores `clause` sorted, without repeats and without the constant false.
    #[inline]
    pub fn put_clause(&mut self, slot: Lemma, clause: &[Edge]) -> Result<(), RuleError> {
        if clause.first() != Some(&Edge::FALSE) && clause.is_sorted_by(|a, b| a < b) {
            return self.put(slot.index(), clause);
        }
        let mut sorted = std::mem::take(&mut self.scratch);
        sorted.clear();
        sorted.extend(clause.iter().filter(|&&edge| edge != Edge::FALSE));
        sorted.sort_unstable();
        sorted.dedup();
        let result = self.put(slot.index(), &sorted);
        self.scratch = sorted;
        result
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<&[Edge]> {
        let span = self.spans.get(index)?;
        self.edges.get(span.start as usize..span.end as usize)
    }

    /// `index` is an old one, or the next.
    #[inline]
    pub(super) fn put(&mut self, index: usize, list: &[Edge]) -> Result<(), RuleError> {
        ensure(index <= self.spans.len(), RuleError::SlotSkipped)?;
        let fits = index < NUMBER_LIMIT && self.edges.len() + list.len() <= u32::MAX as usize;
        ensure(fits, RuleError::TooLarge)?;
        if index == self.spans.len() {
            self.spans.push(REMOVED);
        } else {
            self.remove(index);
        }
        let start = self.edges.len() as u32;
        // Most lists are so short that a call to copy them costs more than the copying.
        match *list {
            [a, b] => self.edges.extend([a, b]),
            [a, b, c] => self.edges.extend([a, b, c]),
            _ => self.edges.extend_from_slice(list),
        }
        self.spans[index] = Span { start, end: self.edges.len() as u32 };
        Ok(())
    }

    #[inline]
    pub(super) fn remove(&mut self, index: usize) {
        let span = std::mem::replace(&mut self.spans[index], REMOVED);
        self.garbage += span.end.saturating_sub(span.start) as usize;
        // Collecting visits every span, which the garbage must pay for.
        if 2 * self.garbage > self.edges.len() + self.spans.len() {
            self.collect_garbage();
        }
    }

    #[cold]
    fn collect_garbage(&mut self) {
        let mut alive = Vec::with_capacity(self.edges.len());
        for span in &mut self.spans {
            if let Some(list) = self.edges.get(span.start as usize..span.end as usize) {
                *span = Span { start: alive.len() as u32, end: (alive.len() + list.len()) as u32 };
                alive.extend_from_slice(list);
            }
        }
        (self.edges, self.garbage) = (alive, 0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn memory_follows_the_lists_that_are_alive() {
        let list = |round: usize| vec![Edge::from_index(round); round % 7];
        let mut store = Store::default();
        for round in 0..10_000 {
            store.put(round % 10, &list(round)).unwrap();
            assert!(store.edges.len() <= 200);
        }
        store.remove(3);
        for index in 0..10 {
            assert_eq!(store.get(index), (index != 3).then_some(&list(9990 + index)[..]));
        }
    }
}
