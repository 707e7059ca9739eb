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
use super::outer_moves::{OuterMove, OuterMoves, Test};
use super::universal::{Retracted, UniversalSolvers};
use super::{Board, Cegar, Options, nesting};
use crate::{Evidence, Setup, Stop};
use formula::{Aig, Block, Edge, Level, Node, Player};
use rustc_hash::FxHashSet;
use support::{Budget, Hint, Journal, Lemma, Workbench};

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

struct Frame {
    selector: Option<Edge>,
    /// The number of conjuncts before this frame, and of first conjuncts.
    start: usize,
    first_start: usize,
}

/// The conjuncts from the batch before up to `end`, with their gates grouped by level.
struct Batch {
    end: usize,
    nested: (Edge, Lemma),
    /// They lead from the nested edge to each conjunct.
    unpacking: Vec<Hint>,
}

/// The universal player's lemmas for the first `conjunct_count` conjuncts.
struct Shelved {
    conjunct_count: usize,
    lemmas: Retracted,
    goals: [(Edge, Lemma); 2],
    matrix_premise: usize,
}

pub struct Incremental {
    engine: Cegar,
    premises: Vec<Premise>,
    /// The premise that the universal block solvers rest on.
    matrix_premise: usize,
    /// The guarded clauses that make up the matrix.
    conjuncts: Vec<(Edge, Lemma)>,
    batches: Vec<Batch>,
    /// The clauses and restrictions that the first move must meet alone.
    first_conjuncts: Vec<Edge>,
    /// How many conjuncts the block solvers were last prepared for, and how many of those are left.
    prepared: Option<usize>,
    intact: usize,
    frames: Vec<Frame>,
    retired_selectors: Vec<Edge>,
    shelf: Vec<Shelved>,
    universal: UniversalSolvers,
    /// The replies that have refuted a first move.
    replies: Board,
    outer_moves: OuterMoves,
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
            premises: Vec::new(),
            matrix_premise: 0,
            conjuncts: Vec::new(),
            prepared: None,
            intact: 0,
            frames: Vec::new(),
            retired_selectors: Vec::new(),
            shelf: Vec::new(),
            universal: UniversalSolvers::default(),
            replies: Board::default(),
            outer_moves: OuterMoves::default(),
            batches: Vec::new(),
            first_conjuncts: Vec::new(),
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
        self.outer_moves.forget_conclusions();
        let edge = self.aig().add_variable(level);
        let block = level.index() - self.outermost().index();
        self.engine.blocks[block].vars.push(edge.to_lit().var());
        if block > 0 {
            // The old replies lack this variable.
            (self.replies, self.engine.member) = (Board::default(), None);
        }
        edge
    }

    pub fn add_clause(&mut self, clause: impl IntoIterator<Item = Edge>) {
        self.outer_moves.forget_conclusions();
        let guard = self.selector().map(|selector| !selector);
        let edge = self.aig().or(clause.into_iter().chain(guard));
        let lemma = self.give(Premise::Conjunct(Player::Exists, edge));
        let engine = &mut self.engine;
        if engine.bench.aig.level(edge.node()) == Level(0) && engine.owner(0) == Player::Exists {
            engine.solvers[0].add(&mut engine.bench, &[edge], lemma);
            self.first_conjuncts.push(edge);
        } else {
            self.conjuncts.push((edge, lemma));
        }
    }

    /// Makes the first move satisfy `clause`, whoever owns it. The matrix must not change again.
    pub fn restrict(&mut self, clause: impl IntoIterator<Item = Edge>) {
        self.prepare_solvers();
        self.outer_moves = OuterMoves::default();
        let edge = self.aig().or(clause);
        let lemma = self.give(Premise::Conjunct(self.outermost().player(), edge));
        self.engine.solvers[0].add(&mut self.engine.bench, &[edge], lemma);
        self.first_conjuncts.push(edge);
    }

    /// From now on, the clause of a winning first move reads as little of it as is easy to find.
    pub fn shorten_conclusions(&mut self) {
        self.engine.shortens_conclusions = true;
    }

    pub fn push(&mut self) {
        let (start, first_start) = (self.conjuncts.len(), self.first_conjuncts.len());
        self.frames.push(Frame { selector: None, start, first_start });
    }

    /// Takes back the clauses since the last `push`.
    pub fn pop(&mut self) {
        let Some(frame) = self.frames.pop() else { return };
        if frame.selector.is_some() {
            self.outer_moves.forget_conclusions();
        }
        self.retired_selectors.extend(frame.selector);
        self.conjuncts.truncate(frame.start);
        self.batches.retain(|batch| batch.end <= frame.start);
        self.first_conjuncts.truncate(frame.first_start);
        self.intact = self.intact.min(frame.start);
        self.shelf.retain(|shelved| shelved.conjunct_count <= frame.start);
    }

    /// Solves with these edges of the outermost block true. Running out of ticks loses nothing.
    pub fn solve(&mut self, assumptions: &[Edge], budget: &mut Budget) -> Result<Conclusion, Stop> {
        self.prepare_solvers();
        let mut pinned = Vec::from_iter(self.selectors().chain(assumptions.iter().copied()));
        self.engine.solvers[0].pinned.clone_from(&pinned);
        pinned.sort_unstable();
        if let Some(OuterMove { edges, conclusion: Some(conclusion) }) =
            self.outer_moves.proved(assumptions)
        {
            let Cegar { play, bench, blocks, .. } = &mut self.engine;
            let is_true = |edge| [edges, &pinned].iter().any(|it| it.binary_search(&edge).is_ok());
            play.make_move(&bench.aig, &blocks[0], is_true);
            return Ok(conclusion.clone());
        }
        self.engine.turn = 0;
        if let Some(ones) = self.promising_move(assumptions, &pinned, budget) {
            let Cegar { play, bench, blocks, turn, .. } = &mut self.engine;
            play.make_move(&bench.aig, &blocks[0], |edge| ones.binary_search(&edge).is_ok());
            *turn = 1;
        } else {
            self.engine.adopt_replies();
        }
        let conclusion = self.play_out(budget)?;
        if conclusion.winner == self.outermost().player() {
            self.remember_outer_move(&conclusion);
        }
        Ok(conclusion)
    }

    /// An old move that is legal, and that no known reply refutes.
    fn promising_move(
        &mut self,
        assumptions: &[Edge],
        pinned: &[Edge],
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        let (goal, engine) = (self.engine.goal(self.outermost().player()).0, &mut self.engine);
        let (goal, replies) = match engine.blocks.len() {
            _ if self.outer_moves.is_empty() => return None,
            1 => return None,
            2 => (goal, self.replies.join().news()),
            _ => (Edge::TRUE, Vec::new()),
        };
        let conjuncts = self.first_conjuncts.iter().chain(assumptions).copied();
        let goal = engine.bench.aig.and(conjuncts.chain([goal]));
        let test = Test { pinned, goal, replies: &replies };
        self.outer_moves.sift(&engine.bench.aig, &engine.blocks, test, budget)
    }

    fn remember_outer_move(&mut self, conclusion: &Conclusion) {
        let selectors: FxHashSet<Node> = self.selectors().map(Edge::node).collect();
        let variables = self.engine.blocks[0].vars.iter().map(|&var| Edge::of_var(var));
        let own = variables.filter(|edge| !selectors.contains(&edge.node()));
        let edges = own.map(|edge| edge.negate_if(!self.value(edge))).collect();
        self.outer_moves.remember(OuterMove { edges, conclusion: Some(conclusion.clone()) });
    }

    fn play_out(&mut self, budget: &mut Budget) -> Result<Conclusion, Stop> {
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

    /// Brings the block solvers up to date with the conjuncts.
    fn prepare_solvers(&mut self) {
        let count = self.conjuncts.len();
        if self.prepared == Some(count) && self.intact == count {
            return;
        }
        self.engine.expander.change_goals();
        self.engine.solvers.iter_mut().for_each(BlockSolver::forget_paths);
        self.engine.learners.fill_with(Default::default);
        if self.prepared.is_some() {
            self.retract_universal_lemmas();
        }
        self.engine.member = Some(self.replies.join());
        if let Some(shelved) = self.shelf.pop_if(|shelved| shelved.conjunct_count == count) {
            self.universal.restore(&mut self.engine, shelved.lemmas);
            (self.engine.goals, self.matrix_premise) = (shelved.goals, shelved.matrix_premise);
        } else {
            self.hand_out_goals();
        }
        (self.prepared, self.intact) = (Some(count), count);
    }

    fn retract_universal_lemmas(&mut self) {
        let lemmas = self.universal.retract(&mut self.engine);
        let conjunct_count = self.intact;
        if self.prepared == Some(conjunct_count)
            && self.frames.iter().any(|frame| frame.start == conjunct_count)
        {
            let (goals, matrix_premise) = (self.engine.goals, self.matrix_premise);
            self.shelf.push(Shelved { conjunct_count, lemmas, goals, matrix_premise });
        }
    }

    /// Gives the existential block solvers the new conjuncts, and the universal ones the matrix.
    fn hand_out_goals(&mut self) {
        let starts = self.frames.iter().map(|frame| frame.start);
        for end in Vec::from_iter(starts.chain([self.conjuncts.len()])) {
            self.add_batch(end);
        }
        self.matrix_premise = self.premises.len();
        let matrix = self.engine.bench.aig.and(self.conjuncts.iter().map(|conjunct| conjunct.0));
        let premise = self.give(Premise::Matrix(matrix));
        let (bench, batches) = (&mut self.engine.bench, self.batches.iter());
        let (goal, holds) = conjoin(bench, &Vec::from_iter(batches.clone().map(|it| it.nested)));
        let unpacking = batches.flat_map(|batch| batch.unpacking.iter().copied());
        let hints = [Hint::gate(goal)].into_iter().chain(unpacking);
        let hints = Vec::from_iter(hints.chain([Hint::gate(matrix), premise.into()]));
        self.engine.goals = [(goal, holds), (!goal, bench.journal.propagation(&[!goal], &hints))];
        self.engine.hand_out_goal(Player::Forall, self.engine.goals[1]);
    }

    fn add_batch(&mut self, end: usize) {
        let start = self.batches.last().map_or(0, |batch| batch.end);
        if start < end {
            let bench = &mut self.engine.bench;
            let (edge, unit) = conjoin(bench, &self.conjuncts[start..end]);
            let images = nesting::nest_by_level(bench, edge);
            let nested = (images.image(edge), images.carry(bench, edge, unit));
            let unpacking =
                images.lemma(!edge).map(Hint::from).into_iter().chain([Hint::gate(edge)]);
            self.batches.push(Batch { end, nested, unpacking: unpacking.collect() });
            self.engine.hand_out_goal(Player::Exists, nested);
        }
    }
}

/// The conjunction of some edges with unit lemmas, and its own.
fn conjoin(bench: &mut Workbench, units: &[(Edge, Lemma)]) -> (Edge, Lemma) {
    let edge = bench.aig.and(units.iter().map(|unit| unit.0));
    let hints = Vec::from_iter(units.iter().map(|unit| unit.1.into()).chain([Hint::gate(edge)]));
    (edge, bench.journal.propagation(&[edge], &hints))
}
