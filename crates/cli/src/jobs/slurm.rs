//! Runs tasks as Slurm job arrays, over a shared folder.
//!
//! Only an outcome file counts as a result. A job that leaves the queue without one is submitted
//! again, so the driver needs no accounting database, and trusts no job state.

use super::guard::Guard;
use super::worker::{outcome_file, task_file};
use super::{Listener, Outcome, Task, Workspace, local};
use crate::console;
use files::Failure;
use formats::input::text::printable;
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

/// No text of the user's goes into the script. Its arguments are the program, the folder, and
/// the task of element 0.
const SCRIPT: &str = r#"#!/bin/sh
task=$(($3 + SLURM_ARRAY_TASK_ID))
exec "$1" job "$2" "$task" >"$2/$task.log" 2>&1
"#;
const CANCEL: &str = r#"scancel --quiet --user="$(id -u)" --name="$1""#;

const ATTEMPTS: u32 = 3;
/// At most so many jobs are in the queue. Slurm's default allows array indices up to 1000.
const WINDOW: usize = 1000;
const FOLDER_PERIOD: Duration = Duration::from_millis(200);
/// The queue is asked often at first, and then less, to spare the controller.
const QUEUE_PERIODS: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(30)];
/// How long the controller may fail to answer.
const OUTAGE: Duration = Duration::from_secs(600);
/// What a job may take beyond the limits of its task, for unpacking the formula.
const SPARE_MINUTES: u64 = 5;
const SPARE_MEGABYTES: u64 = 512;

struct Job {
    /// As `squeue` prints it: the array's id, an underscore and the index.
    id: String,
    /// Whether the last look at the queue missed it. Its file gets until the next look to appear.
    is_missing: bool,
}

struct Driver<'a> {
    workspace: &'a Workspace<'a>,
    program: &'a Path,
    /// The name of all jobs, by which they are listed and cancelled.
    name: String,
    cancellation: Guard,
    resources: Vec<String>,
    waiting: BTreeSet<usize>,
    submitted: BTreeMap<usize, Job>,
    attempts: Vec<u32>,
    /// The reasons for waiting that the user has been told.
    told: FxHashSet<String>,
}

pub fn run(
    workspace: &Workspace,
    program: &Path,
    tasks: &[Task],
    cores: usize,
    listener: Listener,
) -> Result<(), Failure> {
    if tasks.is_empty() {
        return Ok(());
    }
    let mut driver = Driver::new(workspace, program, tasks, cores)?;
    let start = Instant::now();
    let (mut asked, mut answered) = (start, start);
    while !(driver.waiting.is_empty() && driver.submitted.is_empty()) {
        driver.submit()?;
        std::thread::sleep(FOLDER_PERIOD);
        let mut outcomes = driver.collect()?;
        if asked.elapsed() > (start.elapsed() / 20).clamp(QUEUE_PERIODS[0], QUEUE_PERIODS[1]) {
            match driver.queue() {
                Ok(queue) => {
                    outcomes.extend(driver.retry_lost(&queue));
                    answered = Instant::now();
                }
                Err(failure) if answered.elapsed() > OUTAGE => return Err(failure),
                Err(_) => driver.tell("squeue fails; the driver keeps trying".into()),
            }
            asked = Instant::now();
        }
        for (index, outcome) in outcomes {
            if listener(index, outcome)?.is_break() {
                return Ok(());
            }
        }
    }
    Ok(())
}

impl<'a> Driver<'a> {
    fn new(
        workspace: &'a Workspace,
        program: &'a Path,
        tasks: &[Task],
        cores: usize,
    ) -> Result<Driver<'a>, Failure> {
        let folder = &workspace.folder;
        output_of(Command::new("sbatch").arg("--version"))?;
        files::write(&folder.join("job.sh"), |out| out.write_all(SCRIPT.as_bytes()))?;
        for (index, task) in tasks.iter().enumerate() {
            files::write(&task_file(folder, index), |out| Ok(serde_json::to_writer(out, task)?))?;
        }
        let name = folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let mut resources = vec![format!("--cpus-per-task={cores}")];
        if let Some(seconds) = tasks.iter().filter_map(|task| task.seconds).reduce(f64::max) {
            resources.push(format!("--time={}", (seconds / 60.0) as u64 + SPARE_MINUTES));
        }
        if let Some(bytes) = tasks.iter().filter_map(|task| task.memory).max() {
            resources.push(format!("--mem={}M", (bytes >> 20) + SPARE_MEGABYTES));
        }
        Ok(Driver {
            workspace,
            program,
            cancellation: Guard::new(CANCEL, &name).map_err(|it| files::failure_in(folder, it))?,
            name,
            resources,
            waiting: (0..tasks.len()).collect(),
            submitted: BTreeMap::new(),
            attempts: vec![0; tasks.len()],
            told: FxHashSet::default(),
        })
    }

    /// Submits one array of waiting tasks, if enough of the window is free.
    fn submit(&mut self) -> Result<(), Failure> {
        let room = WINDOW - self.submitted.len();
        let Some(&first) = self.waiting.first() else { return Ok(()) };
        if room < self.waiting.len().min(WINDOW / 2) {
            return Ok(());
        }
        let tasks: Vec<usize> = self.waiting.range(..first + WINDOW).take(room).copied().collect();
        let elements: Vec<String> = tasks.iter().map(|task| (task - first).to_string()).collect();
        let folder = &self.workspace.folder;
        let mut sbatch = Command::new("sbatch");
        // Later options win: the user may change the resources, but not what the driver relies on.
        sbatch.args(&self.resources).arg("--output=/dev/null").args(&self.workspace.cluster.sbatch);
        sbatch.args(["--parsable", "--no-requeue", "--job-name", &self.name]);
        sbatch.arg(format!("--array={}", elements.join(",")));
        sbatch.arg(folder.join("job.sh")).arg(self.program).arg(folder).arg(first.to_string());
        sbatch.stdin(self.cancellation.delay().map_err(|it| files::failure_in(folder, it))?);
        let reply = output_of(&mut sbatch)?;
        let array = reply.trim_end().lines().last().and_then(|line| line.split(';').next());
        let array: u64 = array.and_then(|it| it.parse().ok()).ok_or_else(|| {
            Failure::BadInput(format!("sbatch gave no job id: `{}`", printable(&reply)))
        })?;
        for (task, element) in tasks.into_iter().zip(elements) {
            self.waiting.remove(&task);
            self.attempts[task] += 1;
            self.submitted
                .insert(task, Job { id: format!("{array}_{element}"), is_missing: false });
        }
        Ok(())
    }

    /// The outcomes that have arrived. Listing the folder also refreshes an NFS client's cache.
    fn collect(&mut self) -> Result<Vec<(usize, Outcome)>, Failure> {
        let folder = &self.workspace.folder;
        let mut outcomes = Vec::new();
        for entry in fs::read_dir(folder).map_err(|it| files::failure_in(folder, it))?.flatten() {
            let name = entry.file_name();
            let index = name.to_str().and_then(|name| name.strip_suffix(".outcome")?.parse().ok());
            if let Some(index) = index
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
            let log = File::open(self.workspace.folder.join(format!("{task}.log")));
            let detail = match log.and_then(|mut log| local::last_line(&mut log)) {
                Ok(line) if line.is_empty() => line,
                Ok(line) => format!(" ({line})"),
                Err(_) => " (it never started, or its node lacks the shared folder)".into(),
            };
            let cause = format!("job {} ended without a result{detail}", job.id);
            if self.attempts[task] < ATTEMPTS {
                console::warn(format_args!("cause; trying again"));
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
