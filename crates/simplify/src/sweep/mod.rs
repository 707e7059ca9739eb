//! Simplifies a circuit: gives inputs their best values where these are plain, merges gates that
//! compute the same function, and drops what the root no longer reads.

mod constants;
mod trivial;

use constants::Goals;
use formula::{Aig, Edge, Lit, Player, Prefix, Rewriter, Var};
use support::{Budget, Journal, Lemma, View, Workbench};

/// A smaller view with the same value.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub view: View,
    /// The variable in the old view of each variable of `view`.
    pub origins: Vec<Var>,
    /// Literals of the old view that their owners play. Those of the winner are the given
    /// lemmas from 1 on, by position.
    pub constants: Vec<Lit>,
    /// The old graph, and the lemmas that lead to the new one. It is empty if no lemmas are kept.
    pub workbench: Workbench,
    /// The new root as the existential and as the universal player wants it, each from the premise.
    pub goals: [Lemma; 2],
    pub merged_gates: u64,
    pub old_prefix: Prefix,
}

/// Once `budget` is spent, it only rebuilds the rest of the graph.
pub fn sweep(view: View, keeps_lemmas: bool, budget: &mut Budget) -> Sweep {
    let mut bench = Workbench { aig: view.aig, journal: Journal::spilling(keeps_lemmas) };
    let mut goals = Goals::new(view.root, bench.journal.premise());
    goals.try_trivial_win(&mut bench, budget);
    goals.fix_inputs(&mut bench, budget);
    let mut merged_gates = 0;
    if !goals.root().is_constant() {
        let images;
        (images, merged_gates) = sat::merge_equal_gates(&mut bench, &[goals.root()], budget);
        let carry = |(goal, unit)| (images.image(goal), images.carry(&mut bench, goal, unit));
        goals.units = goals.units.map(carry);
    }
    if merged_gates > 0 {
        goals.fix_inputs(&mut bench, budget);
    }
    let (swept, origins) = cone_of_influence(&view.prefix, &bench.aig, goals.root());
    Sweep {
        view: swept,
        origins,
        constants: goals.constants,
        workbench: if keeps_lemmas { bench } else { Workbench::default() },
        goals: goals.units.map(|(_, lemma)| lemma),
        merged_gates,
        old_prefix: view.prefix,
    }
}

/// Merges the equal gates under `roots`, and moves these to their images.
pub fn sweep_functions(aig: Aig, roots: &mut [Edge], budget: &mut Budget) -> Aig {
    let mut bench = Workbench { aig, journal: Journal::new(false) };
    let (images, _) = sat::merge_equal_gates(&mut bench, roots, budget);
    roots.iter_mut().for_each(|root| *root = images.image(*root));
    bench.aig
}

/// The view of just what `root` reads, and the old variable of each of its variables.
fn cone_of_influence(prefix: &Prefix, aig: &Aig, root: Edge) -> (View, Vec<Var>) {
    let variables = aig.cone([root]).into_iter().filter(|&node| aig.is_variable(node));
    let origins: Vec<Var> = variables.map(|node| node.edge().to_lit().var()).collect();
    let prefix = Prefix::new(origins.iter().map(|&var| prefix.level(var)).collect());
    let (mut compact, mut rewriter) = (Aig::with_prefix(&prefix), Rewriter::default());
    for (var, &origin) in prefix.vars().zip(&origins) {
        rewriter.set(Edge::of_var(origin), Edge::of_var(var));
    }
    let root = rewriter.import(aig, &mut compact, root);
    (View::new(prefix, compact, root), origins)
}

impl Sweep {
    /// Turns a winning outer move of the swept view into one of the old view.
    pub fn extend_outer_move(&self, winner: Player, outer_move: &[Lit]) -> Vec<Lit> {
        let mut values = vec![false; self.old_prefix.var_count()];
        for lit in outer_move {
            values[self.origins[lit.var().index()].index()] = lit.is_positive();
        }
        for lit in &self.constants {
            values[lit.var().index()] = lit.is_positive();
        }
        let vars = self.old_prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars);
        vars.iter().map(|var| var.lit(values[var.index()])).collect()
    }
}
