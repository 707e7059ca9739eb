//! Search over positions, for formulas that carry a state from block to block.
//!
//! The matrix is cut between the blocks of the prefix. The values of the gates that cross a cut are
//! a *position*: the rest of the game depends on nothing else. A depth-first search plays the
//! blocks in order, and stores each result under its *reason*, the few signals that it rests on.
//! A reason covers every position that agrees with it, whatever moves led there, and its negation
//! is a lemma of the journal.

mod cuts;
mod definitions;
mod game;
mod justify;
mod layer;
mod order;
mod rules;
mod setup;
mod solver;
mod stages;
mod table;
#[cfg(test)]
mod tests;
mod trail;

use crate::{Counter, Engine, Evidence, Setup, Stop};
use cuts::Cuts;
use definitions::Definitions;
use formula::{Aig, Edge, Level, Lit, Node, Player, Prefix};
use game::{Game, Limits, Patience, Ply};
use support::{Answer, Budget, Hint, Journal, Lemma, View, Workbench};

const TABLE_BYTES: u64 = 1 << 30;
/// Making the plies takes this many ticks for each wire, and for each signal of a cut.
const SETUP_TICKS: u64 = 40;
/// A signal of a cut takes about this many bytes in the layer that reads it.
const SIGNAL_BYTES: u64 = 100;

/// Beside other engines, the search gives way unless the formula looks like a game: a deep prefix
/// that the gates are spread over, narrow cuts, and few and easy moves in each position.
const FEWEST_BLOCKS: usize = 5;
const MEAN_WIDTH: u64 = 500;
const PATIENCE: Patience = Patience { ticks: 2_000_000, ticks_per_move: 5000 };

/// Returns `None` if the prefix is too shallow for the search to be worth a share of the time.
pub fn start(view: View, setup: &Setup) -> Option<Box<dyn Engine>> {
    let suits = setup.runs_alone || view.prefix.blocks().len() >= FEWEST_BLOCKS;
    suits.then(|| Box::new(Search::new(view, setup, TABLE_BYTES)) as _)
}

struct Search {
    prefix: Prefix,
    root: Edge,
    bench: Workbench,
    runs_alone: bool,
    most_bytes: u64,
    game: Option<Game>,
}

impl Engine for Search {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        if self.game.is_none()
            && let Some(answer) = self.set_up(budget)?
        {
            return Ok(answer);
        }
        let win = self.game.as_mut().expect("it is set up").run(&mut self.bench, budget)?;
        Ok(self.conclude(win.winner, win.lemma, win.pending))
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let Some(Game { counts, .. }) = &self.game else { return Vec::new() };
        vec![
            (Counter::Moves, counts.moves),
            (Counter::CacheHits, counts.hits),
            (Counter::DecidedStates, counts.decided),
            (Counter::DatabaseReductions, counts.evictions),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench
    }
}

impl Search {
    fn new(view: View, setup: &Setup, most_bytes: u64) -> Search {
        let View { prefix, aig, root } = view;
        let bench = Workbench { aig, journal: Journal::spilling(setup.evidence != Evidence::None) };
        Search { prefix, root, bench, runs_alone: setup.runs_alone, most_bytes, game: None }
    }

    /// Makes the game, or answers at once if the matrix is constant.
    fn set_up(&mut self, budget: &mut Budget) -> Result<Option<Answer>, Stop> {
        let bench = &mut self.bench;
        let (cone, wires) = (bench.aig.cone([self.root]), bench.aig.wire_count() as u64);
        budget.charge(wires);
        if !self.runs_alone && is_bottom_heavy(&bench.aig, &cone, &self.prefix) {
            return Err(Stop::GaveUp("the last two blocks hold most of the gates"));
        }
        budget.charge(SETUP_TICKS * wires);
        let outermost = self.prefix.blocks().first().map_or(Level(0), |block| block.level);
        let definitions = Definitions::new(bench, self.root, outermost);
        let (root, cone) = (definitions.root, bench.aig.cone([definitions.root]));
        let stages = stages::stages(&bench.aig, &definitions, &cone);
        if stages.is_empty() {
            let winner = Player::winner_of(root == Edge::TRUE);
            let lemma = definitions.goals[usize::from(!winner.goal())];
            return Ok(Some(self.conclude(winner, lemma, Edge::TRUE)));
        }
        let cuts = Cuts::new(bench, root, &cone, &stages);
        let goals = [false, true].map(|goal| {
            let guard = definitions.last_guard(Player::winner_of(!goal));
            cuts.carry(bench, guard, root.negate_if(!goal), definitions.goals[usize::from(goal)])
        });
        let width = cuts.total_width();
        if !self.runs_alone && width > MEAN_WIDTH * stages.len() as u64 {
            return Err(Stop::GaveUp("the positions are too large"));
        } else if width * SIGNAL_BYTES > self.most_bytes {
            return Err(Stop::GaveUp("the positions would not fit in memory"));
        }
        budget.charge(SETUP_TICKS * width);
        let plies = setup::plies(bench, (&cuts, &stages, &definitions), outermost, goals);
        let limits = Limits {
            patience: (!self.runs_alone).then_some(PATIENCE),
            table_bytes: self.most_bytes - width * SIGNAL_BYTES,
        };
        self.game = Some(Game::new(plies, cuts.root, goals, limits));
        Ok(None)
    }

    /// `lemma` is false if `pending`, which is the winner's outer move, is true.
    fn conclude(&mut self, winner: Player, lemma: Lemma, pending: Edge) -> Answer {
        let vars = self.prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars);
        let mut is_true = vec![false; self.prefix.var_count()];
        if let Some(Ply { layer, solver, .. }) = self.game.as_ref().map(|game| &game.plies[0]) {
            for lit in layer.choices().map(|var| var.positive()) {
                is_true[layer.edge(lit).to_lit().var().index()] = solver.trail.state.holds(lit);
            }
        }
        let outer_move: Vec<Lit> = vars.iter().map(|var| var.lit(is_true[var.index()])).collect();
        let edges: Vec<Edge> = outer_move.iter().map(|&lit| Edge::of_lit(lit)).collect();
        let refutation = self.bench.journal.conclude(lemma, &edges, &[Hint::gate(pending)]);
        Answer { winner, outer_move, refutation }
    }
}

/// Then the earlier blocks hand on their moves and no state, so no two plays meet.
fn is_bottom_heavy(aig: &Aig, cone: &[Node], prefix: &Prefix) -> bool {
    let is_late = |node: &&Node| aig.level(**node).0 + 1 >= prefix.innermost_level().0;
    let wires = |node: &Node| aig.inputs(*node).len();
    2 * cone.iter().filter(is_late).map(wires).sum::<usize>() > cone.iter().map(wires).sum()
}
