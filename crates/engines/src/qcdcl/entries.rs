//! The entries of an outline, as words, so that they can spill to a temporary file.

use super::cover::Cube;
use super::step_id::StepId;
use formula::{Level, Lit};
use std::borrow::Cow;

#[derive(Clone, Debug)]
pub(super) enum Entry<'a> {
    Axiom(usize),
    /// An initial cube, with a bit for the value of each variable.
    Cube(Cube, Cow<'a, [u32]>),
    /// Each antecedent with its pivot. That of the first means nothing.
    Chain(Cow<'a, [(Lit, StepId)]>),
}

impl Entry<'_> {
    /// Appends its kind and its fields.
    pub fn encode(self, words: &mut Vec<u32>) {
        let word = |lit: &Lit| lit.index() as u32;
        match self {
            Entry::Axiom(index) => words.extend([0, index as u32]),
            Entry::Chain(chain) => {
                words.push(1);
                words.extend(chain.iter().flat_map(|(pivot, step)| [word(pivot), step.0]));
            }
            Entry::Cube(Cube { clause, reduced_from, picks }, model) => {
                let (frontier, picks) = picks.map_or((0, Vec::new()), |it| (it.0.0 + 1, it.1));
                let sizes = [clause.len(), picks.len()].map(|size| size as u32);
                words.extend([2, reduced_from.0, frontier, sizes[0], sizes[1]]);
                words.extend(clause.iter().chain(&picks).map(word).chain(model.iter().copied()));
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
        _ => unreachable!("`encode` has written the words"),
    }
}
