//! Handles on the variables and gates of a formula.

use driver::series::Handle;
use std::fmt;
use std::ops::Not;

/// A variable or a gate of a [`Formula`](crate::Formula), or its negation, which `!` gives.
///
/// It has a meaning only for the formula that made it, and for later clones of that.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub(crate) Handle);

impl Lit {
    /// Whether this is a negation.
    pub fn is_negated(self) -> bool {
        self.0.is_negated()
    }
}

impl Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(!self.0)
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

pub(crate) fn handles(lits: impl IntoIterator<Item = Lit>) -> impl Iterator<Item = Handle> {
    lits.into_iter().map(|lit| lit.0)
}
