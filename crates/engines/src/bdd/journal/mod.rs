//! Repeats a decided elimination with a journal, in the one direction that its answer needs.
//!
//! For a false formula every goal has a unit lemma. For a true one a single lemma says that not
//! all goals hold, and it is renewed once for each block. Either way the loser's quantifiers are
//! implications, and the winner's are an instance whose moves are cofactors.

mod clauses;
mod terms;

pub use clauses::Move;
pub use terms::Terms;

use super::eliminate::{Elimination, Halt};
use super::implication::{Implications, Operands};
use super::log::{Claimed, Log, Term};
use super::manager::{Abort, Bdd, Manager, Position};
use super::problem::{Origins, Problem, Role};
use super::search::Found;
use clauses::Clauses;
use formula::{Block, Edge, Level, Node, Player, Rewriter};
use support::{Hint, Journal, Lemma, View, Workbench};

/// The workbench, its empty lemma, and the ticks that the manager counted.
pub fn record(
    view: &View,
    origins: &Origins,
    found: &Found,
    manager: Manager,
    step_limit: usize,
) -> Result<(Workbench, Lemma, u64), Abort> {
    let Found { plan, winner, .. } = found;
    let mut bench = Workbench { aig: view.aig.clone(), journal: Journal::spilling(true) };
    let clauses = Clauses::new(&plan.problem, origins, view.root, *winner, &mut bench);
    let mut backward = vec![Hint::gate(view.root)];
    if *winner == Player::Exists {
        backward.extend(clauses.defining_conjuncts(&mut bench));
    }
    let variables = plan.order.vars().iter().map(|var| clauses.edges[var.index()]).collect();
    let recorder = Recorder {
        problem: &plan.problem,
        winner: *winner,
        terms: Terms::new(bench, variables),
        implications: Implications::default(),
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
    Ok((elimination.log.terms.bench, empty, elimination.manager.ticks()))
}

struct Recorder<'a> {
    problem: &'a Problem,
    winner: Player,
    clauses: Clauses<'a>,
    terms: Terms,
    implications: Implications<Lemma>,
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
    fn refute(&mut self, manager: &mut Manager, operands: Operands) -> Result<Option<Hint>, Abort> {
        if self.terms.bench.journal.lemma_count() > self.step_limit {
            return Err(Abort::Nodes);
        }
        self.terms.refute(manager, &mut self.implications, operands)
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

    /// Chooses moves that make `wanted` true wherever some values of `variables` do. Returns the
    /// hints that lead from that condition to `wanted`, last first.
    fn choose_moves(
        &mut self,
        manager: &mut Manager,
        mut wanted: Bdd,
        variables: &[Position],
    ) -> Result<Vec<Hint>, Abort> {
        let mut hints = Vec::new();
        for &position in variables {
            let [low, high] = manager.restrictions(wanted, position)?;
            if low == high {
                continue;
            }
            let (possible, variable) = (manager.or(low, high)?, manager.literal(position, true)?);
            let if_true = self.refute(manager, [variable, high, !wanted])?;
            let if_false = self.refute(manager, [!variable, low, !wanted])?;
            let either = self.refute(manager, [possible, !low, !high])?;
            let [x, term, before, after] =
                [variable, high, wanted, possible].map(|f| self.terms.edge(f));
            let played = Move::new(&mut self.terms.bench.aig, x, term);
            let reasons = played.hints.into_iter().chain(if_true);
            let first = self.derive(&[!played.is_played, before, !x], reasons);
            let reasons =
                [first.into()].into_iter().chain(played.hints).chain(if_false).chain(either);
            hints.push(self.derive(&[!played.is_played, before, !after], reasons).into());
            self.moves.push(played);
            wanted = possible;
        }
        Ok(hints)
    }

    /// Derives `clause` on condition that the moves are played, and then puts them in. Those of
    /// `variables` that have no move become false.
    fn play(&mut self, clause: &[Edge], hints: Vec<Hint>, variables: &[Edge]) -> Lemma {
        let moves = std::mem::take(&mut self.moves);
        let conditions = moves.iter().map(|played| !played.is_played);
        let lemma =
            self.derive(&conditions.chain(clause.iter().copied()).collect::<Vec<_>>(), hints);
        let Workbench { aig, journal } = &mut self.terms.bench;
        let Some(level) = moves.first().map(|played| aig.level(played.variable)) else {
            return lemma;
        };
        self.rewriter.forget();
        variables.iter().for_each(|&variable| self.rewriter.set(variable, Edge::FALSE));
        for played in moves.iter().rev() {
            let keep =
                |aig: &mut formula::Aig, node: Node| (aig.level(node) < level).then(|| node.edge());
            let term = self.rewriter.substitute(aig, played.term, keep);
            self.rewriter.set(played.variable.edge(), term);
        }
        let term = |variable: &Edge| Some((variable.node(), self.rewriter.image(*variable)?));
        let branch = journal.branch(None, &variables.iter().filter_map(term).collect::<Vec<_>>());
        journal.instance(lemma, branch)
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
            (Player::Exists, Player::Exists) => {
                let hints = self.choose_moves(manager, goal.bdd, variables)?;
                self.backward.extend(hints);
                Ok(Lemma::default())
            }
            (Player::Forall, Player::Forall) => {
                let mut hints = self.choose_moves(manager, !goal.bdd, variables)?;
                hints.insert(0, goal.claim.into());
                let edge = |position: &Position| self.terms.variables[position.index()];
                let variables: Vec<Edge> = variables.iter().map(edge).collect();
                Ok(self.play(&[self.terms.edge(result)], hints, &variables))
            }
        }
    }

    fn end_block(&mut self, _: &Manager, block: Option<&Block>, goals: impl Iterator<Item = Bdd>) {
        if self.winner == Player::Forall {
            return;
        }
        // The assumed moves read only variables without a definition, so they come first.
        let is_due = |played: &Move| block.is_some_and(|block| self.level(played) == block.level);
        let (due, later): (Vec<Move>, Vec<Move>) = self.assumed.iter().copied().partition(is_due);
        self.moves.splice(..0, due);
        self.assumed = later;
        let conditions = self.assumed.iter().map(|played| !played.is_played);
        let clause: Vec<Edge> =
            goals.map(|goal| !self.terms.edge(goal)).chain(conditions).collect();
        let hints = self.backward.drain(..).rev().chain([self.not_all_goals.into()]).collect();
        let vars = block.into_iter().flat_map(|block| &block.vars);
        let variables: Vec<Edge> = vars.map(|&var| Edge::of_var(var)).collect();
        self.not_all_goals = self.play(&clause, hints, &variables);
        self.open_clause = clause;
    }

    fn forget_garbage(&mut self, manager: &Manager) {
        self.implications.clear();
        self.terms.forget_garbage(manager);
    }
}
