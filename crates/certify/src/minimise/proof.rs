//! The LRAT proof of a minimised strategy. It defines the old gates anew, derives the old output
//! clauses from the new ones, and then repeats the old strategy's proof under these names.

use super::Minimised;
use crate::strategy::{Clause, CompileError, Lemmas};
use check::lrat::{Addition, ClauseId, Sink};
use check::strategy::Validation;
use formula::{Edge, HintKind, Lit, Node, Strategy, Var};
use support::Justification;

/// Takes the proof of the old strategy, and passes it on as one of the new.
pub struct Renamer<'a> {
    sink: &'a mut dyn Sink,
    /// By variable and by clause of the old validation CNF.
    lits: Vec<Lit>,
    ids: Vec<ClauseId>,
    /// The first that are free for the old proof's own.
    next_var: usize,
    next_id: u64,
    clause: Vec<Lit>,
    hints: Vec<ClauseId>,
}

/// The literal and the three clauses of each node of the graph that the proof needs.
struct Gates {
    lits: Vec<Lit>,
    clauses: Vec<[Clause; 3]>,
}

impl Gates {
    fn lit(&self, edge: Edge) -> Lit {
        self.lits[edge.node().index()].negate_if(edge.is_negated())
    }
}

impl Minimised {
    /// Starts the refutation of `new`, the validation of this strategy, in `sink`. A refutation of
    /// `validation`, which is that of `old`, completes it.
    pub fn bridge<'a>(
        &self,
        new: &Validation,
        (old, validation): (&Strategy, &Validation),
        sink: &'a mut dyn Sink,
    ) -> Result<Renamer<'a>, CompileError> {
        let mut lemmas = Lemmas::new(new, sink);
        let mut uses = self.count_uses();
        let gates = self.define_gates(&mut lemmas, old, &uses);
        let derived = self.derive_links(&mut lemmas, &gates, &mut uses)?;
        let mut outputs = Vec::new();
        for (index, (&(var, function), links)) in old.outputs.iter().zip(&self.links).enumerate() {
            let clauses =
                [[var.negative(), gates.lit(function)], [var.positive(), !gates.lit(function)]];
            // In QBFcert's dialect, the output is a further gate.
            let mut own = new.output_clauses(index).to_vec();
            let gate =
                self.strategy.outputs[index].1.node().index().checked_sub(1 + old.inputs.len());
            own.extend(gate.into_iter().flat_map(|gate| new.gate_clauses(gate)));
            for (clause, id) in clauses.into_iter().zip(new.output_clauses(index)) {
                let links = links.iter().map(|link| derived[link.index()]);
                let reasons = Vec::from_iter(own.iter().copied().map(Clause::given).chain(links));
                outputs.push(match new.cnf()[id.0 as usize - 1] == clause {
                    true => (None, id),
                    false => match lemmas.derive(&clause, &reasons)? {
                        Clause::TRIVIAL => (Some(clause), new.constant_clause()),
                        derived => (Some(clause), lemmas.id(derived)),
                    },
                });
            }
        }
        let old_gates = (0..old.gates.len()).map(|index| old.gate_edge(index).node().index());
        let mut ids = Vec::from_iter((1..=validation.constant_clause().0).map(ClauseId));
        ids.extend(old_gates.clone().flat_map(|node| gates.clauses[node]).map(|it| lemmas.id(it)));
        let shared =
            (0..=validation.lit(Edge::FALSE).var().index()).map(|it| Var::new(it).positive());
        let lits = shared.chain(old_gates.map(|node| gates.lits[node])).collect();
        let (next_var, mut next_id) = (lemmas.var_count(), lemmas.last_id().0 + 1);
        // What was derived may be stronger, and a hint must be just the clause that it stands for.
        for (clause, id) in outputs {
            ids.push(clause.map_or(id, |clause| {
                let has_constant = clause[1].var() == new.lit(Edge::TRUE).var();
                let hints = &[new.constant_clause(), id][usize::from(has_constant)..];
                sink.add(Addition { id: ClauseId(next_id), clause: &clause, hints, partners: &[] });
                next_id += 1;
                ClauseId(next_id - 1)
            }));
        }
        Ok(Renamer { sink, lits, ids, next_var, next_id, clause: Vec::new(), hints: Vec::new() })
    }

    /// By lemma: how often the links and the steps that they need cite it.
    fn count_uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.bench.journal.steps().len()];
        self.links.iter().flatten().for_each(|lemma| uses[lemma.index()] += 1);
        for index in (0..uses.len()).rev() {
            if uses[index] > 0 {
                let cited = self.step(index).1.iter().filter_map(|hint| hint.lemma());
                cited.for_each(|lemma| uses[lemma.index()] += 1);
            }
        }
        uses
    }

    fn step(&self, index: usize) -> (&[Edge], &[formula::Hint]) {
        match self.bench.journal.steps()[index] {
            Justification::Propagation(entry) => self.bench.journal.propagation_at(entry),
            Justification::Given(_) => (&[], &[]),
            _ => unreachable!("a graph of narrow gates needs propagation alone"),
        }
    }

    fn define_gates(&self, lemmas: &mut Lemmas, old: &Strategy, uses: &[u32]) -> Gates {
        let (aig, new) = (&self.bench.aig, lemmas.validation());
        let mentioned = (0..uses.len()).filter(|&index| uses[index] > 0).flat_map(|index| {
            let (clause, hints) = self.step(index);
            let gates = hints.iter().filter_map(|hint| match hint.kind() {
                HintKind::Gate(node) => Some(node.edge()),
                HintKind::Lemma(_) => None,
            });
            clause.iter().copied().chain(gates)
        });
        let old_nodes = (0..old.node_count()).map(|index| Node::new(index).edge());
        let lits = vec![new.lit(Edge::FALSE); aig.node_count()];
        let mut gates = Gates { clauses: vec![[Clause::TRIVIAL; 3]; lits.len()], lits };
        let mut defined = Vec::new();
        for node in aig.cone(old_nodes.chain(mentioned)) {
            let index = node.index();
            if let Some(place) = self.places[index] {
                gates.lits[index] = new.lit(place);
                if let Some(gate) = place.node().index().checked_sub(1 + old.inputs.len()) {
                    gates.clauses[index] = new.gate_clauses(gate).map(Clause::given);
                }
            } else if let &[low, high] = aig.inputs(node) {
                gates.lits[index] =
                    lemmas.define_and(&[gates.lit(high), gates.lit(low)], &mut defined);
                gates.clauses[index].copy_from_slice(&defined);
                defined.clear();
            }
        }
        gates
    }

    /// The clause of each lemma that is still in use.
    fn derive_links(
        &self,
        lemmas: &mut Lemmas,
        gates: &Gates,
        uses: &mut [u32],
    ) -> Result<Vec<Clause>, CompileError> {
        let mut derived = vec![Clause::TRIVIAL; uses.len()];
        let (mut lits, mut reasons) = (Vec::new(), Vec::new());
        for index in 0..uses.len() {
            if uses[index] == 0 {
                continue;
            } else if let Justification::Given(clause) = self.bench.journal.steps()[index] {
                derived[index] = Clause::given(ClauseId::of_index(clause as usize));
                continue;
            }
            let (clause, hints) = self.step(index);
            lits.extend(clause.iter().map(|&edge| gates.lit(edge)));
            for hint in hints {
                match hint.kind() {
                    HintKind::Lemma(lemma) => reasons.push(derived[lemma.index()]),
                    HintKind::Gate(node) => reasons.extend(gates.clauses[node.index()]),
                }
            }
            derived[index] = lemmas.derive(&lits, &reasons)?;
            lits.clear();
            reasons.clear();
            for cited in hints.iter().filter_map(|hint| hint.lemma()) {
                uses[cited.index()] -= 1;
                if uses[cited.index()] == 0 {
                    lemmas.release(derived[cited.index()]);
                }
            }
        }
        Ok(derived)
    }
}

impl Renamer<'_> {
    fn id(&self, old: ClauseId) -> ClauseId {
        let own = || ClauseId(old.0 - 1 - self.ids.len() as u64 + self.next_id);
        self.ids.get(old.0 as usize - 1).copied().unwrap_or_else(own)
    }

    fn lit(&self, old: Lit) -> Lit {
        let own = || Var::new(old.var().index() - self.lits.len() + self.next_var).positive();
        self.lits.get(old.var().index()).copied().unwrap_or_else(own).negate_if(old.is_negative())
    }
}

impl Sink for Renamer<'_> {
    fn add(&mut self, step: Addition) {
        let (mut clause, mut hints) =
            (std::mem::take(&mut self.clause), std::mem::take(&mut self.hints));
        clause.clear();
        clause.extend(step.clause.iter().map(|&lit| self.lit(lit)));
        hints.clear();
        hints.extend(step.hints.iter().map(|&id| self.id(id)));
        let partners =
            Vec::from_iter(step.partners.iter().map(|&(id, start)| (self.id(id), start)));
        self.sink.add(Addition {
            id: self.id(step.id),
            clause: &clause,
            hints: &hints,
            partners: &partners,
        });
        (self.clause, self.hints) = (clause, hints);
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        self.sink.delete(&Vec::from_iter(ids.iter().map(|&id| self.id(id))));
    }

    fn has_failed(&self) -> bool {
        self.sink.has_failed()
    }
}
