//! `qedbf solve --minimize` and `--maximize`.

use super::transcript::{self, Findings, Transcript};
use crate::words;
use driver::Host;
use driver::series::{Draft, Handle, Improvement, Optimiser, Sense};
use files::Failure;
use formats::input::text::shown;
use formats::patterns::Chooser;
use serde_json::Value;

/// The options of `solve` that ask for the best move.
#[derive(clap::Args, Debug)]
#[group(id = "solve-best", multiple = false)]
#[group(conflicts_with_all = ["certificate", "proof", "stats", "cubes", "order", "moves"])]
pub struct Args {
    /// Find the winning outer move with the fewest of these true. NAME:5 gives a weight
    #[arg(long, value_name = "NAMES")]
    minimize: Vec<String>,
    /// Find the winning outer move with the most of these true
    #[arg(long, value_name = "NAMES")]
    maximize: Vec<String>,
}

impl Args {
    pub fn is_asked(&self) -> bool {
        !self.minimize.is_empty() || !self.maximize.is_empty()
    }
}

pub fn run(args: &super::Args, host: &dyn Host) -> Result<u8, Failure> {
    let (sense, lists) = match &args.best {
        Args { minimize, .. } if !minimize.is_empty() => (Sense::Minimize, minimize),
        Args { maximize, .. } => (Sense::Maximize, maximize),
    };
    transcript::run(args, host, None, |draft, context, shared| {
        let (first, terms) = (draft.first_player(), terms(&draft, lists)?);
        let mut optimiser = Optimiser::new(draft, sense, &terms)?;
        while let Some(improvement) = optimiser.improve(context)? {
            let (mut transcript, line) = (shared.lock(), format!("o {}\n", improvement.value));
            (transcript.truth, transcript.findings) = (Some(first.goal()), Some(improvement));
            transcript.stream(&line)?;
        }
        shared.lock().truth.get_or_insert(!first.goal());
        Ok(())
    })
}

/// A variable that is named twice has the later weight.
fn terms(draft: &Draft, lists: &[String]) -> Result<Vec<(Handle, u64)>, Failure> {
    let chooser = Chooser::new(draft.variables.names.iter().map(|name| &**name));
    let mut weights = vec![None; draft.var_count()];
    for entry in lists.iter().flat_map(|list| chooser.patterns(list)) {
        let weighted = entry.rsplit_once(':').filter(|_| chooser.fitting(entry).is_none());
        let (pattern, weight) = weighted.unwrap_or((entry, "1"));
        let weight: u64 = weight.parse().map_err(|_| {
            Failure::BadInput(format!("the weight in `{}` is no whole number from 0", shown(entry)))
        })?;
        for index in chooser.fitting(pattern).ok_or_else(|| transcript::unknown_name(pattern))? {
            weights[index] = Some((transcript::variable(index), weight));
        }
    }
    Ok(weights.into_iter().flatten().collect())
}

impl Findings for Option<Improvement> {
    fn last_lines(&self, transcript: &Transcript<Self>, is_finished: bool) -> String {
        let Some(best) = self else { return transcript.solution_line() };
        let lines = words::value_lines(&transcript.words, &transcript.names, &best.outer_move);
        let kind = if is_finished { "optimum" } else { "best so far, not shown to be optimal" };
        format!("{}{lines}c {kind}: {}\n", transcript.solution_line(), best.value)
    }

    fn describe(&self, transcript: &Transcript<Self>, is_finished: bool, object: &mut Value) {
        let lits = self.as_ref().map_or(&[][..], |best| &best.outer_move);
        object["outer_move"] = words::object(&transcript.words, &transcript.names, lits);
        object["value"] = self.as_ref().map(|best| best.value).into();
        object["optimal"] = (is_finished && self.is_some()).into();
    }
}
