//! What an engine is given, what it works on, and what it gives back.

use crate::{Journal, Lemma};
use formula::{Aig, Cnf, Edge, Formula, Lists, Lit, Node, Player, Prefix};

/// A smaller graph costs little to copy, and is faster to read in one piece.
const SHARED_WIRES: usize = if cfg!(debug_assertions) { 16 } else { 1 << 18 };

/// One form of the user's formula: as read, as preprocessed, or with its gates recovered.
#[derive(Clone, Debug)]
pub struct View {
    pub prefix: Prefix,
    /// Starts with the variables of `prefix`, at the edges that `Edge::of_var` gives.
    pub aig: Aig,
    pub root: Edge,
}

impl View {
    /// The clones of a large view share its graph.
    pub fn new(prefix: Prefix, mut aig: Aig, root: Edge) -> View {
        if aig.wire_count() >= SHARED_WIRES {
            aig.freeze();
        }
        View { prefix, aig, root }
    }

    pub fn of_formula(formula: &Formula) -> View {
        let (aig, root) = formula.to_aig();
        View::new(formula.prefix.clone(), aig, root)
    }

    pub fn of_cnf(prefix: &Prefix, cnf: &Cnf) -> View {
        let mut aig = Aig::with_prefix(prefix);
        let root = aig.add_cnf(cnf, Edge::of_lit);
        View::new(prefix.clone(), aig, root)
    }
}

/// The graph of a view with all that a run has added to it, and the lemmas about that graph.
#[derive(Clone, Debug, Default)]
pub struct Workbench {
    pub aig: Aig,
    pub journal: Journal,
}

impl Workbench {
    /// Removes the steps so far, and lists the gates from `first_node` on.
    pub fn take_batch(&mut self, first_node: usize, spent: Vec<Lemma>) -> Batch {
        let gates = (first_node..self.aig.node_count()).map(|at| self.aig.inputs(Node::new(at)));
        Batch { gates: gates.collect(), journal: self.journal.take_steps(), spent }
    }
}

/// The next part of a journal that is checked while it is written. It has no copies.
#[derive(Clone, Debug)]
pub struct Batch {
    /// The inputs of each new gate.
    pub gates: Lists<Edge>,
    pub journal: Journal,
    /// Lemmas that no later batch cites. One may be listed again.
    pub spent: Vec<Lemma>,
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub winner: Player,
    /// A winning value for each variable of the view's outermost block, if the winner owns it.
    pub outer_move: Vec<Lit>,
    /// The empty lemma, from the loser's premise.
    pub refutation: Lemma,
}
