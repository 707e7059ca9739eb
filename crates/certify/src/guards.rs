//! The way back from pins, for a false formula. A pinned literal gives way to a new variable, which
//! is "that literal, or its guard".

use crate::{ClauseLemmas, Prover};
use check::derivation::RuleError;
use formula::{Edge, Hint, Lemma, Lit};
use rustc_hash::FxHashMap;
use simplify::guards::{Pin, Pinned};

/// Derives the clauses of `pinned` from those of its input.
pub fn false_clauses(
    prover: &mut Prover,
    pinned: &Pinned,
    mut clauses: ClauseLemmas,
) -> Result<ClauseLemmas, RuleError> {
    let input_count = pinned.cnf.len() - pinned.pins.len();
    // By variable: its pin, and the hints that tie the new variable to the old one.
    let mut definitions: Vec<Option<(Pin, [Hint; 3])>> = vec![None; clauses.variables.len()];
    for &pin in &pinned.pins {
        let edges = [pin.pivot, pin.guard].map(|lit| clauses.edge(lit));
        let level = edges.map(|edge| prover.aig().level(edge.node())).into_iter().max();
        let term = prover.or(edges).negate_if(pin.pivot.is_negative());
        let (name, [forward, backward]) = prover.name(level.unwrap_or_default(), term)?;
        let definition = [forward.into(), backward.into(), term.into()];
        clauses.variables[pin.pivot.var().index()] = name;
        definitions[pin.pivot.var().index()] = Some((pin, definition));
        let clause = [!edges[1], clauses.edge(pin.pivot)];
        clauses.lemmas.push(prover.propagate(&clause, &definition)?);
    }
    let links = Vec::from_iter(pinned.links.iter().map(|&link| Hint::from(clauses.lemmas[link])));
    let mut implications: FxHashMap<[Lit; 2], Lemma> = FxHashMap::default();
    for (index, clause) in pinned.cnf.iter().take(input_count).enumerate() {
        let (mut hints, mut guards) = (Vec::new(), Vec::new());
        for (pin, definition) in clause.iter().filter_map(|lit| definitions[lit.var().index()]) {
            if !guards.contains(&pin.guard) {
                guards.push(pin.guard);
                let pair = [!pin.guard, pinned.satisfier(pin.guard, clause).unwrap_or(pin.guard)];
                let implication = match implications.get(&pair) {
                    Some(&known) => known,
                    None => prover.propagate(&pair.map(|lit| clauses.edge(lit)), &links)?,
                };
                implications.insert(pair, implication);
                hints.push(implication.into());
            }
            hints.extend(definition);
        }
        if !hints.is_empty() {
            let edges: Vec<Edge> = clause.iter().map(|&lit| clauses.edge(lit)).collect();
            hints.push(clauses.lemmas[index].into());
            clauses.lemmas[index] = prover.propagate(&edges, &hints)?;
        }
    }
    Ok(clauses)
}
