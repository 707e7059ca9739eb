//! Cardinality and weighted sums.

use super::Word;
use super::word::{has_bit, width_of};
use crate::{Formula, Lit};

/// Up to this bound a count is in unary, which propagates better than adders.
const UNARY_BOUND: usize = 16;

impl Formula {
    /// The number of true literals.
    pub fn count(&mut self, lits: impl IntoIterator<Item = Lit>) -> Word {
        self.add_up(lits.into_iter().map(|lit| (0, lit)))
    }

    /// The sum of the weights of the true literals.
    pub fn weighted_sum(&mut self, terms: impl IntoIterator<Item = (Lit, u64)>) -> Word {
        self.add_up(terms.into_iter().flat_map(|(lit, weight)| {
            let places = (0..width_of(weight.into())).filter(move |&at| has_bit(weight.into(), at));
            places.map(move |place| (place, lit))
        }))
    }

    /// A gate that is true if `bound` or more of these are.
    pub fn at_least(&mut self, bound: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits = Vec::from_iter(lits);
        if bound == 0 || bound > lits.len() {
            return self.constant(bound == 0);
        }
        if bound > UNARY_BOUND {
            let (count, bound) = (self.count(lits), self.number(bound as u128));
            return !self.less(&count, &bound);
        }
        // At index `i`: more than `i` of the literals so far are true.
        let mut exceeds = vec![self.constant(false); bound];
        for lit in lits {
            for index in (0..bound).rev() {
                let reaches = if index == 0 { lit } else { self.and([lit, exceeds[index - 1]]) };
                exceeds[index] = self.or([exceeds[index], reaches]);
            }
        }
        exceeds[bound - 1]
    }

    /// A gate that is true if `bound` or fewer of these are.
    pub fn at_most(&mut self, bound: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        !self.at_least(bound.saturating_add(1), lits)
    }

    /// A gate that is true if just `count` of these are.
    pub fn exactly(&mut self, count: usize, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits = Vec::from_iter(lits);
        let bounds = [self.at_least(count, lits.clone()), self.at_most(count, lits)];
        self.and(bounds)
    }
}
