//! Strategies from the proofs of `qcdcl`, whole, in pieces and from damaged traces.

use super::{Extractor, PieceWriter, keep_only};
use check::resolution::{self, Calculus, Inference, Plan};
use check::strategy::Validation;
use engines::Engine;
use formats::qrp::{Dialect, Writer};
use formula::{Formula, Lit, Player, Strategy, Var};
use std::io::Cursor;

const CALCULI: [(engines::Calculus, Calculus); 3] = [
    (engines::Calculus::Q, Calculus::Q),
    (engines::Calculus::Qu, Calculus::QU),
    (engines::Calculus::LongDistance, Calculus::LONG_DISTANCE),
];

fn trace(formula: &Formula, calculus: engines::Calculus, is_binary: bool) -> Vec<u8> {
    let (prefix, cnf) = formula.clausal_form();
    let mut writer = Writer::new(Vec::new(), formula, is_binary).unwrap();
    let mut sink =
        |id, lits: &[Lit], from: &[u64]| writer.step(id, lits.iter().copied(), from).unwrap();
    let answer = engines::qcdcl::start_streaming(&prefix, &cnf, calculus, 0, &mut sink)
        .run(&mut support::Budget::unlimited());
    writer.finish(answer.unwrap().winner).unwrap()
}

fn follow(
    formula: &Formula,
    trace: &[u8],
    allowed: Calculus,
    visit: &mut dyn FnMut(&Inference),
) -> Result<resolution::Report, resolution::Error> {
    let plan = Plan::of(formula, &mut &trace[..], Dialect::of(trace).unwrap_or(Dialect::Qrp))?;
    resolution::check(formula, &mut &trace[..], &plan, allowed, visit)
}

/// The strategy of a proof, after the kernel has accepted its LRAT.
fn extract(formula: &Formula, trace: &[u8], allowed: Calculus, winner: Player) -> Strategy {
    let mut extractor = Extractor::new(formula, winner);
    let report = follow(formula, trace, allowed, &mut |step| extractor.visit(step)).unwrap();
    assert_eq!(report.verdict.winner(), winner);
    let (workbench, answer) = extractor.finish();
    let (prover, empty) = crate::confirm_plain(formula, &workbench, &answer, true).unwrap();
    let mut compiled = crate::strategy::compile(formula, &prover, empty).unwrap();
    let validation = Validation::new(formula, compiled.strategy()).unwrap();
    let mut checker = validation.checker();
    compiled.prove(&validation, &mut checker).unwrap();
    checker.finish().unwrap();
    compiled.into_strategy()
}

/// The moves of `strategy` when bit `i` of `play` is the value of variable `i`.
fn moves(strategy: &Strategy, play: usize) -> Vec<Lit> {
    strategy.play(|var| play >> var.index() & 1 == 1)
}

#[test]
fn proofs_of_each_calculus_become_validated_strategies() {
    for seed in 0..900 {
        let formula = testkit::random_formula(seed);
        let winner = testkit::winner(&formula);
        for (calculus, allowed) in CALCULI {
            extract(&formula, &trace(&formula, calculus, seed % 2 == 0), allowed, winner);
        }
    }
}

#[test]
fn strategies_in_pieces_win_every_play() {
    for seed in 0..600 {
        let formula = testkit::random_formula(seed);
        let (prefix, winner) = (&formula.prefix, testkit::winner(&formula));
        let own = prefix.vars().filter(|&var| prefix.owner(var) == winner).collect();
        let mut writer = PieceWriter::new(&formula, winner, own, Cursor::new(Vec::new()));
        let (calculus, allowed) = CALCULI[seed as usize / 3 % 3];
        let trace = trace(&formula, calculus, true);
        follow(&formula, &trace, allowed, &mut |step| writer.visit(step)).unwrap();
        let mut file = Vec::new();
        writer.finish(&mut file).unwrap();
        let strategy = formats::certificate::read(&file, &formula).unwrap().strategy;
        Validation::new(&formula, &strategy).unwrap();
        for play in 0..1 << prefix.var_count() {
            let mut values: Vec<bool> =
                prefix.vars().map(|var| play >> var.index() & 1 == 1).collect();
            for lit in moves(&strategy, play) {
                values[lit.var().index()] = lit.is_positive();
            }
            assert_eq!(testkit::evaluate(&formula, &values), winner.goal(), "seed {seed}");
        }
    }
}

#[test]
fn chosen_functions_stay_the_same() {
    for seed in 0..200 {
        let formula = testkit::random_formula(seed);
        let trace = trace(&formula, engines::Calculus::Q, false);
        let whole = extract(&formula, &trace, Calculus::Q, testkit::winner(&formula));
        let is_chosen = |var: Var| var.index().is_multiple_of(2);
        let part = keep_only(&whole, is_chosen);
        for play in 0..1 << formula.prefix.var_count() {
            let mut expected = moves(&whole, play);
            expected.retain(|lit| is_chosen(lit.var()));
            assert_eq!(moves(&part, play), expected, "seed {seed}");
        }
    }
}

#[test]
fn no_damaged_proof_or_changed_formula_gives_a_wrong_answer() {
    let mut rejections = 0;
    for seed in 0..1500 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut formula = testkit::random_cnf(seed);
        let text = String::from_utf8(trace(&formula, CALCULI[seed as usize % 3].0, false)).unwrap();
        for round in 0..12 {
            let mut words: Vec<String> = text.split(' ').map(String::from).collect();
            let place = rng.usize(..words.len());
            match (round % 4, &mut formula.matrix) {
                (0, _) => words[place] = rng.i32(-12..=12).to_string(),
                (1, _) => words[place].clear(),
                (2, _) => *words.last_mut().unwrap() = ["SAT\n", "UNSAT\n"][rng.usize(..2)].into(),
                (_, formula::Matrix::Cnf(cnf)) if !cnf.items().is_empty() => {
                    let lit = rng.choice(cnf.items_mut()).unwrap();
                    *lit = !*lit;
                }
                _ => {}
            }
            match follow(&formula, words.join(" ").as_bytes(), Calculus::ANY, &mut |_| {}) {
                Ok(report) => {
                    assert_eq!(report.verdict.winner(), testkit::winner(&formula), "seed {seed}")
                }
                Err(_) => rejections += 1,
            }
        }
    }
    assert!(rejections > 3000, "{rejections} rejections");
}
