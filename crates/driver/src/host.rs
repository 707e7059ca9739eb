//! What the driver tells its caller during a run, and what it asks of it.

use crate::ProofKind;
use engines::Counter;
use files::Failure;
use formula::{Lit, Player};
use std::ops::ControlFlow;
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

/// The files that the solver of a part leaves beside it.
#[derive(Clone, Copy, Debug)]
pub struct PartNeeds {
    /// `.aig`
    pub strategy: bool,
    /// With its name as the ending.
    pub proof: Option<ProofKind>,
}

pub enum PartEnding {
    Won(Player),
    /// Undecided, for this reason.
    Open(String),
}

pub trait Workspace {
    fn folder(&self) -> &Path;

    /// Solves the formulas in these files. `listener` hears of each once, by its index, and
    /// cancels all others with a break.
    fn solve(
        &self,
        parts: &[PathBuf],
        needs: PartNeeds,
        listener: &mut dyn FnMut(usize, PartEnding) -> ControlFlow<()>,
    ) -> Result<(), Failure>;

    /// The outer move that the solver of this part has reported.
    fn outer_move(&self, part: &Path) -> Result<Vec<Lit>, Failure>;
}
