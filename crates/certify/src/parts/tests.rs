//! Merged strategies and proofs of random formulas, as the kernel judges them.

use super::*;
use crate::strategy::compile;
use crate::strategy::tests::{cegar_derivation, qcdcl_derivation};
use crate::{Keep, confirm};
use check::strategy::Validation;
use engines::{Evidence, Setup, cegar};
use formats::aiger::Encoding;
use formats::{input, lrat, output};
use formula::{Formula, Matrix, Player, Strategy};
use simplify::preprocess::{Technique, Techniques, preprocess};
use simplify::{Route, Stage};
use support::Budget;

/// Solves the part as another process would: from a file, into a strategy and a proof file.
fn solve(part: &Formula, seed: u64) -> (Strategy, Vec<u8>) {
    let mut text = Vec::new();
    match part.matrix {
        Matrix::Cnf(_) => output::write_qdimacs(part, &mut text).unwrap(),
        Matrix::Circuit(_) => output::write_qcir(part, &mut text).unwrap(),
    }
    let formula = input::read(&text).unwrap().formula;
    assert_eq!(&formula, part);
    let (prover, empty) = [qcdcl_derivation, cegar_derivation][seed as usize % 2](&formula, seed);
    let mut compiled = compile(&formula, &prover, empty).unwrap();
    let validation = Validation::new(&formula, compiled.strategy()).unwrap();
    let mut writer = lrat::Writer::new(Vec::new(), Encoding::Ascii);
    compiled.prove(&validation, &mut writer).unwrap();
    (compiled.into_strategy(), writer.finish().unwrap())
}

/// Whether the kernel accepts the merged proof.
fn is_accepted(formula: &Formula, merged: &Merged, proofs: &[Vec<u8>]) -> bool {
    let validation = Validation::new(formula, merged.strategy()).unwrap();
    let mut checker = validation.checker();
    let _ = merged.prove(&validation, &mut checker, &mut |part, mut sink| {
        lrat::read(&mut &proofs[part][..], &mut sink).unwrap();
    });
    checker.finish().is_ok()
}

#[test]
fn merged_evidence_is_accepted_and_a_part_that_is_lost_proves_nothing() {
    let (mut multiplexed, mut refused) = (0, 0);
    for seed in 0..3000 {
        let (formula, limit) = (testkit::random_formula(seed), 1 + seed as usize % 7);
        let tree = CubeTree::new(&formula, limit);
        assert!((1..=limit).contains(&tree.part_count()));
        let parts = (0..tree.part_count()).map(|part| Part::new(&formula, tree.cube(part)));
        let (strategies, proofs): (Vec<_>, Vec<_>) =
            parts.map(|part| solve(&part.formula, seed)).unzip();
        let winner = testkit::winner(&formula);
        let (mut won, lost): (Vec<_>, Vec<_>) =
            strategies.into_iter().enumerate().partition(|it| it.1.winner == winner);
        if formula.prefix.outer_block_of(winner).is_some() {
            won = vec![won.pop().unwrap()];
        } else {
            assert!(lost.is_empty(), "seed {seed}");
            multiplexed += usize::from(won.len() > 1);
        }
        let mut merged = Merged::new(&formula, &tree, won.clone());
        if seed % 5 == 0 {
            merged.add_output_gates();
        }
        assert!(is_accepted(&formula, &merged, &proofs), "seed {seed}");
        assert!(
            testkit::outer_move_wins(
                &formula,
                winner,
                &merged.strategy().outer_move(&formula.prefix)
            ),
            "seed {seed}"
        );
        if let Some(&(part, _)) = lost.first() {
            let misplaced = Merged::new(&formula, &tree, vec![(part, won[0].1.clone())]);
            assert!(!is_accepted(&formula, &misplaced, &vec![proofs[won[0].0].clone(); limit]));
            refused += 1;
        }
    }
    assert!(multiplexed > 100 && refused > 100, "{multiplexed} {refused}");
}

/// The winner of a part and its proof, with all simplifications on or with none.
fn prove(part: &Formula, seed: u64) -> (Player, Vec<u8>) {
    let mut route = Route::default();
    if !seed.is_multiple_of(3) {
        let (prefix, cnf) = part.clausal_form();
        let budget = &mut Budget::new(seed % 5 * 1000, Default::default());
        let all = Technique::ALL.into_iter().fold(Techniques::NONE, |set, entry| set.with(entry.0));
        route = route.then(Stage::Preprocess(preprocess(&prefix, &cnf, all, budget).into()));
    }
    let setup = Setup { evidence: Evidence::Journal, seed, calculus: None, runs_alone: true };
    let mut engine = cegar::start(route.view(part), &setup, cegar::Options::EXPAND);
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    let keep = Keep { proof: true, record: false };
    let (mut prover, empty) =
        confirm(part, &route, &engine.into_workbench(), &answer, keep).unwrap();
    let mut proof = Vec::new();
    prover.write_proof(empty, &mut proof, Encoding::Binary).unwrap();
    (answer.winner, proof)
}

#[test]
fn the_proofs_of_all_decisive_parts_join_and_no_fewer_do() {
    let mut joined_several = [0, 0];
    for seed in 0..5000 {
        let formula = testkit::random_formula(seed);
        let (tree, winner) =
            (CubeTree::new(&formula, 1 + seed as usize % 7), testkit::winner(&formula));
        let proofs = (0..tree.part_count())
            .map(|it| prove(&Part::new(&formula, tree.cube(it)).formula, seed));
        let (mut won, lost): (Vec<_>, Vec<_>) = proofs.enumerate().partition(|it| it.1.0 == winner);
        if formula.prefix.outer_block_of(winner).is_some() {
            won = vec![won.pop().unwrap()];
        }
        let join = |parts: &[(usize, (Player, Vec<u8>))]| {
            let keep = Keep { proof: seed % 2 == 0, record: false };
            let mut joined = Joined::new(&formula, &tree, winner, keep);
            parts.iter().try_for_each(|(part, (_, proof))| joined.add(*part, &mut &proof[..]))?;
            let (mut prover, empty) = joined.finish()?;
            Ok::<_, JoinError>(prover.conclude(empty)?)
        };
        let verdict = join(&won).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(testkit::outer_move_wins(&formula, winner, verdict.outer_move().unwrap()));
        assert!(join(&won[1..]).is_err() && join(&lost).is_err(), "seed {seed}");
        joined_several[usize::from(winner.goal())] += usize::from(won.len() > 1);
    }
    assert!(joined_several.iter().all(|&count| count > 50), "{joined_several:?}");
}
