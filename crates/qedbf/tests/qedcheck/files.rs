//! Tests the specification: what a file means, and how its variables and gates are numbered.

use crate::common::{Sandbox, fixture, verified};
use crate::{damage, qedcheck, seeds, solve};
use fastrand::Rng;
use formula::{Circuit, Cnf, Formula, GateKind, Lit, Matrix};
use std::fs;

fn pick(rng: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[rng.usize(..choices.len())]
}

/// Writes `formula` with other names, and in ways that keep its meaning.
fn untidy(formula: &Formula, rng: &mut Rng) -> Vec<u8> {
    let mut numbers = Vec::from_iter(1..200u32);
    numbers.push(i32::MAX as u32);
    rng.shuffle(&mut numbers);
    let is_circuit = matches!(formula.matrix, Matrix::Circuit(_));
    let stems: &[&str] = if is_circuit && rng.bool() { &["", "0", "x", "G_", "é"] } else { &[""] };
    let names = Vec::from_iter(numbers.iter().map(|n| format!("{}{n}", pick(rng, stems))));
    let name = |lit: Lit| {
        format!("{}{}", if lit.is_negative() { "-" } else { "" }, names[lit.var().index()])
    };
    let mut blocks = Vec::new();
    for block in formula.prefix.blocks() {
        let mut vars = Vec::from_iter(block.vars.iter().map(|var| name(var.positive())));
        rng.shuffle(&mut vars);
        if block.level.0 == 0 && !is_circuit {
            vars.retain(|_| rng.u8(..4) > 0);
        }
        let rest = vars.split_off(rng.usize(..=vars.len()));
        let is_exists = block.level.player().goal();
        blocks.extend([(is_exists, vars), (rng.bool(), Vec::new()), (is_exists, rest)]);
    }
    let text = match &formula.matrix {
        Matrix::Cnf(cnf) => qdimacs(&blocks, cnf, name, rng),
        Matrix::Circuit(circuit) => qcir(&blocks, circuit, name, rng),
    };
    let text = text.replace('\n', pick(rng, &["\n", "\n", "\r\n", "\r"]));
    let marked = format!("\u{feff}{text}");
    match rng.u8(..12) {
        0 => marked.into_bytes(),
        1 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        2 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        3 => text.chars().map(|c| c as u8).collect(),
        _ => text.into_bytes(),
    }
}

type Blocks = [(bool, Vec<String>)];

fn qdimacs(blocks: &Blocks, cnf: &Cnf, name: impl Fn(Lit) -> String, rng: &mut Rng) -> String {
    let mut text = format!("{}p cnf 9  7\n", pick(rng, &["", "c café 1 0\n\n"]));
    let quantifier = |is_exists: bool| String::from(if is_exists { "e" } else { "a" });
    let prefix = blocks.iter().map(|(kind, vars)| [vec![quantifier(*kind)], vars.clone()].concat());
    for list in prefix.chain(cnf.iter().map(|clause| clause.iter().map(|&l| name(l)).collect())) {
        for word in list {
            text += &(word + pick(rng, &[" ", " ", " ", "\t", "\n", "\nc 3 0\n"]));
        }
        text += pick(rng, &["0\n", "0\n", "0 ", "0 c 4 0\n", "0\n\n  comment\n"]);
    }
    text + pick(rng, &["", "", "%\n0\n"])
}

fn qcir(blocks: &Blocks, circuit: &Circuit, name: impl Fn(Lit) -> String, rng: &mut Rng) -> String {
    let list = |items: &[String], rng: &mut Rng| items.join(pick(rng, &[", ", ",", " ,\n  "]));
    let mut lines = vec![String::from(pick(rng, &["#QCIR-G14", "#QCIR-13 40", "", "# é (x)"]))];
    for (position, (is_exists, vars)) in blocks.iter().enumerate() {
        let keyword = match is_exists {
            true if position == 0 => pick(rng, &["exists", "free", "# not declared: "]),
            true => pick(rng, &["exists", "Exists"]),
            false => pick(rng, &["forall", "FORALL "]),
        };
        let vars = if keyword.starts_with('#') { vars.join(",") } else { list(vars, rng) };
        lines.push(format!("{keyword}({vars})"));
    }
    let mut gates = vec![format!("output({})", name(circuit.output))];
    gates.push(format!("unread = and(unbound, {})", name(circuit.output)));
    for (gate, kind, inputs) in circuit.gates() {
        let keyword = match kind {
            GateKind::And => pick(rng, &["and", "AND"]),
            GateKind::Or => "or",
            GateKind::Xor => "xor",
            GateKind::Ite => "ite",
        };
        let inputs = list(&Vec::from_iter(inputs.iter().map(|&input| name(input))), rng);
        let comment = pick(rng, &["", "", " # or(1)"]);
        let line = format!("{} = {keyword}({inputs}){comment}", name(gate.positive()));
        gates.extend(vec![line; 1 + usize::from(rng.u8(..20) == 0)]);
    }
    if rng.bool() {
        rng.shuffle(&mut gates);
    }
    [lines, gates].concat().join("\n") + pick(rng, &["", "\n"])
}

fn truth_of(bytes: &[u8]) -> Option<bool> {
    Some(testkit::winner(&formats::input::read(bytes).ok()?.formula).goal())
}

#[test]
#[ignore = "needs qedcheck"]
fn a_file_has_the_same_value_and_numbering_for_both_readers() {
    let sandbox = Sandbox::new();
    for seed in seeds(600) {
        let formula = testkit::random_formula(seed);
        let (bytes, truth) =
            (untidy(&formula, &mut Rng::with_seed(seed)), testkit::winner(&formula));
        println!("seed {seed}");
        assert_eq!(truth_of(&bytes), Some(truth.goal()));
        sandbox.write("formula", bytes);
        qedcheck(&sandbox, &["--evaluate", "formula"]).exits(0).prints(verified(truth.goal()));
        // The fingerprint covers the number, the level and the inputs of each node.
        solve(&sandbox, &["--proof", "p.qed"]);
        qedcheck(&sandbox, &["formula", "p.qed"]).exits(0).prints(verified(truth.goal()));
    }
}

#[test]
#[ignore = "needs qedcheck"]
fn a_damaged_file_that_both_readers_take_has_one_value() {
    let sandbox = Sandbox::new();
    let mut compared = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let bytes = damage(&untidy(&testkit::random_formula(seed), rng), rng);
        sandbox.write("formula", &bytes);
        let outcome = qedcheck(&sandbox, &["--evaluate", "formula"]);
        if let (0, Some(truth)) = (outcome.code, truth_of(&bytes)) {
            assert_eq!(outcome.stdout.trim(), verified(truth), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 300, "{compared}");
}

#[test]
#[ignore = "needs qedcheck"]
fn awkward_files_are_read_or_refused_with_advice() {
    let others = ["packed.qdimacs.gz", "packed.qdimacs.bz2", "non-prenex.qcir", "levels.aag"];
    for row in fs::read_to_string(fixture("inputs/index.tsv")).unwrap().lines().skip(1) {
        let [file, answer, _] = Vec::from_iter(row.split('\t'))[..] else { panic!("{row}") };
        let path = fixture(&format!("inputs/{file}"));
        let outcome = qedcheck(&Sandbox::new(), &["--evaluate", &path]);
        if answer == "error" || others.contains(&file) {
            outcome.exits(2).complains(file).complains("`qedbf convert`");
        } else {
            outcome.exits(0).prints(verified(answer == "true"));
        }
    }
}
