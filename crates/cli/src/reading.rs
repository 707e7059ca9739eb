//! The options of every command that say how formulas are read.

use crate::console;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use files::{Failure, FormulaFile};
use formats::input::{Parsed, ParsedTree, Prenexing};
use formula::Formula;
use std::path::Path;
use std::sync::OnceLock;

static CHOSEN: OnceLock<Args> = OnceLock::new();

#[derive(clap::Args, Clone, Copy, Debug, Default)]
#[group(id = "reading")]
pub struct Args {
    /// The quantifier of the free variables in a Limboole file [default: exists]
    #[arg(long, global = true, value_name = "Q", hide_short_help = true)]
    #[arg(value_parser = PossibleValuesParser::new(["exists", "forall"]).map(|it| it == "forall"))]
    free: Option<bool>,
    /// Where prenexing puts the quantifiers from inside a formula [default: up]
    #[arg(long, global = true, value_name = "STRATEGY", hide_short_help = true)]
    #[arg(value_parser = prenexing_parser())]
    prenex: Option<Prenexing>,
}

impl Args {
    /// Makes these the options of the process.
    pub fn choose(self) {
        CHOSEN.get_or_init(|| self);
    }
}

pub fn chosen() -> driver::Reading {
    let Args { free, prenex } = CHOSEN.get().copied().unwrap_or_default();
    driver::Reading { free_are_universal: free == Some(true), prenexing: prenex }
}

/// Reads a formula in any format and compression, and prints its warnings.
pub fn read_formula(path: &Path) -> Result<Formula, Failure> {
    Ok(read_parsed(path)?.formula)
}

/// Like [`read_formula`], with what else the file says.
pub fn read_parsed(path: &Path) -> Result<Parsed, Failure> {
    FormulaFile::open(path, chosen().options())?.parse(&|text| console::warn(text))
}

/// Like [`read_parsed`], with the quantifiers in place.
pub fn read_tree(path: &Path) -> Result<ParsedTree, Failure> {
    FormulaFile::open(path, chosen().options())?.tree(&|text| console::warn(text))
}

fn prenexing_parser() -> impl TypedValueParser<Value = Prenexing> {
    let names = [
        PossibleValue::new("up").help("All as far out as they can go"),
        PossibleValue::new("down").help("All as far in as they can go without a further block"),
        PossibleValue::new("exists-up").alias("forall-down").help("Exists out, for all in"),
        PossibleValue::new("forall-up").alias("exists-down").help("For all out, exists in"),
    ];
    PossibleValuesParser::new(names).map(|name| match name.as_str() {
        "up" => Prenexing::Up,
        "down" => Prenexing::Down,
        "exists-up" | "forall-down" => Prenexing::ExistsUp,
        _ => Prenexing::ForallUp,
    })
}
