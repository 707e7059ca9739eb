//! The names by which journals, derivations and proof files cite what they have shown.

use crate::{Edge, Node};

/// The number of a clause over the edges of a graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Lemma(u32);

impl Lemma {
    /// In a derivation: the unit that the matrix has the value that the loser wants.
    pub const PREMISE: Lemma = Lemma(0);

    #[inline]
    pub fn new(index: usize) -> Lemma {
        Lemma(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Something to propagate: a lemma, or the clauses that define a gate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hint(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HintKind {
    Lemma(Lemma),
    Gate(Node),
}

impl Hint {
    /// The gate of `edge`. It does no harm if `edge` is no gate.
    #[inline]
    pub fn gate(edge: Edge) -> Hint {
        Hint(edge.index() as u32 | 1)
    }

    #[inline]
    pub fn kind(self) -> HintKind {
        match self.0 & 1 {
            0 => HintKind::Lemma(Lemma(self.0 >> 1)),
            _ => HintKind::Gate(Node::new(self.0 as usize >> 1)),
        }
    }

    #[inline]
    pub fn lemma(self) -> Option<Lemma> {
        (self.0 & 1 == 0).then_some(Lemma(self.0 >> 1))
    }

    /// For storing a hint among the literals of a clause.
    #[inline]
    pub fn to_bits(self) -> u32 {
        self.0
    }

    #[inline]
    pub fn from_bits(bits: u32) -> Hint {
        Hint(bits)
    }
}

impl From<Lemma> for Hint {
    #[inline]
    fn from(lemma: Lemma) -> Hint {
        Hint(lemma.0 << 1)
    }
}

impl From<Edge> for Hint {
    #[inline]
    fn from(edge: Edge) -> Hint {
        Hint::gate(edge)
    }
}

impl From<Node> for Hint {
    #[inline]
    fn from(node: Node) -> Hint {
        Hint::gate(node.edge())
    }
}
