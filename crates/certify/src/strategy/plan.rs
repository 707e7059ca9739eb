//! Trims a derivation, and turns its instances and bindings into decision lists.

use super::CompileError;
use super::instance::Instantiator;
use super::signals::Signals;
use crate::{Prover, Recorded};
use formula::{Edge, Hint, Lemma, Lists, Node, Prefix};

/// One variable's share of an instance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub variable: Node,
    pub term: Edge,
    /// The instance as one edge. The entry fires if that is false.
    pub lemma: Edge,
    /// The variable's decision list after this entry.
    pub rest: Edge,
}

#[derive(Debug)]
pub(super) struct Plan {
    /// By lemma: how often the needed steps cite it. The empty lemma counts once.
    pub uses: Vec<u32>,
    /// For each needed instance in order, its entries by variable.
    pub entries: Lists<Entry>,
}

impl Plan {
    /// Also gives each variable of `signals` its term.
    pub fn new(
        prefix: &Prefix,
        prover: &Prover,
        empty: Lemma,
        signals: &mut Signals,
    ) -> Result<Plan, CompileError> {
        let is_recorded = empty == Lemma::PREMISE || !prover.record().is_empty();
        if !is_recorded || !prover.clause(empty).is_empty() {
            return Err(CompileError::NoRefutation);
        }
        let mut plan = Plan { uses: count_uses(prover, empty), entries: Lists::default() };
        let outer_move = prefix.blocks().first().map(|block| block.level);
        let mut instantiator = Instantiator::new(prover);
        signals.terms.extend(prover.fixed_as_true().map(|variable| (variable, Edge::TRUE)));
        for step in prover.record() {
            match *step {
                Recorded::Bind { variable, term, lemmas } => {
                    // The verdict's outer move follows every binding, needed or not.
                    let is_outer_move = Some(signals.aig.level(variable)) <= outer_move;
                    if is_outer_move || lemmas.iter().any(|&lemma| plan.needs(lemma)) {
                        signals.terms.insert(variable, term);
                    }
                }
                Recorded::Name { variable, term, .. } => {
                    signals.terms.insert(variable, term);
                }
                Recorded::Instance { lemma, of, branch } if plan.needs(lemma) => {
                    let [source, instance] = [of, lemma].map(|lemma| prover.clause(lemma));
                    let listed = instantiator.trace(&mut signals.aig, source, branch);
                    ensure_no_copies(&instantiator, source, instance)?;
                    plan.add_entries(signals, &instantiator, instance, &listed)?;
                }
                _ => {}
            }
        }
        for entry in plan.entries.items_mut().iter_mut().rev() {
            entry.rest = signals.terms.get(&entry.variable).copied().unwrap_or(Edge::FALSE);
            let list = signals.entry(entry.lemma, entry.term, entry.rest).0;
            signals.terms.insert(entry.variable, list);
        }
        Ok(plan)
    }

    pub fn needs(&self, lemma: Lemma) -> bool {
        self.uses[lemma.index()] > 0
    }

    fn add_entries(
        &mut self,
        signals: &mut Signals,
        instantiator: &Instantiator,
        instance: &[Edge],
        listed: &[Edge],
    ) -> Result<(), CompileError> {
        let lemma = signals.or(instance).0;
        let aig = &signals.aig;
        for edges in listed.chunk_by(|a, b| a.node() == b.node()) {
            let variable = edges[0].node();
            if aig.is_variable(variable) {
                if aig.level(lemma.node()) > aig.level(variable) {
                    return Err(CompileError::LateCondition);
                }
                let term = instantiator.image(variable.edge());
                self.entries.push_item(Entry { variable, term, lemma, rest: Edge::FALSE });
            }
        }
        self.entries.close();
        Ok(())
    }
}

/// The instantiator keeps the variables that the kernel copies, so a copy shows as a difference.
fn ensure_no_copies(
    instantiator: &Instantiator,
    source: &[Edge],
    instance: &[Edge],
) -> Result<(), CompileError> {
    let images = source.iter().map(|&edge| instantiator.image(edge));
    let mut images: Vec<Edge> = images.filter(|&image| image != Edge::FALSE).collect();
    images.sort_unstable();
    images.dedup();
    if images == instance { Ok(()) } else { Err(CompileError::NeedsCopy) }
}

fn count_uses(prover: &Prover, empty: Lemma) -> Vec<u32> {
    let mut uses = vec![0; prover.lemma_count()];
    uses[empty.index()] = 1;
    for step in prover.record().iter().rev() {
        match step {
            Recorded::Propagation { lemma, hints } if uses[lemma.index()] > 0 => {
                cited_lemmas(hints).for_each(|cited| uses[cited.index()] += 1);
            }
            Recorded::Instance { lemma, of, .. } if uses[lemma.index()] > 0 => {
                uses[of.index()] += 1
            }
            _ => {}
        }
    }
    uses
}

pub(super) fn cited_lemmas(hints: &[Hint]) -> impl Iterator<Item = Lemma> {
    hints.iter().filter_map(|hint| hint.lemma())
}
