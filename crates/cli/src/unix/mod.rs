//! All that the command needs of Unix. The library needs none of it.

pub mod heap;
pub mod processes;
pub mod signals;

pub use signal_hook::consts::{
    SIGABRT, SIGHUP, SIGINT, SIGKILL, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ,
};
pub use signal_hook::low_level::{emulate_default_handler, exit};

use rustix::fs::{FlockOperation, flock};
use std::fs::File;

/// Locks `file` until it is closed, and says whether another process holds the lock instead. Some
/// shared file systems have no locks, which is no reason to stop.
pub fn is_locked_by_another(file: &File) -> bool {
    flock(file, FlockOperation::NonBlockingLockExclusive) == Err(rustix::io::Errno::WOULDBLOCK)
}
