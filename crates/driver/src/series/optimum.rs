//! The best winning first move, by a series of calls that each assume a bound on the cost.
//!
//! The bound drops twice as far after each success, and by one after a failure. The search ends
//! when a call has shown that no move is cheaper than the best.

use super::searches::{Context, Searches};
use super::sum::Sum;
use super::{Draft, Handle};
use files::{Failure, fault};
use formula::Lit;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Minimize,
    Maximize,
}

#[derive(Clone, Debug)]
pub struct Improvement {
    /// The sum of the weights of the true literals.
    pub value: u64,
    pub outer_move: Vec<Lit>,
}

pub struct Optimiser {
    searches: Searches,
    /// What is minimised: for a maximum, the weights that are missed.
    costs: Vec<(Handle, u64)>,
    sense: Sense,
    total: u64,
    /// The cost of the best move, and the gates for the bounds.
    best: Option<(u64, Sum)>,
    /// No move costs less than this.
    floor: u64,
    stride: u64,
}

impl Optimiser {
    pub fn new(draft: Draft, sense: Sense, terms: &[(Handle, u64)]) -> Result<Optimiser, Failure> {
        draft.ensure_outermost(terms.iter().map(|term| term.0), "optimised")?;
        let total = terms.iter().try_fold(0u64, |sum, term| sum.checked_add(term.1));
        let too_large = || Failure::BadInput("the weights must add up to less than 2^63".into());
        let total = total.filter(|&total| total < 1 << 63).ok_or_else(too_large)?;
        let costs = terms.iter().map(|term| (term.0.negate_if(sense == Sense::Maximize), term.1));
        let (searches, costs) = (Searches::new(draft), costs.collect());
        Ok(Optimiser { searches, costs, sense, total, best: None, floor: 0, stride: 1 })
    }

    /// A winning move that is better than all before. `None` shows that there is none.
    pub fn improve(&mut self, context: Context) -> Result<Option<Improvement>, Failure> {
        loop {
            let Some((best, sum)) = &self.best else {
                let found = self.searches.next(&[], context)?;
                return found.map(|outer_move| self.adopt(outer_move, u64::MAX)).transpose();
            };
            if self.floor == *best {
                return Ok(None);
            }
            let bound = best - (self.stride - 1).min((best - self.floor) / 2);
            let is_cheaper = !sum.reaches(&mut self.searches.draft, bound);
            match self.searches.next(&[is_cheaper], context)? {
                Some(outer_move) => {
                    self.stride = self.stride.saturating_mul(2);
                    return self.adopt(outer_move, bound).map(Some);
                }
                None => (self.floor, self.stride) = (bound, 1),
            }
        }
    }

    fn adopt(&mut self, outer_move: Vec<Lit>, bound: u64) -> Result<Improvement, Failure> {
        let draft = &mut self.searches.draft;
        let played: FxHashSet<Handle> = draft.handles(&outer_move).into_iter().collect();
        let cost = self.costs.iter().filter(|it| played.contains(&it.0)).map(|it| it.1).sum();
        if !(self.floor..bound).contains(&cost) {
            return Err(fault("the cost of the outer move is out of its bounds"));
        }
        let sum = self.best.take().map_or_else(|| Sum::new(draft, &self.costs, cost), |it| it.1);
        self.best = Some((cost, sum));
        let value = if self.sense == Sense::Maximize { self.total - cost } else { cost };
        Ok(Improvement { value, outer_move })
    }
}
