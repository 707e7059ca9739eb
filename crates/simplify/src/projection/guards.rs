//! Drops the inputs for which the outputs do not matter.
//!
//! In `g(x) → M(x, y)` no output is defined, since any will do where the guard `g` fails. Functions
//! for `g(x) ∧ M(x, y)` serve as well, and there the definitions in `M` show.

use super::{Premises, Progress, Step, open_outputs, with_rivals};
use formula::{Aig, Edge, Player, Rewriter};
use support::{Hint, View};

pub fn assume_guards(view: &View) -> Option<(Step, View)> {
    let (path, conjuncts) = way_to_outputs(&view.aig, view.root);
    path.iter().any(|gate| gate.is_negated()).then_some(())?;
    let mut progress = Progress::new(view);
    let outputs = Vec::from_iter(view.prefix.vars_of(Player::Exists));
    let (aig, journal) = (&mut progress.bench.aig, &mut progress.bench.journal);
    progress.root = aig.and(conjuncts);
    let gates = [&path[..], &[progress.root]].concat();
    let rivals = with_rivals(aig, &outputs, &gates);
    let mut hints = Vec::from_iter([0, 1].map(|index| Hint::from(journal.given(index))));
    // One of each pair is a true conjunction, which settles the other's inputs but one.
    for (&own, &rival) in path.iter().zip(&rivals) {
        hints.extend(if own.is_negated() { [own, rival] } else { [rival, own] }.map(Hint::gate));
    }
    progress.goals = [rivals[path.len()], !progress.root]
        .map(|goal| journal.propagation(&[goal], &[&hints[..], &[Hint::gate(goal)]].concat()));
    let (step, view) = progress.finish(view)?;
    Some((Step { premises: Premises::Both, ..step }, view))
}

/// Drops the inputs for which all outputs can be false. Among them are those that fail a guard
/// which is spread over the clauses.
pub fn drop_trivial_inputs(view: &View) -> Option<(Step, View)> {
    let (mut progress, mut rewriter) = (Progress::new(view), Rewriter::default());
    let (aig, journal) = (&mut progress.bench.aig, &mut progress.bench.journal);
    let moves = Vec::from_iter(open_outputs(view).into_iter().map(|node| (node, Edge::FALSE)));
    moves.iter().for_each(|&(variable, term)| rewriter.set(variable.edge(), term));
    let is_trivial = rewriter.substitute(aig, view.root, |_, _| None);
    (is_trivial != view.root).then_some(())?;
    progress.root = aig.and([view.root, !is_trivial]);
    let outputs = Vec::from_iter(view.prefix.vars_of(Player::Exists));
    let rival = with_rivals(aig, &outputs, &[progress.root])[0];
    let ([fails, holds], branch) =
        ([0, 1].map(|index| journal.given(index)), journal.branch(None, &moves));
    let is_hard = journal.instance(fails, branch);
    progress.goals = [
        journal.propagation(&[rival], &[holds.into(), is_hard.into(), Hint::gate(rival)]),
        journal.propagation(&[!progress.root], &[Hint::gate(progress.root), fails.into()]),
    ];
    let (step, view) = progress.finish(view)?;
    Some((Step { premises: Premises::Both, ..step }, view))
}

/// The gates from `root` down of which just one input reads outputs, and then their other inputs
/// and the edge below them. Each edge of the path helps to make `root` true.
fn way_to_outputs(aig: &Aig, root: Edge) -> (Vec<Edge>, Vec<Edge>) {
    let (mut path, mut conjuncts, mut edge) = (Vec::new(), Vec::new(), root);
    let reads_outputs = |input: &Edge| aig.level(input.node()).player() == Player::Exists;
    loop {
        let (inner, guards): (Vec<Edge>, Vec<Edge>) =
            aig.inputs(edge.node()).iter().copied().partition(reads_outputs);
        let &[inner] = &inner[..] else { break };
        path.push(edge);
        conjuncts.extend(guards);
        edge = inner.negate_if(edge.is_negated());
    }
    conjuncts.push(edge);
    (path, conjuncts)
}
