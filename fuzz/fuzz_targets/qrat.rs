//! A formula and a QRAT proof, checked for its answer, trimmed, and checked as a transformation.
#![no_main]

use check::qrat::{check, check_transformation};
use formats::output::Numbering;
use formats::qrat::{Action, Reader};
use formula::{Formula, Level, Lit, Matrix, Names, Player, Prefix, Var};
use qedbf_fuzz::{assert_sound, choices, files, oracle, small_formula, written};
use std::collections::{BTreeMap, BTreeSet};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, proof] = files(bytes);
    let Some(formula) = small_formula(formula).map(|parsed| parsed.formula) else { return };
    let rng = &mut choices(bytes);
    assert_sound(&formula, rng, |it| {
        Some(check(it, &mut { proof }, false).ok()?.verdict().winner())
    });
    assert_sound(&formula, rng, |formula| {
        let result = after_steps(formula, proof)?;
        check_transformation(formula, &mut { proof }, &result).ok()?;
        oracle::winner(&result)
    });
    if let Ok(verified) = check(&formula, &mut { proof }, true) {
        let trimmed = written(|out| verified.write_trimmed(out)).unwrap();
        assert_eq!(
            check(&formula, &mut &trimmed[..], false).unwrap().verdict().winner(),
            verified.verdict().winner()
        );
    }
});

/// What the steps leave, unchecked. New variables are innermost.
fn after_steps(formula: &Formula, mut proof: &[u8]) -> Option<Formula> {
    let ((prefix, cnf), numbering) = (formula.clausal_form(), Numbering::of(formula));
    let numbers = |clause: &[Lit]| clause.iter().map(|&lit| numbering.dimacs(lit)).collect();
    let mut clauses: Vec<BTreeSet<i32>> = cnf.iter().map(numbers).collect();
    let mut reader = Reader::new(&mut proof).ok()?;
    while let Some(step) = reader.next_step().ok()? {
        let mut clause = BTreeSet::from_iter(step.clause.iter().copied());
        if step.action != Action::Add {
            clauses.swap_remove(clauses.iter().position(|live| *live == clause)?);
        }
        if step.action == Action::Reduce {
            clause.remove(step.clause.first()?);
        }
        clauses.extend((step.action != Action::Delete).then_some(clause));
    }
    let innermost = prefix.innermost_level().round_up_to(Player::Exists);
    let level = |number| numbering.var(number).map_or(innermost, |var| prefix.level(var));
    let used = clauses.iter().flatten().map(|number| number.unsigned_abs());
    let levels: BTreeMap<u32, Level> = used.map(|number| (number, level(number))).collect();
    let (names, levels): (Vec<u32>, Vec<Level>) = levels.into_iter().unzip();
    let lit = |&it: &i32| Var::new(names.partition_point(|&n| n < it.unsigned_abs())).lit(it > 0);
    let cnf = clauses.iter().map(|clause| Vec::from_iter(clause.iter().map(lit))).collect();
    Some(Formula {
        prefix: Prefix::new(levels),
        names: Names::Numbers(names),
        matrix: Matrix::Cnf(cnf),
    })
}
