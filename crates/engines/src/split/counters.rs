//! What the search counts for `--stats`.

use crate::Counter;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub decisions: u64,
    pub units: u64,
    pub pure_literals: u64,
    /// Second cases that the reason of the first made needless: of false subproblems, and of true.
    pub skipped_cases: [u64; 2],
    pub cache_hits: u64,
    pub divisions: u64,
}

impl Counters {
    pub fn listed(&self) -> [(Counter, u64); 7] {
        [
            (Counter::Decisions, self.decisions),
            (Counter::UnitLiterals, self.units),
            (Counter::PureLiterals, self.pure_literals),
            (Counter::FalseCasesSkipped, self.skipped_cases[0]),
            (Counter::TrueCasesSkipped, self.skipped_cases[1]),
            (Counter::CacheHits, self.cache_hits),
            (Counter::Divisions, self.divisions),
        ]
    }
}
