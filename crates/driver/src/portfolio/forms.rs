//! The forms of the formula that engines work on. Each is made once, when a lane first needs it.

use super::features::{Feature, Features};
use crate::Named;
use engines::Evidence;
use engines::cegar::Board;
use formula::{Formula, Lit, Matrix, Player};
use simplify::preprocess::{self, Technique};
use simplify::{Route, Stage, gates, guards, sweep};
use std::sync::{Arc, OnceLock};
use support::{Budget, View};

/// Each stage may take this many ticks, and more for a larger formula.
const PREPROCESSING_TICKS: u64 = 150_000_000;
/// Beside a compact circuit, preprocessing helps at once or not at all.
const COMPACT_CIRCUIT_DIVISOR: u64 = 3;
const PEELING_TICKS: u64 = 500_000_000;
const GATE_TICKS: u64 = 20_000_000;
const SWEEPING_TICKS: u64 = 10_000_000;
const TICKS_PER_LITERAL: u64 = 50;
/// Where interpolation removes the innermost block at all, it does so quickly.
const INTERPOLATION_TICKS: u64 = 5_000_000;
/// The state of a game with guards often follows from several rules together.
const GUARDED_INTERPOLATION_TICKS: u64 = 40_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Plain,
    Circuit,
    Clauses,
    Mixed,
    Unguarded,
    Peeled,
}

impl Named for Form {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Plain, "plain", "The formula as it stands"),
        (Self::Circuit, "circuit", "Its gates, recovered if it is a CNF, and swept"),
        (Self::Clauses, "clauses", "Its clauses, preprocessed"),
        (Self::Mixed, "mixed", "The gates that can be recovered from the preprocessed clauses"),
        (Self::Unguarded, "unguarded", "Its gates, with those that hold only under a shared guard"),
        (
            Self::Peeled,
            "peeled",
            "Its clauses, preprocessed, and then with more effort from the inside",
        ),
    ];
}

impl Form {
    /// The form whose making this one waits for.
    pub(super) fn source(self) -> Form {
        if matches!(self, Form::Mixed | Form::Peeled) { Form::Clauses } else { self }
    }
}

/// What an earlier run has found.
pub struct Known {
    pub winner: Player,
    pub outer_move: Vec<Lit>,
}

pub struct Forms<'a> {
    pub formula: &'a Formula,
    features: Features,
    evidence: Evidence,
    winner: Option<Player>,
    /// What every route starts with.
    after_move: Route,
    routes: [OnceLock<Route>; Form::ALL.len()],
    views: [OnceLock<View>; Form::ALL.len()],
    boards: [Board; Form::ALL.len()],
}

/// The ticks that `preprocess` may take on a CNF with this many literals.
pub fn preprocessing_ticks(literals: usize) -> u64 {
    PREPROCESSING_TICKS + TICKS_PER_LITERAL * literals as u64
}

impl<'a> Forms<'a> {
    pub fn new(
        formula: &'a Formula,
        features: Features,
        evidence: Evidence,
        known: Option<&Known>,
    ) -> Forms<'a> {
        let mut after_move = Route::default();
        if let Some(known) = known.filter(|known| !known.outer_move.is_empty()) {
            let (prefix, cnf) = formula.clausal_form();
            let played = preprocess::play_outer_move(&prefix, &cnf, &known.outer_move);
            after_move = after_move.then(Stage::Preprocess(Arc::new(played)));
        }
        let winner = known.map(|known| known.winner);
        let (routes, views, boards) = Default::default();
        Forms { formula, features, evidence, winner, after_move, routes, views, boards }
    }

    /// Another thread that needs the same form waits for it.
    pub fn route(&self, form: Form, budget: &mut Budget) -> &Route {
        self.routes[form as usize].get_or_init(|| match form {
            Form::Plain => self.after_move.clone(),
            Form::Circuit => self.with_gates(self.after_move.clone(), budget),
            Form::Unguarded => self.with_gates(self.with_pins(self.after_move.clone()), budget),
            Form::Clauses => self.preprocess(budget),
            Form::Peeled => self.peel(self.route(Form::Clauses, budget).clone(), budget),
            Form::Mixed => self.with_gates(self.route(Form::Clauses, budget).clone(), budget),
        })
    }

    /// Whether `form` is there to uncover gates, and the circuit has them all.
    pub fn is_needless(&self, form: Form) -> bool {
        form == Form::Mixed && self.circuit_is_compact()
    }

    /// Whether the clauses are all gates, and these take under half the room.
    fn circuit_is_compact(&self) -> bool {
        let Matrix::Cnf(cnf) = &self.formula.matrix else { return false };
        let is_compact = |gates: &gates::Reconstruction| {
            gates.is_whole() && 2 * gates.view.aig.wire_count() < cnf.items().len()
        };
        let stages = self.routes[Form::Circuit as usize].get().map_or(&[][..], Route::stages);
        stages.iter().any(|stage| matches!(stage, Stage::Gates(gates) if is_compact(gates)))
    }

    /// The view of a form, given its route.
    pub fn view(&self, form: Form, route: &Route) -> View {
        self.views[form as usize].get_or_init(|| route.view(self.formula)).clone()
    }

    /// Where the lanes on a form trade moves.
    pub fn board(&self, form: Form) -> &Board {
        &self.boards[form as usize]
    }

    fn preprocess(&self, budget: &mut Budget) -> Route {
        let mut techniques = self.features.techniques();
        // Expansion makes copies, from which the universal player's strategy cannot be read off.
        if self.evidence == Evidence::Strategy && self.winner != Some(Player::Exists) {
            techniques = techniques.without(Technique::Expansion);
        }
        let (prefix, cnf) = self.after_move.clauses(self.formula).expect("a move leaves clauses");
        let divisor = if self.circuit_is_compact() { COMPACT_CIRCUIT_DIVISOR } else { 1 };
        let limit = preprocessing_ticks(cnf.items().len()) / divisor;
        let result =
            budget.with_limit(limit, |it| preprocess::preprocess(&prefix, &cnf, techniques, it));
        self.after_move.clone().then(Stage::Preprocess(Arc::new(result)))
    }

    fn peel(&self, route: Route, budget: &mut Budget) -> Route {
        let (prefix, cnf) = route.clauses(self.formula).expect("preprocessing leaves clauses");
        let techniques = self.features.techniques();
        let result =
            budget.with_limit(PEELING_TICKS, |it| preprocess::peel(&prefix, &cnf, techniques, it));
        route.then(Stage::Preprocess(Arc::new(result)))
    }

    fn with_pins(&self, route: Route) -> Route {
        let clauses =
            route.clauses(self.formula).filter(|_| matches!(self.formula.matrix, Matrix::Cnf(_)));
        match clauses.and_then(|(prefix, cnf)| guards::pin(&prefix, &cnf)) {
            Some(pinned) => route.then(Stage::Guards(Arc::new(pinned))),
            None => route,
        }
    }

    fn with_gates(&self, mut route: Route, budget: &mut Budget) -> Route {
        let has_gates =
            route.stages().is_empty() && matches!(self.formula.matrix, Matrix::Circuit(_));
        if !has_gates && let Some((prefix, cnf)) = route.clauses(self.formula) {
            let limit = GATE_TICKS + TICKS_PER_LITERAL * cnf.items().len() as u64;
            let options = gates::Options::default();
            let found =
                budget.with_limit(limit, |it| gates::reconstruct(&prefix, &cnf, &options, it));
            let gates = match route.stages().last() {
                _ if !self.features.has(Feature::Interpolation) => found,
                Some(Stage::Guards(_)) => budget.with_limit(GUARDED_INTERPOLATION_TICKS, |it| {
                    gates::interpolate(found, &vec![false; prefix.var_count()], it)
                }),
                _ => budget
                    .with_limit(INTERPOLATION_TICKS, |it| gates::define_innermost_block(found, it)),
            };
            route = route.then(Stage::Gates(Arc::new(gates)));
        }
        if self.features.has(Feature::Sweeping) {
            let view = route.view(self.formula);
            let limit = SWEEPING_TICKS + 10 * view.aig.wire_count() as u64;
            let keeps_lemmas = self.evidence != Evidence::None;
            let sweep = budget.with_limit(limit, |it| sweep::sweep(view, keeps_lemmas, it));
            route = route.then(Stage::Sweep(Arc::new(sweep)));
        }
        route
    }
}
