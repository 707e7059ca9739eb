//! A formula, and what a solver has printed about it.
#![no_main]

use formats::answer;
use formats::input::text::decode;
use formats::output::Numbering;
use qedbf_fuzz::{files, small_formula};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, output] = files(bytes);
    let Some(formula) = small_formula(formula).map(|parsed| parsed.formula) else { return };
    let Ok(found) = answer::read(&decode(output), &formula) else { return };
    assert!(found.values.iter().all(|&lit| !found.values.contains(&!lit)));

    let numbering = Numbering::of(&formula);
    let mut clean = format!("s cnf {}\n", u8::from(found.winner.goal()));
    clean.extend(found.values.iter().map(|&lit| format!("V {} 0\n", numbering.dimacs(lit))));
    assert_eq!(answer::read(&clean, &formula), Ok(found));
});
