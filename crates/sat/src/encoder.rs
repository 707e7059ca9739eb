//! A solver over the edges of a graph. It encodes a gate when, and in the direction in which, a
//! lemma or an assumption first needs it.

use crate::{Backend, ClauseSolver, Core, First, Outcome};
use formula::{Edge, Level, Lit, Node, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use support::{Budget, Hint, Lemma, NARROW_GATE, OutOfTicks, Workbench};

/// An incremental solver. Every call must pass the same workbench.
#[derive(Default)]
pub struct Solver {
    clauses: ClauseSolver,
    /// Nodes of earlier levels are not encoded, but treated as variables.
    cut: Level,
    /// These gates too.
    leaves: FxHashSet<Node>,
    vars: FxHashMap<Node, Var>,
    /// By literal: whether it has the clauses that make it imply its edge.
    is_encoded: Vec<bool>,
    unencoded: Vec<Edge>,
    asserted: FxHashSet<Edge>,
    /// Disjunctions that were written into the clause of their first reader.
    inlined: FxHashSet<Edge>,
    cut_edges: Vec<Edge>,
    lits: Vec<Lit>,
    ticks: u64,
}

impl Solver {
    /// A solver for a refinement loop, in which each call starts from the last model. It does not
    /// look into nodes earlier than `cut`.
    pub fn refining(backend: Backend, first: First, cut: Level) -> Solver {
        Solver { clauses: ClauseSolver::refining(backend, first), cut, ..Solver::default() }
    }

    /// A solver that does not look into `leaves`.
    pub fn above(leaves: impl IntoIterator<Item = Node>) -> Solver {
        Solver { leaves: leaves.into_iter().collect(), ..Solver::default() }
    }

    /// The edges before the cut that the clauses use, in order of first use. Making one of them
    /// true never falsifies a clause, unless its negation is listed too.
    pub fn cut_edges(&self) -> &[Edge] {
        &self.cut_edges
    }

    pub fn var_count(&self) -> usize {
        self.clauses.var_count()
    }

    /// The conflicts so far, of the light solver and of CaDiCaL.
    pub fn conflicts(&self) -> [u64; 2] {
        self.clauses.conflicts()
    }

    /// Adds `clause`, which `lemma` states.
    pub fn add_lemma(&mut self, bench: &mut Workbench, clause: &[Edge], lemma: Lemma) {
        let mut open = clause.iter().filter(|&&edge| edge != Edge::FALSE);
        match (open.next(), open.next()) {
            (Some(&unit), None) => self.assert(bench, unit, lemma),
            _ => self.add_clause(bench, clause, lemma.into()),
        }
        self.encode_pending(bench);
    }

    /// Encodes an edge that later calls will assume, so that its cut edges are known.
    pub fn prepare(&mut self, bench: &mut Workbench, edge: Edge) {
        if !edge.is_constant() {
            self.require(bench, edge);
            self.encode_pending(bench);
        }
    }

    /// After `OutOfTicks`, another call profits from all that was learned.
    pub fn solve(
        &mut self,
        bench: &mut Workbench,
        assumptions: &[Edge],
        budget: &mut Budget,
    ) -> Result<Outcome<Edge>, OutOfTicks> {
        let lits = self.assumption_lits(bench, assumptions, budget);
        let outcome = self.clauses.solve(&mut bench.journal, &lits, budget)?;
        Ok(self.outcome_over_edges(outcome))
    }

    /// Gives up with `None` after this many conflicts.
    pub fn solve_briefly(
        &mut self,
        bench: &mut Workbench,
        assumptions: &[Edge],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Option<Outcome<Edge>>, OutOfTicks> {
        let lits = self.assumption_lits(bench, assumptions, budget);
        let outcome = self.clauses.solve_briefly(&mut bench.journal, &lits, conflicts, budget)?;
        Ok(outcome.map(|outcome| self.outcome_over_edges(outcome)))
    }

    /// Drops each assumption of `core` without which unit propagation still finds a conflict.
    pub fn minimise(
        &mut self,
        bench: &mut Workbench,
        core: Core<Edge>,
        budget: &mut Budget,
    ) -> Core<Edge> {
        let assumptions = self.assumption_lits(bench, &core.assumptions, budget);
        let core = Core { assumptions, lemma: core.lemma };
        let smaller = self.clauses.minimise(&mut bench.journal, core, budget);
        self.core_over_edges(smaller)
    }

    /// The value of a variable in the last model, or `None` if no clause has it. For a gate that
    /// the solver looks into, it means nothing.
    pub fn value(&self, edge: Edge) -> Option<bool> {
        Some(self.clauses.value(self.vars.get(&edge.node())?.lit(!edge.is_negated())))
    }

    /// Makes the solver try `edge` first. This drops the model.
    pub fn prefer(&mut self, edge: Edge) {
        if let Some(var) = self.vars.get(&edge.node()) {
            self.clauses.prefer(var.lit(!edge.is_negated()));
        }
    }

    /// Says that later lemmas will use the node of `edge`, and that `edge` is worth trying first.
    pub fn declare(&mut self, edge: Edge) {
        let var = self.var(edge.node(), !edge.is_negated(), false);
        self.clauses.freeze(var);
    }

    /// Splits conjunctions and flattens disjunctions, so that a CNF needs no gate variables.
    fn assert(&mut self, bench: &mut Workbench, root: Edge, lemma: Lemma) {
        let mut pending = vec![(root, lemma)];
        let mut inputs = Vec::new();
        while let Some((edge, lemma)) = pending.pop() {
            let is_open_gate = self.is_open_gate(bench, edge.node());
            if !is_open_gate || self.vars.contains_key(&edge.node()) {
                self.add_clause(bench, &[edge], lemma.into());
            }
            if !is_open_gate {
                continue;
            }
            inputs.clear();
            inputs.extend_from_slice(bench.aig.inputs(edge.node()));
            self.ticks += inputs.len() as u64;
            if edge.is_negated() {
                inputs.iter_mut().for_each(|input| *input = !*input);
                let flat = bench.journal.propagation(&inputs, &[lemma.into(), Hint::gate(edge)]);
                self.add_clause(bench, &inputs, flat.into());
                continue;
            }
            for &input in inputs.iter().rev().filter(|&&input| self.asserted.insert(input)) {
                let hints = [lemma.into(), bench.journal.conjunct(edge, input).into()];
                pending.push((input, bench.journal.propagation(&[input], &hints)));
            }
        }
    }

    fn add_clause(&mut self, bench: &mut Workbench, clause: &[Edge], hint: Hint) {
        if !clause.contains(&Edge::TRUE) {
            self.add_implication(bench, None, clause.iter().copied(), hint);
        }
    }

    fn add_implication(
        &mut self,
        bench: &mut Workbench,
        condition: Option<Lit>,
        clause: impl Iterator<Item = Edge>,
        hint: Hint,
    ) {
        let mut lits = std::mem::take(&mut self.lits);
        lits.clear();
        lits.extend(condition.map(|lit| !lit));
        lits.extend(
            clause.filter(|&edge| edge != Edge::FALSE).map(|edge| self.require(bench, edge)),
        );
        self.ticks += 8 + 3 * lits.len() as u64;
        self.clauses.add_clause(&mut bench.journal, &lits, hint);
        self.lits = lits;
    }

    /// The literal of `edge`, which will imply it once the pending gates are encoded.
    fn require(&mut self, bench: &Workbench, edge: Edge) -> Lit {
        // A gate that is off constrains nothing. A variable that is on satisfies a clause.
        let is_open_gate = self.is_open_gate(bench, edge.node());
        let lit = self
            .var(edge.node(), edge.is_negated() == is_open_gate, is_open_gate)
            .lit(!edge.is_negated());
        if !std::mem::replace(&mut self.is_encoded[lit.index()], true) {
            if is_open_gate {
                self.unencoded.push(edge);
            } else if bench.aig.level(edge.node()) < self.cut {
                self.cut_edges.push(edge);
                self.clauses.freeze(lit.var());
            }
        }
        lit
    }

    fn encode_pending(&mut self, bench: &mut Workbench) {
        let mut inputs = Vec::new();
        while let Some(edge) = self.unencoded.pop() {
            let lit = Some(self.vars[&edge.node()].lit(!edge.is_negated()));
            inputs.clear();
            inputs.extend_from_slice(bench.aig.inputs(edge.node()));
            if let Some([condition, then, otherwise]) = self.as_multiplexer(bench, edge) {
                let hints = [inputs[0], inputs[1], edge].map(Hint::gate);
                for [guard, value] in [[!condition, then], [condition, otherwise]] {
                    let lemma = bench.journal.propagation(&[!edge, guard, value], &hints);
                    self.add_implication(bench, lit, [guard, value].into_iter(), lemma.into());
                }
            } else if edge.is_negated() {
                let cases = inputs.iter().map(|&input| !input);
                self.add_implication(bench, lit, cases, Hint::gate(edge));
            } else {
                inputs.iter().for_each(|&input| self.encode_conjunct(bench, edge, lit, input));
            }
        }
    }

    /// Makes `gate`, whose literal is `lit`, imply `input`. A disjunction gets a variable of its own
    /// only when it is read a second time.
    fn encode_conjunct(
        &mut self,
        bench: &mut Workbench,
        gate: Edge,
        lit: Option<Lit>,
        input: Edge,
    ) {
        let hint = match bench.aig.inputs(gate.node()).len() {
            ..=NARROW_GATE => Hint::gate(gate),
            _ => bench.journal.conjunct(gate, input).into(),
        };
        let is_new_disjunction = input.is_negated()
            && self.is_open_gate(bench, input.node())
            && !self.vars.contains_key(&input.node())
            && self.as_multiplexer(bench, input).is_none();
        if !is_new_disjunction || !self.inlined.insert(input) {
            return self.add_implication(bench, lit, [input].into_iter(), hint);
        }
        let cases = bench.aig.inputs(input.node()).iter().map(|&case| !case);
        let clause: SmallVec<[Edge; 8]> = [!gate].into_iter().chain(cases).collect();
        let lemma = bench.journal.propagation(&clause, &[hint, Hint::gate(input)]);
        self.add_implication(bench, lit, clause[1..].iter().copied(), lemma.into());
    }

    /// Condition, then and else, if `edge` is an if-then-else or an XOR. Its two inner gates
    /// need no variables.
    fn as_multiplexer(&self, bench: &Workbench, edge: Edge) -> Option<[Edge; 3]> {
        let &[first, second] = bench.aig.inputs(edge.node()) else { return None };
        let case = |half: Edge| match *bench.aig.inputs(half.node()) {
            [a, b] if half.is_negated() && self.is_open_gate(bench, half.node()) => Some([a, b]),
            _ => None,
        };
        let ([a, b], [c, d]) = (case(first)?, case(second)?);
        let pairings = [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]];
        let [condition, then, _, otherwise] = pairings.into_iter().find(|it| it[0] == !it[2])?;
        let [then, otherwise] = [then, otherwise].map(|value| value.negate_if(!edge.is_negated()));
        Some([condition, then, otherwise])
    }

    fn assumption_lits(
        &mut self,
        bench: &mut Workbench,
        edges: &[Edge],
        budget: &mut Budget,
    ) -> Vec<Lit> {
        let mut lits = Vec::with_capacity(edges.len());
        for &edge in edges {
            if edge.is_constant() && !self.vars.contains_key(&Node::CONSTANT) {
                let truth = self.var(Node::CONSTANT, false, false).negative();
                self.clauses.add_clause(&mut bench.journal, &[truth], Hint::gate(edge));
            }
            lits.push(match bench.aig.level(edge.node()) < self.cut {
                true => self.var(edge.node(), false, false).lit(!edge.is_negated()),
                false => self.require(bench, edge),
            });
        }
        self.encode_pending(bench);
        budget.charge(std::mem::take(&mut self.ticks) + 20 + edges.len() as u64);
        lits
    }

    fn outcome_over_edges(&self, outcome: Outcome<Lit>) -> Outcome<Edge> {
        match outcome {
            Outcome::Satisfiable => Outcome::Satisfiable,
            Outcome::Unsatisfiable(core) => Outcome::Unsatisfiable(self.core_over_edges(core)),
        }
    }

    fn core_over_edges(&self, core: Core<Lit>) -> Core<Edge> {
        let assumptions = core.assumptions.iter().map(|&lit| self.clauses.edge(lit)).collect();
        Core { assumptions, lemma: core.lemma }
    }

    fn is_open_gate(&self, bench: &Workbench, node: Node) -> bool {
        bench.aig.is_gate(node) && bench.aig.level(node) >= self.cut && !self.leaves.contains(&node)
    }

    fn var(&mut self, node: Node, phase: bool, is_open_gate: bool) -> Var {
        *self.vars.entry(node).or_insert_with(|| {
            self.ticks += 10;
            self.is_encoded.extend([false, false]);
            match is_open_gate {
                true => self.clauses.add_gate(node.edge(), phase),
                false => self.clauses.add_variable(node.edge(), phase),
            }
        })
    }
}
