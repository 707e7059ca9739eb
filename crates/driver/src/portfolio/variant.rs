//! The engines of the portfolio, each with its settings.

use super::features::{Feature, Features};
use super::lane::Depth;
use crate::{EngineChoice, Named};
use engines::cegar::{self, Options, Seat};
use engines::{Engine, Setup};
use support::View;

/// Looking ahead encodes the matrix once for each block. This is the most for all together.
const LOOKAHEAD_WIRES: usize = 3_000_000;
/// Preprocessed clauses over more variables are seldom narrower than the plain ones.
const SMALL_BDD_VARIABLES: usize = 300;
/// Nor do the BDDs of a larger circuit get far in a trial.
const SMALL_BDD_WIRES: usize = 10_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    Expand,
    /// `Expand` with moves that follow their constraints, in place of guessed ones.
    Force,
    /// One full expansion, whose interpolants give a strategy.
    Interpolate,
    /// `Expand` on ever longer games, each with a route of its own.
    Deepen,
    Abstract,
    /// `Abstract` with the whole matrix in sight of every block, and no expansion.
    Lookahead,
    Qcdcl,
    Bdd,
    /// `Bdd` as a lane of `auto`, if there are few variables.
    SmallBdd,
    /// `Bdd` that leaves a large circuit to other engines, if there are any.
    CircuitBdd,
    /// Game search over a product of BDDs.
    Product,
    Search,
    /// No engine, but a portfolio for each component.
    Components,
}

impl Variant {
    pub fn engine(self) -> EngineChoice {
        match self {
            Variant::Expand | Variant::Force | Variant::Interpolate | Variant::Deepen => {
                EngineChoice::Expand
            }
            Variant::Abstract | Variant::Lookahead => EngineChoice::Abstract,
            Variant::Qcdcl => EngineChoice::Qcdcl,
            Variant::Bdd | Variant::CircuitBdd | Variant::Product => EngineChoice::Bdd,
            Variant::Search => EngineChoice::Search,
            Variant::SmallBdd | Variant::Components => EngineChoice::Auto,
        }
    }

    /// What the manual calls it.
    pub fn name(self) -> &'static str {
        match self {
            Variant::Force => "expand with forcing",
            Variant::Interpolate => "expand with interpolation",
            Variant::Deepen => "expand with deepening",
            Variant::Lookahead => "abstract with lookahead",
            Variant::SmallBdd => "bdd",
            Variant::Product => "bdd product",
            Variant::Components => "components",
            _ => self.engine().name(),
        }
    }

    /// Returns `None` if the variant does not suit the view.
    pub fn start(
        self,
        view: View,
        setup: &Setup,
        features: &Features,
        seat: Seat,
    ) -> Option<Box<dyn Engine>> {
        let mut options = match self {
            Variant::Qcdcl => return engines::qcdcl::start(view, setup),
            Variant::SmallBdd if view.prefix.var_count() > SMALL_BDD_VARIABLES => {
                return None;
            }
            Variant::CircuitBdd if !setup.runs_alone && view.aig.wire_count() > SMALL_BDD_WIRES => {
                return None;
            }
            Variant::Bdd | Variant::SmallBdd | Variant::CircuitBdd => {
                return engines::bdd::start(view, setup);
            }
            Variant::Product => return engines::bdd::product::start(view, setup),
            Variant::Search => return engines::search::start(view, setup),
            Variant::Components | Variant::Deepen => return None,
            Variant::Interpolate if !features.has(Feature::Interpolation) => return None,
            Variant::Interpolate => return engines::interpolation::start(view),
            Variant::Expand => Options::EXPAND,
            Variant::Force if !features.has(Feature::Forcing) => return None,
            Variant::Force => Options { learns_functions: false, ..Options::EXPAND },
            Variant::Abstract => Options::ABSTRACT,
            Variant::Lookahead
                if view.prefix.blocks().len() * view.aig.wire_count() > LOOKAHEAD_WIRES =>
            {
                return None;
            }
            Variant::Lookahead if Depth::of(&view.prefix) == Depth::Deep => {
                Options { first: Options::EXPAND.first, ..Options::LOOKAHEAD }
            }
            Variant::Lookahead => Options::LOOKAHEAD,
        };
        options.shares_gates = features.has(Feature::Sharing);
        options.learns_functions &= features.has(Feature::Learning);
        match self {
            Variant::Force => cegar::start_forcing(view, setup, options, seat),
            _ => Some(cegar::start_sharing(view, setup, options, seat)),
        }
    }
}
