//! The forms of the formula that engines work on. Each is made once, when a lane first needs it.

use super::features::Features;
use super::recovery::Recovery;
use crate::Named;
use engines::Evidence;
use engines::cegar::Board;
use formula::{Formula, Lit, Matrix, Player};
use simplify::preprocess::{self, Technique};
use simplify::{Route, Stage, gates};
use std::sync::{Arc, OnceLock};
use support::{Budget, View};

/// Preprocessing may take this many ticks, and more for a larger formula.
const PREPROCESSING_TICKS: u64 = 150_000_000;
/// Beside a compact circuit, preprocessing helps at once or not at all.
const COMPACT_CIRCUIT_DIVISOR: u64 = 3;
const PEELING_TICKS: u64 = 500_000_000;
const TICKS_PER_LITERAL: u64 = 50;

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

/// What an earlier run has found, or a lane assumes.
pub struct Known {
    pub winner: Player,
    pub outer_move: Vec<Lit>,
}

pub struct Forms<'a> {
    pub formula: &'a Formula,
    features: Features,
    evidence: Evidence,
    pub winner: Option<Player>,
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
            Form::Circuit | Form::Unguarded => {
                let mut recovery = self.recovery(budget);
                let route = recovery.uncover(self.after_move.clone(), form == Form::Unguarded);
                recovery.finish(route)
            }
            Form::Clauses => self.preprocess(budget),
            Form::Peeled => self.peel(self.route(Form::Clauses, budget).clone(), budget),
            Form::Mixed => {
                let route = self.route(Form::Clauses, budget).clone();
                self.recovery(budget).finish(route)
            }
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

    fn recovery<'b>(&'b self, budget: &'b mut Budget) -> Recovery<'b> {
        let keeps_lemmas = self.evidence != Evidence::None;
        Recovery { formula: self.formula, features: &self.features, keeps_lemmas, budget }
    }
}
