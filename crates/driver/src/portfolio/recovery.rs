//! The stages that lead from a formula to its circuit, each with its ticks.

use super::features::{Feature, Features};
use formula::{Cnf, Formula, Matrix, Prefix};
use simplify::gates::{self, Reconstruction, Standing};
use simplify::{Route, Stage, contexts, guards, sweep};
use std::sync::Arc;
use support::Budget;

/// Each stage may take this many ticks, and more for a larger formula.
const GATE_TICKS: u64 = 20_000_000;
const GATE_TICKS_PER_LITERAL: u64 = 50;
const SWEEPING_TICKS: u64 = 10_000_000;
/// Where interpolation removes the innermost block at all, it does so quickly.
const INTERPOLATION_TICKS: u64 = 5_000_000;
/// The state of a game with guards often follows from several rules together.
const GUARDED_INTERPOLATION_TICKS: u64 = 80_000_000;

pub struct Recovery<'a> {
    pub formula: &'a Formula,
    pub features: &'a Features,
    pub keeps_lemmas: bool,
    pub budget: &'a mut Budget,
}

fn gate_ticks(cnf: &Cnf) -> u64 {
    GATE_TICKS + GATE_TICKS_PER_LITERAL * cnf.items().len() as u64
}

impl Recovery<'_> {
    /// Goes on from `route` without contexts, if these take up half of the literals and so hide all
    /// gates. Failing that, it `pins` guarded variables.
    pub fn uncover(&mut self, route: Route, pins: bool) -> Route {
        let is_cnf = matches!(self.formula.matrix, Matrix::Cnf(_));
        let Some((prefix, cnf)) = is_cnf.then(|| route.clauses(self.formula)).flatten() else {
            return route;
        };
        let stages = match self.strip(&prefix, &cnf, cnf.items().len() / 2) {
            Some(stripped) => vec![Stage::Contexts(stripped)],
            None if pins => self.pin(&prefix, &cnf),
            None => Vec::new(),
        };
        stages.into_iter().fold(route, Route::then)
    }

    /// Goes on from `route` to swept gates.
    pub fn finish(&mut self, mut route: Route) -> Route {
        let has_gates =
            route.stages().is_empty() && matches!(self.formula.matrix, Matrix::Circuit(_));
        if !has_gates && let Some((prefix, cnf)) = route.clauses(self.formula) {
            let gates = self.find_gates(&prefix, &cnf, route.stages());
            route = route.then(Stage::Gates(Arc::new(gates)));
        }
        if self.features.has(Feature::Sweeping) {
            let view = route.view(self.formula);
            let limit = SWEEPING_TICKS + 10 * view.aig.wire_count() as u64;
            let sweep =
                self.budget.with_limit(limit, |it| sweep::sweep(view, self.keeps_lemmas, it));
            route = route.then(Stage::Sweep(Arc::new(sweep)));
        }
        route
    }

    fn strip(
        &mut self,
        prefix: &Prefix,
        cnf: &Cnf,
        most: usize,
    ) -> Option<Arc<contexts::Stripped>> {
        self.budget
            .with_limit(gate_ticks(cnf), |it| contexts::strip(prefix, cnf, most, it))
            .map(Arc::new)
    }

    /// A gate that can do without its guard is smaller than one that is pinned to it.
    fn pin(&mut self, prefix: &Prefix, cnf: &Cnf) -> Vec<Stage> {
        let trial = self.strip(prefix, cnf, cnf.items().len());
        let gates = trial.iter().flat_map(|it| &it.definitions).map(|gate| gate.output.var());
        let Some(pinned) = guards::pin(prefix, cnf, &gates.collect()) else { return Vec::new() };
        let stripped = self.strip(prefix, &pinned.cnf, pinned.cnf.items().len());
        [Stage::Guards(Arc::new(pinned))].into_iter().chain(stripped.map(Stage::Contexts)).collect()
    }

    fn find_gates(&mut self, prefix: &Prefix, cnf: &Cnf, before: &[Stage]) -> Reconstruction {
        let pinned = before.iter().find_map(|stage| match stage {
            Stage::Guards(pinned) => Some(pinned),
            _ => None,
        });
        let standing = |var| match pinned.is_some_and(|it| it.is_guard(var)) {
            true => Standing::Summary,
            false => Standing::Candidate,
        };
        let (options, budget) = (gates::Options::default(), &mut *self.budget);
        let found = budget.with_limit(gate_ticks(cnf), |it| {
            gates::reconstruct_knowing(prefix, cnf, standing, &options, it)
        });
        match pinned {
            _ if !self.features.has(Feature::Interpolation) => found,
            Some(_) => budget.with_limit(GUARDED_INTERPOLATION_TICKS, |it| {
                gates::interpolate(found, standing, it)
            }),
            None => budget
                .with_limit(INTERPOLATION_TICKS, |it| gates::define_innermost_block(found, it)),
        }
    }
}
