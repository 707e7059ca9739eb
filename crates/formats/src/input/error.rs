//! What can be wrong with a formula's file, and where.

use super::text::{printable, shown};
use super::{MAX_BYTES, MAX_NUMBER};
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("the file holds no formula")]
    NoFormula,
    #[error("this is not a formula in QDIMACS, QCIR, AIGER, BLIF or Limboole's syntax")]
    UnknownFormat,
    #[error("this looks like {format}, which is not read as a formula; {advice}")]
    Foreign { format: &'static str, advice: &'static str },
    #[error("this is not a formula, or a damaged one: it holds NUL bytes")]
    Binary,
    #[error("the file is larger than the limit of {} GiB, unpacked", MAX_BYTES >> 30)]
    TooLarge,
    #[error("expected {expected}, found {found}")]
    Unexpected { expected: &'static str, found: String },
    #[error("the header `p cnf VARIABLES CLAUSES` must come first")]
    NoHeader,
    #[error("a second header; a file holds one formula")]
    SecondHeader,
    #[error("the number is above the limit of {MAX_NUMBER}")]
    NumberTooLarge,
    #[error("{name} is already {role}")]
    AlreadyDeclared { name: String, role: &'static str },
    #[error("a quantifier line after a clause; the prefix must come first")]
    PrefixAfterClause,
    #[error("DQBF is not supported: {0} lists dependencies")]
    Dependencies(&'static str),
    #[error("the last clause has no closing 0; the file may be cut off")]
    OpenClause,
    #[error("there is no `output(...)` line")]
    NoOutput,
    #[error("a second output; a formula has one")]
    SecondOutput,
    #[error("the output {0} is neither a gate nor a declared variable; the file may be cut off")]
    UndefinedOutput(String),
    #[error("{gate} takes {expected} inputs, not {found}")]
    InputCount { gate: &'static str, expected: usize, found: usize },
    #[error("gate {name} has another definition on line {line}")]
    ConflictingGate { name: String, line: usize },
    #[error("gates form a cycle: {0}")]
    GateCycle(String),
    #[error("prenexing copies quantified subcircuits, and here would add over {limit} wires")]
    PrenexTooLarge { limit: usize },
    #[error(transparent)]
    Aiger(crate::aiger::Cause),
    #[error("the circuit has no output")]
    NoAigerOutput,
    #[error(
        "input {0} has no quantifier: give --exists or --forall, or a symbol `i{0} LEVEL NAME`"
    )]
    NoLevel(usize),
    #[error("{0} has no quantifier: give --exists or --forall")]
    NoPrefix(String),
    #[error(
        "--exists and --forall are for plain AIGER and BLIF; this file has its own quantifiers"
    )]
    OwnPrefix,
    #[error("no input is called `{pattern}`; the first one is {first}")]
    NoSuchInput { pattern: String, first: String },
    #[error("{0} is neither an input nor the output of a table")]
    Undriven(String),
    #[error("cells and subcircuits are not read; in Yosys, run `synth -flatten; dffunmap` first")]
    Cells,
    #[error("{0}")]
    Infix(&'static str),
    #[error("{0} is not defined above")]
    Undefined(String),
    #[error("free variables can be made universal only in Limboole's syntax")]
    FreeUniversal,
}

impl Cause {
    /// The error for `found`, a word of the input that is empty at the end of a line.
    pub(crate) fn unexpected(expected: &'static str, found: &str) -> Cause {
        let found = match found {
            "" => "the end of the line".into(),
            word => format!("`{}`", shown(word)),
        };
        Cause::Unexpected { expected, found }
    }

    /// Locates this at `part`, which must be a slice of `text`.
    pub(super) fn at(self, text: &str, part: &str) -> ParseError {
        ParseError { cause: self, place: Some(Place::of(text, part)) }
    }

    /// Like [`Cause::at`], for a format whose lines hold so much that the column is named too.
    pub(crate) fn at_column(self, text: &str, part: &str) -> ParseError {
        let before = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        ParseError {
            cause: self,
            place: Some(Place { column: Some(column), ..Place::of(text, part) }),
        }
    }
}

/// A line of the input, fit for a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Counts from 1.
    pub line: usize,
    /// Counts characters from 1.
    pub column: Option<usize>,
    /// The line or the relevant piece of it, without control characters.
    pub excerpt: String,
    /// The offending bytes of `excerpt`.
    pub span: Range<usize>,
}

impl Place {
    /// The place of `part`, which must be a slice of `text`.
    pub fn of(text: &str, part: &str) -> Place {
        const CHARS_BEFORE: usize = 40;
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        let (before, after) = (&text[..start], &text[start + part.len()..]);
        let head = before.rsplit('\n').next().unwrap_or_default();
        let mut excerpt = match head.char_indices().nth_back(CHARS_BEFORE) {
            Some((cut, _)) => format!("...{}", printable(&head[cut..])),
            None => printable(head),
        };
        let span_start = excerpt.len();
        excerpt += &shown(part);
        let span = span_start..excerpt.len();
        excerpt += &shown(after.split('\n').next().unwrap_or_default());
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        Place { line, column: None, excerpt, span }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ParseError {
    pub cause: Cause,
    /// Absent if the fault lies with the file as a whole.
    pub place: Option<Place>,
}

impl From<Cause> for ParseError {
    fn from(cause: Cause) -> ParseError {
        ParseError { cause, place: None }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(Place { line, column: Some(column), .. }) => {
                write!(f, "line {line}, column {column}: {}", self.cause)
            }
            Some(place) => write!(f, "line {}: {}", place.line, self.cause),
            None => self.cause.fmt(f),
        }
    }
}

/// Something odd that has one sensible meaning.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Warning {
    #[error("the header announces {declared} clauses, but {found} follow; the file may be cut off")]
    FewerClauses { declared: u64, found: u64 },
    #[error("the header announces {declared} clauses, but {found} follow; all are read")]
    MoreClauses { declared: u64, found: u64 },
    #[error("the header announces {declared} variables, but variable {largest} occurs")]
    VariableAboveHeader { declared: u64, largest: u64 },
    #[error(
        "{count} name(s), such as {first}, are neither gates nor quantified; \
         they count as outermost existential variables"
    )]
    Undeclared { count: usize, first: String },
    #[error("the circuit has {0} outputs; their conjunction is the matrix")]
    SeveralOutputs(usize),
    #[error("{0} input(s) have no level; as in CADET, they count as outermost universal variables")]
    UnmarkedInputs(usize),
    #[error("{0} latch(es) count as inputs, with any value; their next states are ignored")]
    Latches(usize),
    #[error("the model has no `.end`; the file may be cut off")]
    NoEnd,
    #[error(
        "{count} variable(s), such as {first}, are in no quantifier line; \
         they count as outermost existential variables"
    )]
    Unquantified { count: usize, first: u32 },
    #[error("{count} variable(s), such as {first}, occur only in the header; no move lists them")]
    HeaderOnly { count: u64, first: usize },
    #[error("the file is the one word `{0}`, which counts as a variable in Limboole's syntax")]
    OneWord(String),
}

/// The word for a variable of `level` in [`Cause::AlreadyDeclared`].
pub(super) fn role_of(level: formula::Level) -> &'static str {
    if level.player().goal() { "existential" } else { "universal" }
}
