//! `qedbf._native`: the Rust API, call for call. The Python package gives it its public face.

mod family;
mod formula;
mod model;
mod options;
mod questions;
mod solving;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::path::PathBuf;

pyo3::import_exception!(qedbf._errors, BadInput);
pyo3::import_exception!(qedbf._errors, Rejected);
pyo3::import_exception!(qedbf._errors, SelfCheckFailed);
pyo3::import_exception!(qedbf._errors, Unknown);

fn exception(error: qedbf::Error) -> PyErr {
    match error {
        qedbf::Error::BadInput(cause) => BadInput::new_err(cause),
        qedbf::Error::Rejected(cause) => Rejected::new_err(cause),
        qedbf::Error::SelfCheck(_) => SelfCheckFailed::new_err(error.to_string()),
        _ => Unknown::new_err(error.to_string()),
    }
}

/// Runs the command in this process, which it takes over.
#[pyfunction]
fn run_command(program: PathBuf, arguments: Vec<OsString>) -> PyResult<u8> {
    #[cfg(unix)]
    return Ok(qedbf::run_command_as(program, arguments));
    #[cfg(not(unix))]
    Err(BadInput::new_err(format!("{} needs Unix to run {arguments:?}", program.display())))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(questions::optimize, module)?)?;
    module.add_function(wrap_pyfunction!(questions::reply, module)?)?;
    module.add_function(wrap_pyfunction!(questions::words, module)?)?;
    module.add_class::<formula::Formula>()?;
    module.add_class::<formula::Lit>()?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(solving::solve_file, module)?)?;
    module.add_class::<model::Model>()?;
    module.add_class::<model::Values>()?;
    module.add_class::<options::Options>()?;
    module.add_class::<questions::Synthesis>()?;
    module.add_class::<solving::Answer>()?;
    module.add_class::<solving::Solver>()?;
    module.add_class::<solving::Strategy>()?;
    module.add_class::<solving::WinningMoves>()
}
