//! `qedbf check` on a sequent proof, which is about the formula as it is written.

use crate::failure::Failure;
use crate::files::{self, FormulaFile, rejection};
use check::sequents::SequentError;
use formats::input::MAX_BYTES;
use formats::sequents;
use formula::Player;
use std::io::{BufRead, Read};
use std::path::PathBuf;

/// The options of `check` that only this kind of proof has.
#[derive(clap::Args, Debug)]
#[group(id = "check-sequents")]
pub struct Args {
    /// Show a sequent proof in the usual notation: as LaTeX if FILE ends in .tex, else as text
    #[arg(long, value_name = "FILE")]
    pub render: Option<PathBuf>,
}

/// Whether `input`, the first file of evidence, is a sequent proof.
pub fn claims(input: &mut dyn BufRead, args: &super::Args) -> Result<bool, Failure> {
    let path = &args.evidence[0];
    let head = input.fill_buf().map_err(|error| files::failure_in(path, error))?;
    let is_sequents = sequents::recognises(head);
    let writes_lrat = args.strategy.write_cnf.is_some() || args.strategy.write_lrat.is_some();
    let cause = match is_sequents {
        true if args.evidence.len() > 1 => "a sequent proof comes alone",
        true if writes_lrat => "--write-cnf and --write-lrat are for a strategy in AIGER",
        false if args.sequents.render.is_some() => "--render is for a sequent proof",
        _ => return Ok(is_sequents),
    };
    Err(files::failure_in(path, cause))
}

/// The winner that the proof in `input` proves.
pub fn check(input: &mut dyn Read, args: &super::Args) -> Result<Player, Failure> {
    let (path, mut bytes) = (&args.evidence[0], Vec::new());
    let mut tree = FormulaFile::open(&args.common.file)?.tree()?.tree;
    let length = input.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes);
    if length.map_err(|error| files::failure_in(path, error))? > MAX_BYTES {
        return Err(files::failure_in(path, formats::input::Cause::TooLarge));
    }
    let source = sequents::read(&bytes, &mut tree).map_err(|it| files::parse_failure(path, &it))?;
    drop(bytes);
    let report =
        check::sequents::check(&mut tree, &source.proof, &[]).map_err(|error| match error {
            SequentError::Step(index, cause) => {
                let (line, rule) = (source.lines[index], source.proof.step(index).rule);
                rejection(path, format_args!("line {line}, a step by {rule}: {cause}"))
            }
            SequentError::NoSteps => rejection(path, error),
        })?;
    if let Some(output) = &args.common.trimmed {
        files::write(output, |out| sequents::write(&source.proof.trimmed(), &tree, out))?;
    }
    if let Some(output) = &args.sequents.render {
        let is_latex = files::ending(output).as_deref() == Some("tex");
        let render = if is_latex { sequents::render_latex } else { sequents::render_text };
        files::write(output, |out| render(&source.proof.trimmed(), &tree, out))?;
    }
    files::note(format_args!("c {report}"));
    Ok(Player::winner_of(report.verdict.winner().goal()))
}
