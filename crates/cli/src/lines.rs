//! The exit codes and output lines that tell an answer. `None` is an unknown one.

use check::Verdict;
use formula::{Lit, Names};
use std::fmt::Write;

pub fn exit_code(truth: Option<bool>) -> u8 {
    match truth {
        Some(true) => 10,
        Some(false) => 20,
        None => 0,
    }
}

/// The answer of a solver that has exited with `code`.
pub fn of_exit_code(code: i32) -> Option<bool> {
    [true, false].into_iter().find(|&truth| code == i32::from(exit_code(Some(truth))))
}

/// `s cnf R V C`, with its newline.
pub fn solution_line(truth: Option<bool>, [variables, clauses]: [u64; 2]) -> String {
    format!("s cnf {} {variables} {clauses}\n", truth.map_or(-1, i8::from))
}

/// One line `V lit 0` for each literal.
pub fn value_lines(names: &Names, lits: impl IntoIterator<Item = Lit>) -> String {
    let mut lines = String::new();
    for lit in lits {
        let _ = writeln!(lines, "V {} 0", names.of_lit(lit));
    }
    lines
}

/// The line for evidence that the kernel has accepted, with its newline.
pub fn verified_line(verdict: &Verdict) -> &'static str {
    if verdict.winner().goal() { "s VERIFIED TRUE\n" } else { "s VERIFIED FALSE\n" }
}
