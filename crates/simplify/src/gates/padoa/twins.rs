//! Two copies of a matrix in one SAT solver, which agree on more and more variables.

use formula::{Edge, Lit, Node, Var};
use sat::{Backend, ClauseSolver, Outcome, TracedSolver};
use support::{Budget, Lemma, OutOfTicks, View};

/// A harder question gives an interpolant that is too large to help.
const CONFLICT_LIMIT: u64 = 1000;
/// What it costs to give the solver a literal.
const TICKS_PER_LITERAL: u64 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    First,
    /// Includes the clauses that make the copies agree.
    Second,
}

/// Why a clause holds when both copies are read as the one matrix.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    Root,
    Gate(Edge),
    Conjunct { gate: Edge, input: Edge },
    Agreement,
}

pub struct Twins {
    pub traced: TracedSolver,
    /// For each given clause.
    sources: Vec<(Side, Source)>,
    /// For each variable of the solver: its node, and whether only the first side has it.
    meanings: Vec<(Node, bool)>,
    /// By node: its variable on each side, if the root reads it.
    vars: Vec<Option<[Var; 2]>>,
    /// The nodes on which the copies may still differ, by falling rank of their last variable.
    separate: Vec<(usize, Node)>,
}

impl Twins {
    /// The rank of a variable is its place in `order`. The first `shared` have a single copy.
    pub fn new(
        view: &View,
        order: &[Var],
        shared: usize,
        budget: &mut Budget,
    ) -> Result<Twins, OutOfTicks> {
        let aig = &view.aig;
        budget.spend(6 * TICKS_PER_LITERAL * aig.wire_count() as u64)?;
        let mut twins = Twins {
            traced: TracedSolver::new(ClauseSolver::new(Backend::Light)),
            sources: Vec::new(),
            meanings: Vec::new(),
            vars: vec![None; aig.node_count()],
            separate: Vec::new(),
        };
        if view.root.is_constant() {
            return Ok(twins);
        }
        let mut ranks = vec![0; aig.node_count()];
        for (rank, &var) in order.iter().enumerate() {
            ranks[Edge::of_var(var).node().index()] = rank;
        }
        for node in aig.cone([view.root]) {
            let inputs = aig.inputs(node);
            let last = inputs.iter().map(|input| ranks[input.node().index()]).max();
            ranks[node.index()] = last.unwrap_or(ranks[node.index()]);
            let is_separate = ranks[node.index()] >= shared;
            let first = twins.add_variable(node, is_separate);
            let second = if is_separate { twins.add_variable(node, false) } else { first };
            twins.vars[node.index()] = Some([first, second]);
            // A gate that both sides read adds nothing to an interpolant on the second side.
            twins.add_gate(Side::Second, node.edge(), inputs);
            if is_separate {
                twins.add_gate(Side::First, node.edge(), inputs);
                twins.separate.push((ranks[node.index()], node));
            }
        }
        twins.separate.sort_unstable_by(|a, b| b.cmp(a));
        for side in [Side::First, Side::Second] {
            twins.add_clause(side, Source::Root, &[twins.lit(side, view.root)]);
        }
        Ok(twins)
    }

    /// The lemma that `var` is not true in the first copy and false in the second, if the copies
    /// agree on all variables before `rank`. Ranks must rise from call to call.
    pub fn refute_difference(
        &mut self,
        var: Var,
        rank: usize,
        budget: &mut Budget,
    ) -> Result<Option<Lemma>, OutOfTicks> {
        // The solver looks at the budget only after a conflict, and many calls have none.
        budget.spend(0)?;
        // Gates agree as well, which shortens the proofs and lets interpolants read them.
        while let Some((_, node)) = self.separate.pop_if(|entry| entry.0 < rank) {
            let [a, b] = [Side::First, Side::Second].map(|side| self.lit(side, node.edge()));
            self.meanings[a.var().index()].1 = false;
            self.add_clause(Side::Second, Source::Agreement, &[!a, b]);
            self.add_clause(Side::Second, Source::Agreement, &[a, !b]);
        }
        let edge = Edge::of_var(var);
        let difference = [self.lit(Side::First, edge), self.lit(Side::Second, !edge)];
        let TracedSolver { solver, journal, .. } = &mut self.traced;
        match solver.solve_briefly(journal, &difference, CONFLICT_LIMIT, budget)? {
            Some(Outcome::Unsatisfiable(core)) => Ok(Some(core.lemma)),
            Some(Outcome::Satisfiable) | None => Ok(None),
        }
    }

    /// Whether the root reads `var`, which is a variable of the view.
    pub fn has(&self, var: Var) -> bool {
        self.vars[Edge::of_var(var).node().index()].is_some()
    }

    /// Whether `var` belongs to the first copy alone.
    pub fn is_private(&self, var: Var) -> bool {
        self.meanings[var.index()].1
    }

    /// The edge of the matrix that `lit` is a copy of.
    pub fn edge(&self, lit: Lit) -> Edge {
        self.meanings[lit.var().index()].0.edge().negate_if(lit.is_negative())
    }

    /// The side and the source of a clause that was not derived.
    pub fn source(&self, lemma: Lemma) -> Option<(Side, Source)> {
        Some(self.sources[self.traced.given_index(lemma)?])
    }

    fn add_variable(&mut self, node: Node, is_private: bool) -> Var {
        self.meanings.push((node, is_private));
        self.traced.add_variable()
    }

    fn add_gate(&mut self, side: Side, gate: Edge, inputs: &[Edge]) {
        for &input in inputs {
            let clause = [self.lit(side, !gate), self.lit(side, input)];
            self.add_clause(side, Source::Conjunct { gate, input }, &clause);
        }
        if !inputs.is_empty() {
            let edges = inputs.iter().map(|&input| !input).chain([gate]);
            let clause: Vec<Lit> = edges.map(|edge| self.lit(side, edge)).collect();
            self.add_clause(side, Source::Gate(gate), &clause);
        }
    }

    fn add_clause(&mut self, side: Side, source: Source, clause: &[Lit]) {
        self.sources.push((side, source));
        self.traced.add_clause(clause);
    }

    fn lit(&self, side: Side, edge: Edge) -> Lit {
        let vars = self.vars[edge.node().index()].expect("the root reads this node");
        vars[side as usize].lit(!edge.is_negated())
    }
}
