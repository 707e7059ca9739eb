//! Solves, and tells the result.

#![allow(unsafe_code)]

use crate::boundary::{c_text, call, code_of, numbers, text};
use crate::options::with_option;
use crate::session::Session;
use std::ffi::{c_char, c_int, c_void};

/// Returns nonzero to stop. It must return, and must not call its solver.
pub type Stop = Option<unsafe extern "C" fn(data: *mut c_void) -> c_int>;

/// Sets an option for all later calls, and returns 0. The names are verify, strategy (0 or 1);
/// certificate, proof (a path); engine, form, calculus, without (as for the command); threads,
/// seed, time-limit (seconds) and memory-limit (bytes of the whole process).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_set_option(
    solver: Option<&mut Session>,
    name: *const c_char,
    value: *const c_char,
) -> c_int {
    call(solver, |session| {
        let (name, value) = unsafe { (text(name)?, text(value)?) };
        session.options = with_option(session.options.clone(), name, value)?;
        Ok(0)
    })
}

/// While it solves or checks, the calling thread asks `stop` about every 10 ms. NULL removes it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_set_stop(
    solver: Option<&mut Session>,
    stop: Stop,
    data: *mut c_void,
) -> c_int {
    let address = data.expose_provenance();
    let holds = move || {
        let data = std::ptr::with_exposed_provenance_mut(address);
        stop.is_some_and(|stop| unsafe { stop(data) } != 0)
    };
    call(solver, |session| {
        session.options = session.options.clone().interrupt_when(holds);
        Ok(0)
    })
}

/// Returns QEDBF_TRUE, QEDBF_FALSE, QEDBF_UNKNOWN or QEDBF_ERROR, and forgets the assumptions.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_solve(solver: Option<&mut Session>) -> c_int {
    call(solver, |session| session.solve().map(code_of))
}

/// Solves a file as the command does, and leaves the solver's own formula alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_solve_file(
    solver: Option<&mut Session>,
    path: *const c_char,
) -> c_int {
    call(solver, |session| session.solve_file(unsafe { text(path) }?).map(code_of))
}

/// `literal` if the winner's outer move or last reply makes it true, its negation if false, and
/// 0 if it is no part of that.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_value(solver: Option<&Session>, literal: i32) -> i32 {
    let value = solver.and_then(|session| session.value(literal));
    value.map_or(0, |is_true| if is_true { literal } else { literal.wrapping_neg() })
}

/// Like qedbf_value, for a variable of a file: 1 for true, -1 for false, or 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_named_value(solver: Option<&Session>, name: *const c_char) -> c_int {
    let value = || solver?.solved().ok()?.values.get(unsafe { text(name) }.ok()?);
    value().map_or(0, |&is_true| if is_true { 1 } else { -1 })
}

/// 1 if the owner of the outermost block has lost, and this is among the assumptions that suffice
/// for that. Otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_failed(solver: Option<&Session>, literal: i32) -> c_int {
    let failed = || Some(solver?.solved().ok()?.failed.contains(&solver?.known(literal).ok()??));
    (failed() == Some(true)).into()
}

/// 1 if the kernel has confirmed the last answer, and otherwise 0.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_is_verified(solver: Option<&Session>) -> c_int {
    solver.is_some_and(|session| session.solved().is_ok_and(|it| it.is_verified)).into()
}

/// Lines for people: the warnings about the formula and the last answer, and how that was found.
#[unsafe(no_mangle)]
pub extern "C" fn qedbf_statistics(solver: Option<&mut Session>) -> *const c_char {
    let Some(session) = solver else { return c"".as_ptr() };
    let found = session.result.as_ref().map(|solved| &solved.statistics);
    let warnings =
        session.formula.warnings().iter().chain(found.iter().flat_map(|it| &it.warnings));
    let mut lines = String::from_iter(warnings.map(|warning| format!("warning: {warning}\n")));
    if let Some(found) = found {
        lines += &format!("solved by {}\n", found.solved_by);
        lines.extend(found.counters.iter().map(|(name, count)| format!("{name} {count}\n")));
    }
    session.text = c_text(&lines);
    session.text.as_ptr()
}

/// Plays the strategy against these true literals of the loser, and returns 0. qedbf_value then
/// has the winner's variables before the first one that `moves` leaves open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_reply(
    solver: Option<&mut Session>,
    moves: *const i32,
    count: usize,
) -> c_int {
    call(solver, |session| session.reply(unsafe { numbers(moves, count) }?).map(|()| 0))
}

/// Writes the strategy as .aag, .aig, .v, .blif or .dot, and returns 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_write_strategy(
    solver: Option<&mut Session>,
    path: *const c_char,
) -> c_int {
    call(solver, |session| session.strategy()?.write(unsafe { text(path) }?).map(|()| 0))
}

/// Like qedbf_write, for the formula that the last evidence is about: the solved one, with its
/// first move held to the assumptions that the evidence rests on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_write_solved(
    solver: Option<&mut Session>,
    path: *const c_char,
) -> c_int {
    call(solver, |session| session.answer()?.formula().write(unsafe { text(path) }?).map(|()| 0))
}

/// Has the kernel check a proof or a strategy against the formula. `lrat` is the proof of a
/// strategy, or NULL. Returns the value that is proved, or QEDBF_REJECTED, QEDBF_UNKNOWN or QEDBF_ERROR.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qedbf_check(
    solver: Option<&mut Session>,
    evidence: *const c_char,
    lrat: *const c_char,
) -> c_int {
    call(solver, |session| {
        let given = &[evidence, lrat][..if lrat.is_null() { 1 } else { 2 }];
        let paths: Vec<&str> =
            given.iter().map(|&it| unsafe { text(it) }).collect::<Result<_, _>>()?;
        session.finished()?.check(&paths, &session.options).map(code_of)
    })
}
