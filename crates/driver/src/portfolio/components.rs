//! The lane that gives each component of its view a portfolio of its own.
//!
//! One easy component may decide the view, so each gets a limited number of ticks, and more when
//! its turn comes again.

use super::{Finish, Request, liftable};
use crate::Silent;
use certify::strategy::compile;
use certify::{Keep, LratTrimmer};
use check::strategy::Validation;
use engines::{Evidence, Setup, Stop};
use formats::aiger::Encoding;
use formats::lrat;
use formula::{Formula, Lit, Prefix, Strategy};
use simplify::components::{Component, Components, Decided, SMALLEST_WIRES, Won};
use std::collections::VecDeque;
use support::{Budget, Pages, SHRUNK, View};

const FIRST_TICKS: u64 = if SHRUNK { 200 } else { 20_000_000 };
const GROWTH: u64 = 4;
/// The proofs of the components spill after so many words.
const WORDS_IN_MEMORY: usize = if SHRUNK { 50 } else { 1 << 22 };

pub struct Apart {
    decided: Decided,
    /// The components that are left, each with its ticks.
    waiting: VecDeque<(usize, u64)>,
}

/// The outer move, the strategy and the proof of a component.
type Proved = (Vec<Lit>, Option<Strategy>, Vec<u8>);

impl Apart {
    pub fn start(view: View) -> Option<Apart> {
        let components = Components::find(view, SMALLEST_WIRES)?;
        let waiting = (0..components.groups.len()).map(|group| (group, FIRST_TICKS)).collect();
        let (winner, proofs, prefix) =
            (components.needs_all, Pages::new(WORDS_IN_MEMORY), Prefix::default());
        let decided =
            Decided { components, winner, true_vars: Vec::new(), won: Vec::new(), proofs, prefix };
        Some(Apart { decided, waiting })
    }

    /// The turn goes on for as long as components get solved, since no other lane can do better.
    pub fn run(&mut self, request: &Request, budget: &mut Budget) -> Result<(), Stop> {
        while let Some((group, ticks)) = self.waiting.pop_front() {
            let stop = budget.stop_flag().clone();
            let request = Request { cores: 1, ticks, stop, host: &Silent, ..request.clone() };
            if self.solve(group, request).inspect(|&spent| budget.charge(spent)).is_none() {
                let is_due = !budget.stop_flag().is_raised();
                self.waiting
                    .push_back((group, ticks.saturating_mul(if is_due { GROWTH } else { 1 })));
                budget.charge(if is_due { ticks } else { 0 });
                return Err(Stop::OutOfTicks);
            }
        }
        Ok(())
    }

    pub fn into_decided(self) -> Decided {
        self.decided
    }

    /// Returns the ticks of the winning lane.
    fn solve(&mut self, group: usize, mut request: Request) -> Option<u64> {
        let Component { formula, origins } = self.decided.components.component(group);
        let wanted = request.setup.evidence;
        let evidence = if wanted == Evidence::None { wanted } else { Evidence::Journal };
        request.setup = Setup { evidence, ..request.setup };
        let finish = super::solve(&formula, &request).ok()?;
        let (winner, ticks) = (finish.answer.winner, finish.ticks);
        let is_decisive = winner != self.decided.components.needs_all;
        let (outer_move, strategy, proof) = match wanted {
            Evidence::None => (
                finish.route.extend_outer_move(&formula, winner, &finish.answer.outer_move),
                None,
                Vec::new(),
            ),
            // The copies in the proof of one component would be copies of all others too.
            Evidence::Journal | Evidence::Stream if is_decisive => {
                with_derivation(&formula, &finish)?
            }
            _ => with_strategy(&formula, &liftable::after(&formula, request, finish).ok()?)?,
        };
        let decided = &mut self.decided;
        if is_decisive {
            (decided.winner, decided.true_vars, decided.won) = (winner, Vec::new(), Vec::new());
            self.waiting.clear();
        }
        let true_lits = outer_move.iter().filter(|lit| lit.is_positive());
        decided.true_vars.extend(true_lits.map(|lit| origins[lit.var().index()]));
        decided.won.push(Won { group, strategy, proof: decided.proofs.push_bytes(&proof) });
        Some(ticks)
    }
}

fn with_derivation(
    formula: &Formula,
    Finish { route, workbench, answer, .. }: &Finish,
) -> Option<Proved> {
    let keep = Keep { proof: true, ..Keep::default() };
    let (mut prover, empty) = certify::confirm(formula, route, workbench, answer, keep).ok()?;
    let mut proof = Vec::new();
    Some((prover.write_unchecked_proof(empty, &mut proof, Encoding::Binary).ok()?, None, proof))
}

fn with_strategy(
    formula: &Formula,
    Finish { route, workbench, answer, .. }: &Finish,
) -> Option<Proved> {
    let (prover, empty) = certify::confirm(formula, route, workbench, answer, true).ok()?;
    let mut compiled = compile(formula, &prover, empty).ok()?;
    let validation = Validation::new(formula, compiled.strategy()).ok()?;
    let mut trimmer = LratTrimmer::new(validation.cnf().len());
    compiled.prove(&validation, &mut trimmer).ok()?;
    let (mut writer, strategy) =
        (lrat::Writer::new(Vec::new(), Encoding::Binary), compiled.into_strategy());
    trimmer.finish(&mut writer);
    Some((strategy.outer_move(&formula.prefix), Some(strategy), writer.finish().ok()?))
}
