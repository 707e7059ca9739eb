//! QPROOF and QRAT proofs of random formulas, sound and mutated.

use super::*;
use check::qproof::{Checker, RuleError};
use formats::qproof::{QproofStep, Reader, Writer};
use std::ops::ControlFlow;

fn proof_text(formula: &Formula, solution: &Solution, style: Style) -> String {
    let mut text = Vec::new();
    let mut writer = Writer::new(&mut text);
    let mut write = |step: QproofStep| {
        writer.write(step).unwrap();
        ControlFlow::Continue(())
    };
    solution.prove(style, &Layout::of_formula(formula), &mut write).unwrap();
    String::from_utf8(text).unwrap()
}

/// `None` if the text is unreadable.
fn check(formula: &Formula, text: &str) -> Option<Result<Player, RuleError>> {
    let mut checker = Checker::new(formula, &Layout::of_formula(formula));
    let mut input = text.as_bytes();
    let mut reader = Reader::new(&mut input).ok()?;
    while let Some(outcome) = reader.next_step(|step, _| checker.check(step)).ok()? {
        if let Err(error) = outcome {
            return Some(Err(error));
        }
    }
    Some(checker.conclude().map(|verdict| verdict.winner()))
}

fn winner_by_qrat(formula: &Formula, solution: &Solution) -> Result<Player, String> {
    let (layout, mut text) = (Layout::of_formula(formula), Vec::new());
    let mut translator = Translator::new(&formula.clausal_form().1, &layout, &mut text);
    let mut write = |step: QproofStep| {
        translator.write(step).unwrap();
        ControlFlow::Continue(())
    };
    solution.prove(Style::ForQrat, &layout, &mut write).unwrap();
    let verified = check::qrat::check(formula, &mut &text[..], false);
    verified.map(|verified| verified.verdict().winner()).map_err(|error| error.to_string())
}

#[test]
fn proofs_of_random_formulas_check_in_each_mode_and_format() {
    let mut qrat_counts = [0, 0];
    for seed in 0..1500 {
        let formula = testkit::random_formula(seed);
        let mut order: Vec<Var> = formula.clausal_form().0.vars().collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut order);
        let order = (seed % 2 == 0).then_some(order);
        let solution = decide(&formula, order, seed, &mut Budget::unlimited()).unwrap();
        let winner = solution.winner();
        assert_eq!(winner, testkit::winner(&formula), "seed {seed}");
        assert!(testkit::outer_move_wins(&formula, winner, solution.outer_move()), "seed {seed}");
        for style in [Style::Dual, Style::OneSided] {
            let text = proof_text(&formula, &solution, style);
            assert_eq!(check(&formula, &text), Some(Ok(winner)), "seed {seed}, {style:?}");
            assert!(style != Style::Dual || !text.contains(" a ") && !text.contains(" d "));
        }
        if solution.suits_qrat() {
            assert_eq!(winner_by_qrat(&formula, &solution), Ok(winner), "seed {seed}");
            qrat_counts[usize::from(winner.goal())] += 1;
        }
    }
    assert!(qrat_counts.iter().all(|&count| count > 100), "{qrat_counts:?}");
}

/// Changes a literal or a quantifier of the formula, which often changes its answer.
fn mutate(formula: &Formula, rng: &mut fastrand::Rng) -> Formula {
    let mut mutant = formula.clone();
    if let (formula::Matrix::Cnf(cnf), true) = (&mut mutant.matrix, rng.bool()) {
        rng.choice(cnf.items_mut()).into_iter().for_each(|lit| *lit = !*lit);
    } else {
        let mut levels = formula.prefix.levels().to_vec();
        rng.choice(&mut levels).into_iter().for_each(|level| level.0 = rng.u32(..8));
        mutant.prefix = formula::Prefix::new(levels);
    }
    mutant
}

#[test]
fn a_changed_proof_or_formula_never_gives_a_wrong_answer() {
    let mut rejected = 0;
    for seed in 0..600 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let formula = testkit::random_gate_cnf(seed);
        let solution = decide(&formula, None, seed, &mut Budget::unlimited()).unwrap();
        let text =
            proof_text(&formula, &solution, [Style::Dual, Style::OneSided][seed as usize % 2]);
        for _ in 0..10 {
            let mutant = mutate(&formula, rng);
            let mut words: Vec<&str> = text.split(' ').collect();
            if rng.bool() {
                let (from, to) = (rng.usize(..words.len()), rng.usize(..words.len()));
                words[to] = words[from];
            }
            match check(&mutant, &words.join(" ")) {
                Some(Ok(winner)) => assert_eq!(winner, testkit::winner(&mutant), "seed {seed}"),
                _ => rejected += 1,
            }
        }
    }
    assert!((3000..6000).contains(&rejected), "{rejected}");
}
