//! What is known about the positions at one cut.
//!
//! An entry is a cube: it names only the signals that a win rests on, and so covers every position
//! that agrees with it. The entries lie in the leaves of a tree. A fork sorts them by whether they
//! want one signal false, true or neither, and a look-up follows two of its three ways.

use formula::{Edge, Player};
use support::{Lemma, SHRUNK};

/// A leaf with so many entries becomes a fork.
const LEAF_ENTRIES: usize = if cfg!(test) || SHRUNK { 2 } else { 32 };

/// The most entries that are looked at to choose a fork.
const SAMPLE: usize = 256;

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
        if self.entries.is_power_of_two() {
            self.rebuild();
        } else if count.is_multiple_of(LEAF_ENTRIES) {
            self.fork(at);
        }
    }

    /// The first forks were chosen for a few entries from one corner of the game.
    fn rebuild(&mut self) {
        let (mut all_cubes, mut all_wins) = (Vec::new(), Vec::new());
        for branch in self.branches.drain(..) {
            if let Branch::Leaf { cubes, wins } = branch {
                all_cubes.extend(cubes);
                all_wins.extend(wins);
            }
        }
        self.branches.push(Branch::Leaf { cubes: all_cubes, wins: all_wins });
        let mut at = 0;
        while at < self.branches.len() {
            self.fork(at);
            at += 1;
        }
    }

    /// Forks a full leaf on the signal that spares the most comparisons.
    fn fork(&mut self, at: usize) {
        let Branch::Leaf { cubes, wins } = &self.branches[at] else { return };
        if wins.len() < LEAF_ENTRIES {
            return;
        }
        let entries = || cubes.chunks_exact(self.words);
        let sample = entries().step_by(wins.len().div_ceil(SAMPLE));
        self.work += (10 * cubes.len() + 64 * self.words * sample.len()) as u64;
        let Some(signal) = best_signal(sample, self.words) else { return };
        let mut leaves = [(); 3].map(|()| Branch::empty());
        for (cube, &win) in entries().zip(wins) {
            leaves[way(cube, signal)].push(cube, win);
        }
        let first = self.branches.len() as u32;
        self.branches[at] = Branch::Fork { signal: signal as u32, first };
        self.branches.extend(leaves);
    }
}

/// Positions are taken to be like those that the cubes came from. One cube names the signal and
/// another has its other value, so they part.
fn best_signal<'a>(
    cubes: impl ExactSizeIterator<Item = &'a [Word]>,
    words: usize,
) -> Option<usize> {
    let total = cubes.len();
    let (mut named, mut true_counts) = (vec![[0; 2]; 64 * words], vec![0; 64 * words]);
    for cube in cubes {
        for_each_named(cube, |signal, value| named[signal][usize::from(value)] += 1);
        for (counts, word) in true_counts.chunks_exact_mut(64).zip(cube) {
            (0..64).for_each(|bit| counts[bit] += (word.values >> bit & 1) as usize);
        }
    }
    let spared = |&signal: &usize| {
        named[signal][0] * true_counts[signal] + named[signal][1] * (total - true_counts[signal])
    };
    (0..named.len()).max_by_key(spared).filter(|signal| spared(signal) > 0)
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
