//! Splits a formula on outermost variables, and merges the evidence of the parts.
//!
//! If the owner of those variables wins a part, the cube and that part's strategy win the whole.
//! If the other player wins every part, a multiplexer on the cube's variables picks the strategy.
//! Each lemma of a part's LRAT proof holds in the whole when the cube does, so the proofs merge
//! with no SAT call. The `.qed` proofs of the parts join in the same way, with no strategy.
//! Nothing here is trusted: the kernel checks the result against the whole.

mod choose;
mod join;
mod merge;
mod part;
mod repeat;
#[cfg(test)]
mod tests;
mod translate;

pub use choose::CubeTree;
pub use join::{JoinError, Joined};
pub use merge::Merged;
pub use part::Part;
