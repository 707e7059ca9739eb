//! Finds the formulas of a folder, with their families and known answers.

use super::tsv;
use crate::console;
use files::Failure;
use formats::input::text;
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const ENDINGS: [&str; 10] =
    ["qdimacs", "qcir", "aag", "aig", "cnf", "dimacs", "qcnf", "qaig", "boole", "limboole"];

pub struct Instance {
    /// The path below the folder.
    pub name: String,
    pub path: PathBuf,
    /// One of `ENDINGS`.
    pub ending: &'static str,
    pub checksum: u32,
    pub family: String,
    pub expected: Option<bool>,
}

#[derive(Clone, Default)]
struct Entry {
    family: Option<String>,
    expected: Option<bool>,
}

/// Sorted by name.
pub fn read(folder: &Path, index: Option<&Path>) -> Result<Vec<Instance>, Failure> {
    let default = folder.join("index.tsv");
    let index = index.or(default.exists().then_some(&default));
    let entries = index.map(read_index).transpose()?.unwrap_or_default();
    let (mut instances, mut is_indexed) = (Vec::new(), false);
    for path in files_under(folder)? {
        let ending = files::ending(&path);
        let Some(&ending) = ENDINGS.iter().find(|&&it| Some(it) == ending.as_deref()) else {
            continue;
        };
        let name = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
        let base = name.rsplit('/').next().unwrap_or_default();
        let entry = [&name, base].into_iter().find_map(|name| entries.get(unpacked(name)));
        is_indexed |= entry.is_some();
        let Entry { family, expected } = entry.cloned().unwrap_or_default();
        let family = family.unwrap_or_else(|| family_of(&name).into());
        let checksum = checksum(&path).map_err(|error| files::failure_in(&path, error))?;
        instances.push(Instance { name, path, ending, checksum, family, expected });
    }
    if instances.is_empty() {
        let cause = format!("it holds no file that ends in .{}", ENDINGS.join(", ."));
        return Err(files::failure_in(folder, cause));
    }
    if let Some(index) = index.filter(|_| !is_indexed) {
        console::warn(format_args!("{}: it lists none of the formulas", files::name_of(index)));
    }
    Ok(instances)
}

/// Skips what is hidden, and follows no link to a folder, since that may lead in a circle.
fn files_under(root: &Path) -> Result<Vec<PathBuf>, Failure> {
    let (mut found, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        for entry in entries.map_err(|error| files::failure_in(&folder, error))? {
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                found.push(entry.path());
            }
        }
    }
    found.sort();
    Ok(found)
}

fn unpacked(name: &str) -> &str {
    [".gz", ".bz2", ".xz"].iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name)
}

/// The folder that holds the file, or else the start of its name.
fn family_of(name: &str) -> &str {
    let start = || name.split(|c: char| c.is_ascii_digit() || "-_.".contains(c)).next();
    let family = name.rsplit_once('/').map(|(folder, _)| folder).or_else(start);
    family.filter(|family| !family.is_empty()).unwrap_or("other")
}

fn checksum(path: &Path) -> io::Result<u32> {
    let mut reader = flate2::CrcReader::new(File::open(path)?);
    io::copy(&mut reader, &mut io::sink())?;
    Ok(reader.crc().sum())
}

fn read_index(path: &Path) -> Result<FxHashMap<String, Entry>, Failure> {
    let bytes = files::read_bytes(path)?;
    let content = text::decode(&bytes);
    let rows = content.lines().zip(1..).map(|(text, line)| {
        let cause = "a quoted cell is not closed, or holds a tab or a line break";
        let failure = || files::failure_in(path, format_args!("line {line}: {cause}"));
        Ok((tsv::cells(text).ok_or_else(failure)?, line))
    });
    let mut rows = rows.collect::<Result<Vec<_>, Failure>>()?.into_iter();
    let is_named = |cell: &String, name: &str| cell.eq_ignore_ascii_case(name);
    let header = rows.find(|(cells, _)| cells.iter().any(|cell| is_named(cell, "instance")));
    let (header, _) = header.ok_or_else(|| {
        files::failure_in(path, "expected tabs between the cells, and a column `instance`")
    })?;
    let columns = ["instance", "family", "answer"]
        .map(|name| header.iter().position(|cell| is_named(cell, name)));
    let mut entries = FxHashMap::default();
    for (cells, line) in rows {
        let [name, family, answer] =
            columns.map(|column| cells.get(column?).filter(|cell| !cell.is_empty()));
        let Some(name) = name else { continue };
        let expected = match answer.map(|answer| answer.to_ascii_lowercase()).as_deref() {
            Some("true" | "sat") => Some(true),
            Some("false" | "unsat") => Some(false),
            None | Some("unknown" | "?") => None,
            Some(other) => {
                let cause =
                    format!("expected true, false or nothing, found `{}`", text::shown(other));
                return Err(files::failure_in(path, format_args!("line {line}: {cause}")));
            }
        };
        entries.insert(unpacked(name).into(), Entry { family: family.cloned(), expected });
    }
    Ok(entries)
}
