//! The `expand` engine on `∀x ∃y R(x, y)`, where only those `x` count that have a solution.
//!
//! The universal block also holds `R(x, z)`, for rivals `z` of the outputs. They belong to no
//! block, so no move reads them, and no lemma about them is ever instantiated.

use super::{Cegar, Options, forcing};
use crate::{Engine, Setup};
use formula::Edge;
use support::View;

/// The graph of `view` has the rivals after its other nodes, at the level of the inputs. The
/// journal starts from two lemmas: the negated root, and `solvable`, which is `R(x, z)`.
///
/// With `forces`, it returns `None` if too few outputs follow their constraints.
pub fn start(view: View, solvable: Edge, setup: &Setup, forces: bool) -> Option<Box<dyn Engine>> {
    let options = Options { learns_functions: !forces, ..Options::EXPAND };
    let mut engine = Cegar::of_view(view, setup, options);
    if forces {
        let goals = engine.goals.map(|goal| goal.0);
        engine.forcings = forcing::analyse(&mut engine.bench.aig, goals, &engine.blocks);
        engine.forcings.iter().flatten().next()?;
    }
    let lemma = engine.bench.journal.given(1);
    engine.solvers[0].add(&mut engine.bench, &[solvable], lemma);
    Some(Box::new(engine.with_goals()))
}
