//! Repeats the steps of a part's proof in the whole. The prover works out all images anew.

use super::JoinError;
use super::play::Position;
use crate::{Import, Prover};
use check::derivation::{Branch, Derivation, FileError, RuleError, Step};
use formats::qed::{Move, Reader};
use formula::{Edge, Formula, Hint, HintKind, Lemma, Level, Lit, Node, Player, Var};
use rustc_hash::FxHashMap;
use std::io::Read;

/// The proof of a part, before its first step.
pub(super) struct Proof<'a> {
    part: &'a Formula,
    reader: Reader<'a>,
    /// Someone else has written the steps, and the prover takes only valid ones.
    kernel: Derivation,
    winner: Player,
    pub outer_move: Vec<Lit>,
    /// The level in the whole for each level of the part.
    levels: Vec<Level>,
}

impl<'a> Proof<'a> {
    /// `level` is that of a variable of the part in the whole.
    pub fn open(
        part: &'a Formula,
        winner: Player,
        source: &'a mut dyn Read,
        level: impl Fn(Var) -> Level,
    ) -> Result<Proof<'a>, JoinError> {
        let (header, reader) = Reader::new(source).map_err(FileError::from)?;
        let kernel = Derivation::start(part, &header).map_err(FileError::Header)?;
        if header.winner != winner {
            return Err(JoinError::OtherWinner);
        }
        // A block of the part may span several of the whole. The winner then moves early.
        let mut levels = Vec::new();
        for block in part.prefix.blocks() {
            let spanned = block.vars.iter().map(|&var| level(var));
            let own = if block.level.player() == winner { spanned.min() } else { spanned.max() };
            let own = own.expect("no block is empty");
            // What the winner chooses before the first block must still follow the cube.
            levels.resize(block.level.index(), own.round_up_to(winner));
            levels.push(own);
        }
        let outer_move = header.outer_move.iter().map(|edge| edge.to_lit()).collect();
        Ok(Proof { part, reader, kernel, winner, outer_move, levels })
    }

    /// Plays the outer move, and a new variable for each other one of the winner, so that the
    /// bindings of this part leave others alone. `constants` come first, and are for the whole.
    pub fn enter(
        &self,
        prover: &mut Prover,
        position: &Position,
        mut constants: Vec<(Var, Edge)>,
        is_free: impl Fn(Var) -> bool,
    ) -> Result<Position, RuleError> {
        let played = self.outer_move.iter().filter(|lit| is_free(lit.var()));
        constants.extend(played.map(|lit| (lit.var(), Edge::constant(lit.is_positive()))));
        for (var, level) in self.later_variables().filter(|it| is_free(it.0)) {
            constants.push((var, prover.add_independent(level)?));
        }
        position.play(prover, &constants)
    }

    /// The lemma that `guard` is false. `premise` says that it implies the loser's goal in the
    /// part, and is used up. The variables of the outer move need no entry in `variables`.
    pub fn repeat(
        mut self,
        prover: &mut Prover,
        (guard, premise): (Edge, Lemma),
        mut variables: Vec<Edge>,
    ) -> Result<Lemma, JoinError> {
        let mut lemmas = vec![Some(premise)];
        for lit in &self.outer_move {
            variables[lit.var().index()] = Edge::constant(lit.is_positive());
            lemmas.push(Some(prover.propagate(&[Edge::TRUE], &[])?));
        }
        // The proof may move a variable that the part does not read.
        for (var, level) in self.later_variables() {
            if variables[var.index()].is_constant() {
                variables[var.index()] = prover.add_independent(level)?;
            }
        }
        let (aig, _) = self.part.to_aig();
        let mut import = Import::new(&aig, &variables);
        let nodes =
            (0..aig.node_count()).map(|at| import.edge(prover, Node::new(at).edge())).collect();
        let (branches, clause, hints) = Default::default();
        let levels = &self.levels;
        let mut repeat = Repeat {
            prover,
            guard,
            levels,
            nodes,
            lemmas,
            branches,
            branch_count: 0,
            clause,
            hints,
        };
        let mut last = None;
        while let Some(step) = self.reader.step().map_err(FileError::from)? {
            if let Err(cause) = self.kernel.apply(step) {
                let rule = step.tag().word();
                return Err(FileError::Step { place: self.reader.place(), rule, cause }.into());
            }
            last = repeat.step(step)?;
        }
        Ok(last.ok_or(RuleError::NotEmpty)?)
    }

    /// The winner's variables after the outer move, with their levels in the whole.
    fn later_variables(&self) -> impl Iterator<Item = (Var, Level)> {
        let blocks =
            self.part.prefix.blocks().iter().skip(1).filter(|it| it.level.player() == self.winner);
        blocks
            .flat_map(|block| block.vars.iter().map(|&var| (var, self.levels[block.level.index()])))
    }
}

struct Repeat<'a> {
    prover: &'a mut Prover,
    guard: Edge,
    levels: &'a [Level],
    /// What stands for each node, slot and open branch of the part.
    nodes: Vec<Edge>,
    lemmas: Vec<Option<Lemma>>,
    branches: FxHashMap<Branch, (Branch, Vec<Move>)>,
    branch_count: usize,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
}

impl Repeat<'_> {
    /// Takes a step that the kernel has accepted. The last one gives the lemma that ends the part.
    fn step(&mut self, step: Step) -> Result<Option<Lemma>, RuleError> {
        match step {
            Step::Gate(inputs) => {
                let gate = self.prover.and(inputs.iter().map(|input| input.image_in(&self.nodes)));
                self.nodes.push(gate);
            }
            Step::Variable(level) => {
                self.nodes.push(self.prover.add_independent(self.level(level))?);
            }
            Step::Name { slots, level, term } => {
                let term = self.edge(term);
                let level = self.level(level).max(self.prover.aig().level(term.node()));
                let (name, lemmas) = self.prover.name(level, term)?;
                self.nodes.push(name);
                slots.into_iter().zip(lemmas).for_each(|(slot, lemma)| self.put(slot, Some(lemma)));
            }
            Step::Conjunct { slot, gate, input } => {
                let lemma = self.prover.conjunct(self.edge(gate.edge()), self.edge(input))?;
                self.put(slot, Some(lemma));
            }
            Step::Propagate { slot, clause, hints } => self.propagate(slot, clause, hints)?,
            Step::Branch { parent, moves } => self.open(parent, moves)?,
            Step::Images { branch, entries } => {
                let branch = self.branches[&branch].0;
                for (node, _) in entries.iter().filter(|entry| entry.1.is_none()) {
                    let edge = self.edge(node.edge());
                    self.nodes
                        .push(self.prover.copy(branch, edge.node())?.negate_if(edge.is_negated()));
                }
            }
            Step::Instance { slot, branch, source } => {
                let lemma =
                    self.prover.instantiate(self.lemma(source), self.branches[&branch].0)?;
                self.put(slot, Some(lemma));
            }
            Step::Bind { branch, slots } => {
                let lemmas = self.prover.bind(&self.branches[&branch].1)?;
                self.branches.clear();
                slots.iter().zip(lemmas.concat()).for_each(|(&slot, it)| self.put(slot, Some(it)));
            }
            Step::Delete(slots) => slots.iter().for_each(|&slot| self.put(slot, None)),
            Step::Forget(_) => {}
            Step::Close(branch) => {
                self.branches.remove(&branch).map(|open| self.prover.close(open.0)).transpose()?;
            }
            Step::End(slot) => {
                let last = self.lemmas[slot.index()].take();
                self.lemmas.drain(..).flatten().for_each(|lemma| self.prover.release(lemma));
                return Ok(last);
            }
        }
        Ok(None)
    }

    fn propagate(&mut self, slot: Lemma, clause: &[Edge], hints: &[Hint]) -> Result<(), RuleError> {
        self.clause.clear();
        self.clause
            .extend(clause.iter().map(|edge| edge.image_in(&self.nodes)).chain([!self.guard]));
        self.hints.clear();
        // Hints that come after the conflict may name what does not exist.
        self.hints.extend(hints.iter().filter_map(|hint| match hint.kind() {
            HintKind::Lemma(slot) => Some(Hint::from((*self.lemmas.get(slot.index())?)?)),
            HintKind::Gate(gate) => Some(Hint::from(*self.nodes.get(gate.index())?)),
        }));
        let lemma = self.prover.propagate(&self.clause, &self.hints)?;
        self.put(slot, Some(lemma));
        Ok(())
    }

    fn open(&mut self, parent: Option<Branch>, moves: &[Move]) -> Result<(), RuleError> {
        let image = |&(variable, term): &Move| (self.edge(variable.edge()).node(), self.edge(term));
        let moves: Vec<Move> = moves.iter().map(image).collect();
        let branch = self.prover.branch(parent.map(|parent| self.branches[&parent].0), &moves)?;
        self.branch_count += 1;
        self.branches.extend(Branch::new(self.branch_count).map(|own| (own, (branch, moves))));
        Ok(())
    }

    fn level(&self, level: Level) -> Level {
        let Some(last) = self.levels.len().checked_sub(1) else { return level };
        Level(self.levels[level.index().min(last)].0 + level.index().saturating_sub(last) as u32)
    }

    fn edge(&self, edge: Edge) -> Edge {
        edge.image_in(&self.nodes)
    }

    fn lemma(&self, slot: Lemma) -> Lemma {
        self.lemmas[slot.index()].expect("the kernel has found it")
    }

    fn put(&mut self, slot: Lemma, lemma: Option<Lemma>) {
        self.lemmas.resize(self.lemmas.len().max(slot.index() + 1), None);
        if let Some(old) = std::mem::replace(&mut self.lemmas[slot.index()], lemma) {
            self.prover.release(old);
        }
    }
}
