//! The ways to find an answer. An unknown one is [`files::Failure::Undecided`].

pub mod buckets;
pub mod certify;
pub mod cubes;
pub mod lanes;
pub mod resolution;
pub mod trees;

use engines::Stop;
use files::Failure;

/// The failure for an engine that had all the ticks that it could ask for.
pub fn undecided(stop: Stop) -> Failure {
    Failure::Undecided(match stop {
        Stop::GaveUp(reason) => reason.into(),
        Stop::OutOfTicks | Stop::WaitsFor(_) => "stopped".into(),
    })
}
