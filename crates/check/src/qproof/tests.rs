use super::RuleError::*;
use super::*;
use formats::qproof::Reader;

/// Exists 1, for all 2 and 3, exists 4 and 5.
const PREFIX: &str = "e 1 0\na 2 3 0\ne 4 5 0";

type Row<'a> = (&'a str, &'a str, Result<(), RuleError>);

/// Clauses and steps are separated by commas.
fn run(clauses: &str, proof: &str) -> Result<Checker, RuleError> {
    let clauses: Vec<_> = clauses.split_terminator(',').map(|lits| format!("{lits} 0")).collect();
    let text = format!("p cnf 5 {}\n{PREFIX}\n{}", clauses.len(), clauses.join("\n"));
    let parsed = formats::input::read(text.as_bytes()).unwrap();
    let mut checker = Checker::new(&parsed.formula, &Layout::of_file(&parsed));
    let proof = proof.replace(',', "\n");
    let mut input = proof.as_bytes();
    let mut reader = Reader::new(&mut input).unwrap();
    while let Some(outcome) = reader.next_step(|step, _| checker.check(step)).unwrap() {
        outcome?;
    }
    Ok(checker)
}

fn expect(rows: &[Row]) {
    for &(clauses, proof, expected) in rows {
        assert_eq!(run(clauses, proof).map(drop), expected, "{clauses}: {proof}");
    }
}

#[test]
fn shifts() {
    expect(&[
        ("", "- l 1 1 0, - l 5 2 0, - l 3 3 0, - l 7 4 5 0, - x 4 6 0", Ok(())),
        ("", "- x 2 6 0, - l 1 1 0", Err(LateShift)),
        ("", "- l 1 1 0, - l 3 1 0", Err(ShiftedTwice(1))),
        ("", "- l 1 6 0", Err(Undeclared(6))),
        ("", "- l 1 1 0, - l 3 2 3 0, - l 5 4 0, - x 2 6 0", Err(NotShifted(5))),
        ("", "- l 1 1 0, - l 3 2 0, - l 6 3 0, - l 5 4 5 0, - x 2 6 0", Err(Reordered(4))),
        ("", "- l 1 1 2 3 0, - l 5 4 5 0, - x 2 6 0", Err(Reordered(2))),
    ]);
}

#[test]
fn extensions() {
    expect(&[
        ("", "- x 2 6 2000000000 0, 1 ab 2000000000 6 0 0", Ok(())),
        ("", "- x 3 6 0", Err(UniversalLevel)),
        ("", "- x 2 5 0", Err(NotNew(5))),
        ("", "- x 2 6 0, - x 6 6 0", Err(NotNew(6))),
        ("", "1 a 6 0", Err(Undeclared(6))),
    ]);
}

#[test]
fn resolution() {
    expect(&[
        ("1 2, -2 4, -4", "4 ar 1 5 5 0 3 2 1 0", Ok(())),
        ("1 2", "2 ar 1 2 3 0 1 0", Ok(())),
        ("1 2", "3 ar 1 2 0 1 0", Err(WrongId(ClauseId(2)))),
        ("1 2", "2 ar 1 2 -1 0 1 0", Err(Tautology)),
        ("1 2", "2 ar 0 0", Err(EmptyChain)),
        ("1 2", "2 ar 1 2 0 2 0", Err(NotLive(ClauseId(2)))),
        ("1 2, -2 4, -4", "4 ar 1 0 2 3 1 0", Err(BadPivot(ClauseId(3)))),
        ("1 2, -1 -2", "3 ar 0 2 1 0", Err(BadPivot(ClauseId(2)))),
        ("1 2, -2 4", "3 ar 1 0 2 1 0", Err(NotImplied)),
        ("1 -1, -1", "3 ar 0 1 2 0", Err(NotImplied)),
    ]);
}

#[test]
fn blocked_clauses() {
    expect(&[
        ("-4 2, -4 -5", "3 ab 4 -2 5 0 -1 -2 0", Ok(())),
        ("2 4", "2 ab 2 0 0", Err(NotExistential)),
        ("", "1 ab 0 0", Err(NotExistential)),
        ("-4 2, -4", "3 ab 4 -2 0 -1 0", Err(Unlisted)),
        ("-4 2, -4", "3 ab 4 -2 0 -1 -1 0", Err(ListedTwice(ClauseId(1)))),
        ("2, -4", "3 ab 4 -2 0 -1 0", Err(WithoutPivot(ClauseId(1)))),
        ("-4 2", "2 ab 4 2 0 -1 0", Err(NotBlocked(ClauseId(1)))),
        ("-1 2", "2 ab 1 -2 0 -1 0", Err(NotBlocked(ClauseId(1)))),
        ("-1 4", "2 ab 1 -4 0 -1 0", Err(NotBlocked(ClauseId(1)))),
    ]);
}

#[test]
fn universal_reduction() {
    expect(&[
        ("1 2 3", "2 u 2 1, 3 u 2 2, 4 ar 1 3 0 3 0", Ok(())),
        ("1 2", "3 u 2 1", Err(WrongId(ClauseId(2)))),
        ("1 2", "2 u 1 1", Err(NotUniversal)),
        ("2 -2", "2 u 2 1", Err(OppositeLiteral)),
        ("2 3 -3", "2 u 2 1", Err(Tautology)),
        ("2 4", "2 u 2 1", Err(LaterVariable(ClauseId(1)))),
        ("2", "- x 4 6 0, 2 ar 2 6 0 1 0, 3 u 2 2", Err(LaterVariable(ClauseId(2)))),
    ]);
}

#[test]
fn deletion_by_resolution() {
    expect(&[
        ("1 2, -2, 1 4", "- dr 3 1 2 0", Ok(())),
        ("1 -1", "- dr 1 0", Ok(())),
        ("1", "- dr 1 0", Err(EmptyChain)),
        ("1", "- dr 1 1 0", Err(SelfJustified)),
        ("1, 1", "- dr 1 2 0, - dr 2 1 0", Err(NotLive(ClauseId(1)))),
        ("1, 1 2", "- dr 1 2 0", Err(NotImplied)),
    ]);
}

#[test]
fn elimination() {
    expect(&[
        ("4 2, -4 5, -4 -2, 2 5, 4 -4", "- dd 4 1 2 3 5 0 4 0", Ok(())),
        ("2 1", "- dd 2 1 0 0", Err(NotExistential)),
        ("4, -4", "- dd 4 1 0 0", Err(Unlisted)),
        ("4, 4", "- dd 4 1 1 0 0", Err(ListedTwice(ClauseId(1)))),
        ("4, 2", "- dd 4 1 2 0 0", Err(WithoutPivot(ClauseId(2)))),
        ("1 2, -1 -2", "- dd 1 1 2 0 0", Err(LaterVariable(ClauseId(1)))),
        ("1 4, -1 -4", "- dd 1 1 2 0 0", Err(LaterVariable(ClauseId(1)))),
        ("4 2, -4, 2 3", "- dd 4 1 2 0 3 0", Err(MissingResolvent(ClauseId(1), ClauseId(2)))),
        ("4 2, -4", "- dd 4 1 2 0 1 0", Err(NotLive(ClauseId(1)))),
    ]);
}

#[test]
fn the_steps_tell_the_mode() {
    for (clauses, proof, expected) in [
        ("2, 4", "- d 2 0, 3 u 2 1", Ok(Player::Forall)),
        ("2 4", "2 a 4 0, - dr 1 2 0, - dd 4 2 0 0", Ok(Player::Exists)),
        ("", "", Ok(Player::Exists)),
        ("4", "", Err(Unfinished(1))),
        ("4", "2 a 0", Err(FreeAdditions)),
        ("2", "- d 1 0", Err(FreeDeletions)),
        ("2", "- d 1 0, 2 a 0", Err(MixedModes)),
        ("2", "2 a 1 0, - d 1 2 0", Err(MixedModes)),
        ("2", "- d 1 1 0", Err(NotLive(ClauseId(1)))),
    ] {
        let winner =
            run(clauses, proof).and_then(|mut checker| checker.conclude()).map(|it| it.winner());
        assert_eq!(winner, expected, "{clauses}: {proof}");
    }
}

#[test]
fn the_formula_after_an_outer_move_has_the_winner_of_that_play() {
    for seed in 0..300 {
        let formula = testkit::random_cnf(seed);
        let vars = formula.prefix.blocks()[0].vars.iter();
        let outer_move: Vec<Lit> = vars.map(|var| var.lit(seed >> var.index() & 1 == 1)).collect();
        let after = crate::MoveClaim::new(&formula, &outer_move).unwrap().1;
        assert_eq!(testkit::winner(&after), testkit::winner_after(&formula, &outer_move));
    }
}
