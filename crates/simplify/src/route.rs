//! The way from the user's formula to the view that an engine solves.

use crate::components::Decided;
use crate::contexts::Stripped;
use crate::gates::Reconstruction;
use crate::guards::Pinned;
use crate::preprocess::Preprocessed;
use crate::sweep::Sweep;
use formula::{Aig, Cnf, Edge, Formula, Lit, Player, Prefix};
use std::borrow::Cow;
use std::sync::Arc;
use support::View;

/// One simplification, with the trace that leads back from its result.
#[derive(Clone, Debug)]
pub enum Stage {
    /// From clauses to clauses.
    Preprocess(Arc<Preprocessed>),
    /// From clauses to the same and some more.
    Guards(Arc<Pinned>),
    /// From clauses to shorter ones.
    Contexts(Arc<Stripped>),
    /// From clauses to a view.
    Gates(Arc<Reconstruction>),
    /// From a view to a view.
    Sweep(Arc<Sweep>),
    /// From a view to a constant.
    Components(Arc<Decided>),
}

impl Stage {
    pub fn reads_clauses(&self) -> bool {
        !matches!(self, Stage::Sweep(_) | Stage::Components(_))
    }

    /// The clauses of the result, unless that is a view.
    pub fn cnf(&self) -> Option<&Cnf> {
        match self {
            Stage::Preprocess(result) => Some(&result.cnf),
            Stage::Guards(pinned) => Some(&pinned.cnf),
            Stage::Contexts(stripped) => Some(&stripped.cnf),
            Stage::Gates(_) | Stage::Sweep(_) | Stage::Components(_) => None,
        }
    }

    /// The name of the stage, and its counters.
    pub fn statistics(&self) -> (&'static str, Vec<(&'static str, u64)>) {
        match self {
            Stage::Preprocess(result) => ("preprocess", result.statistics()),
            Stage::Guards(pinned) => {
                ("guards", vec![("pinned_variables", pinned.pins.len() as u64)])
            }
            Stage::Contexts(stripped) => {
                let counts = [
                    ("gates", stripped.definitions.len() as u64),
                    ("selectors", stripped.selectors.len() as u64),
                ];
                ("contexts", counts.into())
            }
            Stage::Gates(gates) => ("gates", gates.statistics()),
            Stage::Sweep(sweep) => {
                let fixed = ("fixed_inputs", sweep.constants.len() as u64);
                ("sweep", vec![("merged_gates", sweep.merged_gates), fixed])
            }
            Stage::Components(decided) => {
                ("components", vec![("found", decided.components.groups.len() as u64)])
            }
        }
    }

    /// The prefix of the result.
    pub fn prefix(&self) -> &Prefix {
        match self {
            Stage::Preprocess(result) => &result.prefix,
            Stage::Guards(pinned) => &pinned.prefix,
            Stage::Contexts(stripped) => &stripped.prefix,
            Stage::Gates(gates) => &gates.view.prefix,
            Stage::Sweep(sweep) => &sweep.view.prefix,
            Stage::Components(decided) => &decided.prefix,
        }
    }

    fn view(&self) -> View {
        match self {
            Stage::Preprocess(result) => View::of_cnf(&result.prefix, &result.cnf),
            Stage::Guards(pinned) => View::of_cnf(&pinned.prefix, &pinned.cnf),
            Stage::Contexts(stripped) => View::of_cnf(&stripped.prefix, &stripped.cnf),
            Stage::Gates(gates) => gates.view.clone(),
            Stage::Sweep(sweep) => sweep.view.clone(),
            Stage::Components(decided) => {
                View::new(Prefix::default(), Aig::default(), Edge::constant(decided.winner.goal()))
            }
        }
    }

    /// Turns a winning outer move of the result into one of the input, whose prefix is `input`.
    fn extend_outer_move(&self, input: &Prefix, winner: Player, outer_move: &[Lit]) -> Vec<Lit> {
        match self {
            Stage::Preprocess(result) => result.extend_outer_move(input, winner, outer_move),
            Stage::Guards(_) | Stage::Contexts(_) => outer_move
                .iter()
                .copied()
                .filter(|it| it.var().index() < input.var_count())
                .collect(),
            Stage::Gates(gates) => gates.extend_outer_move(input, winner, outer_move),
            Stage::Sweep(sweep) => sweep.extend_outer_move(winner, outer_move),
            Stage::Components(decided) => decided.outer_move(),
        }
    }
}

/// Stages in the order in which they apply. Those that read clauses come first, and start from
/// the formula's clausal form.
#[derive(Clone, Debug, Default)]
pub struct Route {
    stages: Vec<Stage>,
}

impl Route {
    /// Adds a stage that was applied to the result of this route.
    ///
    /// # Panics
    /// If the stage reads clauses, and the route has left them.
    pub fn then(mut self, stage: Stage) -> Route {
        let has_clauses = self.stages.last().is_none_or(|last| last.cnf().is_some());
        assert!(has_clauses || !stage.reads_clauses());
        self.stages.push(stage);
        self
    }

    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// The clauses that a further stage would read, unless the route has left them.
    pub fn clauses<'a>(&'a self, formula: &'a Formula) -> Option<(Cow<'a, Prefix>, Cow<'a, Cnf>)> {
        match self.stages.last() {
            None => Some(formula.clausal_form()),
            Some(last) => Some((Cow::Borrowed(last.prefix()), Cow::Borrowed(last.cnf()?))),
        }
    }

    pub fn view(&self, formula: &Formula) -> View {
        self.stages.last().map_or_else(|| View::of_formula(formula), Stage::view)
    }

    /// Turns a winning outer move of the view into one of `formula`.
    pub fn extend_outer_move(
        &self,
        formula: &Formula,
        winner: Player,
        of_view: &[Lit],
    ) -> Vec<Lit> {
        self.outer_move_after(0, formula, winner, of_view)
    }

    /// Like [`Route::extend_outer_move`], for the result of the first `count` stages.
    pub fn outer_move_after(
        &self,
        count: usize,
        formula: &Formula,
        winner: Player,
        of_view: &[Lit],
    ) -> Vec<Lit> {
        let later = self.stages.iter().enumerate().skip(count);
        later.rfold(of_view.to_vec(), |outer_move, (index, stage)| {
            let input = self.stages[..index].last().map_or(&formula.prefix, Stage::prefix);
            stage.extend_outer_move(input, winner, &outer_move)
        })
    }
}
