//! Checks a trace of resolution.

use crate::Event;
use crate::traces::{TraceFile, allowed_by};
use check::Verdict;
use check::resolution::{Calculus, Inference, Rule};
use files::{Failure, OutputFile};
use formats::qrp::{Picture, Writer};
use formula::{Formula, Player};
use std::io::{self, Write};
use std::path::Path;

/// The verdict that `proof` earns.
pub fn check(formula: &Formula, proof: &Path, job: &super::Check) -> Result<Verdict, Failure> {
    let allowed = job.options.calculus.map_or(Calculus::ANY, allowed_by);
    let trace = TraceFile::open(formula, proof)?;
    let report = match &job.options.trimmed {
        None => trace.check(allowed, &mut |_| {})?,
        Some(path) => {
            let mut file = OutputFile::create(path)?;
            let mut copy = Trimmed::new(&mut file, formula, path);
            let report = trace.check(allowed, &mut |inference| {
                if let Err(error) = copy.as_mut().map_or(Ok(()), |copy| copy.write(inference)) {
                    copy = Err(error);
                }
            })?;
            copy.and_then(|copy| copy.finish(report.verdict.winner()))
                .map_err(|error| file.failure(error))?;
            file.commit()?;
            report
        }
    };
    job.host.notice(Event::Comment(&format!("{}, {} steps", report.calculus, report.inferences)));
    Ok(report.verdict)
}

/// The needed steps, in the format that the name of the file asks for.
enum Trimmed<W> {
    Proof(Writer<W>),
    Picture(Picture<W>),
}

impl<W: Write> Trimmed<W> {
    fn new(out: W, formula: &Formula, path: &Path) -> io::Result<Trimmed<W>> {
        match files::ending(path).as_deref() {
            Some("dot") => Picture::new(out, formula).map(Trimmed::Picture),
            ending => Writer::new(out, formula, ending == Some("bqrp")).map(Trimmed::Proof),
        }
    }

    fn write(&mut self, inference: &Inference) -> io::Result<()> {
        let (number, antecedents) = (inference.number, inference.antecedents());
        let pivot =
            if let Rule::Resolution { pivot, .. } = inference.rule { Some(pivot) } else { None };
        match self {
            Trimmed::Proof(writer) => writer.step(number, inference.lits(), &antecedents),
            Trimmed::Picture(picture) => {
                picture.step(number, inference.lits(), &antecedents, pivot)
            }
        }
    }

    fn finish(self, winner: Player) -> io::Result<()> {
        match self {
            Trimmed::Proof(writer) => writer.finish(winner).map(drop),
            Trimmed::Picture(picture) => picture.finish().map(drop),
        }
    }
}
