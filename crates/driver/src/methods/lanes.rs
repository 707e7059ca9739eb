//! The portfolio, with the evidence of the lane that wins.

use crate::portfolio::{Finish, liftable};
use crate::run::Job;
use crate::{Decision, Finding, cores, evidence};
use engines::Evidence;
use files::Failure;
use formula::Formula;
use std::time::Instant;

pub fn solve(formula: &Formula, job: &mut Job) -> Result<Decision, Failure> {
    let start = Instant::now();
    let finish = liftable::solve(formula, job.request());
    let finish = finish.map_err(|reason| Failure::Undecided(reason.into()))?;
    let solving = start.elapsed();
    let decision = decide(formula, finish, job)?;
    let times = [("solving", solving), ("evidence", start.elapsed() - solving)];
    Ok(decision.counting("milliseconds", times.map(|(name, time)| (name, time.as_millis() as u64))))
}

pub fn decide(formula: &Formula, mut finish: Finish, job: &mut Job) -> Result<Decision, Failure> {
    let stages: Vec<_> = finish.route.stages().iter().map(|stage| stage.statistics()).collect();
    let (lane, ticks) = (finish.lane.clone(), finish.ticks);
    let counters = std::mem::take(&mut finish.statistics);
    let decision = if job.plan.setup.evidence == Evidence::None {
        let (winner, of_view) = (finish.answer.winner, &finish.answer.outer_move);
        let outer_move = finish.route.extend_outer_move(formula, winner, of_view);
        Decision::new(Finding::Claimed(winner, outer_move))
    } else {
        job.phase("checking");
        evidence::confirm_lane(formula, finish, cores(job.config.threads), &mut job.outputs)?
    };
    let decision =
        stages.into_iter().fold(decision, |it, (stage, counters)| it.counting(stage, counters));
    Ok(Decision { ticks, ..decision.by(&lane).counting("engine", counters) })
}
