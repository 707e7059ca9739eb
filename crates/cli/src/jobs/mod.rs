//! Runs many commands, on local cores or as Slurm job arrays.

mod guard;
mod local;
mod slurm;
pub mod worker;

pub use guard::release_guards;

use crate::lines;
use files::Failure;
use guard::Guard;
use serde::{Deserialize, Serialize};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::Duration;

static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Names the command that tasks run as `qedbf`, if that is not the running executable.
pub fn set_program(program: PathBuf) {
    PROGRAM.get_or_init(|| program);
}

fn program() -> Result<PathBuf, Failure> {
    let program = PROGRAM.get().cloned().map_or_else(std::env::current_exe, Ok);
    program.map_err(|error| Failure::BadInput(format!("cannot find this program: {error}")))
}

/// A shell command. `qedbf` in it is this program, and `$TMPDIR` an empty folder of its own.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Task {
    pub script: String,
    /// The script's `$1`, `$2` and so on.
    pub arguments: Vec<String>,
    /// A file to unpack into `$TMPDIR` before the clock starts, and its name there.
    pub input: Option<(PathBuf, String)>,
    pub seconds: Option<f64>,
    /// The resident bytes of all its processes together.
    pub memory: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Ending {
    /// As in a shell, a signal counts as 128 plus its number.
    Exit(i32),
    TimeLimit,
    MemoryLimit,
    /// The task could not start, or was ended from outside. That says nothing about its command.
    Lost,
}

impl Ending {
    /// The answer, if the task is a solver that has found one.
    pub fn truth(&self) -> Option<bool> {
        match *self {
            Ending::Exit(code) => lines::of_exit_code(code),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub ending: Ending,
    pub seconds: f64,
    /// The last line on standard error, or why the task is lost.
    pub message: String,
}

impl Outcome {
    fn lost(cause: impl ToString) -> Outcome {
        Outcome { ending: Ending::Lost, seconds: 0.0, message: cause.to_string() }
    }
}

/// Tasks that wait or run, numbered from 0. Dropping it ends them all.
pub trait Pool {
    fn add(&mut self, task: Task) -> Result<usize, Failure>;

    /// The task will not be reported.
    fn cancel(&mut self, index: usize);

    /// Waits a moment, and returns the tasks that have ended.
    fn poll(&mut self) -> Result<Vec<(usize, Outcome)>, Failure>;

    /// For how long the task has been running, if it is.
    fn age(&self, index: usize) -> Option<Duration>;
}

/// Where tasks run.
#[derive(clap::Args, Debug)]
#[group(id = "cluster")]
pub struct Cluster {
    /// Run the parts or the benchmark runs as Slurm job arrays
    #[arg(long)]
    pub slurm: bool,
    /// Pass this option to sbatch, as in --sbatch=--partition=long
    #[arg(long, value_name = "OPTION", requires = "slurm", allow_hyphen_values = true)]
    sbatch: Vec<String>,
    /// Keep at most so many jobs in Slurm's queue [default: 1000]
    #[arg(long, value_name = "N", requires = "slurm")]
    max_queued: Option<NonZeroUsize>,
    /// A folder that all nodes share [default: the current one]
    #[arg(long, value_name = "DIR", requires = "slurm")]
    shared_folder: Option<PathBuf>,
}

/// A folder that tasks can read and write. It goes when this is dropped, or the process ends.
pub struct Workspace<'a> {
    pub cluster: &'a Cluster,
    pub folder: PathBuf,
    _removal: Guard,
}

impl Cluster {
    pub fn workspace(&self) -> Result<Workspace<'_>, Failure> {
        let parent = match self.slurm {
            true => self.shared_folder.clone().unwrap_or_else(|| ".".into()),
            false => std::env::temp_dir(),
        };
        let (folder, removal) = guard::temporary_folder(&parent).map_err(|error| {
            files::failure_in(&parent, format_args!("cannot make a folder for jobs: {error}"))
        })?;
        Ok(Workspace { cluster: self, folder, _removal: removal })
    }
}

impl<'a> Workspace<'a> {
    /// `width` is the number of tasks that run at once locally, and the cores of each on Slurm.
    pub fn pool(&self, width: usize) -> Result<Box<dyn Pool + 'a>, Failure> {
        let (folder, program) = (self.folder.clone(), program()?);
        Ok(match self.cluster.slurm {
            true => Box::new(slurm::Driver::new(self.cluster, folder, program, width)?),
            false => Box::new(local::Threads::new(folder, program, width)),
        })
    }

    /// `listener` hears of each task once, by its index.
    pub fn run(
        &self,
        tasks: &[Task],
        width: usize,
        listener: &mut dyn FnMut(usize, Outcome) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        if tasks.is_empty() {
            return Ok(());
        }
        let (mut pool, mut left) = (self.pool(width)?, tasks.len());
        tasks.iter().try_for_each(|task| pool.add(task.clone()).map(drop))?;
        while left > 0 {
            for (index, outcome) in pool.poll()? {
                listener(index, outcome)?;
                left -= 1;
            }
        }
        Ok(())
    }
}

/// `path` as a task must have it: absolute, and in UTF-8.
pub fn portable(path: &Path) -> Result<String, Failure> {
    let absolute = std::path::absolute(path).map_err(|error| files::failure_in(path, error))?;
    let text = absolute.into_os_string().into_string();
    text.map_err(|_| files::failure_in(path, "the path is not UTF-8"))
}
