//! Seeded formulas, small enough for brute force and true about as often as false.

use fastrand::Rng;
use formula::{Circuit, Cnf, Formula, GateKind, Level, Lit, Matrix, Player, Prefix, Var};

/// Plain clauses, a circuit, or clauses that encode gates, by turns.
pub fn random_formula(seed: u64) -> Formula {
    [random_cnf, random_circuit, random_gate_cnf][seed as usize % 3](seed)
}

/// Clauses or a circuit that simplification seldom decides, and brute force only slowly.
pub fn medium_formula(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let (var_count, blocks) = (rng.usize(12..=18), rng.usize(2..=6));
    let first = blocks % 2 + 1;
    let level = |index: usize| Level((first + index * blocks / var_count) as u32);
    let prefix = Prefix::new((0..var_count).map(level).collect());
    if rng.bool() {
        let cnf = medium_cnf(rng, &prefix);
        return Formula::numbered(prefix, Matrix::Cnf(cnf));
    }
    let circuit = medium_circuit(rng, &prefix);
    let formula = Formula::numbered(prefix, Matrix::Circuit(circuit));
    if rng.bool() {
        return formula;
    }
    let (prefix, cnf) = formula.clausal_form();
    Formula::numbered(prefix.into_owned(), Matrix::Cnf(cnf.into_owned()))
}

/// Each clause has two universal literals and three existential ones.
fn medium_cnf(rng: &mut Rng, prefix: &Prefix) -> Cnf {
    let [existentials, universals] =
        [Player::Exists, Player::Forall].map(|player| Vec::from_iter(prefix.vars_of(player)));
    let mut cnf = Cnf::default();
    for _ in 0..rng.usize(2 * existentials.len()..8 * existentials.len()) {
        for vars in [&universals, &universals, &existentials, &existentials, &existentials] {
            cnf.push_item(vars[rng.usize(..vars.len())].lit(rng.bool()));
        }
        cnf.close();
    }
    cnf
}

/// It reads each variable twice or more.
fn medium_circuit(rng: &mut Rng, prefix: &Prefix) -> Circuit {
    let mut circuit = Circuit::new(prefix.var_count());
    let mut unread: Vec<Lit> = prefix.vars().chain(prefix.vars()).map(Var::positive).collect();
    while unread.len() > 1 {
        let kind = [GateKind::And, GateKind::Or, GateKind::Xor, GateKind::Ite][rng.usize(..4)];
        let mut inputs =
            Vec::from_iter((0..2).map(|_| unread.swap_remove(rng.usize(..unread.len()))));
        if kind == GateKind::Ite {
            inputs.push(random_lit(rng, prefix.var_count() + circuit.gate_count()));
        }
        circuit.output = circuit.push(kind, &inputs).negate_if(rng.bool());
        unread.push(circuit.output);
    }
    circuit
}

/// Random clauses, now and then with repeated, opposite or no literals.
pub fn random_cnf(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let var_count = rng.usize(1..=12);
    let prefix = Prefix::new(random_levels(rng, var_count));
    let existentials: Vec<Var> = prefix.vars().filter(|&var| prefix.is_existential(var)).collect();
    let width = rng.usize(0..=2);
    let mut cnf = Cnf::default();
    for _ in 0..rng.usize(0..=existentials.len() * (3 + 2 * width) + 1) {
        for _ in 0..rng.usize(width..=2) {
            cnf.push_item(random_lit(rng, var_count));
        }
        for _ in 0..if rng.u8(..50) == 0 { 0 } else { 2 } {
            if let Some(var) = rng.choice(&existentials) {
                cnf.push_item(var.lit(rng.bool()));
            }
        }
        cnf.close();
    }
    Formula::numbered(prefix, Matrix::Cnf(cnf))
}

pub fn random_circuit(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let var_count = rng.usize(1..=10);
    let prefix = Prefix::new(random_levels(rng, var_count));
    let mut circuit = Circuit::new(var_count);
    let mut unused: Vec<Lit> = prefix.vars().map(Var::positive).collect();
    let least_gates = rng.usize(1..=20);
    while unused.len() > 1 || circuit.gate_count() < least_gates {
        let (kind, width) = random_gate(rng);
        let known = var_count + circuit.gate_count();
        let inputs: Vec<Lit> = (0..width)
            .map(|_| match unused.len() {
                count @ 1.. if rng.u8(..3) > 0 => unused.swap_remove(rng.usize(..count)),
                _ => random_lit(rng, known),
            })
            .collect();
        circuit.output = circuit.push(kind, &inputs).negate_if(rng.bool());
        unused.push(circuit.output);
    }
    Formula::numbered(prefix, Matrix::Circuit(circuit))
}

/// Clauses that define gates, some in one direction only or too early in the prefix, and a few
/// clauses over them.
pub fn random_gate_cnf(seed: u64) -> Formula {
    let rng = &mut Rng::with_seed(seed);
    let input_count = rng.usize(2..=7);
    let mut levels = random_levels(rng, input_count);
    let mut clauses: Vec<Vec<Lit>> = Vec::new();
    for _ in 0..rng.usize(1..=6) {
        let (kind, width) = random_gate(rng);
        let inputs: Vec<Lit> = (0..width).map(|_| random_lit(rng, levels.len())).collect();
        let gate = Var::new(levels.len()).lit(rng.bool());
        levels.push(Level(if rng.u8(..10) == 0 { 2 * rng.u32(..3) } else { 6 }));
        let dropped = (rng.u8(..4) == 0).then(|| gate.negate_if(rng.bool()));
        let definition = defining_clauses(gate, kind, &inputs).into_iter();
        clauses.extend(definition.filter(|clause| Some(clause[0]) != dropped));
    }
    for _ in 0..rng.usize(1..=4) {
        let gate = Var::new(rng.usize(input_count..levels.len())).lit(rng.bool());
        let others = (0..rng.usize(0..=3)).map(|_| random_lit(rng, levels.len()));
        clauses.push(others.chain([gate]).collect());
    }
    rng.shuffle(&mut clauses);
    Formula::numbered(Prefix::new(levels), Matrix::Cnf(clauses.iter().collect()))
}

/// Each clause starts with a literal of `gate`.
fn defining_clauses(gate: Lit, kind: GateKind, inputs: &[Lit]) -> Vec<Vec<Lit>> {
    let ite = |c: Lit, t: Lit, e: Lit| {
        vec![vec![!gate, !c, t], vec![!gate, c, e], vec![gate, !c, !t], vec![gate, c, !e]]
    };
    match kind {
        GateKind::Xor => ite(inputs[0], !inputs[1], inputs[1]),
        GateKind::Ite => ite(inputs[0], inputs[1], inputs[2]),
        GateKind::And | GateKind::Or => {
            let long = [gate].into_iter().chain(inputs.iter().map(|&input| !input)).collect();
            inputs.iter().map(|&input| vec![!gate, input]).chain([long]).collect()
        }
    }
}

fn random_gate(rng: &mut Rng) -> (GateKind, usize) {
    match rng.u8(..40) {
        0 => (GateKind::And, rng.usize(0..=1)),
        1..12 => (GateKind::And, rng.usize(2..=3)),
        12..23 => (GateKind::Or, rng.usize(2..=3)),
        23..33 => (GateKind::Xor, 2),
        _ => (GateKind::Ite, 3),
    }
}

fn random_levels(rng: &mut Rng, var_count: usize) -> Vec<Level> {
    let first = rng.u32(0..=1);
    let last = rng.u32(first + 1..=6);
    (0..var_count).map(|_| Level(rng.u32(first..=last))).collect()
}

fn random_lit(rng: &mut Rng, var_count: usize) -> Lit {
    Var::new(rng.usize(..var_count)).lit(rng.bool())
}
