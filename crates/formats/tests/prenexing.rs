//! Prenexing against an evaluator that follows the definition of QCIR.

use fastrand::Rng;
use formula::{Formula, Matrix};
use qedbf_formats::input::{Cause, read};
use std::fmt::Write;

const NAMES: usize = 4;

/// A name and whether it is negated. The first [`NAMES`] names are variables, the rest gates.
type Operand = (usize, bool);

struct Gate {
    keyword: &'static str,
    bound: Vec<usize>,
    operands: Vec<Operand>,
}

struct Sentence {
    /// A keyword for some of the variables, outermost first. The others are free.
    prefix: Vec<(&'static str, usize)>,
    gates: Vec<Gate>,
    output: Operand,
}

impl Sentence {
    fn random(rng: &mut Rng) -> Sentence {
        let quantifier = |rng: &mut Rng| if rng.bool() { "exists" } else { "forall" };
        let prefix = (0..rng.usize(0..NAMES)).map(|name| (quantifier(rng), name)).collect();
        let mut gates = Vec::new();
        for name in NAMES..NAMES + rng.usize(1..=9) {
            let (keyword, bound, width) = match rng.u8(..9) {
                0..3 => (quantifier(rng), rng.usize(1..=2), 1),
                3 => ("and", 0, rng.usize(2..=3)),
                4 => ("or", 0, rng.usize(2..=3)),
                5..8 => ("xor", 0, 2),
                _ => ("ite", 0, 3),
            };
            let bound = (0..bound).map(|_| rng.usize(..NAMES)).collect();
            let mut operand = || {
                let oldest = if rng.bool() { name - 2 } else { 0 };
                (rng.usize(oldest..name), rng.bool())
            };
            gates.push(Gate { keyword, bound, operands: (0..width).map(|_| operand()).collect() });
        }
        Sentence { prefix, output: (NAMES + gates.len() - 1, rng.bool()), gates }
    }

    fn text(&self, rng: &mut Rng) -> String {
        let spell =
            |&(name, negated): &Operand| format!("{}n{name}", if negated { "-" } else { "" });
        let mut lines = Vec::new();
        for (gate, name) in self.gates.iter().zip(NAMES..) {
            let bound: Vec<_> = gate.bound.iter().map(|name| format!("n{name}")).collect();
            let operands: Vec<_> = gate.operands.iter().map(spell).collect();
            let binder = if bound.is_empty() { String::new() } else { bound.join(",") + ";" };
            lines.push(format!("n{name} = {}({binder}{})\n", gate.keyword, operands.join(",")));
        }
        rng.shuffle(&mut lines);
        let prefix = self.prefix.iter().map(|(keyword, name)| format!("{keyword}(n{name})\n"));
        prefix.chain([format!("output({})\n", spell(&self.output))]).chain(lines).collect()
    }

    fn is_true(&self) -> bool {
        let free = (self.prefix.len()..NAMES).map(|name| ("exists", name));
        self.bind(&free.chain(self.prefix.clone()).collect::<Vec<_>>(), self.output, [false; NAMES])
    }

    fn bind(&self, binders: &[(&str, usize)], body: Operand, mut values: [bool; NAMES]) -> bool {
        let Some((&(keyword, name), inner)) = binders.split_first() else {
            return self.value(body, values);
        };
        let [low, high] = [false, true].map(|value| {
            values[name] = value;
            self.bind(inner, body, values)
        });
        if keyword == "exists" { low || high } else { low && high }
    }

    fn value(&self, (name, negated): Operand, values: [bool; NAMES]) -> bool {
        let Some(index) = name.checked_sub(NAMES) else { return values[name] != negated };
        let Gate { keyword, bound, operands } = &self.gates[index];
        let input = |index: usize| self.value(operands[index], values);
        let value = match *keyword {
            "and" => (0..operands.len()).all(input),
            "or" => (0..operands.len()).any(input),
            "xor" => input(0) != input(1),
            "ite" => input(if input(0) { 1 } else { 2 }),
            _ => {
                let binders: Vec<_> = bound.iter().map(|&name| (*keyword, name)).collect();
                self.bind(&binders, operands[0], values)
            }
        };
        value != negated
    }
}

fn formula(text: &str) -> Formula {
    read(text.as_bytes()).unwrap().formula
}

#[test]
fn prenexing_keeps_the_truth_value() {
    let mut answers = [0; 2];
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let sentence = Sentence::random(rng);
        let text = sentence.text(rng);
        let formula = formula(&text);
        if formula.prefix.var_count() <= 11 {
            let truth = sentence.is_true();
            assert_eq!(testkit::winner(&formula).goal(), truth, "{text}");
            answers[usize::from(truth)] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
}

#[test]
fn copies_get_the_documented_names_and_levels() {
    for (text, expected) in [
        ("forall(z)\noutput(q)\nq = exists(x; g)\ng = xor(x, z)", "z:1 x:2"),
        ("output(-q)\nq = exists(x; x)", "x:1"),
        ("output(g)\ng = and(q, q)\nq = forall(x; x)", "x:1"),
        ("forall(z)\noutput(g)\ng = xor(q, z)\nq = exists(x; x)", "z:1 x:2 x_2:1"),
        ("exists(x, x_2)\noutput(q)\nq = forall(x; x)", "x:0 x_2:0 x__2:1"),
        (
            "output(g)\ng = or(p, q)\np = forall(x; r)\nr = exists(y; y)\nq = exists(z; z)",
            "x:1 y:2 z:0",
        ),
        ("exists(7)\noutput(9)\n9 = forall(3; 3)", "3:1 7:0"),
    ] {
        let Formula { prefix, names, .. } = formula(text);
        let entry = |var| format!("{}:{}", names.of(var), prefix.level(var).0);
        assert_eq!(prefix.vars().map(entry).collect::<Vec<_>>().join(" "), expected, "{text}");
    }
}

#[test]
fn deep_nesting_needs_no_stack_and_copies_no_shared_gates() {
    const DEPTH: usize = 50_000;
    let mut text = format!("exists(s0)\noutput(q{DEPTH})\nq0 = and()\n");
    for i in 1..=DEPTH {
        writeln!(text, "s{i} = xor(s{}, s0)", i - 1).unwrap();
        writeln!(text, "b{i} = or(x{i}, s{DEPTH}, -q{})\nq{i} = exists(x{i}; b{i})", i - 1)
            .unwrap();
    }
    let Formula { prefix, matrix: Matrix::Circuit(circuit), .. } = formula(&text) else { panic!() };
    assert_eq!((prefix.blocks().len(), circuit.gate_count()), (DEPTH, 2 * DEPTH + 1));
}

#[test]
fn exponential_growth_is_refused() {
    // The first is foreseen, and the second shows only in copying.
    for body in ["xor(x, q@)", "and(x, q@, r@)"] {
        let mut text = String::from("output(q60)\nq0 = and()\nr0 = and()\n");
        for i in 1..=60 {
            let body = body.replace('@', &(i - 1).to_string());
            writeln!(text, "b{i} = {body}\nr{i} = forall(x; b{i})\nq{i} = exists(x; b{i})")
                .unwrap();
        }
        let error = read(text.as_bytes()).unwrap_err();
        assert!(matches!(error.cause, Cause::PrenexTooLarge { .. }), "{error}");
        assert_eq!(error.place.unwrap().line, 183);
    }
}
