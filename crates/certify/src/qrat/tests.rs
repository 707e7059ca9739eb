//! QRAT proofs of random formulas and of their preprocessing, as the kernel judges them.

use super::*;
use crate::strategy::tests::{cegar_derivation, qcdcl_derivation, tree_derivation};
use crate::strategy::{compile, search};
use fastrand::Rng;
use formula::{Matrix, Names};
use simplify::preprocess::{Technique, Techniques, preprocess};
use support::Budget;

/// By turns from four sources of lemmas.
fn proof_of(formula: &Formula, seed: u64) -> Vec<u8> {
    let derive =
        [tree_derivation, qcdcl_derivation, qcdcl_derivation, cegar_derivation][seed as usize % 4];
    let (prover, empty) = derive(formula, seed);
    let mut compiled = compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let (mut lemmas, mut proof) = (Transcript::default(), Vec::new());
    if seed % 4 == 1 {
        search(formula, &validation, &mut lemmas, &mut Budget::unlimited()).unwrap();
    } else {
        compiled.prove(&validation, &mut lemmas).unwrap();
    }
    write(&mut proof, formula, 0, compiled.strategy(), &validation, &lemmas).unwrap();
    proof
}

fn winner_by(formula: &Formula, mut proof: &[u8]) -> Result<Player, String> {
    let verified = check::qrat::check(formula, &mut proof, false);
    verified.map(|verified| verified.verdict().winner()).map_err(|error| error.to_string())
}

#[test]
fn both_answers_get_proofs_that_survive_trimming() {
    for seed in 0..1000 {
        let formula = testkit::random_formula(seed);
        let (proof, winner) = (proof_of(&formula, seed), testkit::winner(&formula));
        assert_eq!(winner_by(&formula, &proof), Ok(winner), "seed {seed}");
        let mut trimmed = Vec::new();
        let verified = check::qrat::check(&formula, &mut &proof[..], true).unwrap();
        verified.write_trimmed(&mut trimmed).unwrap();
        assert_eq!(winner_by(&formula, &trimmed), Ok(winner), "seed {seed}");
    }
}

#[test]
fn new_variables_take_the_gaps_below_the_largest_number() {
    for seed in 0..60 {
        let mut formula = testkit::random_formula(seed);
        let mut numbers: Vec<u32> = (1..formula.prefix.var_count() as u32).map(|n| 2 * n).collect();
        numbers.push(i32::MAX as u32 - 3);
        formula.names = Names::Numbers(numbers);
        assert_eq!(winner_by(&formula, &proof_of(&formula, seed)), Ok(testkit::winner(&formula)));
    }
}

/// The clauses stay, so that each step still finds its own, and only the side conditions object.
#[test]
fn a_proof_never_carries_over_to_a_prefix_with_another_answer() {
    let mut changed_answers = 0;
    for seed in 0..2500 {
        let formula = testkit::random_formula(seed);
        let Matrix::Cnf(_) = formula.matrix else { continue };
        let mut levels = formula.prefix.levels().to_vec();
        let mut rng = Rng::with_seed(seed);
        for _ in 0..3 {
            let level = rng.choice(&mut levels).unwrap();
            level.0 = 2 * rng.u32(..4) + level.0 % 2 + u32::from(rng.u8(..4) == 0);
        }
        let other = Formula { prefix: formula::Prefix::new(levels), ..formula.clone() };
        let winner = testkit::winner(&other);
        if winner != testkit::winner(&formula) {
            changed_answers += 1;
            assert_ne!(
                winner_by(&other, &proof_of(&formula, seed)),
                Ok(winner.opponent()),
                "seed {seed}"
            );
        }
    }
    assert!(changed_answers > 100);
}

#[test]
fn every_technique_of_preprocessing_is_proved() {
    let (rng, mut uses) = (&mut Rng::with_seed(1), [0; Technique::ALL.len()]);
    for seed in 0..8000 {
        let formula = testkit::random_formula(seed);
        let share = rng.u8(..);
        let chosen = Technique::ALL.into_iter().filter(|_| rng.u8(..) <= share);
        let techniques = chosen.fold(Techniques::NONE, |set, (technique, _)| set.with(technique));
        let ticks = if rng.bool() { 200_000 } else { rng.u64(..3000) };
        let (prefix, cnf) = formula.clausal_form();
        let trace =
            preprocess(&prefix, &cnf, techniques, &mut Budget::new(ticks, Default::default()));
        uses.iter_mut().zip(trace.uses).for_each(|(sum, count)| *sum += count.min(1));

        let (numbers, mut proof) = (number_trace(&formula, 0, &trace), Vec::new());
        write_preprocessing(&mut proof, &trace, &numbers).unwrap();
        if let Some(winner) = trace.winner() {
            assert_eq!(winner_by(&formula, &proof), Ok(winner), "seed {seed}");
        }
        let names = Names::Numbers(trace.origins.iter().map(|var| numbers[var.index()]).collect());
        let result = Formula { prefix: trace.prefix, names, matrix: Matrix::Cnf(trace.cnf) };
        check::qrat::check_transformation(&formula, &mut &proof[..], &result)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
    assert!(uses.iter().all(|&count| count > 30), "{uses:?}");
}

#[test]
fn the_constants_have_both_signs_from_the_start() {
    let formula = testkit::cnf(&[0, 1], &[&[1, 2]]);
    let proof = String::from_utf8(proof_of(&formula, 0)).unwrap();
    assert!(proof.starts_with("-4 0\n-5 0\n4 -5 0\n-4 5 0\n"), "{proof}");
}
