//! What a cube leaves of a formula.
//!
//! In a CNF, the variables that a move defines lie in the move's own block. Units and pure
//! literals settle these, so that the next split can be on the next move.

use super::part::substitute;
use super::rest::{Implied, Rest};
use formula::{Cnf, Edge, Formula, Level, Lit, Player, Prefix, Var};
use support::{Cofactor, View};

#[derive(Clone, Debug)]
pub struct Cube {
    pub decisions: Vec<Lit>,
    /// In order. A longer cube starts with those of a shorter one.
    pub implied: Vec<(Lit, Implied)>,
    /// The outermost variables that the rest of the matrix reads. They share a block.
    pub open: Vec<Var>,
    /// If there are none.
    pub winner: Option<Player>,
    /// The size of the rest of the matrix.
    pub size: usize,
}

impl Cube {
    pub(super) fn of_circuit(view: &View, decisions: Vec<Lit>) -> Cube {
        let (mut aig, known) = (view.aig.clone(), decisions.iter().map(|&it| Edge::of_lit(it)));
        let root = Cofactor::new(&mut aig, view.root, known).image(view.root);
        let cone = aig.cone([root]);
        let read =
            cone.iter().filter(|&&it| aig.is_variable(it)).map(|it| it.edge().to_lit().var());
        Cube {
            open: outermost(&view.prefix, read),
            winner: root.is_constant().then(|| Player::winner_of(root == Edge::TRUE)),
            size: cone.len(),
            decisions,
            implied: Vec::new(),
        }
    }

    pub(super) fn of_cnf(
        prefix: &Prefix,
        cnf: &Cnf,
        occurrences: &[Vec<u32>],
        decisions: Vec<Lit>,
    ) -> Cube {
        let mut rest = Rest::new(prefix, cnf, occurrences);
        let is_consistent =
            rest.settle() && decisions.iter().all(|&lit| rest.assign(lit) && rest.settle());
        let read = Vec::from_iter(prefix.vars().filter(|&var| is_consistent && rest.reads(var)));
        Cube {
            open: outermost(prefix, read.iter().copied()),
            winner: read.is_empty().then(|| Player::winner_of(is_consistent)),
            size: read.iter().flat_map(|&var| rest.uses(var)).map(|count| count as usize).sum(),
            decisions,
            implied: rest.implied,
        }
    }

    pub fn lits(&self) -> impl Iterator<Item = Lit> + Clone {
        self.decisions.iter().copied().chain(self.implied.iter().map(|it| it.0))
    }

    /// No earlier variable matters any more.
    pub fn level(&self, prefix: &Prefix) -> Level {
        self.open.first().map_or(Level(prefix.innermost_level().0 + 1), |&var| prefix.level(var))
    }

    /// By variable: its value, unless the part is to choose it. What no longer matters is false.
    pub fn values(&self, prefix: &Prefix) -> Vec<Option<bool>> {
        let open = self.level(prefix);
        let mut values =
            Vec::from_iter(prefix.levels().iter().map(|&it| (it < open).then_some(false)));
        self.lits().for_each(|lit| values[lit.var().index()] = Some(lit.is_positive()));
        values
    }

    /// The rest of `whole`. It keeps all variables, and names them 1, 2, 3 and so on. The earlier
    /// ones join the open block.
    pub fn part(&self, whole: &Formula) -> Formula {
        let open = self.level(&whole.prefix);
        let levels = whole.prefix.levels().iter().map(|&level| level.max(open));
        Formula::numbered(
            Prefix::new(levels.collect()),
            substitute(whole, &Vec::from_iter(self.lits())),
        )
    }
}

fn outermost(prefix: &Prefix, vars: impl Iterator<Item = Var> + Clone) -> Vec<Var> {
    let first = vars.clone().map(|var| prefix.level(var)).min();
    vars.filter(|&var| Some(prefix.level(var)) == first).collect()
}
