//! One run of the driver, and what it tells beside the answer.

use crate::worker::Worker;
use crate::{Error, Options};
use driver::series::Context;
use driver::{Config, Decision, Event, Host, Input, Outcome};
use files::Failure;
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use support::StopFlag;

/// How an answer was found. Its names and texts are for people, and may change.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The engine and the form that found the answer.
    pub solved_by: String,
    /// What `qedbf --stats` prints.
    pub counters: Vec<(String, u64)>,
    /// What was odd about the input, and each option that had no effect.
    pub warnings: Vec<String>,
}

/// The result of [`solve_file`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// Whether the formula is true.
    pub is_true: bool,
    /// Whether the kernel has confirmed the answer and the outer move.
    pub is_verified: bool,
    /// If the owner of the outermost block wins, a winning value for each of its variables.
    pub outer_move: Vec<(String, bool)>,
    /// How the answer was found.
    pub statistics: Statistics,
}

/// Solves a file as the command does. Unlike [`Formula::read`](crate::Formula::read), it keeps the
/// quantifiers of a non-prenex formula in place, and solves independent parts apart.
///
/// ```
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("doors.limboole");
/// std::fs::write(&path, "(#x ?y (x <-> y)) & (?z z)").unwrap();
/// let report = qedbf::solve_file(&path, &qedbf::Options::new().verify(true))?;
/// assert!(report.is_true && report.is_verified);
/// # Ok::<(), qedbf::Error>(())
/// ```
///
/// # Errors
/// [`Error::BadInput`], the limit that was reached, or [`Error::SelfCheck`].
pub fn solve_file(path: impl AsRef<Path>, options: &Options) -> Result<Report, Error> {
    let (path, mut config) = (path.as_ref().to_owned(), options.config()?);
    config.wanted.strategy = false;
    Worker::default().run(options, move |(), stop| {
        let (Decision { finding, names, .. }, statistics) = run(Input::File(&path), &config, stop)?;
        let values =
            finding.outer_move().iter().map(|lit| (names.of(lit.var()).into(), lit.is_positive()));
        let (is_true, is_verified) = (finding.winner().goal(), finding.is_verified());
        Ok(Report { is_true, is_verified, outer_move: values.collect(), statistics })
    })
}

#[derive(Default)]
struct Warnings(Mutex<Vec<String>>);

impl Host for Warnings {
    fn notice(&self, event: Event) {
        if let Event::Warning(text) = event {
            self.0.lock().unwrap_or_else(PoisonError::into_inner).push(text.into());
        }
    }
}

/// Runs the driver, and commits its files unless the caller has stopped waiting.
pub(crate) fn run(
    input: Input,
    config: &Config,
    stop: &StopFlag,
) -> Result<(Decision, Statistics), Error> {
    let warnings = Warnings::default();
    if config.memory.is_some() && files::memory::used().is_none() {
        warnings.warn("this system does not report memory use, so the memory limit has no effect");
    }
    let mut decision = match driver::run(input, config, &warnings, stop).map_err(Error::of)? {
        _ if stop.is_raised() => return Err(Error::Interrupted),
        Outcome::Unknown(reason) => return Err(Error::of(Failure::Undecided(reason))),
        Outcome::Decided(decision, outputs) => {
            outputs.commit().map(|()| *decision).map_err(Error::of)?
        }
    };
    let statistics = Statistics {
        solved_by: std::mem::take(&mut decision.solved_by),
        counters: std::mem::take(&mut decision.statistics),
        warnings: warnings.0.into_inner().unwrap_or_else(PoisonError::into_inner),
    };
    Ok((decision, statistics))
}

/// Runs a job of several calls, which writes no file.
pub(crate) fn in_context<T>(
    config: &Config,
    stop: &StopFlag,
    job: impl FnOnce(Context) -> Result<T, Failure>,
) -> Result<T, Error> {
    job(Context { config, host: &driver::Silent, stop }).map_err(Error::of)
}
