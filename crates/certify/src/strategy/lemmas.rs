//! Turns loose reasons into the strict hints of LRAT, and deletes lemmas that nobody holds.

use super::CompileError;
use check::lrat::{Addition, ClauseId, Sink};
use check::strategy::Validation;
use formula::{Edge, Lit, Var};

/// So many deletions share a step.
const DELETION_BATCH: usize = 256;

/// A hold on a clause of the validation CNF or on a lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clause(u32);

impl Clause {
    /// Stands for any clause that is true as it stands, and so is never of use as a reason.
    pub const TRIVIAL: Clause = Clause(u32::MAX);

    /// A clause of the validation CNF.
    pub fn given(id: ClauseId) -> Clause {
        Clause(id.0 as u32 - 1)
    }
}

#[derive(Debug)]
struct LratClause {
    id: ClauseId,
    holders: u32,
    lits: Vec<Lit>,
}

/// An LRAT proof in the making.
pub struct Lemmas<'a> {
    validation: &'a Validation,
    sink: &'a mut dyn Sink,
    /// Follows the clauses of the validation CNF in the numbering of [`Clause`].
    lemmas: Vec<LratClause>,
    vacant: Vec<usize>,
    last_id: ClauseId,
    is_refuted: bool,
    deletions: Vec<ClauseId>,
    /// By literal. The constant is always assigned.
    is_true: Vec<bool>,
    /// By variable, while the hints are collected.
    is_needed: Vec<bool>,
    /// The clause of the current step, whose literals are false.
    clause: Vec<Lit>,
    trail: Vec<(Lit, Clause)>,
    waiting: Vec<Clause>,
    hints: Vec<ClauseId>,
}

enum Status {
    False,
    Unit(Lit),
    Open,
    True,
}

impl<'a> Lemmas<'a> {
    pub fn new(validation: &'a Validation, sink: &'a mut dyn Sink) -> Lemmas<'a> {
        let mut is_true = vec![false; 2 * validation.var_count()];
        is_true[validation.lit(Edge::TRUE).index()] = true;
        Lemmas {
            validation,
            sink,
            lemmas: Vec::new(),
            vacant: Vec::new(),
            last_id: ClauseId(validation.cnf().len() as u64),
            is_refuted: false,
            deletions: Vec::new(),
            is_true,
            is_needed: vec![false; validation.var_count()],
            clause: Vec::new(),
            trail: Vec::new(),
            waiting: Vec::new(),
            hints: Vec::new(),
        }
    }

    pub fn validation(&self) -> &'a Validation {
        self.validation
    }

    pub fn id(&self, clause: Clause) -> ClauseId {
        look_up(self.validation, &self.lemmas, clause).0
    }

    pub fn last_id(&self) -> ClauseId {
        self.last_id
    }

    /// With the variables that the proof has defined.
    pub fn var_count(&self) -> usize {
        self.is_needed.len()
    }

    /// Whether further steps are in vain, as the empty clause is there or the sink has failed.
    pub fn is_over(&self) -> bool {
        self.is_refuted || self.sink.has_failed()
    }

    /// Derives `clause` or a part of it by unit propagation. The reasons may be needless or out
    /// of order, which costs a further pass over them. The constant needs no reason.
    pub fn derive(&mut self, clause: &[Lit], reasons: &[Clause]) -> Result<Clause, CompileError> {
        let derived = match self.assume_false(clause) {
            true => self.propagate(reasons).map(|conflict| self.conclude(conflict)),
            false => Some(Clause::TRIVIAL),
        };
        self.backtrack();
        derived.ok_or(CompileError::Gap)
    }

    /// A new variable that is the conjunction of `inputs`. Appends the clauses that define it:
    /// `[!gate, input]` for each input, then the long one.
    pub fn define_and(&mut self, inputs: &[Lit], clauses: &mut Vec<Clause>) -> Lit {
        let gate = Var::new(self.is_needed.len()).positive();
        self.is_needed.push(false);
        self.is_true.extend([false, false]);
        let first = self.last_id.0 + 1;
        for &input in inputs {
            clauses.push(self.add_blocked(&[!gate, input], &[]));
        }
        let partners: Vec<_> = (first..=self.last_id.0).map(|id| (ClauseId(id), 0)).collect();
        let long: Vec<Lit> = [gate].into_iter().chain(inputs.iter().map(|&lit| !lit)).collect();
        clauses.push(self.add_blocked(&long, &partners));
        gate
    }

    /// Takes a further hold on `clause`.
    pub fn hold(&mut self, clause: Clause) -> Clause {
        if let Some(index) = self.lemma_index(clause) {
            self.lemmas[index].holders += 1;
        }
        clause
    }

    /// Gives up a hold. A lemma is deleted with its last one.
    pub fn release(&mut self, clause: Clause) {
        let Some(index) = self.lemma_index(clause) else { return };
        self.lemmas[index].holders -= 1;
        if self.lemmas[index].holders == 0 {
            self.vacant.push(index);
            self.deletions.push(self.lemmas[index].id);
        }
        if self.deletions.len() >= DELETION_BATCH && !self.is_refuted {
            self.sink.delete(&self.deletions);
            self.deletions.clear();
        }
    }

    /// Each partner keeps its clash with `clause`: a false input makes the long clause trivial,
    /// and a true one makes its own binary clause trivial.
    fn add_blocked(&mut self, clause: &[Lit], partners: &[(ClauseId, usize)]) -> Clause {
        self.hints.clear();
        let added = if self.assume_false(clause) { self.emit(partners) } else { Clause::TRIVIAL };
        self.backtrack();
        added
    }

    /// Sets `self.clause` to `clause` without repeats and constants, unless it is trivial.
    fn assume_false(&mut self, clause: &[Lit]) -> bool {
        for &lit in clause {
            if self.is_true[lit.index()] {
                return false;
            } else if !std::mem::replace(&mut self.is_true[(!lit).index()], true) {
                self.clause.push(lit);
            }
        }
        true
    }

    fn backtrack(&mut self) {
        let assumed = self.clause.drain(..).map(|lit| !lit);
        for lit in assumed.chain(self.trail.drain(..).map(|(lit, _)| lit)) {
            self.is_true[lit.index()] = false;
            self.is_needed[lit.var().index()] = false;
        }
        self.is_needed[self.validation.lit(Edge::TRUE).var().index()] = false;
    }

    /// The reason that becomes false.
    fn propagate(&mut self, reasons: &[Clause]) -> Option<Clause> {
        self.waiting.clear();
        self.waiting.extend(reasons.iter().filter(|&&reason| reason != Clause::TRIVIAL));
        loop {
            let (assigned, mut kept) = (self.trail.len(), 0);
            for index in 0..self.waiting.len() {
                let reason = self.waiting[index];
                match self.status(reason) {
                    Status::False => return Some(reason),
                    Status::Unit(lit) => {
                        self.is_true[lit.index()] = true;
                        self.trail.push((lit, reason));
                    }
                    Status::Open => (self.waiting[kept], kept) = (reason, kept + 1),
                    Status::True => {}
                }
            }
            if self.trail.len() == assigned {
                return None;
            }
            self.waiting.truncate(kept);
        }
    }

    #[inline]
    fn status(&self, clause: Clause) -> Status {
        let mut status = Status::False;
        for &lit in look_up(self.validation, &self.lemmas, clause).1 {
            status = match status {
                _ if self.is_true[(!lit).index()] => continue,
                _ if self.is_true[lit.index()] => return Status::True,
                Status::False => Status::Unit(lit),
                _ => return Status::Open,
            };
        }
        status
    }

    /// Adds the assumed clause with the hints that `conflict` rests on.
    fn conclude(&mut self, conflict: Clause) -> Clause {
        self.hints.clear();
        let units = self.trail.iter().rev().map(|&(lit, reason)| (Some(lit), reason));
        for (unit, reason) in [(None, conflict)].into_iter().chain(units) {
            if unit.is_none_or(|lit: Lit| self.is_needed[lit.var().index()]) {
                let (id, lits) = look_up(self.validation, &self.lemmas, reason);
                lits.iter().for_each(|lit| self.is_needed[lit.var().index()] = true);
                self.hints.push(id);
            }
        }
        if self.hints.len() == 1 && !self.clause.is_empty() {
            // The conflict subsumes the clause, and can stand in for it.
            return self.hold(conflict);
        }
        if self.is_needed[self.validation.lit(Edge::TRUE).var().index()] {
            self.hints.push(self.validation.constant_clause());
        }
        self.hints.reverse();
        self.emit(&[])
    }

    fn emit(&mut self, partners: &[(ClauseId, usize)]) -> Clause {
        self.last_id.0 += 1;
        let id = self.last_id;
        if !self.is_refuted {
            self.sink.add(Addition { id, clause: &self.clause, hints: &self.hints, partners });
            self.is_refuted = self.clause.is_empty();
        }
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.lemmas.push(LratClause { id, holders: 0, lits: Vec::new() });
            self.lemmas.len() - 1
        });
        let lemma = &mut self.lemmas[index];
        (lemma.id, lemma.holders) = (id, 1);
        lemma.lits.clone_from(&self.clause);
        lemma.lits.shrink_to(2 * self.clause.len() + 4);
        Clause((self.validation.cnf().len() + index) as u32)
    }

    fn lemma_index(&self, clause: Clause) -> Option<usize> {
        let index = (clause.0 as usize).checked_sub(self.validation.cnf().len());
        index.filter(|_| clause != Clause::TRIVIAL)
    }
}

#[inline]
fn look_up<'a>(
    validation: &'a Validation,
    lemmas: &'a [LratClause],
    clause: Clause,
) -> (ClauseId, &'a [Lit]) {
    let (cnf, index) = (validation.cnf(), clause.0 as usize);
    match index.checked_sub(cnf.len()) {
        Some(index) => (lemmas[index].id, &lemmas[index].lits),
        None => (ClauseId::of_index(index), &cnf[index]),
    }
}
