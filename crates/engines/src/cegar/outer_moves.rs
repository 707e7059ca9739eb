//! First moves that have won earlier calls. Trying one again is far cheaper than a search.

use super::incremental::Conclusion;
use super::sharing::Reply;
use formula::{Aig, Block, Edge, Level};
use sat::Simulation;
use support::Budget;

/// One for each bit of a simulated word.
const KEPT: usize = 64;

pub struct OuterMove {
    /// Sorted, without the selectors.
    pub edges: Vec<Edge>,
    /// How it won, until the formula changes.
    pub conclusion: Option<Conclusion>,
}

#[derive(Default)]
pub struct OuterMoves(Vec<OuterMove>);

/// What a move must make true.
pub struct Test<'a> {
    /// Edges of the first block that are true in place of the move's own.
    pub pinned: &'a [Edge],
    /// An edge of the first two blocks.
    pub goal: Edge,
    /// Moves of the second block, under each of which the goal must hold.
    pub replies: &'a [Reply],
}

impl OuterMoves {
    pub fn remember(&mut self, won: OuterMove) {
        self.0.retain(|other| other.edges != won.edges);
        self.0.push(won);
        self.0.drain(..self.0.len().saturating_sub(KEPT));
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn forget_conclusions(&mut self) {
        self.0.iter_mut().for_each(|won| won.conclusion = None);
    }

    /// The latest move that still has its conclusion, and makes these variables true.
    pub fn proved(&self, assumptions: &[Edge]) -> Option<&OuterMove> {
        let has = |won: &OuterMove, edge: &Edge| won.edges.binary_search(edge).is_ok();
        let mut proved = self.0.iter().rev().filter(|won| won.conclusion.is_some());
        proved.find(|won| assumptions.iter().all(|edge| has(won, edge)))
    }

    /// The sorted true variables of the latest move that passes.
    pub fn sift(
        &self,
        aig: &Aig,
        blocks: &[Block],
        test: Test,
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        let mut passes = u64::MAX.checked_shr((KEPT - self.0.len()) as u32)?;
        let word = |variable: Edge| {
            let pinned = [variable, !variable].map(|it| test.pinned.binary_search(&it).is_ok());
            let is_true = |won: &OuterMove| {
                pinned[0] || !pinned[1] && won.edges.binary_search(&variable).is_ok()
            };
            self.0.iter().rev().fold(0, |word, won| word << 1 | u64::from(is_true(won)))
        };
        let mut simulation = Simulation::new(aig, &[test.goal], Level(0));
        let inputs = Vec::from_iter(simulation.inputs().iter().map(|node| node.edge()));
        let mut words = Vec::from_iter(inputs.iter().map(|&input| word(input)));
        budget.charge((self.0.len() * inputs.len()) as u64);
        let no_reply = [Reply::new()];
        for reply in if test.replies.is_empty() { &no_reply } else { test.replies } {
            for (block, values) in reply {
                for (&var, &value) in blocks[*block].vars.iter().zip(values) {
                    if let Ok(index) = inputs.binary_search(&Edge::of_var(var)) {
                        words[index] = u64::from(value).wrapping_neg();
                    }
                }
            }
            simulation.run(aig, &words, budget);
            passes &= simulation.word(test.goal);
            passes.checked_ilog2()?;
        }
        let edges = self.0[passes.ilog2() as usize].edges.iter().copied();
        let own = edges.filter(|&edge| test.pinned.binary_search(&!edge).is_err());
        let mut ones = Vec::from_iter(own.chain(test.pinned.iter().copied()));
        ones.retain(|edge| !edge.is_negated());
        ones.sort_unstable();
        Some(ones)
    }
}
