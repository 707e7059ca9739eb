//! A CNF with one variable for each cut of a graph, as synthesis tools write it. The clauses are
//! an irredundant cover of the cut's function, and show nothing of the gates inside.

use formula::{Aig, Cnf, Edge, Formula, Level, Lit, Matrix, Node, Prefix, Var};

/// The truth table of each of six inputs.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// `aig` has gates of two inputs, and `prefix` ends in an existential block at level 2. The cuts
/// are numbered from the output downward.
pub fn encode(prefix: &Prefix, aig: &Aig, root: Edge, cut_size: usize) -> Formula {
    let cone = aig.cone([root]);
    let mut readers = vec![0; aig.node_count()];
    for input in cone.iter().flat_map(|&node| aig.inputs(node)) {
        readers[input.node().index()] += 1;
    }
    let mut levels = prefix.levels().to_vec();
    let mut vars: Vec<Option<Var>> = [None].into_iter().chain(prefix.vars().map(Some)).collect();
    vars.resize(aig.node_count(), None);
    let mut var_of = |vars: &mut [Option<Var>], node: Node| {
        *vars[node.index()].get_or_insert_with(|| {
            levels.push(Level(2));
            Var::new(levels.len() - 1)
        })
    };
    let mut cnf = Cnf::default();
    cnf.push(&[var_of(&mut vars, root.node()).lit(!root.is_negated())]);
    for &gate in cone.iter().rev().filter(|&&node| aig.is_gate(node)) {
        let Some(output) = vars[gate.index()] else { continue };
        let leaves = grow_cut(aig, gate, &readers, cut_size);
        let inputs: Vec<Var> = leaves.iter().map(|&leaf| var_of(&mut vars, leaf)).collect();
        let table = truth_table(aig, gate.edge(), &leaves);
        for (rows, value) in [(table, true), (!table, false)] {
            cover(rows, rows, &inputs, &mut vec![output.lit(value)], &mut cnf);
        }
    }
    Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf))
}

/// Takes in gates that nothing else reads, for as long as the leaves are few enough.
fn grow_cut(aig: &Aig, gate: Node, readers: &[u32], cut_size: usize) -> Vec<Node> {
    let expand = |leaves: &[Node], inner: Node| {
        let mut grown: Vec<Node> = leaves.iter().copied().filter(|&leaf| leaf != inner).collect();
        for input in aig.inputs(inner) {
            if !grown.contains(&input.node()) {
                grown.push(input.node());
            }
        }
        grown
    };
    let mut leaves = expand(&[], gate);
    loop {
        let inner = leaves.iter().filter(|&&leaf| aig.is_gate(leaf) && readers[leaf.index()] == 1);
        let grown = inner.map(|&inner| expand(&leaves, inner)).min_by_key(Vec::len);
        match grown.filter(|grown| grown.len() <= cut_size) {
            Some(grown) => leaves = grown,
            None => return leaves,
        }
    }
}

/// Recurses only within one cut.
fn truth_table(aig: &Aig, edge: Edge, leaves: &[Node]) -> u64 {
    let inputs = aig.inputs(edge.node()).iter();
    let table = match leaves.iter().position(|&leaf| leaf == edge.node()) {
        Some(column) => COLUMNS[column],
        None => inputs.fold(u64::MAX, |rows, &input| rows & truth_table(aig, input, leaves)),
    };
    if edge.is_negated() { !table } else { table }
}

/// Covers the rows of `lower` with cubes inside `upper`, by the method of Minato and Morreale.
/// Each negated cube, added to `clause`, goes into `cnf`. Returns the rows covered.
fn cover(lower: u64, upper: u64, inputs: &[Var], clause: &mut Vec<Lit>, cnf: &mut Cnf) -> u64 {
    if lower == 0 {
        return 0;
    }
    let Some((last, others)) = inputs.split_last().filter(|_| upper != u64::MAX) else {
        cnf.push(clause);
        return u64::MAX;
    };
    let (column, shift) = (COLUMNS[others.len()], 1 << others.len());
    let cofactors = |rows: u64| {
        let (low, high) = (rows & !column, rows & column);
        [low | low << shift, high | high >> shift]
    };
    let (lower, upper) = (cofactors(lower), cofactors(upper));
    let [low, high] = [0, 1].map(|side| {
        clause.push(last.lit(side == 0));
        let covered = cover(lower[side] & !upper[1 - side], upper[side], others, clause, cnf);
        clause.pop();
        covered
    });
    let rest = cover(lower[0] & !low | lower[1] & !high, upper[0] & upper[1], others, clause, cnf);
    low & !column | high & column | rest
}
