//! What an engine is given, what it works on, and what it gives back.

use crate::{Journal, Lemma};
use formula::{Aig, Cnf, Edge, Formula, Lists, Lit, Node, Player, Prefix};

/// One form of the user's formula: as read, as preprocessed, or with its gates recovered.
#[derive(Clone, Debug)]
pub struct View {
    pub prefix: Prefix,
    /// Starts with the variables of `prefix`, at the edges that `Edge::of_var` gives.
    pub aig: Aig,
    pub root: Edge,
}

impl View {
    pub fn of_formula(formula: &Formula) -> View {
        let (aig, root) = formula.to_aig();
        View { prefix: formula.prefix.clone(), aig, root }
    }

    pub fn of_cnf(prefix: &Prefix, cnf: &Cnf) -> View {
        let mut aig = Aig::with_prefix(prefix);
        let root = aig.add_cnf(cnf, Edge::of_lit);
        View { prefix: prefix.clone(), aig, root }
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
    pub fn take_batch(&mut self, first_node: usize) -> Batch {
        let gates = (first_node..self.aig.node_count()).map(|at| self.aig.inputs(Node::new(at)));
        Batch { gates: gates.collect(), journal: self.journal.take_steps() }
    }
}

/// The next part of a journal that is checked while it is written. It has no copies.
#[derive(Clone, Debug)]
pub struct Batch {
    /// The inputs of each new gate.
    pub gates: Lists<Edge>,
    pub journal: Journal,
}

#[derive(Clone, Debug)]
pub struct Answer {
    pub winner: Player,
    /// A winning value for each variable of the view's outermost block, if the winner owns it.
    pub outer_move: Vec<Lit>,
    /// The empty lemma, from the loser's premise.
    pub refutation: Lemma,
}
