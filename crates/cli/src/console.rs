//! Standard output and standard error.

use driver::{Event, Host};
use files::Failure;
use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

static IS_LEFT: AtomicBool = AtomicBool::new(false);
static WARNINGS: Mutex<Vec<String>> = Mutex::new(Vec::new());

/// Sends all later results to standard error, as standard output carries a file.
pub fn leave_standard_output() {
    IS_LEFT.store(true, Ordering::Relaxed);
}

/// Writes a result to standard output, adding no newline. If the reader has closed the pipe, the
/// exit code still tells the result, so that is no failure.
pub fn print(text: impl Display) -> Result<(), Failure> {
    if IS_LEFT.load(Ordering::Relaxed) {
        let _ = io::stderr().write_all(text.to_string().as_bytes());
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.to_string().as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::BadInput(format!("standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line `warning: ...` to standard error, if that is open.
pub fn warn(text: impl Display) {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).push(text.to_string());
    note(format_args!("warning: {text}"));
}

/// All warnings so far.
pub fn warnings() -> Vec<String> {
    WARNINGS.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

/// Writes a line to standard error, if that is open.
pub fn note(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Prints the driver's warnings and comments.
pub struct Console;

impl Host for Console {
    fn notice(&self, event: Event) {
        match event {
            Event::Warning(text) => warn(text),
            Event::Comment(text) => note(format_args!("c {text}")),
            _ => {}
        }
    }
}
