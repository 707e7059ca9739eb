//! The entries of an outline, as words that spill to a temporary file.

use super::cover::Cube;
use super::step_id::StepId;
use formula::{Level, Lit};
use std::borrow::Cow;
use support::Pages;

const PAGE_WORDS: usize = if cfg!(test) { 200 } else { 1 << 18 };

#[derive(Clone, Debug)]
pub(super) enum Entry<'a> {
    Axiom(usize),
    /// An initial cube, with a bit for the value of each variable.
    Cube(Cube, Cow<'a, [u32]>),
    /// Each antecedent with its pivot. That of the first means nothing.
    Chain(Cow<'a, [(Lit, StepId)]>),
}

/// Each entry is its length, its kind and its fields.
#[derive(Debug, Default)]
pub(super) struct Entries {
    pages: Pages,
    last_page: Vec<u32>,
    count: usize,
}

impl Entries {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn push(&mut self, entry: Entry) -> StepId {
        if self.last_page.len() >= PAGE_WORDS {
            self.pages.push(&self.last_page);
            self.last_page.clear();
        }
        let (start, words) = (self.last_page.len(), &mut self.last_page);
        let word = |lit: &Lit| lit.index() as u32;
        match entry {
            Entry::Axiom(index) => words.extend([0, 0, index as u32]),
            Entry::Chain(chain) => {
                words.extend([0, 1]);
                words.extend(chain.iter().flat_map(|(pivot, step)| [word(pivot), step.0]));
            }
            Entry::Cube(Cube { clause, reduced_from, picks }, model) => {
                let (frontier, picks) = picks.map_or((0, Vec::new()), |it| (it.0.0 + 1, it.1));
                let sizes = [clause.len(), picks.len()].map(|size| size as u32);
                words.extend([0, 2, reduced_from.0, frontier, sizes[0], sizes[1]]);
                words.extend(clause.iter().chain(&picks).map(word).chain(model.iter().copied()));
            }
        }
        words[start] = (words.len() - start - 1) as u32;
        self.count += 1;
        StepId::new(self.count - 1)
    }

    /// Passes the index and the words of each entry to `visit`, which may [`decode`] them.
    pub fn visit(&self, backward: bool, mut visit: impl FnMut(usize, &[u32])) {
        let (last, mut seen) = (self.pages.count(), 0);
        for at in (0..=last).map(|at| if backward { last - at } else { at }) {
            let page = if at == last { Cow::from(&self.last_page) } else { self.pages.get(at) };
            let (mut rest, mut entries) = (&page[..], Vec::new());
            while let Some(&length) = rest.split_off_first() {
                entries.extend(rest.split_off(..length as usize));
            }
            if backward {
                entries.reverse();
            }
            for words in entries {
                visit(if backward { self.count - 1 - seen } else { seen }, words);
                seen += 1;
            }
        }
    }
}

pub(super) fn decode(words: &[u32]) -> Entry<'_> {
    let lit = |&word: &u32| Lit::from_index(word as usize);
    match *words {
        [0, index] => Entry::Axiom(index as usize),
        [1, ref chain @ ..] => {
            Entry::Chain(chain.chunks(2).map(|link| (lit(&link[0]), StepId(link[1]))).collect())
        }
        [2, reduced_from, frontier, clause, picks, ref rest @ ..] => {
            let (clause, rest) = rest.split_at(clause as usize);
            let (picks, model) = rest.split_at(picks as usize);
            let cube = Cube {
                clause: clause.iter().map(lit).collect(),
                reduced_from: Level(reduced_from),
                picks: frontier
                    .checked_sub(1)
                    .map(|it| (Level(it), picks.iter().map(lit).collect())),
            };
            Entry::Cube(cube, model.into())
        }
        _ => unreachable!("`push` has written the words"),
    }
}
