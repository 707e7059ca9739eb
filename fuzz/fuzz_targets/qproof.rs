//! A formula, a QPROOF proof and a BDD order. An accepted order has each variable once.
#![no_main]

use check::qproof::Checker;
use formats::qproof::{Layout, Reader, read_order, recognises};
use formula::{Formula, Player};
use qedbf_fuzz::{assert_sound, choices, files, small_formula};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, proof, order] = files(bytes);
    let Some(parsed) = small_formula(formula) else { return };
    let layout = Layout::of_file(&parsed);
    if let Ok(mut order) = read_order(order, &layout) {
        order.sort_unstable();
        assert!(order.into_iter().eq(parsed.formula.clausal_form().0.vars()));
    }
    std::hint::black_box(recognises(proof));
    assert_sound(&parsed.formula, &mut choices(bytes), |formula| {
        let own_layout = || winner(formula, &Layout::of_formula(formula), proof);
        winner(formula, &layout, proof).or_else(own_layout)
    });
});

fn winner(formula: &Formula, layout: &Layout, mut proof: &[u8]) -> Option<Player> {
    let (mut reader, mut checker) = (Reader::new(&mut proof).ok()?, Checker::new(formula, layout));
    while let Some(outcome) = reader.next_step(|step, _| checker.check(step)).ok()? {
        outcome.ok()?;
    }
    checker.conclude().ok().map(|verdict| verdict.winner())
}
