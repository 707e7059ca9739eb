//! All that a user can choose about one run.

use crate::portfolio::{Features, Form};
use engines::Calculus;
use files::Failure;
use formats::aiger::Encoding;
use formats::certificate::Dialect;
use formats::input::text::printable;
use formats::input::{self, Prenexing};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Config {
    pub reading: Reading,
    pub wanted: Wanted,
    pub engine: EngineChoice,
    /// The one form to solve.
    pub form: Option<Form>,
    pub calculus: Option<Calculus>,
    pub features: Features,
    /// A file with the BDD order.
    pub order: Option<PathBuf>,
    /// Whether a QPROOF proof is of refutation or of satisfaction alone.
    pub one_sided: bool,
    /// The most parts to split into.
    pub cubes: Option<u16>,
    pub threads: Option<NonZeroUsize>,
    pub seed: u64,
    /// The resident bytes of the process. By default, what the system leaves it.
    pub memory: Option<u64>,
}

/// How a file becomes a closed prenex formula.
#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub free_are_universal: bool,
    pub prenexing: Option<Prenexing>,
    /// The prefix of a plain circuit.
    pub blocks: Vec<input::NamedBlock>,
    /// Whether a warning about the formula or the options is an error.
    pub is_strict: bool,
}

impl Reading {
    pub fn options(&self) -> input::Options<'_> {
        let Reading { free_are_universal, prenexing, ref blocks, is_strict } = *self;
        let prenexing = prenexing.unwrap_or_default();
        input::Options { free_are_universal, prenexing, blocks, is_strict }
    }
}

/// The evidence that a run must give.
#[derive(Clone, Debug, Default)]
pub struct Wanted {
    /// Whether the kernel must accept the answer and all evidence.
    pub verifies: bool,
    /// Whether the decision holds the strategy.
    pub strategy: bool,
    pub certificate: Option<PathBuf>,
    pub dialect: Dialect,
    pub proof: Option<(ProofKind, PathBuf)>,
}

impl Wanted {
    pub fn proof_kind(&self) -> Option<ProofKind> {
        self.proof.as_ref().map(|proof| proof.0)
    }

    pub fn names_files(&self) -> bool {
        self.certificate.is_some() || self.proof.is_some()
    }

    pub fn needs_derivation(&self) -> bool {
        self.verifies || self.proof_kind().is_some_and(ProofKind::is_derivation)
    }

    pub fn needs_strategy(&self) -> bool {
        self.strategy
            || self.certificate.is_some()
            || self.proof_kind().is_some_and(ProofKind::follows_strategy)
    }
}

/// A choice that users make by name.
pub trait Named: Copy + PartialEq + 'static {
    /// Each value, its name, and a line of help.
    const ALL: &[(Self, &str, &str)];

    fn name(self) -> &'static str {
        Self::ALL.iter().find(|entry| entry.0 == self).expect("every value has a name").1
    }

    fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineChoice {
    #[default]
    Auto,
    Expand,
    Abstract,
    Qcdcl,
    Bdd,
    Split,
    Search,
}

impl Named for EngineChoice {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Auto, "auto", "A portfolio of all the others"),
        (Self::Expand, "expand", "Counterexample-guided expansion, best with few alternations"),
        (Self::Abstract, "abstract", "Clause selection, with one SAT solver for each block"),
        (Self::Qcdcl, "qcdcl", "Search with clause and cube learning"),
        (Self::Bdd, "bdd", "Bucket elimination with BDDs, best on narrow formulas"),
        (Self::Split, "split", "Case splitting without prenexing, which writes sequent proofs"),
        (Self::Search, "search", "Search that remembers positions, best on games"),
    ];
}

impl Named for Calculus {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Q, "q", "Q-resolution"),
        (Self::Qu, "qu", "QU-resolution"),
        (Self::LongDistance, "ld", "Long-distance Q-resolution"),
    ];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofKind {
    Qed,
    QedText,
    Lrat,
    BinaryLrat,
    Qrat,
    Qrp,
    BinaryQrp,
    Qproof,
    Sequents,
}

/// The name is the ending of the file.
impl Named for ProofKind {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Qed, "qed", "The derivation that --verify checks"),
        (Self::QedText, "qed.txt", "The derivation, as text"),
        (Self::Lrat, "lrat", "The proof that the strategy wins"),
        (Self::BinaryLrat, "blrat", "The proof that the strategy wins, in binary"),
        (Self::Qrat, "qrat", "A QRAT proof"),
        (Self::Qrp, "qrp", "A resolution proof"),
        (Self::BinaryQrp, "bqrp", "A resolution proof, in binary"),
        (Self::Qproof, "qproof", "A dual proof from BDDs"),
        (Self::Sequents, "seq", "A sequent proof"),
    ];
}

impl ProofKind {
    pub fn of(path: &Path) -> Result<ProofKind, Failure> {
        let kind = files::ending(path).and_then(|ending| ProofKind::named(&ending));
        let cause =
            "a proof ends in .qed, .qed.txt, .lrat, .blrat, .qrat, .qrp, .bqrp, .qproof or .seq";
        kind.ok_or_else(|| {
            Failure::BadInput(format!("{}: {cause}", printable(&path.to_string_lossy())))
        })
    }

    /// Whether the proof is made from a strategy, so that every engine can give it.
    pub fn follows_strategy(self) -> bool {
        matches!(self, ProofKind::Lrat | ProofKind::BinaryLrat | ProofKind::Qrat)
    }

    /// Whether the proof is the derivation itself.
    pub fn is_derivation(self) -> bool {
        matches!(self, ProofKind::Qed | ProofKind::QedText)
    }

    pub fn encoding(self) -> Encoding {
        match self {
            ProofKind::Qed | ProofKind::BinaryLrat | ProofKind::BinaryQrp => Encoding::Binary,
            _ => Encoding::Ascii,
        }
    }
}

/// The user's choice, or else all cores that the process may use.
pub fn cores(chosen: Option<NonZeroUsize>) -> usize {
    chosen.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
}
