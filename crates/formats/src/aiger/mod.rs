//! Combinational AIGER, in ASCII and in binary, with no meaning given to the symbols.

mod order;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{read, read_with_latches, recognises};
pub use write::write;

use formula::{Edge, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// `.aag`
    Ascii,
    /// `.aig`
    Binary,
}

/// Node 0 is the constant, then come `inputs`, then `gates`, each after the nodes that it reads.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Aiger {
    /// The symbol of each input.
    pub inputs: Vec<Option<String>>,
    pub gates: Vec<[Edge; 2]>,
    /// Each output with its symbol.
    pub outputs: Vec<(Edge, Option<String>)>,
    /// The index of each node in an ASCII file. It is empty if every node has its own number.
    pub indices: Vec<u32>,
}

impl Aiger {
    /// The edge of the node after the constant and `index` other inputs.
    pub fn input_edge(&self, index: usize) -> Edge {
        Node::new(1 + index).edge()
    }

    pub fn gate_edge(&self, index: usize) -> Edge {
        self.input_edge(self.inputs.len() + index)
    }

    /// Appends a gate as it stands. All inputs must be there already.
    pub fn and(&mut self, a: Edge, b: Edge) -> Edge {
        self.gates.push([a, b]);
        self.gate_edge(self.gates.len() - 1)
    }

    /// The literal of `edge` in an ASCII file.
    pub fn literal(&self, edge: Edge) -> u32 {
        match self.indices.get(edge.node().index()) {
            Some(index) => 2 * index + u32::from(edge.is_negated()),
            None => edge.index() as u32,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {cause}")]
pub struct AigerError {
    /// Counts from 1. The gates of a binary file count as part of one line.
    pub line: usize,
    pub cause: Cause,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    #[error("expected an AIGER header, `aag M I L O A` or `aig M I L O A`")]
    Header,
    #[error("the circuit has latches; only inputs, outputs and AND gates are read")]
    Sequential,
    #[error("the circuit has bad states, constraints or other properties; make them an output")]
    Properties,
    #[error("the header's M is not I + L + A, as binary AIGER requires")]
    BinaryCounts,
    #[error("the header declares {0} inputs, far more than the file can use")]
    TooManyInputs(u32),
    #[error("the file ends before all that its header declares")]
    Truncated,
    #[error("expected {expected}, found {found:?}")]
    Unexpected { expected: &'static str, found: String },
    #[error("literal {0} is above the header's largest index")]
    AboveHeader(u32),
    #[error("literal {0} is constant or negated, so it cannot be defined")]
    NotDefinable(u32),
    #[error("literal {0} is defined twice")]
    DefinedTwice(u32),
    #[error("literal {0} is used but never defined")]
    Undefined(u32),
    #[error("gate {0} depends on itself")]
    Cycle(u32),
    #[error("binary gate {0} does not read two earlier literals")]
    BadDelta(u32),
    #[error("symbol {0} names no input or output, or one that has a name already")]
    BadSymbol(String),
    #[error("the symbol is not UTF-8")]
    SymbolEncoding,
}
