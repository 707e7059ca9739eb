//! The search: sets the variables of a chain in order, and backtracks by the reasons of findings.
//!
//! A goal in progress is a *game*. It waits on a stack while a formula inside it is decided.

use super::cache::Cache;
use super::counters::Counters;
use super::evaluation::Evaluation;
use super::finding::{Finding, Log};
use super::goal::{Goal, Value};
use super::look::Look;
use formats::sequents::{Proof, Rule};
use formula::Lit;
use formula::tree::{Division, Id, Occurrences, Tree};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use support::{Budget, OutOfTicks};

/// Past this total size the laid-out goals are dropped, since miniscoping keeps making new ones.
const KEPT_GOAL_SIZE: usize = 4_000_000;
/// The ticks for a node that is hashed, not just visited.
const HASHING_TICKS: u64 = 8;

pub struct Search<'a> {
    pub log: Log<'a>,
    pub occurrences: Occurrences,
    pub counters: Counters,
    assignment: Vec<Option<bool>>,
    cache: Cache,
    goals: FxHashMap<Id, Rc<Goal>>,
    size_of_goals: usize,
}

struct Game {
    goal: Rc<Goal>,
    /// How many of the first variables must keep their place, because their values are wanted.
    leading: usize,
    /// What the names of the chain stood for outside.
    hidden: Vec<Option<bool>>,
    /// For each variable that is set: if this is its second value, the finding of the first.
    moves: Vec<Option<Finding>>,
    /// The work of looking that must be done before miniscoping is tried again.
    debt: usize,
    waiting: Waiting,
}

/// What a game does with the finding of the formula that it has handed down.
enum Waiting {
    /// That formula is the rest of the game's own.
    Rest,
    /// It is the rest, miniscoped.
    Scoped,
    /// It is the rest with this smaller matrix. Under `reason`, the other parts are neutral.
    Pruned { matrix: Id, reason: Vec<Lit> },
    /// It is a quantified cell of the matrix, all of whose own variables are set.
    Cell(Box<Evaluation>),
}

enum Next {
    Advance,
    Solve(Id, Waiting),
    /// A finding about the game's formula without so many quantifiers.
    Backtrack(Finding, usize),
}

impl<'a> Search<'a> {
    pub fn new(tree: &'a mut Tree, proves: bool) -> Search<'a> {
        Search {
            occurrences: Occurrences::new(tree.names.len()),
            assignment: vec![None; tree.names.len()],
            log: Log { tree, proof: proves.then(Proof::default) },
            counters: Counters::default(),
            cache: Cache::default(),
            goals: FxHashMap::default(),
            size_of_goals: 0,
        }
    }

    /// Decides a closed formula. If the owner of its first `leading` variables wins, the literals
    /// are those values of them that the win needs.
    pub fn run(
        &mut self,
        formula: Id,
        leading: usize,
        budget: &mut Budget,
    ) -> Result<(Finding, Vec<Lit>), OutOfTicks> {
        let mut games = vec![Game { leading, ..self.enter(formula, budget) }];
        let outcome = self.play(&mut games, budget);
        games.iter().rev().for_each(|game| self.leave(game));
        outcome
    }

    fn play(
        &mut self,
        games: &mut Vec<Game>,
        budget: &mut Budget,
    ) -> Result<(Finding, Vec<Lit>), OutOfTicks> {
        let mut next = Next::Advance;
        loop {
            let game = games.last_mut().expect("the first game ends the loop");
            next = match next {
                Next::Advance => self.advance(game, budget)?,
                Next::Solve(formula, waiting) => {
                    game.waiting = waiting;
                    self.recall(formula).map(|finding| self.resume(game, finding)).unwrap_or_else(
                        || {
                            games.push(self.enter(formula, budget));
                            Next::Advance
                        },
                    )
                }
                Next::Backtrack(finding, depth) => {
                    let Some((inner, depth)) = self.backtrack(game, finding, depth) else {
                        next = Next::Advance;
                        continue;
                    };
                    let finding = self.lift(&game.goal, &inner, depth, 0);
                    let is_leading = |lit: &Lit| {
                        game.goal.position(lit.var()).is_some_and(|it| it < game.leading)
                    };
                    let outer_move = inner.reason.iter().copied().filter(is_leading).collect();
                    games.pop().inspect(|game| self.leave(game));
                    let Some(outer) = games.last_mut() else { return Ok((finding, outer_move)) };
                    self.resume(outer, finding)
                }
            };
        }
    }

    fn enter(&mut self, formula: Id, budget: &mut Budget) -> Game {
        if self.size_of_goals > KEPT_GOAL_SIZE {
            (self.goals, self.size_of_goals) = Default::default();
        }
        let goal = self.goals.entry(formula).or_insert_with(|| {
            let goal = Goal::new(&self.log.tree.forest, &mut self.occurrences, formula);
            budget.charge(HASHING_TICKS * goal.size() as u64);
            self.size_of_goals += goal.size();
            Rc::new(goal)
        });
        let hidden =
            goal.chain.binders.iter().map(|it| self.assignment[it.1.index()].take()).collect();
        Game {
            goal: goal.clone(),
            leading: 0,
            hidden,
            moves: vec![],
            debt: 0,
            waiting: Waiting::Rest,
        }
    }

    fn leave(&mut self, game: &Game) {
        for (binder, &value) in game.goal.chain.binders.iter().zip(&game.hidden) {
            self.assignment[binder.1.index()] = value;
        }
    }

    fn recall(&mut self, formula: Id) -> Option<Finding> {
        self.cache.find(formula, &self.assignment).inspect(|_| self.counters.cache_hits += 1)
    }

    /// Simplifies the rest of the game under the assignment, and if it stays open, makes a move.
    fn advance(&mut self, game: &mut Game, budget: &mut Budget) -> Result<Next, OutOfTicks> {
        let goal = game.goal.clone();
        let (depth, length) = (game.moves.len(), goal.chain.binders.len());
        if depth >= game.leading
            && let Some(finding) = self.recall(goal.chain.bodies[depth])
        {
            return Ok(Next::Backtrack(finding, depth));
        }
        budget.spend(goal.size() as u64)?;
        let mut look = Look::new(&goal, &self.assignment);
        let values = look.values.clone();
        if depth == length {
            return Ok(self.evaluate(&goal, Box::new(Evaluation::new(&goal, values))));
        } else if let Some(finding) = look.propagate(&mut self.log, &mut self.counters, budget)? {
            return Ok(Next::Backtrack(finding, length));
        }
        let moves = choose_moves(&goal, &look, depth, &mut self.counters);
        if let Some(next) = self.divide(game, &values, budget) {
            return Ok(next);
        }
        for (binder, value) in goal.chain.binders[depth..].iter().zip(moves) {
            self.assignment[binder.1.index()] = Some(value);
            game.moves.push(None);
        }
        Ok(Next::Advance)
    }

    /// Hands the rest of the game down, if the open parts of its matrix fall into groups.
    fn divide(&mut self, game: &mut Game, values: &[Value], budget: &mut Budget) -> Option<Next> {
        let (goal, depth, forest) = (&game.goal, game.moves.len(), &mut self.log.tree.forest);
        game.debt = game.debt.saturating_sub(goal.size());
        if depth < game.leading || game.debt > 0 {
            return None;
        }
        let (binders, (neutral, parts)) = (&goal.chain.binders[depth..], &goal.parts);
        let (open, settled): (Vec<usize>, Vec<_>) =
            parts.iter().partition(|&&it| values[it].truth.is_none());
        let open: Vec<Id> = open.iter().map(|&cell| goal.formulas[cell]).collect();
        let division = Division::of(forest, &mut self.occurrences, binders, *neutral, &open);
        budget.charge(HASHING_TICKS * division.work as u64);
        // Taking a little off a large goal, again and again, would cost the square of its size.
        let longest = division.groups.iter().map(|group| group.positions.len()).max().unwrap_or(0);
        let is_worthwhile = goal.stride() == 1 || 4 * longest <= 3 * binders.len();
        let is_simpler = division.groups.len() > 1 || open.len() == 1 && !settled.is_empty();
        if !(is_worthwhile && is_simpler) {
            game.debt = division.work;
            return None;
        }
        Some(if !settled.is_empty() {
            let matrix = forest.junction(*neutral, &open);
            let reason = goal.explain(values, settled).0;
            Next::Solve(
                forest.quantify(binders.iter().copied(), matrix),
                Waiting::Pruned { matrix, reason },
            )
        } else if depth > 0 {
            // Its own chain may be longer, where ours ends at a repeated name.
            Next::Solve(goal.chain.bodies[depth], Waiting::Rest)
        } else {
            self.counters.divisions += 1;
            let groups = division.formulas(forest, binders);
            Next::Solve(forest.junction(*neutral, &groups), Waiting::Scoped)
        })
    }

    fn resume(&mut self, game: &mut Game, finding: Finding) -> Next {
        let (goal, depth) = (&game.goal, game.moves.len());
        let rest = goal.chain.bodies[depth];
        let finding = match std::mem::replace(&mut game.waiting, Waiting::Rest) {
            Waiting::Rest => finding,
            Waiting::Scoped => self.log.restate(Rule::Scope(finding.side()), rest, &finding),
            Waiting::Pruned { matrix, reason } => {
                let reason = if finding.truth == goal.parts.0 { &reason[..] } else { &[] };
                self.log.transfer(&finding, rest, [matrix, goal.chain.matrix()], reason)
            }
            Waiting::Cell(mut evaluation) => {
                evaluation.answer(finding, depth + 1);
                return self.evaluate(goal, evaluation);
            }
        };
        Next::Backtrack(finding, depth)
    }

    /// Goes on to the next quantified cell that matters, or to the value of the matrix.
    fn evaluate(&mut self, goal: &Goal, mut evaluation: Box<Evaluation>) -> Next {
        match evaluation.next_question(goal) {
            Some(formula) => Next::Solve(formula, Waiting::Cell(evaluation)),
            None => {
                Next::Backtrack(evaluation.conclude(goal, &mut self.log), goal.chain.binders.len())
            }
        }
    }

    /// Takes moves back, up to the last one that the loser could improve, and gives that variable
    /// its other value. If there is none, returns the finding that ends the game, and its depth.
    fn backtrack(
        &mut self,
        game: &mut Game,
        mut finding: Finding,
        mut depth: usize,
    ) -> Option<(Finding, usize)> {
        while let Some(first_case) = game.moves.pop() {
            let position = game.moves.len();
            let (player, var) = game.goal.chain.binders[position];
            let value = self.assignment[var.index()].take();
            if player.goal() == finding.truth {
                continue;
            } else if !finding.needs(var) {
                self.counters.skipped_cases[usize::from(finding.truth)] +=
                    u64::from(first_case.is_none());
                continue;
            }
            finding = self.lift(&game.goal, &finding, depth, position + 1);
            depth = position + 1;
            let Some(first_case) = first_case else {
                self.assignment[var.index()] = value.map(|value| !value);
                game.moves.push(Some(finding));
                return None;
            };
            finding = self.log.resolve(&first_case, &finding, var);
        }
        Some((finding, depth))
    }

    /// Puts back the quantifiers between two depths, whose loser's variables `finding` does not
    /// need, and learns the result.
    fn lift(&mut self, goal: &Goal, finding: &Finding, from: usize, to: usize) -> Finding {
        let is_free = |lit: &Lit| goal.position(lit.var()).is_none_or(|position| position < to);
        let lifted = if from == to {
            finding.clone()
        } else {
            let (rule, reason) =
                (Rule::Block(finding.side()), finding.reason.iter().copied().filter(is_free));
            self.log.derive(
                rule,
                goal.chain.bodies[to],
                finding.truth,
                reason.collect(),
                &[finding],
            )
        };
        self.cache.keep(&lifted);
        lifted
    }
}

/// The values of the next variables: those that are forced, and a stride of decisions.
fn choose_moves(goal: &Goal, look: &Look, depth: usize, counters: &mut Counters) -> Vec<bool> {
    let (mut moves, mut decisions) = (Vec::new(), 0);
    for position in depth..goal.chain.binders.len() {
        let forced = look.forced(position);
        // After a decision, a small goal is looked at again before anything else is set.
        if decisions == goal.stride() && (forced.is_none() || decisions == 1) {
            break;
        }
        decisions += usize::from(forced.is_none());
        moves.push(forced.unwrap_or_else(|| look.preferred(position)));
    }
    counters.decisions += decisions as u64;
    moves
}
