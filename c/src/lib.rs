//! The functions that C calls. Their comments go into the header.
//!
//! Each pointer is null, or valid for what its type says during the call.

#![allow(clippy::missing_safety_doc)]

mod boundary;
mod building;
mod options;
mod session;
mod solving;

use std::ffi::c_int;

/// The formula is true.
pub const QEDBF_TRUE: c_int = 10;
/// The formula is false.
pub const QEDBF_FALSE: c_int = 20;
/// A limit or the stop callback has ended the call.
pub const QEDBF_UNKNOWN: c_int = 0;
/// Bad input or usage, or a self-check has failed.
pub const QEDBF_ERROR: c_int = -1;
/// The evidence proves nothing.
pub const QEDBF_REJECTED: c_int = -2;
