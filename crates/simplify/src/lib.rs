//! Internal to qedbf, with no stable API: gate reconstruction and preprocessing.

pub mod gates;
pub mod preprocess;
pub mod projection;
mod route;
pub mod sweep;

pub use route::{Route, Stage};
