//! Which engines run on which forms, and with what share of the time.

use super::Request;
use super::features::{Feature, Features};
use super::forms::Form::{self, *};
use super::lane::{
    Depth, Lane,
    Share::*,
    Shares,
    Start::{self, *},
};
use super::variant::Variant::{self, *};
use crate::EngineChoice;
use engines::Evidence;
use formula::{Formula, Matrix};
use simplify::components::may_split;
use simplify::guards;

/// A row with its shares in the trial, and in the sprint.
const fn lane(variant: Variant, form: Form, start: Start, trial: Shares, sprint: Shares) -> Lane {
    Lane { variant, form, trial, sprint, start, copy: 0 }
}

const SMALL: Shares = [Small; 3];
const MEDIUM: Shares = [Medium; 3];
const RISING: Shares = [Small, Medium, Medium];
const GAMES: Shares = [Medium, Large, Most];

/// Wins most formulas, and most of those at once.
const EXPAND: Lane =
    lane(Expand, Circuit, First, [Large, Large, Medium], [Large, Favourite, Medium]);
/// Wins most formulas of two blocks that are left after the trial.
const LOOKAHEAD: Lane =
    lane(Lookahead, Circuit, Soon, [Large, Medium, Medium], [Favourite, Medium, Large]);
/// Games that carry their state from block to block. It soon gives up on anything else.
const SEARCH: Lane = lane(Search, Circuit, Soon, GAMES, [Medium, Large, Favourite]);
/// Definitions under a condition. It wins early or not at all.
const FORCE: Lane = lane(Force, Circuit, Soon, [Large, Large, Medium], SMALL);
/// Peeling decides a deep formula, or else seldom helps.
const PEELED: Lane = lane(Expand, Peeled, AfterSeconds, [Small, Never, Never], SMALL);
/// Games whose length the first player chooses. It gives up at once on anything else.
const DEEPEN: Lane = lane(Deepen, Circuit, Late, [Never, Never, Large], [Large; 3]);
/// Where copies are barred, nothing else can expand a few variables with replies after them.
const INTERPOLATE: Lane = lane(Interpolate, Circuit, Soon, [Most; 3], [Most; 3]);

/// It gives up at once, unless the view falls apart.
const fn components(form: Form, start: Start) -> Lane {
    lane(Components, form, start, [Most; 3], [Most; 3])
}

const FOR_CNF: &[Lane] = &[
    EXPAND,
    LOOKAHEAD,
    // Search pays where expansion would copy many blocks.
    lane(Qcdcl, Circuit, Soon, [Small, Medium, Large], SMALL),
    // Preprocessing does most for formulas without gates, and decides some alone.
    lane(Expand, Clauses, Late, MEDIUM, [Medium, Medium, Small]),
    // Narrow formulas. The clauses keep the locality that gates lose.
    lane(Bdd, Plain, Late, [Small, Small, Medium], [Small, Small, Large]),
    lane(Qcdcl, Clauses, Late, RISING, SMALL),
    // Board games. It soon gives up on anything else.
    lane(Product, Circuit, Soon, GAMES, GAMES),
    SEARCH,
    FORCE,
    // Gates that only preprocessing uncovers.
    lane(Expand, Mixed, Last, [Medium, Small, Medium], [Medium, Small, Medium]),
    // Arithmetic on two blocks, which has small BDDs or hopeless ones.
    lane(CircuitBdd, Circuit, Late, [Most, Never, Never], SMALL),
    // Deep formulas that both gates and preprocessing make harder.
    lane(Abstract, Plain, Late, [Never, Never, Large], SMALL),
    // Preprocessing can leave a small core that counts, such as the pigeonhole principle.
    lane(SmallBdd, Clauses, Late, [Most, Never, Never], SMALL),
    components(Circuit, Soon),
    components(Clauses, Late),
    lane(Abstract, Clauses, Spare, SMALL, SMALL),
];

/// The reasons are those above. A circuit has its gates, so its clauses are the last resort.
const FOR_CIRCUITS: &[Lane] = &[
    EXPAND,
    LOOKAHEAD,
    lane(Abstract, Circuit, Soon, SMALL, SMALL),
    lane(Qcdcl, Circuit, Soon, [Small, Medium, Large], RISING),
    lane(Bdd, Circuit, Late, [Medium, Small, Small], SMALL),
    lane(Expand, Clauses, Last, [Medium, Medium, Small], [Medium, Medium, Small]),
    // Its variable order follows that of the gates, which sweeping disturbs.
    lane(Product, Plain, Soon, GAMES, GAMES),
    SEARCH,
    FORCE,
    components(Circuit, Soon),
];

/// What cores that would else be idle try, on every form and then with other seeds.
const SPARE_VARIANTS: [Variant; 4] = [Expand, Qcdcl, Lookahead, Abstract];

/// The lanes of the chosen engine. `split` has none, since it works on trees.
pub fn lanes(formula: &Formula, request: &Request) -> Vec<Lane> {
    let table = if matches!(formula.matrix, Matrix::Cnf(_)) { FOR_CNF } else { FOR_CIRCUITS };
    let mut lanes: Vec<Lane> = Vec::new();
    let mut add = |row: Lane| {
        let form = request.form.unwrap_or_else(|| allowed_form(row.form, &request.features));
        let is_same = |other: &Lane| {
            (other.variant.name(), other.form, other.copy) == (row.variant.name(), form, row.copy)
        };
        let is_new = [EngineChoice::Auto, row.variant.engine()].contains(&request.engine)
            && (row.variant != Components || request.features.has(Feature::Components))
            && !lanes.iter().any(is_same);
        lanes.extend(is_new.then_some(Lane { form, ..row }));
        is_new
    };
    if matches!(&formula.matrix, Matrix::Cnf(cnf) if may_split(&formula.prefix, cnf)) {
        add(components(Plain, First));
    }
    let deep_cnf = match &formula.matrix {
        Matrix::Cnf(cnf) if Depth::of(&formula.prefix) == Depth::Deep => Some(cnf),
        _ => None,
    };
    let is_guarded = deep_cnf
        .is_some_and(|cnf| guards::pin(&formula.prefix, cnf, &Default::default()).is_some());
    for &row in table {
        // Under guards, the circuit has no state to search.
        let form = if is_guarded && row.variant == Search { Unguarded } else { row.form };
        add(Lane { form, ..row });
    }
    if deep_cnf.is_some() {
        add(PEELED);
        if request.features.has(Feature::Deepening) {
            add(DEEPEN);
        }
    }
    if is_guarded {
        add(Lane { form: Unguarded, start: Late, sprint: [Most; 3], ..LOOKAHEAD });
    }
    if request.setup.evidence == Evidence::Strategy {
        add(INTERPOLATE);
    }
    let spare =
        |copy, form| SPARE_VARIANTS.map(|it| Lane { copy, ..lane(it, form, Spare, SMALL, SMALL) });
    let of_copy =
        |copy| [Circuit, Clauses, Mixed].into_iter().flat_map(move |form| spare(copy, form));
    (0..request.cores as u64)
        .flat_map(of_copy)
        .filter(|&row| add(row))
        .take(request.cores - 1)
        .for_each(drop);
    lanes
}

fn allowed_form(form: Form, features: &Features) -> Form {
    let preprocesses =
        matches!(form, Clauses | Mixed | Peeled) && features.has(Feature::Preprocessing);
    let has_gates = matches!(form, Circuit | Mixed | Unguarded) && features.has(Feature::Gates);
    match (preprocesses, has_gates) {
        (false, false) => Plain,
        _ if matches!(form, Unguarded | Peeled) => form,
        (false, true) => Circuit,
        (true, false) => Clauses,
        (true, true) => Mixed,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use engines::Setup;

    fn lanes_for(engine: EngineChoice, form: Option<Form>, cores: usize) -> Vec<Lane> {
        let setup = Setup { evidence: Evidence::None, seed: 0, calculus: None, runs_alone: false };
        let (features, stop) = (Features::default(), Default::default());
        let request = Request {
            engine,
            form,
            features,
            setup,
            cores,
            memory: None,
            ticks: 0,
            stop,
            host: &Silent,
        };
        lanes(&testkit::cnf(&[0], &[&[1]]), &request)
    }

    #[test]
    fn every_further_core_has_a_spare_lane_of_the_chosen_engine_and_form() {
        assert_eq!(lanes_for(EngineChoice::Auto, None, 1).len(), FOR_CNF.len());
        assert_eq!(lanes_for(EngineChoice::Auto, None, 64).len(), FOR_CNF.len() + 63);
        let lanes = lanes_for(EngineChoice::Qcdcl, Some(Plain), 3);
        let names: Vec<String> = lanes.iter().map(Lane::name).collect();
        assert_eq!(names, ["qcdcl on plain", "qcdcl on plain #2", "qcdcl on plain #3"]);
    }
}
