//! `qedbf check` on a strategy, with or without its LRAT proof.

use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile, rejection};
use certify::strategy::{Search, search};
use check::lrat::{LratError, StepError};
use check::strategy::Checker;
use check::strategy::Validation;
use formats::aiger::{self, Encoding};
use formats::certificate::{self, CertificateError};
use formats::input::text;
use formats::lrat;
use formula::{Formula, Lit, Player, Strategy};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use support::{Budget, StopFlag};

/// The options of `check` that only a strategy has.
#[derive(clap::Args, Debug)]
#[group(id = "check-strategy")]
pub struct Args {
    /// Write the strategy's validation CNF as DIMACS, before the check goes on
    #[arg(long, value_name = "FILE")]
    pub write_cnf: Option<PathBuf>,
    /// Write the LRAT proof that is found for a strategy without one
    #[arg(long, value_name = "FILE")]
    pub write_lrat: Option<PathBuf>,
    #[arg(skip)]
    pub stop: StopFlag,
}

pub enum Finding {
    Wins(Player),
    /// The play that beats the strategy.
    Loses(Vec<Lit>),
}

/// Checks the strategy in `input`, which is the content of `path`.
pub fn check(
    formula: &Formula,
    path: &Path,
    input: &mut dyn Read,
    proof: Option<&Path>,
    args: &Args,
) -> Result<Finding, Failure> {
    let strategy = read(formula, path, input)?;
    let validation = Validation::new(formula, &strategy).map_err(|error| rejection(path, error))?;
    let winner = strategy.winner;
    drop(strategy);
    if let Some(output) = &args.write_cnf {
        files::write(output, |out| write_dimacs(&validation, out))?;
    }
    let mut checker = validation.checker();
    if let Some(proof) = proof {
        drop(validation);
        check_lrat(checker, proof)?;
        return Ok(Finding::Wins(winner));
    }
    let mut output = args.write_lrat.as_deref().map(OutputFile::create).transpose()?;
    let mut writer = output.as_mut().map(|output| lrat::Writer::new(output, Encoding::Ascii));
    let sink = &mut (&mut checker, &mut writer);
    let budget = &mut Budget::new(u64::MAX, args.stop.clone());
    match search(formula, &validation, sink, budget).map_err(fault)? {
        Search::Refuted => {}
        Search::Loses(play) => return Ok(Finding::Loses(play)),
        Search::OutOfTicks => return Err(Failure::Undecided("the SAT solver gave up".into())),
    }
    let written = writer.map_or(Ok(()), |writer| writer.finish().map(drop));
    if let (Some(output), Err(error)) = (&output, written) {
        return Err(output.failure(error));
    }
    checker.finish().map_err(fault)?;
    output.map_or(Ok(()), OutputFile::commit)?;
    Ok(Finding::Wins(winner))
}

pub fn read(formula: &Formula, path: &Path, input: &mut dyn Read) -> Result<Strategy, Failure> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(|error| files::failure_in(path, error))?;
    let certificate = certificate::read(&bytes, formula).map_err(|error| match &error {
        CertificateError::Aiger(aiger::AigerError {
            cause: aiger::Cause::Cycle(_) | aiger::Cause::DefinedTwice(_),
            ..
        })
        | CertificateError::UnknownInput(_) => rejection(path, error),
        _ => files::failure_in(path, text::printable(&error.to_string())),
    })?;
    if let Some(first) = certificate.skipped.first() {
        files::warn(format_args!(
            "{}: outputs that name no variable of the formula are skipped: {} in all, first `{}`",
            files::name_of(path),
            certificate.skipped.len(),
            text::shown(first)
        ));
    }
    Ok(certificate.strategy)
}

fn check_lrat(mut checker: Checker, proof: &Path) -> Result<(), Failure> {
    lrat::read(&mut files::open(proof)?, &mut checker)
        .map_err(|error| files::failure_in(proof, error))?;
    checker.finish().map(drop).map_err(|error| match error {
        LratError::Step(_, StepError::TooLarge) => Failure::Undecided(error.to_string()),
        _ => rejection(proof, error),
    })
}

fn write_dimacs(validation: &Validation, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "p cnf {} {}", validation.var_count(), validation.cnf().len())?;
    let mut line = Vec::new();
    for clause in validation.cnf().iter() {
        line.clear();
        for lit in clause {
            formats::output::push_number(&mut line, lit.to_dimacs().into());
            line.push(b' ');
        }
        line.extend_from_slice(b"0\n");
        out.write_all(&line)?;
    }
    Ok(())
}
