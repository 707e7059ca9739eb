//! The check behind [`crate::Formula::check`], which is that of the command without options.

use super::strategy::Finding;
use super::{Args, examine};
use crate::failure::Failure;
use crate::files;
use clap::{Args as _, Command, FromArgMatches};
use formula::{Formula, Player};
use std::path::PathBuf;
use support::StopFlag;

/// The winner that `evidence` proves, which is one file or two.
pub fn check_files(
    formula: &Formula,
    evidence: Vec<PathBuf>,
    stop: &StopFlag,
) -> Result<Player, Failure> {
    let mut args = Args::augment_args(Command::new("check"))
        .try_get_matches_from(["check", "FILE", "EVIDENCE"])
        .and_then(|matches| Args::from_arg_matches(&matches))
        .expect("all options have defaults");
    args.evidence = evidence;
    args.strategy.stop = stop.clone();
    match examine(formula, None, files::open(&args.evidence[0])?, &args)? {
        Finding::Wins(winner) => Ok(winner),
        Finding::Loses(play) => {
            let play: Vec<String> = play.iter().map(|&lit| formula.names.of_lit(lit)).collect();
            let cause = format!("the strategy loses the play {}", play.join(" "));
            Err(files::rejection(&args.evidence[0], cause))
        }
    }
}
