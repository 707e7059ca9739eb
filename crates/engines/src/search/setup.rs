//! Turns the cut matrix into the plies of a game.

use super::cuts::Cuts;
use super::game::Ply;
use super::justify::Ending;
use super::layer::Layer;
use super::solver::Solver;
use super::stages::{Stage, conjuncts};
use formula::{Edge, Level, Lit, Var};
use rustc_hash::FxHashMap;
use support::{Lemma, Workbench};

/// `goals` has the unit lemmas that the root is false and that it is true.
pub fn plies(
    bench: &mut Workbench,
    (cuts, stages): (&Cuts, &[Stage]),
    outermost: Level,
    goals: [Lemma; 2],
) -> Vec<Ply> {
    let units = [false, true]
        .map(|goal| unit_lemmas(bench, cuts.root.negate_if(!goal), goals[usize::from(goal)]));
    let layers = Layer::all(&bench.aig, cuts, stages);
    let mut previous = outermost;
    let ply = |layer: Layer| {
        let units = &units[usize::from(layer.level.player().goal())];
        let solver = Solver::new(&layer, units, &wanted_outputs(&layer, cuts), &mut bench.journal);
        let ending = if layer.level == previous { Ending::Pending } else { Ending::Played };
        previous = layer.level;
        Ply::new(layer, solver, ending)
    };
    layers.into_iter().map(ply).collect()
}

/// The literals that the layer makes and hands on, and that can only help its owner.
fn wanted_outputs(layer: &Layer, cuts: &Cuts) -> Vec<Lit> {
    let wanted = |&output: &Var| match cuts.place(layer.nodes[output.index()]).signs {
        [true, true] => None,
        [is_positive, _] => Some(output.lit(is_positive == layer.level.player().goal())),
    };
    layer.outputs.iter().filter(|it| it.index() >= layer.inputs.end).filter_map(wanted).collect()
}

/// The unit lemma of each conjunct of `goal`, given that of `goal`.
fn unit_lemmas(bench: &mut Workbench, goal: Edge, holds: Lemma) -> FxHashMap<Edge, Lemma> {
    let conjuncts = conjuncts(&bench.aig, goal);
    let mut lemmas = vec![holds];
    for &(input, parent) in &conjuncts[1..] {
        let implies = bench.journal.conjunct(conjuncts[parent].0, input);
        lemmas.push(bench.journal.propagation(&[input], &[lemmas[parent].into(), implies.into()]));
    }
    conjuncts.iter().map(|&(edge, _)| edge).zip(lemmas).collect()
}
