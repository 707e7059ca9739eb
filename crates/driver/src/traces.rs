//! Resolution traces on disk, which are read in several passes.

use crate::methods::undecided;
use certify::extract::Extractor;
use check::Verdict;
use check::resolution::{self, Calculus, Error, Inference, Plan, Report};
use engines::{Counter, Engine, qcdcl};
use files::{Failure, OutputFile, fault, in_spool};
use formats::qrp::{Dialect, Writer};
use formula::{Formula, Lit, Player};
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;
use support::{Answer, Budget, StopFlag, Workbench};

/// A trace after the first pass.
pub struct TraceFile<'a> {
    formula: &'a Formula,
    path: &'a Path,
    plan: Plan,
}

impl<'a> TraceFile<'a> {
    pub fn open(formula: &'a Formula, path: &'a Path) -> Result<TraceFile<'a>, Failure> {
        if path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            return Err(files::failure_in(path, "a trace is read twice, so it must be a file"));
        }
        let mut input = files::open(path)?;
        let head = input.fill_buf().map_err(|error| files::failure_in(path, error))?;
        let unknown = || files::failure_in(path, "this is no QRP, Qute or miniQU trace");
        let dialect = Dialect::of(head).ok_or_else(unknown)?;
        let plan = Plan::of(formula, &mut input, dialect).map_err(|error| failure(path, error))?;
        Ok(TraceFile { formula, path, plan })
    }

    /// The winner that the trace claims.
    pub fn winner(&self) -> Player {
        self.plan.winner()
    }

    /// Has the kernel check the proof, in another pass.
    pub fn check(
        &self,
        allowed: Calculus,
        visit: &mut dyn FnMut(&Inference),
    ) -> Result<Report, Failure> {
        let mut input = files::open(self.path)?;
        resolution::check(self.formula, &mut input, &self.plan, allowed, visit)
            .map_err(|error| failure(self.path, error))
    }

    /// Checks the proof and returns its journal, unless that outgrows `max_size`.
    pub fn journal(&self, max_size: u64) -> Result<Option<(Workbench, Answer)>, Failure> {
        let mut extractor = Some(Extractor::new(self.formula, self.winner()));
        self.check(Calculus::ANY, &mut |inference| {
            extractor.take_if(|extractor| {
                extractor.visit(inference);
                extractor.size() > max_size
            });
        })?;
        Ok(extractor.map(Extractor::finish))
    }
}

/// A run of `qcdcl` on the clauses as they stand, which writes its trace.
pub(crate) struct Search<'a> {
    pub formula: &'a Formula,
    pub calculus: engines::Calculus,
    pub seed: u64,
    pub keeps_copy: bool,
    pub stop: &'a StopFlag,
}

pub(crate) struct Found {
    pub answer: Answer,
    pub statistics: Vec<(Counter, u64)>,
    /// The trace in binary, in a nameless file.
    pub copy: Option<File>,
}

impl Search<'_> {
    /// `proof` is a file for the trace, and whether that is binary.
    pub fn run(&self, mut proof: Option<(&mut OutputFile, bool)>) -> Result<Found, Failure> {
        let formula = self.formula;
        let spool = self.keeps_copy.then(files::spool).transpose()?;
        let mut copy = spool.map(|spool| Writer::new(BufWriter::new(spool), formula, true));
        let mut writer =
            proof.as_mut().map(|(file, binary)| Writer::new(&mut **file, formula, *binary));
        let stop = self.stop.child();
        let mut sink = |id: u64, lits: &[Lit], from: &[u64]| {
            let is_copied = copy.as_mut().is_none_or(|copy| append(copy, id, lits, from));
            if !(is_copied && writer.as_mut().is_none_or(|writer| append(writer, id, lits, from))) {
                stop.raise();
            }
        };
        let (prefix, cnf) = formula.clausal_form();
        let mut engine = qcdcl::start_streaming(&prefix, &cnf, self.calculus, self.seed, &mut sink);
        let outcome = engine.run(&mut Budget::new(u64::MAX, stop.clone()));
        let statistics = engine.statistics();
        drop(engine);
        // A failed write has stopped the search, and is the cause to report.
        let winner = outcome.as_ref().map_or(Player::Exists, |answer| answer.winner);
        let end = |writer: Writer<_>| {
            if outcome.is_ok() { writer.finish(winner).map(drop) } else { Ok(()) }
        };
        if let (Some(Err(error)), Some((file, _))) = (writer.map(|it| it.and_then(end)), &proof) {
            return Err(file.failure(error));
        }
        let copy = copy.map(|copy| copy?.finish(winner)?.into_inner().map_err(io::Error::from));
        let copy = copy.transpose().map_err(in_spool)?;
        Ok(Found { answer: outcome.map_err(undecided)?, statistics, copy })
    }
}

/// Writes a step, or keeps the first error in place of the writer. Returns whether all is well.
fn append(
    writer: &mut io::Result<Writer<impl Write>>,
    id: u64,
    lits: &[Lit],
    from: &[u64],
) -> bool {
    if let Ok(Err(error)) = writer.as_mut().map(|it| it.step(id, lits.iter().copied(), from)) {
        *writer = Err(error);
    }
    writer.is_ok()
}

/// Has the kernel check a binary trace that our own search has written.
pub(crate) fn check_copy(
    formula: &Formula,
    mut copy: &File,
    calculus: engines::Calculus,
    visit: &mut dyn FnMut(&Inference),
) -> Result<Verdict, Failure> {
    copy.rewind().map_err(fault)?;
    let plan = Plan::of(formula, &mut copy, Dialect::BinaryQrp).map_err(fault)?;
    copy.rewind().map_err(fault)?;
    Ok(resolution::check(formula, &mut copy, &plan, allowed_by(calculus), visit)
        .map_err(fault)?
        .verdict)
}

pub(crate) fn allowed_by(calculus: engines::Calculus) -> Calculus {
    match calculus {
        engines::Calculus::Q => Calculus::Q,
        engines::Calculus::Qu => Calculus::QU,
        engines::Calculus::LongDistance => Calculus::LONG_DISTANCE,
    }
}

fn failure(path: &Path, error: Error) -> Failure {
    match error {
        Error::Read(_) | Error::CutOff | Error::TooLong => files::failure_in(path, error),
        _ => files::rejection(path, error),
    }
}
