//! A solver for quantified Boolean formulas that proves every answer.
//!
//! Build or read a [`Formula`], solve it with some [`Options`], and take the outer move or the
//! whole [`Strategy`] from the [`Answer`]. For many related formulas, use a [`Solver`].
//!
//! ```
//! use qedbf::{Formula, Options};
//!
//! // For all x there is a y that differs from it.
//! let mut formula = Formula::new();
//! let x = formula.forall("x")?;
//! let y = formula.exists("y")?;
//! let differ = formula.xor(x, y);
//! formula.add_clause([differ]);
//!
//! let answer = formula.solve(&Options::new().verify(true).strategy(true))?;
//! assert!(answer.is_true());
//! assert_eq!(answer.strategy().expect("asked for").reply(&[x])?, [!y]);
//! # Ok::<(), qedbf::Error>(())
//! ```

#![warn(missing_docs)]

mod answer;
mod choices;
mod error;
mod formula;
mod lit;
mod model;
mod moves;
mod optimum;
mod options;
#[doc(hidden)]
pub mod parts;
mod report;
mod solver;
mod storage;
mod strategy;
mod synthesis;
mod words;
mod worker;
mod written;

pub use answer::Answer;
pub use choices::{Calculus, Engine, Form};
pub use error::Error;
pub use formula::Formula;
pub use lit::Lit;
pub use model::{Choice, Term, Values, Word};
pub use moves::WinningMoves;
pub use optimum::Optimum;
pub use options::Options;
pub use report::{Report, Statistics, solve_file};
pub use solver::{Position, Solver};
pub use strategy::Strategy;
pub use synthesis::Synthesis;
pub use words::Natural;

/// Runs the `qedbf` command, and returns its exit code. This is no part of the stable API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_line() -> u8 {
    cli::run()
}

/// Like [`run_command_line`], inside an interpreter. Jobs start `program`.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub fn run_command_as(program: std::path::PathBuf, arguments: Vec<std::ffi::OsString>) -> u8 {
    cli::run_as(Some(program), arguments)
}
