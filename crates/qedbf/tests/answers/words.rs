//! Variables as numbers.

use crate::common::Sandbox;

/// For all `k` there is an `r` with its two bits swapped.
const SWAP: &str = "aag 11 4 0 1 7\n2\n4\n6\n8\n22\n10 2 9\n12 3 8\n14 4 7\n16 5 6\n18 11 13\n\
    20 15 17\n22 18 20\ni0 1 k[0]\ni1 1 k[1]\ni2 2 r[0]\ni3 2 r[1]\n";

#[test]
fn numbered_variables_are_grouped_and_the_others_hidden() {
    let sandbox = Sandbox::new();
    sandbox.write_formula("f", &testkit::cnf(&[0; 11], &[&[1], &[-2], &[3], &[10]]));
    let run = |args: &[&str]| sandbox.run(&[&["f"], args].concat());
    let shown = run(&["--word", "key=1..3", "--word", "flag=10"]).exits(10);
    assert_eq!(shown.stdout, "s cnf 1 11 4\nV key=5 0\nV flag=1 0\n");
    run(&["--word", "key=2,1", "--json"]).exits(10).prints("\"outer_move\":{\"key\":2}");
    run(&["--word", "key=1..3", "--all", "--project", "1..3"]).exits(10).prints("V key=5 0\nc win");
    run(&["--word", "key=1..12"]).exits(2).complains("no variable for `1..12`");
    run(&["--word", "a=1,2", "--word", "b=2"]).exits(2).complains("shares a variable");
    let json = run(&["--json"]).exits(10).stdout;
    assert!(json.find("\"9\"").unwrap() < json.find("\"10\"").unwrap(), "{json}");
}

#[test]
fn bracketed_names_are_numbers_in_play_and_buses_in_verilog() {
    let sandbox = Sandbox::new();
    sandbox.write("f.aag", SWAP);
    sandbox.write("moves", "k=0b01\n");
    let play = || sandbox.run_with_input(&["play", "--words", "f.aag"], "moves");
    play().exits(0).prints("? k\nV r=2 0\n");
    sandbox.write("moves", "k=4\n");
    play().exits(2).complains("below 2^2");

    sandbox.run(&["f.aag", "--certificate", "s.aag"]).exits(10);
    let verilog = sandbox.run(&["convert", "s.aag", "--to", "v", "--words"]).exits(0);
    verilog.prints("input [1:0] k;\n  output [1:0] r;").prints("assign r[0] = k[1];");
    let one = sandbox.run(&["convert", "s.aag", "--to", "aag", "--only", "r[1]"]).exits(0);
    assert_eq!(one.stdout, "aag 1 1 0 1 0\n2\n2\ni0 k[0]\no0 r[1]\n");

    let formula = qedbf::Formula::parse(SWAP).unwrap();
    let bits: Vec<_> = formula.variables().collect();
    let words = formula.words(&[!bits[0], bits[1], bits[3]]);
    assert_eq!(
        Vec::from_iter(words.iter().map(|it| format!("{}={}", it.0, it.1))),
        ["k=2", "r[1]=1"]
    );
}
