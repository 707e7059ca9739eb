//! Synthesis.

use crate::common::Sandbox;
use crate::{Case, assignments};
use formula::{Edge, Level, Player, Prefix};
use qedbf::Options;
use std::fs;

/// A random formula with universal inputs and then existential outputs, in any order of indices.
fn specification(seed: u64) -> Case {
    let mut plain = testkit::random_formula(seed);
    let last_input = seed as u32 % 3;
    let levels =
        plain.prefix.levels().iter().map(|it| Level(if it.0 <= last_input { 1 } else { 2 }));
    plain.prefix = Prefix::new(levels.collect());
    Case { options: Options::new().verify(true).threads(1), ..Case::of(&plain, seed) }
}

#[test]
fn functions_and_conditions_agree_with_brute_force() {
    let (sandbox, mut partial) = (Sandbox::new(), 0);
    for seed in 0..300 {
        let case = specification(seed);
        let proof = sandbox.path(["p.lrat", "p.qed"][seed as usize % 2]);
        let synthesis = case.formula.synthesize(&case.options.clone().proof(&proof)).unwrap();
        synthesis.write_condition(sandbox.path("c.aag"), &case.options).unwrap();
        let condition = formats::aiger::read(&fs::read(sandbox.path("c.aag")).unwrap()).unwrap();
        let inputs = Vec::from_iter(case.plain.prefix.vars_of(Player::Forall));
        let mut seen = [false; 2];
        for input in assignments(&inputs) {
            let is_solvable = testkit::winner_after(&case.plain, &input).goal();
            let mut played = case.lits(&input);
            played.extend(synthesis.functions().reply(&played).unwrap());
            let values =
                case.plain.prefix.vars().map(|var| played.contains(&case.lit(var.positive())));
            assert_eq!(
                testkit::evaluate(&case.plain, &Vec::from_iter(values)),
                is_solvable,
                "seed {seed}"
            );
            let mut values =
                Vec::from_iter([false].into_iter().chain(input.iter().map(|it| it.is_positive())));
            for gate in &condition.gates {
                values.push(gate.iter().all(|it: &Edge| it.value_in(&values)));
            }
            assert_eq!(condition.outputs[0].0.value_in(&values), is_solvable, "seed {seed}");
            seen[usize::from(is_solvable)] = true;
        }
        partial += usize::from(seen == [true; 2]);

        synthesis.functions().write(sandbox.path("f.aig")).unwrap();
        synthesis.claim().write(sandbox.path("claim.qcir")).unwrap();
        let claim = qedbf::Formula::read(sandbox.path("claim.qcir")).unwrap();
        let evidence = &[sandbox.path("f.aig"), proof][seed as usize % 2..];
        assert_eq!(claim.check(evidence, &Options::new()), Ok(true), "seed {seed}");
    }
    assert!(partial > 30, "{partial}");
}

#[test]
fn the_command_writes_functions_the_condition_and_a_proof() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 3 2\na 1 2 0\ne 3 0\n1 3 0\n2 -3 0\n");
    let run = |args: &[&str]| sandbox.run(&[&["synthesize", "f", "--verify"], args].concat());
    run(&["-o", "f.aag", "--condition", "c.aag", "--claim", "g.qcir", "--proof", "p.lrat"])
        .exits(0);
    sandbox.run(&["check", "g.qcir", "f.aag", "p.lrat"]).exits(0).prints("s VERIFIED TRUE");
    sandbox.run(&["check", "f", "f.aag"]).exits(1).prints("V -1 -2");
    assert!(sandbox.read("c.aag").ends_with("i0 1\ni1 2\no0 condition\n"));
    run(&["-o", "f.v", "--condition", "c.blif"]).exits(0).complains("verified");
    assert!(
        sandbox.read("f.v").contains("output \\3 ;")
            && sandbox.read("c.blif").contains(".outputs condition")
    );

    let before = sandbox.files();
    run(&["-o", "x.txt"]).exits(2).complains("ends in .aag");
    run(&["-o", "x.aag", "--condition", "x.aag"]).exits(2);
    run(&["-o", "x.aag", "--proof", "x.qrp"]).exits(2).complains(".lrat or .qed");
    sandbox.write("f", "p cnf 2 1\ne 1 0\na 2 0\n1 2 0\n");
    run(&["-o", "x.aag"]).exits(2).complains("`1` comes before an input");
    assert_eq!(sandbox.files(), before);
}
