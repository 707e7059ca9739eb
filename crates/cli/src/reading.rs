//! The options of every command that say how formulas are read.

use crate::console;
use clap::ArgMatches;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use driver::Reading;
use files::{Failure, FormulaFile};
use formats::input::{NamedBlock, Parsed, ParsedTree, Prenexing};
use formula::{Formula, Player};
use std::path::Path;
use std::sync::OnceLock;

static CHOSEN: OnceLock<Reading> = OnceLock::new();

#[derive(clap::Args, Debug)]
#[group(id = "reading")]
pub struct Args {
    /// Make these inputs of a plain AIGER or BLIF circuit existential; a last * stands for any ending
    #[arg(long, global = true, value_name = "NAMES")]
    exists: Vec<String>,
    /// Make these inputs universal. Blocks come outermost first, and the other inputs last
    #[arg(long, global = true, value_name = "NAMES")]
    forall: Vec<String>,
    /// Treat each warning about the formula or the options as an error
    #[arg(long, global = true)]
    strict: bool,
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
    /// Makes these the options of the process. `matches` tells the order of the blocks.
    pub fn choose(self, matches: &ArgMatches) {
        let mut blocks = Vec::new();
        for (id, player, lists) in
            [("exists", Player::Exists, self.exists), ("forall", Player::Forall, self.forall)]
        {
            let own = lists.into_iter().map(|names| NamedBlock { player, names });
            blocks.extend(matches.indices_of(id).into_iter().flatten().zip(own));
        }
        blocks.sort_by_key(|block| block.0);
        CHOSEN.get_or_init(|| Reading {
            free_are_universal: self.free == Some(true),
            prenexing: self.prenex,
            blocks: blocks.into_iter().map(|block| block.1).collect(),
            is_strict: self.strict,
        });
    }
}

pub fn chosen() -> Reading {
    CHOSEN.get().cloned().unwrap_or_default()
}

/// Reads a formula in any format and compression, and prints its warnings.
pub fn read_formula(path: &Path) -> Result<Formula, Failure> {
    Ok(read_parsed(path)?.formula)
}

/// Like [`read_formula`], with what else the file says.
pub fn read_parsed(path: &Path) -> Result<Parsed, Failure> {
    FormulaFile::open(path, chosen().options())?.parse(&|text| console::warn(text))
}

/// Like [`read_parsed`], for a command that lists or counts outer moves.
pub fn read_for_moves(path: &Path) -> Result<Parsed, Failure> {
    let mut parsed = read_parsed(path)?;
    let warning = parsed.header_only_variables();
    files::pass_on(path, warning.as_slice(), chosen().options(), &|text| console::warn(text))?;
    parsed.formula.names = parsed.value_names();
    Ok(parsed)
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
