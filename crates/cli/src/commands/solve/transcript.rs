//! The output of a series of searches, which the watch over the limits may end at any time.

use crate::{console, exit, lines, reading, words};
use driver::series::{Context, Draft, Handle, Node};
use driver::words::Words;
use driver::{EngineChoice, Host};
use files::{Failure, OutputFile};
use formats::input::text::shown;
use formula::Names;
use serde_json::Value;
use std::io::Write;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use support::StopFlag;

/// What a question has found so far.
pub trait Findings: Send + 'static {
    /// The last lines. `is_finished` unless a limit has struck.
    fn last_lines(&self, transcript: &Transcript<Self>, is_finished: bool) -> String;

    /// Adds to the JSON object.
    fn describe(&self, transcript: &Transcript<Self>, is_finished: bool, object: &mut Value);
}

pub struct Transcript<F: ?Sized> {
    out: OutputFile,
    pub is_json: bool,
    verifies: bool,
    start: Instant,
    size: [u64; 2],
    pub names: Names,
    pub words: Words,
    pub truth: Option<bool>,
    pub findings: F,
}

pub struct Shared<F>(Arc<Mutex<Transcript<F>>>);

impl<F> Shared<F> {
    pub fn lock(&self) -> MutexGuard<'_, Transcript<F>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Reads the formula, has `search` fill in the findings, and returns the exit code.
pub fn run<F: Findings>(
    args: &super::Args,
    host: &dyn Host,
    findings: F,
    search: impl FnOnce(Draft, Context, &Shared<F>) -> Result<(), Failure>,
) -> Result<u8, Failure> {
    if args.engine == EngineChoice::Split {
        let cause = "--all, --count, --minimize and --maximize need another engine than split";
        return Err(Failure::BadInput(cause.into()));
    }
    let shared = Shared(Arc::new(Mutex::new(Transcript {
        out: OutputFile::create(Path::new("-"))?,
        is_json: args.json,
        verifies: args.verify,
        start: Instant::now(),
        size: [0, 0],
        names: Names::counting(0),
        words: Words::default(),
        truth: None,
        findings,
    })));
    let watched = Shared(shared.0.clone());
    let watch = args.limits.watch(move |reason| {
        let mut transcript = watched.lock();
        let code = transcript.end(Some(reason)).unwrap_or_else(|failure| exit::report(&failure));
        // Nothing may follow the last line.
        std::mem::forget(transcript);
        code
    });
    let searched = args.config().and_then(|config| {
        let draft = read(args, &shared)?;
        search(draft, Context { config: &config, host, stop: &StopFlag::default() }, &shared)
    });
    watch.finish();
    match searched {
        Ok(()) => shared.lock().end(None),
        Err(Failure::Undecided(reason)) => shared.lock().end(Some(&reason)),
        Err(failure) => Err(failure),
    }
}

fn read<F>(args: &super::Args, shared: &Shared<F>) -> Result<Draft, Failure> {
    let parsed = reading::read_for_moves(args.file())?;
    let (draft, words) =
        (Draft::of_formula(&parsed.formula), args.showing.words(&parsed.formula.names)?);
    let mut transcript = shared.lock();
    transcript.size = [parsed.var_count, parsed.clause_count];
    (transcript.names, transcript.words) = (parsed.formula.names, words);
    Ok(draft)
}

pub fn variable(index: usize) -> Handle {
    Handle::new(Node::Variable(index))
}

pub fn unknown_name(pattern: &str) -> Failure {
    Failure::BadInput(format!("the formula has no variable for `{}`", shown(pattern)))
}

impl<F: Findings> Transcript<F> {
    /// Prints at once, unless the output is JSON.
    pub fn stream(&mut self, text: &str) -> Result<(), Failure> {
        if self.is_json { Ok(()) } else { self.print(text) }
    }

    /// A search that was cut short exits like an unknown answer.
    fn end(&mut self, reason: Option<&str>) -> Result<u8, Failure> {
        if let Some(reason) = reason {
            console::note(format_args!("unknown: {reason}"));
        }
        let text = if self.is_json {
            let mut object = serde_json::json!({
                "result": self.truth.map_or("unknown".into(), |truth| truth.to_string()),
                "verified": self.verifies && self.truth.is_some(),
                "warnings": console::warnings(),
                "variables": self.size[0],
                "clauses": self.size[1],
                "seconds": self.start.elapsed().as_millis() as f64 / 1000.0,
            });
            self.findings.describe(self, reason.is_none(), &mut object);
            if let Some(reason) = reason {
                object["reason"] = reason.into();
            }
            words::json_line(&object)
        } else {
            self.findings.last_lines(self, reason.is_none())
        };
        self.print(&text)?;
        Ok(lines::exit_code(self.truth.filter(|_| reason.is_none())))
    }

    fn print(&mut self, text: &str) -> Result<(), Failure> {
        let written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        written.map_err(|error| self.out.failure(error))
    }

    pub fn solution_line(&self) -> String {
        lines::solution_line(self.truth, self.size)
    }
}
