//! The plays that matter. A loser who breaks a clause over its own variables has lost, whatever
//! the strategy does.

use formula::{Edge, Formula, Lit, Matrix, Player, Strategy};
use sat::CareSet;
use support::{Budget, Workbench};

/// Each model that a sweep finds has to satisfy them all.
const MOST_LITERALS: usize = 50_000;

/// The graph of `bench` starts with the inputs of `strategy`. Its given lemmas are the clauses of the formula.
pub fn of_loser(
    bench: &mut Workbench,
    formula: &Formula,
    strategy: &Strategy,
    budget: &mut Budget,
) -> Option<CareSet> {
    let (Matrix::Cnf(cnf), Player::Forall) = (&formula.matrix, strategy.winner) else {
        return None;
    };
    let mut inputs = vec![None; formula.prefix.var_count()];
    for (index, var) in strategy.inputs.iter().enumerate() {
        inputs[var.index()] = Some(strategy.input_edge(index));
    }
    let edge = |lit: &Lit| Some(inputs[lit.var().index()]?.negate_if(lit.is_negative()));
    let own = |(index, clause): (usize, &[Lit])| {
        Some((clause.iter().map(edge).collect::<Option<Vec<Edge>>>()?, index))
    };
    let mut clauses = Vec::from_iter(cnf.iter().enumerate().filter_map(own));
    clauses.sort_by_key(|(clause, _)| clause.iter().map(|edge| bench.aig.level(edge.node())).max());
    let mut size = 0;
    clauses.retain(|(clause, _)| {
        size += clause.len();
        size <= MOST_LITERALS
    });
    let given = |(clause, index)| (clause, bench.journal.given(index));
    let clauses = Vec::from_iter(clauses.into_iter().map(given));
    (!clauses.is_empty()).then_some(())?;
    CareSet::new(bench, clauses, budget)
}
