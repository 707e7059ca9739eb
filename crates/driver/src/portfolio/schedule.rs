//! Which engines run on which forms, and with what share of the time.

use super::Request;
use super::features::{Feature, Features};
use super::forms::Form::{self, *};
use super::lane::{Depth, Lane, Share::*, Shares, Sprint, Start};
use super::variant::Variant::{self, *};
use crate::EngineChoice;
use formula::{Formula, Matrix};
use simplify::components::may_split;

/// A row starts late, with a small share that stays the same, unless it says otherwise.
const fn lane(variant: Variant, form: Form) -> Lane {
    let shares = Shares { shallow: Small, middle: Small, deep: Small };
    Lane { variant, form, shares, sprint: Sprint::Same, start: Start::Late, copy: 0 }
}

/// Games that carry their state from block to block. It soon gives up on anything else.
const SEARCH: Lane = Lane {
    shares: Shares::GAMES,
    sprint: Sprint::FavouriteAt(Depth::Deep),
    start: Start::Soon,
    ..lane(Search, Circuit)
};

/// It gives up at once, unless the view falls apart.
const fn components(form: Form, start: Start) -> Lane {
    Lane { shares: Shares::all(Most), start, ..lane(Components, form) }
}

const FOR_CNF: &[Lane] = &[
    // Wins most formulas, and most of those at once.
    Lane {
        shares: Shares { shallow: Large, middle: Large, deep: Medium },
        sprint: Sprint::FavouriteAt(Depth::Middle),
        start: Start::First,
        ..lane(Expand, Circuit)
    },
    // On two blocks, what is left after the trial is mostly one hard SAT call, which is smallest here.
    Lane {
        shares: Shares::all(Medium),
        sprint: Sprint::FavouriteAt(Depth::Shallow),
        start: Start::Soon,
        ..lane(Lookahead, Circuit)
    },
    // Search pays where expansion would copy many blocks.
    Lane { shares: Shares::RISING, start: Start::Soon, ..lane(Qcdcl, Circuit) },
    // Preprocessing does most for formulas without gates, and decides some alone.
    Lane { shares: Shares::all(Medium), ..lane(Expand, Clauses) },
    // Narrow formulas. The clauses keep the locality that gates lose.
    Lane { shares: Shares { shallow: Small, middle: Small, deep: Medium }, ..lane(Bdd, Plain) },
    Lane { shares: Shares::RISING, ..lane(Qcdcl, Clauses) },
    // Board games. It soon gives up on anything else.
    Lane { shares: Shares::GAMES, start: Start::Soon, ..lane(Product, Circuit) },
    SEARCH,
    lane(Abstract, Clauses),
    // Definitions under a condition. It wins early or not at all.
    Lane {
        shares: Shares::all(Medium),
        sprint: Sprint::Fades,
        start: Start::Soon,
        ..lane(Force, Circuit)
    },
    // Gates that only preprocessing uncovers.
    Lane {
        shares: Shares { shallow: Medium, middle: Small, deep: Small },
        start: Start::Last,
        ..lane(Expand, Mixed)
    },
    // Arithmetic on two blocks, which has small BDDs or hopeless ones.
    Lane {
        shares: Shares { shallow: Most, middle: Never, deep: Never },
        sprint: Sprint::Fades,
        ..lane(Bdd, Circuit)
    },
    // Deep formulas that both gates and preprocessing make harder.
    Lane { shares: Shares { shallow: Never, middle: Never, deep: Small }, ..lane(Abstract, Plain) },
    components(Circuit, Start::Soon),
    components(Clauses, Start::Late),
];

/// The reasons are those above. A circuit has its gates, so its clauses are the last resort.
const FOR_CIRCUITS: &[Lane] = &[
    FOR_CNF[0],
    FOR_CNF[1],
    Lane { start: Start::Soon, ..lane(Abstract, Circuit) },
    Lane {
        shares: Shares { shallow: Small, middle: Medium, deep: Large },
        start: Start::Soon,
        ..lane(Qcdcl, Circuit)
    },
    Lane {
        shares: Shares { shallow: Medium, middle: Small, deep: Small },
        sprint: Sprint::Fades,
        ..lane(Bdd, Circuit)
    },
    Lane {
        shares: Shares { shallow: Medium, middle: Medium, deep: Small },
        start: Start::Last,
        ..lane(Expand, Clauses)
    },
    // Its variable order follows that of the gates, which sweeping disturbs.
    Lane { shares: Shares::GAMES, start: Start::Soon, ..lane(Product, Plain) },
    SEARCH,
    Lane {
        shares: Shares::all(Medium),
        sprint: Sprint::Fades,
        start: Start::Soon,
        ..lane(Force, Circuit)
    },
    components(Circuit, Start::Soon),
];

/// What cores that would else be idle try, on every form and then with other seeds.
const SPARE_VARIANTS: [Variant; 4] = [Expand, Qcdcl, Lookahead, Abstract];

/// The lanes of the chosen engine. `split` has none, since it works on trees.
pub fn lanes(formula: &Formula, request: &Request) -> Vec<Lane> {
    let table = if matches!(formula.matrix, Matrix::Cnf(_)) { FOR_CNF } else { FOR_CIRCUITS };
    let mut lanes: Vec<Lane> = Vec::new();
    let mut add = |row: Lane| {
        let form = request.form.unwrap_or_else(|| allowed_form(row.form, &request.features));
        let is_same =
            |other: &Lane| (other.variant, other.form, other.copy) == (row.variant, form, row.copy);
        let is_new = [EngineChoice::Auto, row.variant.engine()].contains(&request.engine)
            && (row.variant != Components || request.features.has(Feature::Components))
            && !lanes.iter().any(is_same);
        lanes.extend(is_new.then_some(Lane { form, ..row }));
        is_new
    };
    if matches!(&formula.matrix, Matrix::Cnf(cnf) if may_split(&formula.prefix, cnf)) {
        add(components(Plain, Start::First));
    }
    table.iter().for_each(|&row| _ = add(row));
    let spare =
        |copy, form| SPARE_VARIANTS.map(|it| Lane { start: Start::Spare, copy, ..lane(it, form) });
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
    let preprocesses = matches!(form, Clauses | Mixed) && features.has(Feature::Preprocessing);
    let has_gates = matches!(form, Circuit | Mixed) && features.has(Feature::Gates);
    match (preprocesses, has_gates) {
        (false, false) => Plain,
        (false, true) => Circuit,
        (true, false) => Clauses,
        (true, true) => Mixed,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use engines::{Evidence, Setup};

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
