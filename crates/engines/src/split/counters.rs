//! What the search counts for `--stats`.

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
    pub fn by_name(&self) -> [(&'static str, u64); 7] {
        [
            ("decisions", self.decisions),
            ("unit literals", self.units),
            ("pure literals", self.pure_literals),
            ("false cases skipped", self.skipped_cases[0]),
            ("true cases skipped", self.skipped_cases[1]),
            ("cache hits", self.cache_hits),
            ("divisions", self.divisions),
        ]
    }
}
