//! Finds the LRAT proof of a strategy that comes without one.

use super::CompileError;
use super::lemmas::{Clause, Lemmas};
use check::lrat::{ClauseId, Sink};
use check::strategy::Validation;
use formula::{Formula, Lit};
use sat::{ClauseSolver, Outcome};
use support::{Budget, HintKind, Journal, Justification, Lemma};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Search {
    /// The sink has got a refutation of the validation CNF, unless it has failed.
    Refuted,
    /// The strategy loses this play, which has a literal for each variable, outermost first.
    Loses(Vec<Lit>),
    OutOfTicks,
}

/// Hands `validation` to the SAT solver, and passes the needed steps of its refutation to `sink`.
pub fn search(
    formula: &Formula,
    validation: &Validation,
    sink: &mut dyn Sink,
    budget: &mut Budget,
) -> Result<Search, CompileError> {
    let mut journal = Journal::new(true);
    let mut solver = ClauseSolver::with_variables(validation.var_count());
    for (index, clause) in validation.cnf().iter().enumerate() {
        let lemma = journal.given(index);
        solver.add_clause(&mut journal, clause, lemma.into());
    }
    match solver.solve(&mut journal, &[], budget) {
        Ok(Outcome::Unsatisfiable(core)) => {
            drop(solver);
            translate(&journal, core.lemma, Lemmas::new(validation, sink))?;
            Ok(Search::Refuted)
        }
        Ok(Outcome::Satisfiable) => {
            let vars = formula.prefix.blocks().iter().flat_map(|block| &block.vars);
            Ok(Search::Loses(vars.map(|var| var.lit(solver.value(var.positive()))).collect()))
        }
        Err(_) => Ok(Search::OutOfTicks),
    }
}

fn translate(journal: &Journal, empty: Lemma, mut lemmas: Lemmas) -> Result<(), CompileError> {
    let steps = &journal.steps()[..=empty.index()];
    let mut uses = vec![0u32; steps.len()];
    uses[empty.index()] = 1;
    for (index, &step) in steps.iter().enumerate().rev() {
        if let (Justification::Propagation(entry), 1..) = (step, uses[index]) {
            cited(journal, entry).for_each(|cited| uses[cited] += 1);
        }
    }
    let mut clauses = vec![Clause::TRIVIAL; steps.len()];
    let (mut lits, mut reasons) = (Vec::new(), Vec::new());
    for (index, &step) in steps.iter().enumerate() {
        match step {
            _ if lemmas.is_over() => return Ok(()),
            _ if uses[index] == 0 => {}
            Justification::Given(given) => {
                clauses[index] = Clause::given(ClauseId::of_index(given as usize))
            }
            Justification::Propagation(entry) => {
                lits.clear();
                lits.extend(journal.propagation_at(entry).0.iter().map(|edge| edge.to_lit()));
                reasons.clear();
                reasons.extend(cited(journal, entry).map(|cited| clauses[cited]));
                clauses[index] = lemmas.derive(&lits, &reasons)?;
                for cited in cited(journal, entry) {
                    uses[cited] -= 1;
                    if uses[cited] == 0 {
                        lemmas.release(clauses[cited]);
                    }
                }
            }
            _ => return Err(CompileError::Gap),
        }
    }
    lemmas.derive(&[], &[clauses[empty.index()]]).map(drop)
}

/// The indices of the lemmas that a propagation cites.
fn cited(journal: &Journal, entry: u32) -> impl Iterator<Item = usize> {
    journal.propagation_at(entry).1.iter().filter_map(|hint| match hint.kind() {
        HintKind::Lemma(lemma) => Some(lemma.index()),
        HintKind::Gate(_) => None,
    })
}
