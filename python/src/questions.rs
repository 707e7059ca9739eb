//! Optima, positions, words and synthesis.

use crate::formula::{Formula, Lit, snapshot, unwrap, wrap};
use crate::options::Options;
use crate::solving::Strategy;
use pyo3::prelude::*;
use std::path::PathBuf;

/// The value, the move, and whether it is optimal.
type Optimum = (u64, Vec<Lit>, bool);

fn parts(optimum: &qedbf::Optimum) -> Optimum {
    (optimum.value, wrap(&optimum.outer_move), optimum.is_optimal)
}

#[pyfunction]
pub fn optimize(
    formula: &Bound<Formula>,
    lits: Vec<Lit>,
    weights: Vec<u64>,
    maximizes: bool,
    on_improvement: Py<PyAny>,
    options: &Options,
) -> PyResult<Option<Optimum>> {
    let (py, formula) = (formula.py(), snapshot(formula));
    let terms = Vec::from_iter(unwrap(lits).into_iter().zip(weights));
    let report = |found: &qedbf::Optimum| {
        Python::attach(|py| {
            if let Err(error) = on_improvement.call1(py, parts(found)) {
                options.raise(error);
            }
        });
    };
    let best = options.run(py, |options| match maximizes {
        true => formula.maximize(&terms, options, report),
        false => formula.minimize(&terms, options, report),
    })?;
    options.take_raised().map_or(Ok(best.as_ref().map(parts)), Err)
}

#[pyfunction]
pub fn reply(
    formula: &Bound<Formula>,
    moves: Vec<Lit>,
    options: &Options,
) -> PyResult<(bool, Vec<Lit>)> {
    let (py, formula, moves) = (formula.py(), snapshot(formula), unwrap(moves));
    let position = options.run(py, |options| formula.solve_after(&moves, options))?;
    Ok((position.is_true, wrap(&position.next_move)))
}

/// The numbers are in hexadecimal, which Python reads at any length.
#[pyfunction]
pub fn words(formula: &Formula, lits: Vec<Lit>) -> Vec<(String, String)> {
    let words = formula.0.words(&unwrap(lits)).into_iter();
    words.map(|(name, value)| (name, format!("{value:x}"))).collect()
}

#[pyclass(frozen, module = "qedbf._native")]
pub struct Synthesis(qedbf::Synthesis);

#[pymethods]
impl Synthesis {
    #[new]
    fn new(formula: &Bound<Formula>, options: &Options) -> PyResult<Synthesis> {
        let (py, formula) = (formula.py(), snapshot(formula));
        options.run(py, |options| formula.synthesize(options)).map(Synthesis)
    }

    fn functions(&self) -> Strategy {
        Strategy(self.0.functions().clone())
    }

    fn write_condition(&self, py: Python, path: PathBuf, options: &Options) -> PyResult<()> {
        options.run(py, |options| self.0.write_condition(path, options))
    }

    fn claim(&self) -> Formula {
        self.0.claim().into()
    }
}
