//! Resolution, merging and reduction on sorted clauses.

use super::RuleError;
use crate::ensure;
use formula::{Level, Lit, Player, Prefix, Var};
use std::fmt;

/// What a proof may use beyond Q-resolution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Calculus {
    /// Pivots of the kind that is otherwise reduced.
    any_pivot: bool,
    merges: bool,
}

impl Calculus {
    pub const Q: Calculus = Calculus { any_pivot: false, merges: false };
    pub const QU: Calculus = Calculus { any_pivot: true, merges: false };
    pub const LONG_DISTANCE: Calculus = Calculus { any_pivot: false, merges: true };
    /// LQU+ of Balabanov, Widl and Jiang, QBF Resolution Systems and Their Proof Complexities, 2014.
    pub const ANY: Calculus = Calculus { any_pivot: true, merges: true };

    pub(super) fn with(self, other: Calculus) -> Calculus {
        Calculus { any_pivot: self.any_pivot | other.any_pivot, merges: self.merges | other.merges }
    }
}

impl fmt::Display for Calculus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let distance = if self.merges { "long-distance " } else { "" };
        write!(f, "{distance}{}-resolution", if self.any_pivot { "QU" } else { "Q" })
    }
}

/// Renames the variables in the order of the prefix, so that a sorted clause ends with its
/// innermost literals. The rules take only clauses that [`Ranks::sorted`] has made.
#[derive(Debug)]
pub(super) struct Ranks {
    pub loser: Player,
    /// By rank.
    pub vars: Vec<Var>,
    levels: Vec<Level>,
    /// By variable.
    ranks: Vec<Var>,
}

impl Ranks {
    pub fn new(prefix: &Prefix, loser: Player) -> Ranks {
        let vars: Vec<Var> =
            prefix.blocks().iter().flat_map(|block| &block.vars).copied().collect();
        let mut ranks = vars.clone();
        for (rank, var) in vars.iter().enumerate() {
            ranks[var.index()] = Var::new(rank);
        }
        Ranks { loser, levels: vars.iter().map(|&var| prefix.level(var)).collect(), vars, ranks }
    }

    pub fn sorted(&self, lits: impl Iterator<Item = Lit>) -> Vec<Lit> {
        let rank = |lit: Lit| self.ranks[lit.var().index()].lit(lit.is_positive());
        let mut clause: Vec<Lit> = lits.map(rank).collect();
        clause.sort_unstable();
        clause.dedup();
        clause
    }

    pub fn original(&self, lit: Lit) -> Lit {
        self.vars[lit.var().index()].lit(lit.is_positive())
    }

    /// Drops the winner's literals that no literal of the loser follows.
    pub fn reduce<'a>(&self, clause: &'a [Lit]) -> &'a [Lit] {
        &clause[..clause.iter().rposition(|&lit| self.is_losers(lit)).map_or(0, |last| last + 1)]
    }

    /// Appends the resolvent to `out`. Returns the pivot as it is in `right`, and the calculus
    /// that the step needs. The pivot is the outermost clash, as merges must lie inside it.
    pub fn resolve(
        &self,
        [mut left, mut right]: [&[Lit]; 2],
        allowed: Calculus,
        out: &mut Vec<Lit>,
    ) -> Result<(Lit, Calculus), RuleError> {
        let (mut pivot, mut needed, mut is_merged_pivot) = (None, Calculus::Q, false);
        while let (Some(&ours), Some(&theirs)) = (left.first(), right.first()) {
            if ours.var() != theirs.var() {
                let lesser = if ours < theirs { &mut left } else { &mut right };
                out.push(lesser[0]);
                *lesser = &lesser[1..];
                continue;
            }
            let width = |side: &[Lit]| 1 + usize::from(side.get(1) == Some(&!side[0]));
            let widths = [width(left), width(right)];
            (left, right) = (&left[widths[0]..], &right[widths[1]..]);
            if widths == [1, 1] && ours == theirs {
                out.push(ours);
            } else if let Some(pivot) = pivot {
                self.merge(pivot, ours)?;
                ensure(allowed.merges, RuleError::NeedsLongDistance(self.var(ours)))?;
                needed.merges = true;
                out.extend([ours.var().positive(), ours.var().negative()]);
            } else {
                (pivot, is_merged_pivot) = (Some(theirs), widths != [1, 1]);
            }
        }
        out.extend(left.iter().chain(right));
        let pivot = pivot.ok_or(RuleError::NoPivot)?;
        ensure(!is_merged_pivot, RuleError::MergedPivot(self.var(pivot)))?;
        needed.any_pivot = !self.is_losers(pivot);
        ensure(allowed.any_pivot || !needed.any_pivot, RuleError::NeedsQu(self.var(pivot)))?;
        Ok((pivot, needed))
    }

    /// Requires that `claim` has all of `derived` that is not reducible, and no new tautology.
    pub fn conclude(&self, derived: &[Lit], claim: &[Lit]) -> Result<(), RuleError> {
        let mut rest = claim.iter();
        for &lit in self.reduce(derived) {
            ensure(rest.any(|&kept| kept == lit), RuleError::NotReducible(self.var(lit)))?;
        }
        let mut merged = opposites(derived);
        opposites(claim).try_for_each(|lit| {
            ensure(merged.any(|other| other == lit), RuleError::Tautology(self.var(lit)))
        })
    }

    /// The side conditions for a clash on `lit`, which comes after that on `pivot`.
    fn merge(&self, pivot: Lit, lit: Lit) -> Result<(), RuleError> {
        match (self.is_losers(pivot), self.is_losers(lit)) {
            (true, true) => Err(RuleError::SecondPivot(self.var(lit))),
            // The true pivot is `lit`, and what seemed to be the pivot is a merge.
            (false, true) => Err(RuleError::MergeOutsidePivot(self.var(pivot))),
            (_, false) => ensure(
                self.level(pivot) < self.level(lit),
                RuleError::MergeOutsidePivot(self.var(lit)),
            ),
        }
    }

    fn var(&self, lit: Lit) -> Var {
        self.original(lit).var()
    }

    fn level(&self, lit: Lit) -> Level {
        self.levels[lit.var().index()]
    }

    fn is_losers(&self, lit: Lit) -> bool {
        self.level(lit).player() == self.loser
    }
}

/// The positive literals of a sorted clause whose negations are in it too.
pub(super) fn opposites(clause: &[Lit]) -> impl Iterator<Item = Lit> {
    clause.windows(2).filter(|pair| pair[0] == !pair[1]).map(|pair| pair[0])
}
