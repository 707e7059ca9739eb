//! Runs tasks as Slurm job arrays, over a shared folder.
//!
//! Only an outcome file counts as a result. A job that leaves the queue without one is submitted
//! again, so the driver needs no accounting database, and trusts no job state.

mod site;

use super::guard::Guard;
use super::worker::{outcome_file, task_file};
use super::{Cluster, Outcome, Pool, Task, local};
use crate::console;
use files::Failure;
use formats::input::text::printable;
use rustc_hash::FxHashSet;
use site::Refusal;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

/// No text of the user's goes into the script. Its arguments are the program, the folder, and
/// the task of element 0.
const SCRIPT: &str = r#"#!/bin/sh
task=$(($3 + ${SLURM_ARRAY_TASK_ID:-0}))
exec "$1" job "$2" "$task" >"$2/$task.log" 2>&1
"#;
/// Its argument is the name of the jobs, and perhaps a slash and the option for their clusters.
const CANCEL: &str = r#"name=${1%%/*} rest=${1#"${1%%/*}"}
scancel --quiet --user="$(id -u)" --name="$name" ${rest:+"${rest#/}"}"#;

const ATTEMPTS: u32 = 3;
/// By default, at most so many jobs are in the queue.
const WINDOW: usize = 1000;
const FOLDER_PERIOD: Duration = Duration::from_millis(200);
/// The queue is asked often at first, and then less, to spare the controller.
const QUEUE_PERIODS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];
/// The first and the longest pause after a refusal.
const PAUSES: [Duration; 2] = [Duration::from_millis(500), Duration::from_secs(30)];
/// How long the controller may fail to answer, or refuse jobs while it has none of these.
const OUTAGE: Duration = Duration::from_secs(600);
/// What a job may take beyond the limits of its task, for unpacking the formula.
const SPARE_MINUTES: u64 = 5;
const SPARE_MEGABYTES: u64 = 512;

struct Job {
    /// As `squeue` prints it: the id, and in an array an underscore and the index.
    id: String,
    /// Whether the last look at the queue missed it. Its file gets until the next look to appear.
    is_missing: bool,
    /// When its log was first seen.
    start: Option<Instant>,
}

pub struct Driver<'a> {
    cluster: &'a Cluster,
    folder: PathBuf,
    program: PathBuf,
    /// The name of all jobs, by which they are listed and cancelled.
    name: String,
    cancellation: Guard,
    cores: usize,
    /// The most that a task needs.
    seconds: Option<f64>,
    memory: Option<u64>,
    clusters: Option<String>,
    window: usize,
    /// As [`site::array_size`].
    array_size: usize,
    /// The most jobs to submit at once. It follows what `sbatch` accepts.
    batch: usize,
    /// Since when `sbatch` refuses, and when to try again.
    refused: Option<[Instant; 2]>,
    waiting: BTreeSet<usize>,
    submitted: BTreeMap<usize, Job>,
    attempts: Vec<u32>,
    /// The reasons for waiting that the user has been told.
    told: FxHashSet<String>,
    /// The ids of the jobs that are to be cancelled.
    needless: Vec<String>,
    start: Instant,
    /// When the queue was last asked, and when it last answered.
    asked: Instant,
    answered: Instant,
}

impl Pool for Driver<'_> {
    fn add(&mut self, task: Task) -> Result<usize, Failure> {
        let index = self.attempts.len();
        files::write(&task_file(&self.folder, index), |out| {
            Ok(serde_json::to_writer(out, &task)?)
        })?;
        self.seconds = self.seconds.into_iter().chain(task.seconds).reduce(f64::max);
        self.memory = self.memory.max(task.memory);
        self.attempts.push(0);
        self.waiting.insert(index);
        Ok(index)
    }

    fn cancel(&mut self, index: usize) {
        self.waiting.remove(&index);
        self.needless.extend(self.submitted.remove(&index).map(|job| job.id));
    }

    fn poll(&mut self) -> Result<Vec<(usize, Outcome)>, Failure> {
        // A job that survives this only wastes time, until all are cancelled by name.
        for ids in std::mem::take(&mut self.needless).chunks(WINDOW) {
            let _ =
                output_of(Command::new("scancel").arg("--quiet").args(&self.clusters).args(ids));
        }
        self.submit()?;
        std::thread::sleep(FOLDER_PERIOD);
        let mut outcomes = self.collect()?;
        if self.asked.elapsed()
            > (self.start.elapsed() / 20).clamp(QUEUE_PERIODS[0], QUEUE_PERIODS[1])
        {
            match self.queue() {
                Ok(queue) => {
                    outcomes.extend(self.retry_lost(&queue));
                    self.answered = Instant::now();
                }
                Err(failure) if self.answered.elapsed() > OUTAGE => return Err(failure),
                Err(_) => self.tell("squeue fails; the driver keeps trying".into()),
            }
            self.asked = Instant::now();
        }
        Ok(outcomes)
    }

    fn age(&self, index: usize) -> Option<Duration> {
        Some(self.submitted.get(&index)?.start?.elapsed())
    }
}

impl<'a> Driver<'a> {
    pub fn new(
        cluster: &'a Cluster,
        folder: PathBuf,
        program: PathBuf,
        cores: usize,
    ) -> Result<Driver<'a>, Failure> {
        output_of(Command::new("sbatch").arg("--version"))?;
        files::write(&folder.join("job.sh"), |out| out.write_all(SCRIPT.as_bytes()))?;
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let clusters = site::clusters_option(&cluster.sbatch);
        let jobs = clusters.as_ref().map_or(name.clone(), |option| format!("{name}/{option}"));
        let (window, start) =
            (cluster.max_queued.map_or(WINDOW, NonZeroUsize::get), Instant::now());
        Ok(Driver {
            cluster,
            cancellation: Guard::new(CANCEL, jobs).map_err(|it| files::failure_in(&folder, it))?,
            folder,
            program,
            name,
            cores,
            seconds: None,
            memory: None,
            array_size: site::array_size(clusters.as_deref()),
            clusters,
            window,
            batch: window,
            refused: None,
            waiting: BTreeSet::new(),
            submitted: BTreeMap::new(),
            attempts: Vec::new(),
            told: FxHashSet::default(),
            needless: Vec::new(),
            start,
            asked: start,
            answered: start,
        })
    }

    /// Submits one array of waiting tasks, if enough of the window is free.
    fn submit(&mut self) -> Result<(), Failure> {
        let (room, span) = (self.window - self.submitted.len(), self.array_size.max(1));
        let Some(&first) = self.waiting.first() else { return Ok(()) };
        let worthwhile = self.waiting.len().min(self.window.div_ceil(2)).min(self.batch).min(span);
        if room < worthwhile || self.refused.is_some_and(|[_, retry]| Instant::now() < retry) {
            return Ok(());
        }
        // The list of elements is one argument, whose length the system limits.
        let count = room.min(self.batch).min(WINDOW);
        let tasks = Vec::from_iter(self.waiting.range(..first + span).take(count).copied());
        let reply = match output_of(&mut self.sbatch(&tasks)?) {
            Ok(reply) => reply,
            Err(failure) => return self.back_off(failure, tasks.len()),
        };
        let array = reply.trim_end().lines().last().and_then(|line| line.split(';').next());
        let array: u64 = array.and_then(|it| it.parse().ok()).ok_or_else(|| {
            Failure::BadInput(format!("sbatch gave no job id: `{}`", printable(&reply)))
        })?;
        (self.refused, self.batch) = (None, self.batch.saturating_mul(2));
        for task in tasks {
            self.waiting.remove(&task);
            self.attempts[task] += 1;
            let id = match self.array_size {
                0 => array.to_string(),
                _ => format!("{array}_{}", task - first),
            };
            self.submitted.insert(task, Job { id, is_missing: false, start: None });
        }
        Ok(())
    }

    fn sbatch(&self, tasks: &[usize]) -> Result<Command, Failure> {
        let (folder, first) = (&self.folder, tasks[0]);
        let mut sbatch = Command::new("sbatch");
        // Later options win: the user may change the resources, but not what the driver relies on.
        sbatch.arg(format!("--cpus-per-task={}", self.cores));
        sbatch
            .args(self.seconds.map(|it| format!("--time={}", (it / 60.0) as u64 + SPARE_MINUTES)));
        let memory = self.memory.filter(|_| !site::asks_for_memory(&self.cluster.sbatch));
        sbatch.args(memory.map(|bytes| format!("--mem={}M", (bytes >> 20) + SPARE_MEGABYTES)));
        sbatch.arg("--output=/dev/null").args(&self.cluster.sbatch);
        sbatch.args(["--parsable", "--no-requeue", "--job-name", &self.name]);
        if self.array_size > 0 {
            let elements = Vec::from_iter(tasks.iter().map(|task| (task - first).to_string()));
            sbatch.arg(format!("--array={}", elements.join(",")));
        }
        // A driver that itself runs in an array must not pass its index on.
        sbatch.env_remove("SLURM_ARRAY_TASK_ID");
        sbatch.arg(folder.join("job.sh")).arg(&self.program).arg(folder).arg(first.to_string());
        sbatch.stdin(self.cancellation.delay().map_err(|it| files::failure_in(folder, it))?);
        Ok(sbatch)
    }

    /// Plans the next try after `sbatch` has refused `count` jobs, or gives up.
    fn back_off(&mut self, failure: Failure, count: usize) -> Result<(), Failure> {
        let (refusal, now) = (Refusal::of(failure.reason()), Instant::now());
        let since = self.refused.map_or(now, |[since, _]| since);
        // Options that have worked once are not the cause.
        let may_be_options = self.attempts.iter().all(|&attempts| attempts == 0);
        let is_stuck = self.submitted.is_empty() && now - since > OUTAGE;
        if refusal == Refusal::Other && may_be_options || is_stuck {
            return Err(failure);
        }
        let mut pause = ((now - since) / 2).clamp(PAUSES[0], PAUSES[1]);
        if refusal == Refusal::TooMany {
            self.batch = count.div_ceil(2);
            pause = if count > 1 { Duration::ZERO } else { pause };
        }
        // While jobs of this run are queued, waiting is progress.
        let since =
            if now - since > OUTAGE / 2 && !self.submitted.is_empty() { now } else { since };
        self.refused = Some([since, now + pause]);
        self.tell(format!("{}; the driver keeps trying", failure.reason()));
        Ok(())
    }

    /// The outcomes that have arrived. Listing the folder also refreshes an NFS client's cache.
    fn collect(&mut self) -> Result<Vec<(usize, Outcome)>, Failure> {
        let folder = &self.folder;
        let mut outcomes = Vec::new();
        for entry in fs::read_dir(folder).map_err(|it| files::failure_in(folder, it))?.flatten() {
            let name = entry.file_name();
            let index = |ending| name.to_str()?.strip_suffix(ending)?.parse::<usize>().ok();
            if let Some(job) = index(".log").and_then(|index| self.submitted.get_mut(&index)) {
                job.start.get_or_insert_with(Instant::now);
            }
            if let Some(index) = index(".outcome")
                && let Ok(bytes) = fs::read(outcome_file(folder, index))
                && let Ok(outcome) = serde_json::from_slice(&bytes)
                && (self.submitted.remove(&index).is_some() || self.waiting.remove(&index))
            {
                outcomes.push((index, outcome));
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(outcomes)
    }

    /// The ids of the jobs that wait or run.
    fn queue(&mut self) -> Result<FxHashSet<String>, Failure> {
        const ORDINARY: [&str; 4] = ["None", "Priority", "Resources", "Prolog"];
        let mut squeue = Command::new("squeue");
        squeue.args(["--noheader", "--all", "--array", "--format=%i %t %r", "--name", &self.name]);
        squeue.args(&self.clusters);
        // These variables would filter the list.
        for (name, _) in std::env::vars_os() {
            if name.as_encoded_bytes().starts_with(b"SQUEUE_") {
                squeue.env_remove(name);
            }
        }
        let listing = output_of(&mut squeue)?;
        let jobs = listing.lines().filter_map(|line| line.trim().split_once(' '));
        for reason in jobs.clone().filter_map(|job| job.1.strip_prefix("PD ")) {
            if !ORDINARY.contains(&reason) {
                self.tell(format!("jobs wait for this reason: {}", printable(reason)));
            }
        }
        Ok(jobs.map(|job| job.0.to_owned()).collect())
    }

    /// Puts lost tasks back to wait, and returns the outcomes of those that have had all attempts.
    fn retry_lost(&mut self, queue: &FxHashSet<String>) -> Vec<(usize, Outcome)> {
        let mut outcomes = Vec::new();
        self.submitted.retain(|&task, job| {
            let was_missing = std::mem::replace(&mut job.is_missing, !queue.contains(&job.id));
            if !(was_missing && job.is_missing) {
                return true;
            }
            let log = File::open(self.folder.join(format!("{task}.log")));
            let detail = match log.and_then(|mut log| local::last_line(&mut log)) {
                Ok(line) if line.is_empty() => line,
                Ok(line) => format!(" ({line})"),
                Err(_) => " (it never started, or its node lacks the shared folder)".into(),
            };
            let cause = format!("job {} ended without a result{detail}", job.id);
            if self.attempts[task] < ATTEMPTS {
                console::warn(format_args!("{cause}; trying again"));
                self.waiting.insert(task);
            } else {
                outcomes.push((task, Outcome::lost(format!("{cause}, in attempt {ATTEMPTS}"))));
            }
            false
        });
        outcomes
    }

    fn tell(&mut self, warning: String) {
        if self.told.insert(warning.clone()) {
            console::warn(warning);
        }
    }
}

fn output_of(command: &mut Command) -> Result<String, Failure> {
    let program = command.get_program().to_string_lossy().into_owned();
    let output = command.output().map_err(|error| {
        Failure::BadInput(format!("--slurm needs Slurm's {program}, which cannot be run: {error}"))
    })?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr).trim().replace('\n', "; ");
        return Err(Failure::BadInput(format!("{program} failed: {}", printable(&message))));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
