//! The options of `qedbf solve`.

use super::cubes;
use crate::limits::Limits;
use crate::proofs::ProofFormat;
use crate::{choices, reading};
use driver::{Calculus, Config, EngineChoice, Feature, Features, Form, Wanted};
use files::Failure;
use formats::certificate::Dialect;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The formula: QDIMACS, QCIR, AIGER, BLIF or Limboole, plain or compressed [default: piped input]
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
    /// Write a proof: `.qed` (what --verify checks), `.lrat` or `.blrat` (validates the
    /// strategy), `.qrat`, `.qrp`, `.bqrp`, `.qproof` or `.seq`
    #[arg(long, value_name = "P")]
    pub proof: Option<PathBuf>,
    #[command(flatten)]
    proof_format: ProofFormat,
    /// The engine
    #[arg(long, value_parser = choices::named::<EngineChoice>(), default_value = "auto")]
    pub engine: EngineChoice,
    /// The proof system of `qcdcl`
    #[arg(long, value_parser = choices::named::<Calculus>())]
    pub calculus: Option<Calculus>,
    /// Solve only this form of the formula
    #[arg(long, value_parser = choices::named::<Form>(), hide_short_help = true)]
    pub form: Option<Form>,
    /// Switch these techniques off
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = choices::feature(false))]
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
    /// Log phases, sizes, work and memory to standard error
    #[arg(short, long)]
    pub verbose: bool,
    #[command(flatten)]
    pub mimic: crate::mimic::Args,
    #[command(flatten)]
    pub all: super::all::Args,
    #[command(flatten)]
    pub best: super::best::Args,
    #[command(flatten)]
    pub showing: crate::words::Args,
    /// The BDD order of `bdd`: each variable once, the top one first
    #[arg(long, value_name = "FILE", conflicts_with_all = ["form", "all", "cubes"])]
    order: Option<PathBuf>,
    /// Write a `.qproof` proof of refutation or of satisfaction alone, and not a dual one
    #[arg(long, requires = "proof", conflicts_with = "cubes")]
    one_sided: bool,
}

impl Args {
    pub fn file(&self) -> &Path {
        self.file.as_deref().unwrap_or(Path::new("-"))
    }

    pub fn config(&self) -> Result<Config, Failure> {
        let wanted = Wanted {
            verifies: self.verify,
            strategy: false,
            certificate: self.certificate.clone(),
            dialect: if self.qbfcert { Dialect::Qbfcert } else { Dialect::Named },
            proof: self.proof_format.apply(self.proof.as_deref())?,
        };
        Ok(Config {
            reading: reading::chosen(),
            wanted,
            engine: self.engine,
            form: self.form,
            calculus: self.calculus,
            features: Features { without: self.without.clone() },
            order: self.order.clone(),
            one_sided: self.one_sided,
            cubes: self.cubes.cubes,
            threads: self.threads,
            seed: self.seed,
            memory: self.limits.memory_bytes(),
        })
    }
}
