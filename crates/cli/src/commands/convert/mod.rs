//! `qedbf convert`.

mod proof;
mod strategy;
mod trees;

use crate::reading;
use files::Failure;
use formats::aiger::Encoding;
use formats::netlist::Functions;
use formats::output;
use formula::Tseitin;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  qedbf convert game.qcir -o game.qdimacs         encode a circuit as clauses
  qedbf convert game.qcir --cleansed -o c.qcir.xz numbers, and and or only; compressed
  qedbf convert game.qdimacs --to qcir            write to standard output
  qedbf convert s.aag --only x,y -o s.v           two functions of a strategy, as Verilog
  qedbf convert p.qed -o p.qed.txt                a proof as text";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, the strategy or the .qed proof, or - for standard input
    file: PathBuf,
    /// Where to write, if not to standard output. A last ending .gz, .bz2 or .xz compresses
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format to write, if the ending of OUT does not tell
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,
    /// Write what strict readers need: QCIR with numbers, `and` and `or` only, or QDIMACS without
    /// tautologies and repeated literals
    #[arg(long)]
    cleansed: bool,
    /// How QDIMACS encodes the gates of a circuit [default: long]
    #[arg(long, value_name = "ENCODING")]
    encoding: Option<GateEncoding>,
    /// Write only these functions of a strategy; a last * stands for any ending
    #[arg(long, value_name = "NAME,...")]
    only: Vec<String>,
    /// In Verilog, join ports named key[0], key[1] and so on into a bus
    #[arg(long)]
    words: bool,
    #[command(flatten)]
    trees: trees::Args,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Target {
    #[value(aliases = ["cnf", "dimacs", "qcnf"])]
    Qdimacs,
    Qcir,
    #[value(alias = "boole")]
    Limboole,
    /// QAIGER in ASCII
    #[value(alias = "qaiger")]
    Aag,
    /// QAIGER in binary
    Aig,
    /// A strategy as Verilog
    #[value(alias = "v")]
    Verilog,
    /// A strategy as BLIF
    Blif,
    /// A strategy as a drawing for Graphviz
    Dot,
    /// A .qed proof in binary
    Qed,
    /// A .qed proof as text
    #[value(name = "qed.txt")]
    QedText,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum GateEncoding {
    /// One variable for each gate, of any width
    Long,
    /// A chain of gates with two inputs for each wider `and` and `or`
    Short,
}

impl GateEncoding {
    pub fn tseitin(self) -> Tseitin {
        match self {
            GateEncoding::Long => Tseitin::Long,
            GateEncoding::Short => Tseitin::Short,
        }
    }
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let by_ending = || clap::ValueEnum::from_str(&files::ending(path)?, true).ok();
    let target = args.to.or_else(by_ending).ok_or_else(|| {
        let advice = "give --to, or -o with a name that ends in .qdimacs, .qcir, .limboole, \
            .aag or .aig, or for a strategy in .v, .blif or .dot, or for a proof in .qed or .qed.txt";
        Failure::BadInput(format!("the format to write is not known: {advice}"))
    })?;
    if args.cleansed && !matches!(target, Target::Qdimacs | Target::Qcir) {
        return Err(Failure::BadInput("--cleansed applies to QCIR and QDIMACS only".into()));
    }
    if args.encoding.is_some() && target != Target::Qdimacs {
        return Err(Failure::BadInput("--encoding applies to QDIMACS only".into()));
    }
    if !args.only.is_empty() && matches!(target, Target::Qdimacs | Target::Qcir | Target::Limboole)
    {
        return Err(Failure::BadInput(
            "--only applies to AIGER, Verilog, BLIF and DOT only".into(),
        ));
    }
    if args.words && target != Target::Verilog {
        return Err(Failure::BadInput("--words applies to Verilog only".into()));
    }
    if args.trees.keeps_scopes() && !matches!(target, Target::Qcir | Target::Limboole) {
        let cause = "--non-prenex and --miniscope apply to QCIR and Limboole only";
        return Err(Failure::BadInput(cause.into()));
    }
    files::ensure_distinct(path, &[&args.file])?;
    let mut out = files::OutputFile::create(path)?;
    let formula = || {
        let formula = reading::read_formula(&args.file)?;
        Ok::<_, Failure>(match args.encoding {
            Some(encoding) => encoding.tseitin().apply(formula),
            None => formula,
        })
    };
    let tree = || args.trees.read(&args.file);
    let functions = || strategy::read(&args.file, &args.only);
    let module = || functions().map(Functions::into_module);
    let written = match target {
        Target::Qdimacs if args.cleansed => output::write_cleansed_qdimacs(&formula()?, &mut out),
        Target::Qdimacs => output::write_qdimacs(&formula()?, &mut out),
        Target::Limboole => output::write_limboole(tree()?, &mut out),
        Target::Qcir if args.trees.keeps_scopes() => {
            output::write_non_prenex_qcir(&tree()?, &mut out)
        }
        Target::Qcir if args.cleansed => output::write_cleansed_qcir(&formula()?, &mut out),
        Target::Qcir => output::write_qcir(&formula()?, &mut out),
        Target::Aag if !args.only.is_empty() => functions()?.write_aiger(Encoding::Ascii, &mut out),
        Target::Aig if !args.only.is_empty() => {
            functions()?.write_aiger(Encoding::Binary, &mut out)
        }
        Target::Aag => output::write_qaiger(&formula()?, Encoding::Ascii, &mut out),
        Target::Aig => output::write_qaiger(&formula()?, Encoding::Binary, &mut out),
        Target::Verilog => module()?.write_verilog(args.words, &mut out),
        Target::Blif => module()?.write_blif(&mut out),
        Target::Dot => module()?.write_dot(&mut out),
        Target::Qed => proof::write(&args.file, Encoding::Binary, &mut out).map(Ok)?,
        Target::QedText => proof::write(&args.file, Encoding::Ascii, &mut out).map(Ok)?,
    };
    written.map_err(|error| out.failure(error))?;
    out.commit()?;
    Ok(0)
}
