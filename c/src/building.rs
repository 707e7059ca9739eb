//! Makes a solver and its formula.

#![allow(unsafe_code)]

use crate::boundary::{build, call, numbers, text};
use crate::session::{Session, refusal};
use qedbf::Formula;
use std::ffi::{c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The version of the library.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A solver with the empty formula.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_new() -> Box<Session> {
    Box::new(Session::new())
}

/// Frees a solver, and waits for the end of its threads. NULL is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_delete(solver: Option<Box<Session>>) {
    let _ = catch_unwind(AssertUnwindSafe(|| drop(solver)));
}

/// Why the last call that failed, or ended unknown, did so.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_error(solver: Option<&Session>) -> *const c_char {
    solver.map_or(c"the solver is NULL".as_ptr(), |session| session.error.as_ptr())
}

/// Adds an existential variable that moves after all universal ones so far. This call and those
/// up to qedbf_read return 0. After one has failed, solving fails too, until qedbf_read succeeds.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_exists(solver: Option<&mut Session>, variable: i32) -> c_int {
    build(solver, |session| session.define(variable, Formula::exists))
}

/// Adds a universal variable that moves after all existential ones so far.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_forall(solver: Option<&mut Session>, variable: i32) -> c_int {
    build(solver, |session| session.define(variable, Formula::forall))
}

/// Adds a variable at any level: even is existential, odd universal, and 0 outermost.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_add_variable(
    solver: Option<&mut Session>,
    variable: i32,
    level: u32,
) -> c_int {
    build(solver, |it| it.define(variable, |formula, name| formula.add_variable(name, level)))
}

/// Makes the unused number `gate` stand for a gate. `kind` is "and", "or", "xor" or "ite".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_add_gate(
    solver: Option<&mut Session>,
    gate: i32,
    kind: *const c_char,
    inputs: *const i32,
    count: usize,
) -> c_int {
    build(solver, |session| {
        let (kind, inputs) = unsafe { (text(kind)?, session.lits(numbers(inputs, count)?)?) };
        session.define(gate, |formula, _| match (kind, &inputs[..]) {
            ("and", _) => Ok(formula.and(inputs)),
            ("or", _) => Ok(formula.or(inputs)),
            ("xor", &[a, b]) => Ok(formula.xor(a, b)),
            ("ite", &[condition, then, otherwise]) => Ok(formula.ite(condition, then, otherwise)),
            _ => Err(refusal(format!("there is no gate {kind:?} with {count} inputs"))),
        })
    })
}

/// Adds a literal to the open clause, or closes it with 0. A number that is new here, in a gate
/// or in an assumption becomes an existential variable at level 0.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_add(solver: Option<&mut Session>, literal: i32) -> c_int {
    build(solver, |session| {
        if literal == 0 {
            session.formula.add_clause(session.open_clause.drain(..));
            return Ok(());
        }
        session.lit(literal).map(|lit| session.open_clause.push(lit))
    })
}

/// Opens a frame of clauses.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_push(solver: Option<&mut Session>) -> c_int {
    build(solver, |session| session.finished().map(drop).map(|()| session.formula.push()))
}

/// Takes back the clauses since the last open qedbf_push. Variables and gates stay.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_pop(solver: Option<&mut Session>) -> c_int {
    build(solver, |session| session.finished().map(drop).and_then(|()| session.formula.pop()))
}

/// Holds the outermost block to this literal, for the next qedbf_solve only.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_assume(solver: Option<&mut Session>, literal: i32) -> c_int {
    build(solver, |session| session.lit(literal).map(|lit| session.assumptions.push(lit)))
}

/// Replaces the formula by that of a file. Variables with names are numbered from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_read(solver: Option<&mut Session>, path: *const c_char) -> c_int {
    build(solver, |session| {
        Formula::read(unsafe { text(path) }?).map(|formula| session.replace_formula(formula))
    })
}

/// Writes the formula as .qdimacs, .qcir, .aag or .aig, and returns 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_write(solver: Option<&mut Session>, path: *const c_char) -> c_int {
    call(solver, |session| session.finished()?.write(unsafe { text(path) }?).map(|()| 0))
}
