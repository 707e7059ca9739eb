//! Prints the result of `qedbf solve`, and the progress before it.

use crate::failure::Failure;
use crate::{files, verdict};
use formula::{Lit, Names, Player};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::{Map, Value, json};
use std::fmt::Write as _;
use std::io::Write as _;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// A decided formula.
pub struct Decision {
    pub verdict: Option<check::Verdict>,
    pub winner: Player,
    pub outer_move: Vec<Lit>,
    /// The engine and the form that found the answer.
    pub solved_by: String,
    pub statistics: Vec<(String, u64)>,
}

/// Clones share their state, so that the watch over the limits can have the last word.
#[derive(Clone)]
pub struct Reporter {
    is_json: bool,
    shows_statistics: bool,
    start: Instant,
    /// The V and C of the line `s cnf R V C`, once the formula is read.
    size: Arc<OnceLock<[u64; 2]>>,
    spinner: ProgressBar,
}

impl Reporter {
    pub fn new(is_json: bool, shows_statistics: bool) -> Reporter {
        let spinner = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr_with_hz(5));
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed} {msg}") {
            spinner.set_style(style);
        }
        Reporter { is_json, shows_statistics, start: Instant::now(), size: Arc::default(), spinner }
    }

    pub fn set_size(&self, variables: u64, clauses: u64) {
        self.size.get_or_init(|| [variables, clauses]);
    }

    /// Shows what is going on, if standard error is a terminal.
    pub fn progress(&self, activity: &str) {
        if !self.spinner.is_hidden() {
            self.spinner.set_message(activity.to_owned());
            self.spinner.enable_steady_tick(Duration::from_millis(200));
        }
    }

    pub fn clear_progress(&self) {
        self.spinner.finish_and_clear();
    }

    pub fn milliseconds(&self) -> u64 {
        self.start.elapsed().as_millis() as u64
    }

    /// Returns the exit code.
    pub fn unknown(&self, reason: &str) -> Result<u8, Failure> {
        self.clear_progress();
        let _ = writeln!(std::io::stderr(), "unknown: {reason}");
        if self.is_json {
            self.print_json(json!({"result": "unknown", "reason": reason, "verified": false}))?;
        } else {
            files::print(verdict::solution_line(None, self.size()))?;
        }
        Ok(verdict::exit_code(None))
    }

    /// Returns the exit code.
    pub fn decided(
        &self,
        decision: &Decision,
        names: &Names,
        is_verified: bool,
    ) -> Result<u8, Failure> {
        self.clear_progress();
        let is_true = decision.winner.goal();
        if self.is_json {
            let value = |lit: &Lit| (names.of(lit.var()).into_owned(), lit.is_positive().into());
            let counter = |(name, count): &(String, u64)| (name.clone(), (*count).into());
            let mut object = json!({
                "result": is_true.to_string(),
                "verified": is_verified,
                "outer_move": decision.outer_move.iter().map(value).collect::<Map<_, _>>(),
                "solved_by": decision.solved_by,
            });
            if self.shows_statistics {
                object["statistics"] =
                    Value::Object(decision.statistics.iter().map(counter).collect());
            }
            self.print_json(object)?;
        } else {
            let values = verdict::value_lines(names, decision.outer_move.iter().copied());
            self.print_statistics(decision);
            files::print(verdict::solution_line(Some(is_true), self.size()) + &values)?;
        }
        Ok(verdict::exit_code(Some(is_true)))
    }

    fn print_statistics(&self, decision: &Decision) {
        if self.shows_statistics {
            let mut text = format!("c solved by {}\n", decision.solved_by);
            for (name, count) in &decision.statistics {
                let _ = writeln!(text, "c {name:<36} {count:>12}");
            }
            let _ = std::io::stderr().write_all(text.as_bytes());
        }
    }

    fn print_json(&self, mut object: Value) -> Result<(), Failure> {
        let [variables, clauses] = self.size();
        object["variables"] = variables.into();
        object["clauses"] = clauses.into();
        object["seconds"] = (self.milliseconds() as f64 / 1000.0).into();
        files::print(format_args!("{object}\n"))
    }

    fn size(&self) -> [u64; 2] {
        self.size.get().copied().unwrap_or_default()
    }
}
