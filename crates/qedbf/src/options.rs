//! How to solve, and when to stop.

use crate::{Calculus, Engine, Error, Form};
use driver::{Config, Feature, ProofKind};
use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// What a call must deliver, and its limits. By default: only the answer and the outer move, on all
/// cores, without limits.
///
/// ```
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering};
/// use std::time::Duration;
/// use qedbf::{Error, Formula, Options};
///
/// let cancel = Arc::new(AtomicBool::new(false));
/// let seen = cancel.clone();
/// let options = Options::new()
///     .time_limit(Duration::from_secs(60))
///     .interrupt_when(move || seen.load(Ordering::Relaxed));
///
/// cancel.store(true, Ordering::Relaxed); // from any thread, at any time
/// assert_eq!(Formula::new().solve(&options).unwrap_err(), Error::Interrupted);
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    config: Config,
    proof: Option<PathBuf>,
    without: Vec<String>,
    time_limit: Option<Duration>,
    pub(crate) joins_threads: bool,
    interrupt: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// Has the kernel check each answer, with its outer move, failed assumptions and strategy.
    pub fn verify(mut self, verify: bool) -> Options {
        self.config.wanted.verifies = verify;
        self
    }

    /// Asks for [`Answer::strategy`](crate::Answer::strategy). That can take longer.
    pub fn strategy(mut self, strategy: bool) -> Options {
        self.config.wanted.strategy = strategy;
        self
    }

    /// Writes the winning strategy of each call to this file, as AIGER.
    pub fn certificate(mut self, path: impl Into<PathBuf>) -> Options {
        self.config.wanted.certificate = Some(path.into());
        self
    }

    /// Writes a proof of each call to this file. Its ending tells the kind, as for `qedbf --proof`.
    /// The proof is of [`Answer::formula`](crate::Answer::formula): of the file that it was read
    /// from, or else of the `.qdimacs` that it writes, or with gates the `.qcir`.
    pub fn proof(mut self, path: impl Into<PathBuf>) -> Options {
        self.proof = Some(path.into());
        self
    }

    /// Uses only this engine. A [`Solver`](crate::Solver) then starts afresh for each call.
    pub fn engine(mut self, engine: Engine) -> Options {
        self.config.engine = engine.inner();
        self
    }

    /// Solves only this form. A [`Solver`](crate::Solver) then starts afresh for each call.
    pub fn form(mut self, form: Form) -> Options {
        self.config.form = Some(form.inner());
        self
    }

    /// Holds [`Engine::Qcdcl`] to this proof system.
    pub fn calculus(mut self, calculus: Calculus) -> Options {
        self.config.calculus = Some(calculus.inner());
        self
    }

    /// Switches off a technique, by its name for `qedbf --without`.
    pub fn without(mut self, technique: &str) -> Options {
        self.without.push(technique.into());
        self
    }

    /// Uses at most this many cores. With 0, all that the process may use.
    pub fn threads(mut self, threads: usize) -> Options {
        self.config.threads = NonZeroUsize::new(threads);
        self
    }

    /// The seed of random choices. With one thread, it determines the run.
    pub fn seed(mut self, seed: u64) -> Options {
        self.config.seed = seed;
        self
    }

    /// Ends each call with [`Error::TimeLimit`] after this much wall-clock time.
    pub fn time_limit(mut self, limit: Duration) -> Options {
        self.time_limit = Some(limit);
        self
    }

    /// Keeps the whole process within this many resident bytes, or ends the call with
    /// [`Error::MemoryLimit`]. This has no effect on a system without `/proc`.
    pub fn memory_limit(mut self, bytes: u64) -> Options {
        self.config.memory = Some(bytes);
        self
    }

    /// Ends a call with [`Error::Interrupted`] when `condition` holds. The calling thread asks at
    /// the start, and then about every 10 ms.
    pub fn interrupt_when(
        mut self,
        condition: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Options {
        self.interrupt = Some(Arc::new(condition));
        self
    }

    /// Lets no thread outlive its call, or its [`Solver`](crate::Solver). Otherwise a call returns
    /// at once at a limit, and its thread may take a moment longer to end.
    pub fn join_threads(mut self, join: bool) -> Options {
        self.joins_threads = join;
        self
    }

    pub(crate) fn writes_proof(&self) -> bool {
        self.proof.is_some()
    }

    pub(crate) fn config(&self) -> Result<Config, Error> {
        let mut config = self.config.clone();
        if let Some(path) = &self.proof {
            config.wanted.proof = Some((ProofKind::of(path).map_err(Error::of)?, path.clone()));
        }
        for name in &self.without {
            let feature = Feature::all().find(|entry| entry.1 == name);
            let unknown = || Error::BadInput(format!("no technique is called {name:?}"));
            config.features.without.push(feature.ok_or_else(unknown)?.0);
        }
        Ok(config)
    }

    /// The same limits and method, for calls that give neither a strategy nor a file.
    pub(crate) fn for_moves(&self) -> Options {
        let mut options = self.clone().strategy(false);
        (options.proof, options.config.wanted.certificate) = (None, None);
        options
    }

    /// The options for the rest of a call that has taken so long.
    pub(crate) fn after(&self, elapsed: Duration) -> Options {
        Options { time_limit: self.time_limit.map(|it| it.saturating_sub(elapsed)), ..self.clone() }
    }

    pub(crate) fn ensure_within_limits(&self, elapsed: Duration) -> Result<(), Error> {
        if self.interrupt.as_ref().is_some_and(|condition| condition()) {
            Err(Error::Interrupted)
        } else if self.time_limit.is_some_and(|limit| elapsed >= limit) {
            Err(Error::TimeLimit)
        } else if self
            .config
            .memory
            .is_some_and(|limit| files::memory::used().map(|it| it.resident) > Some(limit))
        {
            Err(Error::MemoryLimit)
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("verify", &self.config.wanted.verifies)
            .field("strategy", &self.config.wanted.strategy)
            .field("threads", &self.config.threads)
            .field("seed", &self.config.seed)
            .field("time_limit", &self.time_limit)
            .field("memory_limit", &self.config.memory)
            .finish_non_exhaustive()
    }
}
