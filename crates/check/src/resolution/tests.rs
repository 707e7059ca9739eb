use super::rules::Ranks;
use super::*;
use RuleError::*;
use formats::qrp::Dialect;

fn lits(text: &str) -> impl Iterator<Item = Lit> {
    text.split_whitespace().map(|word| Lit::from_dimacs(word.parse().unwrap()))
}

fn var(number: usize) -> Var {
    Var::new(number - 1)
}

/// Exists 1, for all 2 and 6, exists 3, for all 4, exists 5.
fn ranks() -> Ranks {
    Ranks::new(&testkit::cnf(&[0, 1, 2, 3, 4, 1], &[]).prefix, Player::Exists)
}

#[test]
fn resolution_has_its_side_conditions() {
    let (q, qu, ld, any) = (Calculus::Q, Calculus::QU, Calculus::LONG_DISTANCE, Calculus::ANY);
    let ranks = ranks();
    for (left, right, allowed, expected) in [
        ("1 2 3", "2 -3 5", any, Ok(("1 2 5", q))),
        ("2 5", "-2 5", qu, Ok(("5", qu))),
        ("2 4 5", "-2 -4 5", any, Ok(("4 -4 5", any))),
        // From Egly and Lonsing, Basic Deduction Concepts for Quantified Boolean Formulas.
        ("1 2 -3 4 -5", "-1 -2 -3 -5", ld, Ok(("2 -2 -3 4 -5", ld))),
        ("2 -2 -3 -5", "3 -5", q, Ok(("2 -2 -5", q))),
        ("1 2 -3 4 -5", "-1 -2 -3 -4 -5", ld, Ok(("2 -2 -3 4 -4 -5", ld))),
        ("2 -2 -3 4 -5", "3 -4 -5", ld, Ok(("2 -2 4 -4 -5", ld))),
        ("1 2 -3 4 -5", "1 -2 3 -4 -5", any, Err(MergeOutsidePivot(var(2)))),
        ("2 -2 3", "2 -3", any, Err(MergeOutsidePivot(var(2)))),
        ("2 -2 3", "2 -2 -3", any, Err(MergeOutsidePivot(var(2)))),
        ("2 6 5", "-2 -6 5", any, Err(MergeOutsidePivot(var(6)))),
        ("1 3", "3 5", any, Err(NoPivot)),
        ("1 3", "-1 -3", any, Err(SecondPivot(var(3)))),
        ("2 -2 5", "2 5", any, Err(MergedPivot(var(2)))),
        ("2 5", "2 -2 5", any, Err(MergedPivot(var(2)))),
        ("2 5", "-2 5", ld, Err(NeedsQu(var(2)))),
        ("1 2 5", "-1 -2 5", qu, Err(NeedsLongDistance(var(2)))),
    ] {
        let mut out = Vec::new();
        let sides = [left, right].map(|side| ranks.sorted(lits(side)));
        let got = ranks.resolve([&sides[0], &sides[1]], allowed, &mut out);
        let expected = expected.map(|(clause, needed)| (ranks.sorted(lits(clause)), needed));
        assert_eq!(got.map(|(_, needed)| (out, needed)), expected, "({left}) with ({right})");
    }
}

#[test]
fn reduction_has_its_side_conditions() {
    let ranks = ranks();
    for (derived, claim, expected) in [
        ("1 2 3 4", "1 2 3", Ok(())),
        ("1 2 -2 4", "1 4", Ok(())),
        ("2 -2 5", "2 -2 5", Ok(())),
        ("1 2 3 4", "1 3", Err(NotReducible(var(2)))),
        ("1 2 3", "1 2", Err(NotReducible(var(3)))),
        ("2 -2 5", "2 5", Err(NotReducible(var(2)))),
        ("2 5", "2 -2 5", Err(Tautology(var(2)))),
        ("1", "1 3 -3", Err(Tautology(var(3)))),
    ] {
        let got = ranks.conclude(&ranks.sorted(lits(derived)), &ranks.sorted(lits(claim)));
        assert_eq!(got, expected, "({derived}) to ({claim})");
    }
}

fn verdict(formula: &str, trace: &str) -> Result<Report, Error> {
    let formula = formats::input::read(formula.as_bytes()).unwrap().formula;
    let plan = Plan::of(&formula, &mut trace.as_bytes(), Dialect::of(trace.as_bytes()).unwrap())?;
    check(&formula, &mut trace.as_bytes(), &plan, Calculus::ANY, &mut |_| {})
}

#[test]
fn traces_are_tied_to_their_formula() {
    const TRUE: &str = "p cnf 2 3\na 1 0\ne 2 0\n-1 2 0\n1 -2 0\n1 -1 0\n";
    for (steps, expected) in [
        ("1 1 2 0 0\n2 -1 -2 0 0\n3 0 1 2 0\nr SAT", "Exists"),
        ("1 1 0 0\n2 -1 -2 0 0\n3 0 1 2 0\nr SAT", "step 1: initial cube: it misses clause 1"),
        ("1 2 -2 0 0\n2 0 1 0\nr SAT", "step 1: tautology"),
        ("1 1 -1 0 0\n2 0 1 0\nr UNSAT", "step 1: tautology"),
        ("1 0 0\nr UNSAT", "step 1: input clause"),
        ("1 0 1 0\nr UNSAT", "step 1: antecedent"),
        ("1 1 2 0 0\n2 0 1 1 0\nr SAT", "step 2: resolution: the antecedents have no pivot"),
        ("1 7 0 0\n2 0 1 0\nr UNSAT", "has no variable 7"),
        ("e 1 0\n", "quantifies variable 1 differently"),
        ("e 2 0\na 1 0\n", "quantifies variable 1 differently"),
        ("2 1 2 0 0\n2 0 2 0\nr SAT", "step 2: the numbers of steps must rise"),
        ("1 1 2 0 0\n2 -1 -2 0 0\n3 0 1 2 0\n", "cut off"),
        ("1 1 2 0 0\n2 -1", "cut off"),
        ("1 1 2 0 0\nr UNKNOWN", "without an answer"),
        ("1 1 2 0 0\nr SAT", "no empty clause"),
    ] {
        let got = verdict(TRUE, &format!("p qrp 2 3\n{steps}"));
        let got = got.map_or_else(
            |error| error.to_string(),
            |report| format!("{:?}", report.verdict.winner()),
        );
        assert!(got.contains(expected), "{steps:?}: {got}");
    }
    let mixed = verdict(TRUE, "a 1 0\ne 2 0\n1 0 -1 2 0 0\n2 1 0 1 0\n");
    assert!(matches!(mixed, Err(Error::Step { id: 1, cause: WrongKind, .. })));
}

#[test]
fn chains_of_qute_and_miniqu_are_followed() {
    const FALSE: &str =
        "p cnf 4 5\ne 1 0\na 2 0\ne 3 4 0\n4 0\n2 3 -4 0\n-2 3 0\n1 -3 0\n-1 -3 0\n";
    let qute =
        "e 1 0 \na 2 0 \ne 3 4 0 \n3 0 -2 3 0 0\n4 0 1 -3 0 0\n5 0 -1 -3 0 0\n6 0 0 4 5 3 0\n";
    let report = verdict(FALSE, qute).unwrap();
    assert_eq!((report.verdict.winner(), report.calculus), (Player::Forall, Calculus::Q));
    // Clause 2 has lost its last literal to the unit without a word.
    let report = verdict(FALSE, "6 0 3 0 2 3 0\n7 0 0 4 5 6 0\n").unwrap();
    assert_eq!((report.verdict.winner(), report.calculus), (Player::Forall, Calculus::QU));
}
