//! The file of finished runs, from which an interrupted benchmark resumes. It is only ever added to.

use super::entry::{Answer, Entry, HEADER, Key, Run, parse};
use crate::jobs::{Ending, Outcome};
use files::Failure;
use formats::input::text;
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

pub struct Journal {
    path: PathBuf,
    file: File,
    runs: FxHashMap<Key, Run>,
}

impl Journal {
    /// With `writes`, makes the folder and the file if need be, and keeps other drivers out.
    pub fn open(folder: &Path, writes: bool) -> Result<Journal, Failure> {
        let path = folder.join("journal.jsonl");
        let failure = |error: std::io::Error| files::failure_in(&path, error);
        if writes {
            fs::create_dir_all(folder).map_err(|error| files::failure_in(folder, error))?;
        }
        let opened = File::options().read(true).append(writes).create(writes).open(&path);
        let mut file = opened.map_err(failure)?;
        if writes && crate::unix::is_locked_by_another(&file) {
            return Err(files::failure_in(folder, "another qedbf bench is writing to this folder"));
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes).map_err(failure)?;
        let runs = parse(&text::decode(&bytes)).map_err(|cause| files::failure_in(&path, cause))?;
        if writes && !bytes.ends_with(b"\n") {
            writeln!(file, "{}", if bytes.is_empty() { HEADER } else { "" }).map_err(failure)?;
        }
        Ok(Journal { path, file, runs })
    }

    pub fn get(&self, key: &Key) -> Option<&Run> {
        self.runs.get(key)
    }

    pub fn add(&mut self, key: Key, run: Run) -> Result<(), Failure> {
        let entry = Entry { key, run };
        let text = serde_json::to_string(&entry).map_err(|it| files::failure_in(&self.path, it))?;
        let written = self.file.write_all((text + "\n").as_bytes());
        self.runs.insert(entry.key, entry.run);
        written.map_err(|error| files::failure_in(&self.path, error))
    }
}

impl From<Outcome> for Run {
    fn from(outcome: Outcome) -> Run {
        let truth = outcome.ending.truth();
        let (answer, detail) = match outcome.ending {
            _ if truth == Some(true) => (Answer::True, String::new()),
            _ if truth == Some(false) => (Answer::False, String::new()),
            Ending::Exit(0) => (Answer::Unknown, outcome.message),
            Ending::Exit(code) => (Answer::Error, format!("exit code {code} {}", outcome.message)),
            Ending::TimeLimit => (Answer::Timeout, String::new()),
            Ending::MemoryLimit => (Answer::Memout, String::new()),
            Ending::Lost => (Answer::Lost, outcome.message),
        };
        let seconds = (outcome.seconds * 1000.0).round() / 1000.0;
        Run { answer, seconds, detail: detail.trim_end().into() }
    }
}
