//! A formula under a cube.

use formula::{Circuit, Cnf, Formula, GateKind, Lit, Matrix, Var};

/// The formula keeps all variables, and names them 1, 2, 3 and so on. Those of the cube no longer
/// occur. Written as QDIMACS or QCIR, it reads back clause for clause and gate for gate.
#[derive(Clone, Debug)]
pub struct Part {
    pub formula: Formula,
    /// The index in the whole of each clause, or of each gate but the first and the last. The
    /// first gate is the constant true, and the last joins it to the output.
    pub(super) origins: Vec<usize>,
}

impl Part {
    pub fn new(whole: &Formula, cube: &[Lit]) -> Part {
        let (matrix, origins) = match &whole.matrix {
            Matrix::Cnf(cnf) => restrict_clauses(cnf, cube),
            Matrix::Circuit(circuit) => restrict_gates(circuit, cube),
        };
        Part { formula: Formula::numbered(whole.prefix.clone(), matrix), origins }
    }
}

fn restrict_clauses(whole: &Cnf, cube: &[Lit]) -> (Matrix, Vec<usize>) {
    let (mut cnf, mut origins) = (Cnf::default(), Vec::new());
    for (index, clause) in whole.iter().enumerate() {
        if !clause.iter().any(|lit| cube.contains(lit)) {
            let open = clause.iter().filter(|&&lit| !cube.contains(&!lit));
            open.for_each(|&lit| cnf.push_item(lit));
            cnf.close();
            origins.push(index);
        }
    }
    (Matrix::Cnf(cnf), origins)
}

fn restrict_gates(whole: &Circuit, cube: &[Lit]) -> (Matrix, Vec<usize>) {
    let mut is_read = vec![false; whole.var_count() + whole.gate_count()];
    is_read[whole.output.var().index()] = true;
    for (gate, _, inputs) in whole.gates().rev() {
        if is_read[gate.index()] {
            inputs.iter().for_each(|input| is_read[input.var().index()] = true);
        }
    }
    let (mut circuit, mut origins) = (Circuit::new(whole.var_count()), Vec::new());
    let truth = circuit.push(GateKind::And, &[]);
    let mut images: Vec<Lit> = (0..is_read.len()).map(|index| Var::new(index).positive()).collect();
    cube.iter().for_each(|lit| images[lit.var().index()] = truth.negate_if(lit.is_negative()));
    let image = |images: &[Lit], lit: Lit| images[lit.var().index()].negate_if(lit.is_negative());
    for (index, (gate, kind, inputs)) in whole.gates().enumerate() {
        if is_read[gate.index()] {
            let inputs: Vec<Lit> = inputs.iter().map(|&input| image(&images, input)).collect();
            images[gate.index()] = circuit.push(kind, &inputs);
            origins.push(index);
        }
    }
    circuit.output = circuit.push(GateKind::And, &[truth, image(&images, whole.output)]);
    (Matrix::Circuit(circuit), origins)
}
