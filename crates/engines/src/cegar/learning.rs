//! Guesses the opponent's strategy from its past moves, as small decision trees (Janota, "Towards
//! Generalization in QBF Solving via Machine Learning", 2018).
//!
//! Where the opponent just mirrors a variable, each constant move refutes a single candidate, and
//! the function refutes them all. A wrong guess costs time, but is still a legal move.

use super::play::Play;
use formula::{Aig, Block, Edge};
use rustc_hash::FxHashMap;
use support::{Budget, SHRUNK};

/// One bit a play, the latest lowest.
type Samples = u128;

const FIRST_PERIOD: u64 = if SHRUNK { 2 } else { 16 };
const LONGEST_PERIOD: u64 = 64;
const TREE_DEPTH: u32 = 3;
/// Guessing may take one part in this many of the engine's ticks.
const TICK_SHARE: u64 = 5;
/// Growing trees takes the product of the sizes of two blocks. One guess stops it after its share
/// of the ticks, or after this many if that is more.
const GROWING_TICKS: u64 = 3_000_000;

#[derive(Clone)]
enum Tree {
    Leaf(bool),
    /// The index of a variable, and the trees for true and for false.
    Split(usize, Box<[Tree; 2]>),
}

#[derive(Default)]
pub struct Learner {
    features: Vec<Samples>,
    targets: Vec<Samples>,
    trees: Vec<Tree>,
    observed: u64,
    next_guess: u64,
    ticks: u64,
}

impl Learner {
    /// Notes that the move of `target` has refuted the move of `seen`.
    pub fn observe(&mut self, play: &Play, seen: &Block, target: &Block, budget: &mut Budget) {
        for (history, block) in [(&mut self.features, seen), (&mut self.targets, target)] {
            history.resize(block.vars.len(), 0);
            for (samples, &var) in history.iter_mut().zip(&block.vars) {
                *samples = *samples << 1 | Samples::from(play.value(Edge::of_var(var)));
            }
            budget.charge(block.vars.len() as u64 / 4);
        }
        self.observed += 1;
    }

    /// Whether the next candidate should be a random one. A solver's successive models differ
    /// too little to tell which variable a reply follows.
    pub fn wants_variety(&self) -> bool {
        self.observed >= FIRST_PERIOD && self.observed - (1 << self.observed.ilog2()) < FIRST_PERIOD
    }

    /// Now and then, a term over `seen` for each variable of the target block.
    pub fn guess(
        &mut self,
        aig: &mut Aig,
        seen: &Block,
        engine_ticks: u64,
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        if self.observed < self.next_guess.max(FIRST_PERIOD)
            || self.ticks * TICK_SHARE > engine_ticks
        {
            return None;
        }
        self.next_guess = self.observed + (self.observed / 4).clamp(FIRST_PERIOD, LONGEST_PERIOD);
        let window = Samples::MAX >> u64::from(Samples::BITS).saturating_sub(self.observed);
        let varies = |&index: &usize| !is_constant(self.features[index], window);
        let varied: Vec<usize> = (0..self.features.len()).filter(varies).collect();
        let mirrors = mirrors(&self.features, &varied, window);
        let tick_limit = GROWING_TICKS.max(engine_ticks / TICK_SHARE);
        let ticks = 4 * varied.len() as u64;
        let mut grower = Grower { features: &self.features, varied, ticks, tick_limit };
        self.trees.resize(self.targets.len(), Tree::Leaf(false));
        for (tree, &target) in self.trees.iter_mut().zip(&self.targets) {
            // A tree that still fits may know about variables that have stopped varying.
            if (tree.predict(&self.features) ^ target) & window != 0 {
                let mirror = mirrors.get(&(target & window)).cloned();
                let found = mirror.or_else(|| grower.grow(target, window, TREE_DEPTH));
                *tree = found.unwrap_or(Tree::Leaf(target & 1 == 1));
            }
        }
        self.ticks += grower.ticks;
        budget.charge(grower.ticks);
        let is_function = self.trees.iter().any(|tree| matches!(tree, Tree::Split(..)));
        is_function.then(|| self.trees.iter().map(|tree| tree.term(aig, seen)).collect())
    }
}

/// By its samples in `window`: the tree that copies or negates the first feature that fits.
fn mirrors(features: &[Samples], varied: &[usize], window: Samples) -> FxHashMap<Samples, Tree> {
    let mut mirrors = FxHashMap::default();
    for &index in varied {
        for (samples, copies) in [(features[index], true), (!features[index], false)] {
            let tree = || Tree::Split(index, Box::new([copies, !copies].map(Tree::Leaf)));
            mirrors.entry(samples & window).or_insert_with(tree);
        }
    }
    mirrors
}

struct Grower<'a> {
    features: &'a [Samples],
    varied: Vec<usize>,
    ticks: u64,
    tick_limit: u64,
}

impl Grower<'_> {
    /// A tree that predicts `target` on the samples of `window`, if a greedy search finds one.
    fn grow(&mut self, target: Samples, window: Samples, depth: u32) -> Option<Tree> {
        if is_constant(target, window) {
            return Some(Tree::Leaf(target & window != 0));
        }
        let depth = depth.checked_sub(1).filter(|_| self.ticks < self.tick_limit)?;
        self.ticks += 2 * self.varied.len() as u64;
        let halves = |index: usize| [window & self.features[index], window & !self.features[index]];
        let impurity =
            |&index: &usize| halves(index).map(|half| gini(target, half)).iter().sum::<u32>();
        let best = self.varied.iter().copied().min_by_key(impurity)?;
        let [high, low] = halves(best);
        let children = [self.grow(target, high, depth)?, self.grow(target, low, depth)?];
        Some(Tree::Split(best, Box::new(children)))
    }
}

impl Tree {
    fn predict(&self, features: &[Samples]) -> Samples {
        match self {
            Tree::Leaf(value) => Samples::MAX * Samples::from(*value),
            Tree::Split(index, children) => {
                let [high, low] = children.each_ref().map(|child| child.predict(features));
                features[*index] & high | !features[*index] & low
            }
        }
    }

    fn term(&self, aig: &mut Aig, seen: &Block) -> Edge {
        match self {
            Tree::Leaf(value) => Edge::constant(*value),
            Tree::Split(index, children) => {
                let [high, low] = children.each_ref().map(|child| child.term(aig, seen));
                aig.ite(Edge::of_var(seen.vars[*index]), high, low)
            }
        }
    }
}

fn is_constant(samples: Samples, window: Samples) -> bool {
    samples & window == 0 || !samples & window == 0
}

/// How mixed `target` is within `window`, weighted by the window's size.
fn gini(target: Samples, window: Samples) -> u32 {
    let (all, ones) = (window.count_ones(), (target & window).count_ones());
    256 * ones * (all - ones) / all.max(1)
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::{Level, Prefix};

    #[test]
    fn a_guess_on_wide_blocks_stops_growing_trees_and_still_finds_mirrors() {
        let (size, rng) = (3000, &mut fastrand::Rng::with_seed(0));
        let mut random = || (0..size).map(|_| rng.u128(..)).collect::<Vec<_>>();
        let (features, mut targets) = (random(), random());
        targets[size - 1] = !features[7];
        let mut learner = Learner { features, targets, observed: 128, ..Learner::default() };
        let prefix = Prefix::new(vec![Level(0); size]);
        let (seen, budget) = (&prefix.blocks()[0], &mut Budget::unlimited());
        let terms = learner.guess(&mut Aig::with_prefix(&prefix), seen, 0, budget).unwrap();
        assert_eq!(terms[size - 1], !Edge::of_var(seen.vars[7]));
        assert!(budget.spent() < 2 * GROWING_TICKS, "{}", budget.spent());
    }
}
