//! Tries accepted evidence on formulas that differ from its own in one place.
//!
//! A missing side condition shows only when the formula has the other value. Coverage does not lead
//! the fuzzer there, so each accepted input is taken there directly.

use fastrand::Rng;
use formula::{Formula, Level, Matrix, Player, Prefix, Var};

const TRIES: usize = 6;

/// Requires that `check` names the true winner of `formula` and of its neighbours, or none.
pub fn assert_sound(formula: &Formula, rng: &mut Rng, check: impl Fn(&Formula) -> Option<Player>) {
    let Some(claimed) = check(formula) else { return };
    assert_eq!(claimed, testkit::winner(formula), "{formula:?}");
    for _ in 0..TRIES.min(formula.prefix.var_count()) {
        let neighbour = neighbour(formula, rng);
        if let Some(claimed) = check(&neighbour) {
            assert_eq!(claimed, testkit::winner(&neighbour), "{neighbour:?}");
        }
    }
}

fn neighbour(formula: &Formula, rng: &mut Rng) -> Formula {
    let mut neighbour = formula.clone();
    let var = Var::new(rng.usize(..formula.prefix.var_count()));
    match &mut neighbour.matrix {
        Matrix::Cnf(cnf) if !cnf.items().is_empty() && rng.u8(..3) == 0 => {
            let place = rng.usize(..cnf.items().len());
            cnf.items_mut()[place] = var.lit(rng.bool());
        }
        _ => {
            // Room on both sides of each block.
            let spread = |level: &Level| Level(3 * level.0 + 2);
            let mut levels: Vec<Level> = formula.prefix.levels().iter().map(spread).collect();
            levels[var.index()] =
                Level(rng.u32(..=spread(&formula.prefix.innermost_level()).0 + 2));
            neighbour.prefix = Prefix::new(levels);
        }
    }
    neighbour
}
