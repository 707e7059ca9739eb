//! `qedbf check` on a trace of resolution.

use crate::failure::Failure;
use crate::files::{self, OutputFile};
use crate::traces::TraceFile;
use check::resolution::{Calculus, Inference, Rule};
use formats::qrp::{Dialect, Picture, Writer};
use formula::{Formula, Player};
use std::io::{self, Write};
use std::path::Path;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum CalculusName {
    /// Q-resolution
    Q,
    /// QU-resolution
    Qu,
    /// Long-distance Q-resolution
    Ld,
}

/// The options of `check` that only this kind of proof has.
#[derive(clap::Args, Debug)]
#[group(id = "check-resolution")]
pub struct Args {
    /// Reject a resolution proof that needs more than this calculus
    #[arg(long)]
    calculus: Option<CalculusName>,
}

/// Whether a file that starts with `head`, unpacked, is of this kind.
pub fn recognises(head: &[u8]) -> bool {
    Dialect::of(head).is_some()
}

/// The winner that `proof` proves.
pub fn check(
    formula: &Formula,
    proof: &Path,
    common: &super::Common,
    args: &Args,
) -> Result<Player, Failure> {
    let allowed = args.calculus.map_or(Calculus::ANY, |name| match name {
        CalculusName::Q => Calculus::Q,
        CalculusName::Qu => Calculus::QU,
        CalculusName::Ld => Calculus::LONG_DISTANCE,
    });
    let trace = TraceFile::open(formula, proof)?;
    let report = match &common.trimmed {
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
    // Standard output holds only the verdict, and the exit code tells that in any case.
    files::note(format_args!("c {}, {} steps", report.calculus, report.inferences));
    Ok(report.verdict.winner())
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
