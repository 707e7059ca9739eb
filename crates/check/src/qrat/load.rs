//! Reads a proof into memory, and finds the clause that each step removes.

use super::clauses::{ClauseRef, Clauses};
use super::levels::Placement;
use super::{QratError, RuleError};
use formats::output::Numbering;
use formats::qrat::{self, Action, Reader};
use formula::{Formula, Level, Lit, Var};
use rustc_hash::FxHashMap;
use std::io::Read;

#[derive(Clone, Copy, Debug)]
pub(super) struct LoadedStep {
    pub action: Action,
    /// The clause that is added or deleted, or the result of a reduction.
    pub clause: ClauseRef,
    /// The clause that is deleted or reduced.
    source: ClauseRef,
    pub pivot: Option<Lit>,
    /// The oldest of the new variables whose level the step may change.
    pub places: Option<Var>,
    line: u64,
}

impl LoadedStep {
    pub fn added(&self) -> Option<ClauseRef> {
        (self.action != Action::Delete).then_some(self.clause)
    }

    pub fn removed(&self) -> Option<ClauseRef> {
        (self.action != Action::Add).then_some(self.source)
    }

    pub fn error(&self, cause: RuleError) -> QratError {
        QratError::Step { line: self.line, cause }
    }
}

#[derive(Debug)]
pub(super) struct Proof {
    pub original_count: u32,
    pub steps: Vec<LoadedStep>,
    /// By step: a clause with both signs of a variable, as written. Their order may decide its level.
    pub spellings: FxHashMap<usize, Vec<Lit>>,
    pub clauses_left: usize,
    /// By variable, its number in the files.
    numbers: Vec<u32>,
}

impl Proof {
    pub fn dimacs(&self, lit: Lit) -> i32 {
        let number = self.numbers[lit.var().index()] as i32;
        if lit.is_negative() { -number } else { number }
    }

    pub fn originals(&self) -> impl Iterator<Item = ClauseRef> + use<> {
        (0..self.original_count).map(ClauseRef)
    }
}

/// The steps, all clauses, and the level of each variable.
pub(super) fn load(
    formula: &Formula,
    input: &mut dyn Read,
) -> Result<(Proof, Clauses, Vec<Level>), QratError> {
    let (prefix, cnf) = formula.clausal_form();
    let numbering = Numbering::of(formula);
    let mut loader = Loader {
        numbers: prefix.vars().map(|var| numbering.number(var)).collect(),
        numbering,
        new_variables: FxHashMap::default(),
        placement: Placement::new(&prefix),
        steps: Vec::new(),
        spellings: FxHashMap::default(),
        clauses: Clauses::default(),
        latest: FxHashMap::default(),
        earlier: Vec::new(),
        live_count: 0,
        clause: Vec::new(),
        is_in_clause: vec![false; 2 * prefix.var_count()],
    };
    for clause in cnf.iter() {
        loader.clear();
        clause.iter().for_each(|&lit| loader.push(lit));
        loader.add()?;
    }
    let mut reader = Reader::new(input)?;
    while let Some(step) = reader.next_step()? {
        loader.step(step)?;
    }
    let Loader { steps, spellings, numbers, live_count: clauses_left, .. } = loader;
    let proof = Proof { original_count: cnf.len() as u32, steps, spellings, clauses_left, numbers };
    Ok((proof, loader.clauses, loader.placement.finish()))
}

struct Loader {
    numbering: Numbering,
    numbers: Vec<u32>,
    new_variables: FxHashMap<u32, Var>,
    placement: Placement,
    steps: Vec<LoadedStep>,
    spellings: FxHashMap<usize, Vec<Lit>>,
    clauses: Clauses,
    /// The live clauses with one hash form a list, from the latest to the earliest.
    latest: FxHashMap<u64, ClauseRef>,
    earlier: Vec<Option<ClauseRef>>,
    live_count: usize,
    /// The clause of the current step, without repeats.
    clause: Vec<Lit>,
    is_in_clause: Vec<bool>,
}

impl Loader {
    fn step(&mut self, step: qrat::QratStep) -> Result<(), QratError> {
        let qrat::QratStep { action, line, .. } = step;
        let error = |cause| QratError::Step { line, cause };
        self.clear();
        for &number in step.clause {
            let lit = self.variable(number.unsigned_abs()).lit(number > 0);
            self.push(lit);
        }
        let pivot = self.clause.first().copied();
        let places = self.placement.observe(&self.clause);
        if places.is_some() && self.clause.iter().any(|&lit| self.is_in_clause[(!lit).index()]) {
            self.spellings.insert(self.steps.len(), self.clause.clone());
        }
        let source = match action {
            Action::Add => self.add()?,
            Action::Delete | Action::Reduce => {
                self.remove().ok_or(error(RuleError::NoSuchClause))?
            }
        };
        let mut clause = source;
        if action == Action::Reduce {
            let pivot = pivot.filter(|&pivot| self.placement.is_universal(pivot));
            self.is_in_clause[pivot.ok_or(error(RuleError::NoUniversalPivot))?.index()] = false;
            self.clause.remove(0);
            clause = self.add()?;
        }
        self.steps.push(LoadedStep { action, clause, source, pivot, places, line });
        Ok(())
    }

    fn variable(&mut self, number: u32) -> Var {
        self.numbering.var(number).unwrap_or_else(|| {
            *self.new_variables.entry(number).or_insert_with(|| {
                self.numbers.push(number);
                self.placement.add_variable();
                self.is_in_clause.extend([false, false]);
                Var::new(self.numbers.len() - 1)
            })
        })
    }

    fn clear(&mut self) {
        self.clause.drain(..).for_each(|lit| self.is_in_clause[lit.index()] = false);
    }

    fn push(&mut self, lit: Lit) {
        if !std::mem::replace(&mut self.is_in_clause[lit.index()], true) {
            self.clause.push(lit);
        }
    }

    fn add(&mut self) -> Result<ClauseRef, QratError> {
        let clause = self.clauses.push(&self.clause)?;
        self.earlier.push(self.latest.insert(hash(&self.clause), clause));
        self.live_count += 1;
        Ok(clause)
    }

    fn remove(&mut self) -> Option<ClauseRef> {
        let hash = hash(&self.clause);
        let (mut later, mut clause) = (None, *self.latest.get(&hash)?);
        while !self.matches(clause) {
            (later, clause) = (Some(clause), self.earlier[clause.0 as usize]?);
        }
        match (later, self.earlier[clause.0 as usize]) {
            (Some(later), earlier) => self.earlier[later.0 as usize] = earlier,
            (None, Some(earlier)) => _ = self.latest.insert(hash, earlier),
            (None, None) => _ = self.latest.remove(&hash),
        }
        self.live_count -= 1;
        Some(clause)
    }

    fn matches(&self, clause: ClauseRef) -> bool {
        let lits = self.clauses.lits(clause);
        lits.len() == self.clause.len() && lits.iter().all(|lit| self.is_in_clause[lit.index()])
    }
}

/// It does not depend on the order of the literals.
fn hash(clause: &[Lit]) -> u64 {
    let scramble = |lit: &Lit| {
        let spread = (lit.index() as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (spread ^ spread >> 32).wrapping_mul(0xBF58_476D_1CE4_E5B9)
    };
    clause.iter().map(scramble).fold(0, u64::wrapping_add)
}
