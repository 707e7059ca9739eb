//! Compares `qedcheck`, the checker in `lean/`, with the Rust readers and the kernel. These tests
//! need `lake build` first, so only `.ci/lean` runs them.

#[path = "../common/mod.rs"]
mod common;
mod files;
mod proofs;
mod steps;
mod strategies;

use common::{Outcome, Sandbox, fixture};
use std::ops::Range;
use std::process::{Command, Stdio};

fn qedcheck(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    let mut command = Command::new(fixture("../../../lean/.lake/build/bin/qedcheck"));
    command.args(args).current_dir(sandbox.path(""));
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let outcome = Outcome::of(command.spawn().expect("`lake build` has made qedcheck"));
    assert!(outcome.code <= 2 && !outcome.stderr.contains("PANIC"), "{outcome:#?}");
    outcome
}

/// `count` seeds, times the factor in `QEDCHECK_EFFORT`.
fn seeds(count: u64) -> Range<u64> {
    0..count * std::env::var("QEDCHECK_EFFORT").map_or(1, |factor| factor.parse().unwrap())
}

/// Solves the file `formula` on one thread, and returns its truth.
fn solve(sandbox: &Sandbox, options: &[&str]) -> bool {
    let outcome = sandbox.run(&[&["formula", "--threads=1", "--time-limit=600"], options].concat());
    assert!([10, 20].contains(&outcome.code), "{outcome:#?}");
    outcome.code == 10
}

/// Changes, drops or repeats one byte. A new byte is one that the file has elsewhere, or close.
fn damage(bytes: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut damaged = bytes.to_vec();
    let (at, other) = (rng.usize(..bytes.len()), bytes[rng.usize(..bytes.len())]);
    match rng.u8(..4) {
        0 => damaged[at] = other,
        1 => damaged[at] ^= 1 << rng.u8(..3),
        2 => damaged.insert(at, other),
        _ => drop(damaged.remove(at)),
    }
    damaged
}
