//! Proof files, with pages so small that they spill.

use crate::{Keep, confirm_plain};
use check::derivation::{FileError, RuleError, check_file};
use engines::{Calculus, Engine, Evidence, Setup, bdd, cegar, qcdcl};
use fastrand::Rng;
use formats::aiger::Encoding;
use formula::{Formula, Lemma, Lit, Matrix};
use support::{Answer, Budget, Journal, Justification, View, Workbench};

fn engine(formula: &Formula, seed: u64) -> Option<Box<dyn Engine>> {
    let (view, kind) = (View::of_formula(formula), seed as usize / 4 % 6);
    let calculus = [Calculus::Q, Calculus::Qu, Calculus::LongDistance].get(kind).copied();
    let setup = Setup { evidence: Evidence::Journal, seed, calculus, runs_alone: true };
    match kind {
        ..3 => qcdcl::start(view, &setup),
        3 => Some(cegar::start(view, &setup, cegar::Options::EXPAND)),
        4 => Some(cegar::start(view, &setup, cegar::Options::ABSTRACT)),
        _ => bdd::start(view, &setup),
    }
}

fn solve(formula: &Formula, seed: u64) -> Option<(Workbench, Answer)> {
    let mut engine = engine(formula, seed)?;
    let answer = engine.run(&mut Budget::unlimited()).unwrap();
    Some((engine.into_workbench(), answer))
}

fn proof(formula: &Formula, (bench, answer): &(Workbench, Answer), encoding: Encoding) -> Vec<u8> {
    let keep = Keep { proof: true, ..Keep::default() };
    let (mut prover, empty) = confirm_plain(formula, bench, answer, keep).unwrap();
    let mut bytes = Vec::new();
    let verdict = prover.write_proof(empty, &mut bytes, encoding).unwrap();
    assert_eq!(check_file(formula, &mut &bytes[..]).unwrap(), verdict);
    assert_eq!(
        (verdict.winner(), verdict.outer_move()),
        (answer.winner, Some(&answer.outer_move[..]))
    );
    bytes
}

/// Whether the proof is accepted. If so, its claim must be true.
fn is_accepted(formula: &Formula, mut proof: &[u8]) -> bool {
    let Ok(verdict) = check_file(formula, &mut proof) else { return false };
    assert!(testkit::outer_move_wins(formula, verdict.winner(), verdict.outer_move().unwrap()));
    true
}

#[test]
fn the_proofs_of_each_engine_check_and_use_the_rules_for_freeing_memory() {
    let mut text = String::new();
    for seed in 0..4000 {
        let formula = testkit::random_formula(seed);
        let Some(solution) = solve(&formula, seed) else { continue };
        assert!(is_accepted(&formula, &proof(&formula, &solution, Encoding::Binary)));
        text += str::from_utf8(&proof(&formula, &solution, Encoding::Ascii)).unwrap();
    }
    for word in ["move", "shared", "gate", "images", "instance", "delete", "forget", "close"] {
        assert!(text.lines().filter(|line| line.starts_with(word)).count() > 20, "{word}");
    }
}

#[test]
fn the_kernel_beside_the_prover_gives_the_same_verdict_and_refuses_the_other_winner() {
    let keep = Keep { has_spare_core: true, ..Keep::default() };
    for seed in 0..1500 {
        let formula = testkit::random_formula(seed);
        let Some((bench, mut answer)) = solve(&formula, seed) else { continue };
        let verdict = |answer: &Answer, keep: Keep| {
            let (mut prover, empty) = confirm_plain(&formula, &bench, answer, keep)?;
            prover.conclude(empty)
        };
        assert_eq!(verdict(&answer, keep), Ok(verdict(&answer, Keep::default()).unwrap()));
        answer.winner = answer.winner.opponent();
        assert!(verdict(&answer, keep).is_err(), "seed {seed}");
    }
}

#[test]
fn a_journal_that_has_spilled_gives_the_same_proof() {
    for seed in 0..600 {
        let formula = testkit::random_formula(seed);
        let Some(mut solution) = solve(&formula, seed) else { continue };
        let expected = proof(&formula, &solution, Encoding::Binary);
        solution.0.journal = in_small_pages(&solution.0.journal);
        assert!(solution.0.journal.page_count() > solution.0.journal.lemma_count() / 6);
        assert_eq!(proof(&formula, &solution, Encoding::Binary), expected, "seed {seed}");
    }
}

fn in_small_pages(journal: &Journal) -> Journal {
    let (mut paged, mut branches) = (Journal::with_pages_of(true, 6), journal.branches());
    for &step in journal.steps() {
        if let Justification::Instance { branch, .. } = step {
            let missing = (branch.index() + 1).saturating_sub(paged.branch_count());
            branches
                .by_ref()
                .take(missing)
                .for_each(|(_, parent, moves)| _ = paged.branch(parent, moves));
        }
        let _: Lemma = match step {
            Justification::Given(index) => paged.given(index as usize),
            Justification::Conjunct { gate, input } => paged.conjunct(gate, input),
            Justification::Instance { lemma, branch } => paged.instance(lemma, branch),
            Justification::Commit(edge) => paged.commit(edge),
            Justification::Propagation(entry) => {
                let (clause, hints) = journal.propagation_at(entry);
                paged.propagation(clause, hints)
            }
        };
    }
    journal
        .copies()
        .iter()
        .for_each(|&(branch, original, copy)| paged.copy(branch, original, copy));
    paged
}

#[test]
fn a_mutated_proof_is_rejected_unless_its_claim_is_true() {
    let (rng, mut counts) = (&mut Rng::with_seed(5), [0, 0]);
    for seed in 0..1000 {
        let formula = testkit::random_formula(seed);
        let Some(solution) = solve(&formula, seed) else { continue };
        let good = proof(&formula, &solution, Encoding::Binary);
        for _ in 0..40 {
            let (mut bytes, at) = (good.clone(), rng.usize(..good.len()));
            match rng.u8(..4) {
                0 => bytes[at] ^= 1 << rng.u8(..8),
                1 => bytes[at] ^= 1,
                2 => drop(bytes.drain(at..rng.usize(at..good.len()))),
                _ => bytes.insert(at, rng.u8(..14)),
            }
            counts[usize::from(is_accepted(&formula, &bytes))] += 1;
        }
    }
    assert!(counts[0] > 20_000 && counts[1] > 200, "{counts:?}");
}

/// With the fingerprint of a formula that differs in one literal, only the rules stand in the way.
#[test]
fn a_proof_holds_for_a_changed_formula_only_if_its_claim_does() {
    let (rng, mut refuted) = (&mut Rng::with_seed(6), 0);
    for seed in 0..4000 {
        let formula = testkit::random_cnf(seed);
        let Some(solution) = solve(&formula, seed) else { continue };
        let (mut changed, winner) = (formula.clone(), solution.1.winner);
        let Matrix::Cnf(cnf) = &mut changed.matrix else { unreachable!() };
        let Some(lit): Option<&mut Lit> = rng.choice(cnf.items_mut()) else { continue };
        *lit = !*lit;
        let text = String::from_utf8(proof(&formula, &solution, Encoding::Ascii)).unwrap();
        let [old, new] = [&formula, &changed].map(|it| super::start(it, winner).2.fingerprint);
        if old != new {
            let error = check_file(&changed, &mut text.as_bytes());
            assert!(matches!(error, Err(FileError::Header(RuleError::OtherFormula))));
        }
        is_accepted(
            &changed,
            text.replace(&format!("{old:016x}"), &format!("{new:016x}")).as_bytes(),
        );
        refuted += usize::from(!testkit::outer_move_wins(&changed, winner, &solution.1.outer_move));
    }
    assert!(refuted > 100, "{refuted}");
}
