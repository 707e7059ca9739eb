//! A formula as its file reads back.
//!
//! Proofs count variables and gates. A reader sorts the variables, and drops the gates that nothing
//! reads. So a proof that others can check must be found for that form.

use crate::parts::{sizes, transplant};
use crate::{Answer, Formula, Lit, Options, Strategy};
use driver::series::{Handle, Node};
use formula::{Matrix, Names, Player, Var};
use std::collections::HashMap;
use std::sync::Arc;

impl Formula {
    /// The formula of the QDIMACS file, or with gates of the QCIR file, that [`Formula::write`]
    /// makes. Returns `None` if that is this one. A formula that `gains_gates` will be QCIR too.
    pub(crate) fn as_written(&self, gains_gates: bool) -> Option<Formula> {
        let (inner, live) = (self.draft.to_inner(), self.live_gates());
        let mut order = Vec::from_iter(inner.prefix.vars());
        match (&inner.names, &inner.matrix) {
            (Names::Numbers(numbers), _) => order.sort_by_key(|var| numbers[var.index()]),
            (_, Matrix::Cnf(_)) if !gains_gates => {}
            _ => order.sort_by_key(|&var| inner.prefix.level(var)),
        }
        // A CNF hides its unread gates only until a universal assumption makes it a circuit.
        if live.iter().all(|&it| it) && order.is_sorted() {
            return None;
        }
        let (mut written, images) = (Formula::new(), &mut HashMap::new());
        let variables = &self.draft.variables;
        for index in order.into_iter().map(Var::index) {
            written.draft.add_variable(&variables.names[index], variables.levels[index]);
        }
        let mut image = |lit: Handle, written: &mut Formula| {
            transplant(Lit(lit), self, written, images).expect("it has all variables")
        };
        for index in (0..live.len()).filter(|&index| live[index]) {
            image(Handle::new(Node::Gate(index)), &mut written);
        }
        for clause in self.draft.clauses.iter() {
            let clause = Vec::from_iter(clause.iter().map(|&lit| image(lit, &mut written)));
            written.add_clause(clause);
        }
        written.draft.is_circuit = self.draft.is_circuit;
        Some(written)
    }

    /// Whether nothing was added since it was read. Proofs then refer to that file.
    pub(crate) fn is_as_read(&self) -> bool {
        self.sizes_as_read == Some(sizes(self))
    }

    /// The form to solve in place of this one, with the assumptions in it.
    pub(crate) fn for_proof(
        &self,
        assumed: &[Lit],
        options: &Options,
    ) -> Option<(Formula, Vec<Lit>)> {
        if !options.writes_proof() || self.is_as_read() && assumed.is_empty() {
            return None;
        }
        let gains_gates = !assumed.is_empty() && self.draft.first_player() == Player::Forall;
        let written = self.as_written(gains_gates)?;
        let assumed =
            assumed.iter().map(|&lit| written.namesake(self, lit)).collect::<Option<_>>()?;
        Some((written, assumed))
    }

    fn namesake(&self, other: &Formula, lit: Lit) -> Option<Lit> {
        Some(Lit(self.variable(other.name(lit)?)?.0.negate_if(lit.is_negated())))
    }

    /// By gate: whether a clause reads it.
    fn live_gates(&self) -> Vec<bool> {
        let gates = &self.draft.gates;
        let mut live = vec![false; gates.kinds.len()];
        let mut pending = self.draft.clauses.items().to_vec();
        while let Some(lit) = pending.pop() {
            if let Node::Gate(index) = lit.node()
                && !std::mem::replace(&mut live[index], true)
            {
                pending.extend(&gates.inputs[index]);
            }
        }
        live
    }
}

impl Answer {
    /// This answer for a written form, in the literals of the formula itself.
    pub(crate) fn restated(self, formula: &Formula) -> Answer {
        let own =
            |lit: Lit| formula.namesake(&self.formula, lit).expect("both have the same names");
        let lists = [&self.outer_move, &self.failed, &self.held];
        let [mut outer_move, failed, held] =
            lists.map(|lits| Vec::from_iter(lits.iter().copied().map(own)));
        outer_move.sort_unstable();
        let var = |var: &mut Var| {
            let lit = own(Lit(Handle::new(Node::Variable(var.index()))));
            *var = lit.0.to_inner(formula.draft.var_count()).var();
        };
        let strategy = self.strategy.as_ref().map(|strategy| {
            let mut circuit = (*strategy.circuit).clone();
            circuit
                .inputs
                .iter_mut()
                .chain(circuit.outputs.iter_mut().map(|it| &mut it.0))
                .for_each(var);
            Strategy { formula: formula.clone(), circuit: Arc::new(circuit) }
        });
        Answer { formula: formula.clone(), outer_move, failed, held, strategy, ..self }
    }
}
