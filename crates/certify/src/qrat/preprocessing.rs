//! Writes the trace of preprocessing as QRAT steps, each of which keeps the formula's value.

use super::script::FreshNumbers;
use formats::output::Numbering;
use formats::qrat::Action::{self, Add, Delete, Reduce};
use formats::qrat::Writer;
use formula::{Formula, Lit, Var};
use simplify::preprocess::{ClauseId, Edit, Expand, Preprocessed};
use std::io::{self, Write};

/// The number of each variable of the trace. Those of `formula` keep theirs. Twins come after
/// `header_vars`, the V of the file's header, and those that the result has come first.
pub fn number_trace(formula: &Formula, header_vars: u64, preprocessed: &Preprocessed) -> Vec<u32> {
    let numbering = Numbering::of(formula);
    let mut fresh = FreshNumbers::new(&numbering, header_vars);
    let mut numbers: Vec<u32> =
        (0..numbering.var_count()).map(|index| numbering.number(Var::new(index))).collect();
    numbers.resize(preprocessed.levels.len(), 0);
    for index in preprocessed.origins.iter().map(|var| var.index()).chain(0..numbers.len()) {
        if numbers[index] == 0 {
            numbers[index] = fresh.next(&numbering);
        }
    }
    numbers
}

/// Writes the steps from the input of `preprocessed` to its result, in the `numbers` of
/// [`number_trace`].
pub fn write_preprocessing(
    out: &mut dyn Write,
    preprocessed: &Preprocessed,
    numbers: &[u32],
) -> io::Result<()> {
    let mut scribe = Scribe { writer: Writer::new(out), trace: preprocessed, numbers };
    preprocessed.steps.iter().try_for_each(|step| scribe.step(step))
}

struct Scribe<'a> {
    writer: Writer<'a>,
    trace: &'a Preprocessed,
    numbers: &'a [u32],
}

impl Scribe<'_> {
    fn step(&mut self, step: &Edit) -> io::Result<()> {
        let trace = self.trace;
        match step {
            &Edit::Add { clause, .. } => self.write(Add, None, trace.lits(clause)),
            &Edit::Delete { clause, .. } => self.write(Delete, None, trace.lits(clause)),
            &Edit::Reduce { from, to } => self.reduce(from, to),
            Edit::Patch(patch) => (patch.deleted.iter())
                .try_for_each(|&clause| self.write(Delete, Some(patch.pivot), trace.lits(clause))),
            Edit::Shrink(shrink) => (shrink.shrunk.iter())
                .try_for_each(|&(_, to)| self.write(Reduce, Some(shrink.pivot), trace.lits(to))),
            Edit::Expand(expand) => self.expand(expand),
        }
    }

    fn reduce(&mut self, from: ClauseId, to: ClauseId) -> io::Result<()> {
        let mut lits = self.trace.lits(from).to_vec();
        for lit in self.trace.reduced_lits(from, to) {
            lits.retain(|&other| other != lit);
            self.write(Reduce, Some(lit), &lits)?;
        }
        Ok(())
    }

    /// Splits each clause on the variable, with the twins in the half where it is true. The two
    /// halves then share no later variable, so extended reduction removes the variable from both.
    fn expand(&mut self, expand: &Expand) -> io::Result<()> {
        let (trace, is_true) = (self.trace, expand.variable.positive());
        self.ties(Add, is_true, expand.twins.iter().map(|&(old, twin)| (twin, old)))?;
        for &(clause, [for_false, for_true]) in &expand.parts {
            let Some(for_true) = for_true else { continue };
            self.write(Add, Some(!is_true), trace.lits(for_true))?;
            if let Some(for_false) = for_false {
                self.write(Add, Some(is_true), trace.lits(for_false))?;
            }
            self.write(Delete, None, trace.lits(clause))?;
        }
        self.ties(Delete, is_true, expand.twins.iter().copied())?;
        for (half, pivot) in [is_true, !is_true].into_iter().enumerate() {
            let mut clauses = expand.parts.iter().filter_map(|part| part.1[half]);
            clauses.try_for_each(|clause| self.write(Reduce, Some(pivot), trace.lits(clause)))?;
        }
        Ok(())
    }

    /// The clauses by which each pair is equal under `condition`. Its first variable is the pivot.
    fn ties(
        &mut self,
        action: Action,
        condition: Lit,
        pairs: impl Iterator<Item = (Var, Var)>,
    ) -> io::Result<()> {
        for (pivot, other) in pairs {
            for sign in [true, false] {
                self.write(action, Some(pivot.lit(sign)), &[other.lit(!sign), !condition])?;
            }
        }
        Ok(())
    }

    /// Writes `pivot`, and then the other literals of `lits`.
    fn write(&mut self, action: Action, pivot: Option<Lit>, lits: &[Lit]) -> io::Result<()> {
        let others = lits.iter().copied().filter(|&lit| Some(lit) != pivot);
        let number = |lit: Lit| {
            let number = self.numbers[lit.var().index()] as i32;
            if lit.is_negative() { -number } else { number }
        };
        self.writer.step(action, pivot.into_iter().chain(others).map(number))
    }
}
