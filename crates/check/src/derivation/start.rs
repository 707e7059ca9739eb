//! From a formula and a header to the first lemmas.

use super::graph::{Graph, simplify};
use super::{Derivation, Header, RuleError, Store, ensure};
use crate::{Subject, Verdict};
use formula::{Edge, Formula, GateKind, Lemma, Level, Matrix, Node, Var};

impl Derivation {
    pub fn start(formula: &Formula, header: &Header) -> Result<Derivation, RuleError> {
        Unplayed::new(formula, header)?.play(&header.outer_move)
    }
}

/// The graph of a formula, before the outer move.
#[derive(Debug)]
pub struct Unplayed {
    claim: Verdict,
    graph: Graph,
    premise: Edge,
    /// The outermost block, if it is the winner's.
    outer_block: Vec<Var>,
}

impl Unplayed {
    /// Takes all of `header` but its move.
    pub fn new(formula: &Formula, header: &Header) -> Result<Unplayed, RuleError> {
        let (prefix, winner) = (&formula.prefix, header.winner);
        ensure(header.variable_count == prefix.var_count() as u64, RuleError::OtherFormula)?;
        let outer_block = prefix.outer_block_of(winner);
        let mut graph = Graph::default();
        graph.add_variable(Level(0), false)?;
        for &level in prefix.levels() {
            let is_outer = outer_block.is_some_and(|block| block.level == level);
            graph.add_variable(level, level.player() == winner && !is_outer)?;
        }
        Ok(Unplayed {
            claim: Verdict::new(Subject::of(formula), winner),
            premise: add_matrix(&mut graph, formula, header)?.negate_if(winner.goal()),
            graph,
            outer_block: outer_block.map_or(Vec::new(), |block| block.vars.clone()),
        })
    }

    pub fn play(self, outer_move: &[Edge]) -> Result<Derivation, RuleError> {
        let block = self.outer_block.iter().map(|&var| Edge::of_var(var).node());
        ensure(block.eq(outer_move.iter().map(|edge| edge.node())), RuleError::BadOuterMove)?;
        let mut lemmas = Store::default();
        for (slot, &unit) in [self.premise].iter().chain(outer_move).enumerate() {
            lemmas.put_clause(Lemma::new(slot), &[unit])?;
        }
        Ok(Derivation {
            claim: self.claim.with_outer_move(outer_move.iter().map(|it| it.to_lit()).collect()),
            has_ended: false,
            graph: self.graph,
            lemmas,
            branches: Default::default(),
            assignment: Default::default(),
            scratch: Vec::new(),
        })
    }
}

fn add_matrix(graph: &mut Graph, formula: &Formula, header: &Header) -> Result<Edge, RuleError> {
    let (mut shared, mut count) = (header.shared.iter().peekable(), 0);
    let matrix = build_matrix(formula, |edges| {
        let listed = shared.next_if(|shared| shared.0 == count);
        count += 1;
        match (simplify(edges), listed) {
            (Some(edge), None) => Ok(edge),
            (None, None) => graph.add_gate(edges),
            (None, Some(&(_, gate))) if graph.is_gate_of(gate.edge(), edges) => Ok(gate.edge()),
            _ => Err(RuleError::OtherFormula),
        }
    })?;
    let nodes = (1..graph.node_count()).map(Node::new);
    let nodes = nodes.map(|node| (graph.level(node), graph.inputs(node).unwrap_or_default()));
    let gate_count = (graph.node_count() - 1 - formula.prefix.var_count()) as u64;
    let fits = shared.next().is_none()
        && gate_count == header.gate_count
        && fingerprint(nodes, matrix) == header.fingerprint;
    fits.then_some(matrix).ok_or(RuleError::OtherFormula)
}

/// Passes the conjunctions of the matrix to `and`, in their order, and returns its edge.
pub fn build_matrix<E>(
    formula: &Formula,
    mut and: impl FnMut(&mut Vec<Edge>) -> Result<Edge, E>,
) -> Result<Edge, E> {
    let mut buffer = Vec::new();
    let mut and = |edges: &mut dyn Iterator<Item = Edge>| {
        buffer.clear();
        buffer.extend(edges);
        and(&mut buffer)
    };
    let circuit = match &formula.matrix {
        Matrix::Circuit(circuit) => circuit,
        Matrix::Cnf(cnf) => {
            let negations = cnf.iter().map(|it| and(&mut it.iter().map(|&lit| !Edge::of_lit(lit))));
            let negations = negations.collect::<Result<Vec<Edge>, E>>()?;
            return and(&mut negations.into_iter().map(|negation| !negation));
        }
    };
    let mut edges: Vec<Edge> = formula.prefix.vars().map(Edge::of_var).collect();
    for (_, kind, inputs) in circuit.gates() {
        let input = |at: usize| Edge::lookup(&edges, inputs[at]);
        let mut ite = |condition: Edge, then: Edge, otherwise: Edge| {
            let first = and(&mut [condition, then].into_iter())?;
            let second = and(&mut [!condition, otherwise].into_iter())?;
            Ok(!and(&mut [!first, !second].into_iter())?)
        };
        let edge = match kind {
            GateKind::Xor => ite(input(0), !input(1), input(1))?,
            GateKind::Ite => ite(input(0), input(1), input(2))?,
            GateKind::And => and(&mut (0..inputs.len()).map(input))?,
            GateKind::Or => !and(&mut (0..inputs.len()).map(|at| !input(at)))?,
        };
        edges.push(edge);
    }
    Ok(Edge::lookup(&edges, circuit.output))
}

/// `nodes` has the level and the inputs of each node from 1 on.
pub fn fingerprint<'a>(nodes: impl Iterator<Item = (Level, &'a [Edge])>, matrix: Edge) -> u64 {
    let add = |hash: u64, number: usize| (hash ^ number as u64).wrapping_mul(0x100_0000_01b3);
    let hash = nodes.fold(0xcbf2_9ce4_8422_2325, |hash, (level, inputs)| {
        inputs.iter().map(|input| input.index()).fold(add(hash, level.index()), add)
    });
    add(hash, matrix.index())
}
