//! The lemmas of a run, in the calculus that the kernel checks (`check::derivation`).
//!
//! A lemma is a clause over the edges of the run's graph. It holds in every play if one player,
//! the one whose premise it rests on, follows a winning strategy. The empty lemma shows that
//! this player has none. A journal mixes the lemmas of both players, checks nothing, and records
//! nothing when it is off. The kernel later sees only the steps that the empty lemma needs.

mod pages;

use crate::Pages;
use formula::{Edge, Hint, Lemma, Lists, Node};

/// A set of moves of one player, which extends the moves of its parent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BranchId(u32);

impl BranchId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The reason for a lemma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Justification {
    /// The lemma with this index among those that the replay starts from.
    Given(u32),
    /// `gate` implies `input`.
    Conjunct { gate: Edge, input: Edge },
    /// Unit propagation refutes the negation of the clause with this index.
    Propagation(u32),
    /// `lemma` with the opponent's moves of `branch` put in.
    Instance { lemma: Lemma, branch: BranchId },
    /// The opponent, who owns the outermost block, makes this edge of it true for good.
    Commit(Edge),
}

#[derive(Clone, Debug, Default)]
pub struct Journal {
    is_on: bool,
    /// The numbers of steps and of branches that were taken or spilled.
    taken: usize,
    taken_branches: usize,
    /// What was spilled, if this journal spills, and the size at which it does.
    spilled: Option<(Pages, usize)>,
    steps: Vec<Justification>,
    clauses: Lists<Edge>,
    hints: Lists<Hint>,
    parents: Vec<Option<BranchId>>,
    moves: Lists<(Node, Edge)>,
    copies: Vec<(BranchId, Node, Node)>,
}

impl Journal {
    /// A journal that stays in memory, and so can be read back step by step.
    pub fn new(is_on: bool) -> Journal {
        Journal { is_on, ..Journal::default() }
    }

    #[inline]
    pub fn is_on(&self) -> bool {
        self.is_on
    }

    /// The unit lemma "the root of the view has the value that I want". It serves both players,
    /// as no lemma rests on both readings.
    pub fn premise(&mut self) -> Lemma {
        self.given(0)
    }

    /// A lemma from outside, for a journal that does not start from a view.
    pub fn given(&mut self, index: usize) -> Lemma {
        self.push(Justification::Given(index as u32))
    }

    /// The lemma `[!gate, input]`. Unlike a gate hint, using it costs the same for any width.
    #[inline]
    pub fn conjunct(&mut self, gate: Edge, input: Edge) -> Lemma {
        self.push(Justification::Conjunct { gate, input })
    }

    /// The lemma `clause`, whose negation propagates to a conflict through `hints`. Needless
    /// hints are skipped. Hints in the wrong order cost the kernel another pass.
    #[inline]
    pub fn propagation(&mut self, clause: &[Edge], hints: &[Hint]) -> Lemma {
        if !self.is_on {
            return Lemma::default();
        }
        self.hints.push(hints);
        let index = self.clauses.push(clause);
        self.push(Justification::Propagation(index as u32))
    }

    /// Opens a branch that plays a term of earlier variables for each of some variables. These
    /// belong to one player, lie in a later block than the parent's, and not in the outermost.
    pub fn branch(&mut self, parent: Option<BranchId>, moves: &[(Node, Edge)]) -> BranchId {
        if !self.is_on {
            return BranchId::default();
        }
        self.parents.push(parent);
        BranchId((self.taken_branches + self.moves.push(moves)) as u32)
    }

    /// Notes that `copy` stands for the reply `original` to the moves of `branch`, which is the
    /// last branch on its path that moves before `original`.
    pub fn copy(&mut self, branch: BranchId, original: Node, copy: Node) {
        if self.is_on {
            self.copies.push((branch, original, copy));
        }
    }

    /// `lemma` with the moves of `branch` and its ancestors put in, and later replies copied.
    /// A strategy can be drawn from the journal only if no instance needs a copy, and none
    /// leaves a variable that is as late as its first move.
    pub fn instance(&mut self, lemma: Lemma, branch: BranchId) -> Lemma {
        self.push(Justification::Instance { lemma, branch })
    }

    /// The unit lemma of an edge of the outer move.
    pub fn commit(&mut self, edge: Edge) -> Lemma {
        self.push(Justification::Commit(edge))
    }

    /// Ends a refutation. `lemma` has only variables of the outermost block, and is false when
    /// the edges of `outer_move` are true. `hints` propagate the values up to the lemma's edges.
    pub fn conclude(&mut self, lemma: Lemma, outer_move: &[Edge], hints: &[Hint]) -> Lemma {
        let mut all: Vec<Hint> = outer_move.iter().map(|&edge| self.commit(edge).into()).collect();
        all.extend_from_slice(hints);
        all.push(lemma.into());
        self.propagation(&[], &all)
    }

    /// Removes all steps and branches. Later steps can cite the lemmas, but not the branches.
    pub(crate) fn take_steps(&mut self) -> Journal {
        let (taken, taken_branches) = (self.lemma_count(), self.branch_count());
        std::mem::replace(self, Journal { taken, taken_branches, ..Journal::new(self.is_on) })
    }

    /// The number of lemmas so far, wherever their steps are.
    pub fn lemma_count(&self) -> usize {
        self.taken + self.steps.len()
    }

    /// The steps of the last lemmas, which have not been taken or spilled, in order.
    pub fn steps(&self) -> &[Justification] {
        &self.steps
    }

    /// The clause and the hints of a [`Justification::Propagation`].
    pub fn propagation_at(&self, index: u32) -> (&[Edge], &[Hint]) {
        (&self.clauses[index as usize], &self.hints[index as usize])
    }

    /// The number of literals, hints and moves in [`Journal::steps`].
    pub fn item_count(&self) -> usize {
        self.clauses.items().len() + self.hints.items().len() + self.moves.items().len()
    }

    pub fn branch_count(&self) -> usize {
        self.taken_branches + self.parents.len()
    }

    /// The branches that have not been taken or spilled, each with its parent and its moves.
    pub fn branches(
        &self,
    ) -> impl DoubleEndedIterator<Item = (BranchId, Option<BranchId>, &[(Node, Edge)])> {
        let id = |index| BranchId((self.taken_branches + index) as u32);
        (0..self.parents.len()).map(move |at| (id(at), self.parents[at], &self.moves[at]))
    }

    /// The arguments of each call of [`Journal::copy`].
    pub fn copies(&self) -> &[(BranchId, Node, Node)] {
        &self.copies
    }

    #[inline]
    fn push(&mut self, step: Justification) -> Lemma {
        if !self.is_on {
            return Lemma::default();
        }
        let index = self.lemma_count();
        assert!(index < 1 << 31, "the journal has run out of lemma numbers");
        self.steps.push(step);
        if self.spilled.as_ref().is_some_and(|it| self.steps.len() + self.item_count() >= it.1) {
            self.spill();
        }
        Lemma::new(index)
    }
}
