//! Which engines run on which forms, and with what share of the time.

use super::features::{Feature, Features};
use super::forms::Form;
use super::{EngineChoice, Request};
use engines::cegar::{self, Expansion, Options};
use engines::{Engine, Setup};
use formula::{Formula, Matrix};
use support::View;

/// Starting a lane costs time and memory in proportion to the formula, so delays grow with it.
const LITERALS_PER_DELAY: u64 = 500_000;
/// Looking ahead encodes the matrix once for each block. This is the most for all together.
const LOOKAHEAD_WIRES: usize = 3_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Expand,
    Abstract,
    /// `Abstract` with the whole matrix in sight of every block, and no expansion.
    Lookahead,
    Qcdcl,
    Bdd,
    /// Game search over a product of BDDs.
    Product,
}

#[derive(Clone, Copy, Debug)]
pub struct Lane {
    pub form: Form,
    pub method: Method,
    /// The lane's part of the ticks, relative to the other lanes of its thread, if its view has up
    /// to two blocks, up to four, or more.
    shares: [u64; 3],
    /// The lane starts when a lane of share 1 has had this many ticks.
    pub delay: u64,
}

impl Lane {
    pub fn share(&self, view: &View) -> u64 {
        self.shares[(view.prefix.blocks().len().saturating_sub(1) / 2).min(2)]
    }
}

impl Method {
    pub fn engine(self) -> EngineChoice {
        match self {
            Method::Expand => EngineChoice::Expand,
            Method::Abstract | Method::Lookahead => EngineChoice::Abstract,
            Method::Qcdcl => EngineChoice::Qcdcl,
            Method::Bdd | Method::Product => EngineChoice::Bdd,
        }
    }

    /// Returns `None` if the method does not suit the view.
    pub fn start(self, view: View, setup: &Setup, features: &Features) -> Option<Box<dyn Engine>> {
        let mut options = match self {
            Method::Qcdcl => return engines::qcdcl::start(view, setup),
            Method::Bdd => return engines::bdd::start(view, setup),
            Method::Product => return engines::bdd::product::start(view, setup),
            Method::Expand => Options::EXPAND,
            Method::Abstract => Options::ABSTRACT,
            Method::Lookahead
                if view.prefix.blocks().len() * view.aig.wire_count() > LOOKAHEAD_WIRES =>
            {
                return None;
            }
            Method::Lookahead => Options {
                looks_ahead: true,
                expansion: Expansion::Never,
                cofactors: true,
                ..Options::ABSTRACT
            },
        };
        options.shares_gates = features.has(Feature::Sharing);
        options.learns_functions &= features.has(Feature::Learning);
        Some(cegar::start(view, setup, options))
    }
}

/// The fields of a [`Lane`].
type Row = (Form, Method, [u64; 3], u64);

/// The lanes of the chosen engine. `split` has none, since it works on trees.
pub fn lanes(formula: &Formula, request: &Request) -> Vec<Lane> {
    use {Form::*, Method::*};
    // Two threads take alternate rows, so that each makes one form.
    let (table, size): (&[Row], usize) = match &formula.matrix {
        Matrix::Cnf(cnf) => (
            &[
                (Circuit, Expand, [8, 6, 4], 0),
                (Clauses, Expand, [3, 4, 3], 1_000_000),
                (Circuit, Lookahead, [2, 3, 3], 200_000),
                (Clauses, Qcdcl, [1, 2, 3], 1_000_000),
                (Circuit, Qcdcl, [1, 2, 3], 200_000),
                (Clauses, Abstract, [1, 1, 2], 1_000_000),
                (Plain, Bdd, [2, 2, 2], 1_000_000),
                (Mixed, Expand, [2, 2, 1], 4_000_000),
                (Circuit, Product, [2, 8, 24], 200_000),
            ],
            cnf.items().len(),
        ),
        Matrix::Circuit(circuit) => (
            &[
                (Circuit, Expand, [8, 6, 2], 0),
                (Circuit, Lookahead, [2, 3, 4], 100_000),
                (Circuit, Abstract, [1, 1, 1], 200_000),
                (Circuit, Qcdcl, [1, 3, 7], 200_000),
                (Circuit, Bdd, [1, 1, 1], 1_000_000),
                (Clauses, Expand, [3, 2, 1], 4_000_000),
                (Circuit, Product, [2, 8, 24], 100_000),
            ],
            circuit.gates().map(|(_, _, inputs)| 3 * inputs.len()).sum(),
        ),
    };
    let mut lanes: Vec<Lane> = Vec::new();
    for &(form, method, shares, delay) in table {
        let delay = delay * (size as u64).div_ceil(LITERALS_PER_DELAY);
        let form = request.form.unwrap_or_else(|| allowed_form(form, &request.features));
        let is_chosen = [EngineChoice::Auto, method.engine()].contains(&request.engine);
        if is_chosen && !lanes.iter().any(|lane| (lane.form, lane.method) == (form, method)) {
            lanes.push(Lane { form, method, shares, delay });
        }
    }
    lanes
}

fn allowed_form(form: Form, features: &Features) -> Form {
    let preprocesses =
        matches!(form, Form::Clauses | Form::Mixed) && features.has(Feature::Preprocessing);
    let has_gates = matches!(form, Form::Circuit | Form::Mixed) && features.has(Feature::Gates);
    match (preprocesses, has_gates) {
        (false, false) => Form::Plain,
        (false, true) => Form::Circuit,
        (true, false) => Form::Clauses,
        (true, true) => Form::Mixed,
    }
}
