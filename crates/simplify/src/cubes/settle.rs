//! What a cube leaves of a formula.
//!
//! In a CNF, the variables that a move defines lie in the move's own block. Units and pure
//! literals settle these, so that the next split can be on the next move.

use super::part::substitute;
use formula::{Cnf, Edge, Formula, Level, Lit, Player, Prefix, Var};
use support::{Cofactor, View};

/// Why the existential player makes a literal true.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Implied {
    /// By the clause with this index.
    Unit(u32),
    Pure,
}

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
        let is_read = |var: &Var| is_consistent && rest.is_open(*var) && rest.uses(*var) != [0, 0];
        let read = Vec::from_iter(prefix.vars().filter(is_read));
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

struct Rest<'a> {
    prefix: &'a Prefix,
    cnf: &'a Cnf,
    occurrences: &'a [Vec<u32>],
    is_true: Vec<bool>,
    is_satisfied: Vec<bool>,
    /// By literal: its occurrences in clauses that are not satisfied.
    live: Vec<u32>,
    /// By clause: the number of its literals that are not false.
    lengths: Vec<u32>,
    units: Vec<u32>,
    maybe_pure: Vec<Var>,
    implied: Vec<(Lit, Implied)>,
}

impl<'a> Rest<'a> {
    fn new(prefix: &'a Prefix, cnf: &'a Cnf, occurrences: &'a [Vec<u32>]) -> Rest<'a> {
        let lengths = Vec::from_iter(cnf.iter().map(|clause| clause.len() as u32));
        Rest {
            prefix,
            cnf,
            occurrences,
            is_true: vec![false; occurrences.len()],
            is_satisfied: vec![false; cnf.len()],
            live: occurrences.iter().map(|clauses| clauses.len() as u32).collect(),
            units: (0..cnf.len() as u32).filter(|&it| lengths[it as usize] <= 1).collect(),
            lengths,
            maybe_pure: prefix.vars().collect(),
            implied: Vec::new(),
        }
    }

    fn is_open(&self, var: Var) -> bool {
        !self.is_true[var.positive().index()] && !self.is_true[var.negative().index()]
    }

    fn uses(&self, var: Var) -> [u32; 2] {
        [false, true].map(|value| self.live[var.lit(value).index()])
    }

    /// Returns false if a clause has become false, here and in `settle`.
    fn assign(&mut self, lit: Lit) -> bool {
        self.is_true[lit.index()] = true;
        for &clause in &self.occurrences[lit.index()] {
            if !std::mem::replace(&mut self.is_satisfied[clause as usize], true) {
                for other in &self.cnf[clause as usize] {
                    self.live[other.index()] -= 1;
                    self.maybe_pure.extend((self.live[other.index()] == 0).then_some(other.var()));
                }
            }
        }
        self.occurrences[(!lit).index()].iter().all(|&clause| {
            let length = &mut self.lengths[clause as usize];
            *length -= 1;
            self.units.extend((*length == 1).then_some(clause));
            *length > 0
        })
    }

    fn settle(&mut self) -> bool {
        while let Some(clause) = self.units.pop() {
            let mut lits = self.cnf[clause as usize].iter();
            let Some(&unit) = lits.find(|&&lit| !self.is_true[(!lit).index()]) else {
                return false;
            };
            if self.is_open(unit.var()) && self.prefix.is_existential(unit.var()) {
                self.implied.push((unit, Implied::Unit(clause)));
                if !self.assign(unit) {
                    return false;
                }
            }
        }
        while let Some(var) = self.maybe_pure.pop() {
            let uses = self.uses(var);
            if self.is_open(var) && self.prefix.is_existential(var) && uses.contains(&0) {
                self.implied.push((var.lit(uses[1] > 0), Implied::Pure));
                self.assign(var.lit(uses[1] > 0));
            }
        }
        true
    }
}
