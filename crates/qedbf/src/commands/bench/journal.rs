//! The record of finished runs, from which an interrupted benchmark resumes.
//!
//! It has a header, and then one JSON object a line. Lines are only ever added.

use crate::failure::Failure;
use crate::files;
use crate::jobs::{Ending, Outcome};
use formats::input::text;
use rustc_hash::FxHashMap;
use rustix::fs::{FlockOperation, flock};
use serde::{Deserialize, Serialize};
use std::fmt;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

const HEADER: &str = r#"{"format":"qedbf-bench","version":1}"#;

/// All that a run depends on. If any of it changes, the run is done again.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Key {
    pub instance: String,
    pub checksum: u32,
    pub solver: String,
    pub command: String,
    #[serde(rename = "time_limit_ms")]
    pub milliseconds: u64,
    #[serde(rename = "memory_limit")]
    pub bytes: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    True,
    False,
    Unknown,
    Timeout,
    Memout,
    Error,
    Lost,
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    pub answer: Answer,
    pub seconds: f64,
    pub detail: String,
}

impl Run {
    pub fn of(outcome: Outcome) -> Run {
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

    pub fn truth(&self) -> Option<bool> {
        matches!(self.answer, Answer::True | Answer::False).then_some(self.answer == Answer::True)
    }

    pub fn is_lost(&self) -> bool {
        self.answer == Answer::Lost
    }

    pub fn has_failed(&self) -> bool {
        matches!(self.answer, Answer::Error | Answer::Lost)
    }
}

#[derive(Serialize, Deserialize)]
struct Line {
    #[serde(flatten)]
    key: Key,
    #[serde(flatten)]
    run: Run,
}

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
        // Some shared file systems have no locks, which is no reason to stop.
        let is_taken = |error| error == rustix::io::Errno::WOULDBLOCK;
        if writes && flock(&file, FlockOperation::NonBlockingLockExclusive).is_err_and(is_taken) {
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
        let line = Line { key, run };
        let text = serde_json::to_string(&line).map_err(|it| files::failure_in(&self.path, it))?;
        let written = self.file.write_all((text + "\n").as_bytes());
        self.runs.insert(line.key, line.run);
        written.map_err(|error| files::failure_in(&self.path, error))
    }
}

fn parse(content: &str) -> Result<FxHashMap<Key, Run>, String> {
    let mut lines = content.lines().zip(1..);
    if lines.next().is_some_and(|(line, _)| line.trim() != HEADER) {
        return Err(format!("line 1: expected {HEADER}"));
    }
    let mut runs = FxHashMap::default();
    for (line, number) in lines {
        match serde_json::from_str::<Line>(line) {
            Ok(Line { key, run }) => _ = runs.insert(key, run),
            // A crash has cut the line off, so its run is done again.
            Err(error) if error.is_eof() => {}
            Err(_) => return Err(format!("line {number}: this is no record of a run")),
        }
    }
    Ok(runs)
}
