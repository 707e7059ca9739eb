//! A convenient face on the kernel's derivation, which can keep a record of the steps.

use check::Verdict;
use check::derivation::{Branch, Derivation, RuleError};
use formula::{Aig, Edge, Formula, Hint, Lemma, Level, Node, Player};

/// A step that the kernel has accepted. The clauses of its lemmas are in the derivation.
#[derive(Clone, Debug)]
pub enum Recorded {
    Conjunct(Lemma),
    Propagation { lemma: Lemma, hints: Box<[Hint]> },
    Bind { variable: Node, term: Edge, lemmas: [Lemma; 2] },
    Name { variable: Node, term: Edge, lemmas: [Lemma; 2] },
    Branch { branch: Branch, parent: Option<Branch>, moves: Box<[(Node, Edge)]> },
    Instance { lemma: Lemma, of: Lemma, branch: Branch },
}

/// Each method applies the rule of the same name in [`Derivation`].
#[derive(Debug)]
pub struct Prover {
    kernel: Derivation,
    record: Option<Vec<Recorded>>,
}

impl Prover {
    /// A strategy is drawn from the record, so ask for one only then.
    pub fn new(formula: &Formula, winner: Player, keeps_record: bool) -> Prover {
        Prover { kernel: Derivation::new(formula, winner), record: keeps_record.then(Vec::new) }
    }

    pub fn kernel(&self) -> &Derivation {
        &self.kernel
    }

    pub fn aig(&self) -> &Aig {
        self.kernel.aig()
    }

    /// The steps so far, in order. It is empty if no record is kept.
    pub fn record(&self) -> &[Recorded] {
        self.record.as_deref().unwrap_or_default()
    }

    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        self.kernel.and(inputs)
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    pub fn add_independent(&mut self, level: Level) -> Result<Edge, RuleError> {
        self.kernel.add_independent(level)
    }

    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Result<Lemma, RuleError> {
        let lemma = self.kernel.conjunct(gate, input)?;
        self.note(|| Recorded::Conjunct(lemma));
        Ok(lemma)
    }

    pub fn propagate(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<Lemma, RuleError> {
        let lemma = self.kernel.propagate(clause, hints)?;
        self.note(|| Recorded::Propagation { lemma, hints: hints.into() });
        Ok(lemma)
    }

    pub fn bind(&mut self, bindings: &[(Node, Edge)]) -> Result<Vec<[Lemma; 2]>, RuleError> {
        let all = self.kernel.bind(bindings)?;
        for (&(variable, term), &lemmas) in bindings.iter().zip(&all) {
            self.note(|| Recorded::Bind { variable, term, lemmas });
        }
        Ok(all)
    }

    pub fn name(&mut self, level: Level, term: Edge) -> Result<(Edge, [Lemma; 2]), RuleError> {
        let (variable, lemmas) = self.kernel.name(level, term)?;
        self.note(|| Recorded::Name { variable: variable.node(), term, lemmas });
        Ok((variable, lemmas))
    }

    pub fn branch(
        &mut self,
        parent: Option<Branch>,
        moves: &[(Node, Edge)],
    ) -> Result<Branch, RuleError> {
        let branch = self.kernel.branch(parent, moves)?;
        self.note(|| Recorded::Branch { branch, parent, moves: moves.into() });
        Ok(branch)
    }

    pub fn copy(&mut self, branch: Branch, variable: Node) -> Result<Edge, RuleError> {
        self.kernel.copy(branch, variable)
    }

    pub fn instantiate(&mut self, of: Lemma, branch: Branch) -> Result<Lemma, RuleError> {
        let lemma = self.kernel.instantiate(of, branch)?;
        self.note(|| Recorded::Instance { lemma, of, branch });
        Ok(lemma)
    }

    pub fn conclude(&mut self, empty: Lemma) -> Result<Verdict, RuleError> {
        self.kernel.conclude(empty)
    }

    fn note(&mut self, step: impl FnOnce() -> Recorded) {
        if let Some(record) = &mut self.record {
            record.push(step());
        }
    }
}
