//! `qedbf check`.

use super::check_report::{accept, accept_transformation, fail};
use crate::console::Console;
use crate::limits::Limits;
use crate::{choices, reading};
use driver::Calculus;
use driver::checking::{Check, CheckOptions, check_transformation};
use files::Failure;
use std::path::{Path, PathBuf};
use support::StopFlag;

const EXAMPLES: &str = "\
Examples:
  qedbf check game.qcir s.aag s.lrat    check a strategy by its proof
  qedbf check game.qcir s.aag           find the proof first, or the play that beats the strategy
  qedbf check game.qdimacs proof.qrp    check a proof; the content tells its kind
  qedbf check a.qdimacs p.qrat --result b.qdimacs    check that both have the same value

Exit codes: 0 verified, 1 rejected, 2 unreadable input or bad usage, 3 undecided within the limits.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula
    file: PathBuf,
    /// A strategy, a strategy and its LRAT proof, or a proof
    #[arg(required = true, num_args = 1..=2)]
    evidence: Vec<PathBuf>,
    /// Write the steps of the proof that its conclusion needs
    #[arg(long, value_name = "FILE")]
    trimmed: Option<PathBuf>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
    /// Write the strategy's validation CNF as DIMACS, before the check goes on
    #[arg(long, value_name = "FILE")]
    write_cnf: Option<PathBuf>,
    /// Write the LRAT proof that is found for a strategy without one
    #[arg(long, value_name = "FILE")]
    write_lrat: Option<PathBuf>,
    /// Check that the QRAT proof leads to this formula, which so has the same value
    #[arg(long, value_name = "OUT", conflicts_with_all = ["trimmed", "write_cnf", "write_lrat"])]
    result: Option<PathBuf>,
    /// Reject a resolution proof that needs more than this calculus
    #[arg(long, value_parser = choices::named::<Calculus>())]
    calculus: Option<Calculus>,
    /// Show a sequent proof in the usual notation: as LaTeX if FILE ends in .tex, else as text
    #[arg(long, value_name = "FILE")]
    render: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    ensure_distinct_outputs(args)?;
    let json = args.json;
    let watch = args.limits.watch(move |reason| fail(Failure::Undecided(reason.into()), json));
    if let Some(result) = &args.result {
        let outcome = check_result(args, result);
        watch.finish();
        return outcome.map_or_else(|it| Ok(fail(it, json)), |()| accept_transformation(json));
    }
    let options = &CheckOptions {
        reading: reading::chosen(),
        trimmed: args.trimmed.clone(),
        write_cnf: args.write_cnf.clone(),
        write_lrat: args.write_lrat.clone(),
        render: args.render.clone(),
        calculus: args.calculus,
    };
    let check =
        Check { evidence: &args.evidence, options, host: &Console, stop: &StopFlag::default() };
    let outcome = check.against_file(&args.file);
    watch.finish();
    outcome.map_or_else(|failure| Ok(fail(failure, json)), |verdict| accept(&verdict, json))
}

fn check_result(args: &Args, result: &Path) -> Result<(), Failure> {
    let [proof] = &args.evidence[..] else {
        return Err(Failure::BadInput("--result is for one QRAT proof".into()));
    };
    check_transformation(
        &reading::read_formula(&args.file)?,
        proof,
        &reading::read_formula(result)?,
    )
}

fn ensure_distinct_outputs(args: &Args) -> Result<(), Failure> {
    let mut paths: Vec<&Path> = args.evidence.iter().map(PathBuf::as_path).collect();
    paths.push(&args.file);
    paths.extend(args.result.as_deref());
    if paths.iter().filter(|&&path| path == Path::new("-")).count() > 1 {
        return Err(Failure::BadInput("only one file can come from standard input".into()));
    }
    for output in
        [&args.trimmed, &args.write_cnf, &args.write_lrat, &args.render].into_iter().flatten()
    {
        files::ensure_distinct(output, &paths)?;
        paths.push(output);
    }
    Ok(())
}
