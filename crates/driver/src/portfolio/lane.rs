//! One engine on one form, and the clock by which it gets its turns.

use super::forms::Form;
use super::variant::Variant;
use crate::Named;
use formula::{Player, Prefix};
use support::SHRUNK;

/// Most lanes win early or seldom, and what is left then is hard SAT calls that all would repeat.
/// So the shares change once each has had this many ticks.
const TRIAL_TICKS: u64 = 2_000_000;
/// A favourite that has not won after so many more ticks a share stops crowding out the others.
const SPRINT_TICKS: u64 = 10_000_000;
/// After the sprint, a lane has at most this many times its share in the trial.
const LASTING_GAIN: u64 = 4;
/// All moves of a player with so many variables can be expanded, however many blocks they are in.
const FEW_VARIABLES: usize = 6;
/// Starting a lane costs time and memory in proportion to the formula, so delays grow with it.
const LITERALS_PER_DELAY: u64 = 500_000;
/// Preprocessing costs far more, until it meets its limit. So its delay first grows faster.
const LITERALS_PER_FIRST_DELAY: u64 = 100_000;
const FIRST_DELAYS: u64 = 2;
/// In a shrunk build, a tick counts so many times.
const SHRINKING: u64 = 50_000;

#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub variant: Variant,
    pub form: Form,
    pub trial: Shares,
    pub sprint: Shares,
    pub start: Start,
    /// Tells apart lanes that differ only in their seed.
    pub copy: u64,
}

/// The number of blocks in a view.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// Up to two.
    Shallow,
    /// Three or four, or more with few variables of one player.
    Middle,
    Deep,
}

impl Depth {
    pub fn of(prefix: &Prefix) -> Depth {
        let has_few = |player| prefix.vars_of(player).nth(FEW_VARIABLES).is_none();
        match prefix.blocks().len() {
            ..=2 => Depth::Shallow,
            3 | 4 => Depth::Middle,
            _ if has_few(Player::Exists) || has_few(Player::Forall) => Depth::Middle,
            _ => Depth::Deep,
        }
    }
}

/// What the scheduler knows of a view.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    pub depth: Depth,
    pub variables: usize,
    pub wires: usize,
}

impl Shape {
    /// Whether it saves a third of the wires of `other`, for at most a tenth more variables.
    pub fn is_far_below(self, other: Shape) -> bool {
        3 * self.wires < 2 * other.wires && 10 * self.variables <= 11 * other.variables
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
    Favourite = 64,
}

/// By depth, the shallowest first.
pub type Shares = [Share; 3];

/// The lane starts when a lane with a small share has had this many ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    First = 0,
    /// Its form is that of the first lane, so it costs little to start.
    Soon = 200_000,
    /// It needs another form, or seldom wins.
    Late = 1_000_000,
    Last = 3_000_000,
    /// Its form takes seconds to make.
    AfterSeconds = 4_500_000,
    /// It runs only on a core that no other lane can use.
    Spare = 4_000_000,
}

impl Lane {
    pub fn name(&self) -> String {
        let copy = if self.copy == 0 { String::new() } else { format!(" #{}", self.copy + 1) };
        format!("{} on {}{copy}", self.variant.name(), self.form.name())
    }

    pub fn is_first_expand_on(&self, form: Form) -> bool {
        (self.variant, self.form, self.copy) == (Variant::Expand, form, 0)
    }

    pub fn suits(&self, depth: Depth) -> bool {
        self.trial[depth as usize] != Share::Never
    }

    /// The lane that is furthest behind on this clock runs next. `ticks` is its work so far, and
    /// `size` the number of literals in the formula.
    pub fn clock(&self, depth: Depth, ticks: u64, size: u64) -> u64 {
        let ticks = ticks * if SHRUNK { SHRINKING } else { 1 };
        let [trial, sprint] =
            [self.trial, self.sprint].map(|it| (it[depth as usize] as u64).max(1));
        let in_trial = ticks.min(trial * TRIAL_TICKS);
        let in_sprint = (ticks - in_trial).min(sprint * SPRINT_TICKS);
        let later = (ticks - in_trial - in_sprint) / sprint.min(LASTING_GAIN * trial);
        let mut delays = size.div_ceil(LITERALS_PER_DELAY);
        if self.form == Form::Clauses {
            delays = size.div_ceil(LITERALS_PER_FIRST_DELAY).min(delays + FIRST_DELAYS);
        }
        self.start as u64 * delays + in_trial / trial + in_sprint / sprint + later
    }
}
