//! What is known about the positions at one cut.
//!
//! An entry is a cube: it names only the signals that a win rests on, and so covers every position
//! that agrees with it. The entries lie in the leaves of a tree. A fork sorts them by whether they
//! want one signal false, true or neither, and a look-up follows two of its three ways.

use formula::{Edge, Player};
use support::Lemma;

/// A leaf with more entries becomes a fork.
const LEAF_ENTRIES: usize = if cfg!(test) { 2 } else { 48 };

/// Who wins all positions of a cube.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Win {
    pub winner: Player,
    /// The negation of the cube and of `pending`, from the loser's premise.
    pub lemma: Lemma,
    /// The winner's moves in a block of which the cut has seen a part. Otherwise true.
    pub pending: Edge,
}

/// For each 64 signals of a cut: those that the cube names, and the values of all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Word {
    pub named: u64,
    pub values: u64,
}

pub fn word_count(width: usize) -> usize {
    width.div_ceil(64).max(1)
}

/// The signals that `cube` names, each with its value.
#[inline]
pub fn for_each_named(cube: &[Word], mut visit: impl FnMut(usize, bool)) {
    for (index, word) in cube.iter().enumerate() {
        let mut rest = word.named;
        while rest != 0 {
            let bit = rest.trailing_zeros();
            visit(64 * index + bit as usize, word.values >> bit & 1 == 1);
            rest &= rest - 1;
        }
    }
}

enum Branch {
    /// The three ways are the branches from `first` on.
    Fork {
        signal: u32,
        first: u32,
    },
    Leaf {
        cubes: Vec<Word>,
        wins: Vec<Win>,
    },
}

pub struct Table {
    words: usize,
    branches: Vec<Branch>,
    pending: Vec<u32>,
    entries: usize,
    /// The words and forks that were read since this was last taken.
    pub work: u64,
}

impl Table {
    pub fn new(width: usize) -> Table {
        let (words, branches) = (word_count(width), vec![Branch::empty()]);
        Table { words, branches, pending: Vec::new(), entries: 0, work: 0 }
    }

    /// What the entries take, with room for the slack of growing vectors.
    pub fn bytes(&self) -> u64 {
        let entry = self.words * size_of::<Word>() + size_of::<Win>();
        (2 * self.entries * entry + 2 * (self.branches.len() - 1) * size_of::<Branch>()) as u64
    }

    pub fn clear(&mut self) {
        *self = Table::new(64 * self.words);
    }

    /// Looks for an entry that covers the values of `position`, and then names its signals there.
    pub fn find(&mut self, position: &mut [Word]) -> Option<Win> {
        self.pending.clear();
        self.pending.push(0);
        while let Some(at) = self.pending.pop() {
            match &self.branches[at as usize] {
                &Branch::Fork { signal, first } => {
                    self.work += 8;
                    let value = position[signal as usize / 64].values >> (signal % 64) & 1;
                    self.pending.extend([first + value as u32, first + 2]);
                }
                Branch::Leaf { cubes, wins } => {
                    self.work += 16 + cubes.len() as u64;
                    let Some(index) = first_cover(cubes, position) else { continue };
                    for (word, entry) in position.iter_mut().zip(&cubes[index * self.words..]) {
                        word.named = entry.named;
                    }
                    return Some(wins[index]);
                }
            }
        }
        None
    }

    pub fn insert(&mut self, cube: &[Word], win: Win) {
        let mut at = 0;
        while let Branch::Fork { signal, first } = self.branches[at] {
            at = first as usize + way(cube, signal as usize);
        }
        self.entries += 1;
        let count = self.branches[at].push(cube, win);
        if count.is_multiple_of(LEAF_ENTRIES) {
            self.fork(at);
        }
    }

    /// Forks on the signal that spares the most comparisons, if positions are like the entries'.
    fn fork(&mut self, at: usize) {
        let Branch::Leaf { cubes, wins } = &self.branches[at] else { return };
        let mut named = vec![[0; 2]; 64 * self.words];
        let mut true_counts = vec![0; 64 * self.words];
        for cube in cubes.chunks_exact(self.words) {
            for_each_named(cube, |signal, value| named[signal][usize::from(value)] += 1);
            for (signal, count) in true_counts.iter_mut().enumerate() {
                *count += (cube[signal / 64].values >> (signal % 64) & 1) as usize;
            }
        }
        self.work += 100 * cubes.len() as u64;
        let spared = |&signal: &usize| {
            let true_count = true_counts[signal];
            named[signal][0] * true_count + named[signal][1] * (wins.len() - true_count)
        };
        let Some(signal) = (0..named.len()).max_by_key(spared).filter(|it| spared(it) > 0) else {
            return;
        };
        let mut leaves = [(); 3].map(|()| Branch::empty());
        for (cube, &win) in cubes.chunks_exact(self.words).zip(wins) {
            leaves[way(cube, signal)].push(cube, win);
        }
        self.branches[at] =
            Branch::Fork { signal: signal as u32, first: self.branches.len() as u32 };
        self.branches.extend(leaves);
    }
}

impl Branch {
    fn empty() -> Branch {
        Branch::Leaf { cubes: Vec::new(), wins: Vec::new() }
    }

    /// Returns the number of entries of this leaf.
    fn push(&mut self, cube: &[Word], win: Win) -> usize {
        let Branch::Leaf { cubes, wins } = self else { unreachable!("entries lie in leaves") };
        cubes.extend_from_slice(cube);
        wins.push(win);
        wins.len()
    }
}

fn way(cube: &[Word], signal: usize) -> usize {
    let (word, bit) = (cube[signal / 64], signal % 64);
    if word.named >> bit & 1 == 0 { 2 } else { (word.values >> bit & 1) as usize }
}

fn first_cover(cubes: &[Word], position: &[Word]) -> Option<usize> {
    let clash = |(entry, word): (&Word, &Word)| (entry.values ^ word.values) & entry.named;
    match position {
        [only] => cubes.iter().position(|entry| clash((entry, only)) == 0),
        [low, high] => {
            cubes.chunks_exact(2).position(|it| clash((&it[0], low)) | clash((&it[1], high)) == 0)
        }
        _ => cubes
            .chunks_exact(position.len())
            .position(|cube| cube.iter().zip(position).map(clash).fold(0, |a, b| a | b) == 0),
    }
}
