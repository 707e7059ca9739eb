//! Repeats the steps of a part's proof in the whole. The prover works out all images anew.

use super::join::Start;
use crate::Prover;
use check::derivation::{Branch, RuleError, Step};
use formats::qed::Move;
use formula::{Edge, Formula, Hint, HintKind, Lemma, Level};
use rustc_hash::FxHashMap;

pub(super) struct Repeat<'a> {
    prover: &'a mut Prover,
    guard: Edge,
    /// The winner's first level. What the part chooses before that must still follow the cube.
    first_level: Level,
    /// What stands for each node, slot and open branch of the part.
    nodes: Vec<Edge>,
    lemmas: Vec<Option<Lemma>>,
    branches: FxHashMap<Branch, (Branch, Vec<Move>)>,
    branch_count: usize,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
}

impl<'a> Repeat<'a> {
    pub fn new(prover: &'a mut Prover, formula: &Formula, start: Start, nodes: Vec<Edge>) -> Self {
        let outermost = formula.prefix.blocks().first().map_or(Level(0), |block| block.level);
        Repeat {
            first_level: outermost.round_up_to(prover.winner()),
            prover,
            guard: start.guard,
            nodes,
            lemmas: start.lemmas.into_iter().map(Some).collect(),
            branches: FxHashMap::default(),
            branch_count: 0,
            clause: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// Takes a step that the kernel has accepted. The last one gives the lemma that ends the part.
    pub fn step(&mut self, step: Step) -> Result<Option<Lemma>, RuleError> {
        match step {
            Step::Gate(inputs) => {
                let gate = self.prover.and(inputs.iter().map(|input| input.image_in(&self.nodes)));
                self.nodes.push(gate);
            }
            Step::Variable(level) => {
                self.nodes.push(self.prover.add_independent(level.max(self.first_level))?);
            }
            Step::Name { slots, level, term } => {
                let (name, lemmas) =
                    self.prover.name(level.max(self.first_level), self.edge(term))?;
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
