//! Variable orders, drawn from the structure of the formula.

mod laplacian;
mod spectral;

use super::manager::Position;
use super::problem::Problem;
use formula::{Lit, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    vars: Vec<Var>,
    positions: Vec<Position>,
}

impl Order {
    /// `vars` has each variable once, the top one first.
    pub fn new(vars: Vec<Var>) -> Order {
        let mut positions = vec![Position(0); vars.len()];
        for (index, var) in vars.iter().enumerate() {
            positions[var.index()] = Position(index as u32);
        }
        Order { vars, positions }
    }

    /// The variables of the prefix as in `given`, and each gate after the last of its inputs.
    pub fn with_gates(problem: &Problem, given: &[Var]) -> Order {
        let mut places = vec![0; problem.var_count()];
        let given = given.iter().filter(|var| var.index() < problem.prefix.var_count());
        given.enumerate().for_each(|(place, var)| places[var.index()] = place);
        for gate in &problem.definitions {
            let inputs = gate.inputs.iter().map(|input| places[input.index()]);
            places[gate.var.index()] = inputs.max().unwrap_or(0);
        }
        let mut vars: Vec<Var> = (0..problem.var_count()).map(Var::new).collect();
        vars.sort_by_key(|var| places[var.index()]);
        Order::new(vars)
    }

    /// By home level, and then as numbered.
    pub fn of_prefix(problem: &Problem) -> Order {
        let mut vars: Vec<Var> = (0..problem.var_count()).map(Var::new).collect();
        vars.sort_by_key(|var| problem.homes[var.index()]);
        Order::new(vars)
    }

    /// As a depth-first walk from the goals through the definitions meets the variables.
    pub fn depth_first(problem: &Problem) -> Order {
        let mut inputs: Vec<&[Var]> = vec![&[]; problem.var_count()];
        for definition in &problem.definitions {
            inputs[definition.var.index()] = &definition.inputs;
        }
        let goals = problem.goals().flat_map(|index| &problem.clauses[index]).map(|lit| lit.var());
        let mut is_placed = vec![false; problem.var_count()];
        let (mut vars, mut pending) = (Vec::new(), Vec::new());
        for root in goals.chain((0..problem.var_count()).map(Var::new)) {
            pending.push(root);
            while let Some(var) = pending.pop() {
                if !std::mem::replace(&mut is_placed[var.index()], true) {
                    vars.push(var);
                    pending.extend(inputs[var.index()]);
                }
            }
        }
        Order::new(vars)
    }

    pub fn vars(&self) -> &[Var] {
        &self.vars
    }

    pub fn position(&self, var: Var) -> Position {
        self.positions[var.index()]
    }

    /// A clause as `Manager::clause` takes it.
    pub fn place(&self, clause: &[Lit]) -> Vec<(Position, bool)> {
        let place = |lit: &Lit| (self.position(lit.var()), lit.is_positive());
        let mut placed: Vec<_> = clause.iter().map(place).collect();
        placed.sort_unstable();
        placed
    }
}
