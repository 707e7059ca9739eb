//! Turns the cut matrix into the plies of a game.

use super::cuts::Cuts;
use super::definitions::Definitions;
use super::game::Ply;
use super::justify::Ending;
use super::layer::Layer;
use super::solver::Solver;
use super::stages::Stage;
use formula::{Edge, Level, Lit, Player, Var};
use rustc_hash::FxHashMap;
use support::conjuncts::implied_lemmas;
use support::{Lemma, Workbench};

/// `goals` has the lemmas that the root is false and that it is true.
pub fn plies(
    bench: &mut Workbench,
    (cuts, stages, definitions): (&Cuts, &[Stage], &Definitions),
    outermost: Level,
    goals: [Lemma; 2],
) -> Vec<Ply> {
    // A goal under the last guard is of no use before the last block.
    let units = [false, true].map(|goal| match definitions.last_guard(Player::winner_of(!goal)) {
        Edge::TRUE => {
            implied_lemmas(bench, Edge::TRUE, cuts.root.negate_if(!goal), goals[usize::from(goal)])
        }
        _ => FxHashMap::default(),
    });
    let layers = Layer::all(&bench.aig, cuts, stages);
    let mut previous = outermost;
    let ply = |layer: Layer| {
        let (level, owner) = (layer.level, layer.level.player());
        let rules = (&units[usize::from(owner.goal())], definitions.guard(level, owner.opponent()));
        let solver = Solver::new(&layer, rules, &wanted_outputs(&layer, cuts), &mut bench.journal);
        let ending = Ending {
            guard: definitions.guard(level, owner),
            plays: std::mem::replace(&mut previous, level) != level,
            defined: definitions.blocks.get(&level).cloned(),
        };
        Ply::new(layer, solver, ending)
    };
    let mut plies: Vec<Ply> = layers.into_iter().map(ply).collect();
    for at in 0..plies.len() {
        let (ply, later) = plies[at..].split_first_mut().expect("it is in range");
        let forced = later.first().map(|next| forced_influences(cuts, &ply.layer, next));
        let own = |lit: Lit| cuts.place(ply.layer.edge(lit).node()).influence;
        ply.solver
            .order
            .prefer(|lit| forced.as_ref().and_then(|it| it.get(&lit)).copied().unwrap_or(own(lit)));
    }
    plies
}

/// The literals that the layer makes and hands on, and that can only help its owner.
fn wanted_outputs(layer: &Layer, cuts: &Cuts) -> Vec<Lit> {
    let wanted = |&output: &Var| match cuts.place(layer.nodes[output.index()]).signs {
        [true, true] => None,
        [is_positive, _] => Some(output.lit(is_positive == layer.level.player().goal())),
    };
    layer.outputs.iter().filter(|it| it.index() >= layer.inputs.end).filter_map(wanted).collect()
}

/// An output that by itself makes something true in the next ply has the influence of that.
fn forced_influences(cuts: &Cuts, layer: &Layer, next: &Ply) -> FxHashMap<Lit, f64> {
    let forced = |(output, input): (&Var, usize)| {
        let implied = &next.solver.trail.implications[Var::new(input).positive().index()];
        let own = implied.iter().filter(|it| it.lit.var().index() >= next.layer.inputs.end);
        let nodes = own.filter(|it| it.lit.is_positive()).map(|it| next.layer.edge(it.lit).node());
        Some((output.positive(), nodes.map(|node| cuts.place(node).influence).reduce(f64::max)?))
    };
    layer.outputs.iter().zip(next.layer.inputs.clone()).filter_map(forced).collect()
}
