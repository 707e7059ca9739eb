//! Has the kernel repeat those steps of a journal that a lemma needs.

mod branches;
mod uses;

use crate::{Import, Prover};
use branches::{Copies, Wanted};
use check::derivation::RuleError;
use formula::Edge;
use rustc_hash::FxHashMap;
use support::{BranchId, Hint, HintKind, Journal, Justification, Lemma, Workbench};
use uses::Uses;

/// Derives the `wanted` lemmas of `workbench`. `variables` has the kernel's edge for each
/// variable of the view, and `given` has the lemmas that the journal starts from.
pub fn replay(
    prover: &mut Prover,
    workbench: &Workbench,
    variables: &[Edge],
    given: &[Lemma],
    wanted: &[Lemma],
) -> Result<Vec<Lemma>, RuleError> {
    let import = Import::new(&workbench.aig, variables);
    replay_through(prover, &workbench.journal, import, given, wanted)
}

/// Like [`replay`], for a graph whose variables have their images in `import`.
pub fn replay_through(
    prover: &mut Prover,
    journal: &Journal,
    import: Import,
    given: &[Lemma],
    wanted: &[Lemma],
) -> Result<Vec<Lemma>, RuleError> {
    let mut uses = Uses::of(journal, wanted);
    let mut replay = Replay::new(prover, journal, import, vec![0; journal.lemma_count()]);
    for page in (0..journal.page_count()).map(|index| journal.page(index)) {
        replay.expect_branches(&page, |branch| uses.of_branches[branch.index()]);
        for (&step, index) in page.steps().iter().zip(page.lemma_count() - page.steps().len()..) {
            if uses.is_needed[index] {
                replay.slots[index] = replay.step(&page, step, given)?.index() as u32;
                replay.release_spent(&page, step, &mut uses);
                // A given lemma is the caller's, and so is never released.
                uses.is_needed[index] = !matches!(step, Justification::Given(_));
            }
        }
    }
    Ok(wanted.iter().map(|&lemma| replay.lemma(lemma)).collect())
}

pub(crate) struct Replay<'a> {
    prover: &'a mut Prover,
    pub import: Import<'a>,
    copies: Copies,
    branches: FxHashMap<BranchId, Wanted>,
    /// The prover's number for each lemma. As plain zeros, those of needless steps take no memory.
    pub slots: Vec<u32>,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
}

impl<'a> Replay<'a> {
    pub fn new(
        prover: &'a mut Prover,
        journal: &Journal,
        import: Import<'a>,
        slots: Vec<u32>,
    ) -> Self {
        let (copies, branches) = (Copies::of(journal), FxHashMap::default());
        Replay { prover, import, copies, branches, slots, clause: Vec::new(), hints: Vec::new() }
    }

    /// Repeats a step of `page`.
    #[inline]
    pub fn step(
        &mut self,
        page: &Journal,
        step: Justification,
        given: &[Lemma],
    ) -> Result<Lemma, RuleError> {
        match step {
            Justification::Given(index) => Ok(given[index as usize]),
            Justification::Conjunct { gate, input } => {
                let (gate, input) = (self.edge(gate)?, self.edge(input)?);
                self.prover.conjunct(gate, input)
            }
            Justification::Propagation(entry) => self.propagation(page.propagation_at(entry)),
            Justification::Instance { lemma, branch } => {
                let opened = self.open(branch)?;
                let instance = self.prover.instantiate(self.lemma(lemma), opened)?;
                self.leave(branch).map(|()| instance)
            }
            Justification::Commit(edge) => {
                let edge = self.edge(edge)?;
                let value = !edge.is_negated();
                let lemmas = self.prover.bind(&[(edge.node(), Edge::constant(value))])?;
                Ok(lemmas[0][usize::from(value)])
            }
        }
    }

    #[inline]
    fn propagation(&mut self, (clause, hints): (&[Edge], &[Hint])) -> Result<Lemma, RuleError> {
        self.clause.clear();
        self.hints.clear();
        for &edge in clause {
            let image = self.edge(edge)?;
            self.clause.push(image);
        }
        for hint in hints {
            let hint = match hint.kind() {
                HintKind::Lemma(lemma) => self.lemma(lemma).into(),
                HintKind::Gate(gate) => self.edge(gate.edge())?.into(),
            };
            self.hints.push(hint);
        }
        self.prover.propagate(&self.clause, &self.hints)
    }

    /// Releases the lemmas that `step` has cited for the last time.
    #[inline]
    fn release_spent(&mut self, page: &Journal, step: Justification, uses: &mut Uses) {
        let mut cited = |lemma: Lemma| {
            if uses.is_last.pop() && uses.is_needed[lemma.index()] {
                self.prover.release(self.lemma(lemma));
            }
        };
        match step {
            Justification::Instance { lemma, .. } => cited(lemma),
            Justification::Propagation(entry) => {
                page.propagation_at(entry).1.iter().filter_map(|hint| hint.lemma()).for_each(cited);
            }
            Justification::Given(_) | Justification::Conjunct { .. } | Justification::Commit(_) => {
            }
        }
    }

    #[inline]
    fn lemma(&self, lemma: Lemma) -> Lemma {
        Lemma::new(self.slots[lemma.index()] as usize)
    }

    #[inline]
    fn edge(&mut self, edge: Edge) -> Result<Edge, RuleError> {
        match self.import.try_edge(self.prover, edge) {
            Ok(image) => Ok(image),
            Err(copy) => self.edge_with_new_copies(edge, copy),
        }
    }
}
