//! `qedbf check`.

mod library;
mod qproof;
mod qrat;
pub(super) mod report;
mod resolution;
mod sequents;
pub(super) mod strategy;

pub use library::check_files;

use crate::failure::Failure;
use crate::files;
use crate::limits::Limits;
use formats::input::Parsed;
use formula::Formula;
use report::{accept, accept_transformation, fail, reject_with_play};
use std::io::BufRead;
use std::path::{Path, PathBuf};
use strategy::Finding;

/// The options that several kinds of evidence share.
#[derive(clap::Args, Debug)]
pub struct Common {
    /// The formula
    pub file: PathBuf,
    /// Write the steps of the proof that its conclusion needs
    #[arg(long, value_name = "FILE")]
    pub trimmed: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    common: Common,
    /// A strategy, a strategy and its LRAT proof, or a proof
    #[arg(required = true, num_args = 1..=2)]
    evidence: Vec<PathBuf>,
    #[command(flatten)]
    strategy: strategy::Args,
    #[command(flatten)]
    qrat: qrat::Args,
    #[command(flatten)]
    resolution: resolution::Args,
    #[command(flatten)]
    sequents: sequents::Args,
}

const EXAMPLES: &str = "\
Examples:
  qedbf check game.qcir s.aag s.lrat    check a strategy by its proof
  qedbf check game.qcir s.aag           find the proof first, or the play that beats the strategy
  qedbf check game.qdimacs proof.qrp    check a proof; the content tells its kind
  qedbf check a.qdimacs p.qrat --result b.qdimacs    check that both have the same value

Exit codes: 0 verified, 1 rejected, 2 unreadable input or bad usage, 3 undecided within the limits.";

pub fn run(args: &Args) -> Result<u8, Failure> {
    ensure_distinct_outputs(args)?;
    let json = args.common.json;
    let watch =
        args.common.limits.watch(move |reason| fail(Failure::Undecided(reason.into()), json));
    if let Some(result) = &args.qrat.result {
        let outcome = qrat::check_transformation(&args.common.file, &args.evidence, result);
        watch.finish();
        return outcome.map_or_else(|it| Ok(fail(it, json)), |()| accept_transformation(json));
    }
    let mut prenex = None;
    let outcome = files::open(&args.evidence[0]).and_then(|mut input| {
        if sequents::claims(&mut input, args)? {
            return sequents::check(&mut input, args).map(Finding::Wins);
        }
        let parsed = prenex.insert(files::read_parsed(&args.common.file)?);
        examine(&parsed.formula, Some(parsed), input, args)
    });
    watch.finish();
    match outcome {
        Ok(Finding::Wins(winner)) => accept(winner, json),
        Ok(Finding::Loses(play)) => {
            let formula = prenex.expect("a strategy is about the prenex form").formula;
            let failure = files::rejection(&args.evidence[0], "the strategy loses a play");
            reject_with_play(failure, &formula, &play, json)
        }
        Err(failure) => Ok(fail(failure, json)),
    }
}

fn ensure_distinct_outputs(args: &Args) -> Result<(), Failure> {
    let mut paths: Vec<&Path> = args.evidence.iter().map(PathBuf::as_path).collect();
    paths.push(&args.common.file);
    paths.extend(args.qrat.result.as_deref());
    if paths.iter().filter(|&&path| path == Path::new("-")).count() > 1 {
        return Err(Failure::BadInput("only one file can come from standard input".into()));
    }
    let outputs = [&args.common.trimmed, &args.strategy.write_cnf, &args.strategy.write_lrat];
    for output in outputs.into_iter().chain([&args.sequents.render]).flatten() {
        files::ensure_distinct(output, &paths)?;
        paths.push(output);
    }
    Ok(())
}

/// Tells the kind of the evidence by its content, and checks it.
fn examine(
    formula: &Formula,
    file: Option<&Parsed>,
    mut input: Box<dyn BufRead>,
    args: &Args,
) -> Result<Finding, Failure> {
    let (path, second) = (&args.evidence[0], args.evidence.get(1).map(PathBuf::as_path));
    let refuse = |cause| Err(files::failure_in(path, cause));
    let head = input.fill_buf().map_err(|error| files::failure_in(path, error))?;
    if formats::aiger::recognises(head) {
        return match second {
            _ if args.common.trimmed.is_some() => {
                refuse("--trimmed is for proofs, and this is a strategy")
            }
            Some(_) if args.strategy.write_lrat.is_some() => {
                refuse("--write-lrat is for a strategy that has no LRAT proof")
            }
            _ => strategy::check(formula, path, &mut input, second, &args.strategy),
        };
    } else if formats::sequents::recognises(head) {
        return refuse("a sequent proof is about a file as it is written; use `qedbf check`");
    } else if second.is_some() && head.is_empty() {
        return refuse("the file is empty");
    } else if second.is_some() {
        return refuse("of two files of evidence, the first must be a strategy in AIGER");
    } else if args.strategy.write_cnf.is_some() || args.strategy.write_lrat.is_some() {
        return refuse("--write-cnf and --write-lrat are for a strategy in AIGER");
    }
    let is_resolution = resolution::recognises(head);
    if is_resolution && !path.is_file() {
        return refuse("a proof of this kind must come from a regular file");
    }
    let winner = if is_resolution {
        resolution::check(formula, path, &args.common, &args.resolution)
    } else if qproof::recognises(head) {
        qproof::check(formula, file, path, &mut input, &args.common)
    } else {
        qrat::check(formula, path, &mut input, &args.common)
    };
    winner.map(Finding::Wins)
}
