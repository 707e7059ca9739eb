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
/// Most lanes win early or seldom, and what is left then is hard SAT calls that all would repeat.
/// So the shares change once each has had this many ticks.
const TRIAL_TICKS: u64 = 2_000_000;
/// A favourite that has not won after so many more ticks a share stops crowding out the others.
const SPRINT_TICKS: u64 = 10_000_000;
/// From then on, a lane has at most this many times its share in the trial.
const LASTING_GAIN: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Expand,
    /// `Expand` with moves that follow their constraints, in place of guessed ones.
    Force,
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
    /// The lane's parts of the ticks in the trial and in the sprint, relative to the other lanes of
    /// its thread, if its view has up to two blocks, up to four, or more.
    shares: [[u64; 2]; 3],
    /// The lane starts when a lane of share 1 has had this many ticks.
    delay: u64,
}

impl Lane {
    fn shares(&self, depth: usize) -> [u64; 2] {
        self.shares[(depth.saturating_sub(1) / 2).min(2)]
    }

    /// Whether the lane runs at all on a view of `depth` blocks.
    pub fn suits(&self, depth: usize) -> bool {
        self.shares(depth) != NEVER
    }

    /// The lane that is furthest behind on this clock runs next. `ticks` is its work so far.
    pub fn clock(&self, depth: usize, ticks: u64) -> u64 {
        let [trial, sprint] = self.shares(depth).map(|share| share.max(1));
        let in_trial = ticks.min(trial * TRIAL_TICKS);
        let in_sprint = (ticks - in_trial).min(sprint * SPRINT_TICKS);
        let later = (ticks - in_trial - in_sprint) / sprint.min(LASTING_GAIN * trial);
        self.delay + in_trial / trial + in_sprint / sprint + later
    }
}

impl Method {
    pub fn engine(self) -> EngineChoice {
        match self {
            Method::Expand | Method::Force => EngineChoice::Expand,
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
            Method::Force if !features.has(Feature::Forcing) => return None,
            Method::Force => Options { learns_functions: false, ..Options::EXPAND },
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
        match self {
            Method::Force => cegar::start_forcing(view, setup, options),
            _ => Some(cegar::start(view, setup, options)),
        }
    }
}

/// The fields of a [`Lane`].
type Row = (Form, Method, [[u64; 2]; 3], u64);

const NEVER: [u64; 2] = [0, 0];

/// The lanes of each thread. There is at least one thread, and no more threads than lanes.
pub fn lanes_by_thread(formula: &Formula, request: &Request) -> Vec<Vec<Lane>> {
    let lanes = lanes(formula, request);
    let count = request.threads.min(lanes.len()).max(1);
    let dealt = |thread| lanes.iter().skip(thread).step_by(count).copied().collect();
    let mut threads: Vec<Vec<Lane>> = (0..count).map(dealt).collect();
    // A further thread makes another form first, rather than wait for that of the first thread.
    for own in &mut threads[1..] {
        if let Some(lane) = own.iter_mut().find(|lane| lane.form != lanes[0].form) {
            lane.delay = 0;
        }
    }
    threads
}

/// The lanes of the chosen engine. `split` has none, since it works on trees.
fn lanes(formula: &Formula, request: &Request) -> Vec<Lane> {
    use {Form::*, Method::*};
    // Threads take the rows in turn. The two favourites come first, so that they never share one.
    let (table, size): (&[Row], usize) = match &formula.matrix {
        Matrix::Cnf(cnf) => (
            &[
                (Circuit, Expand, [[8, 8], [6, 48], [4, 4]], 0),
                (Circuit, Lookahead, [[2, 80], [3, 3], [3, 3]], 200_000),
                (Circuit, Qcdcl, [[1, 1], [2, 2], [3, 3]], 200_000),
                (Clauses, Expand, [[3, 3], [4, 4], [3, 3]], 1_000_000),
                (Plain, Bdd, [[1, 1], [1, 1], [2, 3]], 1_000_000),
                (Clauses, Qcdcl, [[1, 1], [2, 2], [3, 2]], 1_000_000),
                (Circuit, Product, [[2, 2], [8, 8], [24, 24]], 200_000),
                (Clauses, Abstract, [[1, 1], [1, 1], [2, 2]], 1_000_000),
                (Circuit, Force, [[4, 1], [4, 2], [3, 2]], 400_000),
                (Mixed, Expand, [[2, 2], [2, 2], [1, 1]], 2_000_000),
                (Circuit, Bdd, [[9, 1], NEVER, NEVER], 1_000_000),
                (Plain, Abstract, [NEVER, NEVER, [1, 1]], 1_000_000),
            ],
            cnf.items().len(),
        ),
        Matrix::Circuit(circuit) => (
            &[
                (Circuit, Expand, [[8, 8], [6, 12], [2, 2]], 0),
                (Circuit, Lookahead, [[2, 80], [3, 3], [4, 4]], 100_000),
                (Circuit, Abstract, [[1, 1], [1, 1], [1, 1]], 200_000),
                (Circuit, Qcdcl, [[1, 1], [3, 3], [7, 7]], 200_000),
                (Circuit, Bdd, [[4, 1], [1, 1], [1, 1]], 1_000_000),
                (Clauses, Expand, [[3, 3], [2, 2], [1, 1]], 4_000_000),
                (Circuit, Product, [[2, 2], [8, 8], [24, 24]], 100_000),
                (Circuit, Force, [[4, 1], [3, 2], [2, 1]], 400_000),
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lane_changes_its_share_with_the_phase_and_the_depth() {
        let shares = [[2, 80], [4, 1], NEVER];
        let lane = Lane { form: Form::Circuit, method: Method::Expand, shares, delay: 5 };
        assert_eq!(lane.clock(2, 200), 105);
        assert_eq!(lane.clock(2, 2 * TRIAL_TICKS + 800), TRIAL_TICKS + 15);
        assert_eq!(lane.clock(3, 4 * TRIAL_TICKS + 800), TRIAL_TICKS + 805);
        let sprinted = 2 * TRIAL_TICKS + 80 * SPRINT_TICKS;
        assert_eq!(lane.clock(2, sprinted + 800), TRIAL_TICKS + SPRINT_TICKS + 105);
        assert_eq!([0, 2, 4, 5].map(|depth| lane.suits(depth)), [true, true, true, false]);
    }

    fn two_threads(text: &str, form: Option<Form>) -> Vec<Vec<Lane>> {
        let evidence = engines::Evidence::None;
        let request = Request {
            engine: EngineChoice::Auto,
            form,
            features: Features::default(),
            setup: Setup { evidence, seed: 0, calculus: None, runs_alone: false },
            threads: 2,
            stop: Default::default(),
            on_turn: &|_| {},
        };
        lanes_by_thread(&formats::input::read(text.as_bytes()).unwrap().formula, &request)
    }

    const CNF: &str = "p cnf 1 1\ne 1 0\n1 0\n";

    #[test]
    fn the_favourites_have_a_thread_each_whatever_the_form() {
        for text in [CNF, "#QCIR-G14\nexists(x)\noutput(g)\ng = and(x)\n"] {
            for form in [None, Some(Form::Plain), Some(Form::Circuit), Some(Form::Clauses)] {
                let threads = two_threads(text, form);
                assert_eq!(threads[0][0].method, Method::Expand);
                assert_eq!(threads[1][0].method, Method::Lookahead);
            }
        }
    }

    #[test]
    fn two_threads_start_on_different_forms() {
        let first = |own: &Vec<Lane>| own.iter().min_by_key(|lane| lane.delay).unwrap().form;
        let forms: Vec<Form> = two_threads(CNF, None).iter().map(first).collect();
        assert_eq!(forms, [Form::Circuit, Form::Clauses]);
    }
}
