//! `qedbf preprocess`.

use crate::exit;
use crate::limits::Limits;
use crate::lines;
use crate::reading;
use crate::record::Record;
use certify::qrat;
use driver::{Feature, Features, preprocessing_ticks};
use files::{Failure, OutputFile};
use formats::input::Parsed;
use formats::output;
use formula::{Formula, Matrix, Names, Player};
use simplify::preprocess::{self, Preprocessed, Technique};
use std::io::Write;
use std::path::{Path, PathBuf};
use support::{Budget, StopFlag};

const EXAMPLES: &str = "\
Examples:
  qedbf preprocess game.qdimacs -o small.qdimacs
  qedbf preprocess game.qdimacs -o small.qdimacs --proof p.qrat
  qedbf preprocess game.qdimacs -o small.qdimacs --record r.json
  depqbf --qdo small.qdimacs > answer.txt
  qedbf lift game.qdimacs r.json answer.txt       the outer move for game.qdimacs

Exit codes: 0 simplified, 10 found true, 20 found false, 2 bad input or usage, 3 a limit struck.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, or - for standard input
    file: PathBuf,
    /// Where to write the QDIMACS result, if not to standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write a record with which `lift` turns a strategy or outer move for OUT into one for FILE
    #[arg(long, value_name = "R")]
    record: Option<PathBuf>,
    /// Write a QRAT proof that OUT has the value of FILE, for `check FILE P --result OUT`
    #[arg(long, value_name = "P.qrat")]
    proof: Option<PathBuf>,
    /// Switch these techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = crate::choices::feature(true))]
    without: Vec<Feature>,
    /// Print how often each technique applied to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let watch = args.limits.watch(|reason| exit::report(&Failure::Undecided(reason.into())));
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    files::ensure_distinct(path, &[&args.file])?;
    let mut out = OutputFile::create(path)?;
    let mut record = create_beside(args.record.as_deref(), &[&args.file, path])?;
    let mut proof = create_proof(args, path)?;

    let Parsed { formula, var_count, .. } = reading::read_parsed(&args.file)?;
    let result = simplify(&formula, args);
    let numbers = qrat::number_trace(&formula, var_count, &result);
    let simplified = named_result(&result, &numbers);
    output::write_qdimacs(&simplified, &mut out).map_err(|error| out.failure(error))?;
    if let Some(file) = &mut record {
        Record::new(&formula, &result).write(file).map_err(|error| file.failure(error))?;
    }
    if let Some(file) = &mut proof {
        qrat::write_preprocessing(file, &result, &numbers).map_err(|error| file.failure(error))?;
    }
    watch.finish();
    record.into_iter().chain(proof).chain([out]).try_for_each(OutputFile::commit)?;
    if args.stats {
        for (name, count) in result.statistics() {
            let _ = writeln!(std::io::stderr(), "c {name:<36} {count:>12}");
        }
    }
    Ok(lines::exit_code(result.winner().map(Player::goal)))
}

fn create_beside(path: Option<&Path>, taken: &[&Path]) -> Result<Option<OutputFile>, Failure> {
    let Some(path) = path else { return Ok(None) };
    files::ensure_distinct(path, taken)?;
    OutputFile::create(path).map(Some)
}

fn create_proof(args: &Args, output: &Path) -> Result<Option<OutputFile>, Failure> {
    if args.proof.as_deref().is_some_and(|path| files::ending(path).as_deref() != Some("qrat")) {
        return Err(Failure::BadInput(
            "the name of a proof of preprocessing must end in .qrat".into(),
        ));
    }
    let taken: Vec<&Path> =
        [&args.file, output].into_iter().chain(args.record.as_deref()).collect();
    create_beside(args.proof.as_deref(), &taken)
}

fn simplify(formula: &Formula, args: &Args) -> Preprocessed {
    let mut techniques = Features { without: args.without.clone() }.techniques();
    // Undoing an expansion for the universal player takes a proof, and a record gets none.
    if args.record.is_some() {
        techniques = techniques.without(Technique::Expansion);
    }
    let (prefix, cnf) = formula.clausal_form();
    let budget = &mut Budget::new(preprocessing_ticks(cnf.items().len()), StopFlag::default());
    preprocess::preprocess(&prefix, &cnf, techniques, budget)
}

fn named_result(result: &Preprocessed, numbers: &[u32]) -> Formula {
    Formula {
        prefix: result.prefix.clone(),
        names: Names::Numbers(result.origins.iter().map(|var| numbers[var.index()]).collect()),
        matrix: Matrix::Cnf(result.cnf.clone()),
    }
}
