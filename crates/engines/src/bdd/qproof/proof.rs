//! The clauses of a proof in the making. Variables are dense here, and numbered on the way out.

use super::Mode;
use crate::bdd::refuter::Refuter;
use formats::input::MAX_NUMBER;
use formats::qproof::{ClauseId, Layout, ProofLevel, QproofStep};
use formula::{Cnf, Lit, Var};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// Takes the steps, for as long as it wants more.
pub type Sink<'a> = &'a mut dyn FnMut(QproofStep) -> ControlFlow<()>;

/// A live clause, without repeats.
#[derive(Clone, Debug)]
pub struct Known {
    pub id: ClauseId,
    pub lits: Vec<Lit>,
}

struct Output<'a> {
    sink: Sink<'a>,
    is_stopped: bool,
}

impl Output<'_> {
    #[inline]
    fn emit(&mut self, step: QproofStep) {
        self.is_stopped = self.is_stopped || (self.sink)(step).is_break();
    }
}

pub struct Proof<'a> {
    pub(super) mode: Mode,
    /// Whether `spare` is used.
    pub recycles: bool,
    output: Output<'a>,
    next_id: ClauseId,
    /// By variable: what the steps call it, and its level.
    variables: Vec<(Var, ProofLevel)>,
    unused_numbers: Box<dyn Iterator<Item = Var> + 'a>,
    /// Extension variables that are in no clause any more, by level. Using them again keeps the
    /// checker's memory in proportion to the live clauses.
    spare: FxHashMap<ProofLevel, Vec<Var>>,
    /// Clauses to delete again, each with the start of its chain in `chains`.
    lemmas: Vec<(ClauseId, usize)>,
    chains: Vec<ClauseId>,
    refuter: Refuter,
    lits: Vec<Lit>,
}

impl<'a> Proof<'a> {
    /// Starts after `clause_count` clauses, with `levels` for the variables of the formula.
    pub(super) fn new(
        mode: Mode,
        layout: &'a Layout,
        levels: &[ProofLevel],
        clause_count: usize,
        sink: Sink<'a>,
    ) -> Proof<'a> {
        let declared = layout.declared as usize;
        let numbers = (declared..MAX_NUMBER as usize).chain(0..declared).map(Var::new);
        let names = (0..levels.len()).map(|index| layout.in_proof(Var::new(index)));
        Proof {
            mode,
            recycles: true,
            output: Output { sink, is_stopped: false },
            next_id: ClauseId::of_index(clause_count),
            variables: names.zip(levels.iter().copied()).collect(),
            unused_numbers: Box::new(numbers.filter(|&var| layout.in_formula(var).is_none())),
            spare: FxHashMap::default(),
            lemmas: Vec::new(),
            chains: Vec::new(),
            refuter: Refuter::default(),
            lits: Vec::new(),
        }
    }

    pub fn is_stopped(&self) -> bool {
        self.output.is_stopped
    }

    /// The number of clauses so far, those of the formula included.
    pub fn clause_count(&self) -> u64 {
        self.next_id.0 - 1
    }

    pub fn level(&self, var: Var) -> ProofLevel {
        self.variables[var.index()].1
    }

    /// An extension variable that comes just after the latest of `inputs`. The variables of the
    /// formula have odd levels from 3 on.
    pub fn new_variable(&mut self, inputs: impl IntoIterator<Item = Var>) -> Var {
        let latest = inputs.into_iter().map(|var| self.level(var).0).fold(2, u64::max);
        let level = ProofLevel(latest.next_multiple_of(2));
        self.spare.get_mut(&level).and_then(Vec::pop).unwrap_or_else(|| {
            let name = self.unused_numbers.next().expect("memory ends before numbers do");
            self.output.emit(QproofStep::Extend { level, vars: &[name] });
            self.variables.push((name, level));
            Var::new(self.variables.len() - 1)
        })
    }

    pub fn recycle(&mut self, var: Var) {
        if self.recycles {
            self.spare.entry(self.level(var)).or_default().push(var);
        }
    }

    /// A chain that derives `clause` from some of `premises`, by unit propagation.
    pub fn chain<'k>(
        &mut self,
        clause: &[Lit],
        premises: impl IntoIterator<Item = &'k Known>,
    ) -> Vec<ClauseId> {
        let premises: Vec<&Known> = premises.into_iter().collect();
        let cnf: Cnf = premises.iter().map(|known| &known.lits).collect();
        let chain = self.refuter.chain(clause, &cnf).expect("the premises imply the clause");
        chain.into_iter().map(|index| premises[index].id).collect()
    }

    /// Adds a clause. A proof of satisfaction does not look at the chain.
    #[inline]
    pub fn add(&mut self, clause: &[Lit], chain: &[ClauseId]) -> ClauseId {
        let id = self.start_addition(clause);
        self.output.emit(match self.mode {
            Mode::Satisfaction => QproofStep::Add { id, clause: &self.lits },
            _ => QproofStep::Resolve { id, clause: &self.lits, chain },
        });
        id
    }

    /// Adds a clause that is blocked on its first literal.
    #[inline]
    pub fn add_blocked(&mut self, clause: &[Lit], partners: &[ClauseId]) -> ClauseId {
        let id = self.start_addition(clause);
        self.output.emit(match self.mode {
            Mode::Satisfaction => QproofStep::Add { id, clause: &self.lits },
            _ => QproofStep::Block { id, clause: &self.lits, partners },
        });
        id
    }

    pub fn add_reduced(&mut self, lit: Lit, from: ClauseId) -> ClauseId {
        let id = self.start_addition(&[lit]);
        self.output.emit(QproofStep::Reduce { id, lit: self.lits[0], from });
        id
    }

    /// Adds a clause that the next `unwind` deletes again, by the same chain.
    #[inline]
    pub fn add_lemma(&mut self, clause: &[Lit], chain: &[ClauseId]) -> ClauseId {
        let id = self.add(clause, chain);
        self.lemmas.push((id, self.chains.len()));
        if self.mode != Mode::Refutation {
            self.chains.extend_from_slice(chain);
        }
        id
    }

    pub fn lemma_count(&self) -> usize {
        self.lemmas.len()
    }

    /// Deletes all lemmas but the first `kept`, last first.
    pub fn unwind(&mut self, kept: usize) {
        if self.mode == Mode::Refutation && kept < self.lemmas.len() {
            let ids: Vec<ClauseId> = self.lemmas.drain(kept..).map(|lemma| lemma.0).collect();
            ids.chunks(64).for_each(|ids| self.output.emit(QproofStep::Delete { ids }));
        }
        for (id, start) in self.lemmas.drain(kept..).rev() {
            self.output.emit(QproofStep::Retract { id, chain: &self.chains[start..] });
            self.chains.truncate(start);
        }
    }

    /// Deletes a clause. A refutation does not look at the chain.
    pub fn delete(&mut self, id: ClauseId, chain: &[ClauseId]) {
        match self.mode {
            Mode::Refutation => self.output.emit(QproofStep::Delete { ids: &[id] }),
            _ => self.output.emit(QproofStep::Retract { id, chain }),
        }
    }

    /// Deletes all clauses of an existential variable.
    #[inline]
    pub fn eliminate(&mut self, var: Var, clauses: &[ClauseId], resolvents: &[ClauseId]) {
        self.output.emit(match self.mode {
            Mode::Refutation => QproofStep::Delete { ids: clauses },
            _ => QproofStep::Eliminate { var: self.variables[var.index()].0, clauses, resolvents },
        });
    }

    #[inline]
    fn start_addition(&mut self, clause: &[Lit]) -> ClauseId {
        let name = |lit: &Lit| self.variables[lit.var().index()].0.lit(lit.is_positive());
        self.lits.clear();
        self.lits.extend(clause.iter().map(name));
        self.next_id.0 += 1;
        ClauseId(self.next_id.0 - 1)
    }
}
