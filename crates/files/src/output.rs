//! Output files that appear whole or not at all.

use super::pack::Packer;
use crate::{Failure, failure_in, is_standard_stream, name_of, system};
use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// The temporary files that exist. They are made, renamed and removed under this lock.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes all unfinished files, for a process that is about to end. Any thread that then tries
/// to create or commit a file waits for that end.
pub fn abandon_outputs() {
    static ABANDONED: Once = Once::new();
    ABANDONED.call_once(|| {
        let paths = unfinished();
        for path in paths.iter() {
            let _ = fs::remove_file(path);
        }
        std::mem::forget(paths);
    });
}

/// Refuses an `output` that is the same file as one of `others`, under whatever name. These are
/// the command's inputs, and its other outputs.
pub fn ensure_distinct(output: &Path, others: &[&Path]) -> Result<(), Failure> {
    let is_same = |other: &Path| match (fs::metadata(output), fs::metadata(other)) {
        _ if is_standard_stream(output) || is_standard_stream(other) => false,
        (Ok(a), Ok(b)) if system::identity(&a).is_some() => {
            a.is_file() && system::identity(&a) == system::identity(&b)
        }
        _ => resolve(output).is_ok_and(|a| resolve(other).is_ok_and(|b| a == b)),
    };
    if others.iter().any(|other| is_same(other)) {
        return Err(failure_in(output, "the command also uses this file; choose another name"));
    }
    Ok(())
}

/// A buffered file that appears under its name only at `commit`.
///
/// `-` is standard output. That, a pipe or a device is written directly.
pub struct OutputFile {
    writer: BufWriter<Packer<File>>,
    temporary: Option<Temporary>,
    path: PathBuf,
}

impl OutputFile {
    pub fn create(path: &Path) -> Result<OutputFile, Failure> {
        let path = if is_standard_stream(path) { Path::new(STDOUT) } else { path };
        let open = || {
            let (file, temporary) = open_for_writing(path)?;
            let writer = BufWriter::with_capacity(1 << 16, Packer::new(path, file)?);
            Ok(OutputFile { writer, temporary, path: path.into() })
        };
        open().map_err(|error: io::Error| write_failure(path, error))
    }

    pub fn commit(self) -> Result<(), Failure> {
        self.finish()?.put_in_place()
    }

    /// Writes the rest of the content.
    pub fn finish(self) -> Result<Finished, Failure> {
        let OutputFile { writer, temporary, path } = self;
        let packer = writer.into_inner().map_err(io::IntoInnerError::into_error);
        packer.and_then(Packer::finish).map_err(|error| write_failure(&path, error))?;
        Ok(Finished(Vec::from_iter(temporary.map(|temporary| (temporary, path)))))
    }

    /// The failure for an error in writing to this file.
    pub fn failure(&self, cause: io::Error) -> Failure {
        write_failure(&self.path, cause)
    }
}

/// Files that are written whole, and do not have their names yet.
pub struct Finished(Vec<(Temporary, PathBuf)>);

impl Finished {
    /// One that fails does not take the others with it.
    pub fn put_in_place(self) -> Result<(), Failure> {
        let place = |(file, path): (Temporary, PathBuf)| {
            file.put_in_place().map_err(|error| write_failure(&path, error))
        };
        Vec::from_iter(self.0.into_iter().map(place)).into_iter().collect()
    }
}

impl FromIterator<Finished> for Finished {
    fn from_iter<I: IntoIterator<Item = Finished>>(all: I) -> Finished {
        Finished(all.into_iter().flat_map(|finished| finished.0).collect())
    }
}

impl Write for OutputFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

const STDOUT: &str = "/dev/stdout";

/// Whether an output of this name goes to standard output.
pub fn is_standard_output(path: &Path) -> bool {
    is_standard_stream(path) || [STDOUT, "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

fn write_failure(path: &Path, cause: io::Error) -> Failure {
    let failure = failure_in(path, format_args!("cannot write: {cause}"));
    match cause.kind() {
        ErrorKind::BrokenPipe => Failure::ClosedPipe(failure.reason().into()),
        _ => failure,
    }
}

fn open_for_writing(path: &Path) -> io::Result<(File, Option<Temporary>)> {
    if path == Path::new(STDOUT) {
        return Ok((system::duplicate(io::stdout())?, None));
    }
    if let Some(stream) = standard_stream_at(path) {
        return Ok((stream, None));
    }
    // Appending changes nothing yet, and fails for a directory or a protected file.
    let permissions = match File::options().append(true).open(path) {
        Ok(file) => {
            // A descriptor may lead to a regular file, but renaming would cut off its owner.
            let is_descriptor = |it: PathBuf| it.starts_with("/dev/fd") || it.starts_with("/proc");
            let metadata = file.metadata()?;
            if !metadata.is_file() || links_from(path)?.any(is_descriptor) {
                return Ok((file, None));
            }
            Some(metadata.permissions())
        }
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let target = resolve(path)?;
    let folder = target.parent().expect("a resolved path has a folder");
    let (file, temporary) = match Temporary::create(folder, &target) {
        // A file that can be written may lie in a folder that cannot.
        Err(_) if permissions.is_some() => Temporary::create(&std::env::temp_dir(), &target)?,
        made => made?,
    };
    if let Some(permissions) = permissions {
        // Some file systems have none.
        let _ = file.set_permissions(permissions);
    }
    Ok((file, Some(temporary)))
}

/// Standard output or standard error, if it goes to the file at `path`. Only its own descriptor
/// shares the position with what else is printed.
fn standard_stream_at(path: &Path) -> Option<File> {
    let wanted = system::identity(&fs::metadata(path).ok()?)?;
    let streams = [system::duplicate(io::stdout()), system::duplicate(io::stderr())];
    let is_wanted = |it: &File| it.metadata().is_ok_and(|it| system::identity(&it) == Some(wanted));
    streams.into_iter().flatten().find(is_wanted)
}

/// `path`, and each path that its symbolic links lead to.
fn links_from(path: &Path) -> io::Result<impl Iterator<Item = PathBuf>> {
    const MAX_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    Ok(std::iter::successors(Some(std::path::absolute(path)?), follow).take(MAX_LINKS))
}

/// The file that writing to `path` changes or makes, behind any symbolic links.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let path = links_from(path)?.last().unwrap_or_default();
    match (path.parent(), path.file_name()) {
        (Some(folder), Some(name)) if !path.as_os_str().as_encoded_bytes().ends_with(b"/") => {
            Ok(folder.canonicalize()?.join(name))
        }
        _ => Err(ErrorKind::IsADirectory.into()),
    }
}

/// A file that is removed unless it is put in the place of its target.
struct Temporary {
    path: PathBuf,
    target: PathBuf,
}

impl Temporary {
    fn create(folder: &Path, target: &Path) -> io::Result<(File, Temporary)> {
        let mut paths = unfinished();
        // Unlike tempfile's own way to open it, this one gives the usual permissions.
        let create = |path: &Path| File::create_new(path);
        let made = tempfile::Builder::new().prefix(".qedbf-").make_in(folder, create)?;
        let (file, path) = made.keep()?;
        paths.push(path.clone());
        Ok((file, Temporary { path, target: target.into() }))
    }

    /// Where renaming fails, as onto a bind mount, it copies. If that fails too, the file stays.
    fn put_in_place(self) -> io::Result<()> {
        let mut paths = unfinished();
        paths.retain(|path| *path != self.path);
        if fs::rename(&self.path, &self.target).is_ok() {
            return Ok(());
        }
        let copy = || io::copy(&mut File::open(&self.path)?, &mut File::create(&self.target)?);
        match copy() {
            Ok(_) => fs::remove_file(&self.path).or(Ok(())),
            Err(error) if self.path.exists() => {
                Err(io::Error::other(format!("{error}; the content is in {}", name_of(&self.path))))
            }
            Err(error) => Err(error),
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let mut paths = unfinished();
        if let Some(index) = paths.iter().position(|path| *path == self.path) {
            let _ = fs::remove_file(paths.swap_remove(index));
        }
    }
}
