//! Options, and the way in which a long call listens to Python.

use crate::{BadInput, exception};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

#[pyclass(frozen, skip_from_py_object, module = "qedbf._native")]
#[derive(Clone)]
pub struct Options {
    pub inner: qedbf::Options,
    /// What a signal handler or the caller's condition has raised.
    raised: Arc<Mutex<Option<PyErr>>>,
}

#[pymethods]
impl Options {
    #[new]
    #[pyo3(signature = (*, verify=false, strategy=false, threads=0, seed=0, time_limit=None,
        memory_limit=None, interrupt_when=None, engine=None, form=None, calculus=None,
        without=Vec::new(), certificate=None, proof=None))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        verify: bool,
        strategy: bool,
        threads: usize,
        seed: u64,
        time_limit: Option<f64>,
        memory_limit: Option<u64>,
        interrupt_when: Option<Py<PyAny>>,
        engine: Option<&str>,
        form: Option<&str>,
        calculus: Option<&str>,
        without: Vec<String>,
        certificate: Option<PathBuf>,
        proof: Option<PathBuf>,
    ) -> PyResult<Options> {
        let mut inner =
            qedbf::Options::new().verify(verify).strategy(strategy).threads(threads).seed(seed);
        inner = chosen(engine)?.into_iter().fold(inner, qedbf::Options::engine);
        inner = chosen(form)?.into_iter().fold(inner, qedbf::Options::form);
        inner = chosen(calculus)?.into_iter().fold(inner, qedbf::Options::calculus);
        inner = without.iter().map(String::as_str).fold(inner, qedbf::Options::without);
        inner = certificate.into_iter().fold(inner, qedbf::Options::certificate);
        inner = proof.into_iter().fold(inner, qedbf::Options::proof);
        if let Some(seconds) = time_limit {
            if seconds.is_nan() || seconds < 0.0 {
                return Err(BadInput::new_err("time_limit must be 0 or more seconds"));
            }
            inner = inner.time_limit(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        }
        if let Some(bytes) = memory_limit {
            inner = inner.memory_limit(bytes);
        }
        let raised = Arc::<Mutex<_>>::default();
        let slot = raised.clone();
        let inner = inner.interrupt_when(move || {
            let slot = || slot.lock().unwrap_or_else(PoisonError::into_inner);
            let asked = Python::attach(|py| should_stop(py, interrupt_when.as_ref()));
            let stops = asked.map_err(|error| *slot() = Some(error)).unwrap_or(true);
            stops || slot().is_some()
        });
        Ok(Options { inner, raised })
    }
}

fn chosen<T: FromStr<Err = qedbf::Error>>(name: Option<&str>) -> PyResult<Option<T>> {
    name.map(str::parse).transpose().map_err(exception)
}

fn should_stop(py: Python, condition: Option<&Py<PyAny>>) -> PyResult<bool> {
    py.check_signals()?;
    condition.map_or(Ok(false), |condition| condition.call0(py)?.is_truthy(py))
}

impl Options {
    /// Runs `call` without the GIL.
    pub fn run<T: Send>(
        &self,
        py: Python,
        call: impl FnOnce(&qedbf::Options) -> Result<T, qedbf::Error> + Send,
    ) -> PyResult<T> {
        py.detach(|| call(&self.inner))
            .map_err(|error| self.take_raised().unwrap_or_else(|| exception(error)))
    }

    /// Ends the call that is running with `error`.
    pub fn raise(&self, error: PyErr) {
        *self.raised.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
    }

    pub fn take_raised(&self) -> Option<PyErr> {
        self.raised.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
