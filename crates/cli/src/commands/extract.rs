//! `qedbf extract`.

use crate::limits::Limits;
use crate::{console, exit, lines, reading};
use certify::extract::{PieceWriter, keep_only};
use check::Verdict;
use check::resolution::Calculus;
use driver::traces::TraceFile;
use driver::{Outputs, ProofKind, Wanted, evidence};
use files::{Failure, OutputFile};
use formats::aiger::Encoding;
use formats::certificate::{self, Dialect};
use formats::input::text::shown;
use formula::{Formula, Player, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use simplify::Route;
use std::path::{Path, PathBuf};
use support::{Answer, Workbench};

/// The memory that extraction may plan with if there is no limit.
const DEFAULT_MEMORY: u64 = 4 << 30;
/// The memory that a unit of `Extractor::size` costs in all later stages together, with room to spare.
const BYTES_PER_UNIT: u64 = 64;

const EXAMPLES: &str = "\
Examples:
  qedbf extract game.qdimacs game.qrp -o s.aag --proof s.lrat
  qedbf extract game.qdimacs game.qrp -o s.aag --variables 4,7

Exit codes: 0 written, 1 the proof is rejected, 2 unreadable input or bad usage, 3 a limit struck.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula
    file: PathBuf,
    /// A proof: QRP, binary QRP, or a trace of Qute or miniQU
    trace: PathBuf,
    /// The strategy to write: binary AIGER if the name ends in .aig, and else ASCII
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Also write the LRAT proof that validates the strategy
    #[arg(long, value_name = "FILE")]
    proof: Option<PathBuf>,
    /// Write only the functions of these variables
    #[arg(long, value_name = "NAMES", value_delimiter = ',', conflicts_with = "proof")]
    variables: Vec<String>,
    /// Write the strategy as QBFcert's certcheck reads it
    #[arg(long)]
    qbfcert: bool,
    /// Write ASCII AIGER in pieces, without holding the strategy [default: if memory is short]
    #[arg(long, conflicts_with_all = ["proof", "qbfcert"])]
    in_pieces: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let mut paths: Vec<&Path> = vec![&args.file, &args.trace];
    for output in [&args.output].into_iter().chain(&args.proof) {
        files::ensure_distinct(output, &paths)?;
        paths.push(output);
    }
    if args.in_pieces && args.encoding() == Encoding::Binary {
        return Err(files::failure_in(&args.output, "--in-pieces writes ASCII; name a .aag file"));
    }
    let watch = args.limits.watch(|reason| exit::report(&Failure::Undecided(reason.into())));
    let mut output = OutputFile::create(&args.output)?;
    let mut proof = Outputs::create(&args.wanted(), &[])?;
    let formula = reading::read_formula(&args.file)?;
    let trace = TraceFile::open(&formula, &args.trace)?;
    let chosen = chosen_variables(&formula, trace.winner(), args)?;
    let journal = if args.in_pieces { None } else { trace.journal(args.max_journal_size())? };
    let verdict = match journal {
        Some(journal) => write_whole(&formula, journal, &chosen, args, (&mut output, &mut proof))?,
        None => write_in_pieces(&formula, &trace, chosen, &mut output)?,
    };
    watch.finish();
    output.commit()?;
    proof.commit()?;
    if paths[2..].iter().all(|&path| path != Path::new("-")) {
        console::print(lines::verified_line(&verdict))?;
    }
    Ok(0)
}

impl Args {
    fn wanted(&self) -> Wanted {
        let dialect = if self.qbfcert { Dialect::Qbfcert } else { Dialect::Named };
        let proof = self.proof.clone().map(|path| (ProofKind::Lrat, path));
        Wanted { verifies: true, strategy: true, certificate: None, dialect, proof }
    }

    fn encoding(&self) -> Encoding {
        files::encoding_of(&self.output)
    }

    /// Beyond this size, the strategy is written in pieces.
    fn max_journal_size(&self) -> u64 {
        if self.proof.is_some() || self.qbfcert || self.encoding() == Encoding::Binary {
            return u64::MAX;
        }
        self.limits.memory_bytes().unwrap_or(DEFAULT_MEMORY) / BYTES_PER_UNIT
    }
}

/// The winner's variables that are asked for, in the order of the formula.
fn chosen_variables(formula: &Formula, winner: Player, args: &Args) -> Result<Vec<Var>, Failure> {
    let prefix = &formula.prefix;
    if args.variables.is_empty() {
        return Ok(prefix.vars().filter(|&var| prefix.owner(var) == winner).collect());
    }
    let by_name: FxHashMap<_, Var> =
        prefix.vars().map(|var| (formula.names.of(var), var)).collect();
    let mut chosen = FxHashSet::default();
    for name in &args.variables {
        let refuse = |cause| files::failure_in(&args.file, format!("{:?} {cause}", shown(name)));
        let &var =
            by_name.get(name.trim()).ok_or_else(|| refuse("is no variable of the formula"))?;
        if prefix.owner(var) != winner {
            return Err(refuse("belongs to the player who loses, so it has no function"));
        }
        chosen.insert(var);
    }
    Ok(prefix.vars().filter(|var| chosen.contains(var)).collect())
}

/// Builds the strategy in memory, and has the kernel validate it.
fn write_whole(
    formula: &Formula,
    (workbench, answer): (Workbench, Answer),
    chosen: &[Var],
    args: &Args,
    (output, proof): (&mut OutputFile, &mut Outputs),
) -> Result<Verdict, Failure> {
    let decision = evidence::confirm(formula, Route::default(), workbench, &answer, proof)?;
    let mut strategy = decision.strategy.expect("it was asked for");
    if !args.variables.is_empty() {
        strategy = keep_only(&strategy, |var| chosen.binary_search(&var).is_ok());
    }
    certificate::write(output, formula, &strategy, args.wanted().dialect, args.encoding())
        .map_err(|error| output.failure(error))?;
    decision.finding.verdict().cloned()
}

fn write_in_pieces(
    formula: &Formula,
    trace: &TraceFile,
    chosen: Vec<Var>,
    output: &mut OutputFile,
) -> Result<Verdict, Failure> {
    let mut writer = PieceWriter::new(formula, trace.winner(), chosen, files::spool()?);
    let report = trace.check(Calculus::ANY, &mut |inference| writer.visit(inference))?;
    writer.finish(output).map_err(|error| output.failure(error))?;
    console::warn(
        "the strategy is written in pieces: its proof is checked, but it is not validated",
    );
    Ok(report.verdict)
}
