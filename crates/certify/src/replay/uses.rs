//! The backward pass over a journal.

use crate::bits::BitStack;
use support::{Journal, Justification, Lemma};

/// What the wanted lemmas need.
pub(super) struct Uses {
    /// By lemma.
    pub is_needed: Vec<bool>,
    /// For each time that a needed step cites a lemma, in order: whether it is the last.
    pub is_last: BitStack,
    /// By branch: the number of its needed instances and children.
    pub of_branches: Vec<u32>,
}

impl Uses {
    pub fn of(journal: &Journal, wanted: &[Lemma]) -> Uses {
        let mut uses = Uses {
            is_needed: vec![false; journal.lemma_count()],
            is_last: BitStack::default(),
            of_branches: vec![0; journal.branch_count()],
        };
        wanted.iter().for_each(|lemma| uses.is_needed[lemma.index()] = true);
        (0..journal.page_count()).rev().for_each(|index| uses.add_page(&journal.page(index)));
        uses
    }

    fn add_page(&mut self, page: &Journal) {
        for (&step, index) in page.steps().iter().rev().zip((0..page.lemma_count()).rev()) {
            match step {
                _ if !self.is_needed[index] => {}
                Justification::Instance { lemma, branch } => {
                    self.cite(lemma);
                    self.of_branches[branch.index()] += 1;
                }
                Justification::Propagation(entry) => {
                    let hints = page.propagation_at(entry).1.iter().rev();
                    hints.filter_map(|hint| hint.lemma()).for_each(|lemma| self.cite(lemma));
                }
                Justification::Given(_)
                | Justification::Conjunct { .. }
                | Justification::Commit(_) => {}
            }
        }
        for (branch, parent, _) in page.branches().rev() {
            if let Some(parent) = parent.filter(|_| self.of_branches[branch.index()] > 0) {
                self.of_branches[parent.index()] += 1;
            }
        }
    }

    #[inline]
    fn cite(&mut self, lemma: Lemma) {
        self.is_last.push(!std::mem::replace(&mut self.is_needed[lemma.index()], true));
    }
}
