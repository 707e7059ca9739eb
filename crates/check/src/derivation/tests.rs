use super::RuleError::*;
use super::*;

/// `exists 1, forall 2 3, exists 4, forall 5, exists 6`, with 4 equal to 2.
fn start(winner: Player) -> (Derivation, [Edge; 7]) {
    let formula = testkit::cnf(&[0, 1, 1, 2, 3, 4], &[&[-2, 4], &[2, -4]]);
    (Derivation::new(&formula, winner), std::array::from_fn(|index| Node::new(index).edge()))
}

fn clause_lemma(derivation: &mut Derivation, clause: [Edge; 2]) -> Lemma {
    let negation = derivation.and(clause.map(|edge| !edge));
    let implied = derivation.conjunct(derivation.root(), !negation).unwrap();
    derivation
        .propagate(&clause, &[Lemma::PREMISE.into(), implied.into(), negation.into()])
        .unwrap()
}

#[test]
fn conjunct_needs_an_input_of_a_plain_gate() {
    let (mut derivation, x) = start(Player::Forall);
    let gate = derivation.and([x[1], x[2]]);
    for (gate, input, expected) in [
        (gate, x[1], Ok(())),
        (x[1], x[1], Ok(())),
        (Edge::FALSE, x[3], Ok(())),
        (x[3], Edge::TRUE, Ok(())),
        (gate, !x[1], Err(NotAnInput)),
        (gate, x[3], Err(NotAnInput)),
        (!gate, x[1], Err(NotAnInput)),
        (Edge::TRUE, x[1], Err(NotAnInput)),
    ] {
        assert_eq!(derivation.conjunct(gate, input).map(drop), expected);
    }
}

#[test]
fn propagation_needs_a_conflict() {
    let (mut derivation, x) = start(Player::Forall);
    let lemma = clause_lemma(&mut derivation, [!x[2], x[4]]).into();
    let gate = derivation.and([x[1], x[2]]);
    for (clause, hints, expected) in [
        (vec![!gate, x[4]], vec![lemma, gate.into()], Ok(())),
        (vec![gate, !x[1], !x[2]], vec![gate.into()], Ok(())),
        (vec![x[1], !x[1]], vec![], Ok(())),
        (vec![!gate, x[4]], vec![lemma], Err(NoConflict)),
        (vec![gate, !x[1]], vec![gate.into()], Err(NoConflict)),
        (vec![x[4]], vec![lemma], Err(NoConflict)),
        (vec![x[1]], vec![x[1].into()], Err(NoConflict)),
        (vec![], vec![Edge::TRUE.into()], Err(NoConflict)),
    ] {
        assert_eq!(derivation.propagate(&clause, &hints).map(drop), expected, "{clause:?}");
    }
}

#[test]
fn new_variables_respect_levels() {
    let (mut derivation, x) = start(Player::Forall);
    assert!(derivation.add_independent(Level(3)).is_ok());
    assert_eq!(derivation.add_independent(Level(2)), Err(LosersLevel));
    assert!(derivation.name(Level(2), x[4]).is_ok());
    assert_eq!(derivation.name(Level(2), x[5]), Err(TermTooLate));
}

#[test]
fn binding_needs_a_independent_variable_and_an_earlier_term() {
    let (_, x) = start(Player::Forall);
    for (bindings, expected) in [
        (vec![(2, x[1]), (5, x[4])], Ok(())),
        (vec![(2, x[3])], Ok(())),
        (vec![(4, x[1])], Err(NotIndependent)),
        (vec![(2, x[1]), (2, !x[1])], Err(AssignedTwice)),
        (vec![(2, x[4])], Err(TermTooLate)),
        (vec![(2, !x[2])], Err(CyclicTerm)),
        (vec![(2, x[3]), (3, !x[2])], Err(CyclicTerm)),
    ] {
        let bindings: Vec<_> = bindings.iter().map(|&(var, term)| (x[var].node(), term)).collect();
        assert_eq!(start(Player::Forall).0.bind(&bindings).map(drop), expected);
    }
    let (mut derivation, _) = start(Player::Forall);
    derivation.bind(&[(x[2].node(), x[3])]).unwrap();
    let reads_bound = derivation.and([x[1], !x[2]]);
    assert_eq!(derivation.bind(&[(x[3].node(), reads_bound)]), Err(CyclicTerm));
    assert_eq!(derivation.bind(&[(x[2].node(), x[1])]), Err(NotIndependent));
}

#[test]
fn branches_move_inward_and_never_in_the_outer_move() {
    let (mut derivation, x) = start(Player::Forall);
    let parent = Some(derivation.branch(None, &[(x[2].node(), x[1])]).unwrap());
    for (parent, moves, expected) in [
        (parent, vec![(x[5].node(), x[4])], Ok(())),
        (parent, vec![(x[3].node(), x[1])], Err(BranchOutOfOrder)),
        (None, vec![], Err(BranchOutOfOrder)),
        (None, vec![(x[4].node(), x[1])], Err(NotIndependent)),
        (None, vec![(x[2].node(), x[4])], Err(TermTooLate)),
    ] {
        assert_eq!(derivation.branch(parent, &moves).map(drop), expected);
    }
    let outer_move = [(x[1].node(), Edge::TRUE)];
    assert_eq!(start(Player::Exists).0.branch(None, &outer_move), Err(BranchInOuterBlock));
}

#[test]
fn instances_copy_exactly_the_later_replies() {
    let (mut derivation, x) = start(Player::Forall);
    let lemma = clause_lemma(&mut derivation, [!x[2], x[4]]);
    let outer = derivation.branch(None, &[(x[2].node(), Edge::TRUE)]).unwrap();
    let inner = derivation.branch(Some(outer), &[(x[5].node(), Edge::TRUE)]).unwrap();
    let other = derivation.branch(None, &[(x[2].node(), Edge::FALSE)]).unwrap();
    let instance = derivation.instantiate(lemma, inner).unwrap();
    let mut copy = |branch, var: usize| derivation.copy(branch, x[var].node());
    let reply = copy(outer, 4).unwrap();
    assert_ne!(reply, x[4]);
    assert_ne!(copy(other, 4), Ok(reply));
    assert_ne!(copy(inner, 6), copy(outer, 6));
    assert_eq!(copy(inner, 1), Err(NoCopy));
    assert_eq!(copy(inner, 3), Err(NoCopy));
    assert_eq!(derivation.clause(instance), [reply]);
}

#[test]
fn a_binding_closes_branches_and_makes_its_variable_a_reply() {
    let (mut derivation, x) = start(Player::Forall);
    let old = derivation.branch(None, &[(x[3].node(), Edge::TRUE)]).unwrap();
    let lemmas = derivation.bind(&[(x[2].node(), x[3])]).unwrap()[0];
    assert_eq!(derivation.instantiate(lemmas[0], old), Err(StaleBranch));
    assert_eq!(derivation.copy(old, x[4].node()), Err(StaleBranch));
    assert_eq!(derivation.branch(Some(old), &[(x[5].node(), x[1])]), Err(StaleBranch));
    let new = derivation.branch(None, &[(x[3].node(), Edge::FALSE)]).unwrap();
    let instance = derivation.instantiate(lemmas[0], new).unwrap();
    let copy = derivation.copy(new, x[2].node()).unwrap();
    assert_eq!(derivation.clause(instance), [!copy]);
}

#[test]
fn only_the_empty_lemma_concludes_and_the_outer_move_follows_the_bindings() {
    let mut derivation = Derivation::new(&testkit::cnf(&[0, 0], &[&[1]]), Player::Exists);
    assert_eq!(derivation.conclude(Lemma::PREMISE), Err(NotEmpty));
    let fresh = derivation.add_independent(Level(0)).unwrap();
    let first = derivation.bind(&[(Node::new(1), fresh)]).unwrap()[0];
    let second = derivation.bind(&[(fresh.node(), Edge::TRUE)]).unwrap()[0];
    let empty = derivation.propagate(&[], &[second[1], first[1], Lemma::PREMISE].map(Hint::from));
    let outer_move = [formula::Lit::from_dimacs(1), formula::Lit::from_dimacs(-2)];
    let verdict = derivation.conclude(empty.unwrap()).unwrap();
    assert_eq!((verdict.winner(), verdict.outer_move()), (Player::Exists, Some(&outer_move[..])));
}
