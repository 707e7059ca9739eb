//! Cleans up after this process however it ends, SIGKILL included.
//!
//! A guard is a shell in a process group of its own. It waits until a pipe from this process is
//! closed, and then runs its action.

use crate::unix::processes;
use std::ffi::OsStr;
use std::io::{self, PipeWriter};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

/// An action that takes longer is left to finish alone.
const PATIENCE: Duration = Duration::from_secs(5);

/// The shells that wait, oldest first.
static WAITING: Mutex<Vec<(Child, PipeWriter)>> = Mutex::new(Vec::new());

fn waiting() -> MutexGuard<'static, Vec<(Child, PipeWriter)>> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs all actions, for a process that is about to end. Any thread that then makes or drops a
/// guard waits for that end, so none takes a task that was killed here for a result.
pub fn release_guards() {
    static RELEASED: Once = Once::new();
    RELEASED.call_once(|| {
        let mut shells = waiting();
        shells.drain(..).rev().for_each(release);
        std::mem::forget(shells);
    });
}

fn release((mut shell, pipe): (Child, PipeWriter)) {
    drop(pipe);
    let start = Instant::now();
    while matches!(shell.try_wait(), Ok(None)) && start.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(1).max(start.elapsed() / 8));
    }
}

/// Runs its action when it is dropped, at the latest.
pub struct Guard {
    pub process_group: u32,
}

impl Guard {
    /// `argument` is the `$1` of `action`.
    pub fn new(action: &str, argument: impl AsRef<OsStr>) -> io::Result<Guard> {
        let mut shells = waiting();
        let (reader, writer) = io::pipe()?;
        let script = format!("trap '' HUP INT TERM; read -r _; {action}");
        let mut command = processes::head_shell(&script);
        let shell = command.arg(argument).stdin(reader).stdout(Stdio::null()).spawn()?;
        let guard = Guard { process_group: shell.id() };
        shells.push((shell, writer));
        Ok(guard)
    }

    /// A standard input for a child. The action waits for the end of that child too.
    pub fn delay(&self) -> io::Result<Stdio> {
        let shells = waiting();
        let shell = shells.iter().find(|shell| shell.0.id() == self.process_group);
        Ok(shell.expect("a guard waits until it is dropped").1.try_clone()?.into())
    }
}

impl Drop for Guard {
    fn drop(&mut self) {
        let mut shells = waiting();
        if let Some(index) = shells.iter().position(|shell| shell.0.id() == self.process_group) {
            release(shells.remove(index));
        }
    }
}

/// A new folder in `parent`, as an absolute path, and the guard that removes it.
pub fn temporary_folder(parent: &Path) -> io::Result<(PathBuf, Guard)> {
    // A job that is just being killed may still add a file.
    const REMOVE: &str = r#"rm -rf -- "$1" 2>/dev/null || { sleep 1; rm -rf -- "$1"; }"#;
    let parent = parent.canonicalize()?;
    let folder =
        tempfile::Builder::new().prefix("qedbf-jobs-").rand_bytes(10).tempdir_in(parent)?;
    let guard = Guard::new(REMOVE, folder.path())?;
    Ok((folder.keep(), guard))
}
