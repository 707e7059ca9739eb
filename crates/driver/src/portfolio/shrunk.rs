//! The real lanes against brute force, with the schedule shrunk and memory that is short at times.

use super::memory::MemoryBudget;
use super::{Features, Finish, Request, solve_within};
use crate::EngineChoice::{Abstract, Auto, Bdd, Expand, Qcdcl, Search};
use crate::{Event, Host, overlap};
use engines::{Evidence, Setup};
use files::memory::Bytes;
use formula::Formula;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// On larger formulas, the kernel alone judges.
const MOST_BRUTE_FORCE_VARIABLES: usize = 16;

/// Each turn takes a byte, until a lane is dropped.
#[derive(Default)]
struct Machine {
    used: AtomicU64,
    restarts: AtomicU64,
}

impl Host for Machine {
    fn notice(&self, event: Event) {
        match event {
            Event::Worked { .. } => _ = self.used.fetch_add(1, Relaxed),
            Event::Dropped { reason: "memory is short", .. } => {
                self.used.store(0, Relaxed);
                self.restarts.fetch_add(1, Relaxed);
            }
            _ => {}
        }
    }
}

/// The lane that has won, unless all gave up.
fn solve_and_confirm(formula: &Formula, seed: u64, machine: &Machine) -> Option<String> {
    let rng = &mut fastrand::Rng::with_seed(seed);
    let evidence = rng.choice([Evidence::Journal, Evidence::Stream, Evidence::Strategy])?;
    let request = Request {
        engine: rng.choice([Auto, Auto, Auto, Expand, Abstract, Qcdcl, Bdd, Search])?,
        form: None,
        features: Features::default(),
        setup: Setup { evidence, seed, calculus: None, runs_alone: false },
        cores: rng.choice([1, 1, 3])?,
        memory: None,
        ticks: u64::MAX,
        stop: Default::default(),
        host: machine,
    };
    machine.used.store(0, Relaxed);
    let used = || Some(Bytes { resident: machine.used.load(Relaxed), mapped: 0 });
    let memory = MemoryBudget::new(Bytes { resident: rng.u64(8..60), mapped: u64::MAX }, &used);
    let Finish { lane, route, answer, workbench, writer, .. } =
        solve_within(formula, &request, None, &memory).ok()?;
    let is_small = formula.prefix.var_count() <= MOST_BRUTE_FORCE_VARIABLES;
    assert!(!is_small || answer.winner == testkit::winner(formula), "seed {seed}, {lane}");
    let derivation = match writer {
        Some(writer) => overlap::follow(formula, &route, &answer, writer, 1, false.into()),
        None => certify::confirm(formula, &route, &workbench, &answer, false),
    };
    let verdict = derivation.and_then(|(mut prover, empty)| prover.conclude(empty));
    let verdict = verdict.unwrap_or_else(|error| panic!("seed {seed}, {lane}: {error}"));
    let wins = || testkit::outer_move_wins(formula, answer.winner, verdict.outer_move().unwrap());
    assert!(!is_small || wins(), "seed {seed}, {lane}");
    Some(lane)
}

#[test]
#[ignore = "needs the feature support/shrunk"]
fn lanes_that_start_late_and_start_again_agree_with_brute_force() {
    let (machine, rounds) = (Machine::default(), 1500);
    let solve = |seed| solve_and_confirm(&testkit::medium_formula(seed), seed, &machine);
    let winners = Vec::from_iter((0..rounds).filter_map(solve));
    assert!(winners.len() as u64 > rounds * 3 / 4, "{} were solved", winners.len());
    let (lanes, restarts) = (BTreeSet::from_iter(winners), machine.restarts.load(Relaxed));
    assert!(lanes.len() >= 12 && restarts >= 50, "{restarts} restarts, and won by {lanes:?}");
}
