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

mod api;
mod commands;
mod failure;
mod files;
mod jobs;
mod limits;
mod portfolio;
mod record;
mod traces;
mod validation;
mod verdict;

pub use api::{Answer, Error, Formula, Lit, Options, Solver, Strategy, WinningMoves};

use std::sync::atomic::{AtomicBool, Ordering};

static IS_COMMAND: AtomicBool = AtomicBool::new(false);

/// Whether the process is ours. A library must leave signals and standard error to its host.
fn is_command() -> bool {
    IS_COMMAND.load(Ordering::Relaxed)
}

/// Runs the `qedbf` command, and returns its exit code. This is no part of the stable API.
#[doc(hidden)]
pub fn run_command_line() -> u8 {
    IS_COMMAND.store(true, Ordering::Relaxed);
    commands::run().unwrap_or_else(|failure| failure.report())
}
