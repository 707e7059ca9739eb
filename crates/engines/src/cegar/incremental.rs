//! The `expand` engine on a formula that changes between calls.
//!
//! No lemma puts a move into the outermost block, so each one holds for every assignment of that
//! block. Assumptions therefore only pin the first move, and cost no lemma. A frame of clauses is
//! guarded by a selector in the outermost block, which is pinned true, and false once it is popped.
//!
//! More clauses make the existential player's task harder, so that player's lemmas always stay.
//! The universal player's rest on the exact matrix. They are shelved when a frame adds to it, and
//! come back when the frame is popped. Clauses that an existential first move decides alone stay
//! out of that matrix.

use super::block_solver::BlockSolver;
use super::{Cegar, Options, nesting};
use crate::{Evidence, Setup, Stop};
use formula::{Aig, Block, Edge, Level, Node, Player};
use rustc_hash::FxHashSet;
use support::{Budget, Journal, Lemma, Workbench};

const OUTER_MOVES_KEPT: usize = 64;

/// What a given lemma of the journal states.
#[derive(Clone, Copy, Debug)]
pub enum Premise {
    /// This player must make the edge true: it is a clause, or a restriction of the first move.
    Conjunct(Player, Edge),
    /// The universal player must make this conjunction of clauses false.
    Matrix(Edge),
}

/// The end of a call.
#[derive(Clone)]
pub struct Conclusion {
    pub winner: Player,
    /// A clause over the outermost block that the loser must keep true. The outer move makes it
    /// false, or the assumptions do if the loser owns that block.
    pub clause: Vec<Edge>,
    pub lemma: Lemma,
}

/// A first move that has won. Trying one again is far cheaper than a search.
struct OuterMove {
    /// Sorted, without the selectors.
    edges: Vec<Edge>,
    /// How it won, until the formula changes.
    conclusion: Option<Conclusion>,
}

struct Frame {
    selector: Option<Edge>,
    /// The number of conjuncts before this frame.
    start: usize,
}

/// The universal block solvers for the first `conjunct_count` conjuncts.
struct Shelved {
    conjunct_count: usize,
    solvers: Vec<BlockSolver>,
    goals: [(Edge, Lemma); 2],
    matrix_premise: usize,
}

pub struct Incremental {
    engine: Cegar,
    setup: Setup,
    premises: Vec<Premise>,
    /// The premise that the universal block solvers rest on.
    matrix_premise: usize,
    /// The guarded clauses that make up the matrix.
    conjuncts: Vec<(Edge, Lemma)>,
    /// How many conjuncts the block solvers were last prepared for, and how many of those are left.
    prepared: Option<usize>,
    intact: usize,
    frames: Vec<Frame>,
    retired_selectors: Vec<Edge>,
    shelf: Vec<Shelved>,
    outer_moves: Vec<OuterMove>,
}

impl Incremental {
    /// An engine with an empty block at each level from `first` to `last`.
    pub fn new(first: Level, last: Level, setup: Setup) -> Incremental {
        let journal = Journal::spilling(setup.evidence != Evidence::None);
        let bench = Workbench { aig: Aig::default(), journal };
        let blocks = (first.0..=last.0).map(|at| Block { level: Level(at), vars: Vec::new() });
        let goals = [(Edge::TRUE, Lemma::default()); 2];
        Incremental {
            engine: Cegar::new(bench, blocks.collect(), goals, &setup, Options::EXPAND),
            setup,
            premises: Vec::new(),
            matrix_premise: 0,
            conjuncts: Vec::new(),
            prepared: None,
            intact: 0,
            frames: Vec::new(),
            retired_selectors: Vec::new(),
            shelf: Vec::new(),
            outer_moves: Vec::new(),
        }
    }

    pub fn workbench(&self) -> &Workbench {
        &self.engine.bench
    }

    /// The graph, for adding gates.
    pub fn aig(&mut self) -> &mut Aig {
        &mut self.engine.bench.aig
    }

    pub fn add_variable(&mut self, level: Level) -> Edge {
        self.forget_conclusions();
        let edge = self.aig().add_variable(level);
        let block = level.index() - self.outermost().index();
        self.engine.blocks[block].vars.push(edge.to_lit().var());
        edge
    }

    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Edge>) {
        self.forget_conclusions();
        let guard = self.selector().map(|selector| !selector);
        let edge = self.aig().or(clause.into_iter().chain(guard));
        let lemma = self.give(Premise::Conjunct(Player::Exists, edge));
        let engine = &mut self.engine;
        if engine.bench.aig.level(edge.node()) == Level(0) && engine.owner(0) == Player::Exists {
            engine.solvers[0].add(&mut engine.bench, &[edge], lemma);
        } else {
            self.conjuncts.push((edge, lemma));
        }
    }

    /// Makes the first move satisfy `clause`, whoever owns it. The matrix must not change again.
    pub fn restrict(&mut self, clause: impl IntoIterator<Item = Edge>) {
        self.prepare_solvers();
        self.outer_moves.clear();
        let edge = self.aig().or(clause);
        let lemma = self.give(Premise::Conjunct(self.outermost().player(), edge));
        self.engine.solvers[0].add(&mut self.engine.bench, &[edge], lemma);
    }

    pub fn push(&mut self) {
        self.frames.push(Frame { selector: None, start: self.conjuncts.len() });
    }

    /// Takes back the clauses since the last `push`.
    pub fn pop(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        if frame.selector.is_some() {
            self.forget_conclusions();
        }
        self.retired_selectors.extend(frame.selector);
        self.conjuncts.truncate(frame.start);
        self.intact = self.intact.min(frame.start);
        self.shelf.retain(|shelved| shelved.conjunct_count <= frame.start);
    }

    /// Solves with these edges of the outermost block true. Running out of ticks loses nothing.
    pub fn solve(&mut self, assumptions: &[Edge], budget: &mut Budget) -> Result<Conclusion, Stop> {
        self.prepare_solvers();
        let first = self.outermost().player();
        let aig = &self.engine.bench.aig;
        let are_variables = assumptions.iter().all(|edge| aig.is_variable(edge.node()));
        let fits = |won: &&OuterMove| {
            are_variables
                && assumptions.iter().all(|&edge| won.edges.binary_search(&!edge).is_err())
        };
        if let Some(won) = self.outer_moves.iter().rev().find(fits) {
            if let Some(conclusion) = &won.conclusion {
                let played: FxHashSet<Edge> = self.selectors().chain(won.edges.clone()).collect();
                let Cegar { play, bench, blocks, .. } = &mut self.engine;
                play.make_move(&bench.aig, &blocks[0], |edge| played.contains(&edge));
                return Ok(conclusion.clone());
            }
            let guess = [assumptions, &won.edges].concat();
            let tried = budget.with_limit(budget.remaining() / 2, |it| self.play_out(&guess, it));
            if let Some(conclusion) = tried.ok().filter(|it| it.winner == first) {
                return Ok(conclusion);
            }
        }
        let conclusion = self.play_out(assumptions, budget)?;
        if conclusion.winner == first {
            self.remember_outer_move(&conclusion);
        }
        Ok(conclusion)
    }

    fn forget_conclusions(&mut self) {
        self.outer_moves.iter_mut().for_each(|outer_move| outer_move.conclusion = None);
    }

    fn remember_outer_move(&mut self, conclusion: &Conclusion) {
        let selectors: FxHashSet<Node> = self.selectors().map(Edge::node).collect();
        let variables = self.engine.blocks[0].vars.iter().map(|&var| Edge::of_var(var));
        let own = variables.filter(|edge| !selectors.contains(&edge.node()));
        let edges = own.map(|edge| edge.negate_if(!self.value(edge))).collect();
        self.outer_moves.push(OuterMove { edges, conclusion: Some(conclusion.clone()) });
        self.outer_moves.drain(..self.outer_moves.len().saturating_sub(OUTER_MOVES_KEPT));
    }

    fn play_out(&mut self, pinned: &[Edge], budget: &mut Budget) -> Result<Conclusion, Stop> {
        self.engine.solvers[0].pinned = self.selectors().chain(pinned.iter().copied()).collect();
        self.engine.turn = 0;
        let before = budget.spent();
        let refinement = self.engine.final_refinement(budget);
        self.engine.statistics.ticks += budget.spent() - before;
        let refinement = refinement?;
        Ok(Conclusion {
            winner: refinement.player.opponent(),
            clause: refinement.clause,
            lemma: refinement.lemma,
        })
    }

    /// The value of an outermost variable in the outer move that won the last call.
    pub fn value(&self, variable: Edge) -> bool {
        self.engine.play.value(variable)
    }

    /// The true edge of each selector.
    pub fn selectors(&self) -> impl Iterator<Item = Edge> {
        let retired = self.retired_selectors.iter().map(|&selector| !selector);
        self.frames.iter().filter_map(|frame| frame.selector).chain(retired)
    }

    /// Each given lemma of the journal, if the last conclusion against `loser` may rest on it.
    pub fn premises(&self, loser: Player) -> impl Iterator<Item = Option<Premise>> {
        self.premises.iter().enumerate().map(move |(index, &premise)| {
            let applies = match premise {
                Premise::Conjunct(player, _) => player == loser,
                Premise::Matrix(_) => loser == Player::Forall && index == self.matrix_premise,
            };
            applies.then_some(premise)
        })
    }

    fn outermost(&self) -> Level {
        self.engine.blocks[0].level
    }

    fn selector(&mut self) -> Option<Edge> {
        if self.frames.last()?.selector.is_none() {
            self.frames.last_mut()?.selector = Some(self.add_variable(self.outermost()));
        }
        self.frames.last()?.selector
    }

    fn give(&mut self, premise: Premise) -> Lemma {
        self.premises.push(premise);
        self.engine.bench.journal.given(self.premises.len() - 1)
    }

    /// Brings the block solvers up to date with the conjuncts. All else starts afresh, since the
    /// expansions and guesses so far were for another matrix.
    fn prepare_solvers(&mut self) {
        let count = self.conjuncts.len();
        if self.prepared == Some(count) && self.intact == count {
            return;
        }
        let old = &mut self.engine;
        let (bench, blocks) = (std::mem::take(&mut old.bench), old.blocks.clone());
        let fresh = Cegar::new(bench, blocks, old.goals, &self.setup, Options::EXPAND);
        let mut solvers = std::mem::replace(&mut self.engine, fresh).solvers;
        solvers.iter_mut().for_each(BlockSolver::leave_engine);
        self.swap_solvers(Player::Exists, &mut solvers);
        if self.prepared == Some(self.intact)
            && self.frames.iter().any(|it| it.start == self.intact)
        {
            let (goals, matrix_premise) = (self.engine.goals, self.matrix_premise);
            self.shelf.push(Shelved {
                conjunct_count: self.intact,
                solvers,
                goals,
                matrix_premise,
            });
        }
        if let Some(mut shelved) = self.shelf.pop_if(|shelved| shelved.conjunct_count == count) {
            self.swap_solvers(Player::Forall, &mut shelved.solvers);
            (self.engine.goals, self.matrix_premise) = (shelved.goals, shelved.matrix_premise);
        } else {
            self.hand_out_goals();
        }
        (self.prepared, self.intact) = (Some(count), count);
    }

    fn swap_solvers(&mut self, player: Player, others: &mut [BlockSolver]) {
        for (block, other) in others.iter_mut().enumerate() {
            if self.engine.owner(block) == player {
                std::mem::swap(&mut self.engine.solvers[block], other);
            }
        }
    }

    /// Gives the existential block solvers the new conjuncts, and the empty universal ones the matrix.
    fn hand_out_goals(&mut self) {
        let (news, unit) = self.conjoin(self.intact);
        let [news] = self.nest([(news, unit)]);
        self.engine.hand_out_goal(Player::Exists, news);
        let (matrix, unit) = self.conjoin(0);
        self.matrix_premise = self.premises.len();
        let premise = self.give(Premise::Matrix(matrix));
        self.engine.goals = self.nest([(matrix, unit), (!matrix, premise)]);
        self.engine.hand_out_goal(Player::Forall, self.engine.goals[1]);
    }

    /// The conjunction of the conjuncts from `first` on, with its unit lemma.
    fn conjoin(&mut self, first: usize) -> (Edge, Lemma) {
        let (bench, conjuncts) = (&mut self.engine.bench, &self.conjuncts[first..]);
        let edge = bench.aig.and(conjuncts.iter().map(|conjunct| conjunct.0));
        let units = conjuncts.iter().map(|conjunct| conjunct.1.into());
        let hints: Vec<_> = units.chain([support::Hint::gate(edge)]).collect();
        (edge, bench.journal.propagation(&[edge], &hints))
    }

    /// Groups a node by level, and carries over the unit lemmas of its edges.
    fn nest<const N: usize>(&mut self, goals: [(Edge, Lemma); N]) -> [(Edge, Lemma); N] {
        let bench = &mut self.engine.bench;
        let nested = nesting::nest_by_level(bench, goals[0].0);
        goals.map(|(goal, unit)| (nested.image(goal), nested.carry(bench, goal, unit)))
    }
}
