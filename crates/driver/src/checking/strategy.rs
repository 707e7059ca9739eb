//! Checks a strategy, with or without its LRAT proof.

use super::Check;
use crate::Host;
use certify::strategy::{Search, search};
use check::Verdict;
use check::lrat::{LratError, StepError};
use check::strategy::Checker;
use check::strategy::Validation;
use files::{Failure, OutputFile, fault, rejection};
use formats::aiger::{self, Encoding};
use formats::certificate::{self, CertificateError};
use formats::input::{Parsed, text};
use formats::lrat;
use formula::{Formula, Strategy};
use std::io::{self, Read, Write};
use std::path::Path;
use support::Budget;

/// Checks the strategy in `input`, which is the first file of evidence.
pub fn check(
    formula: &Formula,
    file: Option<&Parsed>,
    input: &mut dyn Read,
    job: &Check,
) -> Result<Verdict, Failure> {
    let (path, proof, options) = (&job.evidence[0], job.evidence.get(1), job.options);
    let originals = file.map_or(&[][..], |file| &file.original_names);
    let strategy = read_with_originals(formula, originals, path, input, job.host)?;
    let validation = Validation::new(formula, &strategy).map_err(|error| rejection(path, error))?;
    drop(strategy);
    if let Some(output) = &options.write_cnf {
        files::write(output, |out| write_dimacs(&validation, out))?;
    }
    let mut checker = validation.checker();
    if let Some(proof) = proof {
        drop(validation);
        return check_lrat(checker, proof);
    }
    let mut output = options.write_lrat.as_deref().map(OutputFile::create).transpose()?;
    let mut writer = output.as_mut().map(|output| lrat::Writer::new(output, Encoding::Ascii));
    let sink = &mut (&mut checker, &mut writer);
    let budget = &mut Budget::new(u64::MAX, job.stop.clone());
    match search(formula, &validation, sink, budget).map_err(fault)? {
        Search::Refuted => {}
        Search::Loses(play) => {
            let play = play.iter().map(|&lit| formula.names.of_lit(lit)).collect();
            return Err(rejection(path, "the strategy loses a play").shown_by(play));
        }
        Search::OutOfTicks => return Err(Failure::Undecided("the SAT solver gave up".into())),
    }
    let written = writer.map_or(Ok(()), |writer| writer.finish().map(drop));
    if let (Some(output), Err(error)) = (&output, written) {
        return Err(output.failure(error));
    }
    let verdict = checker.finish().map_err(fault)?;
    output.map_or(Ok(()), OutputFile::commit)?;
    Ok(verdict)
}

pub fn read(
    formula: &Formula,
    path: &Path,
    input: &mut dyn Read,
    host: &dyn Host,
) -> Result<Strategy, Failure> {
    read_with_originals(formula, &[], path, input, host)
}

fn read_with_originals(
    formula: &Formula,
    originals: &[(String, String)],
    path: &Path,
    input: &mut dyn Read,
    host: &dyn Host,
) -> Result<Strategy, Failure> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes).map_err(|error| files::failure_in(path, error))?;
    let certificate = certificate::read_with_originals(&bytes, formula, originals);
    let certificate = certificate.map_err(|error| match &error {
        CertificateError::Aiger(aiger::AigerError {
            cause: aiger::Cause::Cycle(_) | aiger::Cause::DefinedTwice(_),
            ..
        })
        | CertificateError::UnknownInput(_) => rejection(path, error),
        _ => files::failure_in(path, text::printable(&error.to_string())),
    })?;
    if let Some(first) = certificate.skipped.first() {
        host.warn(&format!(
            "{}: outputs that name no variable of the formula are skipped: {} in all, first `{}`",
            files::name_of(path),
            certificate.skipped.len(),
            text::shown(first)
        ));
    }
    Ok(certificate.strategy)
}

fn check_lrat(mut checker: Checker, proof: &Path) -> Result<Verdict, Failure> {
    lrat::read(&mut files::open(proof)?, &mut checker)
        .map_err(|error| files::failure_in(proof, error))?;
    checker.finish().map_err(|error| match error {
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
