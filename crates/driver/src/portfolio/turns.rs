//! Carries out the scheduler's orders, on one core or several.
//!
//! An engine cannot leave the thread that made it. So with several cores each lane has a thread of
//! its own, and as many of these work at once as there are cores.

use super::memory::{MemoryBudget, Room};
use super::scheduler::{Order, Report, Scheduler};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;
use support::StopFlag;

const POLL_PERIOD: Duration = Duration::from_millis(10);
const STACK_BYTES: usize = 8 << 20;

/// One lane at work.
pub trait Worker {
    type Answer: Send;

    /// Returns the answer, or else what has happened. A raised flag ends only this turn.
    fn obey(&mut self, order: Order, stop: &StopFlag) -> Result<Self::Answer, Report>;
}

pub struct Turns<'a> {
    memory: &'a MemoryBudget<'a>,
    stop: &'a StopFlag,
    /// Ends the turns that are going on.
    interrupt: Mutex<StopFlag>,
}

impl<'a> Turns<'a> {
    pub fn new(memory: &'a MemoryBudget<'a>, stop: &'a StopFlag) -> Turns<'a> {
        Turns { memory, stop, interrupt: Mutex::new(stop.child()) }
    }

    /// Returns the first answer, or the reason of the last lane that ended.
    pub fn run<W: Worker>(
        &self,
        mut scheduler: Scheduler,
        cores: usize,
        worker: &(dyn Fn(usize) -> W + Sync),
    ) -> Result<W::Answer, &'static str> {
        let answer = thread::scope(|scope| {
            let (_alive, end) = mpsc::channel::<()>();
            // Without this thread, memory is looked at only between turns.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                while end.recv_timeout(POLL_PERIOD) == Err(RecvTimeoutError::Timeout) {
                    if self.memory.room() == Room::Full {
                        self.interrupt().raise();
                    }
                }
            });
            match cores {
                1 => self.one_by_one(&mut scheduler, worker),
                _ => self.side_by_side(&mut scheduler, cores, worker),
            }
        });
        answer.ok_or(if self.stop.is_raised() { "stopped" } else { scheduler.reason })
    }

    fn one_by_one<W: Worker>(
        &self,
        scheduler: &mut Scheduler,
        worker: &dyn Fn(usize) -> W,
    ) -> Option<W::Answer> {
        let mut workers = Vec::new();
        while let Some((lane, order, stop)) = self.next(scheduler) {
            workers.extend((workers.len()..=lane).map(worker));
            match workers[lane].obey(order, &stop) {
                Ok(answer) => return Some(answer),
                Err(report) => self.hear(scheduler, lane, order, report),
            }
        }
        None
    }

    fn side_by_side<W: Worker>(
        &self,
        scheduler: &mut Scheduler,
        cores: usize,
        worker: &(dyn Fn(usize) -> W + Sync),
    ) -> Option<W::Answer> {
        thread::scope(|scope| {
            let (reporter, reports) = mpsc::channel();
            let spawn = |lane| {
                let ((sender, orders), reporter) = (mpsc::channel(), reporter.clone());
                let serve = move || {
                    let mut worker = worker(lane);
                    for (order, stop) in orders {
                        let outcome = catch_unwind(AssertUnwindSafe(|| worker.obey(order, &stop)));
                        let _ = reporter.send((lane, order, outcome));
                    }
                };
                let thread =
                    thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, serve);
                thread.ok().map(|_| sender)
            };
            let mut threads: Vec<Option<Sender<(Order, StopFlag)>>> = Vec::new();
            loop {
                while scheduler.busy_count() < cores
                    && let Some((lane, order, stop)) = self.next(scheduler)
                {
                    threads.resize_with(threads.len().max(lane + 1), || None);
                    threads[lane] = threads[lane].take().or_else(|| spawn(lane));
                    if threads[lane].as_ref().is_none_or(|it| it.send((order, stop)).is_err()) {
                        scheduler.hear(
                            lane,
                            Report { gave_up: Some("no thread starts"), ..Report::default() },
                        );
                    }
                }
                if scheduler.busy_count() == 0 {
                    return None;
                }
                match reports.recv().ok()? {
                    (lane, order, Ok(Err(report))) => self.hear(scheduler, lane, order, report),
                    (_, _, outcome) => {
                        self.interrupt().raise();
                        return outcome.unwrap_or_else(|panic| resume_unwind(panic)).ok();
                    }
                }
            }
        })
    }

    fn next(&self, scheduler: &mut Scheduler) -> Option<(usize, Order, StopFlag)> {
        if self.stop.is_raised() {
            return None;
        }
        let (lane, order) = scheduler.next(self.memory.room())?;
        let mut interrupt = self.interrupt();
        if interrupt.is_raised() {
            *interrupt = self.stop.child();
        }
        Some((lane, order, interrupt.clone()))
    }

    fn hear(&self, scheduler: &mut Scheduler, lane: usize, order: Order, report: Report) {
        scheduler.hear(lane, report);
        // With no engine left to drop, there is nothing to wait for either.
        if order == Order::GiveWay || report.shape.is_none() && self.memory.room() == Room::Full {
            self.memory.settle();
        }
    }

    fn interrupt(&self) -> MutexGuard<'_, StopFlag> {
        self.interrupt.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
