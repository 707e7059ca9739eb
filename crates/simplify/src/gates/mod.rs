//! Recovers the circuit behind a CNF, after Balabanov, Jiang, Mishchenko and Scholl, "Clauses
//! versus gates in CEGAR-based 2QBF solving" (2016).
//!
//! Every gate has one form. Its *body* is a set of clauses that contain `!output`, and `output`
//! is defined as the conjunction of these clauses without that literal. The clauses say that
//! `output` implies its gate. For the other direction there are two arguments: other clauses
//! force `output` when the gate is true, or `!output` occurs nowhere else, so that making
//! `output` true whenever possible never hurts the existential player.

mod attempts;
mod bit_solver;
mod circuit;
mod clauses;
mod definition;
mod depths;
mod finder;
mod implied;
mod inputs;
mod order;
mod padoa;
mod patterns;
mod semantic;

pub use definition::{Definition, Kind, Role};
pub use padoa::{Interpolation, define_innermost_block, interpolate};
pub use support::substitution::{Equation, Substitution};

use formula::{Aig, Cnf, Edge, Lit, Player, Prefix, Var};
use support::{Budget, View};

/// Which definitions to look for. AND, XOR and if-then-else patterns are always on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    /// Definitions in one direction only, as in the encoding of Plaisted and Greenbaum.
    pub one_sided: bool,
    /// Definitions and pseudo-definitions from small unsatisfiable cores.
    pub semantic: bool,
    /// The most ticks for definitions by interpolation, which need a SAT call for each variable
    /// that is left. 0 turns them off.
    pub interpolation_ticks: u64,
    /// Leaves every variable of the outermost block undefined, so that the view has the same
    /// winning outer moves as the CNF.
    pub keeps_outermost: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options { one_sided: true, semantic: true, interpolation_ticks: 0, keeps_outermost: false }
    }
}

/// What is known about a variable beforehand. Within a block, each kind may read those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It stays undefined.
    Kept,
    Candidate,
    /// It sums up its block, as "the game is over" does.
    Summary,
}

impl Standing {
    pub fn candidate_unless(is_kept: bool) -> Standing {
        if is_kept { Standing::Kept } else { Standing::Candidate }
    }
}

/// A circuit with the value of a CNF, and how the two correspond.
#[derive(Clone, Debug)]
pub struct Reconstruction {
    /// The formula over the undefined variables, which include all universal ones.
    pub view: View,
    /// The CNF's variable for each variable of the view.
    pub origins: Vec<Var>,
    /// The edge in the view's graph for each variable of the CNF.
    pub edges: Vec<Edge>,
    /// The definitions by clauses. Each comes after those of its inputs.
    pub definitions: Vec<Definition>,
    /// What became of each clause of the CNF.
    pub roles: Vec<Role>,
    /// The definitions by interpolation, if any were found.
    pub interpolation: Option<Interpolation>,
}

/// Finds gates in time linear in the size of `cnf`, apart from interpolation. Once `budget` is
/// spent, it looks for patterns and one-sided definitions only.
pub fn reconstruct(
    prefix: &Prefix,
    cnf: &Cnf,
    options: &Options,
    budget: &mut Budget,
) -> Reconstruction {
    let outermost = prefix.blocks().first().filter(|_| options.keeps_outermost).map(|it| it.level);
    let standing = |var| Standing::candidate_unless(Some(prefix.level(var)) == outermost);
    reconstruct_knowing(prefix, cnf, standing, options, budget)
}

/// Like [`reconstruct`], with the standing of each variable in place of `keeps_outermost`.
pub fn reconstruct_knowing(
    prefix: &Prefix,
    cnf: &Cnf,
    standing: impl Fn(Var) -> Standing,
    options: &Options,
    budget: &mut Budget,
) -> Reconstruction {
    let standings = Vec::from_iter(prefix.vars().map(&standing));
    let (definitions, roles) = attempts::best(prefix, cnf, &standings, options, budget);
    let found = build_view(prefix, cnf, definitions, roles);
    match options.interpolation_ticks {
        0 => found,
        ticks => budget.with_limit(ticks, |part| interpolate(found, standing, part)),
    }
}

fn build_view(
    prefix: &Prefix,
    cnf: &Cnf,
    definitions: Vec<Definition>,
    roles: Vec<Role>,
) -> Reconstruction {
    let mut is_defined = vec![false; prefix.var_count()];
    for definition in &definitions {
        is_defined[definition.output.var().index()] = true;
    }
    let origins: Vec<Var> = prefix.vars().filter(|var| !is_defined[var.index()]).collect();
    let view_prefix = Prefix::new(origins.iter().map(|&var| prefix.level(var)).collect());
    let mut aig = Aig::with_prefix(&view_prefix);
    let mut edges = vec![Edge::FALSE; prefix.var_count()];
    for (var, origin) in view_prefix.vars().zip(&origins) {
        edges[origin.index()] = Edge::of_var(var);
    }
    let mut conjuncts = Vec::new();
    for definition in &definitions {
        for &clause in &definition.body {
            let inputs = definition.inputs_in(&cnf[clause as usize]);
            conjuncts.push(aig.or(inputs.map(|lit| Edge::lookup(&edges, lit))));
        }
        let output = definition.output;
        edges[output.var().index()] = aig.and(conjuncts.drain(..)).negate_if(output.is_negative());
    }
    for (clause, _) in cnf.iter().zip(&roles).filter(|&(_, &role)| role == Role::Root) {
        conjuncts.push(aig.or(clause.iter().map(|&lit| Edge::lookup(&edges, lit))));
    }
    let root = aig.and(conjuncts);
    let view = View::new(view_prefix, aig, root);
    Reconstruction { view, origins, edges, definitions, roles, interpolation: None }
}

impl Reconstruction {
    /// The number of definitions of one kind.
    pub fn count(&self, kind: Kind) -> usize {
        match kind {
            Kind::Interpolated => self.defined_count() - self.definitions.len(),
            _ => self.definitions.iter().filter(|definition| definition.kind == kind).count(),
        }
    }

    pub fn defined_count(&self) -> usize {
        self.edges.len() - self.origins.len()
    }

    /// The number of clauses that no gate accounts for.
    pub fn root_clause_count(&self) -> usize {
        self.roles.iter().filter(|&&role| role == Role::Root).count()
    }

    /// Whether nearly every clause belongs to a gate.
    pub fn is_whole(&self) -> bool {
        attempts::are_few_roots(self.root_clause_count(), self.roles.len())
    }

    /// The counters, by name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let totals = [
            ("defined variables", self.defined_count()),
            ("root clauses", self.root_clause_count()),
        ];
        let kinds = Kind::ALL.map(|kind| (kind.name(), self.count(kind)));
        totals.into_iter().chain(kinds).map(|(name, count)| (name, count as u64)).collect()
    }

    /// Turns a winning outer move of the view into one of the CNF, whose prefix is `prefix`. The
    /// result is empty unless `winner` owns the outermost block of `prefix`.
    pub fn extend_outer_move(
        &self,
        prefix: &Prefix,
        winner: Player,
        outer_move: &[Lit],
    ) -> Vec<Lit> {
        let Some(block) = prefix.outer_block_of(winner) else { return Vec::new() };
        let true_vars = outer_move.iter().filter(|lit| lit.is_positive()).map(|lit| lit.var());
        let values = self.view.aig.evaluate(true_vars);
        block.vars.iter().map(|var| var.lit(self.edges[var.index()].value_in(&values))).collect()
    }
}
