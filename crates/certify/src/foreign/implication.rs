//! Proves that one edge implies another, gate by gate and then conjunct by conjunct. One SAT call
//! for the whole would have to find all the equal gates by itself.

use super::matching::rebuild_on;
use formula::Edge;
use sat::{Outcome, Solver};
use support::{Budget, Hint, HintKind, Journal, Justification, Lemma, Workbench};

/// The lemma `[!from, to]`, if it holds. Each of `pairs` is an edge on the side of `from` and one
/// on the side of `to` that are likely to be equal whenever `from` holds.
pub fn prove(bench: &mut Workbench, from: Edge, to: Edge, pairs: &[[Edge; 2]]) -> Option<Lemma> {
    let outer = std::mem::replace(&mut bench.journal, Journal::new(true));
    let empty = refute(bench, from, to, pairs);
    let inner = std::mem::replace(&mut bench.journal, outer);
    Some(discharge(&inner, empty?, [!from, to], &mut bench.journal))
}

/// The empty lemma, given `from` and `!to`. The solver has the first as a unit, so that it
/// propagates it only once.
fn refute(bench: &mut Workbench, from: Edge, to: Edge, pairs: &[[Edge; 2]]) -> Option<Lemma> {
    let [holds, fails] = [0, 1].map(|index| bench.journal.given(index));
    let mut solver = Solver::default();
    solver.add_lemma(bench, &[from], holds);
    let images = rebuild_on(bench, &mut solver, from, to, pairs);
    let goal = images.image(to);
    let conjuncts = match bench.aig.inputs(goal.node()) {
        inputs @ [_, ..] if !goal.is_negated() => inputs.to_vec(),
        _ => vec![goal],
    };
    let mut hints = vec![Hint::from(images.carry(bench, !to, fails))];
    for conjunct in conjuncts {
        match solver.solve(bench, &[!conjunct], &mut Budget::unlimited()).ok()? {
            Outcome::Unsatisfiable(core) => hints.push(core.lemma.into()),
            Outcome::Satisfiable => return None,
        }
    }
    hints.push(Hint::gate(goal));
    Some(bench.journal.propagation(&[], &hints))
}

/// Copies a refutation of the negation of `clause` into `target`, with `clause` added to each
/// lemma. That turns what was given into tautologies, and the empty lemma into `clause`.
fn discharge(source: &Journal, empty: Lemma, clause: [Edge; 2], target: &mut Journal) -> Lemma {
    let mut copies: Vec<Lemma> = Vec::with_capacity(source.steps().len());
    for &step in source.steps() {
        let copy = match step {
            Justification::Given(index) => {
                let edge = clause[index as usize];
                target.propagation(&[!edge, edge], &[])
            }
            Justification::Conjunct { gate, input } => target.conjunct(gate, input),
            Justification::Propagation(entry) => {
                let (edges, hints) = source.propagation_at(entry);
                let copy_of = |&hint: &Hint| match hint.kind() {
                    HintKind::Lemma(lemma) => copies[lemma.index()].into(),
                    HintKind::Gate(_) => hint,
                };
                let hints: Vec<Hint> = hints.iter().map(copy_of).collect();
                target.propagation(&[edges, &clause].concat(), &hints)
            }
            Justification::Instance { .. } | Justification::Commit(_) => {
                unreachable!("SAT solving makes no moves")
            }
        };
        copies.push(copy);
    }
    copies[empty.index()]
}
