//! The answer of a CNF from a resolution refutation of the circuit's Tseitin encoding.

use super::CircuitFiles;
use crate::Outputs;
use crate::run::Job;
use crate::traces::{Search, TraceFile, check_copy};
use certify::Prover;
use certify::foreign::Circuit;
use certify::qrat::ResolutionWriter;
use check::Verdict;
use check::qrat::QratError;
use check::resolution::{self, Inference};
use engines::Calculus;
use files::{Failure, fault, in_spool};
use formula::{Formula, Tseitin};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

pub struct Refutation<'a> {
    circuit: &'a Circuit,
    tseitin: Tseitin,
    encoded: Formula,
    trace: Trace<'a>,
}

enum Trace<'a> {
    Given(&'a Path),
    Found(File),
}

impl<'a> Refutation<'a> {
    /// There is none if the options ask for none, or if the search finds the circuit true.
    pub fn find(
        given: &CircuitFiles<'a>,
        circuit: &'a Circuit,
        job: &Job,
    ) -> Result<Option<Self>, Failure> {
        if given.encoding.is_none() && given.trace.is_none() {
            return Ok(None);
        }
        let tseitin = given.encoding.unwrap_or(Tseitin::Long);
        let encoded = tseitin.apply(circuit.formula().clone());
        let trace = match given.trace {
            // The trace may be about the formula that stood for the constant.
            Some(_) if encoded.prefix.var_count() == 0 => {
                job.host.warn("the circuit is a constant, so the trace is not read");
                search(&encoded, job)?
            }
            Some(path) if TraceFile::open(&encoded, path)?.winner().goal() => {
                let cause = "this is a proof of truth, and --trace takes a refutation";
                return Err(files::failure_in(path, cause));
            }
            Some(path) => Some(Trace::Given(path)),
            None => search(&encoded, job)?,
        };
        if trace.is_none() {
            job.host.warn("the circuit is true, so the proof comes from a strategy");
        }
        Ok(trace.map(|trace| Refutation { circuit, tseitin, encoded, trace }))
    }

    /// Makes the QRAT proof of `formula`, has the kernel check it, and copies it to its file.
    pub fn confirm(
        &self,
        formula: &Formula,
        prover: &Prover,
        outputs: &mut Outputs,
    ) -> Result<Verdict, Failure> {
        let mut spool = files::spool()?;
        self.write(&spool, formula, outputs.header_vars, prover)?;
        spool.rewind().map_err(in_spool)?;
        let verdict = match check::qrat::check(formula, &mut spool, false) {
            Ok(verified) => verified.verdict().clone(),
            Err(error @ QratError::TooLarge) => return Err(Failure::Undecided(error.to_string())),
            Err(error) => return Err(fault(error)),
        };
        spool.rewind().map_err(in_spool)?;
        outputs.write_proof(|_, file| io::copy(&mut spool, file).map_err(|it| file.failure(it)))?;
        Ok(verdict)
    }

    fn write(
        &self,
        spool: &File,
        formula: &Formula,
        header_vars: u64,
        prover: &Prover,
    ) -> Result<(), Failure> {
        let mut out = BufWriter::new(spool);
        let Refutation { circuit, tseitin, encoded, trace } = self;
        let mut writer =
            ResolutionWriter::new(&mut out, formula, header_vars, circuit, *tseitin, prover);
        let mut visit = |inference: &Inference| {
            if let Ok(Err(error)) = writer.as_mut().map(|it| it.visit(inference)) {
                writer = Err(error);
            }
        };
        match trace {
            Trace::Given(path) => {
                TraceFile::open(encoded, path)?.check(resolution::Calculus::QU, &mut visit)?;
            }
            Trace::Found(file) => {
                check_copy(encoded, file, Calculus::Qu, &mut visit)?;
            }
        }
        writer.and_then(ResolutionWriter::finish).and_then(|()| out.flush()).map_err(in_spool)
    }
}

/// A refutation by `qcdcl`, if the clausal form of `encoded` is false.
fn search(encoded: &Formula, job: &Job) -> Result<Option<Trace<'static>>, Failure> {
    let (calculus, stop) = (Calculus::Qu, job.stop);
    let found = Search { formula: encoded, calculus, seed: 0, keeps_copy: true, stop }.run(None)?;
    Ok(found.copy.filter(|_| !found.answer.winner.goal()).map(Trace::Found))
}
