//! `qedbf solve --all` and `--count`.

use super::transcript::{self, Findings, Shared, Transcript};
use crate::words;
use driver::Host;
use driver::series::{Context, Draft, Moves};
use driver::words::BigUint;
use files::Failure;
use formats::patterns::Chooser;
use serde_json::Value;
use std::num::NonZeroU64;

/// The options of `solve` that list moves.
#[derive(clap::Args, Debug)]
#[group(id = "solve-all")]
#[command(group(clap::ArgGroup::new("moves").conflicts_with_all(["certificate", "proof", "stats", "cubes", "order"])))]
pub struct Args {
    /// List every winning assignment of the outermost block, one line each, and count them
    #[arg(long, group = "moves")]
    all: bool,
    /// Count the winning assignments of the outermost block, without listing each
    #[arg(long, group = "moves")]
    count: bool,
    /// With --all or --count, tell moves apart by these variables alone
    #[arg(long, value_name = "NAMES", requires = "moves")]
    project: Vec<String>,
    /// With --all, stop after this many
    #[arg(long, value_name = "N", requires = "all", conflicts_with = "count")]
    max_moves: Option<NonZeroU64>,
}

impl Args {
    pub fn is_asked(&self) -> bool {
        self.all || self.count
    }
}

#[derive(Default)]
struct Listing {
    /// The moves, if they are kept for a JSON object.
    kept: Option<Vec<Value>>,
    count: BigUint,
    is_complete: bool,
}

pub fn run(args: &super::Args, host: &dyn Host) -> Result<u8, Failure> {
    let listing =
        Listing { kept: (args.json && args.all.all).then(Vec::new), ..Listing::default() };
    transcript::run(args, host, listing, |draft, context, shared| {
        list(&args.all, draft, context, shared)
    })
}

fn list(
    args: &Args,
    draft: Draft,
    context: Context,
    shared: &Shared<Listing>,
) -> Result<(), Failure> {
    let chooser = Chooser::new(draft.variables.names.iter().map(|name| &**name));
    let shown = chooser.choose(&args.project).map_err(transcript::unknown_name)?;
    let shown = Vec::from_iter(shown.into_iter().map(transcript::variable));
    let first = draft.first_player();
    let mut moves = Moves::new(draft, (!args.project.is_empty()).then_some(&shown))?;
    for _ in 0..args.max_moves.map_or(u64::MAX, NonZeroU64::get) {
        let found = match args.count {
            true => moves.next_cube(context)?.map(|cube| (cube.move_count(), None)),
            false => moves.next_move(context)?.map(|lits| (BigUint::from(1u8), Some(lits))),
        };
        let transcript = &mut *shared.lock();
        if transcript.truth.is_none() {
            transcript.truth = Some(first.goal() == found.is_some());
            transcript.stream(&transcript.solution_line())?;
        }
        let Some((count, lits)) = found else {
            transcript.findings.is_complete = true;
            break;
        };
        transcript.findings.count += count;
        let Transcript { words, names, findings, .. } = transcript;
        match (lits, &mut findings.kept) {
            (None, _) => {}
            (Some(lits), Some(kept)) => kept.push(words::object(words, names, &lits)),
            (Some(lits), None) => {
                let texts = words::texts(words, names, &lits).into_iter().map(|text| text + " ");
                transcript.stream(&format!("V {}0\n", String::from_iter(texts)))?;
            }
        }
    }
    Ok(())
}

impl Findings for Listing {
    fn last_lines(&self, transcript: &Transcript<Self>, _: bool) -> String {
        let first =
            if transcript.truth.is_none() { transcript.solution_line() } else { String::new() };
        let bound = if self.is_complete { "" } else { "at least " };
        format!("{first}c winning moves: {bound}{}\n", self.count)
    }

    fn describe(&self, _: &Transcript<Self>, _: bool, object: &mut Value) {
        object["count"] = words::number(&self.count, self.count.bits() as usize);
        object["complete"] = self.is_complete.into();
        if let Some(moves) = &self.kept {
            object["moves"] = moves.clone().into();
        }
    }
}
