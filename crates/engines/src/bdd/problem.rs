//! What the engine eliminates: goal clauses, and clauses that define variables.

use super::refuter::Resolvent;
use formula::{Cnf, Edge, Level, Lit, Node, Prefix, Var};
use support::View;

/// Clauses that give a variable exactly one value for all values of its inputs. All their
/// resolvents on it are tautologies.
#[derive(Clone, Debug)]
pub struct Definition {
    pub var: Var,
    pub clauses: Vec<usize>,
    pub inputs: Vec<Var>,
    /// Refutes the clauses without their literal of `var`. A gate of the view needs none.
    pub uniqueness: Vec<Resolvent>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Goal,
    Defining,
    Tautology,
}

#[derive(Clone, Debug)]
pub struct Problem {
    /// Variables past those of the prefix stand for gates.
    pub prefix: Prefix,
    /// Each clause is sorted and has no repeats.
    pub clauses: Cnf,
    pub roles: Vec<Role>,
    /// Inputs come before the definitions that read them.
    pub definitions: Vec<Definition>,
    /// By variable: its level, or for a defined one that of the block with which it goes.
    pub homes: Vec<Level>,
}

/// Where the parts of a problem are in the graph of a view.
pub struct Origins {
    pub variables: Vec<Edge>,
    /// By clause: the conjunct of the root for a goal, and the gate for a gate's clause.
    pub clauses: Vec<Edge>,
}

impl Problem {
    pub fn of_cnf(prefix: &Prefix, cnf: &Cnf) -> Problem {
        let mut problem = Problem {
            prefix: prefix.clone(),
            clauses: Cnf::default(),
            roles: Vec::new(),
            definitions: Vec::new(),
            homes: prefix.levels().to_vec(),
        };
        for clause in cnf.iter() {
            problem.add_clause(clause.to_vec(), Role::Goal);
        }
        problem
    }

    /// The conjuncts of the root become goals, and each gate under them a defined variable.
    pub fn of_view(view: &View) -> (Problem, Origins) {
        let aig = &view.aig;
        let conjuncts = match view.root {
            Edge::TRUE => Vec::new(),
            root if aig.is_gate(root.node()) && !root.is_negated() => {
                aig.inputs(root.node()).to_vec()
            }
            root => vec![root],
        };
        let disjuncts = |conjunct: Edge| match conjunct {
            Edge::FALSE => Vec::new(),
            _ if aig.is_gate(conjunct.node()) && conjunct.is_negated() => {
                aig.inputs(conjunct.node()).iter().map(|&input| !input).collect()
            }
            _ => vec![conjunct],
        };
        let mut problem = Problem::of_cnf(&view.prefix, &Cnf::default());
        let variables = view.prefix.vars().map(Edge::of_var).collect();
        let mut origins = Origins { variables, clauses: Vec::new() };
        let mut gates = aig.cone(conjuncts.iter().flat_map(|&conjunct| disjuncts(conjunct)));
        gates.retain(|&node| aig.is_gate(node));
        let var_count = view.prefix.var_count();
        let lit_of = |edge: Edge| match gates.binary_search(&edge.node()) {
            Ok(index) => Var::new(var_count + index).lit(!edge.is_negated()),
            Err(_) => edge.to_lit(),
        };
        for &gate in &gates {
            let inputs: Vec<Lit> = aig.inputs(gate).iter().map(|&input| lit_of(input)).collect();
            problem.add_gate(&inputs, aig.level(gate));
            origins.variables.push(Node::edge(gate));
            origins.clauses.resize(problem.clauses.len(), gate.edge());
        }
        for &conjunct in &conjuncts {
            problem.add_clause(disjuncts(conjunct).into_iter().map(lit_of).collect(), Role::Goal);
            origins.clauses.push(conjunct);
        }
        problem.sink_redundant_definitions();
        (problem, origins)
    }

    pub fn var_count(&self) -> usize {
        self.homes.len()
    }

    pub fn has_gates(&self) -> bool {
        self.var_count() > self.prefix.var_count()
    }

    pub fn goals(&self) -> impl Iterator<Item = usize> {
        (0..self.clauses.len()).filter(|&index| self.roles[index] == Role::Goal)
    }

    /// The sign of the defined variable in one of its clauses, and the other literals.
    pub fn split_clause(&self, index: usize, var: Var) -> (bool, impl Iterator<Item = Lit>) {
        let clause = &self.clauses[index];
        let others = clause.iter().copied().filter(move |lit| lit.var() != var);
        (clause.contains(&var.positive()), others)
    }

    /// Gives each defined variable the value that follows from the others.
    pub fn evaluate_definitions(&self, values: &mut [bool]) {
        for Definition { var, clauses, .. } in &self.definitions {
            values[var.index()] = clauses.iter().any(|&index| {
                let (is_positive, mut others) = self.split_clause(index, *var);
                is_positive && others.all(|lit| values[lit.var().index()] != lit.is_positive())
            });
        }
    }

    /// Moves a defined variable back inward to its first reader, if all its inputs are read there
    /// or later anyway. Further out it would be one more variable beside those that determine it,
    /// and the BDDs in between would describe all the combinations that cannot occur.
    pub fn sink_redundant_definitions(&mut self) {
        let mut first_reads = vec![Level(u32::MAX); self.var_count()];
        let mut last_reads = vec![Level(0); self.var_count()];
        let home = |var: Var| self.homes[var.index()];
        for index in self.goals() {
            let vars = self.clauses[index].iter().map(|lit| lit.var());
            let level = vars.clone().map(home).max().unwrap_or_default();
            for var in vars.map(Var::index) {
                first_reads[var] = first_reads[var].min(level);
                last_reads[var] = last_reads[var].max(level);
            }
        }
        for Definition { var, inputs, .. } in &self.definitions {
            for input in inputs.iter().map(|input| input.index()) {
                last_reads[input] = last_reads[input].max(home(*var));
            }
        }
        for Definition { var, inputs, .. } in self.definitions.iter().rev() {
            let own = self.prefix.levels().get(var.index()).copied();
            let own = own.unwrap_or(self.prefix.innermost_level());
            let limits = inputs.iter().map(|input| last_reads[input.index()]);
            let home = limits.fold(first_reads[var.index()].min(own), Level::min);
            self.homes[var.index()] = home;
            for input in inputs.iter().map(|input| input.index()) {
                first_reads[input] = first_reads[input].min(home);
            }
        }
    }

    fn add_clause(&mut self, mut clause: Vec<Lit>, role: Role) -> usize {
        clause.sort_unstable();
        clause.dedup();
        let is_tautology = clause.windows(2).any(|pair| pair[0] == !pair[1]);
        self.roles.push(if is_tautology { Role::Tautology } else { role });
        self.clauses.push(&clause)
    }

    fn add_gate(&mut self, inputs: &[Lit], level: Level) {
        let var = Var::new(self.var_count());
        self.homes.push(level);
        let long = inputs.iter().map(|&input| !input).chain([var.positive()]).collect();
        let short = inputs.iter().map(|&input| vec![var.negative(), input]);
        let clauses = short.chain([long]).map(|lits| self.add_clause(lits, Role::Defining));
        let (clauses, inputs) = (clauses.collect(), inputs.iter().map(|lit| lit.var()).collect());
        self.definitions.push(Definition { var, clauses, inputs, uniqueness: Vec::new() });
    }
}
