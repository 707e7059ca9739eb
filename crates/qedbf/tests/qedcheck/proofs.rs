//! Both checkers must accept the same `.qed` proofs, and reject the others at the same step.

use crate::common::{Sandbox, example, verified};
use crate::steps::{Counts, Numbers, Proof};
use crate::{damage, qedcheck, seeds, solve};
use check::derivation::{Derivation, FileError, check_file};
use fastrand::Rng;
use formats::qed::{Buffers, Tag};
use formula::Formula;
use std::fs;

const OPTIONS: [&[&str]; 7] = [
    &[],
    &["--engine=expand", "--form=plain"],
    &["--engine=abstract", "--form=plain"],
    &["--engine=qcdcl", "--form=plain"],
    &["--engine=bdd"],
    &["--form=circuit"],
    &["--form=mixed"],
];

/// Writes a random formula, and returns it with the solver's proof.
fn solved(sandbox: &Sandbox, seed: u64) -> (Formula, Vec<u8>) {
    println!("seed {seed}");
    sandbox.write_formula("formula", &testkit::random_formula(seed));
    solve(sandbox, &[OPTIONS[seed as usize % OPTIONS.len()], &["--proof=p.qed"]].concat());
    (sandbox.read_formula("formula"), fs::read(sandbox.path("p.qed")).unwrap())
}

/// Whether both checkers accept.
fn compare(sandbox: &Sandbox, formula: &Formula, proof: &[u8]) -> bool {
    sandbox.write("q.qed", proof);
    let outcome = qedcheck(sandbox, &["--move", "formula", "q.qed"]);
    let result = check_file(formula, &mut &proof[..]);
    match &result {
        Ok(verdict) => {
            let lits = verdict.outer_move().unwrap();
            assert!(testkit::outer_move_wins(formula, verdict.winner(), lits));
            let words = lits.iter().map(|&lit| formula.names.of_lit(lit) + " ");
            let words = String::from_iter(words);
            let outer_move = if words.is_empty() { words } else { format!("V {words}0\n") };
            let truth = verified(verdict.winner().goal());
            assert_eq!(outcome.exits(0).stdout, format!("{truth}\n{outer_move}"));
        }
        Err(FileError::Step { place, .. }) => {
            drop(outcome.exits(1).complains(&format!(" {place}:")))
        }
        Err(fault) => assert_ne!(outcome.code, 0, "{fault}"),
    }
    result.is_ok()
}

#[test]
#[ignore = "needs qedcheck"]
fn proofs_and_their_mutations_get_the_same_verdict() {
    let sandbox = Sandbox::new();
    let mut counts = [0; 2];
    for seed in seeds(350) {
        let (formula, bytes) = solved(&sandbox, seed);
        assert!(compare(&sandbox, &formula, &bytes));
        let rng = &mut Rng::with_seed(seed);
        for _ in 0..8 {
            let mut proof = Proof::read(&bytes);
            proof.mutate(rng);
            counts[usize::from(compare(&sandbox, &formula, &proof.to_bytes()))] += 1;
        }
        compare(&sandbox, &formula, &damage(&bytes, rng));
        assert!(!compare(&sandbox, &formula, &bytes[..rng.usize(..bytes.len())]));
    }
    println!("rejected and accepted: {counts:?}");
    assert!(counts.iter().all(|&count| count > 100));
}

fn replay(formula: &Formula, proof: &Proof) -> Derivation {
    let (mut derivation, mut buffers) =
        (Derivation::start(formula, &proof.header).unwrap(), Buffers::default());
    proof.steps.iter().for_each(|numbers| derivation.apply(numbers.step(&mut buffers)).unwrap());
    derivation
}

/// The solver uses the rules in few ways. These derivations keep any random step that the kernel
/// accepts, and each is cut off at some of the steps that it rejects.
#[test]
#[ignore = "needs qedcheck"]
fn random_derivations_fail_at_the_same_step() {
    const TAGS: [u64; 20] = [1, 2, 3, 4, 4, 5, 5, 6, 6, 6, 7, 7, 7, 7, 8, 8, 9, 10, 11, 12];
    let sandbox = Sandbox::new();
    let (mut accepted, mut rejected) = ([0; 12], [0; 12]);
    let end = Numbers(Tag::End, vec![0]);
    for seed in seeds(200) {
        let (formula, bytes) = solved(&sandbox, seed);
        let rng = &mut Rng::with_seed(seed);
        let mut proof = Proof::read(&bytes);
        proof.steps.truncate(rng.usize(..proof.steps.len()));
        let mut derivation = replay(&formula, &proof);
        for _ in 0..600 {
            let tag = TAGS[rng.usize(..TAGS.len())];
            let step = Counts::of(&proof).random_step(Tag::of_number(tag).unwrap(), &rng.fork());
            if derivation.apply(step.step(&mut Buffers::default())).is_ok() {
                accepted[tag as usize - 1] += 1;
                proof.steps.push(step);
                continue;
            }
            // A rejected step may have had a part of its effect.
            derivation = replay(&formula, &proof);
            if rng.u8(..30) == 0 {
                rejected[tag as usize - 1] += 1;
                let mut failing = proof.clone();
                failing.steps.extend([step, end.clone()]);
                assert!(!compare(&sandbox, &formula, &failing.to_bytes()));
            }
        }
        proof.steps.push(Counts::of(&proof).random_step(Tag::End, rng));
        compare(&sandbox, &formula, &proof.to_bytes());
    }
    println!("by tag: accepted {accepted:?}, rejected {rejected:?}");
    assert!(accepted.iter().chain(&rejected).all(|&count| count > 20));
}

#[test]
#[ignore = "needs qedcheck"]
fn the_command_prints_and_exits_like_check() {
    let sandbox = Sandbox::new();
    let same = |formula: &str, proof: &str| {
        let expected = sandbox.run(&["check", formula, proof]);
        let outcome = qedcheck(&sandbox, &[formula, proof]).exits(expected.code);
        assert_eq!(outcome.stdout, expected.stdout);
        outcome
    };
    for name in ["false.qdimacs", "true.qdimacs", "nim.qcir"] {
        sandbox.write("formula", fs::read(example(name)).unwrap());
        solve(&sandbox, &["--proof=p.qed"]);
        same("formula", "p.qed").exits(0);
    }
    let bytes = fs::read(sandbox.path("p.qed")).unwrap();
    same(&example("true.qdimacs"), "p.qed").exits(1).complains("another formula");
    same("formula", "missing.qed").exits(2).complains("missing.qed");
    sandbox.write("short.qed", &bytes[..bytes.len() - 2]);
    same("formula", "short.qed").complains("cut off");
    sandbox.write("long.qed", [&bytes[..], &[12, 1]].concat());
    same("formula", "long.qed").complains("follows");
    for other in ["p.qed.txt", "p.qed.gz"] {
        sandbox.run(&["convert", "p.qed", "-o", other]).exits(0);
        qedcheck(&sandbox, &["formula", other]).exits(2).complains("`qedbf convert`");
    }
}
