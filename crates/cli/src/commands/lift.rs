//! `qedbf lift`.

use crate::console;
use crate::lines;
use crate::reading;
use crate::record::Record;
use check::strategy::Validation;
use files::{Failure, OutputFile};
use formats::answer::{self, Answer};
use formats::certificate::{self, Dialect};
use formats::input::text;
use formula::{Edge, Formula, Strategy};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  qedbf lift game.qdimacs r.json answer.txt           print the outer move for game.qdimacs
  qedbf lift game.qdimacs r.json small.aag -o s.aag   write the strategy for game.qdimacs
  qedbf check game.qdimacs s.aag                      lifting checks nothing; this does

Exit codes: 10 true, 20 false, 2 bad input or usage.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula that was preprocessed
    file: PathBuf,
    /// What `preprocess --record` wrote
    record: PathBuf,
    /// For the simplified formula: a strategy in AIGER, or a solver's `s cnf` and `V` lines
    answer: PathBuf,
    /// Write the lifted strategy, as `.aag` or `.aig`
    #[arg(short, long, value_name = "S")]
    output: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let create = |path: &Path| {
        files::ensure_distinct(path, &[&args.file, &args.record, &args.answer])?;
        Ok((OutputFile::create(path)?, files::encoding_of(path)))
    };
    let output = args.output.as_deref().map(create).transpose()?;
    let parsed = reading::read_parsed(&args.file)?;
    let formula = &parsed.formula;
    let in_record = |cause: String| files::failure_in(&args.record, text::printable(&cause));
    let record = Record::read(&text::decode(&files::read_bytes(&args.record)?), formula);
    let record = record.map_err(|error| in_record(error.to_string()))?;

    let answer =
        read_answer(&files::read_bytes(&args.answer)?, &record.outline(), output.is_some());
    let answer =
        answer.map_err(|cause| files::failure_in(&args.answer, text::printable(&cause)))?;
    let lifted = record.lift(formula, &answer).map_err(|error| in_record(error.to_string()))?;
    Validation::new(formula, &lifted).map_err(|error| in_record(error.to_string()))?;
    if let Some((mut file, encoding)) = output {
        certificate::write(&mut file, formula, &lifted, Dialect::Named, encoding)
            .map_err(|error| file.failure(error))?;
        file.commit()?;
    }
    let truth = Some(lifted.winner.goal());
    let solution = lines::solution_line(truth, [parsed.var_count, parsed.clause_count]);
    console::print(
        solution + &lines::value_lines(&formula.names, lifted.outer_move(&formula.prefix)),
    )?;
    Ok(lines::exit_code(truth))
}

fn read_answer(bytes: &[u8], outline: &Formula, needs_strategy: bool) -> Result<Strategy, String> {
    let decoded = text::decode(bytes);
    if !["aag ", "aig "].iter().any(|magic| decoded.trim_start().starts_with(magic)) {
        return match needs_strategy {
            true => Err("-o needs a strategy in AIGER; an outer move does not give one".into()),
            false => read_outer_move(&decoded, outline),
        };
    }
    let certificate = certificate::read(bytes, outline).map_err(|error| error.to_string())?;
    if let Some(name) = certificate.skipped.first() {
        console::warn(format_args!(
            "output `{}` names no variable, and is skipped",
            text::shown(name)
        ));
    }
    Validation::new(outline, &certificate.strategy).map_err(|error| error.to_string())?;
    Ok(certificate.strategy)
}

/// A solver's output, as a strategy that has constants for the outermost block alone.
fn read_outer_move(output: &str, outline: &Formula) -> Result<Strategy, String> {
    let Answer { winner, values: mut lits } =
        answer::read(output, outline).map_err(|error| error.to_string())?;
    let outer_move = outline.prefix.outer_block_of(winner).map(|block| block.level);
    if outer_move.is_some() && lits.is_empty() {
        console::warn("the answer has no `V` line, so any outer move is taken to win");
    }
    lits.retain(|lit| Some(outline.prefix.level(lit.var())) == outer_move);
    let outputs = lits.iter().map(|lit| (lit.var(), Edge::constant(lit.is_positive()))).collect();
    Ok(Strategy { winner, inputs: Vec::new(), gates: Vec::new(), outputs })
}
