//! `qedbf certify` by a resolution refutation of the circuit's Tseitin encoding.

use super::Args;
use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile, in_spool};
use crate::traces::{TraceFile, append, check_copy};
use certify::Prover;
use certify::foreign::Circuit;
use certify::qrat::ResolutionWriter;
use check::qrat::QratError;
use check::resolution::{self, Inference};
use engines::{Calculus, Engine, Stop, qcdcl};
use formats::qrp::Writer;
use formula::{Formula, Lit, Player, Tseitin};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use support::{Budget, StopFlag};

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
    pub fn find(args: &'a Args, circuit: &'a Circuit) -> Result<Option<Self>, Failure> {
        if args.encoding.is_none() && args.trace.is_none() {
            return Ok(None);
        }
        let tseitin = args.encoding.map_or(Tseitin::Long, |encoding| encoding.tseitin());
        let encoded = tseitin.apply(circuit.formula().clone());
        let trace = match args.trace.as_deref() {
            // The trace may be about the formula that stood for the constant.
            Some(_) if encoded.prefix.var_count() == 0 => {
                files::warn("the circuit is a constant, so the trace is not read");
                search(&encoded)?
            }
            Some(path) if TraceFile::open(&encoded, path)?.winner().goal() => {
                let cause = "this is a proof of truth, and --trace takes a refutation";
                return Err(files::failure_in(path, cause));
            }
            Some(path) => Some(Trace::Given(path)),
            None => search(&encoded)?,
        };
        if trace.is_none() {
            files::warn("the circuit is true, so the proof comes from a strategy");
        }
        Ok(trace.map(|trace| Refutation { circuit, tseitin, encoded, trace }))
    }

    /// Makes the QRAT proof of `formula`, has the kernel check it, and copies it to `proof`.
    pub fn confirm(
        &self,
        formula: &Formula,
        header_vars: u64,
        prover: &Prover,
        proof: Option<&mut OutputFile>,
    ) -> Result<(), Failure> {
        let mut spool = files::spool()?;
        self.write(&spool, formula, header_vars, prover)?;
        spool.rewind().map_err(in_spool)?;
        match check::qrat::check(formula, &mut spool, false) {
            Ok(verified) if verified.verdict().winner() == Player::Forall => {}
            Ok(_) => return Err(fault("the proof is of the other answer")),
            Err(error @ QratError::TooLarge) => return Err(Failure::Undecided(error.to_string())),
            Err(error) => return Err(fault(error)),
        }
        let Some(file) = proof else { return Ok(()) };
        spool.rewind().map_err(in_spool)?;
        io::copy(&mut spool, file).map(drop).map_err(|error| file.failure(error))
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
                check_copy(encoded, file, Calculus::Qu, Player::Forall, &mut visit)?;
            }
        }
        writer.and_then(ResolutionWriter::finish).and_then(|()| out.flush()).map_err(in_spool)
    }
}

/// A refutation by `qcdcl`, if the clausal form of `encoded` is false.
fn search(encoded: &Formula) -> Result<Option<Trace<'static>>, Failure> {
    let spool = BufWriter::new(files::spool()?);
    let (mut writer, has_failed) = (Writer::new(spool, encoded, true), StopFlag::default());
    let mut sink = |id: u64, lits: &[Lit], antecedents: &[u64]| {
        if !append(&mut writer, id, lits, antecedents) {
            has_failed.raise();
        }
    };
    let (prefix, cnf) = encoded.clausal_form();
    let outcome = qcdcl::start_streaming(&prefix, &cnf, Calculus::Qu, 0, &mut sink)
        .run(&mut Budget::new(u64::MAX, has_failed.clone()));
    let writer = writer.map_err(in_spool)?;
    match outcome {
        Ok(answer) if answer.winner.goal() => Ok(None),
        Ok(answer) => {
            let spool = writer.finish(answer.winner).map_err(in_spool)?;
            Ok(Some(Trace::Found(spool.into_inner().map_err(|it| in_spool(it.into()))?)))
        }
        Err(Stop::GaveUp(reason)) => Err(Failure::Undecided(reason.into())),
        Err(_) => Err(fault("the search stopped early")),
    }
}
