//! Carries a premise past moves of the winner, and past a cube of the loser.

use crate::{Prover, ViewPremise, replay};
use check::derivation::RuleError;
use formula::{Aig, Edge, Hint, Lemma, Lit, Var};
use rustc_hash::FxHashMap;
use support::{Cofactor, Journal, Workbench};

/// A premise after some moves.
#[derive(Clone)]
pub(super) struct Position {
    pub premise: ViewPremise,
    /// The unit of each variable of the outer move. The premise still reads these.
    units: FxHashMap<Var, Lemma>,
}

impl Position {
    pub fn new(premise: ViewPremise) -> Position {
        Position { premise, units: FxHashMap::default() }
    }

    /// Plays a term for each of some variables: a constant in the outermost block. The later
    /// variables of the loser become copies.
    pub fn play(&self, prover: &mut Prover, moves: &[(Var, Edge)]) -> Result<Position, RuleError> {
        let (mut next, edge) = (self.clone(), |var: Var| self.premise.variables[var.index()]);
        let binding =
            |&(var, term): &(Var, Edge)| (edge(var).node(), term.negate_if(edge(var).is_negated()));
        let (outer, inner): (Vec<_>, Vec<_>) =
            moves.iter().partition(|it| prover.is_outermost(edge(it.0)));
        let bindings = Vec::from_iter(outer.iter().map(binding));
        if !bindings.is_empty() {
            let played = bindings.iter().map(|it| it.0.edge().negate_if(it.1 == Edge::FALSE));
            prover.fix_outer_move(&Vec::from_iter(played))?;
            for ((played, binding), lemmas) in
                outer.iter().zip(&bindings).zip(prover.bind(&bindings)?)
            {
                next.units.insert(played.0, lemmas[usize::from(binding.1 == Edge::TRUE)]);
            }
        }
        if !inner.is_empty() {
            let branch = prover.branch(None, &Vec::from_iter(inner.iter().map(binding)))?;
            next.premise.lemma = prover.instantiate(self.premise.lemma, branch)?;
            for variable in &mut next.premise.variables {
                *variable = prover.copy(branch, variable.node())?.negate_if(variable.is_negated());
            }
            prover.close(branch)?;
        }
        Ok(next)
    }

    /// The lemma for the move of `var`, unless the premise has the constant in its place.
    pub fn unit(&self, var: Var) -> Option<Lemma> {
        self.units.get(&var).copied()
    }
}

/// Puts constants into the graph that a premise is about, under a *guard*: the conjunction of the
/// loser's decisions.
pub(super) struct Restriction {
    bench: Workbench,
    guard: Edge,
    /// The loser's goal and its lemma.
    goal: (Edge, Lemma),
    given: Vec<Lemma>,
    /// The true edges, with the lemmas that the guard implies them. A pure literal needs none.
    known: FxHashMap<Edge, Option<Lemma>>,
}

impl Restriction {
    pub fn new(aig: Aig, goal: Edge, premise: Lemma, decisions: &[Lit]) -> Restriction {
        let mut bench = Workbench { aig, journal: Journal::new(true) };
        let edges = decisions.iter().map(|&lit| Edge::of_lit(lit));
        let (guard, goal) = (bench.aig.and(edges.clone()), (goal, bench.journal.premise()));
        let known = edges.map(|edge| (edge, Some(bench.journal.conjunct(guard, edge)))).collect();
        Restriction { bench, guard, goal, given: vec![premise], known }
    }

    /// The winner plays `lit`. Without a lemma, the premise has the constant in its place.
    pub fn add_move(&mut self, lit: Lit, lemma: Option<Lemma>) {
        let (edge, journal) = (Edge::of_lit(lit), &mut self.bench.journal);
        self.given.extend(lemma);
        let lemma = match lemma {
            Some(_) => journal.given(self.given.len() - 1),
            None => journal.propagation(&[edge], &[]),
        };
        self.known.insert(edge, Some(lemma));
    }

    /// The goal has `clause`, of which all other literals are false by now.
    pub fn add_unit(&mut self, lit: Lit, clause: &[Lit]) {
        let (Workbench { aig, journal }, edges) =
            (&mut self.bench, clause.iter().map(|&it| Edge::of_lit(it)));
        let gate = aig.or(edges.clone());
        let falsified = edges.filter_map(|edge| *self.known.get(&!edge)?);
        let lemmas = falsified.chain([self.goal.1, journal.conjunct(self.goal.0, gate)]);
        let hints = Vec::from_iter(lemmas.map(Hint::from).chain([gate.into()]));
        let edge = Edge::of_lit(lit);
        self.known.insert(edge, Some(journal.propagation(&[!self.guard, edge], &hints)));
    }

    /// `lit` can only help the goal.
    pub fn add_pure(&mut self, lit: Lit) {
        self.known.insert(Edge::of_lit(lit), None);
    }

    /// The lemma that the guard implies what is left of the goal.
    pub fn finish(mut self, prover: &mut Prover, variables: &[Edge]) -> Result<Lemma, RuleError> {
        let cofactor = Cofactor::new(&mut self.bench.aig, self.goal.0, self.known.keys().copied());
        let reason =
            |_: &mut Workbench, edge| self.known[&edge].expect("a pure literal does no harm");
        let lemma = cofactor.carry(&mut self.bench, self.goal, self.guard, reason);
        Ok(replay(prover, &self.bench, variables, &self.given, &[lemma])?[0])
    }
}
