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

mod expansion;
mod forcing;
pub mod incremental;
mod learning;
mod nesting;
mod play;
mod seat;

use crate::{Engine, Evidence, Setup, Stop};
use expansion::{Expander, Move};
use forcing::Forcing;
use formula::{Block, Edge, Level, Player, Rewriter};
use learning::Learner;
use play::Play;
use sat::Backend;
use seat::Seat;
use std::rc::Rc;
use support::{Answer, Budget, Journal, Lemma, View, Workbench};

/// Which lost plays are also refined by expansion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expansion {
    Never,
    /// Those that the owner of the innermost block loses there.
    Innermost,
    /// All. A block passes on the expansions that made it lose to the block that it blames.
    Recursive,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub expansion: Expansion,
    /// Whether the innermost move is put into the whole matrix, or only into the gates that
    /// explain its value.
    pub cofactors: bool,
    /// Whether each block sees the whole matrix from the start, and hopes for the best in the
    /// later blocks. Otherwise it sees the conjuncts that end with it.
    pub looks_ahead: bool,
    /// Whether to guess functions from the opponent's past moves.
    pub learns_functions: bool,
    pub shares_gates: bool,
    pub backend: Backend,
}

impl Options {
    pub const EXPAND: Options = Options {
        expansion: Expansion::Recursive,
        cofactors: true,
        looks_ahead: false,
        learns_functions: true,
        shares_gates: true,
        backend: Backend::Both,
    };

    pub const ABSTRACT: Options = Options {
        expansion: Expansion::Innermost,
        cofactors: false,
        learns_functions: false,
        ..Options::EXPAND
    };
}

/// Copies are the fastest way to fill memory, at over 100 bytes for each gate input. They may take
/// this many inputs at once, and then one more every so many ticks, up to the most.
const FIRST_COPIED_WIRES: u64 = 2_500_000;
const TICKS_PER_COPIED_WIRE: u64 = 512;
const MOST_COPIED_WIRES: u64 = 16_000_000;

/// The moves of a block with at most this many variables are soon all tried, and need no guesses.
const FEW_MOVES_BITS: usize = 6;

#[derive(Default)]
struct Statistics {
    moves: u64,
    refinements: u64,
    expansions: u64,
    learned_moves: u64,
    forced_moves: u64,
    ticks: u64,
}

/// A clause that its player must keep true, with its lemma.
struct Duty {
    player: Player,
    clause: Vec<Edge>,
    lemma: Lemma,
}

struct Cegar {
    options: Options,
    allows_copies: bool,
    bench: Workbench,
    blocks: Vec<Block>,
    seats: Vec<Seat>,
    learners: Vec<Learner>,
    /// By block, or else empty.
    forcings: Vec<Option<Forcing>>,
    rewriter: Rewriter,
    /// The matrix as each player wants it, existential first.
    goals: [(Edge, Lemma); 2],
    play: Play,
    expander: Expander,
    /// The block that moves next.
    turn: usize,
    rng: fastrand::Rng,
    statistics: Statistics,
}

pub fn start(view: View, setup: &Setup, options: Options) -> Box<dyn Engine> {
    Box::new(Cegar::of_view(view, setup, options).with_goals())
}

/// An engine that also refines by moves in which variables follow their constraints. Returns
/// `None` if no block has enough such variables.
pub fn start_forcing(view: View, setup: &Setup, options: Options) -> Option<Box<dyn Engine>> {
    let mut engine = Cegar::of_view(view, setup, options);
    let goals = engine.goals.map(|goal| goal.0);
    engine.forcings = forcing::analyse(&mut engine.bench.aig, goals, &engine.blocks);
    engine.forcings.iter().any(Option::is_some).then(|| Box::new(engine.with_goals()) as _)
}

impl Engine for Cegar {
    fn run(&mut self, budget: &mut Budget) -> Result<Answer, Stop> {
        let before = budget.spent();
        let answer = self.final_duty(budget).map(|duty| self.conclude(&duty));
        self.statistics.ticks += budget.spent() - before;
        answer
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        let conflicts =
            |solver: usize| self.seats.iter().map(|seat| seat.conflicts()[solver]).sum();
        vec![
            ("ticks", self.statistics.ticks),
            ("moves", self.statistics.moves),
            ("refinements", self.statistics.refinements),
            ("expansions", self.statistics.expansions),
            ("learned_moves", self.statistics.learned_moves),
            ("forced_moves", self.statistics.forced_moves),
            ("light_conflicts", conflicts(0)),
            ("cadical_conflicts", conflicts(1)),
            ("nodes", self.bench.aig.node_count() as u64),
        ]
    }

    fn into_workbench(self: Box<Self>) -> Workbench {
        self.bench
    }
}

impl Cegar {
    fn of_view(view: View, setup: &Setup, options: Options) -> Cegar {
        let journal = Journal::new(setup.evidence != Evidence::None);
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

    fn with_goals(mut self) -> Cegar {
        self.hand_out_goal(Player::Exists, self.goals[0]);
        self.hand_out_goal(Player::Forall, self.goals[1]);
        self
    }

    /// An engine whose seats are still empty.
    fn new(
        bench: Workbench,
        blocks: Vec<Block>,
        goals: [(Edge, Lemma); 2],
        setup: &Setup,
        options: Options,
    ) -> Cegar {
        let seat = |(index, block)| Seat::new(block, index + 1 == blocks.len(), options.backend);
        Cegar {
            options,
            allows_copies: setup.evidence != Evidence::Strategy,
            seats: blocks.iter().enumerate().map(seat).collect(),
            learners: blocks.iter().map(|_| Learner::default()).collect(),
            forcings: Vec::new(),
            rewriter: Rewriter::default(),
            play: Play::new(blocks.last().map_or(Level(0), |block| block.level)),
            expander: Expander::default(),
            turn: 0,
            rng: fastrand::Rng::with_seed(setup.seed),
            statistics: Statistics::default(),
            bench,
            blocks,
            goals,
        }
    }

    /// Plays until a duty is broken that its player can do nothing about.
    fn final_duty(&mut self, budget: &mut Budget) -> Result<Duty, Stop> {
        loop {
            budget.spend(self.expander.take_ticks() + self.play.take_ticks())?;
            let Some(broken) = self.next_move(budget)? else {
                self.turn += 1;
                continue;
            };
            let lost_at = self.turn;
            let duty = self.put_in_opponents_moves(broken);
            let can_mend = |&block: &usize| lost_at > 0 && self.owner(block) == duty.player;
            let Some(blamed) = self.last_block_of(&duty.clause).filter(can_mend) else {
                return Ok(duty);
            };
            self.statistics.refinements += 1;
            self.seats[blamed].add(&mut self.bench, &duty.clause, duty.lemma);
            self.refine_by_expansion(blamed, lost_at, budget);
            if self.learners[blamed + 1].wants_variety() {
                self.seats[blamed].scramble(&self.blocks[blamed], &mut self.rng);
            }
            self.turn = blamed;
        }
    }

    /// Makes the next move, or else returns a duty that the play so far breaks.
    fn next_move(&mut self, budget: &mut Budget) -> Result<Option<Duty>, Stop> {
        let Some(block) = self.blocks.get(self.turn) else { return Ok(Some(self.final_score())) };
        self.statistics.moves += 1;
        let core = self.seats[self.turn].play(block, &mut self.bench, &mut self.play, budget)?;
        Ok(core.map(|core| Duty {
            player: block.level.player(),
            clause: core.assumptions.iter().map(|&edge| !edge).collect(),
            lemma: core.lemma,
        }))
    }

    /// The duty that a complete play breaks. The last block has reached its goal.
    fn final_score(&mut self) -> Duty {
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
        Duty { player, clause, lemma }
    }

    /// Rewrites a broken duty until it ends in a block of its own player, or in the outermost.
    fn put_in_opponents_moves(&mut self, mut duty: Duty) -> Duty {
        while let Some(block @ 1..) = self.last_block_of(&duty.clause)
            && self.owner(block) != duty.player
        {
            let played = self.current_move(block);
            duty.lemma =
                self.expander.cofactor(&mut self.bench, &mut duty.clause, duty.lemma, &played);
        }
        duty
    }

    /// Tells the `blamed` block about the opponent's moves up to the block that `lost_at`.
    fn refine_by_expansion(&mut self, blamed: usize, lost_at: usize, budget: &mut Budget) {
        let last = self.blocks.len() - 1;
        let needs_copies = blamed + 1 < last;
        let earned = (self.statistics.ticks + budget.spent()) / TICKS_PER_COPIED_WIRE;
        let allowed = (FIRST_COPIED_WIRES + earned).min(MOST_COPIED_WIRES);
        let may_copy = self.allows_copies && self.expander.wires() < allowed;
        let expands = match self.options.expansion {
            Expansion::Never => false,
            Expansion::Innermost => lost_at == last,
            Expansion::Recursive => true,
        };
        if needs_copies && !(may_copy && expands) {
            return;
        }
        let moves: Vec<Rc<Move>> =
            (blamed + 1..lost_at).step_by(2).map(|block| self.current_move(block)).collect();
        let (tails, fresh) =
            self.seats.get_mut(lost_at).map_or((vec![Vec::new()], 1), Seat::take_paths);
        let general = [self.learn_move(blamed + 1, budget), self.force_move(blamed + 1, budget)];
        for first in general.into_iter().flatten() {
            self.add_expansion(blamed, &[&[first], &moves[1..], &tails[0]].concat());
        }
        let mut paths = Vec::new();
        // An old expansion is news too when it comes after other moves.
        for (age, tail) in tails.iter().enumerate() {
            if age >= fresh && !paths.is_empty() {
                break;
            }
            let path = [&moves[..], tail].concat();
            if !needs_copies || self.add_expansion(blamed, &path) {
                paths.insert(0, path);
            }
        }
        if self.options.expansion == Expansion::Recursive && blamed >= 2 {
            self.seats[blamed].note_paths(paths);
        }
    }

    fn learn_move(&mut self, block: usize, budget: &mut Budget) -> Option<Rc<Move>> {
        if !self.options.learns_functions || self.blocks[block].vars.len() <= FEW_MOVES_BITS {
            return None;
        }
        let (learner, spent) = (&mut self.learners[block], self.statistics.ticks + budget.spent());
        let [seen, target] = [block - 1, block].map(|index| &self.blocks[index]);
        learner.observe(&self.play, seen, target, budget);
        let terms = learner.guess(&mut self.bench.aig, seen, spent, budget)?;
        self.statistics.learned_moves += 1;
        Some(Rc::new(Move::new(target, terms)))
    }

    fn force_move(&mut self, block: usize, budget: &mut Budget) -> Option<Rc<Move>> {
        let (forcing, block) = (self.forcings.get(block)?.as_ref()?, &self.blocks[block]);
        let aig = &mut self.bench.aig;
        let terms = forcing.generalise(aig, block, &self.play, &mut self.rewriter, budget)?;
        self.statistics.forced_moves += 1;
        Some(Rc::new(Move::new(block, terms)))
    }

    /// Adds the goal of `block` under `path`. Returns whether that is news.
    fn add_expansion(&mut self, block: usize, path: &[Rc<Move>]) -> bool {
        let (goal, lemma) = self.goal(self.owner(block));
        let Some((instance, lemma)) = self.expander.expand(&mut self.bench, goal, lemma, path)
        else {
            return false;
        };
        self.statistics.expansions += 1;
        self.seats[block].add(&mut self.bench, &[instance], lemma);
        true
    }

    /// Ends the run with a broken duty that only the opponent's opening can affect.
    fn conclude(&mut self, duty: &Duty) -> Answer {
        let winner = duty.player.opponent();
        let vars = self.blocks.first().filter(|block| block.level.player() == winner);
        let vars = vars.map_or(&[][..], |block| &block.vars).iter();
        let opening: Vec<_> =
            vars.map(|&var| var.lit(self.play.value(Edge::of_var(var)))).collect();
        let edges: Vec<Edge> = opening.iter().map(|&lit| Edge::of_lit(lit)).collect();
        let cone = self.bench.aig.cone(duty.clause.iter().copied()).into_iter();
        let gates: Vec<_> = cone.map(|node| support::Hint::gate(node.edge())).collect();
        let refutation = self.bench.journal.conclude(duty.lemma, &edges, &gates);
        Answer { winner, opening, refutation }
    }

    /// Gives the blocks of `player` the parts of the matrix that they start with.
    fn hand_out_goal(&mut self, player: Player, (goal, lemma): (Edge, Lemma)) {
        for block in 0..self.blocks.len() {
            if self.owner(block) == player
                && (self.options.looks_ahead || block + 1 == self.blocks.len())
            {
                self.seats[block].add(&mut self.bench, &[goal], lemma);
            }
        }
        if self.options.looks_ahead {
            return;
        }
        for (conjunct, lemma) in nesting::level_parts(&mut self.bench, goal, lemma) {
            let block =
                self.last_block_of(&[conjunct]).filter(|&block| block + 1 < self.blocks.len());
            if let Some(block) = block.filter(|&block| self.owner(block) == player) {
                self.seats[block].add(&mut self.bench, &[conjunct], lemma);
            }
        }
    }

    fn current_move(&self, block: usize) -> Rc<Move> {
        let block = &self.blocks[block];
        let values = block.vars.iter().map(|&var| self.play.value(Edge::of_var(var)));
        Rc::new(Move::new(block, values.map(Edge::constant)))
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
