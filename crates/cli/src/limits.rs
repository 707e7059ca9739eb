//! Ends the process at the time limit, at the memory limit, on a signal and when an allocation
//! fails.
//!
//! Threads of their own do the watching, so a command is stopped promptly wherever it is: in the
//! SAT solver, in a decompressor, or waiting for input.

use crate::unix::{self, SIGABRT, SIGHUP, SIGINT, SIGTERM, SIGXCPU, SIGXFSZ};
use crate::{console, jobs, signals};
use driver::OUT_OF_MEMORY;
use files::memory;
use std::io::Write;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

const POLL_PERIOD: Duration = Duration::from_millis(10);
/// How long the last words may take. They block if nobody reads the output.
const GRACE: Duration = Duration::from_secs(2);
/// Address space that is set aside for the last words.
const RESERVE_BYTES: usize = 4 << 20;
const STACK_BYTES: usize = 256 << 10;

type LastWords = Box<dyn FnOnce(&str) -> u8 + Send>;

/// Present while a command is watched. Whoever ends the process keeps the lock.
static LAST_WORDS: Mutex<Option<LastWords>> = Mutex::new(None);

#[derive(clap::Args, Debug)]
pub struct Limits {
    /// Give up after this many seconds of wall-clock time
    #[arg(long, value_name = "S", value_parser = parse_seconds, allow_negative_numbers = true)]
    time_limit: Option<f64>,
    /// Stay within this much resident memory: megabytes, or a size such as 500M or 2G
    #[arg(long, value_name = "M", value_parser = parse_size, allow_negative_numbers = true)]
    memory_limit: Option<u64>,
}

/// The watch over a running command.
pub struct Watch;

impl Limits {
    /// Starts to watch. When a limit strikes, unfinished files are removed, `last_words` gets the
    /// reason, and the process exits with the code that it returns.
    pub fn watch(&self, last_words: impl FnOnce(&str) -> u8 + Send + 'static) -> Watch {
        *lock() = Some(Box::new(last_words));
        if self.memory_limit.is_some() && memory::used().is_none() {
            console::warn(
                "this system does not report memory use, so --memory-limit has no effect",
            );
        }
        if self.time_limit.is_some() || self.memory_limit.is_some() {
            let (limits, start) = (Limits { ..*self }, Instant::now());
            in_background(move || {
                while lock().is_some() {
                    thread::sleep(POLL_PERIOD);
                    if let Some(reason) = limits.exceeded(start) {
                        give_up(reason, SIGTERM);
                    }
                }
            });
        }
        Watch
    }

    pub fn seconds(&self) -> Option<f64> {
        self.time_limit
    }

    pub fn memory_bytes(&self) -> Option<u64> {
        self.memory_limit
    }

    fn exceeded(&self, start: Instant) -> Option<&'static str> {
        if self.time_limit.is_some_and(|seconds| start.elapsed().as_secs_f64() >= seconds) {
            return Some("time limit reached");
        }
        let limit = self.memory_limit?;
        (memory::used()?.resident > limit).then_some(OUT_OF_MEMORY)
    }
}

impl Watch {
    /// Ends the watch, so that the result can be committed and printed undisturbed.
    pub fn finish(self) {
        *lock() = None;
    }
}

/// From now on, a signal that ends the process removes unfinished files first.
pub fn catch_signals() {
    let Ok(mut signals) = signals::listen(&[SIGINT, SIGTERM, SIGHUP, SIGXCPU, SIGXFSZ]) else {
        return;
    };
    let reserve = std::hint::black_box(Vec::<u8>::with_capacity(RESERVE_BYTES));
    in_background(move || {
        // With SIGXFSZ caught, a write past the limit on file sizes fails as on a full disk.
        let is_final =
            |&signal: &i32| signal != SIGXFSZ && (signal != SIGABRT || signals::is_out_of_memory());
        let Some(signal) = signals.forever().find(is_final) else { return };
        unix::heap::take_small_steps();
        drop(reserve);
        let reason = match signal {
            SIGINT => "interrupted",
            SIGHUP => "hung up",
            SIGXCPU => "CPU time limit reached",
            SIGABRT => "out of memory",
            _ => "terminated",
        };
        give_up(reason, signal);
        die_of(signal);
    });
}

fn in_background(work: impl FnOnce() + Send + 'static) {
    if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        console::warn(format_args!("limits and signals are not watched: {error}"));
    }
}

/// Removes unfinished files, ends all jobs, and ends the process as `signal` does by default.
pub fn die_of(signal: i32) -> ! {
    files::abandon_outputs();
    jobs::release_guards();
    let _ = unix::emulate_default_handler(signal);
    unix::exit(128 + signal)
}

/// Ends the process, unless no command is watched. If the last words block, `signal` ends it.
fn give_up(reason: &str, signal: i32) {
    let mut watched = lock();
    let Some(last_words) = watched.take() else { return };
    files::abandon_outputs();
    jobs::release_guards();
    in_background(move || {
        thread::sleep(GRACE);
        die_of(signal)
    });
    let code = last_words(reason);
    let _ = std::io::stdout().flush();
    // Not `process::exit`, which would run the SAT solver's static destructors under its feet.
    unix::exit(code.into())
}

fn lock() -> MutexGuard<'static, Option<LastWords>> {
    LAST_WORDS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    positive(text.strip_suffix('s').unwrap_or(text)).ok_or("expected a positive number of seconds")
}

pub fn parse_size(text: &str) -> Result<u64, &'static str> {
    const EXPECTED: &str = "expected a positive number of megabytes, or a size such as 500M or 2G";
    let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let shift = match text[number.len()..].to_ascii_uppercase().as_str() {
        "K" | "KB" | "KIB" => 10,
        "" | "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(EXPECTED),
    };
    Ok((positive(number).ok_or(EXPECTED)? * f64::from(1 << shift)) as u64)
}

fn positive(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite() && *number > 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_megabytes_unless_they_say_otherwise() {
        for (text, bytes) in
            [("3", 3 << 20), ("64k", 64 << 10), ("1.5G", 3 << 29), ("2 MiB", 2 << 20)]
        {
            assert_eq!(parse_size(text), Ok(bytes), "{text}");
        }
        for text in ["", "0", "-1", "G", "2X", "100B", "inf", "1,5G"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn times_are_positive_and_finite() {
        assert_eq!(["0.5", "60s"].map(parse_seconds), [Ok(0.5), Ok(60.0)]);
        for text in ["", "0", "-1", "nan", "inf", "5m"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }
}
