//! Reduces the claim that a strategy wins to the claim that one CNF is unsatisfiable.
//!
//! The models of the validation CNF are the plays that the strategy loses. Its numbering never
//! changes, so that stored proofs stay valid. docs/evidence.md spells it out.

mod legality;
#[cfg(test)]
mod tests;

pub use legality::{StrategyError, ensure_legal};

use crate::Verdict;
use crate::lrat::{self, Addition, ClauseId, LratError, Sink};
use formula::{Cnf, Edge, Formula, Lit, Matrix, Player, Strategy, Var};

/// The validation CNF of a legal strategy.
///
/// | variables | clauses |
/// |---|---|
/// | the formula's | |
/// | its gates, or a selector for each clause | the matrix has the loser's value |
/// | the constant | it is false |
/// | the strategy's gates | three for each gate, then two for each output |
#[derive(Clone, Debug)]
pub struct Validation {
    cnf: Cnf,
    /// What holds if the CNF is unsatisfiable.
    claim: Verdict,
    /// The variable of each node of the strategy.
    nodes: Vec<Var>,
    first_selector: usize,
    /// The index of each selector's first clause.
    selector_clauses: Vec<usize>,
    constant_clause: usize,
    gate_count: usize,
}

impl Validation {
    /// Fails unless each function is the winner's, and reads only the opponent's earlier
    /// variables. A variable of the winner that has no function stays unconstrained.
    pub fn new(formula: &Formula, strategy: &Strategy) -> Result<Validation, StrategyError> {
        ensure_legal(formula, strategy)?;
        let var_count = formula.prefix.var_count();
        let matrix_vars = match (&formula.matrix, strategy.winner) {
            (Matrix::Cnf(_), Player::Forall) => 0,
            (Matrix::Cnf(cnf), Player::Exists) => cnf.len(),
            (Matrix::Circuit(circuit), _) => circuit.gate_count(),
        };
        let constant = var_count + matrix_vars;
        if constant + strategy.gates.len() >= i32::MAX as usize {
            return Err(StrategyError::TooLarge);
        }
        let mut nodes = vec![Var::new(constant)];
        nodes.extend(&strategy.inputs);
        nodes.extend((1..=strategy.gates.len()).map(|offset| Var::new(constant + offset)));
        let mut validation = Validation {
            cnf: Cnf::default(),
            claim: Verdict::of_value(formula, strategy.winner)
                .with_outer_move(strategy.outer_move(&formula.prefix)),
            nodes,
            first_selector: var_count,
            selector_clauses: Vec::new(),
            constant_clause: 0,
            gate_count: strategy.gates.len(),
        };
        validation.add_matrix(formula, strategy.winner);
        validation.add_strategy(strategy);
        Ok(validation)
    }

    /// No clause repeats a literal. A clause may be a tautology.
    pub fn cnf(&self) -> &Cnf {
        &self.cnf
    }

    pub fn var_count(&self) -> usize {
        self.nodes[0].index() + 1 + self.gate_count
    }

    /// The checker whose acceptance shows that the strategy wins.
    pub fn checker(&self) -> Checker {
        Checker { steps: lrat::Checker::new(&self.cnf), claim: self.claim.clone() }
    }

    /// The literal of an edge of the strategy. The formula's variables and gates keep their own.
    #[inline]
    pub fn lit(&self, edge: Edge) -> Lit {
        self.nodes[edge.node().index()].lit(!edge.is_negated())
    }

    /// For a true CNF: the literal which says that the clause with this index is false.
    pub fn selector(&self, clause: usize) -> Lit {
        Var::new(self.first_selector + clause).positive()
    }

    /// For a true CNF: `[!selector, !literal]`, for the literal at `position` of the clause.
    pub fn selector_clause(&self, clause: usize, position: usize) -> ClauseId {
        ClauseId::of_index(self.selector_clauses[clause] + position)
    }

    /// For a true CNF, the clause of all selectors. For a circuit, the unit of its output. The
    /// clauses of a false CNF, and of [`formula::Circuit::definitions`], keep their positions.
    pub fn goal_clause(&self) -> ClauseId {
        ClauseId(self.constant_clause as u64)
    }

    /// The unit clause `[lit(Edge::TRUE)]`.
    pub fn constant_clause(&self) -> ClauseId {
        ClauseId::of_index(self.constant_clause)
    }

    /// `[!gate, a]`, `[!gate, b]` and `[gate, !a, !b]`, where `a` is the larger input edge.
    pub fn gate_clauses(&self, gate: usize) -> [ClauseId; 3] {
        [1, 2, 3].map(|offset| ClauseId::of_index(self.constant_clause + 3 * gate + offset))
    }

    /// `[!variable, function]` and `[variable, !function]`, for the output with this index.
    pub fn output_clauses(&self, output: usize) -> [ClauseId; 2] {
        let before = self.constant_clause + 3 * self.gate_count + 2 * output;
        [1, 2].map(|offset| ClauseId::of_index(before + offset))
    }

    fn add_matrix(&mut self, formula: &Formula, winner: Player) {
        match (&formula.matrix, winner) {
            (Matrix::Cnf(cnf), Player::Forall) => self.add_without_repeats(cnf),
            (Matrix::Cnf(cnf), Player::Exists) => {
                for (index, clause) in cnf.iter().enumerate() {
                    self.selector_clauses.push(self.cnf.len());
                    for &lit in clause {
                        self.cnf.push(&[!self.selector(index), !lit]);
                    }
                }
                (0..cnf.len()).for_each(|index| self.cnf.push_item(self.selector(index)));
                self.cnf.close();
            }
            (Matrix::Circuit(circuit), _) => {
                self.add_without_repeats(&circuit.definitions());
                self.cnf.push(&[circuit.output.negate_if(winner == Player::Exists)]);
            }
        }
    }

    /// Some LRAT checkers do not see that a clause with a repeated literal is unit.
    fn add_without_repeats(&mut self, cnf: &Cnf) {
        let mut is_in_clause = vec![false; 2 * self.nodes[0].index()];
        for clause in cnf.iter() {
            for &lit in clause {
                if !std::mem::replace(&mut is_in_clause[lit.index()], true) {
                    self.cnf.push_item(lit);
                }
            }
            self.cnf.close();
            clause.iter().for_each(|lit| is_in_clause[lit.index()] = false);
        }
    }

    fn add_strategy(&mut self, strategy: &Strategy) {
        self.constant_clause = self.cnf.push(&[self.lit(Edge::TRUE)]);
        for (index, &[a, b]) in strategy.gates.iter().enumerate() {
            // Binary AIGER has this order, so one proof serves both encodings of a strategy.
            let [gate, a, b] =
                [strategy.gate_edge(index), a.max(b), a.min(b)].map(|edge| self.lit(edge));
            self.cnf.push(&[!gate, a]);
            self.cnf.push(&[!gate, b]);
            self.cnf.push(&[gate, !a, !b][..if a == b { 2 } else { 3 }]);
        }
        for &(var, function) in &strategy.outputs {
            self.cnf.push(&[var.negative(), self.lit(function)]);
            self.cnf.push(&[var.positive(), !self.lit(function)]);
        }
    }
}

/// Takes the LRAT proof of a validation CNF.
#[derive(Debug)]
pub struct Checker {
    steps: lrat::Checker,
    claim: Verdict,
}

impl Checker {
    pub fn finish(self) -> Result<Verdict, LratError> {
        self.steps.finish().map(|()| self.claim)
    }
}

impl Sink for Checker {
    fn add(&mut self, step: Addition) {
        self.steps.add(step);
    }

    fn delete(&mut self, ids: &[ClauseId]) {
        self.steps.delete(ids);
    }

    fn has_failed(&self) -> bool {
        self.steps.has_failed()
    }
}
