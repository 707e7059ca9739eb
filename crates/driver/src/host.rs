//! What the driver tells its caller during a run, and what it asks of it.

use crate::ProofKind;
use engines::Counter;
use files::Failure;
use formula::{Lit, Player};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    Warning(&'a str),
    /// A line about the evidence that was checked.
    Comment(&'a str),
    /// The formula is read. These are the V and C of the line `s cnf R V C`.
    Read([u64; 2]),
    Phase(&'a str),
    /// A lane has its view, with so many blocks, variables and gate inputs.
    Started {
        lane: &'a str,
        blocks: usize,
        variables: usize,
        wires: usize,
    },
    /// A lane has had a turn.
    Worked {
        lane: &'a str,
        work: Work,
        counters: &'a [(Counter, u64)],
    },
    /// A lane has dropped all that it held, for this reason.
    Dropped {
        lane: &'a str,
        bytes: u64,
        reason: &'a str,
    },
}

/// The totals of one lane.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    pub ticks: u64,
    /// For people. No decision reads it.
    pub time: Duration,
    /// By how much the process has grown in the turns of its present engine.
    pub bytes: u64,
}

pub trait Host: Sync {
    fn notice(&self, event: Event);

    fn warn(&self, text: &str) {
        self.notice(Event::Warning(text));
    }

    /// A place where other processes solve the parts of a formula.
    fn workspace(&self) -> Result<Box<dyn Workspace + '_>, Failure> {
        Err(Failure::BadInput("only the command can split a formula into cubes".into()))
    }
}

pub struct Silent;

impl Host for Silent {
    fn notice(&self, _: Event) {}
}

/// What the solver of a part must know.
#[derive(Clone, Copy, Debug)]
pub struct PartNeeds {
    /// Whether to leave an `.aig` file beside the part.
    pub strategy: bool,
    /// The proof to leave there, with its name as the ending.
    pub proof: Option<ProofKind>,
    /// The number of parts that share the cores.
    pub count: usize,
}

pub enum PartEnding {
    Won(Player),
    /// Undecided, for this reason.
    Open(String),
}

/// What the solver of a part has left behind.
pub struct PartReport {
    pub winner: Player,
    pub outer_move: Vec<Lit>,
    pub time: Duration,
}

impl PartReport {
    /// The ending of its file.
    pub const ENDING: &str = "json";
}

/// Parts are known by their files.
pub trait Workspace {
    /// It may hold the files of an earlier run.
    fn folder(&self) -> &Path;

    /// The most parts that can be at work at once.
    fn width(&self) -> usize;

    fn start(&mut self, part: &Path, needs: PartNeeds) -> Result<(), Failure>;

    /// The part will not be reported.
    fn cancel(&mut self, part: &Path);

    /// Waits a moment, and returns the parts that have ended.
    fn poll(&mut self) -> Result<Vec<(PathBuf, PartEnding)>, Failure>;

    /// Whether the part has been at work for so long that starting others is cheap beside that.
    fn runs_long(&self, part: &Path) -> bool;

    /// There is one if the part was decided, in this run or an earlier one.
    fn report(&self, part: &Path) -> Option<PartReport>;
}
