//! Reads a formula in any format. The content tells which.

mod blif;
mod error;
mod foreign;
mod limboole;
mod ports;
mod qaiger;
mod qcir;
mod qdimacs;
pub mod text;

pub use error::{Cause, ParseError, Place, Warning};
pub use ports::NamedBlock;
pub use qcir::{Prenexing, is_name_char, prenex_tree};

use formula::tree::Tree;
use formula::{Formula, Names, Player, Var};
use std::borrow::Cow;

/// The largest number that can name a variable, as in DIMACS.
pub const MAX_NUMBER: u32 = i32::MAX as u32;

/// The size of the largest formula, unpacked. It also keeps every count within 32 bits.
pub const MAX_BYTES: usize = 1 << 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Includes plain DIMACS.
    Qdimacs,
    Qcir,
    /// Includes plain AIGER.
    Qaiger,
    Limboole,
    Blif,
}

/// What a user can choose about the reading of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options<'a> {
    /// Whether the free variables of a Limboole file are universal. Other formats refuse this.
    pub free_are_universal: bool,
    pub prenexing: Prenexing,
    /// The prefix of a plain AIGER or BLIF circuit, outermost first. Other formats refuse this.
    pub blocks: &'a [NamedBlock],
    /// Whether the caller treats each warning as an error.
    pub is_strict: bool,
}

/// One `e` or `a` line of a QDIMACS file. It may be empty, or of the same player as the last.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PrefixLine {
    pub player: Player,
    pub vars: Vec<Var>,
}

/// A formula, and what else its file says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parsed {
    pub formula: Formula,
    pub format: Format,
    pub warnings: Vec<Warning>,
    /// The V of `s cnf R V C`: that of the header unless a variable is larger. For a circuit,
    /// the number of variables.
    pub var_count: u64,
    /// The C of `s cnf R V C`: the number of clauses or of gates.
    pub clause_count: u64,
    /// For QDIMACS, the prefix as written. Free variables are in no line.
    pub prefix_lines: Vec<PrefixLine>,
    /// For QAIGER, the level in each variable's symbol.
    pub symbol_levels: Option<Vec<u32>>,
    /// For prenex QCIR, the name of each gate of the circuit, counted from 0.
    pub gate_names: Option<Names>,
    /// For QCIR, the name in the file and the original name, from each `#VarName` comment.
    pub original_names: Vec<(String, String)>,
    /// Whether the reader has pulled the quantifiers out of the formula.
    pub is_prenexed: bool,
    /// Each free variable whose name prenexing had already given to a bound one, with that one.
    namesakes: Vec<[Var; 2]>,
}

/// A formula with its quantifiers where the file has them.
#[derive(Clone, Debug)]
pub struct ParsedTree {
    pub tree: Tree,
    pub warnings: Vec<Warning>,
    /// As in [`Parsed`] for a prenex format, and otherwise the number of names.
    pub var_count: u64,
    /// As in [`Parsed`] for a prenex format, and otherwise the number of binary or wider operators.
    pub clause_count: u64,
}

impl From<Parsed> for ParsedTree {
    fn from(Parsed { formula, warnings, var_count, clause_count, .. }: Parsed) -> ParsedTree {
        ParsedTree { tree: Tree::of_formula(&formula), warnings, var_count, clause_count }
    }
}

impl From<Tree> for ParsedTree {
    fn from(tree: Tree) -> ParsedTree {
        let cone = tree.forest.cone(tree.root).into_iter();
        let clause_count = cone.filter(|&id| tree.forest.operands(id).len() > 1).count() as u64;
        ParsedTree { var_count: tree.names.len() as u64, clause_count, tree, warnings: Vec::new() }
    }
}

impl Parsed {
    fn new(formula: Formula, format: Format) -> Parsed {
        let clause_count = match &formula.matrix {
            formula::Matrix::Cnf(cnf) => cnf.len(),
            formula::Matrix::Circuit(circuit) => circuit.gate_count(),
        };
        Parsed {
            var_count: formula.prefix.var_count() as u64,
            clause_count: clause_count as u64,
            formula,
            format,
            warnings: Vec::new(),
            prefix_lines: Vec::new(),
            symbol_levels: None,
            gate_names: None,
            is_prenexed: false,
            original_names: Vec::new(),
            namesakes: Vec::new(),
        }
    }

    /// The names for `V` lines, in which a free variable has its own. Strategies keep those of the
    /// formula, since stored ones must still check.
    pub fn value_names(&self) -> Names {
        let mut names = self.formula.names.clone();
        if let Names::Text(names) = &mut names {
            self.namesakes.iter().for_each(|[free, bound]| names.swap(free.index(), bound.index()));
        }
        names
    }

    /// The warning for a list of moves, if the header declares variables that occur nowhere.
    pub fn header_only_variables(&self) -> Option<Warning> {
        let (Format::Qdimacs, Names::Numbers(numbers)) = (self.format, &self.formula.names) else {
            return None;
        };
        let count = self.var_count - numbers.len() as u64;
        let first = (1..).zip(numbers).take_while(|(rank, number)| rank == *number).count() + 1;
        (count > 0).then_some(Warning::HeaderOnly { count, first })
    }
}

/// Reads the unpacked bytes of a file.
///
/// If all variables are named by numbers, they come in rising order, and otherwise in the order
/// of their first mention. A CNF has every clause of the file, in order and as written.
pub fn read(bytes: &[u8]) -> Result<Parsed, ParseError> {
    read_with(bytes, Options::default())
}

pub fn read_with(bytes: &[u8], options: Options) -> Result<Parsed, ParseError> {
    let (format, text) = decode(bytes, options)?;
    let parsed = match format {
        Format::Qdimacs => qdimacs::read(&text),
        Format::Qcir => qcir::read(&text, options.prenexing),
        Format::Qaiger if text.is_empty() => qaiger::read(bytes, "", options.blocks),
        Format::Qaiger => qaiger::read(text.as_bytes(), &text, options.blocks),
        Format::Blif => blif::read(&text, options.blocks),
        Format::Limboole => limboole::read(&text, options).and_then(|written| {
            let parsed = prenex_tree(&written.tree, options.prenexing)?;
            Ok(Parsed { format, warnings: written.warnings, ..parsed })
        }),
    };
    parsed.map_err(|error| explain(error, &text))
}

/// Reads the unpacked bytes of a file, and moves no quantifier.
pub fn read_tree(bytes: &[u8], options: Options) -> Result<ParsedTree, ParseError> {
    let (format, text) = decode(bytes, options)?;
    let written = match format {
        Format::Qcir => qcir::read_tree(&text),
        Format::Limboole => limboole::read(&text, options),
        _ => return read_with(bytes, options).map(ParsedTree::from),
    };
    written.map_err(|error| explain(error, &text))
}

/// A file in another format is called that, whichever reader has stumbled over it.
fn explain(error: ParseError, text: &str) -> ParseError {
    foreign::recognise(text).unwrap_or(error)
}

/// The format, and the text. Binary QAIGER has none.
fn decode<'a>(bytes: &'a [u8], options: Options) -> Result<(Format, Cow<'a, str>), ParseError> {
    if bytes.len() > MAX_BYTES {
        return Err(Cause::TooLarge.into());
    }
    // Before an operator, `aig` is a variable in Limboole's syntax.
    let has_fields = |rest: &[u8]| !rest.first().is_some_and(|byte| b"&|/-<%".contains(byte));
    let is_binary =
        bytes.strip_prefix(b"aig ").map(<[u8]>::trim_ascii_start).is_some_and(has_fields);
    let text = if is_binary { "".into() } else { text::decode(bytes) };
    let format = if is_binary { Ok(Format::Qaiger) } else { format_of(&text) };
    let format = format.map_err(|error| explain(error, &text))?;
    if !options.blocks.is_empty() && !matches!(format, Format::Qaiger | Format::Blif) {
        // Only a file that is a formula has quantifiers.
        read_tree(bytes, Options { blocks: &[], ..options })?;
        return Err(explain(Cause::OwnPrefix.into(), &text));
    }
    if options.free_are_universal && format != Format::Limboole {
        return Err(Cause::FreeUniversal.into());
    }
    Ok((format, text))
}

/// Whether a file that starts with `head` is some other binary data, and not worth reading on.
pub fn is_foreign(head: &[u8]) -> bool {
    !head.starts_with(b"aig ") && text::decode(head).contains('\0')
}

/// Goes by the first line that is no comment.
fn format_of(text: &str) -> Result<Format, ParseError> {
    let mut lines = text.lines().map(str::trim_ascii).filter(|line| !line.is_empty());
    let first = lines.find(|line| !line.starts_with(['c', '#'])).unwrap_or_default();
    let word = first.split(|c| !is_name_char(c)).next().unwrap_or_default();
    let rest = first[word.len()..].trim_ascii_start();
    let is_numbers = || first.bytes().skip(1).all(|byte| b"-0123456789 \t".contains(&byte));
    // In Limboole's syntax, no name is followed by one of these.
    let goes_on = !word.is_empty() && rest.starts_with(|c| is_name_char(c) || "(=".contains(c));
    let starts_otherwise = ["aag", "p"].contains(&word) || rest.starts_with(['(', '=']);
    let is_clause = first.ends_with(" 0") && is_numbers();
    let is_call =
        rest.starts_with(['(', '=']) && !rest.starts_with("=>") && !rest.starts_with("==");
    match word {
        _ if blif::recognises(text) => Ok(Format::Blif),
        _ if !(is_clause || goes_on && starts_otherwise) && limboole::recognises(text) => {
            Ok(Format::Limboole)
        }
        _ if first.is_empty() => Err(Cause::NoFormula.into()),
        "aag" => Ok(Format::Qaiger),
        _ if first.contains('(') && !word.is_empty() && (is_call || text.starts_with('#')) => {
            Ok(Format::Qcir)
        }
        "p" => Ok(Format::Qdimacs),
        _ if first.ends_with('0') && is_numbers() => Err(Cause::NoHeader.at(text, first)),
        _ if limboole::is_meant(text) => Ok(Format::Limboole),
        _ => Err(Cause::UnknownFormat.at(text, first)),
    }
}

/// The number that `name` spells in the usual way, if it can name a DIMACS variable.
fn number_in(name: &str) -> Option<u32> {
    let is_plain = name.starts_with(|first| ('1'..='9').contains(&first));
    name.parse().ok().filter(|&number| is_plain && number <= MAX_NUMBER)
}

/// Numbers if all of `names` are numbers, and text otherwise.
pub fn names_of<'a>(names: impl Iterator<Item = &'a str> + Clone) -> Names {
    match names.clone().map(number_in).collect() {
        Some(numbers) => Names::Numbers(numbers),
        None => Names::Text(names.map(String::from).collect()),
    }
}

/// Puts `items` in rising order of their names if those are all numbers.
fn sort_if_numbered<'a, T>(items: &mut [T], name_of: impl Fn(&T) -> &'a str) {
    if items.iter().all(|item| number_in(name_of(item)).is_some()) {
        items.sort_by_cached_key(|item| number_in(name_of(item)));
    }
}
