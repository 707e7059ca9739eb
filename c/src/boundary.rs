//! Turns pointers into references, and errors and panics into codes.

#![allow(unsafe_code)]

use crate::session::{Session, refusal};
use crate::{QEDBF_ERROR, QEDBF_FALSE, QEDBF_REJECTED, QEDBF_TRUE, QEDBF_UNKNOWN};
use qedbf::Error;
use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub fn call(
    solver: Option<&mut Session>,
    work: impl FnOnce(&mut Session) -> Result<c_int, Error>,
) -> c_int {
    let Some(session) = solver else { return QEDBF_ERROR };
    let result = catch_unwind(AssertUnwindSafe(|| work(session))).unwrap_or_else(|_| {
        Err(session.damage.insert(Error::SelfCheck("a call has panicked".into())).clone())
    });
    result.unwrap_or_else(|error| {
        session.error = c_text(&error.to_string());
        match error {
            Error::TimeLimit | Error::MemoryLimit | Error::Interrupted | Error::GaveUp(_) => {
                QEDBF_UNKNOWN
            }
            Error::Rejected(_) => QEDBF_REJECTED,
            _ => QEDBF_ERROR,
        }
    })
}

/// A call that changes the formula. Callers seldom check those, so a failure also fails `solve`.
pub fn build(
    solver: Option<&mut Session>,
    work: impl FnOnce(&mut Session) -> Result<(), Error>,
) -> c_int {
    call(solver, |session| {
        work(session).map(|()| 0).inspect_err(|it| _ = session.damage.get_or_insert(it.clone()))
    })
}

pub fn code_of(truth: bool) -> c_int {
    if truth { QEDBF_TRUE } else { QEDBF_FALSE }
}

pub fn c_text(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// # Safety
/// `pointer` is null, or a C string that outlives the result.
pub unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str, Error> {
    if pointer.is_null() {
        return Err(refusal("a text is NULL"));
    }
    // SAFETY: The caller vouches for it.
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| refusal("a text is not UTF-8"))
}

/// # Safety
/// `pointer` is null, or `count` numbers that outlive the result.
pub unsafe fn numbers<'a>(pointer: *const i32, count: usize) -> Result<&'a [i32], Error> {
    match count {
        0 => Ok(&[]),
        _ if pointer.is_null() => Err(refusal("an array is NULL")),
        // SAFETY: The caller vouches for it.
        _ => Ok(unsafe { std::slice::from_raw_parts(pointer, count) }),
    }
}
