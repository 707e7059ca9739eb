//! One derivation from the `.qed` proofs of the parts.
//!
//! If the owner of the cubes wins, the cube joins the outer move of its one part. Otherwise each
//! part gets variables of its own, so that its bindings leave the others alone, and a *guard*: the
//! conjunction of its cube. With the negated guard in each lemma, its proof refutes the cube.

use super::repeat::Repeat;
use super::{CubeTree, Part};
use crate::{Import, Keep, Prover};
use check::derivation::{Derivation, FileError, RuleError};
use formats::qed::{Header, Reader};
use formula::{Edge, Formula, Hint, Lemma, Lit, Node, Player};
use rustc_hash::FxHashMap;
use std::io::Read;

#[derive(Debug, thiserror::Error)]
pub enum JoinError {
    #[error(transparent)]
    Proof(#[from] FileError),
    #[error("its proof is the loser's")]
    OtherWinner,
    #[error(transparent)]
    Rule(#[from] RuleError),
}

#[derive(Debug)]
pub struct Joined<'a> {
    formula: &'a Formula,
    tree: &'a CubeTree,
    prover: Prover,
    /// By node of the tree: the lemma that its cube is false.
    refuted: Vec<Option<Lemma>>,
}

/// Where the proof of a part starts in the whole.
pub(super) struct Start {
    pub guard: Edge,
    /// The edge for each variable of the part.
    pub variables: Vec<Edge>,
    /// The premise and the units of the outer move, each unless the guard is false.
    pub lemmas: Vec<Lemma>,
}

impl<'a> Joined<'a> {
    pub fn new(formula: &'a Formula, tree: &'a CubeTree, winner: Player, keep: Keep) -> Self {
        let prover = Prover::new(formula, winner, keep);
        Joined { formula, tree, prover, refuted: vec![None; tree.node_count()] }
    }

    /// Adds the proof of a part: just one if the winner owns the cubes, and else each of them.
    pub fn add(&mut self, part: usize, proof: &mut dyn Read) -> Result<(), JoinError> {
        let cube = self.tree.cube(part);
        let formula = Part::new(self.formula, cube).formula;
        let (header, mut reader) = Reader::new(proof).map_err(FileError::from)?;
        // Another process has written these steps, and the prover takes only valid ones.
        let mut kernel = Derivation::start(&formula, &header).map_err(FileError::Header)?;
        if header.winner != self.prover.winner() {
            return Err(JoinError::OtherWinner);
        }
        let owns_cubes = self.formula.prefix.outer_block_of(header.winner).is_some();
        let start = if owns_cubes { self.play(cube, &header)? } else { self.assume(cube)? };
        let (guard, (aig, _)) = (start.guard, formula.to_aig());
        let mut import = Import::new(&aig, &start.variables);
        let nodes =
            (0..aig.node_count()).map(|at| import.edge(&mut self.prover, Node::new(at).edge()));
        let nodes = nodes.collect();
        let mut repeat = Repeat::new(&mut self.prover, self.formula, start, nodes);
        let mut last = Lemma::PREMISE;
        while let Some(step) = reader.step().map_err(FileError::from)? {
            if let Err(cause) = kernel.apply(step) {
                let rule = step.tag().word();
                return Err(FileError::Step { place: reader.place(), rule, cause }.into());
            }
            last = repeat.step(step)?.unwrap_or(last);
        }
        let (node, clause) = if owns_cubes { (0, &[][..]) } else { (self.tree.leaves[part], cube) };
        let lemma = self.prover.propagate(&negation(clause), &[guard.into(), last.into()])?;
        self.refuted[node] = Some(lemma);
        Ok(())
    }

    /// The derivation and its empty lemma.
    pub fn finish(mut self) -> Result<(Prover, Lemma), RuleError> {
        for (index, &(node, _)) in self.tree.splits.iter().enumerate().rev() {
            if let [Some(low), Some(high)] = self.refuted[2 * index + 1..][..2] {
                let clause = negation(self.tree.cube_at(node));
                self.refuted[node] =
                    Some(self.prover.propagate(&clause, &[low.into(), high.into()])?);
            }
        }
        Ok((self.prover, self.refuted[0].ok_or(RuleError::NotEmpty)?))
    }

    /// Plays the cube, and the part's move elsewhere. The part sees its whole move as constants.
    fn play(&mut self, cube: &[Lit], header: &Header) -> Result<Start, RuleError> {
        let mut variables: Vec<Edge> = self.formula.prefix.vars().map(Edge::of_var).collect();
        let (mut outer_move, mut units) = (Vec::new(), Vec::new());
        for lit in header.outer_move.iter().map(|edge| edge.to_lit()) {
            variables[lit.var().index()] = Edge::constant(lit.is_positive());
            outer_move.push(Edge::of_lit(lit.negate_if(cube.contains(&!lit))));
        }
        self.prover.fix_outer_move(&outer_move)?;
        let bindings: Vec<_> =
            outer_move.iter().map(|it| (it.node(), Edge::constant(!it.is_negated()))).collect();
        for (&edge, lemmas) in outer_move.iter().zip(self.prover.bind(&bindings)?) {
            units.push((edge, lemmas[usize::from(!edge.is_negated())]));
        }
        let mut lemmas = vec![self.restrict(Edge::TRUE, &units)?];
        for _ in &outer_move {
            lemmas.push(self.prover.propagate(&[Edge::TRUE], &[])?);
        }
        Ok(Start { guard: Edge::TRUE, variables, lemmas })
    }

    /// Assumes the cube, and moves each variable of the winner to a new one.
    fn assume(&mut self, cube: &[Lit]) -> Result<Start, RuleError> {
        let (prover, prefix) = (&mut self.prover, &self.formula.prefix);
        let edges = || cube.iter().map(|&lit| Edge::of_lit(lit));
        let guard = prover.and(edges());
        let units = edges().map(|edge| Ok((edge, prover.conjunct(guard, edge)?)));
        let units = units.collect::<Result<Vec<_>, RuleError>>()?;
        let mut premise = self.restrict(guard, &units)?;
        let prover = &mut self.prover;
        let mut variables: Vec<Edge> = prefix.vars().map(Edge::of_var).collect();
        let winner = prover.winner();
        let moves = prefix
            .vars_of(winner)
            .map(|var| Ok((Edge::of_var(var).node(), prover.add_independent(prefix.level(var))?)));
        let moves = moves.collect::<Result<Vec<_>, RuleError>>()?;
        if !moves.is_empty() {
            let branch = prover.branch(None, &moves)?;
            premise = prover.instantiate(premise, branch)?;
            for variable in &mut variables {
                *variable = prover.copy(branch, variable.node())?;
            }
            prover.close(branch)?;
        }
        Ok(Start { guard, variables, lemmas: vec![premise] })
    }

    /// The premise with the edges of `units` made true, unless `guard` is false. Each has the
    /// lemma that the guard implies it.
    fn restrict(&mut self, guard: Edge, units: &[(Edge, Lemma)]) -> Result<Lemma, RuleError> {
        let prover = &mut self.prover;
        let goal = prover.root().negate_if(prover.winner().goal());
        // For each edge that changes: its image, and the lemma that it implies that.
        let mut links: FxHashMap<Edge, (Edge, Lemma)> = FxHashMap::default();
        for &(edge, unit) in units {
            links.extend([(edge, (Edge::TRUE, unit)), (!edge, (Edge::FALSE, unit))]);
        }
        for gate in prover.aig().cone([goal]) {
            let inputs = prover.aig().inputs(gate).to_vec();
            if !inputs.iter().any(|input| links.contains_key(input)) {
                continue;
            }
            let image =
                prover.and(inputs.iter().map(|it| links.get(it).map_or(*it, |link| link.0)));
            for is_negated in [false, true] {
                let (from, to) = (gate.edge().negate_if(is_negated), image.negate_if(is_negated));
                let across = inputs.iter().filter_map(|it| links.get(&it.negate_if(is_negated)));
                let ends = if is_negated { [to, from] } else { [from, to] }.map(Hint::from);
                let hints = [ends[0]].into_iter().chain(across.map(|link| link.1.into()));
                let hints: Vec<Hint> = hints.chain([ends[1]]).collect();
                links.insert(from, (to, prover.propagate(&[!guard, !from, to], &hints)?));
            }
        }
        let (image, link) = links.get(&goal).copied().unwrap_or((goal, Lemma::PREMISE));
        let premise = prover.propagate(&[!guard, image], &[Lemma::PREMISE.into(), link.into()])?;
        for (edge, (_, link)) in links {
            if prover.aig().is_gate(edge.node()) {
                prover.release(link);
            }
        }
        Ok(premise)
    }
}

fn negation(cube: &[Lit]) -> Vec<Edge> {
    cube.iter().map(|&lit| !Edge::of_lit(lit)).collect()
}
