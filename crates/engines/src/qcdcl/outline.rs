//! Just enough of each derivation to repeat it, so that those that go unused cost little.

use super::blocked::Eliminator;
use super::cover::Cube;
use super::entries::{Entry, decode};
use super::problem::{Origin, Problem};
use super::repair::start_at_repaired;
use super::step_id::StepId;
use super::trail::Trail;
use formula::{Edge, Lit, Player, Var};
use rustc_hash::FxHashMap;
use support::resolution::{CubeProver, Proven, Transcriber};
use support::{Answer, Hint, Journal, Lemma, Records, View, Workbench};

#[derive(Debug, Default)]
pub(super) struct Outline {
    entries: Records,
    /// Each antecedent with its pivot. That of the first means nothing.
    pub open_chain: Vec<(Lit, StepId)>,
}

impl Outline {
    pub fn len(&self) -> usize {
        self.entries.count()
    }

    pub fn add_axiom(&mut self, index: usize) -> StepId {
        StepId::new(self.entries.push(|words| Entry::Axiom(index).encode(words)))
    }

    pub fn add_cube(&mut self, cube: Cube, trail: &Trail) -> StepId {
        let mut model = vec![0; trail.lits.len().div_ceil(32)];
        for lit in &trail.lits {
            let index = lit.var().index();
            model[index / 32] |= u32::from(lit.is_positive()) << (index % 32);
        }
        StepId::new(self.entries.push(|words| Entry::Cube(cube, model.into()).encode(words)))
    }

    pub fn close_chain(&mut self) -> StepId {
        match &self.open_chain[..] {
            &[(_, only)] => only,
            chain => {
                StepId::new(self.entries.push(|words| Entry::Chain(chain.into()).encode(words)))
            }
        }
    }

    /// The journal of the steps that `last`, a final clause of `loser`, needs.
    pub fn transcribe(
        &self,
        view: &mut View,
        problem: &Problem,
        eliminator: &mut Eliminator,
        (loser, last): (Player, StepId),
    ) -> (Workbench, Answer) {
        let mut journal = Journal::spilling(true);
        let premise = journal.premise();
        let workbench = Workbench { aig: std::mem::take(&mut view.aig), journal };
        let cubes = CubeProver::new(&workbench.aig, view.root, premise);
        let scribe = Transcriber::new(workbench, &problem.levels, problem.edges.clone(), loser);
        let mut axioms = Axioms { scribe, problem, eliminator, cubes, root: view.root, premise };
        let uses = self.last_uses(last);
        let mut proven: FxHashMap<usize, Proven> = FxHashMap::default();
        self.entries.visit(false, |index, words| {
            match uses[index].map(|_| decode(words)) {
                None => return,
                Some(Entry::Axiom(axiom)) => axioms.start_at_clause(axiom),
                Some(Entry::Cube(cube, model)) => axioms.start_at_cube(view, &cube, &model),
                Some(Entry::Chain(chain)) => {
                    axioms.scribe.start_at(&proven[&chain[0].1.index()]);
                    for &(pivot, reason) in &chain[1..] {
                        axioms.scribe.resolve(pivot, &proven[&reason.index()]);
                    }
                    for (_, antecedent) in chain.iter() {
                        if uses[antecedent.index()] == Some(StepId::new(index)) {
                            proven.remove(&antecedent.index());
                        }
                    }
                }
            }
            proven.insert(index, axioms.scribe.finish());
        });
        let answer = axioms.scribe.conclude(&proven[&last.index()], &view.prefix);
        (axioms.scribe.workbench, answer)
    }

    /// For each step, the last one that uses it on the way to `last`.
    fn last_uses(&self, last: StepId) -> Vec<Option<StepId>> {
        let mut uses = vec![None; self.len()];
        uses[last.index()] = Some(last);
        self.entries.visit(true, |index, words| {
            if let Some(Entry::Chain(chain)) = uses[index].map(|_| decode(words)) {
                for (_, antecedent) in chain.iter() {
                    uses[antecedent.index()].get_or_insert(StepId::new(index));
                }
            }
        });
        uses
    }
}

/// Proves the leaves of the derivation from the premise.
struct Axioms<'a> {
    scribe: Transcriber,
    problem: &'a Problem,
    eliminator: &'a mut Eliminator,
    cubes: CubeProver,
    root: Edge,
    premise: Lemma,
}

impl Axioms<'_> {
    fn start_at_clause(&mut self, index: usize) {
        let lits = &self.problem.axioms[index];
        let hints = match self.problem.origins[index] {
            Origin::Conjunct(edge) => {
                let conjunct = self.scribe.workbench.journal.conjunct(self.root, edge);
                vec![self.premise.into(), conjunct.into(), Hint::gate(edge)]
            }
            Origin::Gate(gate) if lits[0].is_negative() => {
                let input = self.scribe.edge(lits[1]);
                vec![self.scribe.workbench.journal.conjunct(gate, input).into()]
            }
            Origin::Gate(gate) => vec![Hint::gate(gate)],
            Origin::Root => vec![self.premise.into(), Hint::gate(self.root)],
        };
        self.scribe.start_at_axiom(lits, &hints);
    }

    fn start_at_cube(&mut self, view: &View, cube: &Cube, model: &[u32]) {
        let problem = self.problem;
        let value = |var: Var| model[var.index() / 32] >> (var.index() % 32) & 1 == 1;
        let blocks = view.prefix.blocks().iter();
        let reduced = blocks.filter(|block| {
            block.level >= cube.reduced_from && block.level.player() == Player::Exists
        });
        let reduced = reduced.flat_map(|block| &block.vars).map(|&var| var.lit(value(var)));
        if let Some((frontier, picks)) = &cube.picks {
            let last_hints = [Hint::gate(self.root), self.premise.into()];
            self.eliminator.restart(problem, *frontier, value);
            picks.iter().for_each(|&lit| self.eliminator.fix(problem, lit));
            let lits = (&cube.clause[..], &reduced.collect::<Vec<_>>()[..]);
            start_at_repaired(&mut self.scribe, problem, self.eliminator, lits, last_hints);
        } else {
            let clause: Vec<Lit> =
                cube.clause.iter().copied().chain(reduced.map(|lit| !lit)).collect();
            self.scribe.start_at_cube(&clause, &mut self.cubes);
        }
    }
}
