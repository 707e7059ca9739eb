//! Internal to qedbf, with no stable API: the trusted kernel.

pub mod derivation;
pub mod lrat;
pub mod qproof;
pub mod qrat;
pub mod resolution;
pub mod sequents;
pub mod strategy;
pub mod synthesis;
mod verdict;

pub use verdict::{MoveClaim, Subject, Verdict};

/// A side condition of a rule.
fn ensure<E>(holds: bool, error: E) -> Result<(), E> {
    if holds { Ok(()) } else { Err(error) }
}
