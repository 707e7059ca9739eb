//! The way back from stripped contexts, for a false formula. Each gate and selector gives way to a
//! new variable, which equals the old one where its context is false.

use super::Terms;
use super::links::Links;
use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Hint, Lit};
use simplify::contexts::Stripped;

/// Derives the stripped clauses from those of `input`.
pub fn stripped_clauses(
    prover: &mut Prover,
    stripped: &Stripped,
    input: &Cnf,
    clauses: ClauseLemmas,
) -> Result<ClauseLemmas, RuleError> {
    let terms = Terms { cnf: &stripped.cnf, edges: clauses.variables.clone() };
    let mut links = Links::new(prover, terms, clauses);
    // By variable: what ties the new one to its gate, and the gate to its inputs.
    let mut meanings: Vec<Vec<Hint>> = vec![Vec::new(); stripped.contexts.len()];
    for &selector in &stripped.selectors {
        links.enter(&stripped.contexts[selector.var().index()]);
        let edges = links.context.iter().copied().chain([links.clauses.edge(selector)]);
        let term = links.prover.or(edges);
        meanings[selector.var().index()] = rename(&mut links, selector, term, &[])?;
    }
    for definition in &stripped.definitions {
        let output = definition.output;
        links.enter(&stripped.contexts[output.var().index()]);
        let part = |&clause: &u32| links.terms.of_part(links.prover, definition, clause);
        let parts = Vec::from_iter(definition.body.iter().map(part));
        let gate = links.prover.and(parts.iter().copied());
        links.terms.set(output, gate);
        let equation =
            [links.output_implies_gate(definition)?, links.gate_implies_output(definition)?];
        let meaning = rename(&mut links, output, gate, &equation.map(Hint::from))?;
        meanings[output.var().index()] = parts.into_iter().map(Hint::from).chain(meaning).collect();
    }

    let mut is_selector = vec![false; 2 * meanings.len()];
    stripped.selectors.iter().for_each(|lit| is_selector[lit.index()] = true);
    let mut lemmas = links.clauses.lemmas.clone();
    for (index, clause) in stripped.cnf.iter().enumerate() {
        let meaning = |lit: &Lit| meanings[lit.var().index()].iter().copied();
        let hints = match stripped.gates[index] {
            Some(gate) => meanings[gate.index()].clone(),
            None if input[index].iter().all(|lit| meaning(lit).len() == 0) => continue,
            None => {
                // The link of a literal applies once its context is false.
                let mut lits = clause.to_vec();
                lits.sort_by_key(|lit| stripped.contexts[lit.var().index()].len());
                let selectors = clause.iter().filter(|lit| is_selector[lit.index()]);
                let hints = selectors.flat_map(meaning).chain(links.links(lits.into_iter()));
                hints.chain([links.lemma(index as u32)]).collect()
            }
        };
        let edges = Vec::from_iter(clause.iter().map(|&lit| links.terms.of(lit)));
        lemmas[index] = links.prover.propagate(&edges, &hints)?;
    }
    Ok(ClauseLemmas { variables: links.terms.edges, condition: links.clauses.condition, lemmas })
}

/// Gives `lit` a new variable for `term`, and links its literals to that with the help of `hints`.
/// Returns the hints that define it.
fn rename(links: &mut Links, lit: Lit, term: Edge, hints: &[Hint]) -> Result<Vec<Hint>, RuleError> {
    let level = |edge: Edge| links.prover.aig().level(edge.node());
    let level = level(links.clauses.edge(lit)).max(level(term));
    let (name, [forward, backward]) =
        links.prover.name(level, term.negate_if(lit.is_negative()))?;
    links.terms.set(lit.var().positive(), name);
    let meaning = vec![forward.into(), backward.into(), term.into()];
    for lit in [lit, !lit] {
        let (old, new) = links.both(lit);
        links.lemmas[lit.index()] = Some(links.derive(&[!old, new], &[hints, &meaning].concat())?);
    }
    Ok(meaning)
}
