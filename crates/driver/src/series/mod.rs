//! A series of calls about related formulas, on one thread.
//!
//! The incremental engine gets each call first. It sees the formula as it stands, so a call that
//! it finds hard goes to the portfolio, which can simplify and has other engines.

mod cube;
mod derive;
mod draft;
mod handle;
mod mirror;
mod moves;
mod optimum;
mod searches;
mod sum;

pub use draft::Draft;
pub use handle::{Handle, Node};
pub use moves::Moves;
pub use optimum::{Improvement, Optimiser, Sense};
pub use searches::Context;

use crate::plan::{Method, Shape};
use crate::run::Job;
use crate::{Decision, EngineChoice, Finding, evidence};
use check::Subject;
use derive::FirstMove;
use engines::cegar::incremental::Conclusion;
use engines::{Evidence, Setup};
use files::{Failure, fault};
use mirror::Mirror;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use support::Budget;

/// What the incremental engine may spend on a call, and more for a larger formula.
const CALL_TICKS: u64 = 5_000_000;
const TICKS_PER_LITERAL: u64 = 100;
/// The portfolio costs about this many times the ticks of its winning lane.
const PORTFOLIO_FACTOR: u64 = 4;

/// What the calls so far have left.
#[derive(Default)]
pub struct Series {
    mirror: Option<Mirror>,
    /// How the last call ended, if the incremental engine decided it.
    conclusion: Option<Conclusion>,
    /// Clauses over the outermost block that each first move must satisfy.
    restrictions: Vec<Vec<Handle>>,
    /// Whether winning moves are to be widened to cubes.
    widens_moves: bool,
    /// What the portfolio last cost. The incremental engine may spend as much on top.
    portfolio_ticks: u64,
}

impl Series {
    /// Rules out the first moves that make all of `cube` true. From now on, all calls must be for
    /// the same formula.
    pub(crate) fn exclude(&mut self, cube: &[Handle]) {
        let clause: Vec<Handle> = cube.iter().map(|&lit| !lit).collect();
        if let Some(mirror) = &mut self.mirror {
            mirror.restrict(&clause);
        }
        self.restrictions.push(clause);
    }

    /// Fails unless each move that makes all of `cube` true satisfies the restrictions.
    fn ensure_unrestricted(&self, cube: &[Handle]) -> Result<(), Failure> {
        let played: FxHashSet<&Handle> = cube.iter().collect();
        let holds = |clause: &Vec<Handle>| clause.iter().any(|lit| played.contains(lit));
        let is_new = self.restrictions.iter().all(holds);
        is_new.then_some(()).ok_or_else(|| fault("the outer move has been found before"))
    }
}

pub struct Call<'a> {
    pub series: &'a mut Series,
    pub draft: &'a Draft,
    /// Variables of the outermost block, as its owner must play them. A gate over these will do
    /// too, if the caller checks it against the move.
    pub assumptions: &'a [Handle],
}

impl Call<'_> {
    pub(crate) fn solve(mut self, job: &mut Job) -> Result<Decision, Failure> {
        // A restriction can make a CNF a circuit, and no method is for circuits alone.
        job.adopt_plan(Shape::Circuit)?;
        self.series.conclusion = None;
        let config = job.config;
        let is_open = config.engine == EngineChoice::Auto && config.form.is_none();
        let is_incremental = is_open && job.plan.method == Method::Portfolio;
        let decision = match is_incremental.then(|| self.solve_incrementally(job)).transpose()? {
            Some(Some(decision)) => decision,
            _ => self.solve_afresh(job)?,
        };
        self.ensure_allowed(&decision.finding)?;
        Ok(decision)
    }

    /// Returns `None` if the call is too hard.
    fn solve_incrementally(&mut self, job: &mut Job) -> Result<Option<Decision>, Failure> {
        let (draft, series) = (self.draft, &mut *self.series);
        let setup = match job.plan.setup.clone() {
            setup if setup.evidence == Evidence::Stream => {
                Setup { evidence: Evidence::Journal, ..setup }
            }
            setup => setup,
        };
        let mut mirror = series.mirror.take().filter(|mirror| mirror.can_follow(draft, &setup));
        let restrictions = if mirror.is_none() { &series.restrictions[..] } else { &[] };
        mirror.get_or_insert_with(|| Mirror::new(draft, &setup)).follow(draft);
        let mirror = series.mirror.insert(mirror.expect("just made"));
        if series.widens_moves {
            mirror.engine.shorten_conclusions();
        }
        restrictions.iter().for_each(|clause| mirror.restrict(clause));
        let size = draft.clauses.items().len() + draft.gates.inputs.items().len();
        let ticks = CALL_TICKS + TICKS_PER_LITERAL * size as u64 + series.portfolio_ticks;
        let budget = &mut Budget::new(ticks, job.stop.clone());
        let Some(conclusion) = mirror.solve(self.assumptions, budget) else { return Ok(None) };
        let first_wins = conclusion.winner == draft.first_player();
        let outer_move = if first_wins { mirror.outer_move() } else { Vec::new() };
        let mut decision = Decision::new(Finding::Claimed(conclusion.winner, outer_move));
        let failed =
            if first_wins { Vec::new() } else { mirror.failed(&conclusion, self.assumptions) };
        decision.failed = failed.clone();
        if setup.evidence != Evidence::None {
            // A winning first move needs no restriction to be one.
            let restrictions = if first_wins { &[] } else { &series.restrictions[..] };
            let claim = restricted(draft, &failed, restrictions);
            let keep = job.outputs.keep();
            let outer_move = decision.finding.outer_move();
            let first_move = FirstMove { outer_move, failed: &failed, constants: &[] };
            let derivation = derive::derive(&claim, mirror, &conclusion, first_move, keep);
            decision = evidence::conclude(&claim, derivation.map_err(fault)?, &mut job.outputs)?;
            decision = job.judge(decision, || Subject::of(&claim))?;
            if (decision.finding.winner() == draft.first_player()) != first_wins {
                return Err(fault("the proof is of the other answer"));
            }
        }
        series.conclusion = Some(conclusion);
        let decision =
            decision.by("incremental expand").counting("engine", [("ticks", budget.spent())]);
        Ok(Some(Decision { held: failed.clone(), failed, ticks: budget.spent(), ..decision }))
    }

    fn solve_afresh(&mut self, job: &mut Job) -> Result<Decision, Failure> {
        let is_gate = |lit: &Handle| matches!(lit.node(), Node::Gate(_));
        let clauses = (self.assumptions.iter().any(is_gate) && self.series.restrictions.is_empty())
            .then(|| self.draft.to_clauses_with(self.assumptions));
        let claim = clauses.flatten().map_or_else(
            || restricted(self.draft, self.assumptions, &self.series.restrictions),
            Arc::new,
        );
        let decision = job.solve_prenex(&claim, None)?;
        self.series.portfolio_ticks = PORTFOLIO_FACTOR * decision.ticks;
        let first_wins = decision.finding.winner() == self.draft.first_player();
        let failed = if first_wins { Vec::new() } else { self.assumptions.to_vec() };
        Ok(Decision { failed, held: self.assumptions.to_vec(), ..decision })
    }

    /// The kernel may have seen a winning first move without the assumptions and restrictions.
    pub(crate) fn ensure_allowed(&self, finding: &Finding) -> Result<(), Failure> {
        if finding.winner() != self.draft.first_player() {
            return Ok(());
        }
        let outer_move = self.draft.handles(finding.outer_move());
        let played: FxHashSet<&Handle> = outer_move.iter().collect();
        let is_kept = |lit: &Handle| played.contains(lit) || matches!(lit.node(), Node::Gate(_));
        if !self.assumptions.iter().all(is_kept) {
            return Err(fault("the outer move breaks an assumption"));
        }
        self.series.ensure_unrestricted(&outer_move)
    }
}

fn restricted(
    draft: &Draft,
    assumptions: &[Handle],
    clauses: &[Vec<Handle>],
) -> Arc<formula::Formula> {
    let units = assumptions.iter().map(|&lit| vec![lit]);
    draft.restricted(&Vec::from_iter(units.chain(clauses.iter().cloned()))).to_inner()
}
