//! Solvers and their results.

use crate::exception;
use crate::formula::{Formula, Lit, Reduced, snapshot, unwrap, wrap};
use crate::options::Options;
use pyo3::prelude::*;
use qedbf::parts::{self, AnswerParts, StatisticsParts, StrategyParts};
use std::path::PathBuf;

#[pyclass(module = "qedbf._native")]
pub struct Solver(qedbf::Solver);

#[pymethods]
impl Solver {
    #[new]
    fn new() -> Solver {
        Solver(qedbf::Solver::new())
    }

    fn solve(
        &mut self,
        formula: &Bound<Formula>,
        assumptions: Vec<Lit>,
        options: &Options,
    ) -> PyResult<Answer> {
        let (py, formula, assumptions) = (formula.py(), snapshot(formula), unwrap(assumptions));
        options.run(py, |options| self.0.solve(&formula, &assumptions, options)).map(Answer)
    }
}

#[pyclass(module = "qedbf._native")]
pub struct WinningMoves {
    pub moves: qedbf::WinningMoves,
    pub options: Options,
}

#[pymethods]
impl WinningMoves {
    fn next(&mut self, py: Python) -> PyResult<Option<Vec<Lit>>> {
        Ok(self.options.run(py, |_| self.moves.next().transpose())?.as_deref().map(wrap))
    }

    fn total(&self, py: Python) -> PyResult<String> {
        self.options.run(py, |_| self.moves.total()).map(|total| format!("{total:x}"))
    }
}

#[pyclass(frozen, module = "qedbf._native")]
pub struct Answer(pub qedbf::Answer);

#[pymethods]
impl Answer {
    #[new]
    fn new(formula: &Formula, parts: AnswerParts) -> Answer {
        Answer(parts::to_answer(formula.0.clone(), parts))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py, (Formula, AnswerParts)> {
        let (formula, parts) = parts::of_answer(&self.0);
        (py.get_type::<Answer>(), (formula.clone().into(), parts))
    }

    fn is_verified(&self) -> bool {
        self.0.is_verified()
    }

    fn statistics(&self) -> StatisticsParts {
        parts::of_statistics(self.0.statistics())
    }

    fn is_true(&self) -> bool {
        self.0.is_true()
    }

    fn outer_move(&self) -> Vec<Lit> {
        wrap(self.0.outer_move())
    }

    fn failed_assumptions(&self) -> Vec<Lit> {
        wrap(self.0.failed_assumptions())
    }

    fn strategy(&self) -> Option<Strategy> {
        self.0.strategy().cloned().map(Strategy)
    }

    fn formula(&self) -> Formula {
        self.0.formula().into()
    }
}

#[pyclass(frozen, module = "qedbf._native")]
pub struct Strategy(pub qedbf::Strategy);

#[pymethods]
impl Strategy {
    #[new]
    fn new(formula: &Formula, parts: StrategyParts) -> Strategy {
        Strategy(parts::to_strategy(formula.0.clone(), parts))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py, (Formula, StrategyParts)> {
        let (formula, parts) = parts::of_strategy(&self.0);
        (py.get_type::<Strategy>(), (formula.clone().into(), parts))
    }

    /// The truth value, the inputs, the outputs, and the number of gates.
    fn outline(&self) -> (bool, Vec<Lit>, Vec<Lit>, usize) {
        let (formula, (truth, inputs, gates, outputs)) = parts::of_strategy(&self.0);
        let variables = wrap(&Vec::from_iter(formula.variables()));
        let inputs = inputs.into_iter().map(|index| variables[index]).collect();
        (truth, inputs, outputs.into_iter().map(|it| variables[it.0]).collect(), gates.len())
    }

    fn reply(&self, moves: Vec<Lit>) -> PyResult<Vec<Lit>> {
        Ok(wrap(&self.0.reply(&unwrap(moves)).map_err(exception)?))
    }

    fn write(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.write(path)).map_err(exception)
    }
}

/// Whether it is true and verified, the outer move, and the statistics.
type Report = (bool, bool, Vec<(String, bool)>, StatisticsParts);

#[pyfunction]
pub fn solve_file(py: Python, path: PathBuf, options: &Options) -> PyResult<Report> {
    let report = options.run(py, |options| qedbf::solve_file(path, options))?;
    let statistics = parts::of_statistics(&report.statistics);
    Ok((report.is_true, report.is_verified, report.outer_move, statistics))
}
