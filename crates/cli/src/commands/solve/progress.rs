//! What a run has done so far: a spinner on a terminal, or the log of `-v`.

use crate::console::{self, Console};
use driver::{Event, Host, Work};
use engines::Counter;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const ROWS_PER_HEADER: u64 = 20;
/// A lane gets its first row at this many ticks, and the next each time that they have doubled.
const FIRST_ROW_TICKS: u64 = 1_000_000;

pub struct Progress {
    is_verbose: bool,
    start: Instant,
    spinner: ProgressBar,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    size: [u64; 2],
    lanes: Vec<LaneWork>,
    rows: u64,
}

#[derive(Clone, Default)]
pub struct LaneWork {
    pub name: String,
    pub work: Work,
    pub counters: Vec<(Counter, u64)>,
    logged_ticks: u64,
}

impl Progress {
    pub fn new(is_verbose: bool) -> Progress {
        let target = if is_verbose {
            ProgressDrawTarget::hidden()
        } else {
            ProgressDrawTarget::stderr_with_hz(5)
        };
        let spinner = ProgressBar::with_draw_target(None, target);
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed} {msg}") {
            spinner.set_style(style);
        }
        Progress { is_verbose, start: Instant::now(), spinner, state: Mutex::default() }
    }

    /// The V and C of the line `s cnf R V C`, or zeros before the formula is read.
    pub fn size(&self) -> [u64; 2] {
        self.state().size
    }

    pub fn seconds(&self) -> f64 {
        self.start.elapsed().as_millis() as f64 / 1000.0
    }

    pub fn lanes(&self) -> Vec<LaneWork> {
        self.state().lanes.clone()
    }

    pub fn clear(&self) {
        self.spinner.finish_and_clear();
    }

    pub fn notice(&self, event: Event) {
        match event {
            Event::Warning(_) | Event::Comment(_) => self.spinner.suspend(|| Console.notice(event)),
            Event::Read(size) => {
                self.state().size = size;
                self.log(
                    None,
                    format_args!("read {} variables and {} clauses or gates", size[0], size[1]),
                );
            }
            Event::Phase(name) => {
                self.spin(name);
                self.log(None, name);
            }
            Event::Started { lane, blocks, variables, wires } => {
                self.log(
                    None,
                    format_args!("{lane}: {blocks} blocks, {variables} variables, {wires} wires"),
                );
            }
            Event::Worked { lane, work, counters } => {
                self.spin(lane);
                if self.record(lane, work, counters) {
                    self.log(Some(work), lane);
                }
            }
            Event::Dropped { lane, reason, .. } => {
                self.log(None, format_args!("{lane} stops: {reason}"))
            }
        }
    }

    /// Returns whether the lane is due for a row.
    fn record(&self, name: &str, work: Work, counters: &[(Counter, u64)]) -> bool {
        let lanes = &mut self.state().lanes;
        let index = lanes.iter().position(|lane| lane.name == name).unwrap_or_else(|| {
            lanes.push(LaneWork { name: name.into(), ..LaneWork::default() });
            lanes.len() - 1
        });
        let lane = &mut lanes[index];
        (lane.work, lane.counters) = (work, counters.into());
        let is_due = work.ticks >= FIRST_ROW_TICKS.max(lane.logged_ticks.saturating_mul(2));
        if is_due {
            lane.logged_ticks = work.ticks;
        }
        is_due
    }

    fn spin(&self, activity: &str) {
        if !self.spinner.is_hidden() && !self.spinner.is_finished() {
            self.spinner.set_message(activity.to_owned());
            self.spinner.enable_steady_tick(Duration::from_millis(200));
        }
    }

    fn log(&self, work: Option<Work>, text: impl Display) {
        if !self.is_verbose {
            return;
        }
        let mut state = self.state();
        if state.rows.is_multiple_of(ROWS_PER_HEADER) {
            console::note("c  seconds  all MB  Mticks   own s  own MB");
        }
        state.rows += 1;
        let all = files::memory::used().map_or(0, |used| used.resident >> 20);
        let work = work.map(|Work { ticks, time, bytes }| {
            format!("{:7} {:7.2} {:7}", ticks / 1_000_000, time.as_secs_f64(), bytes >> 20)
        });
        console::note(format_args!(
            "c {:8.2} {all:7} {:23}  {text}",
            self.seconds(),
            work.unwrap_or_default()
        ));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
