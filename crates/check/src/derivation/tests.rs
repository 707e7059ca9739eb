//! Each rule with a valid step, and one rejected step for every side condition, in the text form.

use super::RuleError::*;
use super::*;
use formats::qed::Reader;
use formula::{Circuit, Formula, GateKind, Lit, Matrix, Player};

/// `exists 1, forall 2 3, exists 4, forall 5, exists 6`, with 4 equal to 2. The gates are
/// `7 = 2 & -4`, `8 = -2 & 4` and the matrix `9 = -7 & -8`.
fn formula() -> Formula {
    testkit::cnf(&[0, 1, 1, 2, 3, 4], &[&[-2, 4], &[2, -4]])
}

fn header(formula: &Formula, winner: Player, outer_move: &[i32]) -> Header {
    let (aig, root) = formula.to_aig();
    let nodes = (1..aig.node_count()).map(Node::new).map(|it| (aig.level(it), aig.inputs(it)));
    let variable_count = formula.prefix.var_count() as u64;
    Header {
        winner,
        variable_count,
        gate_count: aig.node_count() as u64 - 1 - variable_count,
        fingerprint: fingerprint(nodes, root),
        outer_move: outer_move.iter().map(|&it| Edge::of_lit(Lit::from_dimacs(it))).collect(),
        shared: Vec::new(),
    }
}

/// Applies steps that `;` separates. All but the last must be accepted.
fn apply(formula: &Formula, header: &Header, steps: &str) -> Result<Derivation, RuleError> {
    let mut derivation = Derivation::start(formula, header)?;
    let (sizes, lines) = ((header.variable_count, header.gate_count), steps.replace(';', "\n"));
    let text = format!("qed 1\nclaim true {} {} {:016}\n{lines}\n", sizes.0, sizes.1, 0);
    let mut bytes = text.as_bytes();
    let mut reader = Reader::new(&mut bytes).unwrap().1;
    for _ in 1..lines.lines().count() {
        let step = reader.step().unwrap().unwrap();
        assert_eq!(derivation.apply(step), Ok(()), "{step:?} in {steps}");
    }
    derivation.apply(reader.step().unwrap().unwrap()).map(|()| derivation)
}

fn refuting(steps: &str) -> Result<Derivation, RuleError> {
    apply(&formula(), &header(&formula(), Player::Forall, &[]), steps)
}

/// A row that is accepted has the lemma that slot 1 must then hold, or `-` for none.
fn check_table(before: &str, rows: &[(&str, Result<&str, RuleError>)]) {
    for &(steps, expected) in rows {
        let word = |edge: &Edge| match *edge {
            Edge::TRUE => "T".into(),
            edge => edge.to_lit().to_dimacs().to_string(),
        };
        let found = refuting(&format!("{before}{steps}")).map(|derivation| {
            let lemma = derivation.lemmas().lemma(Lemma::new(1));
            lemma.map_or("-".into(), |it| it.iter().map(word).collect::<Vec<_>>().join(" "))
        });
        assert_eq!(found, expected.map(String::from), "{steps}");
    }
}

#[test]
fn the_header_must_fit_the_formula() {
    let repeats = testkit::cnf(&[0, 0, 1], &[&[1, 3], &[2], &[3, 1, 1], &[-1, 2]]);
    let good =
        Header { shared: vec![(2, Node::new(4))], ..header(&repeats, Player::Exists, &[1, -2]) };
    let with_move = |lits: &[i32]| Header {
        shared: good.shared.clone(),
        ..header(&repeats, Player::Exists, lits)
    };
    let sharing = |shared: &[(u64, usize)]| Header {
        shared: shared.iter().map(|it| (it.0, Node::new(it.1))).collect(),
        ..good.clone()
    };
    for (header, expected) in [
        (good.clone(), Ok(())),
        (Header { variable_count: 4, ..good.clone() }, Err(OtherFormula)),
        (Header { gate_count: 4, ..good.clone() }, Err(OtherFormula)),
        (Header { fingerprint: 0, ..good.clone() }, Err(OtherFormula)),
        (sharing(&[]), Err(OtherFormula)),
        (sharing(&[(1, 2), (2, 4)]), Err(OtherFormula)),
        (sharing(&[(2, 4), (3, 4)]), Err(OtherFormula)),
        (sharing(&[(2, 4), (5, 4)]), Err(OtherFormula)),
        (sharing(&[(2, 99)]), Err(OtherFormula)),
        (with_move(&[1]), Err(BadOuterMove)),
        (with_move(&[1, -1]), Err(BadOuterMove)),
        (with_move(&[2, 1]), Err(BadOuterMove)),
        (with_move(&[1, 2, 3]), Err(BadOuterMove)),
        (Header { winner: Player::Forall, ..good.clone() }, Err(BadOuterMove)),
    ] {
        assert_eq!(Derivation::start(&repeats, &header).map(drop), expected, "{header:?}");
    }
}

#[test]
fn the_matrix_is_built_as_in_the_hashed_graph() {
    for formula in (0..500).map(testkit::random_formula) {
        let mut aig = formula::Aig::with_prefix(&formula.prefix);
        let root = build_matrix(&formula, |edges| Ok::<_, ()>(aig.and(edges.iter().copied())));
        let (expected, expected_root) = formula.to_aig();
        assert_eq!((root, aig.node_count()), (Ok(expected_root), expected.node_count()));
        assert!(
            (0..aig.node_count()).map(Node::new).all(|it| aig.inputs(it) == expected.inputs(it))
        );
    }
}

#[test]
fn the_fingerprint_never_changes() {
    let mut circuit = Circuit::new(2);
    circuit.output = circuit.push(GateKind::Xor, &[1, 2].map(Lit::from_dimacs));
    let formula = Formula::numbered(testkit::cnf(&[1, 2], &[]).prefix, Matrix::Circuit(circuit));
    let numbers = [1, 2, 2, 2, 5, 2, 3, 4, 2, 7, 9, 11];
    let add = |hash: u64, number: u64| (hash ^ number).wrapping_mul(0x100000001b3);
    let expected = numbers.into_iter().fold(0xcbf29ce484222325, add);
    assert_eq!(header(&formula, Player::Exists, &[]).fingerprint, expected);
}

#[test]
fn a_gate_must_be_needed() {
    check_table(
        "",
        &[
            ("gate +10 3 T 1 3; conjunct 1 10 3", Ok("3 -10")),
            ("gate +10 1 10", Err(NoSuchNode)),
            ("gate +10", Err(NeedsNoGate)),
            ("gate +10 1 1 T", Err(NeedsNoGate)),
            ("gate +10 1 2 F", Err(NeedsNoGate)),
            ("gate +10 1 2 -1", Err(NeedsNoGate)),
        ],
    );
}

#[test]
fn new_variables_respect_levels() {
    check_table(
        "",
        &[
            ("variable +10 3; branch +1 0 10=4", Ok("-")),
            ("variable +10 2", Err(LosersLevel)),
            ("name +10 1 2 2 4", Ok("4 -10")),
            ("name +10 1 1 2 4", Ok("-4 10")),
            ("name +10 1 2 2 5", Err(TermTooLate)),
            ("name +10 1 2 2 10", Err(NoSuchNode)),
            ("name +10 2 1 2 4", Err(SlotSkipped)),
            ("name +10 1 2 3 4; branch +1 0 10=T", Err(NotIndependent)),
        ],
    );
}

#[test]
fn conjunct_needs_an_input() {
    check_table(
        "",
        &[
            ("conjunct 1 7 -4", Ok("-4 -7")),
            ("conjunct 1 7 4", Err(NotAnInput)),
            ("conjunct 1 7 T", Err(NotAnInput)),
            ("conjunct 1 2 2", Err(NotAnInput)),
            ("conjunct 1 10 2", Err(NoSuchNode)),
            ("conjunct 2 7 2", Err(SlotSkipped)),
        ],
    );
}

#[test]
fn propagation_needs_a_conflict_in_one_pass() {
    check_table(
        "",
        &[
            ("propagate 1 4 F -2 4 : 0 g9 g7", Ok("-2 4")),
            ("propagate 1 7 -2 4 : g1 g0 g8 g7", Ok("-2 4 7")),
            ("propagate 1 -9 -7 : g9", Ok("-7 -9")),
            ("propagate 1 9 : 0 99 g99", Ok("9")),
            ("propagate 1 1 -1 :", Ok("1 -1")),
            ("propagate 1 T :", Ok("T")),
            ("propagate 1 4 -2 : g9 0 g7", Err(NoConflict)),
            ("propagate 1 4 : 0 g9 g7", Err(NoConflict)),
            ("propagate 1 7 -2 : g7", Err(NoConflict)),
            ("propagate 1 1 : g1", Err(NoConflict)),
            ("propagate 1 F : g0", Err(NoConflict)),
            ("propagate 1 9 : 1 0", Err(NoSuchLemma)),
            ("propagate 1 9 : g10 0", Err(NoSuchNode)),
            ("propagate 1 T 10 :", Err(NoSuchNode)),
            ("propagate 2 T :", Err(SlotSkipped)),
        ],
    );
}

#[test]
fn branches_move_inward_and_never_in_the_outer_move() {
    check_table(
        "branch +1 0 2=1;",
        &[
            ("branch +2 1 5=4", Ok("-")),
            ("branch +2 0 2=3 3=2 5=T", Ok("-")),
            ("branch +2 1 3=1", Err(BranchOutOfOrder)),
            ("branch +2 0 2=T 5=T; variable +10 3; branch +3 2 10=T", Err(BranchOutOfOrder)),
            ("branch +2 0", Err(BranchOutOfOrder)),
            ("branch +2 2 5=T", Err(NoSuchBranch)),
            ("close 1; branch +2 1 5=T", Err(NoSuchBranch)),
            ("branch +2 0 4=1", Err(NotIndependent)),
            ("branch +2 0 7=1", Err(NotIndependent)),
            ("branch +2 0 0=T", Err(NotIndependent)),
            ("branch +2 0 2=4", Err(TermTooLate)),
            ("branch +2 0 2=T 2=T", Err(AssignedTwice)),
            ("branch +2 0 10=T", Err(NoSuchNode)),
            ("branch +2 0 2=10", Err(NoSuchNode)),
        ],
    );
    let header = header(&formula(), Player::Exists, &[1]);
    assert_eq!(apply(&formula(), &header, "branch +1 0 1=T").err(), Some(NotIndependent));
}

#[test]
fn images_follow_from_those_of_the_inputs() {
    check_table(
        "branch +1 0 2=T;",
        &[
            ("images 1 4=+10 7=-10 8=F 9=10; instance 1 1 0", Ok("10")),
            ("images 1 8=F", Ok("-")),
            ("images 1 7=F", Err(NoImage)),
            ("images 1 4=+10 7=F", Err(WrongImage)),
            ("images 1 4=+10 7=10", Err(WrongImage)),
            ("images 1 4=+10 7=+11", Err(WrongImage)),
            ("images 1 4=4", Err(WrongImage)),
            ("images 1 3=+10", Err(WrongImage)),
            ("images 1 2=+10", Err(WrongImage)),
            ("images 1 0=+10", Err(WrongImage)),
            ("images 1 10=+10", Err(NoSuchNode)),
            ("images 2 4=+10", Err(NoSuchBranch)),
        ],
    );
    check_table(
        "conjunct 1 7 2; branch +1 0 2=3; images 1 4=+10;",
        &[
            ("images 1 7=+11; instance 1 1 1", Ok("3 -11")),
            ("gate +11 3 -10; images 1 7=11; instance 1 1 1", Ok("3 -11")),
            ("gate +11 3 -10; images 1 7=-11", Err(WrongImage)),
            ("gate +11 3 -10; forget 11; images 1 7=11", Err(WrongImage)),
            ("images 1 7=7", Err(WrongImage)),
            ("images 1 7=99", Err(WrongImage)),
        ],
    );
}

#[test]
fn instances_take_each_image_from_the_branch_that_owns_its_level() {
    let before = "propagate 1 1 -1 2 3 4 5 6 :; branch +1 0 2=F; branch +2 1 5=F; branch +3 0 2=F;";
    check_table(
        before,
        &[
            ("images 1 4=+10 6=+11; instance 1 1 1", Ok("1 -1 3 5 10 11")),
            ("images 1 4=+10; images 2 6=+11 4=+12 1=+13; instance 1 2 1", Ok("1 -1 3 10 11")),
            ("images 1 4=+10 6=+11; images 3 4=+12 6=+13; instance 1 1 1", Ok("1 -1 3 5 10 11")),
            ("images 1 4=+10 6=+11; instance 1 2 1", Err(NoImage)),
            ("images 1 4=+10 6=+11; instance 1 3 1", Err(NoImage)),
            ("images 2 4=+10 6=+11; instance 1 2 1", Err(NoImage)),
            ("images 1 4=+10; images 2 6=+11; close 1; instance 1 2 1", Err(NoImage)),
            ("propagate 2 T 5 :; close 1; instance 1 2 2", Ok("T")),
            ("close 3; instance 1 3 1", Err(NoSuchBranch)),
            ("instance 1 3 2", Err(NoSuchLemma)),
        ],
    );
}

#[test]
fn a_binding_needs_terms_that_its_moves_leave_alone() {
    check_table(
        "",
        &[
            ("branch +1 0 2=1 3=T; bind 1 1 2 3 4", Ok("1 -2")),
            ("gate +10 1 3; branch +1 0 2=10; images 1 10=10; bind 1 1 2", Ok("-2 10")),
            ("gate +10 1 3; branch +1 0 2=10; bind 1 1 2", Err(CyclicTerm)),
            ("branch +1 0 2=-2; bind 1 1 2", Err(CyclicTerm)),
            ("branch +1 0 2=3 3=-2; bind 1 1 2 3 4", Err(CyclicTerm)),
            ("branch +1 0 2=1 5=4; images 1 4=+10; bind 1 1 2 3 4", Err(CyclicTerm)),
            ("branch +1 0 2=3; bind 1 1 2; branch +2 0 3=-2; bind 2 3 4", Err(CyclicTerm)),
            ("branch +1 0 2=T; branch +2 1 5=T; bind 2 1 2", Err(BindsChild)),
            ("branch +1 0 2=T; bind 1 1", Err(SlotCount)),
            ("branch +1 0 2=T; bind 1 1 2 3 4", Err(SlotCount)),
            ("branch +1 0 2=T; bind 1 1 3", Err(SlotSkipped)),
            ("bind 1 1 2", Err(NoSuchBranch)),
        ],
    );
}

#[test]
fn a_binding_closes_all_branches_and_makes_its_variable_dependent() {
    check_table(
        "branch +1 0 3=T; branch +2 0 2=3; bind 2 1 2;",
        &[
            ("instance 1 1 1", Err(NoSuchBranch)),
            ("bind 2 1 2", Err(NoSuchBranch)),
            ("branch +3 0 2=T", Err(NotIndependent)),
            ("branch +3 0 3=F; instance 1 3 1", Err(NoImage)),
            ("branch +3 0 3=F; images 3 2=+10; instance 1 3 1", Ok("-10")),
        ],
    );
}

#[test]
fn what_is_deleted_forgotten_or_closed_is_gone() {
    check_table(
        "conjunct 1 7 2; branch +1 0 2=T;",
        &[
            ("delete 1", Ok("-")),
            ("delete 1; conjunct 1 8 4", Ok("4 -8")),
            ("delete 1 1", Err(NoSuchLemma)),
            ("delete 2", Err(NoSuchLemma)),
            ("delete 1; propagate 2 2 -7 : 1", Err(NoSuchLemma)),
            ("forget 7; images 1 7=+10; instance 1 1 1", Ok("T -10")),
            ("forget 7; conjunct 1 7 2", Err(NotAnInput)),
            ("forget 7; propagate 2 2 -7 : g7", Err(NoConflict)),
            ("forget 7 7", Err(NotAGate)),
            ("forget 2", Err(NotAGate)),
            ("forget 10", Err(NoSuchNode)),
            ("close 1; close 1", Err(NoSuchBranch)),
        ],
    );
}

#[test]
fn only_the_empty_lemma_ends_and_then_the_outer_move_wins() {
    let formula = testkit::cnf(&[0, 0], &[&[1]]);
    let run =
        |outer_move, steps| apply(&formula, &header(&formula, Player::Exists, outer_move), steps);
    assert_eq!(run(&[1, -2], "end 0").err(), Some(NotEmpty));
    assert_eq!(run(&[1, -2], "end 3").err(), Some(NoSuchLemma));
    assert_eq!(run(&[-1, -2], "propagate 3 : 1 0").err(), Some(NoConflict));
    assert_eq!(run(&[1, -2], "propagate 3 : 1 0").unwrap().verdict(), Err(NotEmpty));
    let mut ended = run(&[1, -2], "propagate 3 : 1 0; end 3").unwrap();
    let (verdict, outer_move) = (ended.verdict().unwrap(), [1, -2].map(Lit::from_dimacs));
    assert_eq!((verdict.winner(), verdict.outer_move()), (Player::Exists, Some(&outer_move[..])));
    assert_eq!(ended.apply(Step::Delete(&[])), Err(AfterEnd));
}
