//! The options of `qedbf solve`.

use super::{cubes, qproof};
use crate::failure::Failure;
use crate::files;
use crate::limits::Limits;
use crate::portfolio::{EngineChoice, Feature, Form};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use engines::Calculus;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The formula: QDIMACS, QCIR, QAIGER or Limboole, plain or compressed; `-` is standard input
    #[arg(required = true)]
    pub file: Option<PathBuf>,
    /// Have the kernel check the answer before it is printed
    #[arg(long)]
    pub verify: bool,
    /// Write the winning strategy, as `.aag` or `.aig`
    #[arg(long, value_name = "S")]
    pub certificate: Option<PathBuf>,
    /// Write the strategy in the dialect of QBFcert
    #[arg(long, requires = "certificate")]
    pub qbfcert: bool,
    /// Write a proof: `.lrat` (validates the strategy), `.qrat`, `.qrp`, `.bqrp`, `.qproof`
    /// or `.seq`
    #[arg(long, value_name = "P")]
    pub proof: Option<PathBuf>,
    /// The engine
    #[arg(long, value_enum, default_value = "auto")]
    pub engine: EngineChoice,
    /// The proof system of `qcdcl`
    #[arg(long, value_parser = calculus_parser())]
    pub calculus: Option<Calculus>,
    /// Solve only this form of the formula
    #[arg(long, value_enum, hide_short_help = true)]
    pub form: Option<Form>,
    /// Switch these techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = Feature::parser(false))]
    #[arg(hide_short_help = true)]
    pub without: Vec<Feature>,
    /// Use this many cores [default: all that the process may use]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    #[command(flatten)]
    pub cubes: cubes::Args,
    #[command(flatten)]
    pub limits: Limits,
    /// The seed of random choices. With one thread, it determines the run
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// Print what the run did to standard error
    #[arg(long)]
    pub stats: bool,
    /// Does nothing; accepted for scripts written for DepQBF
    #[arg(long)]
    qdo: bool,
    #[command(flatten)]
    pub all: super::all::Args,
    #[command(flatten)]
    pub qproof: qproof::Args,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ProofKind {
    Lrat,
    Qrp,
    BinaryQrp,
    Qrat,
    Qproof,
    Sequents,
}

impl ProofKind {
    pub fn of(path: &Path) -> Result<ProofKind, Failure> {
        match files::ending(path).as_deref() {
            Some("lrat") => Ok(ProofKind::Lrat),
            Some("qrp") => Ok(ProofKind::Qrp),
            Some("bqrp") => Ok(ProofKind::BinaryQrp),
            Some("qrat") => Ok(ProofKind::Qrat),
            Some("qproof") => Ok(ProofKind::Qproof),
            Some("seq") => Ok(ProofKind::Sequents),
            _ => Err(files::failure_in(
                path,
                "a proof ends in .lrat, .qrat, .qrp, .bqrp, .qproof or .seq",
            )),
        }
    }

    /// Whether the proof is made from a strategy, so that every engine can give it.
    pub fn follows_strategy(self) -> bool {
        matches!(self, ProofKind::Lrat | ProofKind::Qrat)
    }
}

/// What `--calculus` calls it.
pub fn calculus_name(calculus: Calculus) -> &'static str {
    match calculus {
        Calculus::Q => "q",
        Calculus::Qu => "qu",
        Calculus::LongDistance => "ld",
    }
}

fn calculus_parser() -> impl TypedValueParser<Value = Calculus> {
    const ALL: [Calculus; 3] = [Calculus::Q, Calculus::Qu, Calculus::LongDistance];
    PossibleValuesParser::new(ALL.map(calculus_name)).map(|name| {
        ALL.into_iter().find(|&it| calculus_name(it) == name).expect("clap has checked the name")
    })
}
