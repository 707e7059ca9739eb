//! Runs tasks on this machine.

use super::guard::Guard;
use super::{Ending, Outcome, Pool, Task};
use crate::console;
use crate::unix::{SIGKILL, SIGTERM, processes};
use files::Failure;
use formats::input::text::printable;
use std::collections::BTreeMap;
use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Child, ExitStatus, Stdio};
use std::sync::Once;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use support::StopFlag;

/// The index of a task, and what has come of it.
type Ended = (usize, Outcome);

const POLL_PERIOD: Duration = Duration::from_millis(25);
/// So much of the end of standard error is searched for the last line.
const TAIL_BYTES: u64 = 400;

/// A thread for each task that runs.
pub struct Threads {
    folder: PathBuf,
    program: PathBuf,
    width: usize,
    count: usize,
    waiting: BTreeMap<usize, Task>,
    running: BTreeMap<usize, Running>,
    outcomes: (Sender<Ended>, Receiver<Ended>),
}

struct Running {
    stop: StopFlag,
    start: Instant,
    thread: JoinHandle<()>,
}

impl Threads {
    pub fn new(folder: PathBuf, program: PathBuf, width: usize) -> Threads {
        let (waiting, running) = Default::default();
        Threads { folder, program, width, count: 0, waiting, running, outcomes: mpsc::channel() }
    }

    fn fill(&mut self) -> Result<(), Failure> {
        while self.running.len() < self.width
            && let Some((index, task)) = self.waiting.pop_first()
        {
            let (folder, program, stop) =
                (self.folder.clone(), self.program.clone(), StopFlag::default());
            let (sender, seen) = (self.outcomes.0.clone(), stop.clone());
            let work = move || _ = sender.send((index, run(&folder, &program, &task, &seen)));
            let thread = thread::Builder::new().spawn(work);
            let thread =
                thread.map_err(|error| Failure::Undecided(format!("no thread starts: {error}")))?;
            self.running.insert(index, Running { stop, start: Instant::now(), thread });
        }
        Ok(())
    }
}

impl Pool for Threads {
    fn add(&mut self, task: Task) -> Result<usize, Failure> {
        static WARNED: Once = Once::new();
        if task.memory.is_some() && files::memory::used().is_none() {
            WARNED.call_once(|| {
                console::warn(
                    "this system does not report memory use, so jobs have no memory limit",
                )
            });
        }
        self.waiting.insert(self.count, task);
        self.count += 1;
        self.fill().map(|()| self.count - 1)
    }

    fn cancel(&mut self, index: usize) {
        self.waiting.remove(&index);
        self.running.get(&index).inspect(|running| running.stop.raise());
    }

    fn poll(&mut self) -> Result<Vec<(usize, Outcome)>, Failure> {
        self.fill()?;
        let ended = self.outcomes.1.recv_timeout(POLL_PERIOD).ok();
        let is_wanted =
            |(index, _): &_| self.running.remove(index).is_some_and(|it| !it.stop.is_raised());
        Ok(ended.filter(is_wanted).into_iter().collect())
    }

    fn age(&self, index: usize) -> Option<Duration> {
        Some(self.running.get(&index)?.start.elapsed())
    }
}

impl Drop for Threads {
    fn drop(&mut self) {
        self.running.values().for_each(|running| running.stop.raise());
        std::mem::take(&mut self.running).into_values().for_each(|it| _ = it.thread.join());
    }
}

/// Runs `task` with a scratch folder in `folder`. No process that it starts outlives the call.
pub fn run(folder: &Path, program: &Path, task: &Task, stop: &StopFlag) -> Outcome {
    try_run(folder, program, task, stop).unwrap_or_else(Outcome::lost)
}

fn try_run(
    folder: &Path,
    program: &Path,
    task: &Task,
    stop: &StopFlag,
) -> Result<Outcome, Box<dyn Error>> {
    let scratch = tempfile::tempdir_in(folder)?;
    if let Some((source, name)) = &task.input {
        std::fs::write(scratch.path().join(name), files::read_bytes(source)?)?;
    }
    let mut stderr = tempfile::tempfile_in(folder)?;
    let guard = Guard::new(processes::KILL_FAMILY, "")?;
    let script = format!("qedbf() {{ \"$QEDBF\" \"$@\"; }}; {}", task.script);
    let mut command = processes::member_shell(&script, guard.process_group);
    command.args(&task.arguments);
    command.env("QEDBF", program).env("TMPDIR", scratch.path());
    command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let child = command.spawn()?;
    let (ending, seconds) = supervise(child, guard, start, task, stop)?;
    let message = match ending {
        Ending::Lost => "it was killed from outside".into(),
        _ => last_line(&mut stderr)?,
    };
    Ok(Outcome { ending, seconds, message })
}

fn supervise(
    mut child: Child,
    guard: Guard,
    start: Instant,
    task: &Task,
    stop: &StopFlag,
) -> io::Result<(Ending, f64)> {
    let limit = task.seconds.unwrap_or(f64::INFINITY);
    let (sender, exit) = mpsc::channel();
    // A thread of its own sees the exit at once, so that polling adds nothing to the time.
    thread::spawn(move || sender.send((child.wait(), start.elapsed().as_secs_f64())));
    loop {
        match exit.recv_timeout(POLL_PERIOD) {
            Ok((_, seconds)) if seconds >= limit => return Ok((Ending::TimeLimit, limit)),
            Ok((status, seconds)) => return Ok((ending_of(status?), seconds)),
            Err(RecvTimeoutError::Timeout) if !stop.is_raised() => {}
            Err(_) => return Ok((Ending::Lost, 0.0)),
        }
        let seconds = start.elapsed().as_secs_f64();
        if seconds >= limit {
            return Ok((Ending::TimeLimit, limit));
        }
        let used = || processes::resident_bytes_of_family(guard.process_group);
        if task.memory.is_some_and(|bytes| used() > bytes) {
            return Ok((Ending::MemoryLimit, seconds));
        }
    }
}

fn ending_of(status: ExitStatus) -> Ending {
    match processes::exit_code(status) {
        code if [SIGKILL, SIGTERM].contains(&(code - 128)) => Ending::Lost,
        code => Ending::Exit(code),
    }
}

pub fn last_line(file: &mut File) -> io::Result<String> {
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(TAIL_BYTES)))?;
    let mut tail = Vec::new();
    file.take(TAIL_BYTES).read_to_end(&mut tail)?;
    Ok(printable(String::from_utf8_lossy(&tail).trim_end().lines().last().unwrap_or_default()))
}
