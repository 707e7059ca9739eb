//! Has the kernel repeat those steps of a journal that a lemma needs.

use crate::{Import, Prover};
use check::derivation::{Branch, RuleError};
use formula::{Edge, Hint, Node};
use rustc_hash::FxHashMap;
use support::{BranchId, HintKind, Journal, Justification, Lemma, Workbench};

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
    let mut replay =
        Replay::new(prover, journal, import, vec![Lemma::PREMISE; journal.steps().len()]);
    for (index, is_needed) in needed_steps(journal, wanted).into_iter().enumerate() {
        if is_needed {
            replay.lemmas[index] = replay.step(journal.steps()[index], given)?;
        }
    }
    Ok(wanted.iter().map(|lemma| replay.lemmas[lemma.index()]).collect())
}

fn needed_steps(journal: &Journal, wanted: &[Lemma]) -> Vec<bool> {
    let mut needed = vec![false; journal.steps().len()];
    for lemma in wanted {
        needed[lemma.index()] = true;
    }
    for (index, &step) in journal.steps().iter().enumerate().rev() {
        match step {
            _ if !needed[index] => {}
            Justification::Instance { lemma, .. } => needed[lemma.index()] = true,
            Justification::Propagation(entry) => {
                for hint in journal.propagation_at(entry).1 {
                    if let HintKind::Lemma(lemma) = hint.kind() {
                        needed[lemma.index()] = true;
                    }
                }
            }
            Justification::Given(_) | Justification::Conjunct { .. } | Justification::Commit(_) => {
            }
        }
    }
    needed
}

pub(crate) struct Replay<'a> {
    prover: &'a mut Prover,
    journal: &'a Journal,
    pub import: Import<'a>,
    /// The branch and the original of each copy.
    originals: FxHashMap<Node, (BranchId, Node)>,
    branches: Vec<Option<Branch>>,
    /// By lemma.
    pub lemmas: Vec<Lemma>,
    clause: Vec<Edge>,
    hints: Vec<Hint>,
}

impl<'a> Replay<'a> {
    pub fn new(
        prover: &'a mut Prover,
        journal: &'a Journal,
        import: Import<'a>,
        lemmas: Vec<Lemma>,
    ) -> Self {
        let copies = journal.copies().iter();
        Replay {
            prover,
            journal,
            import,
            originals: copies.map(|&(branch, original, copy)| (copy, (branch, original))).collect(),
            branches: vec![None; journal.branch_count()],
            lemmas,
            clause: Vec::new(),
            hints: Vec::new(),
        }
    }

    pub fn step(&mut self, step: Justification, given: &[Lemma]) -> Result<Lemma, RuleError> {
        match step {
            Justification::Given(index) => Ok(given[index as usize]),
            Justification::Conjunct { gate, input } => {
                let (gate, input) = (self.edge(gate)?, self.edge(input)?);
                self.prover.conjunct(gate, input)
            }
            Justification::Propagation(entry) => self.propagation(entry),
            Justification::Instance { lemma, branch } => {
                let branch = self.branch(branch)?;
                self.prover.instantiate(self.lemmas[lemma.index()], branch)
            }
            Justification::Commit(edge) => {
                let edge = self.edge(edge)?;
                let value = !edge.is_negated();
                let lemmas = self.prover.bind(&[(edge.node(), Edge::constant(value))])?;
                Ok(lemmas[0][usize::from(value)])
            }
        }
    }

    fn propagation(&mut self, entry: u32) -> Result<Lemma, RuleError> {
        let (clause, hints) = self.journal.propagation_at(entry);
        self.clause.clear();
        self.hints.clear();
        for &edge in clause {
            let image = self.edge(edge)?;
            self.clause.push(image);
        }
        for hint in hints {
            let hint = match hint.kind() {
                HintKind::Lemma(lemma) => self.lemmas[lemma.index()].into(),
                HintKind::Gate(gate) => self.edge(gate.edge())?.into(),
            };
            self.hints.push(hint);
        }
        self.prover.propagate(&self.clause, &self.hints)
    }

    #[inline]
    fn edge(&mut self, edge: Edge) -> Result<Edge, RuleError> {
        match self.import.try_edge(self.prover, edge) {
            Ok(image) => Ok(image),
            Err(copy) => self.edge_with_new_copies(edge, copy),
        }
    }

    fn edge_with_new_copies(&mut self, edge: Edge, first: Node) -> Result<Edge, RuleError> {
        let mut missing = Some(first);
        while let Some(copy) = missing {
            let &(branch, original) = self.originals.get(&copy).ok_or(RuleError::NoCopy)?;
            let (is_open, branch) = (self.branches[branch.index()].is_some(), self.branch(branch)?);
            let original = self.import.edge(self.prover, original.edge());
            let image = self.prover.copy(branch, original.node())?;
            self.import.set(copy, image.negate_if(original.is_negated()));
            // Opening a branch imports its terms, which drops the work that was pending.
            missing = match is_open {
                true => self.import.resume(self.prover).err(),
                false => self.import.try_edge(self.prover, edge).err(),
            };
        }
        self.edge(edge)
    }

    fn branch(&mut self, wanted: BranchId) -> Result<Branch, RuleError> {
        let ancestry = std::iter::successors(Some(wanted), |&id| self.journal.branch_at(id).0);
        let unopened: Vec<BranchId> =
            ancestry.take_while(|id| self.branches[id.index()].is_none()).collect();
        for &id in unopened.iter().rev() {
            let (parent, moves) = self.journal.branch_at(id);
            let mut images = Vec::with_capacity(moves.len());
            for &(variable, term) in moves {
                let variable = self.edge(variable.edge())?;
                images.push((variable.node(), self.edge(term)?.negate_if(variable.is_negated())));
            }
            let parent = parent.and_then(|parent| self.branches[parent.index()]);
            self.branches[id.index()] = Some(self.prover.branch(parent, &images)?);
        }
        self.branches[wanted.index()].ok_or(RuleError::StaleBranch)
    }
}
