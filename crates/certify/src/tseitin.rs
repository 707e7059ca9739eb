//! The way back from the clausal form of a circuit (`Formula::clausal_form`) to the circuit.

use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Circuit, Cnf, Edge, Formula, GateKind, Hint, Lemma, Lit, Player, Var};

/// By literal: the lemma that its edge in the clauses implies its edge in the circuit.
pub(crate) type Links = Vec<Option<Lemma>>;

/// The kernel's edge for a gate, and the nodes that make it up, inputs first.
pub(crate) fn build(
    prover: &mut Prover,
    edges: &mut Vec<Edge>,
    kind: GateKind,
    inputs: &[Lit],
) -> Vec<Hint> {
    let inputs: Vec<Edge> = inputs.iter().map(|&lit| Edge::lookup(edges, lit)).collect();
    let mut ite = |condition: Edge, then: Edge, otherwise: Edge| {
        let cases = [prover.and([condition, then]), prover.and([!condition, otherwise])];
        vec![cases[0], cases[1], prover.or(cases)]
    };
    let parts = match kind {
        GateKind::Xor => ite(inputs[0], !inputs[1], inputs[1]),
        GateKind::Ite => ite(inputs[0], inputs[1], inputs[2]),
        GateKind::And => vec![prover.and(inputs)],
        GateKind::Or => vec![prover.or(inputs)],
    };
    edges.extend(parts.last());
    parts.into_iter().map(Hint::from).collect()
}

/// The range of the clauses that define `gate`, which start at index `first`.
fn definition(cnf: &Cnf, gate: Var, first: usize) -> std::ops::Range<usize> {
    first
        ..(first..cnf.len() - 1).find(|&index| cnf[index][0].var() != gate).unwrap_or(cnf.len() - 1)
}

/// Names each gate of a false circuit, and derives the clauses from the names.
pub(crate) fn false_clauses(
    prover: &mut Prover,
    formula: &Formula,
    circuit: &Circuit,
    cnf: &Cnf,
) -> Result<ClauseLemmas, RuleError> {
    let mut edges: Vec<Edge> = formula.prefix.vars().map(Edge::of_var).collect();
    let mut known =
        ClauseLemmas { variables: edges.clone(), condition: Edge::TRUE, lemmas: Vec::new() };
    let mut namings: Vec<Option<[Lemma; 2]>> = vec![None; edges.len()];
    let level = formula.prefix.innermost_level().round_up_to(Player::Exists);
    let derive = |prover: &mut Prover,
                  known: &ClauseLemmas,
                  namings: &[Option<[Lemma; 2]>],
                  parts: &[Hint]| {
        let clause = &cnf[known.lemmas.len()];
        let link =
            |lit: &Lit| Some(namings[lit.var().index()]?[usize::from(lit.is_positive())].into());
        let hints: Vec<Hint> =
            clause.iter().filter_map(link).chain(parts.iter().copied()).collect();
        prover.propagate(&clause.iter().map(|&lit| known.edge(lit)).collect::<Vec<_>>(), &hints)
    };
    for (gate, kind, inputs) in circuit.gates() {
        let parts = build(prover, &mut edges, kind, inputs);
        let (name, lemmas) = prover.name(level, edges[gate.index()])?;
        known.variables.push(name);
        namings.push(Some(lemmas));
        for index in definition(cnf, gate, known.lemmas.len()) {
            // A hint for the whole gate would cost its width for each of its inputs.
            let conjunct = match (kind, &cnf[index]) {
                (GateKind::And | GateKind::Or, &[own, input]) if inputs.len() > 1 => {
                    let [own, input] = [!own, input].map(|lit| Edge::lookup(&edges, lit));
                    Some([prover.conjunct(own, input)?.into()])
                }
                _ => None,
            };
            known.lemmas.push(derive(
                prover,
                &known,
                &namings,
                conjunct.as_ref().map_or(&parts, |it| it),
            )?);
        }
    }
    known.lemmas.push(derive(prover, &known, &namings, &[Lemma::PREMISE.into()])?);
    Ok(known)
}

/// Shows gate by gate that the clauses of a true circuit make each gate's term equal to the gate.
/// Returns the lemma that the condition of `known` implies the circuit.
pub(crate) fn true_circuit(
    prover: &mut Prover,
    circuit: &Circuit,
    cnf: &Cnf,
    known: &ClauseLemmas,
    mut links: Links,
) -> Result<Lemma, RuleError> {
    let mut edges: Vec<Edge> =
        (0..circuit.var_count()).map(|index| Edge::of_var(Var::new(index))).collect();
    let mut next_clause = 0;
    for (gate, kind, inputs) in circuit.gates() {
        let mut hints = build(prover, &mut edges, kind, inputs);
        let clauses = definition(cnf, gate, next_clause);
        next_clause = clauses.end;
        hints.extend(clauses.map(|index| Hint::from(known.lemmas[index])));
        hints.extend(
            inputs
                .iter()
                .flat_map(|&lit| [lit, !lit])
                .filter_map(|lit| links[lit.index()])
                .map(Hint::from),
        );
        for lit in [gate.positive(), gate.negative()] {
            let mut clause = vec![!known.condition, !known.edge(lit), Edge::lookup(&edges, lit)];
            let mut hints = hints.clone();
            if matches!(kind, GateKind::Xor | GateKind::Ite) {
                clause.push(Edge::lookup(&edges, inputs[0]));
                hints.push(prover.propagate(&clause, &hints)?.into());
                clause.pop();
            }
            links.push(Some(prover.propagate(&clause, &hints)?));
        }
    }
    let hints = [Some(known.lemmas[next_clause]), links[circuit.output.index()]];
    let hints: Vec<Hint> = hints.into_iter().flatten().map(Hint::from).collect();
    prover.propagate(&[!known.condition, Edge::lookup(&edges, circuit.output)], &hints)
}
