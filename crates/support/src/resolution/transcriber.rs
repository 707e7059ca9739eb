//! Writes chains of resolutions into a journal.
//!
//! A run of resolutions is one propagation, and a reduction is an instance. A merged literal of
//! `u` has a phase function, the value of `u` that falsifies it, and stands for "`u` differs from
//! its phase" (Balabanov, Jiang, Janota and Widl, Efficient Extraction of QBF (Counter)models
//! from Long-Distance Resolution Proofs, 2015).

use super::{CubeProver, Resolvent};
use crate::{Answer, Hint, Lemma, Workbench};
use formula::{Aig, Edge, Level, Lit, Node, Player, Prefix, Var};

/// A reduced clause with its lemma.
#[derive(Clone, Debug, Default)]
pub struct Proven {
    lemma: Lemma,
    lits: Box<[Lit]>,
    merged: Box<[(Var, Phase)]>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Phase {
    falsifying: Edge,
    /// True if the variable differs from `falsifying`.
    literal: Edge,
}

/// An entry of the winner's decision list.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The entry fires when these edges are all false.
    pub rest: Vec<Edge>,
    pub moves: Vec<(Node, Edge)>,
}

/// Follows the chains of one player. It reduces after every step.
#[derive(Debug)]
pub struct Transcriber {
    pub workbench: Workbench,
    /// Collects the reductions if it is set, for a caller who keeps no journal.
    pub reductions: Option<Vec<Reduction>>,
    edges: Vec<Edge>,
    resolvent: Resolvent,
    /// Valid for the variables that are merged in the resolvent.
    phases: Vec<Phase>,
    /// What the resolvent follows from, in the order of resolution.
    pending: Vec<Lemma>,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
}

impl Transcriber {
    /// `levels` and `edges` have an entry for each variable of the chains, which refute `loser`.
    /// The winner's variables must be variables of the graph.
    pub fn new(workbench: Workbench, levels: &[Level], edges: Vec<Edge>, loser: Player) -> Self {
        let mut resolvent = Resolvent::new(levels);
        resolvent.reset(loser);
        let phases = vec![Phase { falsifying: Edge::FALSE, literal: Edge::FALSE }; edges.len()];
        let (pending, clause, hints) = Default::default();
        Transcriber {
            workbench,
            reductions: None,
            edges,
            resolvent,
            phases,
            pending,
            clause,
            hints,
        }
    }

    pub fn edge(&self, lit: Lit) -> Edge {
        Edge::lookup(&self.edges, lit)
    }

    /// Starts a chain at a clause without opposite literals, which `hints` prove by propagation.
    pub fn start_at_axiom(&mut self, lits: &[Lit], hints: &[Hint]) {
        self.clause.clear();
        self.clause.extend(lits.iter().map(|&lit| Edge::lookup(&self.edges, lit)));
        let lemma = self.workbench.journal.propagation(&self.clause, hints);
        self.restart(lemma, lits);
        self.reduce();
    }

    /// Starts a chain at `negation`, the clause of an initial cube.
    pub fn start_at_cube(&mut self, negation: &[Lit], cubes: &mut CubeProver) {
        let cube = negation.iter().map(|&lit| Edge::lookup(&self.edges, !lit));
        let hints = cubes.hints(&mut self.workbench, cube);
        self.start_at_axiom(negation, &hints);
    }

    /// Starts a chain at the clause of `lits` and of "differs from its term" for each variable in
    /// `terms`, which are the winner's. `hints` prove it by propagation.
    pub fn start_at_terms(&mut self, lits: &[Lit], terms: &[(Var, Edge)], hints: &[Hint]) {
        self.restart(Lemma::default(), lits);
        for &(var, falsifying) in terms {
            if falsifying.is_constant() {
                self.resolvent.insert(var.lit(falsifying == Edge::FALSE));
            } else {
                let literal = self.workbench.aig.xor(self.edges[var.index()], falsifying);
                self.set_merged(var, Phase { falsifying, literal });
            }
        }
        let clause: Vec<Edge> = self.resolvent.lits().map(|lit| self.phase(lit).literal).collect();
        self.pending[0] = self.workbench.journal.propagation(&clause, hints);
        self.reduce();
    }

    pub fn start_at(&mut self, first: &Proven) {
        self.restart(first.lemma, &first.lits);
        for &(var, phase) in &first.merged {
            self.set_merged(var, phase);
        }
    }

    /// Resolves with `reason` on its literal `pivot`. Either clause may have lost the pivot to a
    /// reduction that the original proof put off, and is then the result.
    pub fn resolve(&mut self, pivot: Lit, reason: &Proven) {
        if !self.resolvent.contains(!pivot) {
            return;
        }
        if !reason.lits.contains(&pivot) {
            return self.start_at(reason);
        }
        self.resolvent.remove(!pivot);
        let mut links = Vec::new();
        self.clause.clear();
        self.clause.push(self.edge(pivot));
        for &lit in reason.lits.iter().filter(|&&lit| lit != pivot) {
            let literal = if self.resolvent.contains(!lit) {
                self.merge(pivot, lit.var(), self.plain_phase(lit), &mut links)
            } else {
                self.resolvent.insert(lit);
                self.edge(lit)
            };
            self.clause.push(literal);
        }
        for &(var, phase) in &reason.merged {
            let literal = self.merge(pivot, var, phase, &mut links);
            self.clause.push(literal);
        }
        let mut lemma = reason.lemma;
        if !links.is_empty() {
            links.push(lemma.into());
            lemma = self.workbench.journal.propagation(&self.clause, &links);
        }
        self.pending.push(lemma);
        self.reduce();
    }

    /// Ends the chain.
    pub fn finish(&mut self) -> Proven {
        let lemma = self.prove_resolvent();
        let is_merged = |lit: &Lit| self.resolvent.is_merged(lit.var());
        let merged = self.resolvent.lits().filter(|lit| lit.is_positive() && is_merged(lit));
        Proven {
            lemma,
            lits: self.resolvent.lits().filter(|lit| !is_merged(lit)).collect(),
            merged: merged.map(|lit| (lit.var(), self.phases[lit.var().index()])).collect(),
        }
    }

    /// Ends the proof at a clause that has only the winner's outermost variables.
    pub fn conclude(&mut self, last: &Proven, prefix: &Prefix) -> Answer {
        self.start_at(last);
        let winner = self.resolvent.player().opponent();
        let outer_move = self.resolvent.outer_move(prefix);
        let edges: Vec<Edge> = outer_move.iter().map(|&lit| self.edge(lit)).collect();
        let refutation = self.workbench.journal.conclude(last.lemma, &edges, &[]);
        Answer { winner, outer_move, refutation }
    }

    fn restart(&mut self, lemma: Lemma, lits: &[Lit]) {
        self.resolvent.reset(self.resolvent.player());
        for &lit in lits {
            self.resolvent.insert(lit);
        }
        self.pending.clear();
        self.pending.push(lemma);
    }

    fn plain_phase(&self, lit: Lit) -> Phase {
        Phase { falsifying: Edge::constant(lit.is_negative()), literal: self.edge(lit) }
    }

    /// The phase of a literal of the resolvent.
    fn phase(&self, lit: Lit) -> Phase {
        match self.resolvent.contains(!lit) {
            true => self.phases[lit.var().index()],
            false => self.plain_phase(lit),
        }
    }

    fn set_merged(&mut self, var: Var, phase: Phase) {
        self.resolvent.insert(var.positive());
        self.resolvent.insert(var.negative());
        self.phases[var.index()] = phase;
    }

    /// Adds the reason's phase of `var` to the resolvent, and returns the literal that results.
    /// `links` gets the lemma that leads there from the reason's literal.
    fn merge(&mut self, pivot: Lit, var: Var, theirs: Phase, links: &mut Vec<Hint>) -> Edge {
        let present = [var.positive(), var.negative()];
        let present = present.into_iter().find(|&lit| self.resolvent.contains(lit));
        let Some(ours) = present.map(|lit| self.phase(lit)).filter(|&ours| ours != theirs) else {
            self.set_merged(var, theirs);
            return theirs.literal;
        };
        let (pivot, variable) = (self.edge(pivot), self.edge(var.positive()));
        let Workbench { aig, journal } = &mut self.workbench;
        let choice = multiplexer(aig, pivot, ours.falsifying, theirs.falsifying);
        let differs = multiplexer(aig, variable, !choice[2], choice[2]);
        let mut link = |case: Edge, old: Phase| {
            let before = multiplexer(aig, variable, !old.falsifying, old.falsifying);
            let gates = [before, differs, choice];
            let mut hints = [Hint::default(); 10];
            for (hint, &gate) in hints[1..].iter_mut().zip(gates.as_flattened()) {
                *hint = Hint::gate(gate);
            }
            let clause = [!case, !old.literal, differs[2], variable];
            hints[0] = journal.propagation(&clause, &hints[1..]).into();
            journal.propagation(&clause[..3], &hints)
        };
        self.pending.push(link(pivot, ours));
        links.push(link(!pivot, theirs).into());
        self.set_merged(var, Phase { falsifying: choice[2], literal: differs[2] });
        differs[2]
    }

    fn prove_resolvent(&mut self) -> Lemma {
        if self.pending.len() > 1 {
            let mut clause = std::mem::take(&mut self.clause);
            clause.clear();
            clause.extend(self.resolvent.lits().map(|lit| self.phase(lit).literal));
            self.hints.clear();
            self.hints.extend(self.pending.drain(..).rev().map(Hint::from));
            self.pending.push(self.workbench.journal.propagation(&clause, &self.hints));
            self.clause = clause;
        }
        self.pending[0]
    }

    fn reduce(&mut self) {
        if self.resolvent.reducible().is_none() {
            return;
        }
        self.prove_resolvent();
        let mut moves: Vec<(Node, Edge)> = Vec::new();
        while let Some(lits) = self.resolvent.reducible().map(<[Lit]>::to_vec) {
            let mut has_merged = false;
            for lit in lits {
                let is_merged = self.resolvent.is_merged(lit.var());
                has_merged |= is_merged;
                if !is_merged || lit.is_positive() {
                    moves.push((self.edge(lit).node(), self.phase(lit).falsifying));
                }
            }
            self.resolvent.drop_reducible();
            // A phase reads earlier pivots, which an earlier move in the same branch would copy.
            if has_merged || self.resolvent.reducible().is_none() {
                let branch = self.workbench.journal.branch(None, &moves);
                self.pending[0] = self.workbench.journal.instance(self.pending[0], branch);
                if let Some(mut reductions) = self.reductions.take() {
                    let rest = self.resolvent.lits().map(|lit| self.phase(lit).literal).collect();
                    reductions.push(Reduction { rest, moves: moves.clone() });
                    self.reductions = Some(reductions);
                }
                moves.clear();
            }
        }
    }
}

/// The two inner gates of `Aig::ite`, and its result.
pub fn multiplexer(aig: &mut Aig, condition: Edge, then: Edge, otherwise: Edge) -> [Edge; 3] {
    let cases = [aig.and([condition, then]), aig.and([!condition, otherwise])];
    [cases[0], cases[1], aig.or(cases)]
}
