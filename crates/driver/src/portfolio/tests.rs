//! Scheduling, with engines that only count.

use super::forms::Form;
use super::lane::{Depth, Lane, Shape, Share, Start};
use super::memory::{MemoryBudget, Room};
use super::scheduler::{Gift, OUT_OF_MEMORY, Order, Report, Scheduler};
use super::turns::{Turns, Worker};
use super::variant::Variant;
use files::memory::Bytes;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use support::StopFlag;

const MILLION: u64 = 1_000_000;

const fn deep(variables: usize, wires: usize) -> Option<Shape> {
    Some(Shape { depth: Depth::Deep, variables, wires })
}

const DEEP: Option<Shape> = deep(0, 0);

#[derive(Default)]
struct Fake {
    /// The ticks after which it answers, counted from its last start.
    answers_at: Option<u64>,
    gives_up: bool,
    waits_for: Option<usize>,
    shape: Option<Shape>,
    bytes_per_turn: u64,
    ticks: AtomicU64,
    since_start: AtomicU64,
    bytes: AtomicU64,
    restarts: AtomicU64,
}

impl Worker for (usize, &Fake) {
    type Answer = usize;

    fn obey(&mut self, order: Order, _: &StopFlag) -> Result<usize, Report> {
        let (index, fake) = *self;
        let Order::Run(ticks) = order else {
            fake.bytes.store(0, Relaxed);
            fake.since_start.store(0, Relaxed);
            fake.restarts.fetch_add(1, Relaxed);
            return Err(Report::default());
        };
        if let Some(lane) = fake.waits_for {
            let gift = Some(Gift { lane, ticks });
            return Err(Report { shape: DEEP, gift, ..Report::default() });
        }
        fake.ticks.fetch_add(ticks, Relaxed);
        let since_start = fake.since_start.fetch_add(ticks, Relaxed) + ticks;
        if fake.answers_at.is_some_and(|needed| since_start >= needed) {
            return Ok(index);
        }
        let bytes = fake.bytes.fetch_add(fake.bytes_per_turn, Relaxed) + fake.bytes_per_turn;
        Err(Report {
            ticks,
            bytes,
            gave_up: fake.gives_up.then_some("no"),
            gift: None,
            shape: fake.shape.or(DEEP),
        })
    }
}

fn lane(share: Share) -> Lane {
    let (variant, form, shares) = (Variant::Expand, Form::Circuit, [share; 3]);
    Lane { variant, form, trial: shares, sprint: shares, start: Start::First, copy: 0 }
}

fn answering_at(ticks: u64) -> Fake {
    Fake { answers_at: Some(ticks), ..Fake::default() }
}

/// Runs with a budget of 1,000 bytes.
fn race(lanes: &[Lane], fakes: &[Fake], cores: usize) -> Result<usize, &'static str> {
    let used =
        || Some(Bytes { resident: fakes.iter().map(|it| it.bytes.load(Relaxed)).sum(), mapped: 0 });
    let memory = MemoryBudget::new(Bytes { resident: 1000, mapped: u64::MAX }, &used);
    let worker = |index: usize| (index, &fakes[index]);
    Turns::new(&memory, &StopFlag::default()).run(Scheduler::new(lanes, 1), cores, &worker)
}

/// The work of the first lane for each tick of the second, when that has had `ticks`.
fn ratio(first: Lane, ticks: u64) -> f64 {
    let fakes = [Fake::default(), answering_at(ticks)];
    assert_eq!(race(&[first, lane(Share::Small)], &fakes, 1), Ok(1));
    fakes[0].ticks.load(Relaxed) as f64 / fakes[1].ticks.load(Relaxed) as f64
}

#[test]
fn lanes_get_their_shares_in_each_phase() {
    let large = lane(Share::Large);
    let favourite =
        Lane { sprint: [Share::Small, Share::Small, Share::Favourite], ..lane(Share::Small) };
    let elsewhere = Lane { sprint: [Share::Favourite, Share::Small, Share::Small], ..favourite };
    for (first, ticks, expected) in [
        (large, 1000 * MILLION, 8.0),
        (Lane { sprint: [Share::Small; 3], ..large }, MILLION, 8.0),
        (Lane { sprint: [Share::Small; 3], ..large }, 1000 * MILLION, 1.0),
        (favourite, MILLION, 1.0),
        (favourite, 10 * MILLION, 50.0),
        (favourite, 10_000 * MILLION, 4.0),
        (elsewhere, 10 * MILLION, 1.0),
    ] {
        let ratio = ratio(first, ticks);
        assert!((0.7..1.4).contains(&(ratio / expected)), "{first:?} at {ticks}: {ratio}");
    }
}

#[test]
fn a_lane_that_waits_gives_its_share_to_the_one_that_works() {
    let lanes = [lane(Share::Small), lane(Share::Small), lane(Share::Large)];
    let waiter = Fake { waits_for: Some(0), ..Fake::default() };
    let fakes = [Fake::default(), answering_at(1000 * MILLION), waiter];
    assert_eq!(race(&lanes, &fakes, 1), Ok(1));
    let ratio = fakes[0].ticks.load(Relaxed) as f64 / fakes[1].ticks.load(Relaxed) as f64;
    assert!((7.0..12.0).contains(&ratio), "{ratio}");
}

#[test]
fn a_spare_lane_runs_while_another_waits_for_it() {
    let small = lane(Share::Small);
    let waiter = Fake { waits_for: Some(0), ..Fake::default() };
    let fakes = [answering_at(MILLION), waiter, answering_at(1000 * MILLION)];
    assert_eq!(race(&[Lane { start: Start::Spare, ..small }, small, small], &fakes, 1), Ok(0));
}

#[test]
fn a_lane_that_waits_takes_no_core_until_another_has_worked() {
    let mut scheduler = Scheduler::new(&[lane(Share::Small); 2], 1);
    let next = |scheduler: &mut Scheduler| scheduler.next(Room::Plenty).map(|it| it.0);
    let worked = Report { ticks: 100, shape: DEEP, ..Report::default() };
    assert_eq!(next(&mut scheduler), Some(0));
    scheduler.hear(0, worked);
    assert_eq!([(); 2].map(|()| next(&mut scheduler)), [Some(1), Some(0)]);
    scheduler.hear(1, Report { ticks: 0, gift: Some(Gift { lane: 0, ticks: 100 }), ..worked });
    assert_eq!(next(&mut scheduler), None);
    scheduler.hear(0, worked);
    assert_eq!([(); 2].map(|()| next(&mut scheduler).is_some()), [true; 2]);
}

#[test]
fn far_smaller_clauses_take_the_share_of_the_circuit() {
    let clauses = Lane { form: Form::Clauses, start: Start::Late, ..lane(Share::Small) };
    for (variables, wires, expected) in [(100, 500, 0.125), (100, 900, 8.0), (200, 500, 8.0)] {
        let circuit = Fake { shape: deep(100, 1000), ..Fake::default() };
        let fakes = [circuit, Fake { shape: deep(variables, wires), ..answering_at(1 << 30) }];
        assert_eq!(race(&[lane(Share::Large), clauses], &fakes, 1), Ok(1));
        let ratio = fakes[0].ticks.load(Relaxed) as f64 / fakes[1].ticks.load(Relaxed) as f64;
        assert!((0.7..1.4).contains(&(ratio / expected)), "{variables}, {wires}: {ratio}");
    }
}

#[test]
fn late_and_spare_lanes_cost_an_easy_formula_nothing() {
    let late = Lane { start: Start::Late, ..lane(Share::Most) };
    assert_eq!(ratio(late, MILLION / 2), 0.0);
    assert_eq!(ratio(Lane { start: Start::Spare, ..late }, 1000 * MILLION), 0.0);
}

#[test]
fn the_run_goes_on_until_the_last_lane_gives_up() {
    let (lanes, quitter) = ([lane(Share::Small); 3], || Fake { gives_up: true, ..Fake::default() });
    for cores in [1, 2, 8] {
        assert_eq!(race(&lanes, &[quitter(), answering_at(MILLION), quitter()], cores), Ok(1));
        assert_eq!(race(&lanes, &[quitter(), quitter(), quitter()], cores), Err("no"));
    }
}

#[test]
fn a_second_core_makes_another_form_and_then_takes_any_lane() {
    let clauses = Lane { form: Form::Clauses, start: Start::Late, ..lane(Share::Small) };
    let lanes =
        [lane(Share::Small), lane(Share::Small), clauses, Lane { form: Form::Mixed, ..clauses }];
    let mut scheduler = Scheduler::new(&lanes, 1);
    let next = |scheduler: &mut Scheduler| scheduler.next(Room::Plenty).map(|it| it.0);
    assert_eq!([(); 3].map(|()| next(&mut scheduler)), [Some(0), Some(2), None]);
    scheduler.hear(0, Report { ticks: 100, shape: DEEP, ..Report::default() });
    assert_eq!([(); 3].map(|()| next(&mut scheduler)), [Some(1), Some(0), None]);
}

#[test]
fn the_largest_lane_gives_way_and_starts_again() {
    let modest = Fake { bytes_per_turn: 1, ..answering_at(1000 * MILLION) };
    let fakes = [Fake { bytes_per_turn: 100, ..Fake::default() }, modest];
    assert_eq!(race(&[lane(Share::Small); 2], &fakes, 1), Ok(1));
    assert!(fakes[0].restarts.load(Relaxed) > 1);
    assert_eq!(fakes[1].restarts.load(Relaxed), 0);
}

#[test]
fn memory_ends_the_run_only_when_no_lane_fits() {
    let (lanes, huge) =
        ([lane(Share::Small); 2], || Fake { bytes_per_turn: 900, ..Fake::default() });
    for cores in [1, 2] {
        assert_eq!(race(&lanes, &[huge(), answering_at(MILLION)], cores), Ok(1));
        assert_eq!(race(&lanes, &[huge(), huge()], cores), Err(OUT_OF_MEMORY));
    }
}
