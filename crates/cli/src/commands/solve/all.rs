//! `qedbf solve --all`.

use crate::{console, exit, lines, reading};
use driver::series::{Call, Draft, Series};
use driver::{EngineChoice, Event, Finding, Host, Input, Outcome};
use files::{Failure, OutputFile};
use formula::{Lit, Names};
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
    /// Whether the kernel has confirmed every search so far.
    is_verified: bool,
    start: Instant,
    size: [u64; 2],
    truth: Option<bool>,
    count: u64,
}

enum End {
    Complete,
    EnoughMoves,
    Stopped(String),
}

pub fn run(args: &super::Args, host: &dyn Host) -> Result<u8, Failure> {
    if args.engine == EngineChoice::Split {
        return Err(Failure::BadInput("--all needs another engine than split".into()));
    }
    let listing = Arc::new(Mutex::new(Listing {
        out: OutputFile::create(Path::new("-"))?,
        kept: args.json.then(Vec::new),
        is_verified: true,
        start: Instant::now(),
        size: [0, 0],
        truth: None,
        count: 0,
    }));
    let shared = listing.clone();
    let watch = args.limits.watch(move |reason| {
        let mut listing = lock(&shared);
        let code = listing
            .end(End::Stopped(reason.into()))
            .unwrap_or_else(|failure| exit::report(&failure));
        // No move may follow the count.
        std::mem::forget(listing);
        code
    });
    let end = list(args, host, &listing);
    watch.finish();
    lock(&listing).end(end?)
}

fn list(args: &super::Args, host: &dyn Host, listing: &Mutex<Listing>) -> Result<End, Failure> {
    let parsed = reading::read_for_moves(args.file())?;
    lock(listing).size = [parsed.var_count, parsed.clause_count];
    let (draft, names) = (&Draft::of_formula(&parsed.formula), parsed.formula.names.clone());
    drop(parsed);
    let (config, mut series) = (args.config()?, Series::default());
    for count in 0..args.all.max_moves.map_or(u64::MAX, NonZeroU64::get) {
        let call = Call { series: &mut series, draft, assumptions: &[] };
        let host = Search { host, is_first: count == 0 };
        let finding = match driver::run(Input::Series(call), &config, &host, &StopFlag::default())?
        {
            Outcome::Decided(decision, _) => decision.finding,
            Outcome::Unknown(reason) => return Ok(End::Stopped(reason)),
        };
        let mut listing = lock(listing);
        listing.decide(&finding)?;
        if finding.winner() != draft.first_player() {
            return Ok(End::Complete);
        }
        listing.add(&names, finding.outer_move())?;
        series.exclude(&draft.handles(finding.outer_move()));
    }
    Ok(End::EnoughMoves)
}

/// Only the first search warns about the options.
struct Search<'a> {
    host: &'a dyn Host,
    is_first: bool,
}

impl Host for Search<'_> {
    fn notice(&self, event: Event) {
        if self.is_first || !matches!(event, Event::Warning(_)) {
            self.host.notice(event);
        }
    }
}

fn lock(listing: &Mutex<Listing>) -> MutexGuard<'_, Listing> {
    listing.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Listing {
    /// Only the first search decides the formula.
    fn decide(&mut self, finding: &Finding) -> Result<(), Failure> {
        self.is_verified &= finding.is_verified();
        if self.truth.is_some() {
            return Ok(());
        }
        self.truth = Some(finding.winner().goal());
        self.print_solution_line()
    }

    fn add(&mut self, names: &Names, found: &[Lit]) -> Result<(), Failure> {
        self.count += 1;
        let values = found.iter().map(|&lit| (names.of(lit.var()), lit.is_positive()));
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
        let reason = if let End::Stopped(reason) = &end { Some(reason) } else { None };
        if let Some(reason) = reason {
            console::note(format_args!("unknown: {reason}"));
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
                    "warnings": console::warnings(),
                    "variables": self.size[0],
                    "clauses": self.size[1],
                    "seconds": self.start.elapsed().as_millis() as f64 / 1000.0,
                });
                if let Some(reason) = reason {
                    object["reason"] = reason.as_str().into();
                }
                object.to_string()
            }
        };
        self.print(line + "\n")?;
        Ok(lines::exit_code(self.truth.filter(|_| reason.is_none())))
    }

    fn print_solution_line(&mut self) -> Result<(), Failure> {
        if self.kept.is_some() {
            return Ok(());
        }
        self.print(lines::solution_line(self.truth, self.size))
    }

    fn print(&mut self, text: String) -> Result<(), Failure> {
        let written = self.out.write_all(text.as_bytes()).and_then(|()| self.out.flush());
        written.map_err(|error| self.out.failure(error))
    }
}
