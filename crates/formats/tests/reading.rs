//! What the readers accept, what they warn of and what they refuse.

use fastrand::Rng;
use formula::{Matrix, Names, Player, Var};
use qedbf_formats::input::text::{TextReader, decode, is_text};
use qedbf_formats::input::{
    Format, NamedBlock, Options, Parsed, PrefixLine, Warning, read, read_with,
};
use qedbf_formats::netlist::Netlist;
use qedbf_formats::output::write_qdimacs;
use std::io::Read;

const QDIMACS: &str = "c résumé\np cnf 3 2\na 1 0\ne 2 3 0\n1 -2 0\n-1 2 3 0\n";
const QCIR: &str =
    "#QCIR-G14\nforall(x)\nexists(é)\noutput(-g)\nq = exists(z; z)\ng = ite(q, x, é)\n";
const QAIGER: &str = "aag 3 2 0 1 1\n2\n4\n7\n6 2 5\ni0 1 x\ni1 2 é\nc\nfree text\n";
const BLIF: &str = "# é\n.model m\n# forall\n.inputs x \\\n é\n.outputs o\n.names g x o\n1- 0\n-0 0\n\
    .names x é g # note\n01 1\n10 1\n.end\n";

fn parsed(text: &str) -> Parsed {
    read(text.as_bytes()).unwrap_or_else(|error| panic!("{text:?}: {error}"))
}

/// The same text as various programs save it.
fn encodings(text: &str) -> Vec<Vec<u8>> {
    let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect();
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        windows.into(),
        text.replace('\n', "\r").into(),
    ]
}

#[test]
fn the_encoding_changes_nothing() {
    for text in [QDIMACS, QCIR, QAIGER, BLIF] {
        let latin1 = text.chars().map(|c| c as u8).collect();
        for bytes in encodings(text).into_iter().chain([latin1, text.trim_end().into()]) {
            assert_eq!(read(&bytes), Ok(parsed(text)), "{bytes:?}");
        }
    }
}

#[test]
fn a_stream_decodes_like_a_whole_file() {
    // The shifts put the end of a piece at every place in the pattern.
    for shift in 0..12 {
        let text = "c".repeat(2 + shift) + &"é\n𝔸\n\n€".repeat(12_000);
        for bytes in encodings(&text) {
            let mut streamed = String::new();
            TextReader::new(&bytes[..]).read_to_string(&mut streamed).unwrap();
            assert!(is_text(&bytes) && streamed == text && decode(&bytes) == text, "shift {shift}");
        }
    }
}

#[test]
fn binary_evidence_is_not_taken_for_text() {
    for head in [&b"aig 6 5 0 0 1\n\r\n"[..], b"p bqrp 1 1\0\0e\r\0", b"a\r\x02\0\x04\0"] {
        assert!(!is_text(head), "{head:?}");
    }
}

#[test]
fn numbers_of_every_length_are_read_exactly() {
    let rng = &mut Rng::with_seed(1);
    let mut literal = || {
        let largest = 10i64.pow(rng.u32(1..=10)).min(i32::MAX.into());
        rng.i64(1..=largest) * if rng.bool() { 1 } else { -1 }
    };
    let clauses: String = (0..20_000).map(|_| format!("{} {} 0\n", literal(), literal())).collect();
    let mut written = Vec::new();
    write_qdimacs(&parsed(&format!("p cnf 0 0\n{clauses}")).formula, &mut written).unwrap();
    assert!(written.ends_with(clauses.as_bytes()));
}

#[test]
fn qdimacs_keeps_clauses_and_prefix_lines_as_written() {
    let file = parsed("p cnf 9 3\ne 0\na 7 0\na 2 0\n7 7 0 c note\n-9 9 0\n0\n");
    let line = |player, vars: &[usize]| PrefixLine {
        player,
        vars: vars.iter().map(|&index| Var::new(index)).collect(),
    };
    let lines = [line(Player::Exists, &[]), line(Player::Forall, &[1]), line(Player::Forall, &[0])];
    let expected = testkit::cnf(&[1, 1, 0], &[&[2, 2], &[-3, 3], &[]]);
    assert_eq!((file.formula.prefix, file.formula.matrix), (expected.prefix, expected.matrix));
    assert_eq!(file.formula.names, Names::Numbers(vec![2, 7, 9]));
    assert_eq!(file.prefix_lines, lines);
    assert_eq!((file.format, file.var_count, file.clause_count), (Format::Qdimacs, 9, 3));
}

#[test]
fn qcir_drops_what_the_output_does_not_reach() {
    let file = parsed(
        "forall(9, 4)\noutput(top)\ntop = or(\n  low,\n  4) # note\nidle = and(u)\nlow = and(9)",
    );
    assert_eq!(file.formula.names, Names::Numbers(vec![4, 9]));
    assert_eq!(file.gate_names, Some(Names::Text(vec!["low".into(), "top".into()])));
    assert_eq!((file.var_count, file.clause_count, file.warnings), (2, 2, vec![]));
}

#[test]
fn names_that_only_look_like_numbers_stay_text() {
    for name in ["0", "07", "2147483648"] {
        let file = parsed(&format!("exists(7, {name})\noutput(7)"));
        assert_eq!(file.formula.names, Names::Text(vec!["7".into(), name.into()]));
    }
}

#[test]
fn qaiger_has_levels_constants_and_several_outputs() {
    let file = parsed("aag 3 2 0 2 1\n2\n4\n6\n3\n6 4 1\ni0 2147483647 8\ni1 10 5\n");
    assert_eq!(file.formula.names, Names::Numbers(vec![5, 8]));
    assert_eq!(file.symbol_levels, Some(vec![10, 2147483647]));
    assert_eq!(file.formula.prefix, testkit::cnf(&[0, 1], &[]).prefix);
    for values in [[false, false], [false, true], [true, false], [true, true]] {
        assert_eq!(testkit::evaluate(&file.formula, &values), values == [true, false]);
    }
}

#[test]
fn blif_tables_come_in_any_order_and_either_phase() {
    for values in [[false, false], [false, true], [true, false], [true, true]] {
        assert_eq!(testkit::evaluate(&parsed(BLIF).formula, &values), values == [true, true]);
    }
}

#[test]
fn named_blocks_come_in_order_and_the_other_inputs_last() {
    let levels = |text: &str, blocks: &[(Player, &str)]| {
        let named = |&(player, names): &(_, &str)| NamedBlock { player, names: names.into() };
        let blocks = &Vec::from_iter(blocks.iter().map(named));
        let file = read_with(text.as_bytes(), Options { blocks, ..Options::default() });
        let prefix = file.map_err(|error| error.to_string())?.formula.prefix;
        Ok::<_, String>(Vec::from_iter(prefix.levels().iter().map(|level| level.0)))
    };
    let (exists, forall) = (Player::Exists, Player::Forall);
    let aiger = "aag 4 3 1 1 0\n2\n4\n6\n8 2\n2\ni0 k[0]\ni1 k[1]\ni2 key\nl0 s\n";
    for text in [aiger, ".inputs k[0] k[1] key\n.outputs s\n.latch key s re clock 2\n.end"] {
        assert_eq!(levels(text, &[(exists, "k")]), Ok(vec![0, 0, 1, 1]));
        assert_eq!(levels(text, &[(forall, "k*")]), Ok(vec![1, 1, 1, 2]));
        assert_eq!(levels(text, &[(forall, "s"), (exists, "key, k[1]")]), Ok(vec![3, 2, 2, 1]));
        assert_eq!(levels(text, &[(exists, "key"), (forall, "*")]), Ok(vec![1, 1, 0, 1]));
        let unknown = "no input is called `ke`; the first one is k[0]";
        assert_eq!(levels(text, &[(exists, "s,ke")]), Err(unknown.into()));
    }
    for text in [QDIMACS, QCIR, QAIGER] {
        assert!(levels(text, &[(exists, "*")]).unwrap_err().contains("its own quantifiers"));
    }
    for text in ["this & that, or else", "p is for prose", "and(so, on"] {
        assert_eq!(levels(text, &[(exists, "*")]), Err(levels(text, &[]).unwrap_err()));
    }
    let unseen = levels(".inputs a\n.outputs a\u{a0}\n.end", &[(exists, "*")]).unwrap_err();
    assert!(unseen.contains("a\u{fffd} is neither"), "{unseen}");
}

#[test]
fn blif_reads_back_with_its_prefix() {
    let rng = &mut Rng::with_seed(3);
    for width in [0, 1, 2, 12, 13, 150] {
        let mut lits = |last: usize| {
            let mut lit = || format!("{}v{}", ["", "-"][rng.usize(..2)], rng.usize(..last));
            Vec::from_iter((0..width).map(|_| lit())).join(",")
        };
        let wide = vec!["v1"; width].join(",") + if width > 0 { ",-v2" } else { "" };
        let gates = format!("v3=and({wide})\nv4=or({})\nv5=ite(v0,v3,-v4)", lits(1));
        let source = parsed(&format!("forall(v0)\nexists(v1,v2)\noutput(-v5)\n{gates}")).formula;
        let Matrix::Circuit(circuit) = source.matrix.clone() else { panic!("QCIR is a circuit") };
        let names = vec![None; circuit.var_count() + circuit.gate_count()];
        let mut text = Vec::new();
        Netlist::new(source.prefix.clone(), circuit, names).write_blif(&mut text).unwrap();
        let copy = read(&text).unwrap().formula;
        assert_eq!(copy.prefix, source.prefix);
        for values in (0..8).map(|bits| [1, 2, 4].map(|bit| bits & bit != 0)) {
            assert_eq!(testkit::evaluate(&copy, &values), testkit::evaluate(&source, &values));
        }
    }
}

#[test]
fn oddities_get_a_warning() {
    for (text, warning) in [
        ("p cnf 1 2\n1 0", Warning::FewerClauses { declared: 2, found: 1 }),
        ("p cnf 1 0\n1 0", Warning::MoreClauses { declared: 0, found: 1 }),
        ("p cnf 1 1\n-5 0", Warning::VariableAboveHeader { declared: 1, largest: 5 }),
        ("output(g)\ng = or(x, y)", Warning::Undeclared { count: 2, first: "x".into() }),
        ("p cnf 9 1\na 2 0\n2 7 9 0", Warning::Unquantified { count: 2, first: 7 }),
        ("exi", Warning::OneWord("exi".into())),
        (".model m\n.outputs o\n.names o", Warning::NoEnd),
        ("aag 1 0 1 1 0\n2 3 1\n2", Warning::Latches(1)),
        ("aig 2 1 1 1 0\n3\n4\ni0 2 x\nl0 s", Warning::Latches(1)),
        ("aag 0 0 0 2 0\n1\n1", Warning::SeveralOutputs(2)),
        ("aag 3 3 0 1 0\n2\n4\n6\n2\ni0 x\ni2 2 y", Warning::UnmarkedInputs(2)),
    ] {
        assert_eq!(parsed(text).warnings, [warning], "{text}");
    }
}

#[test]
fn errors_name_line_and_cause() {
    for (text, expected) in [
        (" \nc only\n", "the file holds no formula"),
        ("c\n<html>", "line 2: this is not a formula"),
        ("; note\n(set-logic BV)", "line 2: this looks like SMT-LIB"),
        ("% note\nfof(a, axiom, p).", "line 2: this looks like TPTP"),
        ("// note\nmodule top(a);", "line 2: this looks like Verilog"),
        ("# c17\nINPUT(1)\nOUTPUT(2)", "line 2: this looks like BENCH"),
        ("p qrp 1 1\n", "line 1: this looks like a resolution proof"),
        ("version https://git-lfs.github.com/spec/v1", "line 1: this looks like a pointer"),
        ("forall(x)\ndepend(y, x)", "line 2: DQBF is not supported"),
        ("aag 1 1 0 0 0 1\n2\n2", "line 1: the circuit has bad states"),
        ("aag 1 0 1 1 0\n2\n2", "line 2: expected the literals of a latch"),
        (".model m\n.inputs a\n.outputs a", "line 2: a has no quantifier"),
        (".outputs o\n.names u o\n1 1", "line 2: u is neither an input nor"),
        (".outputs o\n.names o o\n1 1", "line 2: gates form a cycle"),
        (".outputs o\n.names o\n.names o", "line 3: o is already a gate"),
        (".outputs o\n.names a b o\n1 1", "line 3: expected a row with"),
        (".outputs o\n.names a o\n1 1\n0 0", "line 4: expected the output value"),
        (".outputs o\n.subckt and A=a", "line 2: cells and subcircuits are not read"),
        (".outputs o\n.exdc", "line 2: expected .inputs"),
        (".outputs o \\", "line 1: expected a line after"),
        ("e 1 0\n1 0", "line 1: the header `p cnf"),
        ("p wcnf 1 1", "line 1: expected `cnf`, found `wcnf`"),
        ("p cnf 1\n1 0", "line 1: expected the number of clauses, found the end of the line"),
        ("p cnf -1 1", "line 1: expected the number of variables, found `-1`"),
        ("p cnf 1 1 1 0", "line 1: expected the end of the header"),
        ("p cnf 1 1\n1 0\np cnf 1 1", "line 3: a second header"),
        ("p cnf 1 1\ne -1 0", "line 2: expected a variable without a sign"),
        ("p cnf 2 1\ne 1\na 2 0", "line 3: expected a variable or 0, found `a`"),
        ("p cnf 1 1\ne 1\n\n", "line 2: expected a variable or 0, found the end"),
        ("p cnf 1 1\ne 1 0\ne 1 0", "line 3: 1 is already existential"),
        ("p cnf 1 1\n1 -0 1 1 1 1 0", "line 2: expected a literal or 0, found `-0`"),
        ("p cnf 1 1\n1 1-1 1 1 1 1 0", "line 2: expected a literal or 0, found `1-1`"),
        ("p cnf 1 1\n1 c 0", "line 2: expected a literal or 0, found `c`"),
        ("p cnf 1 1\n-2147483648 0", "line 2: the number is above the limit"),
        ("p cnf 2 1\n1 2\n\nc end\n", "line 2: the last clause has no closing 0"),
        ("p cnf 1 2\n1 0\n%\n-1 0", "line 3: expected a literal or 0, found `%`"),
        ("exists(x)", "there is no `output"),
        ("exists(x)\noutput(g)", "line 2: the output g is neither"),
        ("exists(x)\noutput(x)\noutput(x)", "line 3: a second output"),
        ("exists(x)\nforall(x)", "line 2: x is already existential"),
        ("exists(-x)", "line 1: expected a variable, found `-`"),
        ("exists(x y)", "line 1: expected `,` or `)`, found `y`"),
        ("exists(x\noutput(x)", "line 1: expected `,` or `)`, found the end of the line"),
        ("exists(x) y", "line 1: expected the end of the line, found `y`"),
        ("some(x)", "line 1: expected free, exists, forall, output or a gate"),
        ("forall(x)\nx = and()", "line 2: x is already universal"),
        ("g = and()\nexists(g)", "line 2: g is already a gate"),
        ("output(q)\nq = exists(g; g)\ng = or()", "line 2: g is already a gate"),
        ("g = nand(x)", "line 1: expected and, or, xor, ite, exists or forall, found `nand`"),
        ("g = xor(x, y, z)", "line 1: xor takes 2 inputs, not 3"),
        ("g = ite(x, y)", "line 1: ite takes 3 inputs, not 2"),
        ("g = and(x,\n\n", "line 1: expected a literal, found the end"),
        ("g = forall(x, y)", "line 1: expected `,` or `;`, found `)`"),
        ("g = or(x)\ng = or(-x)", "line 2: gate g has another definition on line 1"),
        ("output(a)\na = or(b)\nb = or(c)\nc = or(b)", "line 3: gates form a cycle: b -> c -> b"),
        ("aag 1 1 0 0 0\n2", "line 1: the circuit has no output"),
        ("aag 1 1 0 1 0\n2\n9", "line 3: literal 9 is above"),
        ("aag 1 1 0 1 0\n2\n2", "input 0 has no quantifier"),
        ("aag 1 1 0 1 0\n2\n2\ni0 x", "line 4: input 0 has no quantifier"),
        ("aag 1 1 0 1 0\n2\n2\ni0 2147483648 x", "line 4: the number is above the limit"),
        ("aag 1 1 0 1 0\n2\n2\ni0 1 x\x1by", "line 4: expected a name without control"),
        ("aag 2 2 0 1 0\n2\n4\n2\ni0 1 x\ni1 2 x", "line 6: x is already an input"),
        ("aig 2 1 0 1 1\n4\n", "the file ends before"),
    ] {
        let message = read(text.as_bytes()).expect_err(text).to_string();
        assert!(message.starts_with(expected), "{text:?} gives {message:?}");
    }
}

#[test]
fn a_huge_line_with_control_characters_is_tamed() {
    let clause = "1 ".repeat(100_000);
    let error = read(format!("p cnf 1 1\n{clause}\x1b[2J {clause}0").as_bytes()).unwrap_err();
    assert!(!error.to_string().contains('\x1b'));
    let place = error.place.unwrap();
    assert_eq!(&place.excerpt[place.span], "\u{fffd}[2J");
    assert!(place.excerpt.len() < 120);
}

#[test]
fn damaged_files_never_panic() {
    let rng = &mut Rng::with_seed(2);
    let mut refused = 0;
    for round in 0..30_000 {
        let mut bytes = [QDIMACS, QCIR, QAIGER, BLIF][round % 4].as_bytes().to_vec();
        for _ in 0..rng.usize(1..=3) {
            let (at, other) = (rng.usize(..bytes.len()), bytes[rng.usize(..bytes.len())]);
            match rng.u8(..4) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes[at] = other,
                2 => bytes.insert(at, other),
                _ => bytes.truncate(at + 1),
            }
        }
        match read(&bytes) {
            Ok(file) => write_qdimacs(&file.formula, &mut Vec::new()).unwrap(),
            Err(error) => {
                assert!(error.place.is_none_or(|place| place.excerpt.get(place.span).is_some()));
                refused += 1;
            }
        }
    }
    assert!((10_000..30_000).contains(&refused), "{refused}");
}

#[test]
fn a_chain_of_a_million_gates_needs_no_stack() {
    const LENGTH: usize = 1_000_000;
    let gates = (2..=LENGTH + 1).rev().map(|gate| format!("{gate}=or(-{})\n", gate - 1));
    let text: String =
        [format!("exists(1)\noutput({})\n", LENGTH + 1)].into_iter().chain(gates).collect();
    let formula = parsed(&text).formula;
    assert!(matches!(&formula.matrix, Matrix::Circuit(circuit) if circuit.gate_count() == LENGTH));
    assert!(testkit::evaluate(&formula, &[true]) && !testkit::evaluate(&formula, &[false]));
}
