//! A matrix with some literals true.

use formula::{Circuit, Cnf, Formula, GateKind, Lit, Matrix, Var};

/// It has the same variables, and no longer reads those of `lits`. Written as QDIMACS or QCIR, it
/// reads back clause for clause and gate for gate.
pub fn substitute(formula: &Formula, lits: &[Lit]) -> Matrix {
    match &formula.matrix {
        Matrix::Cnf(cnf) => Matrix::Cnf(in_clauses(cnf, formula.prefix.var_count(), lits)),
        Matrix::Circuit(circuit) => Matrix::Circuit(in_gates(circuit, lits)),
    }
}

fn in_clauses(whole: &Cnf, var_count: usize, lits: &[Lit]) -> Cnf {
    let (mut cnf, mut is_true) = (Cnf::default(), vec![false; 2 * var_count]);
    lits.iter().for_each(|lit| is_true[lit.index()] = true);
    for clause in whole.iter().filter(|clause| !clause.iter().any(|lit| is_true[lit.index()])) {
        let open = clause.iter().filter(|&&lit| !is_true[(!lit).index()]);
        open.for_each(|&lit| cnf.push_item(lit));
        cnf.close();
    }
    cnf
}

/// The first gate is the constant true, and the last joins it to the output.
fn in_gates(whole: &Circuit, lits: &[Lit]) -> Circuit {
    let mut is_read = vec![false; whole.var_count() + whole.gate_count()];
    is_read[whole.output.var().index()] = true;
    for (gate, _, inputs) in whole.gates().rev() {
        if is_read[gate.index()] {
            inputs.iter().for_each(|input| is_read[input.var().index()] = true);
        }
    }
    let mut circuit = Circuit::new(whole.var_count());
    let truth = circuit.push(GateKind::And, &[]);
    let mut images: Vec<Lit> = (0..is_read.len()).map(|index| Var::new(index).positive()).collect();
    lits.iter().for_each(|lit| images[lit.var().index()] = truth.negate_if(lit.is_negative()));
    let image = |images: &[Lit], lit: Lit| images[lit.var().index()].negate_if(lit.is_negative());
    for (gate, kind, inputs) in whole.gates().filter(|gate| is_read[gate.0.index()]) {
        let inputs: Vec<Lit> = inputs.iter().map(|&input| image(&images, input)).collect();
        images[gate.index()] = circuit.push(kind, &inputs);
    }
    circuit.output = circuit.push(GateKind::And, &[truth, image(&images, whole.output)]);
    circuit
}
