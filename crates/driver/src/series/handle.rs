//! Handles on the variables and gates of a draft.

use formula::Var;
use std::fmt;
use std::ops::Not;

/// A variable or a gate of a [`Draft`](super::Draft), or its negation.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(u32);

/// Variables and gates are counted apart, so that adding one never renumbers another.
#[derive(Clone, Copy)]
pub enum Node {
    Variable(usize),
    Gate(usize),
}

impl Handle {
    /// Whether this is a negation.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn new(node: Node) -> Handle {
        let (index, kind) = match node {
            Node::Variable(index) => (index, 0),
            Node::Gate(index) => (index, 2),
        };
        assert!(index < 1 << 30, "a formula holds at most 2^30 variables and 2^30 gates");
        Handle((index as u32) << 2 | kind)
    }

    pub fn node(self) -> Node {
        let index = self.0 as usize >> 2;
        if self.0 & 2 == 0 { Node::Variable(index) } else { Node::Gate(index) }
    }

    pub fn negate_if(self, negate: bool) -> Handle {
        Handle(self.0 ^ u32::from(negate))
    }

    /// In the inner crates, gates count on from the last variable.
    pub fn of_inner(lit: formula::Lit, var_count: usize) -> Handle {
        let index = lit.var().index();
        let node = index.checked_sub(var_count).map_or(Node::Variable(index), Node::Gate);
        Handle::new(node).negate_if(lit.is_negative())
    }

    pub fn to_inner(self, var_count: usize) -> formula::Lit {
        let index = match self.node() {
            Node::Variable(index) => index,
            Node::Gate(index) => var_count + index,
        };
        Var::new(index).lit(!self.is_negated())
    }
}

impl Not for Handle {
    type Output = Handle;

    fn not(self) -> Handle {
        self.negate_if(true)
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negated() { "!" } else { "" };
        match self.node() {
            Node::Variable(index) => write!(f, "{sign}variable#{index}"),
            Node::Gate(index) => write!(f, "{sign}gate#{index}"),
        }
    }
}
