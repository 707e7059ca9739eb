//! The questions behind a formula: moves, optima, positions and functions, against brute force.

#[path = "../common/mod.rs"]
mod common;
mod functions;
mod moves;
mod optima;
mod words;

use formula::{Level, Matrix, Prefix, Var};
use qedbf::{Engine, Formula, Lit, Options};

/// A random formula, as brute force sees it and as the API has read it.
struct Case {
    plain: formula::Formula,
    formula: Formula,
    options: Options,
}

impl Case {
    /// The first two blocks of the generator's formula are often one here, to give more moves.
    fn new(seed: u64) -> Case {
        let mut plain = testkit::random_formula(seed);
        if seed % 5 < 3 {
            let levels =
                plain.prefix.levels().iter().map(|it| it.0.saturating_sub(2).max(seed as u32 % 2));
            plain.prefix = Prefix::new(levels.map(Level).collect());
        }
        Case::of(&plain, seed)
    }

    fn of(plain: &formula::Formula, seed: u64) -> Case {
        let mut text = Vec::new();
        match plain.matrix {
            Matrix::Cnf(_) => formats::output::write_qdimacs(plain, &mut text),
            Matrix::Circuit(_) => formats::output::write_qcir(plain, &mut text),
        }
        .unwrap();
        // A chosen engine takes the way of a call that is too hard for the incremental one.
        let engine = if seed.is_multiple_of(7) { Engine::Expand } else { Engine::Auto };
        Case {
            plain: formats::input::read(&text).unwrap().formula,
            formula: Formula::parse(&text).unwrap(),
            options: Options::new().verify(true).threads(1).engine(engine),
        }
    }

    fn lit(&self, lit: formula::Lit) -> Lit {
        let variable = self.formula.variable(&self.plain.names.of(lit.var())).unwrap();
        if lit.is_positive() { variable } else { !variable }
    }

    fn lits(&self, lits: &[formula::Lit]) -> Vec<Lit> {
        lits.iter().map(|&lit| self.lit(lit)).collect()
    }

    fn outermost(&self) -> &[Var] {
        self.plain.prefix.blocks().first().map_or(&[], |block| &block.vars)
    }

    fn winning_moves(&self) -> Vec<Vec<Lit>> {
        let first = self.plain.prefix.blocks().first().map_or(Level(0), |it| it.level).player();
        let moves = assignments(self.outermost());
        moves
            .filter(|it| testkit::winner_after(&self.plain, it) == first)
            .map(|it| self.lits(&it))
            .collect()
    }
}

fn assignments(vars: &[Var]) -> impl Iterator<Item = Vec<formula::Lit>> {
    let assignment =
        |bits: u32| vars.iter().zip(0..).map(move |(var, at)| var.lit(bits >> at & 1 == 1));
    (0..1 << vars.len()).map(move |bits| assignment(bits).collect())
}
