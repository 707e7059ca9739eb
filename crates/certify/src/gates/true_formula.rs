//! The circuit implies the clauses, when each defined variable is replaced by its gate.

use super::Terms;
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Hint};
use simplify::gates::{Reconstruction, Role};

/// Derives the clauses of a true formula from the root of its reconstructed view.
/// `view_variables` and `root` are the result of `import_true_view`.
pub fn true_clauses(
    prover: &mut Prover,
    reconstruction: &Reconstruction,
    cnf: &Cnf,
    view_variables: Vec<Edge>,
    root: Edge,
) -> Result<ClauseLemmas, RuleError> {
    let terms =
        Terms::new(prover, cnf, &reconstruction.view.aig, &reconstruction.edges, &view_variables);
    let mut lemmas = Vec::with_capacity(cnf.len());
    let (mut edges, mut hints) = (Vec::new(), Vec::<Hint>::new());
    for ((index, clause), &role) in (0..).zip(cnf.iter()).zip(&reconstruction.roles) {
        edges.clear();
        edges.extend(clause.iter().map(|&lit| terms.of(lit)));
        hints.clear();
        match role {
            Role::Tautology => {}
            Role::Repeat(first) => {
                lemmas.push(lemmas[first as usize]);
                continue;
            }
            Role::Root => {
                let gate = terms.of_clause(prover, clause);
                edges.push(!root);
                hints.extend([prover.conjunct(root, gate)?.into(), Hint::from(gate)]);
            }
            Role::Body(definition) => {
                let definition = &reconstruction.definitions[definition as usize];
                let part = terms.of_part(prover, definition, index);
                let conjunct = prover.conjunct(terms.of(definition.output), part)?;
                hints.extend([conjunct.into(), Hint::from(part)]);
            }
            Role::Implied(definition) => {
                let definition = &reconstruction.definitions[definition as usize];
                hints.extend(terms.disjunctions(prover, definition).into_iter().map(Hint::from));
                hints.push(terms.of(definition.output).into());
            }
        }
        lemmas.push(prover.propagate(&edges, &hints)?);
    }
    Ok(ClauseLemmas { variables: terms.edges, condition: root, lemmas })
}
