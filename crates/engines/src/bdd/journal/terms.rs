//! BDDs as terms of the graph, and lemmas about them.

use crate::bdd::implication::{Case, Implications, Operands, Splitter};
use crate::bdd::manager::{Abort, Bdd, Manager, Position};
use formula::Edge;
use rustc_hash::FxHashSet;
use support::{Batch, Hint, Journal, Lemma, View, Workbench};

/// The three gates of a multiplexer.
#[derive(Clone, Copy)]
struct Multiplexer {
    output: Edge,
    /// The gate that is true if the output is, when the variable is false and when it is true.
    cases: [Edge; 2],
}

pub struct Terms {
    pub bench: Workbench,
    /// By position. A defined variable stands for the gate that computes it.
    pub variables: Vec<Edge>,
    /// The lemmas that nothing will cite again, if the steps go out in batches.
    spent: Option<Vec<Lemma>>,
    sent_nodes: usize,
    implications: Implications<Lemma>,
    /// By BDD node.
    nodes: Vec<Option<Multiplexer>>,
    hints: Vec<Hint>,
}

impl Terms {
    /// `variables` are still to be filled in.
    pub fn new(view: &View, is_streamed: bool) -> Terms {
        let journal = if is_streamed { Journal::new(true) } else { Journal::spilling(true) };
        Terms {
            bench: Workbench { aig: view.aig.clone(), journal },
            variables: Vec::new(),
            spent: is_streamed.then(Vec::new),
            sent_nodes: 1 + view.prefix.var_count(),
            implications: Implications::default(),
            nodes: vec![Some(Multiplexer { output: Edge::FALSE, cases: [Edge::FALSE; 2] })],
            hints: Vec::new(),
        }
    }

    /// The gates and steps since the last batch.
    pub fn take_batch(&mut self) -> Batch {
        let first = std::mem::replace(&mut self.sent_nodes, self.bench.aig.node_count());
        self.bench.take_batch(first, self.spent.replace(Vec::new()).unwrap_or_default())
    }

    /// The term of `root`, which is built if it is new.
    pub fn build(&mut self, manager: &Manager, root: Bdd) -> Edge {
        self.nodes.resize(manager.node_bound(), None);
        if self.nodes[root.node()].is_some() {
            return self.edge(root);
        }
        let mut pending = vec![root.regular()];
        while let Some(&node) = pending.last() {
            let children = manager.children(node);
            if self.nodes[node.node()].is_some() {
                pending.pop();
            } else if let Some(new) = children.iter().find(|f| self.nodes[f.node()].is_none()) {
                pending.push(new.regular());
            } else {
                let variable = self.variables[manager.top(node).index()];
                let [low, high] = children.map(|child| self.edge(child));
                let aig = &mut self.bench.aig;
                let cases = [aig.and([!variable, low]), aig.and([variable, high])];
                self.nodes[node.node()] = Some(Multiplexer { output: aig.or(cases), cases });
            }
        }
        self.edge(root)
    }

    /// The term of a BDD that has been built.
    pub fn edge(&self, f: Bdd) -> Edge {
        self.multiplexer(f).output.negate_if(f.is_negated())
    }

    /// Forgets what `refute` has derived. Of that, only `cited` will be cited again.
    pub fn forget_implications(&mut self, cited: &[Hint]) {
        if let Some(spent) = &mut self.spent {
            let cited: FxHashSet<Lemma> = cited.iter().filter_map(|hint| hint.lemma()).collect();
            spent.extend(self.implications.lemmas().filter(|lemma| !cited.contains(lemma)));
        }
        self.implications.clear();
    }

    /// Of all lemmas so far, only `result` will be cited again.
    pub fn end_stage(&mut self, result: Lemma) {
        self.implications = Implications::default();
        let lemmas = (0..self.bench.journal.lemma_count()).map(Lemma::new);
        if let Some(spent) = &mut self.spent {
            spent.extend(lemmas.filter(|&lemma| lemma != result));
        }
    }

    pub fn forget_garbage(&mut self, manager: &Manager) {
        for (index, node) in self.nodes.iter_mut().enumerate() {
            *node = node.filter(|_| manager.is_used(index));
        }
    }

    /// Hints that lead from the BDD of a clause to its literals, for either value.
    pub fn clause_hints(&self, manager: &Manager, mut clause: Bdd) -> Vec<Hint> {
        let mut hints = Vec::new();
        while !clause.is_constant() {
            let Multiplexer { output, cases: [low, high] } = self.multiplexer(clause);
            hints.extend([low, high, output, low, high].map(Hint::gate));
            let [low, high] = manager.children(clause);
            clause = if low == Bdd::TRUE { high } else { low };
        }
        hints
    }

    /// Hints that lead from the term of `f` and a value of its top variable to the cofactor's term.
    pub fn cofactor_hints(&self, f: Bdd, value: bool) -> [Hint; 3] {
        let Multiplexer { output, cases } = self.multiplexer(f);
        [cases[usize::from(!value)], output, cases[usize::from(value)]].map(Hint::gate)
    }

    /// The lemma that the terms of the operands do not all hold, unless that is a tautology.
    pub fn refute(
        &mut self,
        manager: &mut Manager,
        operands: Operands,
    ) -> Result<Option<Hint>, Abort> {
        for operand in operands {
            self.build(manager, operand);
        }
        let mut known = std::mem::take(&mut self.implications);
        let lemma = known.refute(manager, self, operands);
        self.implications = known;
        Ok(lemma?.map(Hint::from))
    }

    pub fn derive(&mut self, clause: &[Edge], hints: impl IntoIterator<Item = Hint>) -> Lemma {
        self.hints.clear();
        self.hints.extend(hints);
        self.bench.journal.propagation(clause, &self.hints)
    }

    /// Says that at most the next lemma cites this one.
    pub fn spend(&mut self, lemma: Lemma) {
        self.spent.iter_mut().for_each(|spent| spent.push(lemma));
    }

    fn multiplexer(&self, f: Bdd) -> Multiplexer {
        self.nodes[f.node()].expect("the term has been built")
    }

    /// Adds the hints that lead from the operands to a conflict, once the variable has `value`.
    fn hint_case(&mut self, operands: Operands, value: bool, case: Case<Lemma>) {
        for (operand, cofactor) in operands.into_iter().zip(case.cofactors) {
            if operand != cofactor && cofactor != Bdd::TRUE {
                // The other case of a false multiplexer is false without a hint.
                let hints = self.cofactor_hints(operand, value);
                self.hints.extend(&hints[usize::from(operand.is_negated())..]);
            }
        }
        self.hints.extend(case.lemma.map(Hint::from));
    }
}

impl Splitter for Terms {
    type Id = Lemma;

    #[inline(never)]
    fn split(
        &mut self,
        _: &Manager,
        operands: Operands,
        top: Position,
        [low, high]: [Case<Lemma>; 2],
    ) -> Lemma {
        let [a, b, c] = operands.map(|operand| !self.edge(operand));
        let clause = [a, b, c, !self.variables[top.index()]];
        let start = operands.iter().filter(|&&operand| operand == Bdd::TRUE).count();
        self.hints.clear();
        self.hint_case(operands, true, high);
        let first = self.bench.journal.propagation(&clause[start..], &self.hints);
        self.hints.clear();
        self.hints.push(first.into());
        self.spend(first);
        self.hint_case(operands, false, low);
        self.bench.journal.propagation(&clause[start..3], &self.hints)
    }
}
