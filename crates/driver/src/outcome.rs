//! What a run gives back.

use crate::Outputs;
use crate::series::Handle;
use check::{Subject, Verdict};
use files::{Failure, fault};
use formula::{Lit, Names, Player, Strategy};
use std::fmt::Display;

pub enum Outcome {
    /// The caller commits the files.
    Decided(Box<Decision>, Box<Outputs>),
    /// With the reason.
    Unknown(String),
}

/// The winner and the outer move. All that is reported as verified is read from the verdict.
#[derive(Clone, Debug)]
pub enum Finding {
    /// As an engine says.
    Claimed(Player, Vec<Lit>),
    Verified(Verdict),
}

impl Finding {
    pub fn winner(&self) -> Player {
        match self {
            Finding::Claimed(winner, _) => *winner,
            Finding::Verified(verdict) => verdict.winner(),
        }
    }

    /// A winning value for each variable of the outermost block, if the winner owns it.
    pub fn outer_move(&self) -> &[Lit] {
        match self {
            Finding::Claimed(_, outer_move) => outer_move,
            Finding::Verified(verdict) => verdict.outer_move().unwrap_or_default(),
        }
    }

    pub fn is_verified(&self) -> bool {
        matches!(self, Finding::Verified(_))
    }

    pub fn verdict(&self) -> Result<&Verdict, Failure> {
        match self {
            Finding::Verified(verdict) => Ok(verdict),
            Finding::Claimed(..) => Err(fault("the kernel has given no verdict")),
        }
    }

    /// The last gate of a run that verifies: the kernel has spoken, and about this formula.
    pub(crate) fn ensure_about(&self, subject: Subject) -> Result<&Verdict, Failure> {
        let verdict = Some(self.verdict()?).filter(|verdict| verdict.subject() == subject);
        verdict.ok_or_else(|| fault("the verdict is about another formula"))
    }

    /// As `ensure_about`, and the verdict covers the outer move.
    pub(crate) fn ensure_whole(&self, subject: Subject) -> Result<(), Failure> {
        let outer_move = self.ensure_about(subject)?.outer_move();
        outer_move.map(drop).ok_or_else(|| fault("the verdict shows no outer move"))
    }
}

#[derive(Debug)]
pub struct Decision {
    pub finding: Finding,
    pub strategy: Option<Strategy>,
    /// The names of the variables, if the run has read them from a file.
    pub names: Names,
    /// If the first player loses a call of a series, those assumptions that suffice for that.
    pub failed: Vec<Handle>,
    /// The assumptions that the formula of the evidence holds the first move to.
    pub held: Vec<Handle>,
    /// The engine and the form that found the answer.
    pub solved_by: String,
    /// The work of that lane.
    pub ticks: u64,
    /// Named counters, for people.
    pub statistics: Vec<(String, u64)>,
}

impl Decision {
    pub(crate) fn new(finding: Finding) -> Decision {
        Decision {
            finding,
            strategy: None,
            names: Names::counting(0),
            failed: Vec::new(),
            held: Vec::new(),
            solved_by: String::new(),
            ticks: 0,
            statistics: Vec::new(),
        }
    }

    pub(crate) fn by(self, lane: &str) -> Decision {
        Decision { solved_by: lane.into(), ..self }
    }

    pub(crate) fn counting(
        mut self,
        part: &str,
        counters: impl IntoIterator<Item = (impl Display, u64)>,
    ) -> Decision {
        for (name, count) in counters {
            self.statistics.push((format!("{part}.{name}").replace([' ', '-'], "_"), count));
        }
        self
    }
}
