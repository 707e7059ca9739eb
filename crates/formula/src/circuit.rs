//! Circuits, gate for gate as a file gives them.

use crate::{Lists, Lit, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GateKind {
    And,
    Or,
    /// Has two inputs.
    Xor,
    /// Has three inputs: condition, then, else.
    Ite,
}

/// Gates in topological order. Gate `i` is the variable with index `var_count + i`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Circuit {
    var_count: usize,
    kinds: Vec<GateKind>,
    inputs: Lists<Lit>,
    /// A variable or a gate of this circuit.
    pub output: Lit,
}

impl Circuit {
    /// A circuit without gates. The caller sets `output`.
    pub fn new(var_count: usize) -> Circuit {
        let output = Var::new(0).positive();
        Circuit { var_count, kinds: Vec::new(), inputs: Lists::default(), output }
    }

    /// Appends a gate and returns its literal.
    ///
    /// # Panics
    /// If an input is not defined yet, or the number of inputs does not suit the kind.
    pub fn push(&mut self, kind: GateKind, inputs: &[Lit]) -> Lit {
        let gate = Var::new(self.var_count + self.gate_count());
        assert!(inputs.iter().all(|input| input.var() < gate));
        assert!(kind != GateKind::Xor || inputs.len() == 2);
        assert!(kind != GateKind::Ite || inputs.len() == 3);
        self.kinds.push(kind);
        self.inputs.push(inputs);
        gate.positive()
    }

    pub fn var_count(&self) -> usize {
        self.var_count
    }

    pub fn gate_count(&self) -> usize {
        self.kinds.len()
    }

    /// Each gate's variable, kind and inputs.
    pub fn gates(&self) -> impl DoubleEndedIterator<Item = (Var, GateKind, &[Lit])> {
        (0..self.gate_count())
            .map(|index| (Var::new(self.var_count + index), self.kinds[index], &self.inputs[index]))
    }
}
