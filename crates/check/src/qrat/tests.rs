use super::*;
use fastrand::Rng;
use formula::{Cnf, Matrix, Var};

type Outcome = Result<bool, Option<(u64, RuleError)>>;

/// The answer, or the line and the cause of the rejection. A comma ends a step.
fn run(formula: &Formula, proof: &str) -> Outcome {
    let text = proof.replace(',', " 0\n");
    match check(formula, &mut text.as_bytes(), false) {
        Ok(verified) => Ok(verified.verdict().winner().goal()),
        Err(QratError::Step { line, cause }) => Err(Some((line, cause))),
        Err(QratError::Incomplete(_) | QratError::ClaimsTruth) => Err(None),
        Err(error) => panic!("{error}"),
    }
}

/// Levels, clauses, a proof and its outcome.
type Row<'a> = (&'a [u32], &'a [&'a [i32]], &'a str, Outcome);

fn table(rows: &[Row]) {
    for (levels, clauses, proof, expected) in rows {
        assert_eq!(
            run(&testkit::cnf(levels, clauses), proof),
            *expected,
            "{levels:?} {clauses:?} {proof}"
        );
    }
}

fn at(line: u64, cause: RuleError) -> Outcome {
    Err(Some((line, cause)))
}

const EQUAL: &[&[i32]] = &[&[1, -2], &[-1, 2]];
const ALL_FOUR: &[&[i32]] = &[&[1, 2], &[1, -2], &[-1, 2], &[-1, -2]];

#[test]
fn additions() {
    use RuleError::*;
    table(&[
        (&[0, 0], ALL_FOUR, "1,", Ok(false)),
        (&[0, 0], ALL_FOUR, "3 -1,-3 1,3,", Ok(false)),
        (&[0, 0], ALL_FOUR, "", Err(None)),
        (&[0, 0], ALL_FOUR, ",", at(1, NoExistentialPivot)),
        (&[0, 0], ALL_FOUR, "d 2 1,1,", at(2, NotRedundant)),
        (&[0, 0], ALL_FOUR, "d 1 1 2,d 1 2,", at(2, NoSuchClause)),
        (&[1, 2], &[&[1, 2]], "1,", at(1, NoExistentialPivot)),
        (&[1, 2], EQUAL, "2,", at(1, NotRedundant)),
        // A unit clause is a partner too.
        (&[0, 0, 0], &[&[-1], &[-2, 3], &[-2, -3]], "1 2,", at(1, NotRedundant)),
        // Deleting a reason takes its literal back.
        (&[0, 0], &[&[1], &[-1, 2]], "d 1,-1,1,", at(3, NotRedundant)),
        // A new variable cannot move before the universal that it copies.
        (&[1], &[], "-2 1,2 -1,u 1 -2,", at(3, NotReducible)),
        (&[1, 2], &[], "3 4,-3 5,-4 -3,d 3 4,d -4 -3,d -3 5,-2 1,d -2 1,", Ok(true)),
    ]);
}

#[test]
fn deletions() {
    use RuleError::*;
    table(&[
        (&[1, 2], EQUAL, "d -2 1,d 2 -1,", Ok(true)),
        (&[1, 2], EQUAL, "d -2 1,", Err(None)),
        (&[1, 2], EQUAL, "d 1 -2,d 2 -1,", at(1, NoExistentialPivot)),
        (&[0, 1], EQUAL, "d 1 -2,d -1 2,", at(1, NotRedundant)),
        // An unused universal block does not separate its neighbours, but a used one does.
        (&[0, 2, 1], EQUAL, "d 1 -2,d -1 2,", Ok(true)),
        (
            &[0, 2, 1],
            &[&[1, -2], &[-1, 2], &[2, 3], &[-2, -3]],
            "d 1 -2,d -1 2,d 2 3,d -2 -3,",
            at(1, NotRedundant),
        ),
        // A clause that a check has used must be deleted by the rules as well.
        (&[0, 1], EQUAL, "1 -2,d 1 -2,d 1 -2,d -1 2,", at(3, NotRedundant)),
        (&[0, 1], &[&[1, 2]], "u 2 1,d 1,", Ok(true)),
        (&[0], &[&[1], &[-1]], "d 1,d -1,", Err(None)),
        (&[0], &[&[1], &[-1]], "", Ok(false)),
    ]);
}

#[test]
fn reductions() {
    use RuleError::*;
    let apart: &[&[i32]] = &[&[1, 2], &[-2, 3], &[-2, -3], &[-1, 4]];
    let linked: &[&[i32]] = &[&[1, 2], &[-2, 3], &[-3, -1]];
    let blocked: &[&[i32]] = &[&[1, 2, 3], &[-1, -2, 3], &[-3, 4], &[-3, -4], &[1, -2, -3]];
    table(&[
        (&[0, 1], EQUAL, "u -2 1,", Ok(false)),
        (&[0, 1], EQUAL, "u 1 -2,", at(1, NoUniversalPivot)),
        (&[0, 1], EQUAL, "u 2 1,", at(1, NoSuchClause)),
        (&[1], &[&[1, -1]], "u 1 -1,", at(1, Tautology)),
        (&[1, 2], EQUAL, "u 1 -2,", at(1, NotReducible)),
        (&[1, 2, 2, 2], apart, "u 1 2,", Ok(false)),
        (&[1, 2, 2], linked, "u 1 2,", at(1, NotReducible)),
        (&[0, 1, 2, 2], blocked, "d 1 -2 -3,u 2 1 3,u -2 -1 3,3,", Ok(false)),
    ]);
}

/// The message of the rejection. A comma ends a step.
fn transform(formula: &Formula, proof: &str, result: &Formula) -> Result<(), String> {
    let text = proof.replace(',', " 0\n");
    check_transformation(formula, &mut text.as_bytes(), result).map_err(|error| error.to_string())
}

#[test]
fn transformations() {
    let step = |line, cause| Err(QratError::Step { line, cause }.to_string());
    let differs = |mismatch: Mismatch| Err(mismatch.to_string());
    let formula = testkit::cnf(&[1, 2, 3, 4], &[&[1, -2], &[-1, 2], &[3, 4]]);
    type Clauses<'a> = &'a [&'a [i32]];
    let rows: &[(&str, &[u32], Clauses, _)] = &[
        ("d 4 3,", &[1, 2], EQUAL, Ok(())),
        ("d 4 3,", &[3, 6, 0], &[&[2, -1, 2], &[-2, 1], &[1, -2]], Ok(())),
        ("u 3 4,", &[1, 2, 0, 2], &[&[1, -2], &[-1, 2], &[4]], Ok(())),
        ("d 4 3,", &[1, 0], EQUAL, differs(Mismatch::Prefix(2))),
        ("d 4 3,", &[0, 0], EQUAL, differs(Mismatch::Prefix(1))),
        ("", &[1, 2], EQUAL, differs(Mismatch::LeftOver(vec![3, 4]))),
        ("d 4 3,d 2 -1,", &[1, 2], EQUAL, differs(Mismatch::Foreign(vec![-1, 2]))),
        ("d 4 3,d 2 -1,d -2 1,", &[], &[&[]], differs(Mismatch::Foreign(vec![]))),
        // Steps count even if nothing uses them.
        ("2,d 2,d 4 3,", &[1, 2], EQUAL, step(1, RuleError::NotRedundant)),
        ("d 3 4,", &[1, 2], EQUAL, step(1, RuleError::NoExistentialPivot)),
        ("u 1 -2,", &[1, 2], EQUAL, step(1, RuleError::NotReducible)),
    ];
    for (proof, levels, clauses, expected) in rows {
        assert_eq!(
            transform(&formula, proof, &testkit::cnf(levels, clauses)),
            *expected,
            "{proof}"
        );
    }
    let (refuted, empty) = (testkit::cnf(&[0], &[&[1], &[-1]]), testkit::cnf(&[], &[&[]]));
    assert_eq!(transform(&refuted, "", &empty), Ok(()));
    let rest = testkit::cnf(&[0], &[&[1]]);
    assert_eq!(transform(&refuted, "d -1,", &rest), step(1, RuleError::NotRedundant));
}

#[test]
fn paths_are_searched_anew_after_other_steps() {
    let formula = testkit::cnf(&[1, 2, 2, 2], &[&[1, 2], &[-1, 3]]);
    let outcome = transform(&formula, "u 1 2,4 1,-4 -1,u 1 4,", &formula);
    assert_eq!(
        outcome,
        Err(QratError::Step { line: 4, cause: RuleError::NotReducible }.to_string())
    );
}

/// Long walks, in which each step is tried on all those that were accepted before it.
#[test]
fn accepted_steps_keep_the_value() {
    let mut accepted = [0, 0];
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let formula = small_formula(rng);
        let (winner, mut current, mut proof) =
            (testkit::winner(&formula), formula.clone(), String::new());
        for _ in 0..80 {
            let (step, cnf) = random_steps(&current, 1, 0, rng);
            let next = Formula { matrix: Matrix::Cnf(cnf), ..formula.clone() };
            if transform(&formula, &format!("{proof}{step}"), &next).is_ok() {
                assert_eq!(testkit::winner(&next), winner, "seed {seed}");
                accepted[usize::from(winner.goal())] += 1;
                (current, proof) = (next, proof + &step);
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > 3000), "{accepted:?}");
}

fn small_formula(rng: &mut Rng) -> Formula {
    let levels: Vec<u32> = (0..rng.usize(2..=5)).map(|_| rng.u32(..5)).collect();
    let lit = |rng: &mut Rng| Var::new(rng.usize(..levels.len())).lit(rng.bool());
    let clause = |rng: &mut Rng| (0..rng.usize(2..=3)).map(|_| lit(rng)).collect::<Vec<_>>();
    let matrix = Matrix::Cnf((0..rng.usize(1..7)).map(|_| clause(rng)).collect());
    Formula { matrix, ..testkit::cnf(&levels, &[]) }
}

/// Steps that are well formed but mostly unjustified, and the clauses that they leave.
fn random_steps(formula: &Formula, steps: usize, new_vars: usize, rng: &mut Rng) -> (String, Cnf) {
    let mut live: Vec<Vec<Lit>> = formula.clausal_form().1.iter().map(<[Lit]>::to_vec).collect();
    let mut proof = String::new();
    for _ in 0..steps {
        let (letter, mut clause) = match rng.u8(..3) {
            kind @ 0..2 if !live.is_empty() => {
                (["d ", "u "][kind as usize], live.swap_remove(rng.usize(..live.len())))
            }
            _ => {
                let count = formula.prefix.var_count() + new_vars;
                (
                    "",
                    (0..rng.usize(1..4))
                        .map(|_| Var::new(rng.usize(..count)).lit(rng.bool()))
                        .collect(),
                )
            }
        };
        rng.shuffle(&mut clause);
        let is_universal = |lit: &Lit| {
            lit.var().index() < formula.prefix.var_count()
                && !formula.prefix.is_existential(lit.var())
        };
        let letter =
            if letter == "u " && !clause.first().is_some_and(is_universal) { "d " } else { letter };
        proof += &line(letter, &clause);
        match letter {
            "u " => live.push(clause.iter().copied().filter(|&lit| lit != clause[0]).collect()),
            "" => live.push(clause),
            _ => {}
        }
    }
    (proof, live.iter().collect())
}

fn line(letter: &str, clause: &[Lit]) -> String {
    format!("{letter}{}0\n", clause.iter().map(|lit| format!("{lit:?} ")).collect::<String>())
}

#[test]
fn trimming_leaves_new_variables_where_they_are() {
    let formula = testkit::cnf(&[0, 0, 1, 2], &[ALL_FOUR, &[&[3, 4]]].concat());
    // In each proof, the unit 6 is QRAT only because 5 is outermost.
    for (proof, expected) in [
        ("5,5 -6,3 -5 5,6,1,", "5,5 -6,3 -5 5,6,1,,"),
        ("5,5 -6,6,1,7 1,2,-5,-7,", "5,5 -6,6,1,,7 1,-5,"),
    ] {
        let verified = check(&formula, &mut proof.replace(',', " 0\n").as_bytes(), true).unwrap();
        let mut trimmed = Vec::new();
        verified.write_trimmed(&mut trimmed).unwrap();
        let trimmed = String::from_utf8(trimmed).unwrap().replace(" 0\n", ",").replace("0\n", ",");
        assert_eq!((run(&formula, &trimmed), &trimmed[..]), (Ok(false), expected));
    }
}

#[test]
fn random_proofs_never_prove_a_wrong_answer() {
    let mut accepted = [0, 0];
    for seed in 0..40_000 {
        let rng = &mut Rng::with_seed(seed);
        let formula = small_formula(rng);
        let (mut proof, left) = random_steps(&formula, rng.usize(..12), 1, rng);
        proof.extend(left.iter().map(|clause| line("d ", clause)));
        for will_trim in [false, true] {
            let Ok(verified) = check(&formula, &mut proof.as_bytes(), will_trim) else { continue };
            assert_eq!(verified.verdict().winner(), testkit::winner(&formula), "seed {seed}");
            accepted[usize::from(verified.verdict().winner().goal())] += 1;
            let mut trimmed = Vec::new();
            verified.write_trimmed(&mut trimmed).unwrap();
            assert!(!will_trim || check(&formula, &mut &trimmed[..], false).is_ok(), "seed {seed}");
        }
    }
    assert!(accepted.iter().all(|&count| count > 1000), "{accepted:?}");
}
