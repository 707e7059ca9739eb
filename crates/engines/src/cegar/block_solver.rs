//! The solver of one block.

use super::Options;
use super::expansion::Path;
use super::hard_calls::CallKey;
use super::play::Play;
use super::shortcuts::{Shortcuts, Verdict};
use formula::{Block, Edge};
use rustc_hash::{FxBuildHasher, FxHashSet};
use sat::{Core, Outcome, Solver};
use std::hash::BuildHasher;
use support::{Budget, Hint, Lemma, OutOfTicks, Workbench};

/// Passing on every path would multiply their number with each pair of blocks.
const PATHS_PASSED_ON: usize = 4;
const PATHS_KEPT: usize = 16;
/// A suggested move leaves only the copies of later replies to be found.
const SUGGESTION_CONFLICTS: u64 = 1000;

pub struct BlockSolver {
    solver: Solver,
    /// For the last block, while its lemmas are units.
    shortcuts: Option<Box<Shortcuts>>,
    /// The solver's cut edges, outermost first, so that cores blame early blocks.
    cut: Vec<Edge>,
    assumptions: Vec<Edge>,
    /// Values of its own variables that the block must play.
    pub pinned: Vec<Edge>,
    /// A move that the next call tries first.
    pub suggestion: Vec<Edge>,
    /// Of its level, and then of each lemma.
    hash: CallKey,
    /// Its lemmas as units, if it only assumes them. Then all that it learns outlasts them.
    assumed: Option<Vec<(Edge, Lemma)>>,
    /// The latest expansions, and how many of them were added since the block last lost.
    paths: Vec<Path>,
    new_paths: usize,
}

impl BlockSolver {
    pub fn new(block: &Block, is_last: bool, options: &Options) -> BlockSolver {
        let mut solver = Solver::refining(options.backend, options.first, block.level);
        if !is_last {
            block.vars.iter().for_each(|&var| solver.declare(!Edge::of_var(var)));
        }
        BlockSolver {
            solver,
            shortcuts: is_last.then(|| Box::new(Shortcuts::new(block.level, options.patience))),
            cut: Vec::new(),
            assumptions: Vec::new(),
            pinned: Vec::new(),
            suggestion: Vec::new(),
            hash: block.level.index() as CallKey,
            assumed: None,
            paths: Vec::new(),
            new_paths: 0,
        }
    }

    /// A solver whose lemmas can be taken back.
    pub fn assuming(block: &Block, options: &Options) -> BlockSolver {
        BlockSolver { assumed: Some(Vec::new()), ..BlockSolver::new(block, false, options) }
    }

    /// Takes back the lemmas that it assumes.
    pub fn take_lemmas(&mut self) -> Vec<(Edge, Lemma)> {
        self.assumed.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn add(&mut self, bench: &mut Workbench, clause: &[Edge], lemma: Lemma) {
        if let Some(assumed) = &mut self.assumed {
            let edge = bench.aig.or(clause.iter().copied());
            self.solver.prepare(bench, edge);
            let unit = bench.journal.propagation(&[edge], &[Hint::gate(edge), lemma.into()]);
            return assumed.push((edge, unit));
        }
        self.solver.add_lemma(bench, clause, lemma);
        self.hash = FxBuildHasher.hash_one((self.hash, clause));
        match (&mut self.shortcuts, clause) {
            (Some(shortcuts), &[unit]) => shortcuts.add(unit, lemma),
            _ => self.shortcuts = None,
        }
    }

    /// Extends `play` by a move of `block`, or returns the values that leave it none.
    pub fn play(
        &mut self,
        block: &Block,
        bench: &mut Workbench,
        play: &mut Play,
        minimises: bool,
        budget: &mut Budget,
    ) -> Result<Option<Core<Edge>>, OutOfTicks> {
        self.watch_new_cut_edges(bench, play);
        // An edge that is true harms no clause, so the solver is free to choose it.
        self.assumptions.clone_from(&self.pinned);
        self.assumptions.extend(self.assumed.iter().flatten().map(|unit| unit.0));
        self.assumptions
            .extend(self.cut.iter().filter(|&&edge| !play.value(edge)).map(|&edge| !edge));
        budget.charge(self.cut.len() as u64 / 2);
        let mut outcome = self.try_suggestion(bench, budget)?;
        let mut shortcuts =
            self.shortcuts.as_mut().filter(|_| self.pinned.is_empty() && outcome.is_none());
        if let Some(shortcuts) = shortcuts.as_mut().filter(|shortcuts| shortcuts.is_due()) {
            if let Some(conflicts) = shortcuts.patience() {
                outcome = self.solver.solve_briefly(bench, &self.assumptions, conflicts, budget)?;
            }
            match outcome
                .is_none()
                .then(|| shortcuts.attempt(bench, play, &self.cut, budget))
                .flatten()
            {
                Some(Verdict::Lost(core)) => return Ok(Some(core)),
                Some(Verdict::Move(ones)) => {
                    play.make_move(&bench.aig, block, |edge| ones.binary_search(&edge).is_ok());
                    return Ok(None);
                }
                None => {}
            }
        }
        let before = budget.spent();
        let outcome =
            outcome.map_or_else(|| self.solver.solve(bench, &self.assumptions, budget), Ok);
        if let Some(shortcuts) = shortcuts {
            shortcuts.note_plain_call(budget.spent() - before);
        }
        match outcome? {
            Outcome::Satisfiable => {
                play.make_move(&bench.aig, block, |edge| self.solver.value(edge).unwrap_or(false));
                Ok(None)
            }
            Outcome::Unsatisfiable(mut core) => {
                core.assumptions.sort_by_key(|edge| bench.aig.level(edge.node()));
                if minimises {
                    core = self.solver.minimise(bench, core, budget);
                }
                Ok(Some(self.without_lemmas(bench, core)))
            }
        }
    }

    /// Tells apart its calls, by what the last one asked.
    pub fn call_key(&self) -> CallKey {
        FxBuildHasher.hash_one((self.hash, &self.assumptions))
    }

    /// Has an outcome only if the suggestion is a good move.
    fn try_suggestion(
        &mut self,
        bench: &mut Workbench,
        budget: &mut Budget,
    ) -> Result<Option<Outcome<Edge>>, OutOfTicks> {
        if self.suggestion.is_empty() {
            return Ok(None);
        }
        let mut edges = std::mem::take(&mut self.suggestion);
        edges.extend_from_slice(&self.assumptions);
        let outcome = self.solver.solve_briefly(bench, &edges, SUGGESTION_CONFLICTS, budget)?;
        Ok(outcome.filter(|outcome| *outcome == Outcome::Satisfiable))
    }

    fn without_lemmas(&self, bench: &mut Workbench, mut core: Core<Edge>) -> Core<Edge> {
        let Some(assumed) = &self.assumed else { return core };
        let mut rest: FxHashSet<Edge> = core.assumptions.iter().copied().collect();
        let used = assumed.iter().filter(|unit| rest.remove(&unit.0)).map(|unit| unit.1);
        let hints = Vec::from_iter(used.chain([core.lemma]).map(Hint::from));
        core.assumptions.retain(|edge| rest.contains(edge));
        let clause = Vec::from_iter(core.assumptions.iter().map(|&edge| !edge));
        Core { lemma: bench.journal.propagation(&clause, &hints), ..core }
    }

    /// The calls that simulation has settled, and those that sweeping has.
    pub fn shortcut_counts(&self) -> [u64; 2] {
        self.shortcuts.as_ref().map_or([0; 2], |it| [it.simulated_moves, it.swept_calls])
    }

    pub fn scramble(&mut self, block: &Block, rng: &mut fastrand::Rng) {
        for &var in &block.vars {
            self.solver.prefer(Edge::of_lit(var.lit(rng.bool())));
        }
    }

    pub fn note_paths(&mut self, paths: Vec<Path>) {
        self.new_paths += paths.len();
        self.paths.extend(paths);
        self.paths.drain(..self.paths.len().saturating_sub(PATHS_KEPT));
    }

    /// The expansions, latest first, or else the empty path. The number says how many of them
    /// to pass on in any case: those since this block last lost.
    pub fn take_paths(&mut self) -> (Vec<Path>, usize) {
        let fresh = std::mem::take(&mut self.new_paths).min(PATHS_PASSED_ON);
        match self.paths.len() {
            0 => (vec![Vec::new()], 1),
            _ => (self.paths.iter().rev().cloned().collect(), fresh),
        }
    }

    pub fn forget_paths(&mut self) {
        self.paths.clear();
        self.new_paths = 0;
    }

    /// Prepares for another [`Play`].
    pub fn forget_cut(&mut self) {
        self.cut.clear();
    }

    pub fn var_count(&self) -> usize {
        self.solver.var_count()
    }

    pub fn conflicts(&self) -> [u64; 2] {
        self.solver.conflicts()
    }

    fn watch_new_cut_edges(&mut self, bench: &Workbench, play: &mut Play) {
        let new = &self.solver.cut_edges()[self.cut.len()..];
        if !new.is_empty() {
            new.iter().for_each(|&edge| play.watch(&bench.aig, edge));
            self.cut.extend_from_slice(new);
            self.cut.sort_by_key(|edge| bench.aig.level(edge.node()));
        }
    }
}
