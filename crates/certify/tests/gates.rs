//! The kernel accepts both ways back from a reconstructed circuit.

use formula::{Edge, Formula, Player};
use qedbf_certify::{ClauseLemmas, Import, Prover, gates, import_true_view};
use simplify::gates::{Options, reconstruct};
use support::Budget;

/// Neither way back depends on the answer, so each formula tests both.
fn check_both_ways(formula: &Formula, options: &Options) {
    let (prefix, cnf) = formula.clausal_form();
    let found = reconstruct(&prefix, &cnf, options, &mut Budget::unlimited());

    let prover = &mut Prover::new(formula, Player::Forall, false);
    let clauses = ClauseLemmas::of_false_formula(prover, formula, &cnf).unwrap();
    let premise = gates::false_view(prover, &found, &cnf, clauses).unwrap();
    prover.fix_outer_move(&[]).unwrap();
    let root = Import::new(&found.view.aig, &premise.variables).edge(prover, found.view.root);
    assert!(prover.clause(premise.lemma).iter().all(|&edge| edge == root));

    let prover = &mut Prover::new(formula, Player::Exists, false);
    let origin = |&var| (prefix.level(var), Edge::of_var(var));
    let origins: Vec<_> = found.origins.iter().map(origin).collect();
    let (variables, root) = import_true_view(prover, &found.view, &origins).unwrap();
    let clauses = gates::true_clauses(prover, &found, &cnf, variables, root).unwrap();
    let lemma = clauses.into_true_formula(prover, formula, &cnf).unwrap();
    prover.fix_outer_move(&[]).unwrap();
    assert!(prover.clause(lemma).iter().all(|&edge| edge == !root));
}

#[test]
fn the_kernel_accepts_both_ways_back() {
    for seed in 0..20_000 {
        let formula = [testkit::random_cnf, testkit::random_gate_cnf][seed as usize % 2](seed);
        let options = Options {
            keeps_outermost: seed % 7 == 0,
            one_sided: seed % 5 > 1,
            semantic: seed % 11 > 3,
            interpolation_ticks: seed % 3 * 100_000,
        };
        check_both_ways(&formula, &options);
    }
}
