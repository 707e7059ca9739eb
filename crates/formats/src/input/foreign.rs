//! Names the format of a file that no reader has accepted.

use super::{Cause, ParseError};

const AS_QCIR: &str = "write the formula in QCIR or QDIMACS";
const BY_YOSYS: &str = "have Yosys write it as AIGER or BLIF";
const BY_ABC: &str = "have ABC write it as AIGER or BLIF";
const BY_CHECK: &str = "give it to `qedbf check`, after its formula";

/// Each format, what to do about it, and how its first statement may start.
const FORMATS: [(&str, &str, &[&str]); 12] = [
    ("SMT-LIB", AS_QCIR, &["(set-", "(declare-", "(define-", "(assert ", "(assert(", "(push "]),
    ("TPTP", AS_QCIR, &["fof(", "cnf(", "tff(", "thf(", "qbf(", "include("]),
    ("PDDL", AS_QCIR, &["(define ", "(define("]),
    ("SMV", AS_QCIR, &["MODULE "]),
    ("OPB", AS_QCIR, &["* #variable="]),
    ("Verilog", BY_YOSYS, &["module ", "`timescale ", "`include ", "`define ", "(* "]),
    ("BTOR2", BY_YOSYS, &["1 sort "]),
    ("BENCH", BY_ABC, &["INPUT("]),
    ("a resolution proof", BY_CHECK, &["p qrp ", "p bqrp "]),
    ("a sequent proof", BY_CHECK, &["qedbf sequents "]),
    ("a web page", "download the raw file", &["<!DOCTYPE", "<!doctype", "<html"]),
    ("a pointer of Git LFS", "run `git lfs pull`", &["version https://git-lfs"]),
];

pub fn recognise(text: &str) -> Option<ParseError> {
    let is_comment = |line: &&str| {
        ["//", "/*", "*/", "--", ";", "%", "#", "c "].iter().any(|start| line.starts_with(start))
            || line.starts_with('*') && !line.starts_with("* #")
    };
    let mut lines = text.lines().map(str::trim_ascii).filter(|line| !line.is_empty());
    let first = lines.find(|line| !is_comment(line))?;
    let fits = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start));
    let &(format, advice, _) = FORMATS.iter().find(|entry| fits(entry.2))?;
    Some(Cause::Foreign { format, advice }.at(text, first))
}
