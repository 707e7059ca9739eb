//! A formula and a trace of any dialect. Each checked clause or cube leaves the value alone, even
//! if a later step is rejected.
#![no_main]

use check::resolution::{self, Calculus, Inference, Plan};
use formats::qrp::Dialect;
use formula::{Formula, Lit, Matrix, Player};
use qedbf_fuzz::{assert_sound, choices, files, oracle, small_formula};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, trace] = files(bytes);
    let (Some(parsed), Some(dialect)) = (small_formula(formula), Dialect::of(trace)) else {
        return;
    };
    assert_sound(&parsed.formula, &mut choices(bytes), |formula| {
        let plan = Plan::of(formula, &mut { trace }, dialect).ok()?;
        let mut clauses = Vec::new();
        let visit = &mut |inference: &Inference| clauses.push(inference.clause().collect());
        let report = resolution::check(formula, &mut { trace }, &plan, Calculus::ANY, visit);
        assert_harmless(formula, plan.winner().opponent(), clauses);
        let report = report.ok()?;
        resolution::check(formula, &mut { trace }, &plan, report.calculus, &mut |_| {}).unwrap();
        Some(report.verdict.winner())
    });
});

/// If the supposed loser wins, it can make all `clauses` true as well.
fn assert_harmless(formula: &Formula, loser: Player, clauses: Vec<Vec<Lit>>) {
    // The clauses for a circuit may have its gates as variables.
    if clauses.is_empty() || matches!(formula.matrix, Matrix::Circuit(_)) {
        return;
    }
    let values = &mut vec![false; formula.prefix.var_count()];
    let truth = oracle::play(&oracle::moves_of(&formula.prefix), values, &|values| {
        let holds = |lit: &Lit| values[lit.var().index()] == lit.is_positive();
        let wins = testkit::evaluate(formula, values) == loser.goal()
            && clauses.iter().all(|clause| clause.iter().any(holds));
        wins == loser.goal()
    });
    assert_eq!(Player::winner_of(truth), testkit::winner(formula), "{formula:?}");
}
