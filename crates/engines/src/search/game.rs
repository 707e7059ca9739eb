//! The depth-first search itself.

use super::justify::{Ending, Justifier};
use super::layer::Layer;
use super::solver::{Next, Solver};
use super::table::{Table, Win, Word, word_count};
use crate::Stop;
use formula::{Edge, Player};
use std::mem::take;
use support::{Budget, Lemma, Workbench};

/// The parts count their work in units of which so many make a tick.
const WORK_PER_TICK: u64 = 7;
/// A ply keeps a table if it has tried a second move once in so many visits.
const VISITS_PER_BRANCHING: u64 = 16;
/// After so many plies without a table, the next keeps one all the same.
const MOST_PLIES_UNSTORED: u32 = 5;
/// A search that will end keeps deciding early positions. It has stalled if none was as early as
/// the earliest for this many ticks, and this many times all the ticks before. Its work then counts
/// several times over, which leaves the other engines more turns.
const STALL_TICKS: u64 = 100_000_000;
const STALL_FACTOR: u64 = 16;
const STALLED_WEIGHT: u64 = 4;

/// A layer, and the position in it that the search is at.
pub struct Ply {
    pub layer: Layer,
    pub solver: Solver,
    ending: Ending,
    table: Table,
    position: Vec<Word>,
    has_moved: bool,
    /// The positions that were entered here, and the moves in them after the first.
    visits: u64,
    second_moves: u64,
    /// The number of plies up to this one since the last that used its table.
    plies_unstored: u32,
}

impl Ply {
    pub fn new(layer: Layer, solver: Solver, ending: Ending) -> Ply {
        let width = layer.inputs.len();
        let (table, position) = (Table::new(width), vec![Word::default(); word_count(width)]);
        Ply {
            layer,
            solver,
            ending,
            table,
            position,
            visits: 0,
            has_moved: false,
            second_moves: 0,
            plies_unstored: 0,
        }
    }

    /// Where positions have one move, or the first one wins, the next table serves as well.
    fn branches(&self) -> bool {
        VISITS_PER_BRANCHING * self.second_moves >= self.visits
    }

    fn owner(&self) -> Player {
        self.layer.level.player()
    }
}

/// When to give up.
#[derive(Clone, Copy)]
pub struct Patience {
    /// The most ticks at the start, and what each move adds to that.
    pub ticks: u64,
    pub ticks_per_move: u64,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub patience: Option<Patience>,
    pub table_bytes: u64,
}

#[derive(Default)]
pub struct Counts {
    ticks: u64,
    pub moves: u64,
    pub hits: u64,
    pub decided: u64,
    pub evictions: u64,
    pub table_bytes: u64,
}

pub struct Game {
    pub plies: Vec<Ply>,
    pub counts: Counts,
    pub limits: Limits,
    depth: usize,
    /// The least depth of a decided position, and the ticks at which the last one there was.
    record: (usize, u64),
    /// By the value of the root's node, which alone crosses the last cut unless it is constant.
    ends: [Win; 2],
    /// The cube of the position that was last looked up or decided.
    successor: Vec<Word>,
    justifier: Justifier,
}

impl Game {
    /// `goals` has the lemmas that `root` is false and that it is true.
    pub fn new(mut plies: Vec<Ply>, root: Edge, goals: [Lemma; 2], limits: Limits) -> Game {
        let end = |value: bool| {
            let winner = Player::winner_of(value != root.is_negated());
            Win { winner, lemma: goals[usize::from(!winner.goal())], pending: Edge::TRUE }
        };
        let first = &mut plies[0];
        first.solver.enter(&first.layer, &first.position);
        Game {
            plies,
            counts: Counts::default(),
            limits,
            depth: 0,
            record: (usize::MAX, 0),
            ends: [false, true].map(end),
            successor: Vec::new(),
            justifier: Justifier::default(),
        }
    }

    /// Returns the win of the first position. If its owner wins, the first ply holds the move.
    pub fn run(&mut self, bench: &mut Workbench, budget: &mut Budget) -> Result<Win, Stop> {
        loop {
            let Ply { layer, solver, position, .. } = &mut self.plies[self.depth];
            let work = take(&mut solver.trail.work) + take(&mut self.justifier.work);
            let ticks = 5 + work / WORK_PER_TICK;
            self.counts.ticks += ticks;
            let has_stalled = self.counts.ticks > STALL_TICKS + STALL_FACTOR * self.record.1;
            let yields = has_stalled && self.limits.patience.is_some();
            budget.spend(if yields { STALLED_WEIGHT * ticks } else { ticks })?;
            if let Some(most) = self.limits.patience
                && self.counts.ticks > most.ticks + most.ticks_per_move * self.counts.moves
            {
                return Err(Stop::GaveUp("the moves are hard to find"));
            }
            let decided = match solver.next(layer, &mut bench.journal) {
                Next::Busy => None,
                Next::Move => self.play().and_then(|win| self.back_up(win, bench)),
                Next::Lost(conflict) => {
                    let lemma = solver.explain_loss(layer, conflict, position, &mut bench.journal);
                    let winner = layer.level.player().opponent();
                    let win = Win { winner, lemma, pending: Edge::TRUE };
                    if self.leave(win) { self.back_up(win, bench) } else { Some(win) }
                }
            };
            if let Some(win) = decided {
                return Ok(win);
            }
        }
    }

    /// Looks up where the present move leads, and goes there if that is not known.
    fn play(&mut self) -> Option<Win> {
        self.counts.moves += 1;
        let (ply, later) = self.plies[self.depth..].split_first_mut().expect("it is at a ply");
        ply.second_moves += u64::from(std::mem::replace(&mut ply.has_moved, true));
        ply.solver.write_successor(&ply.layer, &mut self.successor);
        let Some(next) = later.first_mut() else {
            self.successor[0].named = ply.layer.outputs.len() as u64;
            return Some(self.ends[self.successor[0].values as usize]);
        };
        let uses_table = next.branches() || ply.plies_unstored >= MOST_PLIES_UNSTORED;
        next.plies_unstored = if uses_table { 0 } else { ply.plies_unstored + 1 };
        let known = if uses_table { next.table.find(&mut self.successor) } else { None };
        ply.solver.trail.work += take(&mut next.table.work);
        if known.is_some() {
            self.counts.hits += 1;
        } else {
            next.visits += 1;
            next.has_moved = false;
            next.position.copy_from_slice(&self.successor);
            next.solver.enter(&next.layer, &next.position);
            self.depth += 1;
        }
        known
    }

    /// Hands the win of the successor to the present position, and on for as long as it decides.
    /// Returns the win of the first position, if it gets that far.
    fn back_up(&mut self, mut win: Win, bench: &mut Workbench) -> Option<Win> {
        loop {
            let ply = &mut self.plies[self.depth];
            if win.winner != ply.owner() {
                ply.solver.order.note_loss(&ply.solver.trail.state);
                ply.solver.refute(&ply.layer, &self.successor, win.lemma);
                return None;
            }
            let state = &ply.solver.trail.state;
            ply.solver.order.note_win(state);
            self.justifier.explain(&ply.layer, state, &self.successor, &mut ply.position);
            win =
                self.justifier.record((&ply.layer, state), &ply.position, win, &ply.ending, bench);
            if !self.leave(win) {
                return Some(win);
            }
        }
    }

    /// Stores the win of the present position, and returns to the one before, if there is one.
    fn leave(&mut self, win: Win) -> bool {
        self.counts.decided += 1;
        if self.depth <= self.record.0 {
            self.record = (self.depth, self.counts.ticks);
        }
        if self.depth == 0 {
            return false;
        }
        let ply = &mut self.plies[self.depth];
        self.successor.clone_from(&ply.position);
        if ply.plies_unstored == 0 {
            self.counts.table_bytes -= ply.table.bytes();
            ply.table.insert(&ply.position, win);
            self.counts.table_bytes += ply.table.bytes();
        }
        self.justifier.work += take(&mut ply.solver.trail.work) + take(&mut ply.table.work);
        self.depth -= 1;
        while self.counts.table_bytes > self.limits.table_bytes {
            self.evict();
        }
        true
    }

    /// Empties the largest table, whose entries took the least work each.
    fn evict(&mut self) {
        let tables = self.plies.iter_mut().map(|ply| &mut ply.table);
        let largest = tables.max_by_key(|table| table.bytes()).expect("there is a ply");
        self.counts.table_bytes -= largest.bytes();
        self.counts.evictions += 1;
        largest.clear();
        self.justifier.work += self.plies.len() as u64;
    }
}
