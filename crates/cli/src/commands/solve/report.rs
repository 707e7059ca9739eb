//! Prints the result of `qedbf solve`.

use super::progress::{LaneWork, Progress};
use crate::mimic::Style;
use crate::{console, words};
use driver::Decision;
use driver::words::Words;
use files::Failure;
use serde_json::{Value, json};
use std::sync::Arc;

/// Clones share their state, so that the watch over the limits can have the last word.
#[derive(Clone)]
pub struct Reporter {
    pub is_json: bool,
    pub style: Style,
    pub shows_statistics: bool,
    pub progress: Arc<Progress>,
}

impl Reporter {
    /// Returns the exit code.
    pub fn unknown(&self, reason: &str) -> Result<u8, Failure> {
        self.progress.clear();
        console::note(format_args!("unknown: {reason}"));
        let lanes = self.progress.lanes();
        let counters = lanes.iter().flat_map(|lane| {
            let name = lane.name.replace(' ', "_");
            lane.counters.iter().map(move |(counter, count)| (format!("{name}.{counter}"), *count))
        });
        let statistics: Vec<_> = counters.chain(self.work()).collect();
        if self.is_json {
            let object = json!({"result": "unknown", "reason": reason, "verified": false});
            self.print_json(object, &statistics)?;
        } else {
            self.print_statistics(&statistics);
            console::print(self.style.lines(None, self.progress.size(), &[]))?;
        }
        Ok(self.style.exit_code(None))
    }

    /// Returns the exit code.
    pub fn decided(&self, decision: &Decision, words: &Words) -> Result<u8, Failure> {
        let Decision { finding, names, solved_by, .. } = decision;
        let is_true = finding.winner().goal();
        let statistics: Vec<_> = decision.statistics.iter().cloned().chain(self.work()).collect();
        if self.is_json {
            let object = json!({
                "result": is_true.to_string(),
                "verified": finding.is_verified(),
                "outer_move": words::object(words, names, finding.outer_move()),
                "solved_by": solved_by,
            });
            self.print_json(object, &statistics)?;
        } else {
            if self.shows_statistics {
                console::note(format_args!("c solved by {solved_by}"));
            }
            self.print_statistics(&statistics);
            let values = words::texts(words, names, finding.outer_move());
            console::print(self.style.lines(Some(is_true), self.progress.size(), &values))?;
        }
        Ok(self.style.exit_code(Some(is_true)))
    }

    fn work(&self) -> impl Iterator<Item = (String, u64)> {
        let lanes = self.progress.lanes().into_iter();
        lanes.flat_map(|LaneWork { name, work, .. }| {
            let counts = [("ticks", work.ticks), ("milliseconds", work.time.as_millis() as u64)];
            counts.map(|(unit, count)| (format!("{unit}.{}", name.replace(' ', "_")), count))
        })
    }

    fn print_statistics(&self, statistics: &[(String, u64)]) {
        for (name, count) in statistics.iter().filter(|_| self.shows_statistics) {
            console::note(format_args!("c {name:<36} {count:>12}"));
        }
    }

    fn print_json(&self, mut object: Value, statistics: &[(String, u64)]) -> Result<(), Failure> {
        if self.shows_statistics {
            object["statistics"] = statistics.iter().cloned().collect();
        }
        if object["result"] == "unknown" {
            let lanes = self.progress.lanes().into_iter();
            object["lanes"] = lanes
                .map(|it| json!({"lane": it.name, "ticks": it.work.ticks, "bytes": it.work.bytes}))
                .collect();
        }
        let [variables, clauses] = self.progress.size();
        object["variables"] = variables.into();
        object["clauses"] = clauses.into();
        object["warnings"] = console::warnings().into();
        object["seconds"] = self.progress.seconds().into();
        console::print(words::json_line(&object))
    }
}
