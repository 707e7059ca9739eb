//! Formulas and their literals.

use crate::family::Kinship;
use crate::options::Options;
use crate::solving::{Answer, WinningMoves};
use crate::{BadInput, exception};
use pyo3::prelude::*;
use pyo3::types::PyType;
use qedbf::parts::{self, FormulaParts};
use std::path::PathBuf;

/// The version of the parts in a pickle.
const PICKLE_VERSION: u32 = 1;

/// What `pickle` and `copy` need: a class, and the arguments that make the object again.
pub type Reduced<'py, Arguments> = (Bound<'py, PyType>, Arguments);

/// The version, the family, and the formula.
type State = (u32, u64, FormulaParts);

#[pyclass(frozen, eq, hash, from_py_object, module = "qedbf._native")]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Lit(qedbf::Lit);

#[pymethods]
impl Lit {
    #[new]
    fn new(code: u32) -> Lit {
        Lit(parts::lit_of(code))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py, (u32,)> {
        (py.get_type::<Lit>(), (parts::code_of(self.0),))
    }

    fn is_negated(&self) -> bool {
        self.0.is_negated()
    }

    fn __invert__(&self) -> Lit {
        Lit(!self.0)
    }
}

pub fn wrap(lits: &[qedbf::Lit]) -> Vec<Lit> {
    lits.iter().copied().map(Lit).collect()
}

pub fn unwrap(lits: Vec<Lit>) -> Vec<qedbf::Lit> {
    lits.into_iter().map(|lit| lit.0).collect()
}

/// Calls that release the GIL work on a clone, so that other threads may go on changing this.
#[pyclass(module = "qedbf._native")]
pub struct Formula(pub qedbf::Formula, Kinship);

impl From<qedbf::Formula> for Formula {
    fn from(formula: qedbf::Formula) -> Formula {
        Formula(formula, Kinship::new(None))
    }
}

pub fn snapshot(formula: &Bound<Formula>) -> qedbf::Formula {
    formula.borrow().0.clone()
}

#[pymethods]
impl Formula {
    #[new]
    #[pyo3(signature = (state=None))]
    fn new(state: Option<State>) -> PyResult<Formula> {
        match state {
            None => Ok(qedbf::Formula::new().into()),
            Some((PICKLE_VERSION, family, parts)) => {
                Ok(Formula(parts::to_formula(parts), Kinship::new(Some(family))))
            }
            Some(_) => Err(BadInput::new_err("the pickle is of a later version of qedbf")),
        }
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Reduced<'py, (State,)> {
        (py.get_type::<Formula>(), ((PICKLE_VERSION, self.1.family, parts::of_formula(&self.0)),))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    /// The numbers of variables, gates and clauses.
    fn sizes(&self) -> [usize; 3] {
        parts::sizes(&self.0)
    }

    /// A copy of `content` in the family of this formula.
    fn relative(&self, content: &Formula) -> Formula {
        Formula(content.0.clone(), Kinship::new(Some(self.1.family)))
    }

    fn is_related(&self, other: &Formula) -> bool {
        self.1.family == other.1.family
    }

    /// What `lit` of another formula is here, if that is a relative with the same variables in it.
    fn adopt(&mut self, source: &Formula, lit: Lit) -> Option<Lit> {
        let images = self.is_related(source).then(|| self.1.images.entry(source.1.id))?;
        parts::transplant(lit.0, &source.0, &mut self.0, images.or_default()).map(Lit)
    }

    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Formula> {
        py.detach(|| qedbf::Formula::read(path)).map(Formula::from).map_err(exception)
    }

    #[staticmethod]
    fn parse(py: Python, text: &[u8]) -> PyResult<Formula> {
        py.detach(|| qedbf::Formula::parse(text)).map(Formula::from).map_err(exception)
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().into()
    }

    fn write(this: &Bound<Self>, path: PathBuf) -> PyResult<()> {
        let formula = snapshot(this);
        this.py().detach(|| formula.write(path)).map_err(exception)
    }

    fn exists(&mut self, name: &str) -> PyResult<Lit> {
        self.0.exists(name).map(Lit).map_err(exception)
    }

    fn forall(&mut self, name: &str) -> PyResult<Lit> {
        self.0.forall(name).map(Lit).map_err(exception)
    }

    fn add_variable(&mut self, name: &str, level: u32) -> PyResult<Lit> {
        self.0.add_variable(name, level).map(Lit).map_err(exception)
    }

    fn variable(&self, name: &str) -> Option<Lit> {
        self.0.variable(name).map(Lit)
    }

    fn variables(&self) -> Vec<Lit> {
        self.0.variables().map(Lit).collect()
    }

    fn name(&self, lit: Lit) -> Option<&str> {
        self.0.name(lit.0)
    }

    fn level(&self, lit: Lit) -> Option<u32> {
        self.0.level(lit.0)
    }

    fn all_of(&mut self, inputs: Vec<Lit>) -> Lit {
        Lit(self.0.and(unwrap(inputs)))
    }

    fn any_of(&mut self, inputs: Vec<Lit>) -> Lit {
        Lit(self.0.or(unwrap(inputs)))
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        Lit(self.0.xor(a.0, b.0))
    }

    fn ite(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        Lit(self.0.ite(condition.0, then.0, otherwise.0))
    }

    fn add_clause(&mut self, clause: Vec<Lit>) {
        self.0.add_clause(unwrap(clause));
    }

    fn push(&mut self) {
        self.0.push();
    }

    fn pop(&mut self) -> PyResult<()> {
        self.0.pop().map_err(exception)
    }

    fn solve(this: &Bound<Self>, options: &Options) -> PyResult<Answer> {
        let formula = snapshot(this);
        options.run(this.py(), |options| formula.solve(options)).map(Answer)
    }

    fn winning_moves(&self, shown: Option<Vec<Lit>>, options: &Options) -> PyResult<WinningMoves> {
        let mut moves = self.0.winning_moves(&options.inner);
        if let Some(shown) = shown {
            moves = moves.project(&unwrap(shown)).map_err(exception)?;
        }
        Ok(WinningMoves { moves, options: options.clone() })
    }

    fn check(this: &Bound<Self>, evidence: Vec<PathBuf>, options: &Options) -> PyResult<bool> {
        let formula = snapshot(this);
        options.run(this.py(), |options| formula.check(&evidence, options))
    }
}
