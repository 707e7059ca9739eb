//! Resolution traces on disk, which are read in several passes.

use crate::failure::{Failure, fault};
use crate::files;
use certify::extract::Extractor;
use check::resolution::{self, Calculus, Error, Inference, Plan, Report};
use formats::qrp::{Dialect, Writer};
use formula::{Formula, Lit, Player};
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::Path;
use support::{Answer, Workbench};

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

/// Writes a step, or keeps the first error in place of the writer. Returns whether all is well.
pub fn append(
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
pub fn check_copy(
    formula: &Formula,
    mut copy: &File,
    calculus: engines::Calculus,
    winner: Player,
    visit: &mut dyn FnMut(&Inference),
) -> Result<(), Failure> {
    let allowed = match calculus {
        engines::Calculus::Q => Calculus::Q,
        engines::Calculus::Qu => Calculus::QU,
        engines::Calculus::LongDistance => Calculus::LONG_DISTANCE,
    };
    copy.rewind().map_err(fault)?;
    let plan = Plan::of(formula, &mut copy, Dialect::BinaryQrp).map_err(fault)?;
    copy.rewind().map_err(fault)?;
    let report = resolution::check(formula, &mut copy, &plan, allowed, visit).map_err(fault)?;
    if report.verdict.winner() == winner {
        Ok(())
    } else {
        Err(fault("the proof is of the other answer"))
    }
}

fn failure(path: &Path, error: Error) -> Failure {
    match error {
        Error::Read(_) | Error::CutOff | Error::TooLong => files::failure_in(path, error),
        _ => files::rejection(path, error),
    }
}
