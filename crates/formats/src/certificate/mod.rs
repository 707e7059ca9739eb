//! Strategies in AIGER files, in the dialects of QBFcert, QuAbS, CAQE, CADET and QAIGER.
//!
//! This module only matches names. Whether a strategy is legal is for `check::strategy` to say.

mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{Certificate, CertificateError, read, read_with_originals};
pub use write::{Dialect, add_output_gates, write};

/// The name of the last output, which is the constant that the strategy claims for the formula.
const RESULT: &str = "result";

/// The name that a symbol of [`write()`] stands for.
pub fn name_in(symbol: &str) -> &str {
    match symbol.split_once(' ') {
        Some((level, RESULT)) if level.parse::<u32>().is_ok() => RESULT,
        _ => symbol,
    }
}
