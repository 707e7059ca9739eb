//! The options that show variables as numbers, and moves as text and JSON.

use driver::words::{self, Value, Words};
use files::Failure;
use formula::{Lit, Names};
use std::cmp::Ordering;

/// JSON readers keep whole numbers exact up to this many bits.
const EXACT_BITS: usize = 53;

#[derive(clap::Args, Clone, Debug)]
#[group(id = "showing")]
pub struct Args {
    /// Show variables named key[0], key[1] and so on as one number
    #[arg(long)]
    words: bool,
    /// Show these variables, lowest bit first, as one number, and hide all that no --word names
    #[arg(long, value_name = "NAME=BITS", conflicts_with = "words")]
    word: Vec<String>,
}

impl Args {
    pub fn may_fail(&self) -> bool {
        !self.word.is_empty()
    }

    pub fn words(&self, names: &Names) -> Result<Words, Failure> {
        match (self.words, &self.word[..]) {
            (false, []) => Ok(Words::default()),
            (true, _) => Ok(Words::by_brackets(&words::all_names(names))),
            (false, texts) => Words::defined(&words::all_names(names), texts),
        }
    }
}

/// `x`, `-x` or `key=5` for each part of a move.
pub fn texts(words: &Words, names: &Names, lits: &[Lit]) -> Vec<String> {
    let text = |(name, value)| match value {
        Value::Bit(value) => format!("{}{name}", if value { "" } else { "-" }),
        Value::Number { value, .. } => format!("{name}={value}"),
    };
    words.show(names, lits).into_iter().map(text).collect()
}

/// One line `V ... 0` for each part of a move.
pub fn value_lines(words: &Words, names: &Names, lits: &[Lit]) -> String {
    texts(words, names, lits).iter().map(|text| format!("V {text} 0\n")).collect()
}

/// A wide word is a string of digits.
pub fn object(words: &Words, names: &Names, lits: &[Lit]) -> serde_json::Value {
    let json = |value| match value {
        Value::Bit(value) => value.into(),
        Value::Number { value, width } => number(&value, width),
    };
    words
        .show(names, lits)
        .into_iter()
        .map(|(name, value)| (name, json(value)))
        .collect::<serde_json::Value>()
}

pub fn number(value: &words::BigUint, width: usize) -> serde_json::Value {
    let exact = u64::try_from(value).ok().filter(|_| width <= EXACT_BITS);
    exact.map_or_else(|| value.to_string().into(), Into::into)
}

/// One line of JSON, in which the key `x2` comes before `x10`.
pub fn json_line(value: &serde_json::Value) -> String {
    format!("{}\n", json_text(value))
}

fn json_text(value: &serde_json::Value) -> String {
    match value {
        serde_json::Value::Array(items) => {
            format!("[{}]", Vec::from_iter(items.iter().map(json_text)).join(","))
        }
        serde_json::Value::Object(object) => {
            let mut entries = Vec::from_iter(object);
            entries.sort_by(|a, b| natural_order(a.0, b.0));
            let entry = |(key, value): (&String, _)| {
                format!("{}:{}", serde_json::Value::from(key.as_str()), json_text(value))
            };
            format!("{{{}}}", Vec::from_iter(entries.into_iter().map(entry)).join(","))
        }
        _ => value.to_string(),
    }
}

/// A longer run of digits is later than a shorter one.
fn natural_order(a: &str, b: &str) -> Ordering {
    fn runs(text: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { b'0' } else { run[0] }, run.len(), run))
    }
    runs(a).cmp(runs(b))
}
