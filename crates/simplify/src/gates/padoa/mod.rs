//! Definitions that no few clauses show, after Slivovsky, "Interpolation-based semantic gate
//! extraction and its applications to QBF preprocessing" (2020).
//!
//! By Padoa's method, the variables before `x` define it if two copies of the matrix cannot agree
//! on them and differ on `x`. An interpolant of that refutation is a definition.

mod interpolant;
mod twins;

use super::{Reconstruction, Standing};
use formula::{Aig, Edge, Level, Player, Prefix, Rewriter, Var};
use sat::Chains;
use support::substitution::{Equation, Substitution};
use support::{Budget, Journal, Lemma, OutOfTicks, View, Workbench};
use twins::Twins;

/// The most resolutions in a refutation. Its interpolant has up to as many wires.
const RESOLUTION_LIMIT: usize = 20_000;

/// The second stage of a reconstruction. It starts from the *base*, the view of the first stage.
#[derive(Clone, Debug)]
pub struct Interpolation {
    /// The graph of the base with the interpolants, and lemmas from the premise of its root.
    pub workbench: Workbench,
    /// The CNF's variable for each variable of the base.
    pub origins: Vec<Var>,
    /// The edge in the base for each variable of the CNF.
    pub edges: Vec<Edge>,
    /// Each defined variable of the base comes after those that its term reads.
    pub equations: Vec<Equation>,
    /// The root of the base, with these terms put in.
    pub conclusion: Lemma,
}

/// Defines what it can of the variables of the view. `standing` is asked about their origins.
pub fn interpolate(
    found: Reconstruction,
    standing: impl Fn(Var) -> Standing,
    budget: &mut Budget,
) -> Reconstruction {
    let standing = |var: Var| match found.view.prefix.is_existential(var) {
        true => standing(found.origins[var.index()]),
        false => Standing::Kept,
    };
    let mut search = Search::new(&found.view);
    // What was found before the budget ended is as good as ever.
    let _ = search.run(&found.view, standing, Miss::GoesOn, budget);
    apply(found, search, budget)
}

/// Defines all variables of the innermost block of the view, or none. Interpolants are larger than
/// the clauses that they come from, which tends to pay only if the formula loses an alternation.
pub fn define_innermost_block(found: Reconstruction, budget: &mut Budget) -> Reconstruction {
    let prefix = &found.view.prefix;
    let innermost = prefix.innermost_level();
    if innermost == Level(0) || innermost.player() == Player::Forall {
        return found;
    }
    let mut search = Search::new(&found.view);
    let standing = |var| Standing::candidate_unless(prefix.level(var) < innermost);
    match search.run(&found.view, standing, Miss::Stops, budget) {
        Ok(true) => apply(found, search, budget),
        Ok(false) | Err(OutOfTicks) => found,
    }
}

fn apply(found: Reconstruction, search: Search, budget: &mut Budget) -> Reconstruction {
    let (base, Search { mut bench, equations }) = (&found.view, search);
    if equations.is_empty() {
        return found;
    }
    let mut substitution = Substitution::new(&equations);
    let premise = bench.journal.premise();
    let (root, conclusion) = substitution.of_lemma(&mut bench, base.root, premise);
    let images: Vec<Edge> = found.edges.iter().map(|&it| substitution.of(&mut bench, it)).collect();
    let is_left = |var: &Var| images[found.origins[var.index()].index()] == Edge::of_var(*var);
    let left: Vec<Var> = base.prefix.vars().filter(is_left).collect();
    let prefix = Prefix::new(left.iter().map(|&var| base.prefix.level(var)).collect());
    let (mut aig, mut rewriter) = (Aig::with_prefix(&prefix), Rewriter::default());
    for (&old, new) in left.iter().zip(prefix.vars()) {
        rewriter.set(Edge::of_var(old), Edge::of_var(new));
    }
    let mut import = |edge| rewriter.import(&bench.aig, &mut aig, edge);
    let (edges, root) = (images.into_iter().map(&mut import).collect(), import(root));
    budget.charge(10 * bench.aig.wire_count() as u64);
    Reconstruction {
        view: View::new(prefix, aig, root),
        origins: left.iter().map(|var| found.origins[var.index()]).collect(),
        edges,
        interpolation: Some(Interpolation {
            workbench: bench,
            origins: found.origins,
            edges: found.edges,
            equations,
            conclusion,
        }),
        ..found
    }
}

/// What follows when a candidate has no definition.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Miss {
    GoesOn,
    Stops,
}

struct Search {
    bench: Workbench,
    equations: Vec<Equation>,
}

impl Search {
    fn new(base: &View) -> Search {
        let bench = Workbench { aig: base.aig.clone(), journal: Journal::new(true) };
        Search { bench, equations: Vec::new() }
    }

    /// Returns whether it has tried all candidates.
    fn run(
        &mut self,
        base: &View,
        standing: impl Fn(Var) -> Standing,
        miss: Miss,
        budget: &mut Budget,
    ) -> Result<bool, OutOfTicks> {
        let is_candidate = |var| standing(var) != Standing::Kept;
        let mut order: Vec<Var> = base.prefix.vars().collect();
        order.sort_by_key(|&var| (base.prefix.level(var), standing(var)));
        let Some(first) = order.iter().position(|&var| is_candidate(var)) else { return Ok(true) };
        let mut twins = Twins::new(base, &order, first, budget)?;
        let mut chains = Chains::default();
        for (rank, &var) in order.iter().enumerate().skip(first) {
            if !is_candidate(var) || !twins.has(var) {
                continue;
            }
            if let Some(refutation) = twins.refute_difference(var, rank, budget)?
                && let Some(lemmas) =
                    chains.trace(&twins.traced, refutation, RESOLUTION_LIMIT, budget)
            {
                let (term, lemmas) = interpolant::build(&twins, &chains, &lemmas, &mut self.bench);
                self.equations.push(Equation { variable: Edge::of_var(var).node(), term, lemmas });
            } else if miss == Miss::Stops {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
