//! Both checkers must accept the same strategies with the same LRAT proofs.

use crate::common::{Sandbox, example, fixture, verified};
use crate::{damage, qedcheck, seeds, solve};
use fastrand::Rng;
use formats::aiger::Encoding;
use formats::{certificate, lrat};
use formula::Formula;
use std::fs;

/// Whether the kernel accepts, if the files can be read.
fn kernel(formula: &Formula, strategy: &[u8], mut proof: &[u8]) -> Option<bool> {
    let strategy = certificate::read(strategy, formula).ok()?.strategy;
    let Ok(validation) = check::strategy::Validation::new(formula, &strategy) else {
        return Some(false);
    };
    let mut checker = validation.checker();
    lrat::read(&mut proof, &mut checker).ok()?;
    Some(checker.finish().is_ok())
}

fn in_binary(mut proof: &[u8]) -> Vec<u8> {
    let mut writer = lrat::Writer::new(Vec::new(), Encoding::Binary);
    lrat::read(&mut proof, &mut writer).unwrap();
    writer.finish().unwrap()
}

#[test]
#[ignore = "needs qedcheck"]
fn strategies_and_their_mutations_get_the_same_verdict() {
    let sandbox = Sandbox::new();
    let mut counts = [0; 2];
    for seed in seeds(300) {
        println!("seed {seed}");
        let rng = &mut Rng::with_seed(seed);
        sandbox.write_formula("formula", &testkit::random_formula(seed));
        let formula = sandbox.read_formula("formula");
        let truth = testkit::winner(&formula).goal();
        let name = if rng.bool() { "s.aag" } else { "s.aig" };
        let form = if rng.bool() { "--form=plain" } else { "--form=clauses" };
        solve(&sandbox, &["--certificate", name, "--proof=p.lrat", form]);
        let [strategy, proof] = [name, "p.lrat"].map(|name| fs::read(sandbox.path(name)).unwrap());
        let proof = if rng.bool() { in_binary(&proof) } else { proof };
        for round in 0..7 {
            let (strategy, proof) = match round {
                0 => (strategy.clone(), proof.clone()),
                1..4 => (damage(&strategy, rng), proof.clone()),
                _ => (strategy.clone(), damage(&proof, rng)),
            };
            sandbox.write("s", &strategy);
            sandbox.write("p", &proof);
            let outcome = qedcheck(&sandbox, &["formula", "s", "p"]);
            let (accepts, expected) = (outcome.code == 0, kernel(&formula, &strategy, &proof));
            assert_eq!(outcome.stdout.trim(), if accepts { verified(truth) } else { "" });
            assert!(round > 0 || accepts && expected == Some(true), "{outcome:?}");
            // One reader may overlook stray bytes that the other refuses.
            if let Some(expected) = expected.filter(|_| round > 0 && outcome.code != 2) {
                let files = [&strategy, &proof].map(|bytes| bytes.escape_ascii().to_string());
                assert_eq!(accepts, expected, "{outcome:?} {files:#?}");
                counts[usize::from(accepts)] += 1;
            }
        }
    }
    println!("rejected and accepted: {counts:?}");
    assert!(counts.iter().all(|&count| count > 30));
}

#[test]
#[ignore = "needs qedcheck"]
fn stored_strategies_are_accepted() {
    for (formula, truth) in [("true.qdimacs", true), ("false.qdimacs", false), ("nim.qcir", true)] {
        let stem = fixture(&format!("strategies/{}", formula.split('.').next().unwrap()));
        let args = [&example(formula), &format!("{stem}.aag"), &format!("{stem}.lrat")];
        qedcheck(&Sandbox::new(), &args.map(String::as_str)).exits(0).prints(verified(truth));
    }
}

#[test]
#[ignore = "needs qedcheck"]
fn illegal_strategies_are_rejected_before_their_proof_is_read() {
    for (name, cause) in [
        ("reads-later", "reads a variable that is later"),
        ("cyclic-function", "depends on itself"),
        ("two-functions", "two functions"),
        ("plays-both-sides", "the opponent's variable"),
    ] {
        let stem = fixture(&format!("strategies/{name}"));
        let args = [&format!("{stem}.qdimacs"), &format!("{stem}.aag"), "missing.lrat"];
        qedcheck(&Sandbox::new(), &args).exits(1).complains(cause);
    }
}
