//! Decides a formula by case splitting where its quantifiers stand, without prenexing (Egly and
//! Lonsing, Basic Deduction Concepts for Quantified Boolean Formulas).
//!
//! Miniscoping first divides the formula into closed *parts* under a *skeleton* of conjunctions
//! and disjunctions. The caller has each needed part searched, or supplies its answer. The search
//! substitutes nothing: it keeps an assignment, and each result is a finding "under these literals,
//! this subformula has this value". Findings are sequents, so the proof is the list of the findings.

mod cache;
mod counters;
mod evaluation;
mod finding;
mod goal;
mod look;
mod search;
mod skeleton;

use crate::Counter;
use formats::sequents::{Proof, Rule};
use formula::tree::{Id, Tree};
use formula::{Lit, Player, Var};
use rustc_hash::FxHashSet;
use search::Search;
use skeleton::Skeleton;
use support::{Budget, OutOfTicks};

/// A closed subformula that is decided on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part(usize);

#[derive(Clone, Debug)]
pub struct Solution {
    pub winner: Player,
    /// A winning value for each variable of the tree's leading block, if the winner owns it.
    pub outer_move: Vec<Lit>,
    /// Its formulas are in the forest of the tree.
    pub proof: Option<Proof>,
    pub statistics: Vec<(Counter, u64)>,
}

pub struct Split<'a> {
    search: Search<'a>,
    skeleton: Skeleton,
}

/// Decides `tree` by search alone.
pub fn solve(tree: &mut Tree, proves: bool, budget: &mut Budget) -> Result<Solution, OutOfTicks> {
    let mut split = Split::new(tree, proves);
    for part in split.decide_easy_parts(budget) {
        if split.needs(part) {
            split.search(part, budget)?;
        }
    }
    Ok(split.finish())
}

impl<'a> Split<'a> {
    pub fn new(tree: &'a mut Tree, proves: bool) -> Split<'a> {
        let (leading, normal) = (tree.leading_block().len(), tree.forest.nnf(tree.root));
        // A constant has lost its quantifiers.
        let leading = if tree.forest.is_quantifier(normal) { leading } else { 0 };
        let mut search = Search::new(tree, proves);
        Split { skeleton: Skeleton::new(&mut search, normal, leading), search }
    }

    /// The tree, whose forest also holds the parts.
    pub fn tree(&self) -> &Tree {
        self.search.log.tree
    }

    pub fn formula(&self, part: Part) -> Id {
        self.skeleton.formula(part).0
    }

    /// Whether miniscoping has found more than one part.
    pub fn is_divided(&self) -> bool {
        self.skeleton.parts().len() > 1
    }

    /// Whether the answer may still depend on `part`.
    pub fn needs(&self, part: Part) -> bool {
        self.skeleton.needs(part)
    }

    /// Gives each part a short search, so that a hard part does not hide an easy one that decides.
    /// Returns those that are still needed, smallest first.
    pub fn decide_easy_parts(&mut self, budget: &mut Budget) -> Vec<Part> {
        const TICKS: u64 = 200_000;
        const TICKS_PER_NODE: u64 = 200;
        let node_count = self.tree().forest.node_count() as u64;
        let size = |part| node_count.min(self.tree().forest.size(self.formula(part)).into());
        let mut parts: Vec<_> =
            self.skeleton.parts().into_iter().map(|it| (size(it), it)).collect();
        parts.sort_by_key(|entry| entry.0);
        parts.retain(|&(size, part)| {
            let limit = TICKS + TICKS_PER_NODE * size;
            self.needs(part) && budget.with_limit(limit, |it| self.search(part, it)).is_err()
        });
        parts.into_iter().map(|entry| entry.1).filter(|&part| self.needs(part)).collect()
    }

    /// Decides a needed part. If the budget ends first, what has been learned stays.
    pub fn search(&mut self, part: Part, budget: &mut Budget) -> Result<(), OutOfTicks> {
        let (formula, leading) = self.skeleton.formula(part);
        let (finding, outer_move) = self.search.run(formula, leading, budget)?;
        self.skeleton.settle(part, finding, outer_move, &mut self.search.log);
        Ok(())
    }

    /// Takes the answer of a needed part from elsewhere. The proof cites it as given. If the winner
    /// owns the first quantifiers of the part, `value_of` must have winning values for them.
    pub fn accept(&mut self, part: Part, winner: Player, value_of: impl Fn(Var) -> bool) {
        let (formula, leading) = self.skeleton.formula(part);
        let binders = self.tree().forest.chain(formula).binders;
        let outer_move =
            binders[..leading].iter().map(|&(_, var)| var.lit(value_of(var))).collect();
        let finding = self.search.log.derive(Rule::Given, formula, winner.goal(), Vec::new(), &[]);
        self.skeleton.settle(part, finding, outer_move, &mut self.search.log);
    }

    /// # Panics
    /// If a part is still needed.
    pub fn finish(mut self) -> Solution {
        let (finding, moves) = self.skeleton.result().expect("no part is needed any more");
        let winner = Player::winner_of(finding.truth);
        let moves: FxHashSet<Lit> = moves.into_iter().collect();
        let block = self.tree().leading_block().into_iter().filter(|binder| binder.0 == winner);
        let outer_move = block.map(|(_, var)| var.lit(moves.contains(&var.positive()))).collect();
        let root = self.tree().root;
        self.search.log.restate(Rule::Nnf(finding.side()), root, &finding);
        let mut statistics = vec![(Counter::Parts, self.skeleton.parts().len() as u64)];
        statistics.extend(self.search.counters.listed());
        let proof = self.search.log.proof.map(|proof| proof.trimmed());
        statistics
            .extend(proof.iter().map(|proof| (Counter::ProofSteps, proof.step_count() as u64)));
        Solution { winner, outer_move, proof, statistics }
    }
}
