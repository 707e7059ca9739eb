//! The clauses imply the circuit. The lemma for a literal, its *link*, says that it implies its
//! term. The kernel keeps the gate variables of the CNF, but the view's root does not read them.

use super::Terms;
use crate::{ClauseLemmas, Prover, ViewPremise, replay};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Hint, Lemma, Lit, Var};
use simplify::gates::{Definition, Interpolation, Reconstruction, Role};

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
    let mut links = Links { prover, terms, clauses, lemmas: vec![None; is_needed.len()] };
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

struct Links<'a> {
    prover: &'a mut Prover,
    terms: Terms<'a>,
    clauses: ClauseLemmas,
    /// By literal. A variable of the view is its own term, and has none.
    lemmas: Vec<Option<Lemma>>,
}

impl Links<'_> {
    fn output_implies_gate(&mut self, definition: &Definition) -> Result<Lemma, RuleError> {
        let (output, gate) = self.both(definition.output);
        let mut hints = Vec::new();
        for &clause in &definition.body {
            let lits = &self.terms.cnf[clause as usize];
            let (lemma, links) = (self.lemma(clause), self.links(definition.inputs_in(lits)));
            if lits.len() == 2 {
                hints.extend([lemma].into_iter().chain(links));
            } else {
                let steps: Vec<Hint> = links.chain([lemma]).collect();
                let part = self.terms.of_part(self.prover, definition, clause);
                let steps = [&[part.into()], &steps[..]].concat();
                hints.push(self.prover.propagate(&[!output, part], &steps)?.into());
            }
        }
        hints.push(gate.into());
        self.prover.propagate(&[!output, gate], &hints)
    }

    /// Repeats the refutation of body and converse on the terms of the inputs.
    fn gate_implies_output(&mut self, definition: &Definition) -> Result<Lemma, RuleError> {
        let (output, gate) = self.both(definition.output);
        let mut hints = vec![gate.into()];
        hints.extend(self.terms.disjunctions(self.prover, definition).into_iter().map(Hint::from));
        for &clause in &definition.converse {
            hints.extend(self.links(definition.inputs_in(&self.terms.cnf[clause as usize])));
            hints.push(self.lemma(clause));
        }
        for case in &definition.cases {
            let terms = case.iter().map(|&lit| self.terms.of(lit));
            let lemma: Vec<Edge> = terms.chain([output, !gate]).collect();
            hints.push(self.prover.propagate(&lemma, &hints)?.into());
        }
        self.prover.propagate(&[output, !gate], &hints)
    }

    fn root(&mut self, clauses: impl Iterator<Item = u32>) -> Result<Lemma, RuleError> {
        let (mut gates, mut hints, mut steps) = (Vec::new(), Vec::new(), Vec::new());
        for clause in clauses {
            let lits = &self.terms.cnf[clause as usize];
            let gate = self.terms.of_clause(self.prover, lits);
            steps.clear();
            steps.push(gate.into());
            steps.extend(self.links(lits.iter().copied()).chain([self.lemma(clause)]));
            hints.push(self.prover.propagate(&[gate], &steps)?.into());
            gates.push(gate);
        }
        let root = self.prover.and(gates);
        hints.push(root.into());
        self.prover.propagate(&[root], &hints)
    }

    /// The kernel's edge for a literal of the CNF, and its term.
    fn both(&self, lit: Lit) -> (Edge, Edge) {
        (self.clauses.edge(lit), self.terms.of(lit))
    }

    fn lemma(&self, clause: u32) -> Hint {
        self.clauses.lemmas[clause as usize].into()
    }

    fn links(&self, lits: impl Iterator<Item = Lit>) -> impl Iterator<Item = Hint> {
        lits.filter_map(|lit| self.lemmas[lit.index()]).map(Hint::from)
    }
}
