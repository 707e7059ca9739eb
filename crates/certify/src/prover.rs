//! A convenient face on the kernel's derivation, which can keep a record of the steps.

use check::Verdict;
use check::derivation::{Branch, Derivation, Fact, Reason, RuleError};
use formula::{Aig, Edge, Formula, Level, Node, Player};

/// A step that the kernel has accepted. The clauses of its facts are in the derivation.
#[derive(Clone, Debug)]
pub enum Recorded {
    Conjunct(Fact),
    Propagation { fact: Fact, reasons: Box<[Reason]> },
    Bind { variable: Node, term: Edge, facts: [Fact; 2] },
    Name { variable: Node, term: Edge, facts: [Fact; 2] },
    Branch { branch: Branch, parent: Option<Branch>, moves: Box<[(Node, Edge)]> },
    Instance { fact: Fact, of: Fact, branch: Branch },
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

    pub fn add_free(&mut self, level: Level) -> Result<Edge, RuleError> {
        self.kernel.add_free(level)
    }

    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Result<Fact, RuleError> {
        let fact = self.kernel.conjunct(gate, input)?;
        self.note(|| Recorded::Conjunct(fact));
        Ok(fact)
    }

    pub fn propagate(&mut self, clause: &[Edge], reasons: &[Reason]) -> Result<Fact, RuleError> {
        let fact = self.kernel.propagate(clause, reasons)?;
        self.note(|| Recorded::Propagation { fact, reasons: reasons.into() });
        Ok(fact)
    }

    pub fn bind(&mut self, bindings: &[(Node, Edge)]) -> Result<Vec<[Fact; 2]>, RuleError> {
        let all = self.kernel.bind(bindings)?;
        for (&(variable, term), &facts) in bindings.iter().zip(&all) {
            self.note(|| Recorded::Bind { variable, term, facts });
        }
        Ok(all)
    }

    pub fn name(&mut self, level: Level, term: Edge) -> Result<(Edge, [Fact; 2]), RuleError> {
        let (variable, facts) = self.kernel.name(level, term)?;
        self.note(|| Recorded::Name { variable: variable.node(), term, facts });
        Ok((variable, facts))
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

    pub fn instantiate(&mut self, of: Fact, branch: Branch) -> Result<Fact, RuleError> {
        let fact = self.kernel.instantiate(of, branch)?;
        self.note(|| Recorded::Instance { fact, of, branch });
        Ok(fact)
    }

    pub fn conclude(&mut self, empty: Fact) -> Result<Verdict, RuleError> {
        self.kernel.conclude(empty)
    }

    fn note(&mut self, step: impl FnOnce() -> Recorded) {
        if let Some(record) = &mut self.record {
            record.push(step());
        }
    }
}
