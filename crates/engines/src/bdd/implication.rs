//! The one proof that all BDD operations need: three BDDs have no common model.
//!
//! `w = u & v` is justified by `(u, v, !w)` in one direction, and by `(w, !u)` and `(w, !v)` in
//! the other. Disjunction, restriction and quantification reduce to it in the same way.

use super::manager::{Abort, Bdd, Manager, Position};
use rustc_hash::FxHashMap;

/// Up to three BDDs, padded with true. Their lemma is the clause of their negations.
pub type Operands = [Bdd; 3];

/// One case of a split on the top variable.
#[derive(Clone, Copy)]
pub struct Case<Id> {
    /// The cofactor of each operand.
    pub cofactors: Operands,
    /// Their lemma, or `None` if one is false or two are opposite.
    pub lemma: Option<Id>,
}

/// Writes steps in some proof system.
pub trait Splitter {
    type Id: Copy;

    /// Derives the lemma of `operands` from the cases that the variable at `top` is false and true.
    fn split(
        &mut self,
        manager: &Manager,
        operands: Operands,
        top: Position,
        cases: [Case<Self::Id>; 2],
    ) -> Self::Id;
}

/// The lemmas derived so far.
pub struct Implications<Id>(FxHashMap<Operands, Id>);

impl<Id> Default for Implications<Id> {
    fn default() -> Self {
        Implications(FxHashMap::default())
    }
}

impl<Id: Copy> Implications<Id> {
    /// Forgets all lemmas, in time proportional to their number.
    pub fn clear(&mut self) {
        let length = self.0.len();
        self.0.clear();
        if self.0.capacity() > 16 * length + 256 {
            self.0.shrink_to(length);
        }
    }

    pub fn lemmas(&self) -> impl Iterator<Item = Id> {
        self.0.values().copied()
    }

    /// The lemma of `operands`, or `None` if that is a tautology.
    ///
    /// # Panics
    /// If the operands have a common model.
    pub fn refute(
        &mut self,
        manager: &mut Manager,
        splitter: &mut impl Splitter<Id = Id>,
        operands: Operands,
    ) -> Result<Option<Id>, Abort> {
        self.refute_at(manager, splitter, operands, 0)
    }

    fn refute_at(
        &mut self,
        manager: &mut Manager,
        splitter: &mut impl Splitter<Id = Id>,
        operands: Operands,
        depth: u32,
    ) -> Result<Option<Id>, Abort> {
        let Some(operands) = normalise(operands) else { return Ok(None) };
        if let Some(&lemma) = self.0.get(&operands) {
            return Ok(Some(lemma));
        }
        assert!(operands != [Bdd::TRUE; 3], "the operands have a common model");
        manager.step(depth)?;
        let [a, b, c] = operands;
        let top = manager.top(a).min(manager.top(b)).min(manager.top(c));
        let [a, b, c] = operands.map(|operand| manager.cofactors(operand, top));
        let mut cases = [0, 1].map(|i| Case { cofactors: [a[i], b[i], c[i]], lemma: None });
        for case in &mut cases {
            case.lemma = self.refute_at(manager, splitter, case.cofactors, depth + 1)?;
        }
        let lemma = splitter.split(manager, operands, top, cases);
        self.0.insert(operands, lemma);
        Ok(Some(lemma))
    }
}

/// Sorts the operands and replaces repeats by true. Returns `None` if they plainly conflict.
#[inline]
fn normalise([a, b, c]: Operands) -> Option<Operands> {
    let (low, high) = (a.min(b), a.max(b));
    let (a, b, c) = (low.min(c), low.max(c).min(high), high.max(c));
    if a == Bdd::FALSE || a == !b || b == !c {
        None
    } else if a == c {
        Some([Bdd::TRUE, Bdd::TRUE, c])
    } else if a == b || b == c {
        Some([Bdd::TRUE, a, c])
    } else {
        Some([a, b, c])
    }
}
