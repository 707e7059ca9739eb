//! `qedbf job`: what one element of a Slurm job array runs.
//!
//! The driver writes `N.task` into the shared folder, and the job answers with `N.outcome`. That
//! file appears whole or not at all, so a job that dies leaves no result.

use super::{Ending, Task, guard, local};
use files::Failure;
use std::path::{Path, PathBuf};
use std::time::Duration;
use support::StopFlag;

/// Slurm signals the processes of a job one by one. A solver that gives up at that signal must not
/// pass for one that gave up by itself, so the job waits this long for its own signal.
const LINGER: Duration = Duration::from_secs(1);

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The driver's shared folder
    folder: PathBuf,
    /// The number of the task
    index: usize,
}

pub fn task_file(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("{index}.task"))
}

pub fn outcome_file(folder: &Path, index: usize) -> PathBuf {
    folder.join(format!("{index}.outcome"))
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let path = task_file(&args.folder, args.index);
    let task: Task = serde_json::from_slice(&files::read_bytes(&path)?)
        .map_err(|error| files::failure_in(&path, error))?;
    let program = super::program()?;
    let parent = std::env::temp_dir();
    let (scratch, _removal) =
        guard::temporary_folder(&parent).map_err(|error| files::failure_in(&parent, error))?;
    let outcome = local::run(&scratch, &program, &task, &StopFlag::default());
    if matches!(outcome.ending, Ending::Exit(_)) && outcome.ending.truth().is_none() {
        std::thread::sleep(LINGER);
    }
    if outcome.ending == Ending::Lost {
        return Err(Failure::BadInput(outcome.message));
    }
    let path = outcome_file(&args.folder, args.index);
    files::write(&path, |out| Ok(serde_json::to_writer(out, &outcome)?))?;
    Ok(0)
}
