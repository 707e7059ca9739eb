//! The text of the journal: a header, and then one JSON object for each run.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::fmt;

pub const HEADER: &str = r#"{"format":"qedbf-bench","version":1}"#;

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
pub struct Entry {
    #[serde(flatten)]
    pub key: Key,
    #[serde(flatten)]
    pub run: Run,
}

pub fn parse(content: &str) -> Result<FxHashMap<Key, Run>, String> {
    let mut lines = content.lines().zip(1..);
    if lines.next().is_some_and(|(line, _)| line.trim() != HEADER) {
        return Err(format!("line 1: expected {HEADER}"));
    }
    let mut runs = FxHashMap::default();
    for (line, number) in lines {
        match serde_json::from_str::<Entry>(line) {
            Ok(Entry { key, run }) => _ = runs.insert(key, run),
            // A crash has cut the line off, so its run is done again.
            Err(error) if error.is_eof() => {}
            Err(_) => return Err(format!("line {number}: this is no record of a run")),
        }
    }
    Ok(runs)
}
