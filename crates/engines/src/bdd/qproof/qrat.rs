//! Rewrites the steps of a one-sided QPROOF proof as QRAT, which names clauses by their literals.

use formats::qproof::{ClauseId, Layout, ProofLevel, QproofStep};
use formats::qrat::{Action, Writer};
use formula::{Cnf, Lit, Var};
use rustc_hash::FxHashMap;
use std::io::{self, Write};

pub struct Translator<'a> {
    writer: Writer<'a>,
    layout: &'a Layout,
    /// A variable of the formula for each of their levels, outermost first.
    anchors: Vec<(ProofLevel, Var)>,
    live: FxHashMap<ClauseId, Vec<Lit>>,
}

impl<'a> Translator<'a> {
    pub fn new(cnf: &Cnf, layout: &'a Layout, out: &'a mut dyn Write) -> Translator<'a> {
        let in_proof = |lit: &Lit| layout.in_proof(lit.var()).lit(lit.is_positive());
        let clauses = cnf.iter().map(|clause| clause.iter().map(in_proof).collect());
        let live = (0..).map(ClauseId::of_index).zip(clauses).collect();
        Translator { writer: Writer::new(out), layout, anchors: Vec::new(), live }
    }

    pub fn write(&mut self, step: QproofStep) -> io::Result<()> {
        match step {
            QproofStep::Shift { level, vars } => {
                let anchor = vars.iter().find(|&&var| self.layout.in_formula(var).is_some());
                self.anchors.extend(anchor.map(|&var| (level, var)));
                Ok(())
            }
            QproofStep::Extend { level, vars } => {
                vars.iter().try_for_each(|&var| self.place(var, level))
            }
            QproofStep::Resolve { id, clause, .. }
            | QproofStep::Block { id, clause, .. }
            | QproofStep::Add { id, clause } => {
                self.live.insert(id, clause.into());
                self.emit(Action::Add, clause)
            }
            QproofStep::Reduce { id, lit, from } => {
                let mut clause = self.take(from, Some(lit.var())).expect("the source is live");
                self.emit(Action::Reduce, &clause)?;
                clause.swap_remove(0);
                self.live.insert(id, clause);
                Ok(())
            }
            QproofStep::Retract { id, .. } => self.delete(&[id], None),
            QproofStep::Eliminate { var, clauses, .. } => self.delete(clauses, Some(var)),
            QproofStep::Delete { ids } => self.delete(ids, None),
        }
    }

    /// QRAT has no declarations: the clauses in which a variable first shows both signs fix its
    /// level. So a tautology can put it right after the anchor.
    fn place(&mut self, var: Var, level: ProofLevel) -> io::Result<()> {
        let earlier = &self.anchors[..self.anchors.partition_point(|anchor| anchor.0 < level)];
        let mut clause = vec![var.positive(), var.negative()];
        clause.extend(earlier.last().map(|anchor| anchor.1.positive()));
        self.emit(Action::Add, &clause)?;
        self.emit(Action::Delete, &clause)
    }

    /// The source of a reduction is gone already, and is skipped.
    fn delete(&mut self, ids: &[ClauseId], pivot: Option<Var>) -> io::Result<()> {
        ids.iter().try_for_each(|&id| {
            self.take(id, pivot).map_or(Ok(()), |clause| self.emit(Action::Delete, &clause))
        })
    }

    /// Removes a clause, and returns it with the pivot first.
    fn take(&mut self, id: ClauseId, pivot: Option<Var>) -> Option<Vec<Lit>> {
        let mut clause = self.live.remove(&id)?;
        if let Some(index) = clause.iter().position(|lit| Some(lit.var()) == pivot) {
            clause.swap(0, index);
        }
        Some(clause)
    }

    fn emit(&mut self, action: Action, clause: &[Lit]) -> io::Result<()> {
        self.writer.step(action, clause.iter().map(|lit| lit.to_dimacs()))
    }
}
