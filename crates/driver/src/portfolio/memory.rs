//! The memory budget of a run.
//!
//! It counts what the system says the process holds, so no engine has to report its own.

use files::memory::{self, Bytes};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

/// From this percentage on, no further lane starts.
const CROWDED: u64 = 50;
/// At this percentage a lane must give way. The rest is for steps that cannot stop halfway.
const FULL: u64 = 75;
/// Freed memory may stay resident, so the next lane gives way only after this much growth.
const GROWTH: u64 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    Plenty,
    Crowded,
    Full,
}

pub struct MemoryBudget<'a> {
    allowed: Bytes,
    used: &'a (dyn Fn() -> Option<Bytes> + Sync),
    /// The percentage at which memory is full.
    full: AtomicU64,
}

impl<'a> MemoryBudget<'a> {
    /// At most `limit` resident bytes, and no more than the system allows.
    pub fn of_process(limit: Option<u64>) -> MemoryBudget<'a> {
        static ALLOWED: OnceLock<Bytes> = OnceLock::new();
        let allowed = *ALLOWED.get_or_init(memory::allowed);
        let resident = limit.map_or(allowed.resident, |limit| limit.min(allowed.resident));
        MemoryBudget::new(Bytes { resident, ..allowed }, &memory::used)
    }

    pub fn new(allowed: Bytes, used: &'a (dyn Fn() -> Option<Bytes> + Sync)) -> MemoryBudget<'a> {
        MemoryBudget { allowed, used, full: FULL.into() }
    }

    pub fn resident_bytes(&self) -> u64 {
        (self.used)().map_or(0, |used| used.resident)
    }

    pub fn room(&self) -> Room {
        match self.percent_used() {
            percent if percent >= self.full.load(Ordering::Relaxed) => Room::Full,
            CROWDED.. => Room::Crowded,
            _ => Room::Plenty,
        }
    }

    /// A lane has given way.
    pub fn settle(&self) {
        self.full.store(FULL.max(self.percent_used() + GROWTH), Ordering::Relaxed);
    }

    fn percent_used(&self) -> u64 {
        let Some(used) = (self.used)() else { return 0 };
        let percent = |used: u64, allowed: u64| 100 * used / allowed.max(1);
        percent(used.resident, self.allowed.resident).max(percent(used.mapped, self.allowed.mapped))
    }
}
