//! Repeats a decided elimination with a journal, in the one direction that its answer needs.
//!
//! For a false formula every goal has a unit lemma. For a true one a single lemma says that not
//! all goals hold, and it is renewed once for each block. Either way the loser's quantifiers are
//! implications, and the winner's are an instance whose moves are cofactors.

mod clauses;
mod moves;
pub mod reach;
mod scribe;
mod terms;

pub use clauses::Move;
pub use moves::choose_moves;
pub use scribe::{Outlet, Scribe};
pub use terms::Terms;

use super::eliminate::{Elimination, Halt};
use super::implication::Operands;
use super::log::{Claimed, Log, Term};
use super::manager::{Abort, Bdd, Manager, Position};
use super::problem::{Origins, Problem, Role};
use super::projection::Projection;
use super::search::Found;
use clauses::Clauses;
use formula::{Block, Edge, Level, Node, Player, Rewriter};
use moves::Choice;
use support::{Hint, Lemma, View, Workbench};

/// The workbench, its empty lemma, and the ticks that the manager counted. With an `outlet`, the
/// steps go there instead.
pub fn record(
    view: &View,
    origins: &Origins,
    found: &Found,
    (manager, step_limit): (Manager, usize),
    outlet: Option<Outlet>,
) -> Result<(Workbench, Lemma, u64), Abort> {
    let Found { plan, winner, .. } = found;
    let mut terms = Terms::new(view, outlet.is_some());
    let clauses = Clauses::new(&plan.problem, origins, view.root, *winner, &mut terms.bench);
    let mut backward = vec![Hint::gate(view.root)];
    if *winner == Player::Exists {
        backward.extend(clauses.defining_conjuncts(&mut terms.bench));
    }
    terms.variables = plan.order.vars().iter().map(|var| clauses.edges[var.index()]).collect();
    let recorder = Recorder {
        problem: &plan.problem,
        winner: *winner,
        terms,
        outlet: outlet.map(|outlet| outlet as _),
        not_all_goals: clauses.premise(),
        open_clause: vec![!view.root],
        assumed: clauses.moves.iter().flatten().copied().collect(),
        clauses,
        backward,
        moves: Vec::new(),
        rewriter: Rewriter::default(),
        step_limit,
    };
    let mut elimination = Elimination::new(plan, manager, recorder);
    // The winner's outermost block needs no reasoning: the outer move is known.
    let goals = match elimination.run(usize::from(!found.outer_move.is_empty())) {
        Ok(()) => elimination.goals(),
        Err(Halt::Refuted(claim)) => vec![Term { bdd: Bdd::FALSE, claim }],
        Err(Halt::Aborted(abort)) => return Err(abort),
    };
    let outer_move: Vec<Edge> = found.outer_move.iter().map(|&lit| Edge::of_lit(lit)).collect();
    let empty = elimination.log.conclude(&goals, &outer_move);
    elimination.log.scribe(&mut elimination.manager).send();
    Ok((elimination.log.terms.bench, empty, elimination.manager.ticks()))
}

struct Recorder<'a> {
    problem: &'a Problem,
    winner: Player,
    clauses: Clauses<'a>,
    terms: Terms,
    outlet: Option<Outlet<'a>>,
    /// For a true formula: the lemma that some goal fails or some assumed move is not played,
    /// as of the end of the last block, and its clause.
    not_all_goals: Lemma,
    open_clause: Vec<Edge>,
    /// The hints that lead from the present goals back to those, last first.
    backward: Vec<Hint>,
    /// The moves of defined variables whose block is still to come.
    assumed: Vec<Move>,
    /// The moves in the current block. Each may read the variables of later ones.
    moves: Vec<Move>,
    rewriter: Rewriter,
    step_limit: usize,
}

impl Recorder<'_> {
    fn scribe<'a>(&'a mut self, manager: &'a mut Manager) -> Scribe<'a> {
        let outlet = self.outlet.as_mut().map(|outlet| &mut **outlet as _);
        Scribe { manager, terms: &mut self.terms, outlet }
    }

    fn refute(&mut self, manager: &mut Manager, operands: Operands) -> Result<Option<Hint>, Abort> {
        if self.terms.bench.journal.lemma_count() > self.step_limit {
            return Err(Abort::Nodes);
        }
        self.scribe(manager).refute(operands)
    }

    fn derive(&mut self, clause: &[Edge], hints: impl IntoIterator<Item = Hint>) -> Lemma {
        self.terms.derive(clause, hints)
    }

    /// For a true formula: notes that the new goal `result`, with `fact`, implies `goal`.
    fn step_back(
        &mut self,
        manager: &mut Manager,
        result: Bdd,
        fact: Option<Term<Lemma>>,
        goal: Bdd,
    ) -> Claimed<Self> {
        let lemma = self.refute(manager, [result, fact.map_or(Bdd::TRUE, |f| f.bdd), !goal])?;
        self.backward.extend(lemma.into_iter().chain(fact.map(|fact| fact.claim.into())));
        Ok(Lemma::default())
    }

    /// Chooses moves that make `wanted` true wherever some values of `variables` do.
    fn choose_moves(
        &mut self,
        manager: &mut Manager,
        wanted: Bdd,
        is_false: Option<Lemma>,
        variables: &[Position],
    ) -> Result<Choice, Abort> {
        let mut projection = Projection::new(variables.to_vec());
        while projection.advance(manager, wanted)? {}
        choose_moves(&mut self.scribe(manager), &projection, wanted, is_false)
    }

    /// The empty lemma, from the goals that are left and the outer move.
    fn conclude(&mut self, goals: &[Term<Lemma>], outer_move: &[Edge]) -> Lemma {
        let mut lemmas = vec![self.not_all_goals];
        if self.winner == Player::Forall {
            self.open_clause = goals.iter().map(|goal| self.terms.edge(goal.bdd)).collect();
            lemmas = goals.iter().map(|goal| goal.claim).collect();
        }
        let Workbench { aig, journal } = &mut self.terms.bench;
        let last = lemmas.pop().expect("a false formula keeps a goal");
        let gates = aig.cone(self.open_clause.iter().copied()).into_iter().map(Node::edge);
        let hints: Vec<Hint> =
            gates.map(Hint::gate).chain(lemmas.into_iter().map(Hint::from)).collect();
        journal.conclude(last, outer_move, &hints)
    }

    fn level(&self, played: &Move) -> Level {
        self.terms.bench.aig.level(played.variable)
    }
}

impl Log for Recorder<'_> {
    type Claim = Lemma;

    fn clause(&mut self, manager: &mut Manager, index: usize, bdd: Bdd) -> Claimed<Self> {
        let term = self.terms.build(manager, bdd);
        let hints = self.terms.clause_hints(manager, bdd);
        let bench = &mut self.terms.bench;
        if self.winner == Player::Exists && self.problem.roles[index] == Role::Goal {
            self.backward.push(self.clauses.conjunct_holds(index, term, &hints, bench).into());
            return Ok(Lemma::default());
        }
        let holds = self.clauses.lemma(index, bench);
        Ok(self.derive(&[term], hints.into_iter().chain([holds.into()])))
    }

    fn infer(
        &mut self,
        manager: &mut Manager,
        facts: &[Term<Lemma>],
        result: Bdd,
    ) -> Claimed<Self> {
        let lemma = self.refute(manager, [facts[0].bdd, facts[facts.len() - 1].bdd, !result])?;
        let hints = facts.iter().map(|fact| fact.claim.into()).chain(lemma);
        Ok(self.derive(&[self.terms.edge(result)], hints))
    }

    fn conjoin(
        &mut self,
        manager: &mut Manager,
        goals: [Term<Lemma>; 2],
        result: Bdd,
    ) -> Claimed<Self> {
        if self.winner == Player::Forall {
            return self.infer(manager, &goals, result);
        }
        self.step_back(manager, result, None, goals[0].bdd)?;
        self.step_back(manager, result, None, goals[1].bdd)
    }

    fn compose(
        &mut self,
        manager: &mut Manager,
        goal: Term<Lemma>,
        fact: Term<Lemma>,
        result: Bdd,
    ) -> Claimed<Self> {
        match self.winner {
            Player::Forall => self.infer(manager, &[goal, fact], result),
            Player::Exists => self.step_back(manager, result, Some(fact), goal.bdd),
        }
    }

    fn quantify(
        &mut self,
        manager: &mut Manager,
        player: Player,
        goal: Term<Lemma>,
        variables: &[Position],
        result: Bdd,
    ) -> Claimed<Self> {
        match (self.winner, player) {
            (Player::Forall, Player::Exists) => self.infer(manager, &[goal], result),
            (Player::Exists, Player::Forall) => self.step_back(manager, result, None, goal.bdd),
            (Player::Exists, Player::Exists) if variables.is_empty() => Ok(Lemma::default()),
            (Player::Exists, Player::Exists) => {
                let choice = self.choose_moves(manager, goal.bdd, None, variables)?;
                self.backward.extend([choice.lemma.into(), Hint::gate(choice.all_played)]);
                self.moves.extend(choice.moves.iter().rev());
                Ok(Lemma::default())
            }
            (Player::Forall, Player::Forall) => {
                let choice = self.choose_moves(manager, !goal.bdd, Some(goal.claim), variables)?;
                Ok(choice.put_in(&mut self.terms.bench, &mut self.rewriter))
            }
        }
    }

    fn end_block(&mut self, _: &Manager, block: Option<&Block>, goals: impl Iterator<Item = Bdd>) {
        if self.winner == Player::Forall {
            return;
        }
        // The assumed moves read only variables without a definition, so they are put in last.
        let is_due = |played: &Move| block.is_some_and(|block| self.level(played) == block.level);
        let (due, later): (Vec<Move>, Vec<Move>) = self.assumed.iter().copied().partition(is_due);
        let moves = Vec::from_iter(self.moves.drain(..).rev().chain(due.into_iter().rev()));
        self.assumed = later;
        let is_not_played = |played: &Move| !played.is_played;
        let conditions = self.assumed.iter().map(is_not_played);
        let clause: Vec<Edge> =
            goals.map(|goal| !self.terms.edge(goal)).chain(conditions).collect();
        let premises = Vec::from_iter(moves.iter().map(is_not_played).chain(clause.clone()));
        let hints = self.backward.drain(..).rev().chain([self.not_all_goals.into()]);
        let lemma = self.terms.derive(&premises, hints);
        let vars = block.map_or(&[][..], |block| &block.vars);
        let variables = vars.iter().map(|&var| Edge::of_var(var));
        self.not_all_goals =
            moves::put_in(&mut self.terms.bench, &mut self.rewriter, &moves, variables, lemma);
        self.open_clause = clause;
    }

    fn forget_garbage(&mut self, manager: &Manager) {
        self.terms.forget_implications(&self.backward);
        self.terms.forget_garbage(manager);
    }
}
