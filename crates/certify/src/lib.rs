//! Internal to qedbf, with no stable API: turns lemmas into evidence for the kernel.

mod bits;
pub mod extract;
mod follow;
pub mod foreign;
pub mod gates;
mod guards;
mod import;
mod lrat_trim;
pub mod minimise;
pub mod parts;
mod preprocess;
mod prover;
pub mod qrat;
mod replay;
mod route;
mod stage;
pub mod strategy;
mod sweep;
pub mod synthesis;
mod tseitin;

pub use follow::Follower;
pub use import::Import;
pub use lrat_trim::LratTrimmer;
pub use prover::{Keep, ProofError, Prover, Recorded};
pub use replay::{replay, replay_through};
pub use route::confirm;
pub use stage::{ClauseLemmas, ViewPremise, confirm_plain, import_true_view};
