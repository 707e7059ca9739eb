//! `qedbf certify`.

use super::check_report::{accept, fail};
use super::convert::GateEncoding;
use crate::console::Console;
use crate::limits::Limits;
use crate::proofs::ProofFormat;
use crate::reading;
use driver::{CircuitFiles, Config, Input, Outcome, ProofKind, Wanted};
use files::Failure;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use support::StopFlag;

const EXAMPLES: &str = "\
Examples:
  qedbf reconstruct game.qdimacs -o game.qcir          or the circuit of qcir-conv or unique
  qedbf certify game.qdimacs game.qcir --proof p.qrat  prove the answer of game.qdimacs
  qedbf check game.qdimacs p.qrat                      check that again, without the circuit
  qedbf certify game.qdimacs game.qcir --trace t.qrp   from a refutation of the circuit's clauses

Exit codes: 0 verified, 1 rejected, 2 unreadable input or bad usage, 3 undecided within the limits.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, in QDIMACS
    file: PathBuf,
    /// A circuit for it, in QCIR or QAIGER, with the same names or with `#VarName` lines
    circuit: PathBuf,
    /// Write a proof of the formula: `.qed` or `.qrat`
    #[arg(long, value_name = "P")]
    proof: Option<PathBuf>,
    #[command(flatten)]
    proof_format: ProofFormat,
    /// Refute this Tseitin encoding of the circuit by resolution, and turn that into QRAT
    #[arg(long, value_name = "ENCODING")]
    encoding: Option<GateEncoding>,
    /// Take the Q- or QU-resolution refutation of the encoding from this file
    #[arg(long, value_name = "T.qrp")]
    trace: Option<PathBuf>,
    /// Use this many cores [default: all that the process may use]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let json = args.json;
    let watch = args.limits.watch(move |reason| fail(Failure::Undecided(reason.into()), json));
    let outcome = examine(args);
    watch.finish();
    let accepted = outcome.and_then(|outcome| match outcome {
        Outcome::Decided(decision, outputs) => {
            outputs.commit()?;
            accept(decision.finding.verdict()?, json)
        }
        Outcome::Unknown(reason) => Err(Failure::Undecided(reason)),
    });
    Ok(accepted.unwrap_or_else(|failure| fail(failure, json)))
}

fn examine(args: &Args) -> Result<Outcome, Failure> {
    if args.file == Path::new("-") && args.circuit == Path::new("-") {
        return Err(Failure::BadInput("only one file can come from standard input".into()));
    }
    let proof = args.proof_format.apply(args.proof.as_deref());
    let by_resolution = args.encoding.is_some() || args.trace.is_some();
    let fits =
        |kind: ProofKind| kind == ProofKind::Qrat || (kind.is_derivation() && !by_resolution);
    if let Some(path) = &args.proof
        && !matches!(proof, Ok(Some((kind, _))) if fits(kind))
    {
        let cause = "this proof ends in .qrat, or without --encoding and --trace in .qed; \
            --proof-format can name either kind";
        return Err(files::failure_in(path, cause));
    }
    let config = Config {
        reading: reading::chosen(),
        wanted: Wanted { verifies: true, proof: proof?, ..Wanted::default() },
        threads: args.threads,
        memory: args.limits.memory_bytes(),
        ..Config::default()
    };
    let files = CircuitFiles {
        cnf: &args.file,
        circuit: &args.circuit,
        encoding: args.encoding.map(|encoding| encoding.tseitin()),
        trace: args.trace.as_deref(),
    };
    driver::run(Input::Circuit(files), &config, &Console, &StopFlag::default())
}
