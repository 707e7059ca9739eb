//! Runs jobs on a thread of their own, while the caller watches the limits.
//!
//! So a call returns promptly wherever its job is. The SAT solvers, which cannot change threads,
//! stay on that thread, and their owner is free to move.

use crate::{Error, Options};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use support::StopFlag;

const POLL_PERIOD: Duration = Duration::from_millis(10);
/// How long a stopped job is waited for. After that it ends in the background.
const GRACE: Duration = Duration::from_millis(200);
const STACK_BYTES: usize = 16 << 20;

type Job<State> = Box<dyn FnOnce(&mut State) + Send>;

/// The thread starts with the first job, and ends when this is dropped.
#[derive(Default)]
pub struct Worker<State> {
    jobs: Option<Sender<Job<State>>>,
    thread: Option<JoinHandle<()>>,
    joins: bool,
}

impl<State> Drop for Worker<State> {
    fn drop(&mut self) {
        self.jobs = None;
        if let Some(thread) = self.thread.take().filter(|_| self.joins) {
            let _ = thread.join();
        }
    }
}

impl<State: Default + 'static> Worker<State> {
    pub fn run<T: Send + 'static>(
        &mut self,
        options: &Options,
        job: impl FnOnce(&mut State, &StopFlag) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let start = Instant::now();
        options.ensure_within_limits(Duration::ZERO)?;
        self.joins |= options.joins_threads;
        let jobs = self.jobs.take().map_or_else(|| spawn(&mut self.thread), Ok)?;
        let (stop, (sender, result)) = (StopFlag::default(), mpsc::channel());
        let seen = stop.clone();
        // If the thread is gone, the job is dropped, and the loop below sees that.
        let _ = jobs.send(Box::new(move |state| drop(sender.send(job(state, &seen)))));
        let outcome = loop {
            match result.recv_timeout(POLL_PERIOD) {
                Ok(outcome) => break outcome,
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::fault("the solving thread panicked"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(limit) = options.ensure_within_limits(start.elapsed()) {
                stop.raise();
                let _ = result.recv_timeout(GRACE);
                break Err(limit);
            }
        };
        self.jobs = Some(jobs);
        outcome
    }
}

/// Replaces `thread`, which has ended if there is one.
fn spawn<State: Default + 'static>(
    thread: &mut Option<JoinHandle<()>>,
) -> Result<Sender<Job<State>>, Error> {
    let (sender, jobs) = mpsc::channel::<Job<State>>();
    let serve = move || {
        let mut state = State::default();
        jobs.into_iter().for_each(|job| job(&mut state));
    };
    let started = thread::Builder::new().name("qedbf".into()).stack_size(STACK_BYTES).spawn(serve);
    let started = started.map_err(|error| Error::GaveUp(format!("no thread starts: {error}")))?;
    thread.replace(started).map(JoinHandle::join);
    Ok(sender)
}
