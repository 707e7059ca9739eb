//! Decides which lane runs next, and which gives way when memory is short.

use super::forms::Form;
use super::lane::{Depth, Lane, Shape, Start};
use super::memory::Room;
use support::SHRUNK;

const SHORTEST_TURN: u64 = if SHRUNK { 20 } else { 100_000 };
/// A lane that runs alone has longer turns, and stops only to report.
const SHORTEST_TURN_ALONE: u64 = if SHRUNK { 200 } else { 20_000_000 };
const LONGEST_TURN: u64 = 200_000_000;

pub const OUT_OF_MEMORY: &str = "memory limit reached";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// Work for this many ticks, after a start if there is no engine.
    Run(u64),
    /// Drop the engine.
    GiveWay,
}

/// What has come of an order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Report {
    pub ticks: u64,
    /// Of its view, if the lane has an engine.
    pub shape: Option<Shape>,
    /// About what the lane holds.
    pub bytes: u64,
    pub gave_up: Option<&'static str>,
    pub gift: Option<Gift>,
}

/// A lane that waits for another gives it its turn.
#[derive(Clone, Copy, Debug)]
pub struct Gift {
    pub lane: usize,
    pub ticks: u64,
}

struct Entry {
    lane: Lane,
    ticks: u64,
    /// The ticks that other lanes have given it.
    gifts: u64,
    bytes: u64,
    /// Once it has started.
    shape: Option<Shape>,
    /// The turns of its present engine.
    turns: u64,
    is_busy: bool,
    /// It has given its turn away, and no lane has worked since.
    is_waiting: bool,
    /// Another lane has given it a turn since its last one.
    is_awaited: bool,
    has_ended: bool,
}

pub struct Scheduler {
    entries: Vec<Entry>,
    /// Those of the formula.
    literals: u64,
    made: Vec<Form>,
    ticks_left: u64,
    /// That of the last lane that ended.
    pub reason: &'static str,
}

impl Scheduler {
    pub fn new(lanes: &[Lane], literals: u64) -> Scheduler {
        let entry = |&lane| Entry {
            lane,
            ticks: 0,
            gifts: 0,
            bytes: 0,
            shape: None,
            turns: 0,
            is_busy: false,
            is_waiting: false,
            is_awaited: false,
            has_ended: false,
        };
        Scheduler {
            entries: lanes.iter().map(entry).collect(),
            literals,
            made: Vec::new(),
            ticks_left: u64::MAX,
            reason: "stopped",
        }
    }

    pub fn with_limit(self, ticks: u64) -> Scheduler {
        Scheduler { ticks_left: ticks, ..self }
    }

    pub fn busy_count(&self) -> usize {
        self.entries.iter().filter(|entry| entry.is_busy).count()
    }

    /// A lane and its order. There is none if all lanes have ended, or must wait for busy ones.
    pub fn next(&mut self, room: Room) -> Option<(usize, Order)> {
        let is_live = |entry: &Entry| !entry.has_ended && self.ticks_left > 0;
        let live = || self.entries.iter().enumerate().filter(|it| is_live(it.1));
        let started = || live().filter(|(_, entry)| entry.turns > 0 || entry.is_busy);
        let (index, order) = match started().max_by_key(|(_, entry)| entry.bytes) {
            Some(_) if room == Room::Full && self.busy_count() > 0 => return None,
            Some((largest, _)) if room == Room::Full => (largest, Order::GiveWay),
            largest => {
                let admits = room == Room::Plenty || largest.is_none();
                let is_idle = self.busy_count() == 0;
                let can_run = |entry: &Entry| {
                    !entry.is_busy
                        && (!entry.is_waiting || is_idle)
                        && (entry.turns > 0 || admits && !self.waits_for_form(entry))
                };
                let (index, entry) =
                    live().filter(|it| can_run(it.1)).min_by_key(|it| self.rank(it.1))?;
                let ticks = if live().count() == 1 {
                    entry.ticks.max(SHORTEST_TURN_ALONE)
                } else {
                    entry.ticks / 4
                };
                (index, Order::Run(ticks.clamp(SHORTEST_TURN, LONGEST_TURN)))
            }
        };
        let entry = &mut self.entries[index];
        entry.is_busy = true;
        if order == Order::GiveWay {
            // Another start would end the same way.
            entry.has_ended = entry.turns == 1;
            self.reason = OUT_OF_MEMORY;
            // It starts again when the others have caught up.
            entry.ticks = entry.ticks.saturating_mul(2).min(u64::MAX / 4);
        }
        Some((index, order))
    }

    pub fn hear(&mut self, index: usize, report: Report) {
        match report.gift {
            Some(Gift { lane, ticks }) => {
                self.entries[lane].gifts += ticks;
                self.entries[lane].is_awaited = true;
                self.entries[index].ticks += ticks;
                self.entries[index].is_waiting = true;
            }
            None => self.entries.iter_mut().for_each(|entry| entry.is_waiting = false),
        }
        let entry = &mut self.entries[index];
        (entry.is_busy, entry.is_awaited) = (false, false);
        entry.ticks += report.ticks;
        self.ticks_left = self.ticks_left.saturating_sub(report.ticks);
        entry.bytes = report.bytes;
        entry.turns = if report.shape.is_some() { entry.turns + 1 } else { 0 };
        if !self.made.contains(&entry.lane.form) {
            self.made.extend([entry.lane.form, entry.lane.form.source()]);
        }
        if let Some(reason) = report.gave_up {
            entry.has_ended = true;
            self.reason = reason;
        } else if entry.shape.is_none() {
            entry.shape = report.shape;
            self.favour_smaller_form(index);
        }
    }

    /// Expansion pays for each wire again and again. So if the lane `new` expands clauses that are
    /// far smaller than the circuit, it trades shares with the lane that expands that.
    fn favour_smaller_form(&mut self, new: usize) {
        let old = self.entries.iter().position(|it| it.lane.is_first_expand_on(Form::Circuit));
        if let Some(Ok([new, old])) = old.map(|old| self.entries.get_disjoint_mut([new, old]))
            && new.lane.is_first_expand_on(Form::Clauses)
            && new.shape.zip(old.shape).is_some_and(|(new, old)| new.is_far_below(old))
        {
            std::mem::swap(&mut new.lane.trial, &mut old.lane.trial);
            std::mem::swap(&mut new.lane.sprint, &mut old.lane.sprint);
        }
    }

    fn rank(&self, entry: &Entry) -> (bool, u64) {
        let own_ticks = entry.ticks.saturating_sub(entry.gifts);
        let is_spare = entry.lane.start == Start::Spare && !entry.is_awaited;
        let depth = entry.shape.map_or(Depth::Shallow, |shape| shape.depth);
        (is_spare, entry.lane.clock(depth, own_ticks, self.literals))
    }

    /// Whether a busy lane is making what this one needs.
    fn waits_for_form(&self, entry: &Entry) -> bool {
        let needs = |entry: &Entry| {
            Some(entry.lane.form).filter(|it| !self.made.contains(it)).map(Form::source)
        };
        needs(entry).is_some()
            && self.entries.iter().any(|other| other.is_busy && needs(other) == needs(entry))
    }
}
