//! A series of calls on one thread.
//!
//! The incremental engine gets each call first. It sees the formula as it stands, so a call that
//! it finds hard goes to the portfolio, which can simplify and has other engines.

use super::answer::units;
use super::mirror::Mirror;
use super::verify::{self, Proved};
use super::{Answer, Error, Formula, Lit, Settings, Strategy};
use crate::jobs;
use crate::portfolio::{self, EngineChoice, Request};
use engines::Evidence;
use formula::Player;
use std::sync::Arc;
use support::{Budget, StopFlag};

/// What the incremental engine may spend on a call, and more for a larger formula.
const CALL_TICKS: u64 = 5_000_000;
const TICKS_PER_LITERAL: u64 = 100;
/// The portfolio costs about this many times the ticks of its winning lane.
const PORTFOLIO_FACTOR: u64 = 4;

#[derive(Default)]
pub struct Session {
    mirror: Option<Mirror>,
    /// A clause against each move that `next_move` has found.
    restrictions: Vec<Vec<Lit>>,
    /// What the portfolio last cost. The incremental engine may spend as much on top.
    portfolio_ticks: u64,
}

impl Session {
    pub(super) fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        settings: &Settings,
        stop: &StopFlag,
    ) -> Result<Answer, Error> {
        if settings.engine.is_none()
            && let Some(answer) = self.solve_incrementally(formula, assumptions, settings, stop)?
        {
            return Ok(answer);
        }
        let (answer, ticks) =
            solve_afresh(formula, assumptions, &self.restrictions, settings, stop)?;
        self.portfolio_ticks = PORTFOLIO_FACTOR * ticks;
        Ok(answer)
    }

    /// A winning move that no call before has given. All calls must be for the same formula.
    pub fn next_move(
        &mut self,
        formula: &Formula,
        settings: &Settings,
        stop: &StopFlag,
    ) -> Result<Option<Vec<Lit>>, Error> {
        let answer = self.solve(formula, &[], settings, stop)?;
        if answer.is_true != formula.first_player().goal() {
            return Ok(None);
        }
        let clause: Vec<Lit> = answer.outer_move.iter().map(|&lit| !lit).collect();
        if let Some(mirror) = &mut self.mirror {
            mirror.restrict(&clause);
        }
        self.restrictions.push(clause);
        Ok(Some(answer.outer_move))
    }

    /// Returns `None` if the call is too hard.
    fn solve_incrementally(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        settings: &Settings,
        stop: &StopFlag,
    ) -> Result<Option<Answer>, Error> {
        let setup = settings.setup();
        let kept = self.mirror.take().filter(|mirror| mirror.can_follow(formula, &setup));
        let mirror = self.mirror.insert(kept.unwrap_or_else(|| Mirror::new(formula, &setup)));
        mirror.follow(formula);
        let size = formula.clauses.items().len() + formula.gates.inputs.items().len();
        let ticks = CALL_TICKS + TICKS_PER_LITERAL * size as u64 + self.portfolio_ticks;
        let Some(conclusion) = mirror.solve(assumptions, &mut Budget::new(ticks, stop.clone()))
        else {
            return if stop.is_raised() { Err(Error::Interrupted) } else { Ok(None) };
        };
        let mut answer = mirror.answer(&conclusion, assumptions);
        if setup.evidence != Evidence::None {
            // A winning first move needs no restriction to be one.
            let claim = match conclusion.winner == formula.first_player() {
                true => formula.to_inner(),
                false => restricted(formula, &answer.failed, &self.restrictions),
            };
            let derivation = verify::derive(&claim, mirror, &conclusion, &answer, settings);
            let proved = verify::conclude(&claim, derivation.map_err(Error::fault)?, settings)?;
            answer.take_over(proved);
        }
        Ok(Some(answer))
    }
}

/// Runs the portfolio, and also returns the ticks of the lane that won.
pub(super) fn solve_afresh(
    formula: &Formula,
    assumptions: &[Lit],
    restrictions: &[Vec<Lit>],
    settings: &Settings,
    stop: &StopFlag,
) -> Result<(Answer, u64), Error> {
    let claim = restricted(formula, assumptions, restrictions);
    let request = Request {
        engine: settings.engine.unwrap_or(EngineChoice::Auto),
        form: settings.form,
        features: settings.features.clone(),
        setup: settings.setup(),
        threads: jobs::cores(settings.threads),
        stop: stop.clone(),
        on_turn: &|_| {},
    };
    let finish = portfolio::solve(&claim, &request).map_err(|it| Error::GaveUp(it.into()))?;
    let (route, found, winner) = (&finish.route, &finish.answer, finish.answer.winner);
    let proved = if request.setup.evidence == Evidence::None {
        Proved {
            outer_move: route.extend_outer_move(&claim, winner, &found.outer_move),
            strategy: None,
        }
    } else {
        let derivation =
            certify::confirm(&claim, route, &finish.workbench, found, settings.needs_strategy);
        verify::conclude(&claim, derivation.map_err(Error::fault)?, settings)?
    };
    let failed = if winner == formula.first_player() { &[] } else { assumptions };
    let mut answer = Answer::new(formula, winner, Vec::new(), failed.to_vec());
    answer.take_over(proved);
    let ticks = finish.statistics.iter().find(|counter| counter.0 == engines::Counter::Ticks);
    Ok((answer, ticks.map_or(0, |counter| counter.1)))
}

fn restricted(formula: &Formula, assumptions: &[Lit], clauses: &[Vec<Lit>]) -> formula::Formula {
    formula.restricted(&[&units(assumptions), clauses].concat()).to_inner()
}

impl Answer {
    pub(super) fn new(
        formula: &Formula,
        winner: Player,
        outer_move: Vec<Lit>,
        failed: Vec<Lit>,
    ) -> Answer {
        let formula = formula.clone();
        Answer { formula, is_true: winner.goal(), outer_move, failed, strategy: None }
    }

    fn take_over(&mut self, Proved { outer_move, strategy }: Proved) {
        let formula = &self.formula;
        self.outer_move =
            outer_move.iter().map(|&it| Lit::of_inner(it, formula.var_count())).collect();
        self.strategy = strategy
            .map(|circuit| Strategy { formula: formula.clone(), circuit: Arc::new(circuit) });
    }
}
