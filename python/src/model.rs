//! Words, choices and counts. A word is the list of its bits.

use crate::exception;
use crate::formula::{Formula, Lit, unwrap, wrap};
use pyo3::prelude::*;
use qedbf::Word;

fn word(bits: Vec<Lit>) -> Word {
    unwrap(bits).into_iter().collect()
}

fn one(lit: qedbf::Lit) -> Lit {
    wrap(&[lit])[0]
}

/// The modelling calls of a formula.
#[pyclass(frozen, module = "qedbf._native")]
pub struct Model(Py<Formula>);

impl Model {
    fn with<T>(&self, work: impl FnOnce(&mut qedbf::Formula) -> T) -> T {
        Python::attach(|py| work(&mut self.0.borrow_mut(py).0))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(formula: Py<Formula>) -> Model {
        Model(formula)
    }

    fn unused_name(&self) -> String {
        self.with(|formula| formula.unused_name())
    }

    fn next_level(&self, is_existential: bool) -> u32 {
        self.with(|formula| qedbf::parts::next_level(formula, is_existential))
    }

    fn add_word(&self, name: &str, width: usize, level: u32) -> PyResult<Vec<Lit>> {
        Ok(wrap(self.with(|it| it.add_word(name, width, level)).map_err(exception)?.bits()))
    }

    /// The variables, and the gate of each option.
    fn add_choice(&self, name: &str, count: usize, level: u32) -> PyResult<(Vec<Lit>, Vec<Lit>)> {
        let choice = self.with(|it| it.add_choice(name, count, level)).map_err(exception)?;
        Ok((wrap(choice.word().bits()), wrap(choice.options())))
    }

    fn sum(&self, a: Vec<Lit>, b: Vec<Lit>) -> Vec<Lit> {
        wrap(self.with(|formula| formula.sum([&word(a), &word(b)])).bits())
    }

    fn difference(&self, a: Vec<Lit>, b: Vec<Lit>) -> Vec<Lit> {
        wrap(self.with(|formula| formula.wrapping_difference(&word(a), &word(b))).bits())
    }

    fn product(&self, a: Vec<Lit>, b: Vec<Lit>) -> Vec<Lit> {
        wrap(self.with(|formula| formula.product(&word(a), &word(b))).bits())
    }

    fn equal(&self, a: Vec<Lit>, b: Vec<Lit>) -> Lit {
        one(self.with(|formula| formula.equal(&word(a), &word(b))))
    }

    fn less(&self, a: Vec<Lit>, b: Vec<Lit>) -> Lit {
        one(self.with(|formula| formula.less(&word(a), &word(b))))
    }

    fn weighted_sum(&self, lits: Vec<Lit>, weights: Vec<u64>) -> Vec<Lit> {
        wrap(
            self.with(|formula| formula.weighted_sum(unwrap(lits).into_iter().zip(weights))).bits(),
        )
    }

    fn at_least(&self, bound: usize, lits: Vec<Lit>) -> Lit {
        one(self.with(|formula| formula.at_least(bound, unwrap(lits))))
    }

    fn evaluate(&self, moves: Vec<Lit>) -> Values {
        Values(self.with(|formula| formula.evaluate(&unwrap(moves))))
    }
}

#[pyclass(frozen, module = "qedbf._native")]
pub struct Values(qedbf::Values);

#[pymethods]
impl Values {
    fn get(&self, lits: Vec<Lit>) -> Vec<Option<bool>> {
        unwrap(lits).into_iter().map(|lit| self.0.get(lit)).collect()
    }
}
