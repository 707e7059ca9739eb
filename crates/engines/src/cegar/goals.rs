//! The two ends of a run: the goals that the blocks start with, and the answer.

use super::{Cegar, Refinement, nesting};
use formula::{Edge, Player};
use support::{Answer, Hint, Lemma};

impl Cegar {
    /// Gives the blocks of `player` the parts of the matrix that they start with.
    pub(super) fn hand_out_goal(&mut self, player: Player, (goal, lemma): (Edge, Lemma)) {
        for block in 0..self.blocks.len() {
            if self.owner(block) == player
                && (self.options.looks_ahead || block + 1 == self.blocks.len())
            {
                self.solvers[block].add(&mut self.bench, &[goal], lemma);
            }
        }
        if self.options.looks_ahead {
            return;
        }
        for (conjunct, lemma) in nesting::level_parts(&mut self.bench, goal, lemma) {
            let block =
                self.last_block_of(&[conjunct]).filter(|&block| block + 1 < self.blocks.len());
            if let Some(block) = block.filter(|&block| self.owner(block) == player) {
                self.solvers[block].add(&mut self.bench, &[conjunct], lemma);
            }
        }
    }

    /// Ends the run with a broken refinement clause that only the opponent's outer move can affect.
    pub(super) fn conclude(&mut self, refinement: &Refinement) -> Answer {
        let winner = refinement.player.opponent();
        let vars = self.blocks.first().filter(|block| block.level.player() == winner);
        let vars = vars.map_or(&[][..], |block| &block.vars).iter();
        let outer_move: Vec<_> =
            vars.map(|&var| var.lit(self.play.value(Edge::of_var(var)))).collect();
        let edges: Vec<Edge> = outer_move.iter().map(|&lit| Edge::of_lit(lit)).collect();
        let cone = self.bench.aig.cone(refinement.clause.iter().copied()).into_iter();
        let gates: Vec<_> = cone.map(|node| Hint::gate(node.edge())).collect();
        let refutation = self.bench.journal.conclude(refinement.lemma, &edges, &gates);
        Answer { winner, outer_move, refutation }
    }
}
