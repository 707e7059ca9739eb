//! `play`, and `convert` on strategies.

mod common;

use common::{Outcome, Sandbox, example, fixture};
use formula::Player;
use std::io::{BufRead, BufReader, Write};
use std::process::Command;

const AWKWARD_NAMES: [&str; 10] = [
    "two words",
    "\"quoted\"",
    "<script>",
    "$(touch made)",
    "=1+1",
    "a; endmodule",
    "/*`x\\",
    "wreal",
    "x[3]",
    "n1",
];

/// Even names are inputs, and odd ones outputs that negate the input before them.
fn awkward_strategy() -> String {
    let mut text = String::from("aag 5 5 0 5 0\n2\n4\n6\n8\n10\n3\n5\n7\n9\n11\n");
    for (index, name) in AWKWARD_NAMES.iter().enumerate() {
        text += &format!("{}{} {name}\n", ["i", "o"][index % 2], index / 2);
    }
    text
}

fn play_nim(strategy: &str, moves: impl AsRef<[u8]>) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("moves", moves);
    sandbox.run_with_input(&["play", &example("nim.qcir"), strategy], "moves")
}

#[test]
fn every_spelling_of_a_move_gets_the_same_reply() {
    let transcript = "c you play forall, and win if the matrix is false\nV -alice_takes_two 0\n\
        ? bob_takes_two\nV alice_then_takes_two 0\nc the matrix is true\ns STRATEGY WINS\n";
    let utf16 = "\u{feff}\r\n-bob_takes_two\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    for moves in [
        &b"-bob_takes_two"[..],
        b"\n bob_takes_two = FALSE\r\n",
        b"\xef\xbb\xbfbob_takes_two=0\n",
        b"V -bob_takes_two 0\n",
        b"-bob_takes_two 0\n",
        b"*=0\n",
        b"*=1, -bob_takes_two\n",
        &utf16.collect::<Vec<u8>>(),
    ] {
        assert_eq!(play_nim(&fixture("strategies/nim.aag"), moves).exits(0).stdout, transcript);
    }
}

#[test]
fn bad_moves_are_refused_with_their_line() {
    for (moves, cause) in [
        ("\nbob\n", "standard input: line 2: `bob` is no move"),
        ("bob_takes_two=2\n", "line 1: `bob_takes_two=2` is no move"),
        ("alice_takes_two\n", "line 1: `alice_takes_two` is the strategy's variable"),
        ("bob_takes_two -bob_takes_two\n", "line 1: `bob_takes_two` is true already"),
        ("", "the moves end before `bob_takes_two` is set"),
    ] {
        play_nim(&fixture("strategies/nim.aag"), moves).exits(2).complains(cause);
    }
}

#[test]
fn a_weak_strategy_can_be_beaten_and_an_illegal_one_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("s.aag", "aag 0 0 0 1 0\n1\no0 result\n");
    let weak = sandbox.path("s.aag");
    play_nim(weak.to_str().unwrap(), "*=1").exits(0).prints("s STRATEGY WINS");
    play_nim(weak.to_str().unwrap(), "*=0").exits(1).prints("s STRATEGY LOSES");
    let [formula, strategy] =
        ["qdimacs", "aag"].map(|ending| fixture(&format!("strategies/reads-later.{ending}")));
    sandbox.run(&["play", &formula, &strategy]).exits(1).complains("quantified later");
}

#[test]
fn a_script_that_answers_each_question_always_loses() {
    let (sandbox, mut rng) = (Sandbox::new(), fastrand::Rng::with_seed(1));
    for seed in 0..30 {
        sandbox.write_formula("f", &testkit::random_formula(seed));
        let formula = sandbox.read_formula("f");
        sandbox.run(&["f", "--certificate", "s.aig"]);
        let mut child = sandbox.command(&["play", "f", "s.aig"]).spawn().unwrap();
        let mut values = vec![None; formula.prefix.var_count()];
        let mut note = |word: &str| {
            let number: i32 = word.parse().unwrap();
            values[number.unsigned_abs() as usize - 1] = Some(number > 0);
        };
        for line in BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap) {
            if let Some(names) = line.strip_prefix("? ") {
                for name in names.split(' ') {
                    let word = format!("{}{name}", if rng.bool() { "-" } else { "" });
                    writeln!(child.stdin.as_ref().unwrap(), "{word}").unwrap();
                    note(&word);
                }
            } else if let Some(reply) = line.strip_prefix("V ") {
                note(reply.strip_suffix(" 0").unwrap());
            }
        }
        Outcome::of(child).exits(0);
        let values: Vec<bool> = values.into_iter().map(Option::unwrap).collect();
        let winner = Player::winner_of(testkit::evaluate(&formula, &values));
        assert_eq!(winner, testkit::winner(&formula), "seed {seed}");
    }
}

#[test]
fn functions_are_simplified_and_can_be_chosen() {
    let sandbox = Sandbox::new();
    // Output 3 is `ab | a!b`, which is `a`.
    sandbox.write(
        "s.aag",
        "aag 12 3 0 5 9\n2\n4\n6\n13\n19\n22\n25\n1\n8 2 5\n10 3 4\n12 9 11\n14 2 4\n16 3 6\n\
         18 15 17\n20 2 6\n22 20 5\n24 9 15\ni0 a\ni1 b\ni2 c\no0 x1\no1 x2\no2 y\no3 z\no4 result\n",
    );
    let convert = |args: &[&str]| sandbox.run(&[&["convert", "s.aag", "--to"], args].concat());
    convert(&["v"]).exits(0).prints(
        "  assign x1 = a ^ b;\n  assign x2 = a ? b : c;\n  assign y = a & ~b & c;\n  \
         assign z = a;\n  assign result = 1'b1;\nendmodule\n",
    );
    assert_eq!(
        convert(&["blif", "--only", "z"]).exits(0).stdout,
        ".model strategy\n.inputs a\n.outputs z\n.names a z\n1 1\n.end\n"
    );
    convert(&["blif", "--only", "z,x*"]).exits(0).prints(".outputs x1 x2 z\n");
    convert(&["dot", "--only", "x2"]).exits(0).prints("n2 -> o3 [label=\"else\"];");
    convert(&["v", "--only", "a"])
        .exits(2)
        .complains("s.aag: the strategy has no function for `a`");
    convert(&["qcir", "--only", "y"]).exits(2).complains("--only applies");
    sandbox.run(&["convert", &example("nim.qcir"), "-o", "s.v"]).exits(2).complains("strategy");
    assert_eq!(sandbox.files(), ["s.aag"]);
}

#[test]
fn awkward_names_stay_text() {
    let sandbox = Sandbox::new();
    let saved_by_powershell = format!("\u{feff}{}", awkward_strategy().replace('\n', "\r\n"));
    let bytes: Vec<u8> = saved_by_powershell.encode_utf16().flat_map(u16::to_le_bytes).collect();
    sandbox.write("s.aag", bytes);
    let convert = |format| sandbox.run(&["convert", "s.aag", "--to", format]).exits(0);
    let verilog = convert("verilog")
        .prints("// n_7___touch_made_ is \"$(touch made)\"\n")
        .prints("assign n_9_wreal = ~n_4____x_;")
        .prints("assign n1 = ~\\x[3] ;");
    for line in verilog.stdout.lines().filter(|line| !line.starts_with("//")) {
        assert!(!line.contains(['"', '<', '$', '`', '/', '+']), "{line}");
        assert!(line.matches(';').count() <= 1, "{line}");
    }
    convert("blif").prints("# n_3__1_1 is \"=1+1\"\n");
    convert("dot").prints(r#"label="\"quoted\"""#).prints(r#"label="/*`x\\""#);
}

#[test]
#[ignore = "needs ABC, Yosys and Icarus Verilog; .ci/netlists runs it"]
fn abc_finds_both_netlists_equivalent_to_the_strategy() {
    let sandbox = Sandbox::new();
    let tool = |program: &str, args: &[&str]| {
        let output = Command::new(program).args(args).current_dir(sandbox.path("")).output();
        let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
        assert!(output.status.success(), "{output:?}");
        String::from_utf8_lossy(&output.stdout).into_owned()
    };
    let rng = &mut fastrand::Rng::with_seed(0);
    for seed in 0..16 {
        let mut aiger = formats::aiger::read(awkward_strategy().as_bytes()).unwrap();
        let mut edges: Vec<_> = (0..5).map(|index| aiger.input_edge(index)).collect();
        for _ in 0..5 * seed {
            let [a, b, c] = [(); 3].map(|()| rng.choice(&edges).unwrap().negate_if(rng.bool()));
            let then = aiger.and(a, b);
            let otherwise = aiger.and(!a, if rng.bool() { c } else { !b });
            edges.push(if rng.bool() { then } else { aiger.and(!then, !otherwise) });
        }
        aiger.outputs.iter_mut().for_each(|it| it.0 = edges.pop().unwrap().negate_if(rng.bool()));
        let mut bytes = Vec::new();
        formats::aiger::write(&mut bytes, &aiger, formats::aiger::Encoding::Binary).unwrap();
        sandbox.write("s.aig", bytes);
        // Replaced names leave only the order to match ports by.
        let mut comparison = "cec -n";
        if seed < 3 {
            let formula = example(["nim.qcir", "true.qdimacs", "non-prenex.qcir"][seed]);
            sandbox.run(&[&formula, "--certificate", "s.aig"]);
            comparison = "cec";
        }
        for netlist in ["s.v", "s.blif"] {
            sandbox.run(&["convert", "s.aig", "-o", netlist]).exits(0);
            let verdict = tool("berkeley-abc", &["-c", &format!("{comparison} s.aig {netlist}")]);
            assert!(verdict.contains("are equivalent"), "{verdict}{}", sandbox.read(netlist));
        }
        tool("yosys", &["-q", "-p", "read_blif s.blif"]);
        tool("iverilog", &["-o", "compiled", "s.v"]);
    }
}
