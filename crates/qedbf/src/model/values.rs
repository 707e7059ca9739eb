//! What a move makes of bits, words and choices.

use super::{Choice, Word};
use crate::{Answer, Formula, Lit};
use driver::series::{Handle, Node};
use formula::GateKind;
use std::ops::Index;

/// The values that some true literals give to the variables and gates of a formula.
#[derive(Clone, Debug)]
pub struct Values {
    variables: Vec<Option<bool>>,
    gates: Vec<Option<bool>>,
}

/// A [`Lit`], or a reference to a [`Word`] or a [`Choice`].
pub trait Term {
    /// `bool`, `u128`, or the number of an option.
    type Value;

    /// As [`Values::get`].
    fn value_in(self, values: &Values) -> Option<Self::Value>;
}

impl Values {
    /// Returns `None` if the term hangs on an open variable, has a gate that was added later, or
    /// is above `u128::MAX`.
    pub fn get<T: Term>(&self, term: T) -> Option<T::Value> {
        term.value_in(self)
    }

    fn of(&self, handle: Handle) -> Option<bool> {
        let value = match handle.node() {
            Node::Variable(index) => self.variables.get(index),
            Node::Gate(index) => self.gates.get(index),
        };
        Some((*value?)? != handle.is_negated())
    }

    fn of_gate(&self, kind: GateKind, inputs: &[Handle]) -> Option<bool> {
        let input = |position: usize| self.of(inputs[position]);
        match kind {
            GateKind::And | GateKind::Or => {
                let (decisive, mut values) = (kind == GateKind::Or, (0..inputs.len()).map(input));
                let is_decided = values.clone().any(|value| value == Some(decisive));
                (is_decided || values.all(|value| value.is_some()))
                    .then_some(is_decided == decisive)
            }
            GateKind::Xor => Some(input(0)? != input(1)?),
            GateKind::Ite => input(if input(0)? { 1 } else { 2 }),
        }
    }
}

impl Term for Lit {
    type Value = bool;

    fn value_in(self, values: &Values) -> Option<bool> {
        values.of(self.0)
    }
}

impl Term for &Word {
    type Value = u128;

    fn value_in(self, values: &Values) -> Option<u128> {
        let append = |high: u128, &bit| Some(high.checked_mul(2)? | u128::from(values.get(bit)?));
        self.bits().iter().rev().try_fold(0, append)
    }
}

impl Term for &Choice {
    type Value = usize;

    fn value_in(self, values: &Values) -> Option<usize> {
        self.options().iter().position(|&option| values.get(option) == Some(true))
    }
}

impl Formula {
    /// The values when the variables among `moves` are true, such as an outer move or a reply.
    pub fn evaluate(&self, moves: &[Lit]) -> Values {
        let mut values =
            Values { variables: vec![None; self.draft.var_count()], gates: Vec::new() };
        for lit in moves {
            if let Some(index) = self.draft.variable_index(lit.0) {
                values.variables[index] = Some(!lit.is_negated());
            }
        }
        for (&kind, inputs) in self.draft.gates.kinds.iter().zip(self.draft.gates.inputs.iter()) {
            values.gates.push(values.of_gate(kind, inputs));
        }
        values
    }
}

impl Answer {
    /// What [`Answer::outer_move`] makes of a bit, a word or a choice, as [`Values::get`].
    pub fn value<T: Term>(&self, term: T) -> Option<T::Value> {
        self.values.get_or_init(|| self.formula.evaluate(self.outer_move())).get(term)
    }
}

/// `answer[lit]` is [`Answer::value`], and panics if there is none.
impl Index<Lit> for Answer {
    type Output = bool;

    fn index(&self, lit: Lit) -> &bool {
        if self.value(lit).expect("the outer move decides the literal") { &true } else { &false }
    }
}
