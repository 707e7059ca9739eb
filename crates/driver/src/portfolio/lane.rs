//! One engine on one form, and the clock by which it gets its turns.

use super::forms::Form;
use super::variant::Variant;
use crate::Named;

/// Most lanes win early or seldom, and what is left then is hard SAT calls that all would repeat.
/// So the shares change once each has had this many ticks.
const TRIAL_TICKS: u64 = 2_000_000;
/// A favourite that has not won after so many more ticks a share stops crowding out the others.
const SPRINT_TICKS: u64 = 10_000_000;
const FAVOURITE_SHARE: u64 = 64;
/// After the sprint, a lane has at most this many times its share in the trial.
const LASTING_GAIN: u64 = 4;
/// Starting a lane costs time and memory in proportion to the formula, so delays grow with it.
const LITERALS_PER_DELAY: u64 = 500_000;

#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub variant: Variant,
    pub form: Form,
    pub shares: Shares,
    pub sprint: Sprint,
    pub start: Start,
    /// Tells apart lanes that differ only in their seed.
    pub copy: u64,
}

/// The number of blocks in a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Up to two.
    Shallow,
    /// Three or four.
    Middle,
    Deep,
}

impl Depth {
    pub fn of(blocks: usize) -> Depth {
        match blocks {
            ..=2 => Depth::Shallow,
            3 | 4 => Depth::Middle,
            _ => Depth::Deep,
        }
    }
}

/// A lane's part of the ticks, relative to the other lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    Never = 0,
    Small = 1,
    Medium = 3,
    Large = 8,
    Most = 24,
}

/// The share in the trial, by depth.
#[derive(Clone, Copy, Debug)]
pub struct Shares {
    pub shallow: Share,
    pub middle: Share,
    pub deep: Share,
}

impl Shares {
    pub const RISING: Shares =
        Shares { shallow: Share::Small, middle: Share::Medium, deep: Share::Medium };
    pub const GAMES: Shares =
        Shares { shallow: Share::Medium, middle: Share::Large, deep: Share::Most };

    pub const fn all(share: Share) -> Shares {
        Shares { shallow: share, middle: share, deep: share }
    }
}

/// What becomes of the share after the trial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sprint {
    Same,
    /// It is small from then on.
    Fades,
    /// At this depth the lane gets most of the time, for a while.
    FavouriteAt(Depth),
}

/// The lane starts when a lane with a small share has had this many ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    First = 0,
    /// Its form is that of the first lane, so it costs little to start.
    Soon = 200_000,
    /// It needs another form, or seldom wins.
    Late = 1_000_000,
    Last = 3_000_000,
    /// It runs only on a core that no other lane can use.
    Spare = 4_000_000,
}

impl Lane {
    pub fn name(&self) -> String {
        let copy = if self.copy == 0 { String::new() } else { format!(" #{}", self.copy + 1) };
        format!("{} on {}{copy}", self.variant.name(), self.form.name())
    }

    pub fn share(&self, depth: Depth) -> Share {
        match depth {
            Depth::Shallow => self.shares.shallow,
            Depth::Middle => self.shares.middle,
            Depth::Deep => self.shares.deep,
        }
    }

    /// The lane that is furthest behind on this clock runs next. `ticks` is its work so far, and
    /// `size` the number of literals in the formula.
    pub fn clock(&self, depth: Depth, ticks: u64, size: u64) -> u64 {
        let trial = (self.share(depth) as u64).max(1);
        let sprint = match self.sprint {
            Sprint::FavouriteAt(favoured) if favoured == depth => FAVOURITE_SHARE,
            Sprint::Fades => 1,
            _ => trial,
        };
        let in_trial = ticks.min(trial * TRIAL_TICKS);
        let in_sprint = (ticks - in_trial).min(sprint * SPRINT_TICKS);
        let later = (ticks - in_trial - in_sprint) / sprint.min(LASTING_GAIN * trial);
        let delay = self.start as u64 * size.div_ceil(LITERALS_PER_DELAY);
        delay + in_trial / trial + in_sprint / sprint + later
    }
}
