//! Internal to qedbf, with no stable API: makes a formula smaller, or splits it.

pub mod components;
pub mod contexts;
pub mod cubes;
pub mod gates;
pub mod guards;
pub mod preprocess;
pub mod projection;
mod route;
pub mod sweep;

pub use route::{Route, Stage};
