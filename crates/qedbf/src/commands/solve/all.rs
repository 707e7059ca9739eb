//! `qedbf solve --all`.

use super::EngineChoice;
use crate::api::{Session, Settings};
use crate::failure::Failure;
use crate::files::{self, OutputFile};
use crate::portfolio::Features;
use crate::{Error, Formula, Lit, verdict};
use serde_json::{Value, json};
use std::io::Write;
use std::num::NonZeroU64;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;
use support::StopFlag;

/// The options of `solve` that list moves.
#[derive(clap::Args, Debug)]
#[group(id = "solve-all")]
pub struct Args {
    /// List every winning assignment of the outermost block, one line each, and count them
    #[arg(id = "all", long = "all", conflicts_with_all = ["certificate", "proof", "stats"])]
    pub is_asked: bool,
    /// With --all, stop after this many
    #[arg(long, value_name = "N", requires = "all")]
    max_moves: Option<NonZeroU64>,
}

/// What has been found. The watch over the limits may end it at any time.
struct Listing {
    out: OutputFile,
    /// The moves, if they are kept for a JSON object and not streamed.
    kept: Option<Vec<Value>>,
    is_verified: bool,
    start: Instant,
    size: [u64; 2],
    truth: Option<bool>,
    count: u64,
}

enum End<'a> {
    Complete,
    EnoughMoves,
    Stopped(&'a str),
}

pub fn run(args: &super::Args) -> Result<u8, Failure> {
    let listing = Arc::new(Mutex::new(Listing {
        out: OutputFile::create(Path::new("-"))?,
        kept: args.json.then(Vec::new),
        is_verified: args.verify,
        start: Instant::now(),
        size: [0, 0],
        truth: None,
        count: 0,
    }));
    let shared = listing.clone();
    let watch = args.limits.watch(move |reason| {
        let mut listing = lock(&shared);
        let code = listing.end(End::Stopped(reason)).unwrap_or_else(|failure| failure.report());
        // No move may follow the count.
        std::mem::forget(listing);
        code
    });
    let outcome = list(args, &listing);
    watch.finish();
    let mut listing = lock(&listing);
    match outcome? {
        Ok(end) => listing.end(end),
        Err(Error::SelfCheck(cause)) => Err(Failure::SelfCheck(cause)),
        Err(reason) => listing.end(End::Stopped(&reason.to_string())),
    }
}

fn list(
    args: &super::Args,
    listing: &Mutex<Listing>,
) -> Result<Result<End<'static>, Error>, Failure> {
    let parsed = files::read_parsed(args.file.as_deref().unwrap_or(Path::new("-")))?;
    lock(listing).size = [parsed.var_count, parsed.clause_count];
    let formula = Formula::of_parsed(&parsed);
    drop(parsed);
    let settings = Settings {
        verifies: args.verify,
        needs_strategy: false,
        threads: args.threads,
        seed: args.seed,
        engine: Some(args.engine).filter(|&engine| engine != EngineChoice::Auto),
        form: args.form,
        calculus: args.calculus,
        features: Features { without: args.without.clone() },
    };
    let (mut session, stop) = (Session::default(), StopFlag::default());
    for _ in 0..args.all.max_moves.map_or(u64::MAX, NonZeroU64::get) {
        let found = match session.next_move(&formula, &settings, &stop) {
            Ok(found) => found,
            Err(error) => return Ok(Err(error)),
        };
        let mut listing = lock(listing);
        listing.decide(found.is_some() == formula.first_player().goal())?;
        let Some(found) = found else { return Ok(Ok(End::Complete)) };
        listing.add(&formula, &found)?;
    }
    Ok(Ok(End::EnoughMoves))
}

fn lock(listing: &Mutex<Listing>) -> MutexGuard<'_, Listing> {
    listing.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Listing {
    /// Only the first search decides the formula.
    fn decide(&mut self, truth: bool) -> Result<(), Failure> {
        if self.truth.is_some() {
            return Ok(());
        }
        self.truth = Some(truth);
        self.print_solution_line()
    }

    fn add(&mut self, formula: &Formula, found: &[Lit]) -> Result<(), Failure> {
        self.count += 1;
        let values = found.iter().filter_map(|&lit| Some((formula.name(lit)?, !lit.is_negated())));
        if let Some(kept) = &mut self.kept {
            kept.push(values.collect());
            return Ok(());
        }
        let word = |(name, value)| format!("{}{name} ", if value { "" } else { "-" });
        self.print(format!("V {}0\n", values.map(word).collect::<String>()))
    }

    /// Prints the count, and returns the exit code. A list that was cut short is "unknown".
    fn end(&mut self, end: End) -> Result<u8, Failure> {
        let (count, is_complete) = (self.count, matches!(end, End::Complete));
        let reason = if let End::Stopped(reason) = end { Some(reason) } else { None };
        if let Some(reason) = reason {
            files::note(format_args!("unknown: {reason}"));
        }
        if self.truth.is_none() {
            self.print_solution_line()?;
        }
        let line = match self.kept.take() {
            None => {
                format!("c winning moves: {}{count}", if is_complete { "" } else { "at least " })
            }
            Some(moves) => {
                let mut object = json!({
                    "result": self.truth.map_or("unknown".into(), |truth| truth.to_string()),
                    "verified": self.is_verified && self.truth.is_some(),
                    "moves": moves,
                    "count": count,
                    "complete": is_complete,
                    "variables": self.size[0],
                    "clauses": self.size[1],
                    "seconds": self.start.elapsed().as_millis() as f64 / 1000.0,
                });
                if let Some(reason) = reason {
                    object["reason"] = reason.into();
                }
                object.to_string()
            }
        };
        self.print(line + "\n")?;
        Ok(verdict::exit_code(self.truth.filter(|_| reason.is_none())))
    }

    fn print_solution_line(&mut self) -> Result<(), Failure> {
        if self.kept.is_some() {
            return Ok(());
        }
        self.print(verdict::solution_line(self.truth, self.size))
    }

    fn print(&mut self, text: String) -> Result<(), Failure> {
        let written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        written.map_err(|error| self.out.failure(error))
    }
}
