//! Drops the conjuncts that hold for all outputs, given the conjuncts over the inputs alone. Such
//! are the clauses that a definition has come from.

use super::{Progress, Step};
use formula::{Edge, Player};
use sat::{Outcome, Solver};
use support::conjuncts::spine_and_leaves;
use support::{Budget, Hint, View};

const CONFLICTS_PER_TEST: u64 = 1000;

pub fn drop_implied_conjuncts(view: &View, budget: &mut Budget) -> Option<(Step, View)> {
    let (mut progress, mut solver) = (Progress::new(view), Solver::default());
    let (spine, leaves) = spine_and_leaves(&view.aig, view.root);
    let reads_outputs = |edge: &Edge| view.aig.level(edge.node()).player() == Player::Exists;
    let (mut kept, guards): (Vec<Edge>, Vec<Edge>) = leaves.into_iter().partition(reads_outputs);
    let (bench, mut implications) = (&mut progress.bench, Vec::new());
    let guard = bench.aig.and(guards);
    kept.retain(|&conjunct| {
        let test = (!budget.is_spent())
            .then(|| solver.solve_briefly(bench, &[guard, !conjunct], CONFLICTS_PER_TEST, budget));
        let Some(Ok(Some(Outcome::Unsatisfiable(core)))) = test else { return true };
        implications.push(Hint::from(core.lemma));
        false
    });
    (!implications.is_empty()).then_some(())?;
    let (root, premise) =
        (bench.aig.and(kept.into_iter().chain([guard])), progress.goals[0].into());
    let (spine, top) = (spine.into_iter().map(Hint::gate), [guard, root].map(Hint::gate));
    let holds = [premise].into_iter().chain(spine.clone().rev()).chain(top);
    let fails = top.into_iter().rev().chain(implications).chain(spine).chain([premise]);
    progress.goals = [
        bench.journal.propagation(&[root], &Vec::from_iter(holds)),
        bench.journal.propagation(&[!root], &Vec::from_iter(fails)),
    ];
    progress.root = root;
    progress.finish(view)
}
