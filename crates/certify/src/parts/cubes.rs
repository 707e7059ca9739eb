//! One derivation from the evidence for the decisive cubes of a tree.
//!
//! The proof of a part holds under a *guard*, the conjunction of the loser's decisions, and so
//! refutes these. Resolution along the loser's splits then leaves the empty lemma. The winner's
//! decisions are moves.

use super::play::{Position, Restriction};
use super::repeat::Proof;
use super::translate::Played;
use super::{JoinError, unreadable};
use crate::{Keep, Prover, ViewPremise};
use check::derivation::RuleError;
use formula::{Edge, Formula, Hint, Lemma, Level, Lit, Matrix, Player, Strategy, Var};
use rustc_hash::FxHashMap;
use simplify::cubes::{Cube, CubeId, CubeTree, Implied, Split};
use std::io::Read;
use std::rc::Rc;
use support::View;

/// The evidence for each part. An error is its cause.
pub trait PartFiles {
    fn strategy(&self, id: CubeId, part: &Formula) -> Result<Strategy, String>;

    /// The LRAT proof of the strategy if one was asked for, and else a `.qed` proof.
    fn proof(&self, id: CubeId) -> Result<Box<dyn Read + '_>, String>;
}

type Failed = (CubeId, JoinError);

/// The derivation for a tree that is decided, and its empty lemma. With `keep.record`, it comes
/// from the strategies of the parts.
pub fn join_cubes(
    tree: &CubeTree,
    files: &dyn PartFiles,
    keep: Keep,
) -> Result<(Prover, Lemma), Failed> {
    let winner = tree.winner().ok_or((CubeId::ROOT, RuleError::NotEmpty.into()))?;
    let (prover, decisive) = (Prover::new(tree.formula, winner, keep), tree.decisive());
    let view = View::of_formula(tree.formula);
    let mut join = Join { tree, files, view, winner, prover, refuted: FxHashMap::default() };
    if keep.record {
        join.follow_strategies(&decisive)?
    } else {
        join.repeat_proofs(&decisive)?
    }
    for &(id, split) in decisive.iter().rev() {
        split
            .map(|split| join.resolve(id, split))
            .transpose()
            .map_err(|error| (id, error.into()))?;
    }
    let empty = join.refuted[&decisive[0].0].1;
    Ok((join.prover, empty))
}

struct Join<'a> {
    tree: &'a CubeTree<'a>,
    files: &'a dyn PartFiles,
    view: View,
    winner: Player,
    prover: Prover,
    /// The negations of the loser's decisions in a cube, and the lemma of these.
    refuted: FxHashMap<CubeId, (Vec<Edge>, Lemma)>,
}

impl Join<'_> {
    /// Both halves of the loser's split must be about the same copy of its variable. So the winner's
    /// earlier moves are played before the split.
    fn repeat_proofs(&mut self, decisive: &[(CubeId, Option<Split>)]) -> Result<(), Failed> {
        let start = Position::new(ViewPremise::of_formula(self.tree.formula));
        // For each cube that is still to come: its position, and the first level that is not played.
        let mut pending = vec![(Rc::new(start), Level(0))];
        for &(id, split) in decisive {
            let (mut position, played) = pending.pop().expect("parents come first");
            let Some((var, _)) = split else {
                self.repeat_proof(id, &position, played).map_err(|error| (id, error))?;
                continue;
            };
            let level = self.view.prefix.level(var);
            if level > played {
                let mut moves = self.constants(&self.tree.cube(id), played);
                moves.retain(|it| self.view.prefix.level(it.0) < level);
                position =
                    Rc::new(position.play(&mut self.prover, &moves).map_err(|it| (id, it.into()))?);
            }
            pending.extend([(position.clone(), level), (position, level)]);
        }
        Ok(())
    }

    fn repeat_proof(
        &mut self,
        id: CubeId,
        position: &Position,
        played: Level,
    ) -> Result<(), JoinError> {
        let (cube, prefix) = (self.tree.cube(id), &self.tree.formula.prefix);
        let constants = self.constants(&cube, played);
        if cube.winner.is_some() {
            let position = position.play(&mut self.prover, &constants)?;
            let lemma = self.restrict(&cube, &position.premise, &[], |var| position.unit(var))?;
            return Ok(self.refute(id, &cube, &position.premise.variables, &[lemma])?);
        }
        let (part, values, open) =
            (cube.part(self.tree.formula), cube.values(prefix), cube.level(prefix));
        let mut source = self.files.proof(id).map_err(unreadable)?;
        let proof =
            Proof::open(&part, self.winner, &mut source, |var| prefix.level(var).max(open))?;
        let is_free = |var: Var| values[var.index()].is_none();
        let position = proof.enter(&mut self.prover, position, constants, is_free)?;
        let outer_move =
            Vec::from_iter(proof.outer_move.iter().copied().filter(|it| is_free(it.var())));
        let premise =
            self.restrict(&cube, &position.premise, &outer_move, |var| position.unit(var))?;
        let variables = &position.premise.variables;
        let guard = self.guard(&cube, variables);
        let lemma =
            proof.repeat(&mut self.prover, (guard, premise), only_free(variables, &values))?;
        Ok(self.refute(id, &cube, variables, &[lemma])?)
    }

    /// Binds each variable of the winner to multiplexers on the loser's splits.
    fn follow_strategies(&mut self, decisive: &[(CubeId, Option<Split>)]) -> Result<(), Failed> {
        let vars = Vec::from_iter(self.view.prefix.vars_of(self.winner));
        // By cube and by variable: the function, and the gates of its multiplexer.
        let mut functions: FxHashMap<CubeId, Vec<[Edge; 3]>> = FxHashMap::default();
        let (mut strategies, mut parents) = (FxHashMap::default(), FxHashMap::default());
        for &(id, split) in decisive.iter().rev() {
            let own = if let Some((var, children)) = split {
                parents.extend(children.map(|child| (child, id)));
                let cases = functions[&children[0]].iter().zip(&functions[&children[1]]);
                cases
                    .map(|(low, high)| multiplexer(&mut self.prover, var, [low[0], high[0]]))
                    .collect()
            } else {
                let (terms, played) = self.read_functions(id).map_err(|error| (id, error))?;
                strategies.insert(id, played);
                vars.iter().map(|var| [terms[var.index()], Edge::FALSE, Edge::FALSE]).collect()
            };
            functions.insert(id, own);
        }
        let root = decisive[0].0;
        let bindings =
            vars.iter().zip(&functions[&root]).map(|(&var, it)| (Edge::of_var(var).node(), it[0]));
        let bound = self
            .prover
            .bind(&Vec::from_iter(bindings))
            .and_then(|it| self.prover.fix_outer_move(&[]).map(|()| it));
        let bound = bound.map_err(|error| (root, error.into()))?;
        for &(id, _) in decisive.iter().filter(|it| it.1.is_none()) {
            let above =
                Vec::from_iter(std::iter::successors(parents.get(&id), |it| parents.get(it)));
            let reasons = |at: usize| {
                let gates = above.iter().flat_map(|&parent| functions[parent][at]);
                let gates = gates.filter(|gate| !gate.is_constant()).map(Hint::from);
                (
                    functions[&id][at][0],
                    bound[at].map(Hint::from).into_iter().chain(gates).collect(),
                )
            };
            let played = strategies.remove(&id).flatten();
            self.follow_strategy(id, played, &vars, reasons).map_err(|error| (id, error))?;
        }
        Ok(())
    }

    /// By variable: what the winner plays in a cube. Also the strategy of its part, if it has one.
    fn read_functions(&mut self, id: CubeId) -> Result<(Vec<Edge>, Option<Played>), JoinError> {
        let (cube, formula) = (self.tree.cube(id), self.tree.formula);
        let values = cube.values(&formula.prefix);
        let mut terms = Vec::from_iter(values.iter().map(|it| Edge::constant(*it == Some(true))));
        if cube.winner.is_some() {
            return Ok((terms, None));
        }
        let (part, variables) = (cube.part(formula), ViewPremise::of_formula(formula).variables);
        let strategy = self.files.strategy(id, &part).map_err(unreadable)?;
        let played =
            Played::new(&mut self.prover, &part, strategy, &only_free(&variables, &values))?;
        let free = played.functions().filter(|it| values[it.0.index()].is_none());
        free.for_each(|(var, function)| terms[var.index()] = function);
        Ok((terms, Some(played)))
    }

    /// By position in `vars`, `reasons` gives the function in this cube, and the hints that the
    /// variable equals it there.
    fn follow_strategy(
        &mut self,
        id: CubeId,
        played: Option<Played>,
        vars: &[Var],
        reasons: impl Fn(usize) -> (Edge, Vec<Hint>),
    ) -> Result<(), JoinError> {
        let (cube, formula) = (self.tree.cube(id), self.tree.formula);
        let (values, premise) = (cube.values(&formula.prefix), ViewPremise::of_formula(formula));
        let (guard, mut links) = (self.guard(&cube, &premise.variables), vec![None; values.len()]);
        for (at, &var) in vars.iter().enumerate() {
            let ((function, mut hints), edge) = (reasons(at), Edge::of_var(var));
            hints.insert(0, guard.into());
            let forward = self.prover.propagate(&[!guard, !edge, function], &hints)?;
            links[var.index()] =
                Some([forward, self.prover.propagate(&[!guard, edge, !function], &hints)?]);
        }
        let unit = |var: Var| Some(links[var.index()]?[usize::from(values[var.index()]?)]);
        let mut lemmas = vec![self.restrict(&cube, &premise, &[], unit)?];
        if let Some(played) = played {
            let link = |(var, _): (Var, Edge)| {
                links[var.index()].filter(|_| values[var.index()].is_none())
            };
            let links = Vec::from_iter(played.functions().map(link));
            let part = (&cube.part(formula), only_free(&premise.variables, &values));
            let mut proof = self.files.proof(id).map_err(unreadable)?;
            lemmas.push(played.translate(&mut self.prover, part, (guard, &links), &mut proof)?);
        }
        Ok(self.refute(id, &cube, &premise.variables, &lemmas)?)
    }

    /// The winner's moves from level `first` on that the cube fixes.
    fn constants(&self, cube: &Cube, first: Level) -> Vec<(Var, Edge)> {
        let (prefix, values) = (&self.view.prefix, cube.values(&self.view.prefix));
        let vars = prefix.vars_of(self.winner).filter(|&var| prefix.level(var) >= first);
        vars.filter_map(|var| Some((var, Edge::constant(values[var.index()]?)))).collect()
    }

    /// The lemma that the guard implies the loser's goal in the part, after `outer_move`.
    fn restrict(
        &mut self,
        cube: &Cube,
        premise: &ViewPremise,
        outer_move: &[Lit],
        unit: impl Fn(Var) -> Option<Lemma>,
    ) -> Result<Lemma, RuleError> {
        let (goal, decisions) =
            (self.view.root.negate_if(self.winner.goal()), self.losers_decisions(cube));
        let mut restriction =
            Restriction::new(self.view.aig.clone(), goal, premise.lemma, &decisions);
        let moves = cube.lits().filter(|lit| self.view.prefix.owner(lit.var()) == self.winner);
        moves
            .chain(outer_move.iter().copied())
            .for_each(|lit| restriction.add_move(lit, unit(lit.var())));
        if let (Matrix::Cnf(cnf), Player::Forall) = (&self.tree.formula.matrix, self.winner) {
            for &(lit, implied) in &cube.implied {
                match implied {
                    Implied::Unit(clause) => restriction.add_unit(lit, &cnf[clause as usize]),
                    Implied::Pure => restriction.add_pure(lit),
                }
            }
        }
        restriction.finish(&mut self.prover, &premise.variables)
    }

    fn losers_decisions(&self, cube: &Cube) -> Vec<Lit> {
        cube.decisions
            .iter()
            .copied()
            .filter(|it| self.view.prefix.owner(it.var()) != self.winner)
            .collect()
    }

    fn guard(&mut self, cube: &Cube, variables: &[Edge]) -> Edge {
        let decisions = self.losers_decisions(cube);
        self.prover.and(decisions.into_iter().map(|lit| Edge::lookup(variables, lit)))
    }

    /// `lemmas` contradict the guard.
    fn refute(
        &mut self,
        id: CubeId,
        cube: &Cube,
        variables: &[Edge],
        lemmas: &[Lemma],
    ) -> Result<(), RuleError> {
        let clause = Vec::from_iter(
            self.losers_decisions(cube).into_iter().map(|it| !Edge::lookup(variables, it)),
        );
        let hints = [self.guard(cube, variables).into()]
            .into_iter()
            .chain(lemmas.iter().map(|&it| Hint::from(it)));
        let lemma = self.prover.propagate(&clause, &Vec::from_iter(hints))?;
        self.refuted.insert(id, (clause, lemma));
        Ok(())
    }

    fn resolve(&mut self, id: CubeId, (_, children): Split) -> Result<(), RuleError> {
        let [(mut clause, low), (_, high)] =
            children.map(|it| self.refuted.remove(&it).expect("children come first"));
        clause.pop();
        let lemma = self.prover.propagate(&clause, &[low.into(), high.into()])?;
        self.refuted.insert(id, (clause, lemma));
        Ok(())
    }
}

/// A part does not read the variables that have a value, so any edge can stand for them.
fn only_free(variables: &[Edge], values: &[Option<bool>]) -> Vec<Edge> {
    variables.iter().zip(values).map(|(&edge, value)| value.map_or(edge, |_| Edge::FALSE)).collect()
}

/// The result, and the gates for a false and a true `var`.
fn multiplexer(prover: &mut Prover, var: Var, [low, high]: [Edge; 2]) -> [Edge; 3] {
    if low == high {
        return [low, Edge::FALSE, Edge::FALSE];
    }
    let cases = [prover.and([!Edge::of_var(var), low]), prover.and([Edge::of_var(var), high])];
    [prover.or(cases), cases[0], cases[1]]
}
