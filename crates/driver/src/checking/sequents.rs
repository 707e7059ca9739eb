//! Checks a sequent proof, which is about the formula as it is written.

use crate::Event;
use check::Verdict;
use check::sequents::SequentError;
use files::{Failure, rejection};
use formats::input::MAX_BYTES;
use formats::sequents;
use formula::tree::Tree;
use std::io::{BufRead, Read};

/// Whether `input`, the first file of evidence, is a sequent proof.
pub fn claims(input: &mut dyn BufRead, job: &super::Check) -> Result<bool, Failure> {
    let path = &job.evidence[0];
    let head = input.fill_buf().map_err(|error| files::failure_in(path, error))?;
    let is_sequents = sequents::recognises(head);
    let writes_lrat = job.options.write_cnf.is_some() || job.options.write_lrat.is_some();
    let cause = match is_sequents {
        true if job.evidence.len() > 1 => "a sequent proof comes alone",
        true if writes_lrat => "--write-cnf and --write-lrat are for a strategy in AIGER",
        false if job.options.render.is_some() => "--render is for a sequent proof",
        _ => return Ok(is_sequents),
    };
    Err(files::failure_in(path, cause))
}

/// The verdict that the proof in `input` earns.
pub fn check(mut tree: Tree, input: &mut dyn Read, job: &super::Check) -> Result<Verdict, Failure> {
    let (path, mut bytes) = (&job.evidence[0], Vec::new());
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
    if let Some(output) = &job.options.trimmed {
        files::write(output, |out| sequents::write(&source.proof.trimmed(), &tree, out))?;
    }
    if let Some(output) = &job.options.render {
        let is_latex = files::ending(output).as_deref() == Some("tex");
        let render = if is_latex { sequents::render_latex } else { sequents::render_text };
        files::write(output, |out| render(&source.proof.trimmed(), &tree, out))?;
    }
    job.host.notice(Event::Comment(&report.to_string()));
    Ok(report.verdict)
}
