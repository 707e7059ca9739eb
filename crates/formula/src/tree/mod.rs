//! Formulas with quantifiers anywhere.
//!
//! Variables go by name: the innermost binder counts, so one shared subformula can mean different
//! things in different places. Nothing here recurses on the depth of a formula.

mod forest;
mod miniscope;
mod normal;
mod occurrences;
mod sets;

pub use forest::{Binder, Chain, Forest, Id, Op};
pub use miniscope::{Division, Group};
pub use occurrences::{Capture, Occurrences};
pub use sets::VarSet;

use crate::{Formula, GateKind, Lit, Matrix, Player, Var};
use rustc_hash::FxHashMap;

/// A closed formula with the user's names.
#[derive(Clone, Debug)]
pub struct Tree {
    pub forest: Forest,
    /// The name of each variable, by index.
    pub names: Vec<String>,
    pub root: Id,
    /// The formula as written: `root` without the quantifiers that close its free variables.
    pub body: Id,
}

impl Tree {
    /// Closes `body` by giving its free variables to `owner`, in the order of their indices.
    pub fn close(mut forest: Forest, names: Vec<String>, body: Id, owner: Player) -> Tree {
        let free = Occurrences::new(names.len()).free_vars(&forest, body);
        let root = forest.quantify(free.into_iter().map(|var| (owner, var)), body);
        Tree { forest, names, root, body }
    }

    /// A CNF becomes a conjunction of disjunctions, and a circuit keeps its gates.
    pub fn of_formula(formula: &Formula) -> Tree {
        let mut forest = Forest::default();
        let mut ids: Vec<Id> = formula.prefix.vars().map(|var| forest.var(var)).collect();
        let matrix = match &formula.matrix {
            Matrix::Cnf(cnf) => {
                let clauses: Vec<Id> =
                    cnf.iter().map(|clause| forest.gate(GateKind::Or, clause, &ids)).collect();
                forest.junction(true, &clauses)
            }
            Matrix::Circuit(circuit) => {
                for (_, kind, inputs) in circuit.gates() {
                    let gate = forest.gate(kind, inputs, &ids);
                    ids.push(gate);
                }
                forest.lookup(&ids, circuit.output)
            }
        };
        let vars = formula.prefix.blocks().iter().flat_map(|block| &block.vars);
        let root = forest.quantify(vars.map(|&var| (formula.prefix.owner(var), var)), matrix);
        let names = formula.prefix.vars().map(|var| formula.names.of(var).into()).collect();
        Tree { forest, names, root, body: root }
    }

    /// The quantifiers of one kind with which the formula starts.
    pub fn leading_block(&self) -> Vec<Binder> {
        let mut binders = self.forest.chain(self.root).binders;
        binders.truncate(binders.iter().take_while(|binder| binder.0 == binders[0].0).count());
        binders
    }

    /// The formula in which the owner of the leading block must play `outer_move`, which has a
    /// literal for each of its variables.
    pub fn after(mut self, outer_move: &[Lit]) -> Tree {
        let chain = self.forest.chain(self.root);
        // A player who makes another move loses.
        let is_existential = chain.binders.first().is_none_or(|binder| binder.0.goal());
        let guard = |lit: &Lit| self.forest.literal(lit.negate_if(!is_existential));
        let mut parts: Vec<Id> = outer_move.iter().map(guard).collect();
        parts.push(chain.bodies[outer_move.len()]);
        let matrix = self.forest.junction(is_existential, &parts);
        let root = self.forest.quantify(chain.binders[..outer_move.len()].iter().copied(), matrix);
        Tree { root, body: root, ..self }
    }

    /// A copy of the closed subformula `root` alone, and the original of each of its variables.
    pub fn extract(&self, root: Id) -> (Tree, Vec<Var>) {
        let (mut forest, mut origins, mut vars) = (Forest::default(), vec![], FxHashMap::default());
        let mut rename = |var: Var| {
            *vars.entry(var).or_insert_with(|| {
                origins.push(var);
                Var::new(origins.len() - 1)
            })
        };
        let mut images = FxHashMap::default();
        for id in self.forest.cone(root) {
            let op = match self.forest.op(id) {
                Op::Var(var) => Op::Var(rename(var)),
                Op::Bind(player, var) => Op::Bind(player, rename(var)),
                op => op,
            };
            let operands: Vec<Id> = self.forest.operands(id).iter().map(|it| images[it]).collect();
            images.insert(id, forest.add(op, &operands));
        }
        let names = origins.iter().map(|var| self.names[var.index()].clone()).collect();
        (Tree { forest, names, root: images[&root], body: images[&root] }, origins)
    }
}
