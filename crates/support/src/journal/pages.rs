//! Moves the steps of a long journal to a temporary file, a page at a time.

use super::{BranchId, Journal, Justification};
use crate::{Pages, SHRUNK};
use formula::{Edge, Hint, Lemma, Lists, Node};
use std::borrow::Cow;

/// The steps, literals, hints and moves of a page. A run that stays below it opens no file.
const PAGE_ITEMS: usize = if SHRUNK { 64 } else { 1 << 18 };

impl Journal {
    /// A journal for a run of any length. Only [`Journal::page`] reads all of it back.
    pub fn spilling(is_on: bool) -> Journal {
        Journal::with_pages_of(is_on, PAGE_ITEMS)
    }

    pub fn with_pages_of(is_on: bool, items: usize) -> Journal {
        Journal { spilled: Some((Pages::new(0), items)), ..Journal::new(is_on) }
    }

    pub fn page_count(&self) -> usize {
        1 + self.spilled.as_ref().map_or(0, |(pages, _)| pages.count())
    }

    /// The journal as it was just before a page was spilled, but for its copies. The last page is
    /// the journal itself.
    pub fn page(&self, index: usize) -> Cow<'_, Journal> {
        match &self.spilled {
            Some((pages, _)) if index < pages.count() => Cow::Owned(decode(&pages.get(index))),
            _ => Cow::Borrowed(self),
        }
    }

    #[cold]
    pub(super) fn spill(&mut self) {
        let words = self.encode();
        self.spilled.iter_mut().for_each(|(pages, _)| pages.push(&words));
        (self.taken, self.taken_branches) = (self.lemma_count(), self.branch_count());
        self.steps.clear();
        self.clauses.truncate(0);
        self.hints.truncate(0);
        self.parents.clear();
        self.moves.truncate(0);
    }

    fn encode(&self) -> Vec<u32> {
        let mut words = Vec::with_capacity(self.item_count() + 3 * self.steps.len());
        words.extend([self.taken, self.taken_branches, self.parents.len()].map(|it| it as u32));
        let word = |edge: Edge| edge.index() as u32;
        for (_, parent, moves) in self.branches() {
            words.extend([parent.map_or(0, |parent| parent.0 + 1), moves.len() as u32]);
            words.extend(moves.iter().flat_map(|&(node, term)| [node.edge(), term].map(word)));
        }
        for &step in &self.steps {
            match step {
                Justification::Given(index) => words.extend([0, index]),
                Justification::Commit(edge) => words.extend([1, word(edge)]),
                Justification::Conjunct { gate, input } => {
                    words.extend([2, word(gate), word(input)])
                }
                Justification::Instance { lemma, branch } => {
                    words.extend([3, lemma.index() as u32, branch.0]);
                }
                Justification::Propagation(entry) => {
                    let (clause, hints) = self.propagation_at(entry);
                    words.extend([4 + clause.len() as u32, hints.len() as u32]);
                    words.extend(clause.iter().copied().map(word));
                    words.extend(hints.iter().map(|hint| hint.to_bits()));
                }
            }
        }
        words
    }
}

fn decode(mut words: &[u32]) -> Journal {
    let mut take = |count: u32| words.split_off(..count as usize).expect("the page is whole");
    let edge = |word: u32| Edge::from_index(word as usize);
    let head = take(3);
    let (taken, taken_branches) = (head[0] as usize, head[1] as usize);
    let mut page = Journal { taken, taken_branches, ..Journal::new(true) };
    for _ in 0..head[2] {
        let branch = take(2);
        page.parents.push(branch[0].checked_sub(1).map(BranchId));
        let moves = take(2 * branch[1]).chunks(2);
        push_list(&mut page.moves, moves.map(|it| (Node::new(it[0] as usize / 2), edge(it[1]))));
    }
    while let Some(&[kind, first]) = words.split_off(..2) {
        let mut take = |count: u32| words.split_off(..count as usize).expect("the page is whole");
        page.steps.push(match kind {
            0 => Justification::Given(first),
            1 => Justification::Commit(edge(first)),
            2 => Justification::Conjunct { gate: edge(first), input: edge(take(1)[0]) },
            3 => Justification::Instance {
                lemma: Lemma::new(first as usize),
                branch: BranchId(take(1)[0]),
            },
            _ => {
                push_list(&mut page.clauses, take(kind - 4).iter().copied().map(edge));
                push_list(&mut page.hints, take(first).iter().copied().map(Hint::from_bits));
                Justification::Propagation(page.hints.len() as u32 - 1)
            }
        });
    }
    page
}

fn push_list<T: Copy>(lists: &mut Lists<T>, items: impl Iterator<Item = T>) {
    items.for_each(|item| lists.push_item(item));
    lists.close();
}
