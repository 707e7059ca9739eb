//! The best move.

use crate::Case;
use crate::common::Sandbox;
use fastrand::Rng;
use qedbf::{Formula, Lit, Optimum, Options};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[test]
fn optima_agree_with_brute_force() {
    let mut improvements = 0;
    for seed in 0..400 {
        let (case, mut rng) = (Case::new(seed), Rng::with_seed(seed));
        let heaviest = [1, 5, 1 << 40][rng.usize(..3)];
        let term = |var: &formula::Var| (case.lit(var.lit(rng.bool())), rng.u64(..=heaviest));
        let terms: Vec<_> =
            case.outermost().iter().chain(case.outermost().first()).map(term).collect();
        let weigh = |lits: &Vec<Lit>| -> u64 {
            terms.iter().filter(|term| lits.contains(&term.0)).map(|term| term.1).sum()
        };
        let (moves, mut values) = (case.winning_moves(), Vec::new());
        let report = |found: &Optimum| values.push(found.value);
        let least = case.formula.minimize(&terms, &case.options, report).unwrap();
        let most = case.formula.maximize(&terms, &case.options, |_| {}).unwrap();
        assert!(values.is_sorted_by(|a, b| a > b));
        improvements += values.len().saturating_sub(1);
        let all = moves.iter().map(weigh);
        for (best, expected) in [(least, all.clone().min()), (most, all.max())] {
            assert_eq!(best.as_ref().map(|it| it.value), expected, "seed {seed}");
            let is_right = |it: Optimum| {
                it.is_optimal && moves.contains(&it.outer_move) && weigh(&it.outer_move) == it.value
            };
            assert!(best.is_none_or(is_right), "seed {seed}");
        }
    }
    assert!(improvements > 50, "{improvements}");
}

#[test]
fn a_limit_leaves_the_best_move_so_far() {
    let formula = Formula::parse("p cnf 2 1\n1 2 0\n").unwrap();
    let terms: Vec<_> = formula.variables().map(|lit| (lit, 1)).collect();
    let found = Arc::new(AtomicBool::new(false));
    let seen = found.clone();
    let options = Options::new().interrupt_when(move || seen.load(Ordering::Relaxed));
    let best = formula.minimize(&terms, &options, |_| found.store(true, Ordering::Relaxed));
    assert!(!best.unwrap().unwrap().is_optimal);
    assert_eq!(formula.minimize(&terms, &options, |_| {}), Err(qedbf::Error::Interrupted));
}

#[test]
fn the_command_reports_each_improvement_and_the_optimum() {
    let sandbox = Sandbox::new();
    sandbox.write("f", "p cnf 4 2\ne 1 2 3 0\na 4 0\n1 2 4 0\n2 3 -4 0\n");
    let run = |args: &[&str]| sandbox.run(&[&["--verify", "f"], args].concat());
    let last_lines = "o 1\ns cnf 1 4 2\nV -1 0\nV 2 0\nV -3 0\nc optimum: 1\n";
    run(&["--minimize", "1,2,3"]).exits(10).prints(last_lines);
    run(&["--minimize", "*:2,2:9,4"]).exits(2).complains("outermost block");
    run(&["--minimize", "1..3:2,2:9"]).exits(10).prints("V 1 0\nV -2 0\nV 3 0\nc optimum: 4\n");
    run(&["--maximize", "1..3", "--json"])
        .exits(10)
        .prints("\"optimal\":true")
        .prints("\"value\":3");
    run(&["--minimize", "1:-1"]).exits(2).complains("weight");
    run(&["--minimize", "1", "--maximize", "2"]).exits(2);
    run(&["--minimize", "1", "--all"]).exits(2);
    sandbox.write("f", "p cnf 2 2\ne 1 0\na 2 0\n1 2 0\n-1 2 0\n");
    assert_eq!(run(&["--minimize", "1"]).exits(20).stdout, "s cnf 0 2 2\n");
}
