//! The `abstract` and `expand` engines: counterexample-guided refinement, one SAT solver a block.
//!
//! The blocks move in turn. Each solver holds lemmas that its player must keep true, and takes
//! the values of the gates of earlier blocks as assumptions. A player without a move has lost this
//! play, and the core says why. With the opponent's moves put in, the core becomes a lemma for an
//! earlier block of the same player, and the play goes on from there.
//!
//! That alone is clause selection on gates, the `abstract` engine (Janota and Marques-Silva 2015,
//! Rabe and Tentrup 2015, Janota 2018). The `expand` engine also gives the earlier block the whole
//! matrix under the opponent's moves, with copies of the player's own later replies. On two blocks
//! that is a cofactor, and structural hashing shares most of it with the cofactors before.

mod block_solver;
mod expansion;
mod forcing;
mod goals;
mod hard_calls;
pub mod incremental;
mod learning;
mod nesting;
mod options;
mod outer_moves;
mod play;
mod refine;
mod sharing;
mod shortcuts;
pub mod synthesis;
mod universal;

pub use options::{Expansion, Options};
pub use sharing::{Board, Seat};

use crate::{Counter, Engine, Evidence, Setup, Stop};
use block_solver::BlockSolver;
use expansion::Expander;
use forcing::Forcing;
use formula::{Block, Edge, Level, Player, Rewriter, Var};
use hard_calls::{Advice, Caller};
use learning::Learner;
use play::Play;
use support::{Answer, Budget, Journal, Lemma, View, Workbench};

#[derive(Default)]
struct Statistics {
    moves: u64,
    refinements: u64,
    expansions: u64,
    learned_moves: u64,
    forced_moves: u64,
    shared_moves: u64,
    shared_calls: u64,
    swept_expansions: u64,
    ticks: u64,
    /// The part of `ticks` that went into sweeping expansions.
    sweeping_ticks: u64,
}

/// A refinement clause, which its player must keep true, with its lemma.
struct Refinement {
    player: Player,
    clause: Vec<Edge>,
    lemma: Lemma,
}

struct Cegar {
    options: Options,
    allows_copies: bool,
    /// Whether the reason for which the first move wins should read little of it.
    shortens_conclusions: bool,
    bench: Workbench,
    blocks: Vec<Block>,
    solvers: Vec<BlockSolver>,
    learners: Vec<Learner>,
    /// By block, or else empty.
    forcings: Vec<Option<Forcing>>,
    rewriter: Rewriter,
    /// The matrix as each player wants it, existential first.
    goals: [(Edge, Lemma); 2],
    play: Play,
    expander: Expander,
    member: Option<sharing::Member>,
    caller: Option<Caller>,
    /// Whether the last run ended in the SAT call of the block that moves next.
    is_held_up: bool,
    /// The block that moves next.
    turn: usize,
    rng: fastrand::Rng,
    statistics: Statistics,
}

pub fn start(view: View, setup: &Setup, options: Options) -> Box<dyn Engine> {
    Box::new(Cegar::of_view(view, setup, options).with_goals())
}

/// An engine that shares hard calls with all others on its board, which must have the same view.
/// If it expands recursively, it also trades replies.
pub fn start_sharing(view: View, setup: &Setup, options: Options, seat: Seat) -> Box<dyn Engine> {
    let mut engine = Cegar::of_view(view, setup, options).seated(seat);
    engine.member = (options.expansion == Expansion::Recursive).then(|| seat.board.join());
    Box::new(engine.with_goals())
}

/// An engine that also refines by moves in which variables follow their constraints. Returns
/// `None` if no block has enough such variables.
pub fn start_forcing(
    view: View,
    setup: &Setup,
    options: Options,
    seat: Seat,
) -> Option<Box<dyn Engine>> {
    let mut engine = Cegar::of_view(view, setup, options).seated(seat);
    let goals = engine.goals.map(|goal| goal.0);
    engine.forcings = forcing::analyse(&mut engine.bench.aig, goals, &engine.blocks);
    engine.forcings.iter().any(Option::is_some).then(|| Box::new(engine.with_goals()) as _)
}

impl Engine for Cegar {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        let before = budget.spent();
        self.adopt_replies();
        self.share_hard_call()?;
        let answer = self.final_refinement(budget).map(|refinement| self.conclude(&refinement));
        self.statistics.ticks += budget.spent() - before;
        answer
    }

    fn statistics(&self) -> Vec<(Counter, u64)> {
        let conflicts =
            |kind: usize| self.solvers.iter().map(|solver| solver.conflicts()[kind]).sum();
        let shortcuts = self.solvers.last().map_or([0; 2], BlockSolver::shortcut_counts);
        vec![
            (Counter::Ticks, self.statistics.ticks),
            (Counter::Moves, self.statistics.moves),
            (Counter::Refinements, self.statistics.refinements),
            (Counter::Expansions, self.statistics.expansions),
            (Counter::LearnedMoves, self.statistics.learned_moves),
            (Counter::ForcedMoves, self.statistics.forced_moves),
            (Counter::SharedMoves, self.statistics.shared_moves),
            (Counter::SharedCalls, self.statistics.shared_calls),
            (Counter::SimulatedMoves, shortcuts[0]),
            (Counter::SweptCalls, shortcuts[1]),
            (Counter::SweptExpansions, self.statistics.swept_expansions),
            (Counter::LightConflicts, conflicts(0)),
            (Counter::CadicalConflicts, conflicts(1)),
            (Counter::Nodes, self.bench.aig.node_count() as u64),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench
    }
}

impl Cegar {
    fn of_view(view: View, setup: &Setup, options: Options) -> Cegar {
        let journal = Journal::spilling(setup.evidence != Evidence::None);
        let mut bench = Workbench { aig: view.aig, journal };
        let premise = bench.journal.premise();
        let nested = nesting::nest_by_level(&mut bench, view.root);
        let goals = [view.root, !view.root]
            .map(|goal| (nested.image(goal), nested.carry(&mut bench, goal, premise)));
        if !options.shares_gates {
            bench.aig.stop_sharing();
        }
        Cegar::new(bench, view.prefix.blocks().to_vec(), goals, setup, options)
    }

    fn seated(self, seat: Seat) -> Cegar {
        Cegar { caller: Some(seat.board.hard_calls.caller(seat.lane)), ..self }
    }

    fn with_goals(mut self) -> Cegar {
        self.hand_out_goal(Player::Exists, self.goals[0]);
        self.hand_out_goal(Player::Forall, self.goals[1]);
        self
    }

    /// An engine whose block solvers are still empty.
    fn new(
        bench: Workbench,
        blocks: Vec<Block>,
        goals: [(Edge, Lemma); 2],
        setup: &Setup,
        options: Options,
    ) -> Cegar {
        let solver = |(index, block)| BlockSolver::new(block, index + 1 == blocks.len(), &options);
        Cegar {
            options,
            allows_copies: setup.evidence != Evidence::Strategy,
            shortens_conclusions: false,
            solvers: blocks.iter().enumerate().map(solver).collect(),
            learners: blocks.iter().map(|_| Learner::default()).collect(),
            forcings: Vec::new(),
            rewriter: Rewriter::default(),
            play: Play::new(blocks.last().map_or(Level(0), |block| block.level)),
            expander: Expander::default(),
            member: None,
            caller: None,
            is_held_up: false,
            turn: 0,
            rng: fastrand::Rng::with_seed(setup.seed),
            statistics: Statistics::default(),
            bench,
            blocks,
            goals,
        }
    }

    fn share_hard_call(&mut self) -> Result<(), Stop> {
        let (true, Some(caller)) = (self.is_held_up, &mut self.caller) else { return Ok(()) };
        match caller.ask(self.solvers[self.turn].call_key()) {
            Advice::Work => {}
            Advice::WaitFor(lane) => return Err(Stop::WaitsFor(lane)),
            Advice::Try(edges) => {
                self.statistics.shared_calls += 1;
                self.solvers[self.turn].suggestion = edges;
            }
        }
        Ok(())
    }

    /// Plays until a refinement clause is broken that its player can do nothing about.
    fn final_refinement(&mut self, budget: &mut Budget) -> Result<Refinement, Stop> {
        loop {
            budget.spend(self.expander.take_ticks() + self.play.take_ticks())?;
            let Some(broken) = self.next_move(budget)? else {
                self.turn += 1;
                continue;
            };
            let lost_at = self.turn;
            let refinement = self.put_in_opponents_moves(broken);
            let can_mend = |&block: &usize| lost_at > 0 && self.owner(block) == refinement.player;
            let Some(blamed) = self.last_block_of(&refinement.clause).filter(can_mend) else {
                return Ok(refinement);
            };
            self.statistics.refinements += 1;
            self.solvers[blamed].add(&mut self.bench, &refinement.clause, refinement.lemma);
            self.refine_by_expansion(blamed, lost_at, budget);
            if self.learners[blamed + 1].wants_variety() {
                self.solvers[blamed].scramble(&self.blocks[blamed], &mut self.rng);
            }
            self.turn = blamed;
        }
    }

    /// Makes the next move, or else returns a refinement clause that the play so far breaks.
    fn next_move(&mut self, budget: &mut Budget) -> Result<Option<Refinement>, Stop> {
        let Some(block) = self.blocks.get(self.turn) else { return Ok(Some(self.final_score())) };
        self.statistics.moves += 1;
        // A core of the second block ends the run.
        let minimises = self.turn != 1 || self.shortens_conclusions;
        self.is_held_up = true;
        let core = self.solvers[self.turn].play(
            block,
            &mut self.bench,
            &mut self.play,
            minimises,
            budget,
        )?;
        self.is_held_up = false;
        if let Some(caller) = &mut self.caller {
            let played = |&var: &Var| Edge::of_lit(var.lit(self.play.value(Edge::of_var(var))));
            caller.finish(|| core.is_none().then(|| block.vars.iter().map(played).collect()));
        }
        Ok(core.map(|core| Refinement {
            player: block.level.player(),
            clause: core.assumptions.iter().map(|&edge| !edge).collect(),
            lemma: core.lemma,
        }))
    }

    /// The refinement clause that a complete play breaks. The last block has reached its goal.
    fn final_score(&mut self) -> Refinement {
        let winner = match self.blocks.last() {
            Some(last) => last.level.player(),
            None => Player::winner_of(self.goals[0].0 == Edge::TRUE),
        };
        let player = winner.opponent();
        let (goal, lemma) = self.goal(player);
        let (clause, lemma) = match self.blocks.last() {
            Some(last) if !self.options.cofactors => {
                self.play.explain_failure(&mut self.bench, goal, lemma, last.level)
            }
            _ => (vec![goal], lemma),
        };
        Refinement { player, clause, lemma }
    }

    fn last_block_of(&self, clause: &[Edge]) -> Option<usize> {
        let edges = clause.iter().filter(|edge| !edge.is_constant());
        let level: Level = edges.map(|edge| self.bench.aig.level(edge.node())).max()?;
        Some(level.index() - self.blocks[0].level.index())
    }

    fn owner(&self, block: usize) -> Player {
        self.blocks[block].level.player()
    }

    fn goal(&self, player: Player) -> (Edge, Lemma) {
        self.goals[usize::from(player == Player::Forall)]
    }
}
