//! What the command needs from the C library: signal dispositions and aborts.

#![allow(unsafe_code)]

use signal_hook::consts::SIGABRT;
use signal_hook::iterator::Signals;
use signal_hook::low_level;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

/// How long a thread whose allocation has failed leaves the others to end the process.
const SECONDS_TO_CLEAN_UP: u32 = 5;

static IS_OUT_OF_MEMORY: AtomicBool = AtomicBool::new(false);

/// Delivers each of `wanted` that the parent does not ignore, and `SIGABRT`.
///
/// Rust and C++ both abort when an allocation fails. Such an abort is held up, so that the thread
/// which listens can see [`is_out_of_memory`] and end the process in good order.
pub fn listen(wanted: &[i32]) -> io::Result<Signals> {
    let note_cause = || {
        let is_cause = io::Error::last_os_error().raw_os_error() == Some(libc::ENOMEM);
        IS_OUT_OF_MEMORY.fetch_or(is_cause, Ordering::SeqCst);
    };
    // SAFETY: The handler reads `errno` and writes an atomic.
    unsafe { low_level::register(SIGABRT, note_cause) }?;
    let signals = Signals::new(wanted.iter().filter(|&&it| !is_ignored(it)).chain(&[SIGABRT]))?;
    // SAFETY: The handler reads an atomic and calls `sleep`, which is async-signal-safe.
    unsafe {
        low_level::register(SIGABRT, || {
            _ = is_out_of_memory().then(|| libc::sleep(SECONDS_TO_CLEAN_UP))
        })
    }?;
    Ok(signals)
}

pub fn is_out_of_memory() -> bool {
    IS_OUT_OF_MEMORY.load(Ordering::SeqCst)
}

fn is_ignored(signal: i32) -> bool {
    // SAFETY: All zeros is a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
