//! What the incremental engine keeps, by counted work. The tests of the API confirm its answers.

use formula::{Edge, Level, Player};
use qedbf_engines::cegar::incremental::Incremental;
use qedbf_engines::{Evidence, Setup};
use support::Budget;

/// Returns the winner and the ticks.
fn solve(engine: &mut Incremental, assumptions: &[Edge]) -> (Player, u64) {
    let budget = &mut Budget::unlimited();
    (engine.solve(assumptions, budget).unwrap().winner, budget.spent())
}

/// The `first` player loses, since the other can play the parity of each stretch of the move.
fn parities(first: Level) -> (Incremental, Vec<Edge>) {
    let setup = Setup { evidence: Evidence::None, seed: 0, calculus: None, runs_alone: true };
    let second = Level(first.0 + 1);
    let mut engine = Incremental::new(first, second, setup);
    let mut variables: Vec<Edge> = (0..8).map(|_| engine.add_variable(first)).collect();
    let (mut parity, mut matches) = (Edge::FALSE, Vec::new());
    for index in 0..8 {
        parity = engine.aig().xor(parity, variables[index]);
        let reply = engine.add_variable(second);
        matches.push(!engine.aig().xor(parity, reply));
        variables.push(reply);
    }
    let second_wins = engine.aig().and(matches);
    engine.add_clause([second_wins.negate_if(first.player() == Player::Exists)]);
    (engine, variables)
}

#[test]
fn lemmas_outlive_assumptions_and_frames() {
    for first in [Level(0), Level(1)] {
        let ((mut engine, variables), winner) = (parities(first), first.player().opponent());
        let (first_winner, afresh) = solve(&mut engine, &[]);
        assert_eq!(first_winner, winner);
        let assumed = solve(&mut engine, &[variables[0]]);
        engine.push();
        engine.add_clause([variables[15]]);
        assert_eq!(solve(&mut engine, &[]).0, Player::Forall);
        engine.pop();
        for (later_winner, ticks) in [assumed, solve(&mut engine, &[])] {
            assert!(later_winner == winner && 10 * ticks < afresh, "{ticks} after {afresh}");
        }
    }
}
