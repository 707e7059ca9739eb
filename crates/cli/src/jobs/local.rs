//! Runs tasks on this machine.

use super::guard::Guard;
use super::{Ending, Listener, Outcome, Task};
use crate::console;
use crate::unix::{SIGKILL, SIGTERM, processes};
use files::Failure;
use formats::input::text::printable;
use std::error::Error;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::process::{Child, ExitStatus, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};
use support::StopFlag;

const POLL_PERIOD: Duration = Duration::from_millis(25);
/// So much of the end of standard error is searched for the last line.
const TAIL_BYTES: u64 = 400;

pub fn run_all(
    folder: &Path,
    program: &Path,
    tasks: &[Task],
    width: usize,
    listener: Listener,
) -> Result<(), Failure> {
    if tasks.iter().any(|task| task.memory.is_some()) && files::memory::used().is_none() {
        console::warn("this system does not report memory use, so jobs have no memory limit");
    }
    let (next, stop) = (&AtomicUsize::new(0), &StopFlag::default());
    thread::scope(|scope| {
        let (sender, outcomes) = mpsc::channel();
        for sender in vec![sender; width.min(tasks.len())] {
            scope.spawn(move || {
                let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                for index in indices.take_while(|&it| it < tasks.len() && !stop.is_raised()) {
                    let _ = sender.send((index, run(folder, program, &tasks[index], stop)));
                }
            });
        }
        let mut replies = outcomes.into_iter().map(|(index, outcome)| listener(index, outcome));
        let last = replies.find(|reply| !reply.as_ref().is_ok_and(|flow| flow.is_continue()));
        stop.raise();
        last.transpose().map(drop)
    })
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
