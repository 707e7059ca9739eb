//! The numbers by which callers know variables and BDDs.

use std::ops::Not;

/// The place of a variable in the order, from the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position(pub u32);

impl Position {
    pub(super) const CONSTANT: Position = Position(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A node or its negation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bdd(pub(super) u32);

impl Bdd {
    pub const FALSE: Bdd = Bdd(0);
    pub const TRUE: Bdd = Bdd(1);

    /// The index of the node, which the next collection may give to another.
    pub fn node(self) -> usize {
        self.0 as usize >> 1
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn negate_if(self, negate: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(negate))
    }

    pub fn regular(self) -> Bdd {
        Bdd(self.0 & !1)
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0 ^ 1)
    }
}
