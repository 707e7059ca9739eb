//! The kernel on a thread of its own, which checks one page of steps while the next is written.

use super::order::Orderer;
use super::spool::{self, Spool};
use check::Verdict;
use check::derivation::{Derivation, RuleError, Step};
use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};

type Checking = JoinHandle<Result<Checker, RuleError>>;

/// The prover may be this many pages ahead.
const QUEUE_LENGTH: usize = 16;

#[derive(Debug)]
pub(super) struct Beside {
    waiting: Spool,
    /// Until the first page is full, no thread is worth starting.
    idle: Option<Checker>,
    thread: Option<(SyncSender<Vec<u32>>, Checking)>,
}

#[derive(Debug)]
struct Checker {
    kernel: Derivation,
    orderer: Orderer,
}

impl Beside {
    pub fn new(kernel: Derivation) -> Beside {
        let idle = Some(Checker { kernel, orderer: Orderer::default() });
        Beside { waiting: Spool::default(), idle, thread: None }
    }

    /// An error may be that of an earlier step. Hints need not be in order.
    #[inline]
    pub fn push(&mut self, step: Step) -> Result<(), RuleError> {
        self.waiting.push(step);
        if self.waiting.has_full_page() { self.send() } else { Ok(()) }
    }

    pub fn verdict(&mut self) -> Result<Verdict, RuleError> {
        let mut checker = self.recall()?;
        checker.check(&self.waiting.take_page())?;
        checker.kernel.verdict()
    }

    fn send(&mut self) -> Result<(), RuleError> {
        let page = self.waiting.take_page();
        if let Some(checker) = self.idle.take() {
            self.start(checker);
        }
        match (&mut self.idle, &self.thread) {
            (Some(checker), _) => checker.check(&page),
            (_, Some((pages, _))) if pages.send(page).is_ok() => Ok(()),
            _ => self.recall().map(drop),
        }
    }

    /// The checker stays idle if no thread starts.
    fn start(&mut self, checker: Checker) {
        let (sender, pages) = mpsc::sync_channel::<Vec<u32>>(QUEUE_LENGTH);
        let (handover, arrival) = mpsc::channel::<Checker>();
        let work = move || {
            let mut checker = arrival.recv().or(Err(RuleError::NotEmpty))?;
            pages.into_iter().try_for_each(|page| checker.check(&page)).map(|()| checker)
        };
        self.thread = thread::Builder::new().spawn(work).ok().map(|thread| (sender, thread));
        self.idle = handover.send(checker).err().map(|refused| refused.0);
    }

    /// Waits until all pages that were sent are checked.
    fn recall(&mut self) -> Result<Checker, RuleError> {
        let Some((pages, thread)) = self.thread.take() else {
            return self.idle.take().ok_or(RuleError::NotEmpty);
        };
        drop(pages);
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Checker {
    fn check(&mut self, page: &[u32]) -> Result<(), RuleError> {
        let Checker { kernel, orderer } = self;
        spool::read_page(page, |step| match (kernel.apply(step), step) {
            (Err(RuleError::NoConflict), Step::Propagate { slot, clause, hints }) => {
                let hints = orderer.order(kernel.graph(), kernel.lemmas(), clause, hints)?;
                kernel.apply(Step::Propagate { slot, clause, hints })
            }
            (outcome, _) => outcome,
        })
    }
}
