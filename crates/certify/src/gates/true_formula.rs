//! The circuit implies the clauses, when each defined variable is replaced by its gate.

use super::Terms;
use crate::stage::{bind_existentials, imply_users_clauses, refute_condition};
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Hint, Lemma, Prefix};
use simplify::gates::{Reconstruction, Role};
use support::NARROW_GATE;

/// Derives the clauses of a true formula from the root of its reconstructed view.
/// `view_variables` and `root` are the result of `import_true_view`.
pub fn true_clauses(
    prover: &mut Prover,
    reconstruction: &Reconstruction,
    cnf: &Cnf,
    view_variables: Vec<Edge>,
    root: Edge,
) -> Result<ClauseLemmas, RuleError> {
    let reasons = Reasons::new(prover, reconstruction, cnf, &view_variables, root);
    let mut lemmas = Vec::with_capacity(cnf.len());
    let (mut edges, mut hints) = (Vec::new(), Vec::new());
    for (index, (clause, &role)) in cnf.iter().zip(&reconstruction.roles).enumerate() {
        edges.clear();
        edges.extend(clause.iter().map(|&lit| reasons.terms.of(lit)));
        edges.extend((reasons.first(index).1 == Role::Root).then_some(!root));
        hints.clear();
        let spent = reasons.cite(prover, index, &mut hints)?;
        lemmas.push(match role {
            Role::Repeat(first) => lemmas[first as usize],
            _ => prover.propagate(&edges, &hints)?,
        });
        spent.into_iter().for_each(|lemma| prover.release(lemma));
    }
    Ok(ClauseLemmas { variables: reasons.terms.edges, condition: root, lemmas })
}

/// The lemma that `root` is false, if `cnf` is the user's own. This keeps no clause over terms, and
/// so takes half the steps. `outer_move` is that of the view, if it is known.
pub(crate) fn refute_true_view(
    prover: &mut Prover,
    reconstruction: &Reconstruction,
    (prefix, cnf): (&Prefix, &Cnf),
    (view_variables, root): (&[Edge], Edge),
    outer_move: Option<&[Edge]>,
) -> Result<Lemma, RuleError> {
    let reasons = Reasons::new(prover, reconstruction, cnf, view_variables, root);
    let implied = bind_existentials(prover, prefix, &reasons.terms.edges)?;
    outer_move.map(|edges| prover.fix_outer_move(edges)).transpose()?;
    let cite = |prover: &mut Prover, index, hints: &mut _| reasons.cite(prover, index, hints);
    let implication = imply_users_clauses(prover, cnf, root, &implied, cite)?;
    refute_condition(prover, root, implication)
}

struct Reasons<'a> {
    reconstruction: &'a Reconstruction,
    terms: Terms<'a>,
    root: Edge,
}

impl<'a> Reasons<'a> {
    fn new(
        prover: &mut Prover,
        reconstruction: &'a Reconstruction,
        cnf: &'a Cnf,
        view_variables: &[Edge],
        root: Edge,
    ) -> Reasons<'a> {
        let (aig, edges) = (&reconstruction.view.aig, &reconstruction.edges);
        Reasons { reconstruction, terms: Terms::new(prover, cnf, aig, edges, view_variables), root }
    }

    /// The first clause with the same literals, and its role.
    fn first(&self, index: usize) -> (usize, Role) {
        match self.reconstruction.roles[index] {
            Role::Repeat(first) => (first as usize, self.reconstruction.roles[first as usize]),
            role => (index, role),
        }
    }

    /// Adds the hints by which the terms of a clause are not all false if the root is true.
    /// Returns the lemma among them.
    fn cite(
        &self,
        prover: &mut Prover,
        index: usize,
        hints: &mut Vec<Hint>,
    ) -> Result<Option<Lemma>, RuleError> {
        let (terms, (index, role)) = (&self.terms, self.first(index));
        let (gate, input) = match role {
            Role::Tautology | Role::Repeat(_) => return Ok(None),
            Role::Root => (self.root, terms.of_clause(prover, &terms.cnf[index])),
            Role::Body(definition) => {
                let definition = &self.reconstruction.definitions[definition as usize];
                (terms.of(definition.output), terms.of_part(prover, definition, index as u32))
            }
            Role::Implied(definition) => {
                let definition = &self.reconstruction.definitions[definition as usize];
                let gate = Hint::from(terms.of(definition.output));
                let start = hints.len();
                hints.extend(terms.disjunctions(prover, definition).into_iter().map(Hint::from));
                // With the output false, the gate has the last word. Otherwise it has the first.
                hints.push(gate);
                hints.extend_from_within(start..hints.len() - 1);
                return Ok(None);
            }
        };
        let is_narrow = prover.aig().inputs(gate.node()).len() <= NARROW_GATE;
        let conjunct = (!is_narrow).then(|| prover.conjunct(gate, input)).transpose()?;
        hints.extend([conjunct.map_or(gate.into(), Hint::from), input.into()]);
        Ok(conjunct)
    }
}
