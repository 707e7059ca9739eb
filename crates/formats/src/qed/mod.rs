//! The `.qed` proof format of docs/qed.md, in binary and in text, as streams of steps.

mod binary;
mod fields;
mod read;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub use fields::{Buffers, FieldReader, FieldWriter, Tag};
pub use read::{Fault, ReadError, Reader, is_proof};
pub use write::Writer;

use formula::{Edge, Hint, Lemma, Level, Node, Player};
use std::num::NonZeroU32;

pub const VERSION: u64 = 1;

/// Levels, nodes, slots and branches are below this.
pub const NUMBER_LIMIT: usize = 1 << 31;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    pub winner: Player,
    pub variable_count: u64,
    /// The number of gates that the matrix makes.
    pub gate_count: u64,
    pub fingerprint: u64,
    pub outer_move: Vec<Edge>,
    /// The conjunctions of the matrix that use an earlier gate, by rising index.
    pub shared: Vec<(u64, Node)>,
}

impl Header {
    /// The number of the first node that a step makes.
    fn first_new_node(&self) -> u64 {
        self.variable_count.saturating_add(self.gate_count).saturating_add(1)
    }
}

/// Moves of the winner, on top of the moves of a parent branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch(NonZeroU32);

impl Branch {
    /// Branches count from 1, and 0 stands for none.
    #[inline]
    pub fn new(number: usize) -> Option<Branch> {
        NonZeroU32::new(number as u32).map(Branch)
    }

    #[inline]
    pub fn number(self) -> usize {
        self.0.get() as usize
    }
}

/// An independent variable and its term.
pub type Move = (Node, Edge);

/// A node and its image, which is `None` for a new node.
pub type Entry = (Node, Option<Edge>);

/// A lemma is named by its slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step<'a> {
    Gate(&'a [Edge]),
    Variable(Level),
    Name { slots: [Lemma; 2], level: Level, term: Edge },
    Conjunct { slot: Lemma, gate: Node, input: Edge },
    Propagate { slot: Lemma, clause: &'a [Edge], hints: &'a [Hint] },
    Branch { parent: Option<Branch>, moves: &'a [Move] },
    Images { branch: Branch, entries: &'a [Entry] },
    Instance { slot: Lemma, branch: Branch, source: Lemma },
    Bind { branch: Branch, slots: &'a [Lemma] },
    Delete(&'a [Lemma]),
    Forget(&'a [Node]),
    Close(Branch),
    End(Lemma),
}
