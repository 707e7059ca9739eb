//! Restates the LRAT proof of a part for the whole: each clause gains the negated cube.

use super::Part;
use crate::strategy::{Clause, CompileError, Lemmas};
use check::lrat::{Addition, ClauseId, Sink};
use check::strategy::Validation;
use formula::{Circuit, Cnf, Edge, Formula, GateKind, Lists, Lit, Matrix, Player, Var};
use rustc_hash::FxHashMap;

/// How the validation CNF of a part lies in that of the whole.
pub(super) struct Correspondence {
    /// By variable of the part.
    images: Vec<Lit>,
    /// By clause of the part: the list in `reasons` from which its image follows under the cube.
    /// The first list is empty, and serves the clauses whose images are trivial.
    lists: Vec<u32>,
    reasons: Lists<Clause>,
}

impl Correspondence {
    /// Covers the matrix. The strategy's gates and outputs are for the caller to add.
    pub fn new(
        whole: &Formula,
        winner: Player,
        outer: &Validation,
        part: &Part,
        inner: &Validation,
        cube: &[Lit],
    ) -> Correspondence {
        let mut map = Correspondence {
            images: (0..inner.var_count()).map(|index| Var::new(index).positive()).collect(),
            lists: vec![0; inner.cnf().len()],
            reasons: [[]].into_iter().collect(),
        };
        map.set_image(inner.lit(Edge::TRUE), outer.lit(Edge::TRUE));
        match &whole.matrix {
            Matrix::Circuit(circuit) => {
                map.link_gates(circuit, outer, part);
                map.set_reason(inner.goal_clause(), outer.goal_clause());
            }
            Matrix::Cnf(cnf) if winner == Player::Exists => {
                map.link_selectors(cnf, outer, inner, cube)
            }
            Matrix::Cnf(_) => {
                for (index, &origin) in part.origins.iter().enumerate() {
                    map.set_reason(ClauseId::of_index(index), ClauseId::of_index(origin));
                }
            }
        }
        map
    }

    pub fn set_image(&mut self, lit: Lit, image: Lit) {
        self.images[lit.var().index()] = image.negate_if(lit.is_negative());
    }

    pub fn set_reasons(&mut self, clauses: &[ClauseId], reasons: &[Clause]) {
        let list = self.reasons.push(reasons) as u32;
        clauses.iter().for_each(|id| self.lists[id.0 as usize - 1] = list);
    }

    fn set_reason(&mut self, clause: ClauseId, reason: ClauseId) {
        self.set_reasons(&[clause], &[Clause::given(reason)]);
    }

    /// For a true CNF. The cube makes the selector of each clause that it satisfies false.
    fn link_selectors(&mut self, cnf: &Cnf, outer: &Validation, inner: &Validation, cube: &[Lit]) {
        let (mut goal, mut kept) = (Vec::new(), 0);
        for (index, clause) in cnf.iter().enumerate() {
            if let Some(position) = clause.iter().position(|lit| cube.contains(lit)) {
                goal.push(Clause::given(outer.selector_clause(index, position)));
                continue;
            }
            self.set_image(inner.selector(kept), outer.selector(index));
            let open = (0..clause.len()).filter(|&position| !cube.contains(&!clause[position]));
            for (new, old) in open.enumerate() {
                self.set_reason(
                    inner.selector_clause(kept, new),
                    outer.selector_clause(index, old),
                );
            }
            kept += 1;
        }
        goal.push(Clause::given(outer.goal_clause()));
        self.set_reasons(&[inner.goal_clause()], &goal);
    }

    fn link_gates(&mut self, circuit: &Circuit, outer: &Validation, part: &Part) {
        let mut added = (circuit.var_count()..).map(|index| Var::new(index).positive());
        let mut next_gate = || added.next().expect("the range has no end");
        self.set_image(next_gate(), outer.lit(Edge::TRUE));
        // The constant gate has one clause.
        let (mut origins, mut old, mut new) = (part.origins.iter().peekable(), 0, 1);
        for (index, (gate, kind, inputs)) in circuit.gates().enumerate() {
            let is_wide = matches!(kind, GateKind::And | GateKind::Or);
            let clause_count = if is_wide { inputs.len() + 1 } else { 4 };
            if origins.next_if_eq(&&index).is_some() {
                self.set_image(next_gate(), gate.positive());
                for offset in old..old + clause_count {
                    self.set_reason(ClauseId::of_index(new), ClauseId::of_index(offset));
                    new += 1;
                }
            }
            old += clause_count;
        }
        self.set_image(next_gate(), circuit.output);
    }
}

/// A sink for the proof of a part, as [`Lemmas`] writes it: its only RAT steps define AND gates.
pub(super) struct Translator<'a, 'b> {
    lemmas: &'a mut Lemmas<'b>,
    inner: &'a Validation,
    map: Correspondence,
    cube: &'a [Lit],
    /// The images of the variables that the proof defines.
    defined: FxHashMap<Var, Lit>,
    /// The steps so far of the definition that is being read.
    definition: Vec<(ClauseId, Vec<Lit>)>,
    /// The lemma for each live clause of the proof, and for each given one that it has used.
    clauses: FxHashMap<ClauseId, Clause>,
    /// The lemma that the cube is false, or the first error.
    outcome: Option<Result<Clause, CompileError>>,
}

impl<'a, 'b> Translator<'a, 'b> {
    pub fn new(
        lemmas: &'a mut Lemmas<'b>,
        inner: &'a Validation,
        map: Correspondence,
        cube: &'a [Lit],
    ) -> Self {
        let (defined, clauses) = (FxHashMap::default(), FxHashMap::default());
        Translator { lemmas, inner, map, cube, defined, definition: vec![], clauses, outcome: None }
    }

    /// Gives up all lemmas but the one that the cube is false.
    pub fn finish(self) -> Result<Clause, CompileError> {
        self.clauses.into_values().for_each(|clause| self.lemmas.release(clause));
        self.outcome.unwrap_or(Err(CompileError::Gap))
    }

    fn translate(&mut self, step: Addition) -> Result<(), CompileError> {
        let pivot = step.clause.first().copied().filter(|&lit| self.image(lit).is_err());
        if self.definition.first().is_some_and(|it| Some(it.1[0].var()) != pivot.map(Lit::var))
            || (!step.hints.is_empty() && !self.definition.is_empty())
        {
            self.define()?;
            return self.translate(step);
        }
        if pivot.is_some() && step.hints.is_empty() {
            self.definition.push((step.id, step.clause.to_vec()));
            return Ok(());
        }
        let reasons: Result<Vec<_>, _> = step.hints.iter().map(|&id| self.lemma(id)).collect();
        let lemma = self.derive(step.clause, self.cube, &reasons?)?;
        if step.clause.is_empty() {
            self.outcome = Some(Ok(lemma));
        } else {
            self.clauses.insert(step.id, lemma);
        }
        Ok(())
    }

    /// Makes the gate of the steps `[!gate, input]` and `[gate, !inputs...]`. It needs no cube.
    fn define(&mut self) -> Result<(), CompileError> {
        let steps = std::mem::take(&mut self.definition);
        let short = steps.iter().filter(|(_, clause)| clause[0].is_negative());
        let input = |clause: &[Lit]| clause.get(1).copied().unwrap_or(self.inner.lit(Edge::FALSE));
        let inputs: Result<Vec<_>, _> = short.map(|it| self.image(input(&it.1))).collect();
        let mut definitions = Vec::new();
        let gate = self.lemmas.define_and(&inputs?, &mut definitions);
        self.defined.insert(steps[0].1[0].var(), gate);
        for (index, (id, clause)) in steps.iter().enumerate() {
            let reason = definitions.get(index).ok_or(CompileError::Gap)?;
            let lemma = self.derive(clause, &[], &[*reason])?;
            self.clauses.insert(*id, lemma);
        }
        definitions.into_iter().for_each(|clause| self.lemmas.release(clause));
        Ok(())
    }

    fn lemma(&mut self, id: ClauseId) -> Result<Clause, CompileError> {
        if let Some(&lemma) = self.clauses.get(&id) {
            return Ok(lemma);
        }
        let index = (id.0 as usize).wrapping_sub(1);
        let list = *self.map.lists.get(index).ok_or(CompileError::Gap)?;
        let reasons = self.map.reasons[list as usize].to_vec();
        let lemma = self.derive(&self.inner.cnf()[index], self.cube, &reasons)?;
        self.clauses.insert(id, lemma);
        Ok(lemma)
    }

    fn derive(
        &mut self,
        clause: &[Lit],
        cube: &[Lit],
        by: &[Clause],
    ) -> Result<Clause, CompileError> {
        let images = clause.iter().map(|&lit| self.image(lit));
        let lits: Result<Vec<_>, _> = images.chain(cube.iter().map(|&lit| Ok(!lit))).collect();
        self.lemmas.derive(&lits?, by)
    }

    fn image(&self, lit: Lit) -> Result<Lit, CompileError> {
        let image = self.map.images.get(lit.var().index()).or_else(|| self.defined.get(&lit.var()));
        Ok(image.ok_or(CompileError::Gap)?.negate_if(lit.is_negative()))
    }
}

impl Sink for Translator<'_, '_> {
    fn add(&mut self, step: Addition) {
        if self.outcome.is_none()
            && let Err(error) = self.translate(step)
        {
            self.outcome = Some(Err(error));
        }
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        for id in ids {
            if let Some(lemma) = self.clauses.remove(id) {
                self.lemmas.release(lemma);
            }
        }
    }

    fn has_failed(&self) -> bool {
        matches!(self.outcome, Some(Err(_))) || self.lemmas.is_over()
    }
}
