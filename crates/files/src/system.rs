//! All that the library asks of one kind of system.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal};

/// What tells a file from all others, on systems that say so.
#[cfg(unix)]
pub fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
pub fn identity(_: &Metadata) -> Option<(u64, u64)> {
    None
}

/// A standard stream as a file, without its buffer.
#[cfg(unix)]
pub fn duplicate(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
pub fn duplicate(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// Whether standard input is a pipe or a file, and neither a terminal nor `/dev/null`.
pub fn is_input_piped() -> bool {
    let of = |metadata: io::Result<Metadata>| identity(&metadata.ok()?);
    let input = of(duplicate(io::stdin()).and_then(|file| file.metadata()));
    !io::stdin().is_terminal() && (input.is_none() || input != of(std::fs::metadata("/dev/null")))
}
