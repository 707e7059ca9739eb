//! Internal to qedbf: random formulas and brute force, for tests.

mod brute_force;
mod random;

pub use brute_force::{evaluate, outer_move_wins, winner, winner_after};
pub use random::{medium_formula, random_circuit, random_cnf, random_formula, random_gate_cnf};

use formula::{Formula, Level, Lit, Matrix, Prefix};

/// A CNF formula from a level for each variable and from clauses in DIMACS numbers.
pub fn cnf(levels: &[u32], clauses: &[&[i32]]) -> Formula {
    let prefix = Prefix::new(levels.iter().copied().map(Level).collect());
    let lits = |clause: &&[i32]| clause.iter().copied().map(Lit::from_dimacs).collect::<Vec<_>>();
    Formula::numbered(prefix, Matrix::Cnf(clauses.iter().map(lits).collect()))
}
