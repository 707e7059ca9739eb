//! Writes a `.qed` proof, and has the kernel check it where that is wanted.

use crate::Finding;
use certify::{ProofError, Prover};
use check::derivation::check_file;
use files::{Failure, OutputFile, fault};
use formats::aiger::Encoding;
use formula::{Formula, Lemma};
use std::io::{self, PipeWriter, Write};

/// With a second thread, the kernel reads the very bytes of the file while they are written.
pub fn write(
    formula: &Formula,
    (prover, empty): (&mut Prover, Lemma),
    (file, encoding): (&mut OutputFile, Encoding),
    verifies: bool,
    threads: usize,
) -> Result<Finding, Failure> {
    let failure = |file: &OutputFile, error| match error {
        ProofError::Write(error) => file.failure(error),
        ProofError::Rule(error) => fault(error),
    };
    if !verifies {
        let outer_move = prover.write_unchecked_proof(empty, file, encoding);
        return Ok(Finding::Claimed(prover.winner(), outer_move.map_err(|it| failure(file, it))?));
    }
    let Some((mut source, copy)) = (threads > 1).then(io::pipe).and_then(Result::ok) else {
        let verdict = prover.write_proof(empty, file, encoding);
        return verdict.map(Finding::Verified).map_err(|it| failure(file, it));
    };
    std::thread::scope(|scope| {
        let checking = scope.spawn(move || {
            let verdict = check_file(formula, &mut source);
            // The writer must not meet a closed pipe.
            io::copy(&mut source, &mut io::sink()).ok();
            verdict
        });
        let written = prover.write_unchecked_proof(empty, &mut Tee(file, copy), encoding);
        let verdict = checking.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        written.map_err(|it| failure(file, it))?;
        verdict.map(Finding::Verified).map_err(fault)
    })
}

struct Tee<'a>(&'a mut OutputFile, PipeWriter);

impl Write for Tee<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write_all(bytes)?;
        self.1.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
