//! Has the kernel check stored evidence. The content of a file tells its kind.

mod qed;
mod qproof;
mod qrat;
mod resolution;
mod sequents;
mod strategy;

pub use qrat::check_transformation;
pub use strategy::read as read_strategy;

use crate::{Host, Reading};
use check::Verdict;
use engines::Calculus;
use files::{Failure, FormulaFile};
use formats::input::Parsed;
use formats::qrp::Dialect;
use formula::Formula;
use std::io::BufRead;
use std::path::{Path, PathBuf};
use support::StopFlag;

/// One check, with the files that it is to write.
pub struct Check<'a> {
    /// A proof, a strategy, or a strategy and its LRAT proof.
    pub evidence: &'a [PathBuf],
    pub options: &'a CheckOptions,
    pub host: &'a dyn Host,
    pub stop: &'a StopFlag,
}

#[derive(Clone, Debug, Default)]
pub struct CheckOptions {
    pub reading: Reading,
    /// For the steps of the proof that its conclusion needs.
    pub trimmed: Option<PathBuf>,
    /// For the validation CNF of a strategy.
    pub write_cnf: Option<PathBuf>,
    /// For the proof that is found for a strategy without one.
    pub write_lrat: Option<PathBuf>,
    /// For a sequent proof in the usual notation.
    pub render: Option<PathBuf>,
    /// The strongest calculus that a resolution proof may use.
    pub calculus: Option<Calculus>,
}

impl Check<'_> {
    pub fn against_file(&self, path: &Path) -> Result<Verdict, Failure> {
        let mut input = files::open(&self.evidence[0])?;
        let is_sequents = sequents::claims(&mut input, self)?;
        let file = FormulaFile::open(path, self.options.reading.options())?;
        let warn = &|text: &str| self.host.warn(text);
        if is_sequents {
            return sequents::check(file.tree(warn)?.tree, &mut input, self);
        }
        let parsed = file.parse(warn)?;
        self.examine(&parsed.formula, Some(&parsed), input)
    }

    pub fn against_formula(&self, formula: &Formula) -> Result<Verdict, Failure> {
        let mut input = files::open(&self.evidence[0])?;
        match sequents::claims(&mut input, self)? {
            true => sequents::check(formula::tree::Tree::of_formula(formula), &mut input, self),
            false => self.examine(formula, None, input),
        }
    }

    fn examine(
        &self,
        formula: &Formula,
        file: Option<&Parsed>,
        mut input: Box<dyn BufRead>,
    ) -> Result<Verdict, Failure> {
        let (path, second, options) = (&self.evidence[0], self.evidence.get(1), self.options);
        let refuse = |cause| Err(files::failure_in(path, cause));
        let head = input.fill_buf().map_err(|error| files::failure_in(path, error))?;
        if formats::aiger::recognises(head) {
            match second {
                _ if options.trimmed.is_some() => {
                    refuse("--trimmed is for proofs, and this is a strategy")
                }
                Some(_) if options.write_lrat.is_some() => {
                    refuse("--write-lrat is for a strategy that has no LRAT proof")
                }
                _ => strategy::check(formula, file, &mut input, self),
            }
        } else if second.is_some() && head.is_empty() {
            refuse("the file is empty")
        } else if second.is_some() {
            refuse("of two files of evidence, the first must be a strategy in AIGER")
        } else if options.write_cnf.is_some() || options.write_lrat.is_some() {
            refuse("--write-cnf and --write-lrat are for a strategy in AIGER")
        } else if formats::qed::is_proof(head) {
            qed::check(formula, path, &mut input, options)
        } else if Dialect::of(head).is_some() && !path.is_file() {
            refuse("a proof of this kind must come from a regular file")
        } else if Dialect::of(head).is_some() {
            resolution::check(formula, path, self)
        } else if formats::qproof::recognises(head) {
            qproof::check(formula, file, path, &mut input, options)
        } else {
            qrat::check(formula, path, &mut input, options)
        }
    }
}
