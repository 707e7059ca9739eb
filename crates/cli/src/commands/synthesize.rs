//! `qedbf synthesize`.

use super::solve::Progress;
use crate::limits::Limits;
use crate::{console, exit, reading};
use driver::series::Context;
use driver::synthesis::{self, Target};
use driver::{Config, Event, Host, ProofKind, Wanted};
use files::{Failure, Finished, OutputFile};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use support::StopFlag;

const EXAMPLES: &str = "\
Examples:
  qedbf synthesize spec.qdimacs -o f.v --condition c.v --verify
  qedbf synthesize spec.qcir -o f.aig --claim claim.qcir --proof p.lrat
  qedbf check claim.qcir f.aig p.lrat

Exit codes: 0 the functions are written, 2 bad input or usage, 3 a limit, 70 a self-check failed.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The specification: universal inputs, then existential outputs
    file: PathBuf,
    /// Where to write the functions: `.aag`, `.aig`, `.v` or `.blif`
    #[arg(short, long, value_name = "F")]
    output: PathBuf,
    /// Write the circuit that tells which inputs have a solution
    #[arg(long, value_name = "C")]
    condition: Option<PathBuf>,
    /// Have the kernel check the functions and the condition before they are written
    #[arg(long)]
    verify: bool,
    /// Write the formula that the functions win as a strategy, as QCIR
    #[arg(long, value_name = "FILE")]
    claim: Option<PathBuf>,
    /// Write a proof of that formula: `.lrat` (validates the functions) or `.qed`
    #[arg(long, value_name = "P")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    /// The seed of random choices, which determines the run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Log phases, sizes and work to standard error
    #[arg(short, long)]
    verbose: bool,
}

struct Log(Arc<Progress>);

impl Host for Log {
    fn notice(&self, event: Event) {
        self.0.notice(event);
    }
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let log = Log(Arc::new(Progress::new(args.verbose)));
    let progress = log.0.clone();
    let watch = args.limits.watch(move |reason| {
        progress.clear();
        exit::report(&Failure::Undecided(reason.into()))
    });
    let prepared = prepare(args, &log);
    watch.finish();
    log.0.clear();
    let (files, summary) = prepared?;
    files.put_in_place()?;
    console::note(summary);
    Ok(0)
}

/// Does all the work, and returns the files and a line about them.
fn prepare(args: &Args, host: &dyn Host) -> Result<(Finished, String), Failure> {
    let mut taken: Vec<&Path> = vec![&args.file];
    for path in
        [Some(&args.output), args.condition.as_ref(), args.claim.as_ref()].into_iter().flatten()
    {
        files::ensure_distinct(path, &taken)?;
        taken.push(path);
    }
    let mut functions = Target::create(&args.output)?;
    let mut condition = args.condition.as_deref().map(Target::create).transpose()?;
    let mut claim_file = args.claim.as_deref().map(OutputFile::create).transpose()?;
    let proof = args.proof.clone().map(|path| Ok((ProofKind::of(&path)?, path))).transpose()?;
    let wanted = Wanted { verifies: args.verify, proof, ..Wanted::default() };
    let (seed, memory) = (args.seed, args.limits.memory_bytes());
    let config = Config {
        wanted,
        seed,
        memory,
        threads: Some(std::num::NonZeroUsize::MIN),
        ..Config::default()
    };
    let context = Context { config: &config, host, stop: &StopFlag::default() };

    let formula = reading::read_formula(&args.file)?;
    let claim =
        synthesis::claim(&formula).map_err(|it| files::failure_in(&args.file, it.reason()))?;
    if let Some(file) = &mut claim_file {
        formats::output::write_qcir(&claim.formula, file).map_err(|error| file.failure(error))?;
    }
    let found = synthesis::synthesize(&claim, &taken, context)?;
    functions.write_strategy(&formula, &found.strategy)?;
    if let Some(target) = &mut condition {
        target.write(synthesis::condition(&formula, &found.strategy, context)?)?;
    }
    let summary = format!(
        "c {} functions with {} gates, by {}{}",
        found.strategy.outputs.len(),
        found.strategy.gates.len(),
        found.solved_by,
        if args.verify { ", verified" } else { "" }
    );
    let circuits = [Some(functions), condition].into_iter().flatten().map(Target::finish);
    let others = claim_file.map(OutputFile::finish).into_iter().chain([found.outputs.finish()]);
    Ok((circuits.chain(others).collect::<Result<_, _>>()?, summary))
}
