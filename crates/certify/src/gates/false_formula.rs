//! The clauses imply the circuit. The kernel keeps the gate variables of the CNF, but the view's
//! root does not read them.

use super::Terms;
use super::links::Links;
use crate::{ClauseLemmas, Prover, ViewPremise, replay};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Lemma, Var};
use simplify::gates::{Interpolation, Reconstruction, Role};

/// Derives the premise of the reconstructed view from the clauses of a false formula.
pub fn false_view(
    prover: &mut Prover,
    reconstruction: &Reconstruction,
    cnf: &Cnf,
    clauses: ClauseLemmas,
) -> Result<ViewPremise, RuleError> {
    let edges_of = |origins: &[Var]| -> Vec<Edge> {
        origins.iter().map(|var| clauses.edge(var.positive())).collect()
    };
    let variables = edges_of(&reconstruction.origins);
    let lemma = match &reconstruction.interpolation {
        None => {
            let (aig, edges) = (&reconstruction.view.aig, &reconstruction.edges);
            let terms = Terms::new(prover, cnf, aig, edges, &variables);
            derive_root(prover, reconstruction, terms, clauses)?
        }
        Some(Interpolation { workbench, origins, edges, conclusion, .. }) => {
            let base = edges_of(origins);
            let terms = Terms::new(prover, cnf, &workbench.aig, edges, &base);
            let root = derive_root(prover, reconstruction, terms, clauses)?;
            replay(prover, workbench, &base, &[root], &[*conclusion])?[0]
        }
    };
    Ok(ViewPremise { variables, lemma })
}

/// The conjunction of the clauses that remain, over `terms`.
fn derive_root(
    prover: &mut Prover,
    reconstruction: &Reconstruction,
    terms: Terms,
    clauses: ClauseLemmas,
) -> Result<Lemma, RuleError> {
    let is_needed = needed_links(reconstruction, terms.cnf);
    let mut links = Links::new(prover, terms, clauses);
    for definition in &reconstruction.definitions {
        let output = definition.output;
        if is_needed[output.index()] {
            links.lemmas[output.index()] = Some(links.output_implies_gate(definition)?);
        }
        if is_needed[(!output).index()] {
            links.lemmas[(!output).index()] = Some(links.gate_implies_output(definition)?);
        }
    }
    links.root(root_clauses(reconstruction))
}

fn root_clauses(reconstruction: &Reconstruction) -> impl Iterator<Item = u32> {
    (0..).zip(&reconstruction.roles).filter(|&(_, &role)| role == Role::Root).map(|(at, _)| at)
}

/// By literal: whether the root rests on its link. The negated output of a one-sided definition
/// occurs only in its own body, so that link, which does not hold, is never needed.
fn needed_links(reconstruction: &Reconstruction, cnf: &Cnf) -> Vec<bool> {
    let mut is_needed = vec![false; 2 * reconstruction.edges.len()];
    for clause in root_clauses(reconstruction) {
        cnf[clause as usize].iter().for_each(|lit| is_needed[lit.index()] = true);
    }
    for definition in reconstruction.definitions.iter().rev() {
        let output = definition.output;
        for (lit, clauses) in [(output, &definition.body), (!output, &definition.converse)] {
            if is_needed[lit.index()] {
                let inputs = clauses.iter().flat_map(|&at| definition.inputs_in(&cnf[at as usize]));
                inputs.for_each(|input| is_needed[input.index()] = true);
            }
        }
    }
    is_needed
}
