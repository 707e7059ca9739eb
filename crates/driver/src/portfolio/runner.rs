//! A lane with its engine.

use super::components::Apart;
use super::deepening::Deepening;
use super::forms::Forms;
use super::lane::{Depth, Lane, Shape};
use super::memory::MemoryBudget;
use super::scheduler::{Gift, Order, Report};
use super::turns::Worker;
use super::variant::Variant;
use super::{Finish, Request};
use crate::{Event, Work};
use engines::cegar::Seat;
use engines::{Engine, Setup, Stop};
use simplify::{Route, Stage};
use std::time::Instant;
use support::{Answer, Budget, Journal, StopFlag, Workbench};

enum Started {
    Engine(Box<dyn Engine>),
    Components(Box<Apart>),
    Deepening(Deepening),
}

pub struct Runner<'a> {
    lane: Lane,
    index: usize,
    name: String,
    forms: &'a Forms<'a>,
    request: &'a Request<'a>,
    memory: &'a MemoryBudget<'a>,
    started: Option<(Started, Shape)>,
    starts: u64,
    work: Work,
}

impl Worker for Runner<'_> {
    type Answer = Finish;

    fn obey(&mut self, order: Order, stop: &StopFlag) -> Result<Finish, Report> {
        let Order::Run(ticks) = order else {
            self.drop_engine("memory is short");
            return Err(Report::default());
        };
        let mut budget = Budget::new(ticks, stop.clone());
        let (gave_up, gift) = match self.take_turn(&mut budget) {
            Ok(finish) => return Ok(finish),
            Err(Stop::OutOfTicks) => (None, None),
            Err(Stop::WaitsFor(lane)) => (None, Some(Gift { lane, ticks })),
            Err(Stop::GaveUp(reason)) => (Some(reason), None),
        };
        gave_up.inspect(|reason| self.drop_engine(reason));
        let shape = self.started.as_ref().map(|started| started.1);
        Err(Report { ticks: budget.spent(), shape, bytes: self.work.bytes, gave_up, gift })
    }
}

impl<'a> Runner<'a> {
    pub fn new(
        (index, lane): (usize, Lane),
        forms: &'a Forms<'a>,
        request: &'a Request<'a>,
        memory: &'a MemoryBudget<'a>,
    ) -> Runner<'a> {
        Runner {
            lane,
            index,
            name: lane.name(),
            forms,
            request,
            memory,
            started: None,
            starts: 0,
            work: Work::default(),
        }
    }

    fn take_turn(&mut self, budget: &mut Budget) -> Result<Finish, Stop> {
        if self.starts == 0 && self.forms.is_needless(self.lane.form) {
            return Err(Stop::GaveUp("all gates are known without it"));
        }
        let mut unlimited = Budget::new(u64::MAX, budget.stop_flag().clone());
        let route = self.forms.route(self.lane.form, &mut unlimited);
        budget.spend(0)?;
        let (before, start) = (self.memory.resident_bytes(), Instant::now());
        let (mut started, shape) = match self.started.take() {
            Some(started) => started,
            None => self.start(self.forms.view(self.lane.form, route))?,
        };
        let (outcome, counters) = match &mut started {
            Started::Engine(engine) => (engine.run(budget).map(Some), engine.statistics()),
            Started::Components(apart) => {
                (apart.run(self.request, budget).map(|()| None), Vec::new())
            }
            Started::Deepening(games) => {
                (games.run(self.forms.formula, self.request, budget).map(Some), games.statistics())
            }
        };
        self.work.time += start.elapsed();
        self.work.ticks += budget.spent();
        self.work.bytes = (self.work.bytes + self.memory.resident_bytes()).saturating_sub(before);
        self.request.host.notice(Event::Worked {
            lane: &self.name,
            work: self.work,
            counters: &counters,
        });
        match outcome {
            Ok(answer) => {
                Ok(Finish { statistics: counters, ..self.finish(started, route.clone(), answer) })
            }
            Err(stop) => {
                self.started = Some((started, shape));
                Err(stop)
            }
        }
    }

    /// Components have no `answer`.
    fn finish(&self, started: Started, mut route: Route, mut answer: Option<Answer>) -> Finish {
        let (workbench, writer) = match started {
            Started::Engine(engine) => engine.into_evidence(),
            Started::Deepening(games) => {
                let engine;
                (route, engine) = games.into_game();
                engine.into_evidence()
            }
            Started::Components(apart) => {
                let (decided, mut journal) = (apart.into_decided(), Journal::new(true));
                answer = Some(Answer {
                    winner: decided.winner,
                    outer_move: Vec::new(),
                    refutation: journal.premise(),
                });
                route = route.then(Stage::Components(decided.into()));
                (Workbench { journal, ..Workbench::default() }, None)
            }
        };
        let (lane, ticks, answer) =
            (self.name.clone(), self.work.ticks, answer.expect("the lane has won"));
        Finish { lane, route, answer, workbench, writer, ticks, statistics: Vec::new() }
    }

    fn start(&mut self, view: support::View) -> Result<(Started, Shape), Stop> {
        let Request { setup, features, host, .. } = self.request;
        let (variables, wires) = (view.prefix.var_count(), view.aig.wire_count());
        let blocks = view.prefix.blocks().len();
        host.notice(Event::Started { lane: &self.name, blocks, variables, wires });
        let seed = setup.seed.wrapping_add(self.lane.copy << 32 | self.starts);
        self.starts += 1;
        let depth = Depth::of(&view.prefix);
        let started = match self.lane.variant {
            _ if !self.lane.suits(depth) => None,
            Variant::Components => {
                Apart::start(view).map(|apart| Started::Components(apart.into()))
            }
            // A known outer move has chosen the length already.
            Variant::Deepen if self.forms.winner.is_some() => None,
            Variant::Deepen => Some(Started::Deepening(Deepening::new(self.lane.form))),
            variant => variant
                .start(
                    view,
                    &Setup { seed, ..setup.clone() },
                    features,
                    Seat { board: self.forms.board(self.lane.form), lane: self.index },
                )
                .map(Started::Engine),
        };
        let started = started.ok_or(Stop::GaveUp("the engine does not suit this formula"))?;
        Ok((started, Shape { depth, variables, wires }))
    }

    fn drop_engine(&mut self, reason: &str) {
        self.started = None;
        let bytes = std::mem::take(&mut self.work.bytes);
        self.request.host.notice(Event::Dropped { lane: &self.name, bytes, reason });
    }
}
