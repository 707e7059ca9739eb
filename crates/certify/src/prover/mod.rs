//! The untrusted side of a derivation. It keeps the hashed graph, works out what the kernel only
//! compares, and passes on the steps of docs/qed.md.
//!
//! Steps go straight to the kernel, unless they must wait in a spool: for the outer move, which
//! the kernel needs first, or to be trimmed for a proof file.

mod beside;
mod bind;
mod conclude;
mod instance;
mod order;
mod outer;
mod spool;
#[cfg(test)]
mod tests;
mod trim;

pub use conclude::ProofError;

use beside::Beside;
use check::derivation::{
    Branch, Branches, Derivation, Header, RuleError, Step, Store, Unplayed, build_matrix,
    fingerprint,
};
use formula::{Aig, Edge, Formula, Hint, Lemma, Level, Node, Player};
use spool::Spool;
use std::convert::Infallible;

/// What is wanted of a derivation besides its verdict.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Keep {
    /// The record, from which a strategy is drawn.
    pub record: bool,
    /// The steps, for [`Prover::write_proof`].
    pub proof: bool,
    /// Without either of these, the kernel can work on a thread of its own.
    pub has_spare_core: bool,
}

impl From<bool> for Keep {
    fn from(record: bool) -> Keep {
        Keep { record, ..Keep::default() }
    }
}

/// A step as a strategy sees it. The clauses of its lemmas are in the prover.
#[derive(Clone, Debug)]
pub enum Recorded {
    Conjunct(Lemma),
    Propagation { lemma: Lemma, hints: Box<[Hint]> },
    Bind { variable: Node, term: Edge, lemmas: [Lemma; 2] },
    Name { variable: Node, term: Edge, lemmas: [Lemma; 2] },
    Branch { branch: Branch, parent: Option<Branch>, moves: Box<[(Node, Edge)]> },
    Instance { lemma: Lemma, of: Lemma, branch: Branch },
}

#[derive(Debug)]
enum Target {
    Kernel(Box<Derivation>),
    Beside { kernel: Box<Beside>, lemmas: Store },
    Spool { spool: Spool, lemmas: Store },
}

impl Target {
    #[inline]
    fn lemmas(&self) -> &Store {
        match self {
            Target::Kernel(kernel) => kernel.lemmas(),
            Target::Beside { lemmas, .. } | Target::Spool { lemmas, .. } => lemmas,
        }
    }

    #[inline]
    fn take(&mut self, step: Step) -> Result<(), RuleError> {
        match self {
            Target::Kernel(kernel) => return kernel.apply(step),
            Target::Beside { kernel, .. } => return kernel.push(step),
            Target::Spool { spool, .. } => spool.push(step),
        }
        Ok(())
    }

    /// Takes a step whose lemmas are `clauses`. The kernel works these out itself.
    #[inline]
    fn add(&mut self, step: Step, clauses: &[(Lemma, &[Edge])]) -> Result<(), RuleError> {
        if let Target::Beside { lemmas, .. } | Target::Spool { lemmas, .. } = self {
            clauses.iter().try_for_each(|&(slot, clause)| lemmas.put_clause(slot, clause))?;
        }
        self.take(step)
    }
}

/// Its nodes are the kernel's, and a lemma is its slot there.
#[derive(Debug)]
pub struct Prover {
    header: Header,
    /// Until the kernel starts.
    unplayed: Option<Unplayed>,
    target: Target,
    keep: Keep,
    record: Option<Vec<Recorded>>,
    aig: Aig,
    root: Edge,
    /// By node, up to the last independent variable.
    is_independent: Vec<bool>,
    slot_count: usize,
    vacant: Vec<Lemma>,
    branches: Branches,
    outer: outer::Outer,
    orderer: order::Orderer,
    walk: instance::Walk,
}

impl Prover {
    /// Starts the proof that `winner` wins `formula`, on the graph of [`Formula::to_aig`].
    pub fn new(formula: &Formula, winner: Player, keep: impl Into<Keep>) -> Prover {
        let (keep, prefix) = (keep.into(), &formula.prefix);
        let (aig, root, header) = start(formula, winner);
        let owners = prefix.vars().map(|var| prefix.owner(var) == winner);
        let mut lemmas = Store::default();
        let premise = [root.negate_if(winner.goal())];
        for slot in 0..=header.outer_move.len() {
            let clause = if slot == 0 { premise } else { outer::UNDECIDED };
            lemmas.put_clause(Lemma::new(slot), &clause).expect("the slots are in order");
        }
        let mut prover = Prover {
            unplayed: Unplayed::new(formula, &header).ok(),
            target: Target::Spool { spool: Spool::default(), lemmas },
            keep,
            record: keep.record.then(Vec::new),
            aig,
            root,
            is_independent: [false].into_iter().chain(owners).collect(),
            slot_count: 1 + header.outer_move.len(),
            vacant: Vec::new(),
            branches: Branches::default(),
            outer: outer::Outer::new(prefix.outer_block_of(winner)),
            orderer: order::Orderer::default(),
            walk: instance::Walk::default(),
            header,
        };
        if prover.header.outer_move.is_empty() {
            // If the kernel does not start, `conclude` says so.
            prover.fix_outer_move(&[]).ok();
        }
        prover
    }

    pub fn winner(&self) -> Player {
        self.header.winner
    }

    pub fn aig(&self) -> &Aig {
        &self.aig
    }

    /// The matrix.
    pub fn root(&self) -> Edge {
        self.root
    }

    /// It is sorted, without repeats and without the constant false.
    pub fn clause(&self, lemma: Lemma) -> &[Edge] {
        self.target.lemmas().lemma(lemma).expect("the lemma is of this derivation")
    }

    /// All lemmas have smaller numbers.
    pub fn lemma_count(&self) -> usize {
        self.slot_count
    }

    /// The steps so far, in order. It is empty if no record is kept.
    pub fn record(&self) -> &[Recorded] {
        self.record.as_deref().unwrap_or_default()
    }

    #[inline]
    pub fn and(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        let new = Node::new(self.aig.node_count());
        let edge = self.aig.and(inputs);
        if edge.node() == new {
            // Only its size limit makes the kernel refuse a gate, and then all that follows.
            self.target.take(Step::Gate(self.aig.inputs(new))).ok();
        }
        edge
    }

    pub fn or(&mut self, inputs: impl IntoIterator<Item = Edge>) -> Edge {
        !self.and(inputs.into_iter().map(|input| !input))
    }

    /// The lemma `[!gate, input]`, for what `and` made of `input` and other edges.
    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Result<Lemma, RuleError> {
        let (slot, clause) = (self.take_slot(), &[input, !gate]);
        let step = if gate == input || gate == Edge::FALSE || input == Edge::TRUE {
            Step::Propagate { slot, clause, hints: &[] }
        } else if gate.is_negated() {
            return Err(RuleError::NotAnInput);
        } else {
            Step::Conjunct { slot, gate: gate.node(), input }
        };
        self.target.add(step, &[(slot, clause)])?;
        self.note(|| Recorded::Conjunct(slot));
        Ok(slot)
    }

    /// Derives `clause`, if its negation propagates to a conflict through `hints`. They may be
    /// needless, or out of order, which costs further passes over them.
    #[inline]
    pub fn propagate(&mut self, clause: &[Edge], hints: &[Hint]) -> Result<Lemma, RuleError> {
        let slot = self.next_slot();
        if let (Target::Kernel(kernel), None) = (&mut self.target, &self.record)
            && kernel.apply(Step::Propagate { slot, clause, hints }).is_ok()
        {
            return Ok(self.take_slot());
        }
        if matches!(self.target, Target::Beside { .. }) {
            self.target.add(Step::Propagate { slot, clause, hints }, &[(slot, clause)])?;
            return Ok(self.take_slot());
        }
        self.propagate_in_order(slot, clause, hints)
    }

    /// Gives up a lemma, so that its slot can take another. A record keeps all lemmas.
    #[inline]
    pub fn release(&mut self, lemma: Lemma) {
        if self.record.is_none() {
            self.vacant.push(lemma);
        }
    }

    fn propagate_in_order(
        &mut self,
        slot: Lemma,
        clause: &[Edge],
        hints: &[Hint],
    ) -> Result<Lemma, RuleError> {
        let hints = self.orderer.order(&self.aig, self.target.lemmas(), clause, hints)?;
        match &mut self.target {
            Target::Spool { spool, lemmas } => {
                lemmas.put_clause(slot, clause)?;
                spool.push(Step::Propagate { slot, clause: lemmas.lemma(slot)?, hints });
            }
            kernel => kernel.add(Step::Propagate { slot, clause, hints }, &[(slot, clause)])?,
        }
        if let Some(record) = &mut self.record {
            record.push(Recorded::Propagation { lemma: slot, hints: hints.into() });
        }
        Ok(self.take_slot())
    }

    #[inline]
    fn next_slot(&self) -> Lemma {
        self.vacant.last().copied().unwrap_or(Lemma::new(self.slot_count))
    }

    #[inline]
    fn take_slot(&mut self) -> Lemma {
        self.vacant.pop().unwrap_or_else(|| {
            self.slot_count += 1;
            Lemma::new(self.slot_count - 1)
        })
    }

    #[inline]
    fn level(&self, edge: Edge) -> Level {
        self.aig.level(edge.node())
    }

    #[inline]
    fn is_independent(&self, node: Node) -> bool {
        self.is_independent.get(node.index()) == Some(&true)
    }

    fn note(&mut self, step: impl FnOnce() -> Recorded) {
        if let Some(record) = &mut self.record {
            record.push(step());
        }
    }
}

/// The graph, the matrix, and a header whose outer move makes every variable false.
fn start(formula: &Formula, winner: Player) -> (Aig, Edge, Header) {
    let prefix = &formula.prefix;
    let (mut aig, mut shared, mut count) = (Aig::with_prefix(prefix), Vec::new(), 0);
    let Ok(root) = build_matrix(formula, |inputs| {
        let known = aig.node_count();
        let edge = aig.and(inputs.iter().copied());
        if edge.node().index() < known && !edge.is_constant() && !inputs.contains(&edge) {
            shared.push((count, edge.node()));
        }
        count += 1;
        Ok::<_, Infallible>(edge)
    });
    let nodes = (1..aig.node_count()).map(Node::new).map(|it| (aig.level(it), aig.inputs(it)));
    let outer_block = prefix.outer_block_of(winner).into_iter().flat_map(|block| &block.vars);
    let header = Header {
        winner,
        variable_count: prefix.var_count() as u64,
        gate_count: (aig.node_count() - 1 - prefix.var_count()) as u64,
        fingerprint: fingerprint(nodes, root),
        outer_move: outer_block.map(|&var| !Edge::of_var(var)).collect(),
        shared,
    };
    (aig, root, header)
}
