//! Games that are too large for brute force, through the binary.

mod common;

use common::{Sandbox, exit_code, verified};

/// The players mark one of eight squares in turn, and the first must always find a fresh one.
/// Only the square `at` has a history, in the variables `marked`.
fn marking_game(move_count: usize) -> String {
    let mut prefix = String::from("#QCIR-G14\n");
    let (mut gates, mut rules) = (String::new(), String::from("-marked0"));
    for turn in 1..=move_count {
        let (before, is_firsts) = (turn - 1, turn % 2 == 1);
        let quantifier = if is_firsts { "exists" } else { "forall" };
        prefix += &format!("{quantifier}(m{turn}_0, m{turn}_1, m{turn}_2)\n");
        for bit in 0..3 {
            gates += &format!("d{turn}_{bit} = xor(m{turn}_{bit}, at{bit})\n");
        }
        gates += &format!("hit{turn} = and(-d{turn}_0, -d{turn}_1, -d{turn}_2)\n");
        gates += &format!("next{turn} = or(marked{before}, hit{turn})\n");
        gates += &format!("lie{turn} = xor(next{turn}, marked{turn})\n");
        rules += &format!(", -lie{turn}");
        if is_firsts {
            gates += &format!("taken{turn} = and(marked{before}, hit{turn})\n");
            rules += &format!(", -taken{turn}");
        }
    }
    let history = Vec::from_iter((0..=move_count).map(|turn| format!("marked{turn}"))).join(", ");
    format!(
        "{prefix}forall(at0, at1, at2)\nexists({history})\noutput(fair)\n{gates}fair = and({rules})\n"
    )
}

#[test]
fn the_product_search_proves_both_answers_on_one_thread_and_on_two() {
    let sandbox = Sandbox::new();
    for move_count in [7, 9] {
        let truth = move_count <= 8;
        sandbox.write("f", marking_game(move_count));
        let solve = |options: &[&str]| {
            let outcome = sandbox.run(&[&["f", "--engine", "bdd", "--stats"], options].concat());
            outcome.exits(exit_code(truth))
        };
        solve(&["--threads", "1"]).complains("solved by bdd product on");
        solve(&["--threads", "1", "--verify"]).complains("solved by bdd product on");
        solve(&["--threads", "2", "--verify"]);
        solve(&["--threads", "1", "--certificate", "s.aag", "--proof", "s.lrat"]);
        sandbox.run(&["check", "f", "s.aag", "s.lrat"]).exits(0).prints(verified(truth));
    }
}

/// The players take one or two tokens in turn, and whoever takes the last one wins. The gate
/// `left{turn}_{count}` says that at least `count` tokens are left.
fn take_away_game(tokens: usize) -> String {
    let (mut prefix, mut gates, mut wins) = (String::new(), String::new(), Vec::new());
    for count in 1..=tokens + 2 {
        gates += &format!("left0_{count} = {}()\n", if count <= tokens { "and" } else { "or" });
    }
    for turn in 1..=tokens {
        let before = turn - 1;
        prefix += &format!("{}(two{turn})\n", ["forall", "exists"][turn % 2]);
        for count in 1..=tokens + 2 {
            let [one, two] = [1, 2].map(|taken| (count + taken).min(tokens + 2));
            gates += &format!(
                "left{turn}_{count} = ite(two{turn}, left{before}_{two}, left{before}_{one})\n"
            );
        }
        gates += &format!("last{turn} = and(left{before}_1, -left{turn}_1)\n");
        wins.extend((turn % 2 == 1).then(|| format!("last{turn}")));
    }
    format!("#QCIR-G14\n{prefix}output(won)\n{gates}won = or({})\n", wins.join(", "))
}

#[test]
fn the_search_over_positions_proves_both_answers() {
    let sandbox = Sandbox::new();
    for tokens in [60, 61] {
        let truth = tokens % 3 != 0;
        sandbox.write("f", take_away_game(tokens));
        let solve = |options: &[&str]| {
            let outcome = sandbox.run(&[&["f", "--engine", "search", "--stats"], options].concat());
            outcome.exits(exit_code(truth))
        };
        solve(&["--verify"]).complains("search on circuit");
        solve(&["--certificate", "s.aag", "--proof", "s.lrat"]);
        sandbox.run(&["check", "f", "s.aag", "s.lrat"]).exits(0).prints(verified(truth));
    }
}
