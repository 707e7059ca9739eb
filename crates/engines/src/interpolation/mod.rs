//! Full expansion for a player with few variables, with a journal that yields a strategy.
//!
//! The opponent's replies are copied for each way to set those variables, and one SAT call refutes
//! all copies together. No strategy can be read off that refutation. Its interpolants, though, say
//! for each move which earlier values leave the opponent an answer, and they read no copy.

mod clauses;
mod tree;

use crate::{Counter, Engine, Stop};
use clauses::Expansion;
use formula::{Player, Var};
use sat::{Chains, Outcome, TracedSolver};
use support::{Answer, Budget, Journal, View, Workbench};

const MOST_VARIABLES: usize = 8;
/// Of all copies together.
const MOST_WIRES: usize = 8_000_000;
/// The interpolants can take this many gate inputs, times the depth of the tree or more.
const MOST_RESOLUTIONS: usize = 5_000_000;

struct Interpolator {
    bench: Workbench,
    view: View,
    winner: Player,
    /// The winner's variables, outermost first.
    moves: Vec<Var>,
    expansion: Option<Expansion>,
    resolutions: u64,
}

/// Returns `None` unless the second player has few variables, and the first one moves after some.
pub fn start(view: View) -> Option<Box<dyn Engine>> {
    let winner =
        view.prefix.blocks().get(1).filter(|_| view.prefix.blocks().len() > 2)?.level.player();
    let moves = Vec::from_iter(view.prefix.vars_of(winner));
    let fits = moves.len() <= MOST_VARIABLES && view.aig.wire_count() << moves.len() <= MOST_WIRES;
    fits.then(|| {
        let bench = Workbench { aig: view.aig.clone(), journal: Journal::spilling(true) };
        Box::new(Interpolator { bench, view, winner, moves, expansion: None, resolutions: 0 }) as _
    })
}

impl Engine for Interpolator {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        let Interpolator { bench, view, winner, moves, expansion, .. } = self;
        let goal = view.root.negate_if(winner.goal());
        let expansion = expansion.get_or_insert_with(|| Expansion::new(bench, goal, moves, budget));
        let TracedSolver { solver, journal, .. } = &mut expansion.traced;
        let Outcome::Unsatisfiable(core) = solver.solve(journal, &[], budget)? else {
            return Err(Stop::GaveUp("the player with few variables loses"));
        };
        let mut chains = Chains::default();
        let lemmas = chains.trace(&expansion.traced, core.lemma, MOST_RESOLUTIONS, budget);
        let lemmas = lemmas.ok_or(Stop::GaveUp("the refutation is too long to interpolate"))?;
        let (refutation, resolutions) = tree::refute(bench, expansion, &chains, &lemmas);
        self.resolutions = resolutions;
        Ok(Answer { winner: self.winner, outer_move: Vec::new(), refutation })
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let nodes = self.bench.aig.node_count() as u64;
        vec![(Counter::Resolutions, self.resolutions), (Counter::Nodes, nodes)]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench
    }
}
