//! Internal to qedbf, with no stable API: the one way from a formula to its answer.
//!
//! A face fills in a [`Config`] and calls [`run`], or makes a [`checking::Check`] for stored evidence.

pub mod checking;
mod config;
pub mod evidence;
mod host;
#[cfg(test)]
mod lies;
mod methods;
mod outcome;
mod outputs;
mod overlap;
mod plan;
mod portfolio;
pub mod position;
mod proof_file;
mod run;
pub mod series;
mod smaller;
pub mod synthesis;
pub mod traces;
pub mod words;

pub use config::{Config, EngineChoice, Named, ProofKind, Reading, Wanted, cores};
pub use engines::Calculus;
pub use host::{Event, Host, PartEnding, PartNeeds, PartReport, Silent, Work, Workspace};
pub use methods::certify::CircuitFiles;
pub use outcome::{Decision, Finding, Outcome};
pub use outputs::Outputs;
pub use portfolio::{Feature, Features, Form, OUT_OF_MEMORY, preprocessing_ticks};
pub use run::{Input, run};
