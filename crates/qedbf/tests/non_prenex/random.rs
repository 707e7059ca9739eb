//! Everything against brute force.

use crate::model::{random_tree, tree, truth, value};
use check::sequents::{SequentError, check};
use engines::split::{self, Solution};
use fastrand::Rng;
use formats::input::{Prenexing, prenex_tree};
use formats::output::{write_limboole, write_non_prenex_qcir};
use formats::sequents::{self, Proof, Rule, SequentStep};
use formula::tree::{Occurrences, Op, Tree};
use std::collections::BTreeMap;
use support::Budget;

/// Two of three are not prenex.
fn any_tree(seed: u64) -> Tree {
    match seed % 3 {
        0 => Tree::of_formula(&testkit::random_formula(seed / 3)),
        _ => random_tree(seed),
    }
}

fn solve(tree: &mut Tree) -> Solution {
    split::solve(tree, true, &mut Budget::unlimited()).unwrap()
}

#[test]
fn split_is_right_and_proves_this_formula_alone() {
    let mut totals = BTreeMap::new();
    for seed in 0..6000 {
        let original = any_tree(seed);
        let (expected, mut solved) = (truth(&original), original.clone());
        let solution = solve(&mut solved);
        assert_eq!(solution.winner.goal(), expected, "seed {seed}");
        let block = original.leading_block().into_iter().filter(|it| it.0 == solution.winner);
        assert!(block.map(|it| it.1).eq(solution.outer_move.iter().map(|lit| lit.var())));
        assert_eq!(truth(&original.clone().after(&solution.outer_move)), expected, "seed {seed}");

        let mut text = Vec::new();
        sequents::write(&solution.proof.unwrap(), &solved, &mut text).unwrap();
        let mut read = original;
        let proof = sequents::read(&text, &mut read).unwrap().proof;
        let outcome = check(&mut read, &proof, &[]).map(|report| report.verdict.winner().goal());
        assert_eq!(outcome, Ok(expected), "seed {seed}\n{}", String::from_utf8_lossy(&text));
        let negation = read.forest.add(Op::Not, &[read.root]);
        let mut negated = Tree { root: negation, body: negation, ..read };
        assert!(check(&mut negated, &proof, &[]).is_err(), "seed {seed}");

        let answer = if expected { "true answers" } else { "false answers" };
        let counters = solution.statistics.iter().map(|(name, count)| (name.to_string(), *count));
        let rules = proof.steps().map(|step| (step.rule.name().to_string(), 1));
        for (name, count) in counters.chain(rules).chain([(answer.into(), 1)]) {
            *totals.entry(name).or_insert(0) += count;
        }
    }
    assert!(totals.values().all(|&total| total >= 10), "a technique is hardly tested: {totals:?}");
    assert!(totals.contains_key("under"));
}

#[test]
fn a_search_that_is_interrupted_goes_on_correctly() {
    for seed in 0..600 {
        let mut tree = any_tree(seed);
        let expected = truth(&tree);
        let mut split = split::Split::new(&mut tree, true);
        for part in split.decide_easy_parts(&mut Budget::new(0, Default::default())) {
            let mut ticks = 50;
            while split.needs(part) {
                ticks *= 2;
                let _ = split.search(part, &mut Budget::new(ticks, Default::default()));
            }
        }
        let proof = split.finish().proof.unwrap();
        assert_eq!(
            check(&mut tree, &proof, &[]).map(|it| it.verdict.winner().goal()),
            Ok(expected),
            "seed {seed}"
        );
    }
}

#[test]
fn a_changed_step_is_rejected_unless_it_is_valid() {
    let (rules, mut rejected) = (Vec::from_iter(Rule::all()), 0);
    for seed in 0..6000 {
        let (rng, mut tree) = (&mut Rng::with_seed(seed), random_tree(seed / 4));
        let proof = solve(&mut tree).proof.unwrap();
        let target = rng.usize(..proof.step_count() - 1);
        let step = proof.step(target);
        let (mut sides, mut rule) = (step.sides.map(<[_]>::to_vec), step.rule);
        let side = if sides.iter().any(Vec::is_empty) { sides[0].is_empty() } else { rng.bool() };
        let side = usize::from(side);
        let removed = sides[side].remove(rng.usize(..sides[side].len()));
        match rng.u8(..4) {
            0 => sides[1 - side].push(removed),
            1 => sides[side].extend(rng.choice(tree.forest.cone(removed))),
            2 => rule = rules[rng.usize(..rules.len())],
            _ => {}
        }
        let mut changed = Proof::default();
        for (index, step) in proof.steps().enumerate() {
            let other = SequentStep { sides: [&sides[0], &sides[1]], rule, ..step };
            changed.push(if index == target { other } else { step });
        }
        if matches!(check(&mut tree, &changed, &[]), Err(SequentError::Step(at, _)) if at == target)
        {
            rejected += 1;
            continue;
        }
        for bits in 0..1 << tree.names.len() {
            let holds = |&id| value(&tree.forest, id, bits);
            assert!(!sides[0].iter().all(holds) || sides[1].iter().any(holds), "seed {seed}");
        }
    }
    assert!(rejected > 3000);
}

#[test]
fn each_prenexing_strategy_keeps_the_answer() {
    let mut differing = 0;
    for seed in 0..2000 {
        let tree = random_tree(seed);
        let strategies = [Prenexing::Up, Prenexing::Down, Prenexing::ExistsUp, Prenexing::ForallUp];
        let formulas = strategies.map(|strategy| prenex_tree(&tree, strategy).unwrap().formula);
        for formula in formulas.iter().filter(|formula| formula.prefix.var_count() <= 12) {
            assert_eq!(testkit::winner(formula).goal(), truth(&tree), "seed {seed}");
            assert_eq!(formula.names, formulas[0].names);
            differing += usize::from(formula.prefix != formulas[0].prefix);
        }
    }
    assert!(differing > 100);
}

#[test]
fn simplifying_keeps_the_value_under_every_assignment() {
    for seed in 0..1500 {
        let Tree { mut forest, names, body, .. } = random_tree(seed);
        let occurrences = &mut Occurrences::new(names.len());
        let forms = [
            forest.nnf(body),
            forest.miniscope(occurrences, body),
            forest.simplify(occurrences, body),
        ];
        for bits in 0..1 << names.len() {
            let expected = value(&forest, body, bits);
            assert_eq!(forms.map(|form| value(&forest, form, bits)), [expected; 3], "seed {seed}");
        }
        for id in forest.cone(forms[2]) {
            let is_normal = matches!(forest.op(id), Op::And | Op::Or | Op::Bind(..));
            assert!(is_normal || forest.as_literal(id).is_some(), "seed {seed}");
        }
    }
}

#[test]
fn written_formulas_keep_the_answer() {
    for seed in 0..1500 {
        let original = any_tree(seed);
        let (mut limboole, mut qcir) = (Vec::new(), Vec::new());
        write_limboole(original.clone(), &mut limboole).unwrap();
        write_non_prenex_qcir(&original, &mut qcir).unwrap();
        for text in [limboole, qcir] {
            assert_eq!(truth(&tree(&text)), truth(&original), "{}", String::from_utf8_lossy(&text));
        }
    }
}
