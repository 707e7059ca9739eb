//! What a lost play teaches an earlier block.

use super::block_solver::BlockSolver;
use super::expansion::{Move, Path};
use super::shortcuts;
use super::{Cegar, Expansion, Refinement};
use formula::Edge;
use std::rc::Rc;
use std::slice::from_ref;
use support::{Budget, Lemma, SHRUNK};

/// Copies are the fastest way to fill memory, at over 100 bytes for each gate input. They may take
/// this many inputs at once, and then one more every so many ticks, up to the most.
const FIRST_COPIED_WIRES: u64 = 2_500_000;
const TICKS_PER_COPIED_WIRE: u64 = 512;
const MOST_COPIED_WIRES: u64 = 16_000_000;
/// An expansion copies all later blocks, and settles few. A longer prefix gets less in proportion.
const BLOCKS_WORTH_EXPANDING: usize = 512;

/// The moves of a block with at most this many variables are soon all tried, and need no guesses.
const FEW_MOVES_BITS: usize = if SHRUNK { 1 } else { 6 };

/// Sweeping starts only while it has had less than one part in so many of the ticks.
const SWEEPING_SHARE: u64 = 10;

impl Cegar {
    /// Rewrites a broken refinement clause until it ends in a block of its own player, or in the outermost.
    pub(super) fn put_in_opponents_moves(&mut self, mut refinement: Refinement) -> Refinement {
        while let Some(block @ 1..) = self.last_block_of(&refinement.clause)
            && self.owner(block) != refinement.player
        {
            let played = self.current_move(block);
            refinement.lemma = self.expander.cofactor(
                &mut self.bench,
                &mut refinement.clause,
                refinement.lemma,
                &played,
            );
        }
        refinement
    }

    /// Tells the `blamed` block about the opponent's moves up to the block that `lost_at`.
    pub(super) fn refine_by_expansion(
        &mut self,
        blamed: usize,
        lost_at: usize,
        budget: &mut Budget,
    ) {
        let last = self.blocks.len() - 1;
        let needs_copies = blamed + 1 < last;
        let may_copy = self.may_copy(budget.spent());
        let expands = match self.options.expansion {
            Expansion::Never => false,
            Expansion::Innermost => lost_at == last,
            Expansion::Recursive => true,
        };
        if needs_copies && !(may_copy && expands) {
            return;
        }
        let moves: Vec<Rc<Move>> =
            (blamed + 1..lost_at).step_by(2).map(|block| self.current_move(block)).collect();
        let (tails, fresh) =
            self.solvers.get_mut(lost_at).map_or((vec![Vec::new()], 1), BlockSolver::take_paths);
        let (learned, forced) =
            (self.learn_move(blamed + 1, budget), self.force_move(blamed + 1, budget));
        let led_by = |first: &Rc<Move>, tail: &Path| [from_ref(first), &moves[1..], tail].concat();
        for first in learned.iter().chain(&forced) {
            self.add_general_expansion(blamed, &led_by(first, &tails[0]), budget);
        }
        // Few paths are determined all along, and each covers many plays. So they are passed on.
        let strategies = forced.iter().flat_map(|first| tails.iter().map(|it| led_by(first, it)));
        let mut strategies =
            Vec::from_iter(strategies.filter(|path| path.iter().all(|it| it.is_determined)));
        strategies.iter().for_each(|path| _ = self.add_expansion(blamed, path));
        let mut paths = Vec::new();
        // An old expansion is news too when it comes after other moves.
        for (age, tail) in tails.iter().enumerate() {
            if age >= fresh && !paths.is_empty() {
                break;
            }
            let path = [&moves[..], tail].concat();
            if !needs_copies || self.add_expansion(blamed, &path).is_some() {
                paths.insert(0, path);
            }
        }
        if self.options.expansion == Expansion::Recursive && blamed >= 2 {
            strategies.extend(paths);
            self.solvers[blamed].note_paths(strategies);
        } else if let (Some(member), Some(path), 0) = (&self.member, paths.last(), blamed) {
            member.post(path.iter().map(|it| it.to_values(self.blocks[0].level)).collect());
        }
    }

    /// Expands the first block by the replies that other engines have found.
    pub(super) fn adopt_replies(&mut self) {
        for reply in self.member.as_mut().map(|member| member.news()).unwrap_or_default() {
            if self.blocks.len() > 2 && !self.may_copy(0) {
                return;
            }
            let constants = |(block, values): (usize, Vec<bool>)| {
                Rc::new(Move::new(&self.blocks[block], values.into_iter().map(Edge::constant)))
            };
            let path = Vec::from_iter(reply.into_iter().map(constants));
            self.statistics.shared_moves += u64::from(self.add_expansion(0, &path).is_some());
        }
    }

    /// `ticks` are those of this turn.
    fn may_copy(&self, ticks: u64) -> bool {
        let earned = (self.statistics.ticks + ticks) / TICKS_PER_COPIED_WIRE;
        let allowed = (FIRST_COPIED_WIRES + earned).min(MOST_COPIED_WIRES)
            / self.blocks.len().div_ceil(BLOCKS_WORTH_EXPANDING) as u64;
        self.allows_copies && self.expander.wires() < allowed
    }

    fn learn_move(&mut self, block: usize, budget: &mut Budget) -> Option<Rc<Move>> {
        if !self.options.learns_functions || self.blocks[block].vars.len() <= FEW_MOVES_BITS {
            return None;
        }
        let (learner, spent) = (&mut self.learners[block], self.statistics.ticks + budget.spent());
        let [seen, target] = [block - 1, block].map(|index| &self.blocks[index]);
        learner.observe(&self.play, seen, target, budget);
        let terms = learner.guess(&mut self.bench.aig, seen, spent, budget)?;
        self.statistics.learned_moves += 1;
        Some(Rc::new(Move::new(target, terms)))
    }

    fn force_move(&mut self, block: usize, budget: &mut Budget) -> Option<Rc<Move>> {
        let (forcing, block) = (self.forcings.get(block)?.as_ref()?, &self.blocks[block]);
        let aig = &mut self.bench.aig;
        let forced = forcing.generalise(aig, block, &mut self.play, &mut self.rewriter, budget)?;
        self.statistics.forced_moves += 1;
        Some(Rc::new(forced))
    }

    /// Adds the goal of `block` under `path`, and returns it if it is news.
    fn add_expansion(&mut self, block: usize, path: &[Rc<Move>]) -> Option<(Edge, Lemma)> {
        let (goal, lemma) = self.goal(self.owner(block));
        let (instance, lemma) = self.expander.expand(&mut self.bench, goal, lemma, path)?;
        self.statistics.expansions += 1;
        self.solvers[block].add(&mut self.bench, &[instance], lemma);
        Some((instance, lemma))
    }

    /// Like `add_expansion`, for a path that starts with functions. If these are a winning strategy,
    /// the expansion is false, often for many local reasons that sweeping finds faster than search.
    fn add_general_expansion(&mut self, block: usize, path: &[Rc<Move>], budget: &mut Budget) {
        let Some(instance) = self.add_expansion(block, path) else { return };
        let before = budget.spent();
        if SWEEPING_SHARE * self.statistics.sweeping_ticks > self.statistics.ticks + before {
            return;
        }
        let goal = self.goal(self.owner(block)).0;
        if let Some(empty) = shortcuts::refute_instance(&mut self.bench, goal, instance, budget) {
            self.statistics.swept_expansions += 1;
            self.solvers[block].add(&mut self.bench, &[], empty);
        }
        self.statistics.sweeping_ticks += budget.spent() - before;
    }

    fn current_move(&self, block: usize) -> Rc<Move> {
        let block = &self.blocks[block];
        let values = block.vars.iter().map(|&var| self.play.value(Edge::of_var(var)));
        Rc::new(Move::new(block, values.map(Edge::constant)))
    }
}
