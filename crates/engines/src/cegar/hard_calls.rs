//! Keeps engines on one view from making the same hard SAT call.
//!
//! Until their refinements differ, they all ask the same. The first to be held up by a call claims
//! it, and the others wait and then try its move. They check that move themselves, so two calls
//! that only look alike cost time, and change no answer.

use formula::Edge;
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const MOVES_KEPT: usize = 64;

/// A hash of the block, its lemmas and its assumptions.
pub type CallKey = u64;

#[derive(Clone, Debug, Default)]
pub struct HardCalls(Arc<Mutex<Ledger>>);

#[derive(Debug, Default)]
struct Ledger {
    /// Each with the lane that works on it.
    claimed: Vec<(CallKey, usize)>,
    moves: VecDeque<(CallKey, Vec<Edge>)>,
}

pub enum Advice {
    Work,
    WaitFor(usize),
    Try(Vec<Edge>),
}

/// One lane's access to the calls.
pub struct Caller {
    calls: HardCalls,
    lane: usize,
    claim: Option<CallKey>,
}

impl HardCalls {
    pub fn caller(&self, lane: usize) -> Caller {
        Caller { calls: self.clone(), lane, claim: None }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Caller {
    /// What to do about a call that has outlasted a turn.
    pub fn ask(&mut self, key: CallKey) -> Advice {
        let mut ledger = self.calls.ledger();
        ledger.claimed.retain(|claim| claim.1 != self.lane);
        self.claim = None;
        if let Some((_, edges)) = ledger.moves.iter().find(|found| found.0 == key) {
            return Advice::Try(edges.clone());
        }
        if let Some(&(_, lane)) = ledger.claimed.iter().find(|claim| claim.0 == key) {
            return Advice::WaitFor(lane);
        }
        ledger.claimed.push((key, self.lane));
        self.claim = Some(key);
        Advice::Work
    }

    /// Ends its claim, if it has one, with the move that it has `found`. A refutation is in this
    /// lane's journal alone, so a lane that needs one finds its own.
    pub fn finish(&mut self, found: impl FnOnce() -> Option<Vec<Edge>>) {
        let Some(key) = self.claim.take() else { return };
        let mut ledger = self.calls.ledger();
        ledger.claimed.retain(|claim| claim.1 != self.lane);
        ledger.moves.extend(found().map(|edges| (key, edges)));
        if ledger.moves.len() > MOVES_KEPT {
            ledger.moves.pop_front();
        }
    }
}

impl Drop for Caller {
    fn drop(&mut self) {
        self.finish(|| None);
    }
}
