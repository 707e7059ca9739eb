//! `qedbf solve --cubes`: each part is a file, which another `qedbf` process solves.

use crate::jobs::{self, Cluster, Ending, Pool, Task};
use driver::{Named, PartEnding, PartNeeds, PartReport, Workspace};
use files::Failure;
use formula::Player;
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

const MAX_PARTS: i64 = 10_000;
/// A part may be split again after this time.
const LONG_LOCALLY: Duration = Duration::from_secs(1);
const LONG_ON_SLURM: Duration = Duration::from_secs(30);

#[derive(clap::Args, Debug)]
#[group(id = "solve-cubes")]
#[command(mut_arg("slurm", |slurm| slurm.requires("cubes")))]
pub struct Args {
    /// Split along the prefix into at most N parts at a time, and solve them side by side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_PARTS))]
    #[arg(conflicts_with = "all")]
    pub cubes: Option<u16>,
    /// Keep the finished parts in this folder, and skip those that it already has
    #[arg(long, value_name = "DIR", requires = "cubes")]
    resume: Option<PathBuf>,
    #[command(flatten)]
    cluster: Cluster,
}

pub struct Processes<'a> {
    args: &'a super::Args,
    /// It ends its tasks before their folder goes.
    pool: Box<dyn Pool + 'a>,
    jobs: jobs::Workspace<'a>,
    /// The user's folder for parts, and the lock on it.
    kept: Option<(PathBuf, File)>,
    /// By the index of its task.
    parts: Vec<PathBuf>,
    tasks: FxHashMap<PathBuf, usize>,
}

impl<'a> Processes<'a> {
    pub fn new(args: &'a super::Args) -> Result<Processes<'a>, Failure> {
        let kept = args.cubes.resume.as_deref().map(lock).transpose()?;
        let jobs = args.cubes.cluster.workspace()?;
        let width = match jobs.cluster.slurm {
            true => args.threads.map_or(1, |threads| threads.get()),
            false => driver::cores(args.threads),
        };
        Ok(Processes {
            args,
            pool: jobs.pool(width)?,
            jobs,
            kept,
            parts: Vec::new(),
            tasks: FxHashMap::default(),
        })
    }

    /// The command for the part whose files start with `$1`. Further arguments are options.
    fn script(&self, threads: usize, needs: PartNeeds) -> String {
        let mut script =
            format!("p=$1; shift; qedbf solve --threads {threads} --seed {}", self.args.seed);
        if needs.strategy {
            script += r#" --certificate "$p.aig""#;
        }
        if let Some(kind) = needs.proof {
            script += &format!(r#" --proof "$p.{}""#, kind.name());
        }
        script + &format!(r#" --json "$@" "$p" >"$p.{}""#, PartReport::ENDING)
    }

    /// The user's choices of how to search, as a part's command takes them.
    fn search_options(&self) -> Vec<String> {
        let args = self.args;
        let choices = [
            Some(format!("--engine={}", args.engine.name())),
            args.form.map(|form| format!("--form={}", form.name())),
            args.calculus.map(|calculus| format!("--calculus={}", calculus.name())),
            args.limits
                .memory_bytes()
                .map(|bytes| format!("--memory-limit={}K", bytes.div_ceil(1024))),
        ];
        let without = args.without.iter().map(|feature| format!("--without={}", feature.name()));
        choices.into_iter().flatten().chain(without).collect()
    }
}

impl Workspace for Processes<'_> {
    fn folder(&self) -> &Path {
        self.kept.as_ref().map_or(&self.jobs.folder, |kept| &kept.0)
    }

    fn width(&self) -> usize {
        if self.jobs.cluster.slurm { usize::MAX } else { driver::cores(self.args.threads) }
    }

    fn start(&mut self, part: &Path, needs: PartNeeds) -> Result<(), Failure> {
        let threads = match self.jobs.cluster.slurm {
            true => self.args.threads.map_or(1, |threads| threads.get()),
            false => (self.width() / needs.count).max(1),
        };
        let index = self.pool.add(Task {
            script: self.script(threads, needs),
            arguments: [vec![jobs::portable(part)?], self.search_options()].concat(),
            input: None,
            seconds: self.args.limits.seconds(),
            memory: self.args.limits.memory_bytes(),
        })?;
        self.parts.push(part.into());
        self.tasks.insert(part.into(), index);
        Ok(())
    }

    fn cancel(&mut self, part: &Path) {
        self.tasks.remove(part).into_iter().for_each(|index| self.pool.cancel(index));
    }

    fn poll(&mut self) -> Result<Vec<(PathBuf, PartEnding)>, Failure> {
        let outcomes = self.pool.poll()?.into_iter();
        outcomes.map(|(index, outcome)| Ok((self.parts[index].clone(), ending(outcome)?))).collect()
    }

    fn runs_long(&self, part: &Path) -> bool {
        let long = if self.jobs.cluster.slurm { LONG_ON_SLURM } else { LONG_LOCALLY };
        self.tasks.get(part).and_then(|&index| self.pool.age(index)).is_some_and(|age| age >= long)
    }

    fn report(&self, part: &Path) -> Option<PartReport> {
        super::part_report::read(part)
    }
}

/// Makes the folder if need be, and keeps other runs out.
fn lock(folder: &Path) -> Result<(PathBuf, File), Failure> {
    let open = || File::options().append(true).create(true).open(folder.join("lock"));
    let file = fs::create_dir_all(folder).and_then(|()| open());
    let file = file.map_err(|error| files::failure_in(folder, error))?;
    if crate::unix::is_locked_by_another(&file) {
        return Err(files::failure_in(folder, "another qedbf is writing to this folder"));
    }
    Ok((folder.into(), file))
}

fn ending(outcome: jobs::Outcome) -> Result<PartEnding, Failure> {
    if let Some(truth) = outcome.ending.truth() {
        return Ok(PartEnding::Won(Player::winner_of(truth)));
    }
    Ok(PartEnding::Open(match outcome.ending {
        Ending::Exit(70) => return Err(Failure::SelfCheck(outcome.message)),
        Ending::Exit(0) | Ending::Lost => outcome.message.replace("unknown: ", ""),
        Ending::Exit(code) => format!("exit code {code}: {}", outcome.message),
        Ending::TimeLimit => "time limit reached".into(),
        Ending::MemoryLimit => driver::OUT_OF_MEMORY.into(),
    }))
}
