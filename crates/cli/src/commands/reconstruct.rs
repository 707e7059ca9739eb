//! `qedbf reconstruct`.

use crate::console;
use crate::reading;
use files::Failure;
use formats::aiger::Encoding;
use formats::netlist::Netlist;
use formats::output::write_qaiger;
use formula::{Cnf, Formula, Matrix, Player, Prefix, Var};
use simplify::gates::{self, Kind, Options, Reconstruction};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use support::Budget;

const EXAMPLES: &str = "\
Examples:
  qedbf reconstruct game.qdimacs                  report how much structure the clauses have
  qedbf reconstruct game.qdimacs -o game.qcir     write the circuit, with the same names
  qedbf reconstruct game.qdimacs --to dot | dot -Tsvg > game.svg";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, or - for standard input. A circuit is written as it stands
    file: PathBuf,
    /// Where to write the circuit. A last ending .gz, .bz2 or .xz compresses
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format to write, if the ending of OUT does not tell. Without OUT, to standard output
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// How far to look for definitions. Each method includes those before it
    #[arg(long, value_name = "METHOD", default_value = "semantic")]
    find: Method,
    /// The most work for interpolation, in millions of ticks of about 10 ns
    #[arg(long, value_name = "N", default_value_t = 200)]
    effort: u64,
    /// Keep every variable of the outermost block as an input
    #[arg(long)]
    keep_outermost: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    Qcir,
    /// QAIGER in ASCII
    Aag,
    /// QAIGER in binary
    Aig,
    Blif,
    #[value(alias = "gv")]
    Dot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
enum Method {
    /// The clauses of AND, XOR and if-then-else gates
    Patterns,
    /// Definitions in one direction only
    OneSided,
    /// Any few clauses that force a variable
    Semantic,
    /// Any variable that earlier ones determine, with a SAT call for each
    Interpolation,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let destination = args.destination()?;
    let output = destination.map(|(path, _)| files::OutputFile::create(path)).transpose()?;
    let parsed = reading::read_parsed(&args.file)?;
    let formula = &parsed.formula;
    let name = |var: Var| formula.names.of(var).into_owned();
    let (report, prefix, circuit, names) = match &formula.matrix {
        Matrix::Cnf(cnf) => {
            let found =
                gates::reconstruct(&formula.prefix, cnf, &args.options(), &mut Budget::unlimited());
            let (circuit, origins) = found.to_circuit(cnf);
            let names = origins.into_iter().map(|origin| origin.map(name)).collect();
            (report(formula, cnf, &found), found.view.prefix, circuit, names)
        }
        Matrix::Circuit(circuit) => {
            let gate_name = |index| Some(parsed.gate_names.as_ref()?.of(Var::new(index)).into());
            let variables = formula.prefix.vars().map(|var| Some(name(var)));
            let names = variables.chain((0..circuit.gate_count()).map(gate_name)).collect();
            let report = format!("already a circuit, of {} gates\n", circuit.gate_count());
            (report, formula.prefix.clone(), circuit.clone(), names)
        }
    };
    if let Some((mut output, (path, target))) = output.zip(destination) {
        let netlist = Netlist::new(prefix, circuit, names);
        write(netlist, target, &mut output).map_err(|error| output.failure(error))?;
        output.commit()?;
        if path == Path::new("-") {
            // The circuit is written, so a closed standard error is no failure.
            let _ = write!(io::stderr(), "{report}");
            return Ok(0);
        }
    }
    console::print(report)?;
    Ok(0)
}

impl Args {
    fn destination(&self) -> Result<Option<(&Path, Target)>, Failure> {
        let Some(path) = &self.output else {
            return Ok(self.to.map(|target| (Path::new("-"), target)));
        };
        let by_ending = || clap::ValueEnum::from_str(&files::ending(path)?, true).ok();
        let target = self.to.or_else(by_ending).ok_or_else(|| {
            let advice = "give --to, or a name that ends in .qcir, .aag, .aig, .blif or .dot";
            Failure::BadInput(format!("the format to write is not known: {advice}"))
        })?;
        files::ensure_distinct(path, &[&self.file])?;
        Ok(Some((path, target)))
    }

    fn options(&self) -> Options {
        Options {
            one_sided: self.find >= Method::OneSided,
            semantic: self.find >= Method::Semantic,
            interpolation_ticks: match self.find {
                Method::Interpolation => self.effort.saturating_mul(1_000_000),
                _ => 0,
            },
            keeps_outermost: self.keep_outermost,
        }
    }
}

fn write(netlist: Netlist, target: Target, out: &mut dyn Write) -> io::Result<()> {
    match target {
        Target::Qcir => netlist.write_qcir(out),
        Target::Aag => write_qaiger(&netlist.into_formula(), Encoding::Ascii, out),
        Target::Aig => write_qaiger(&netlist.into_formula(), Encoding::Binary, out),
        Target::Blif => netlist.write_blif(out),
        Target::Dot => netlist.write_dot(out),
    }
}

fn report(formula: &Formula, cnf: &Cnf, found: &Reconstruction) -> String {
    let prefix = &formula.prefix;
    let existentials = prefix.vars().filter(|&var| prefix.is_existential(var)).count();
    let mut lines =
        vec![format!("defined {} of {existentials} existential variables", found.defined_count())];
    let counts = Kind::ALL.map(|kind| (kind.name(), found.count(kind))).into_iter();
    lines.extend(counts.filter(|kind| kind.1 > 0).map(|(name, n)| format!("  {name:<13}{n:>9}")));
    lines.push(format!("{} of {} clauses remain", found.root_clause_count(), cnf.len()));
    lines.push(format!("prefix before: {}", outline(prefix)));
    lines.push(format!("prefix after:  {}\n", outline(&found.view.prefix)));
    lines.join("\n")
}

/// The player and size of each block, or of the first and last few.
fn outline(prefix: &Prefix) -> String {
    const SHOWN: usize = 4;
    let letter = |player| if player == Player::Exists { 'e' } else { 'a' };
    let blocks = prefix.blocks().iter();
    let mut words: Vec<String> = blocks
        .map(|block| format!("{}{}", letter(block.level.player()), block.vars.len()))
        .collect();
    if words.len() > 2 * SHOWN + 1 {
        let hidden = words.len() - 2 * SHOWN;
        words.splice(SHOWN..SHOWN + hidden, [format!("({hidden} more blocks)")]);
    }
    if words.is_empty() { "empty".into() } else { words.join(" ") }
}
