//! SAT sweeping: merges gates that compute the same function, and drops what the root no longer
//! reads. Structural hashing then propagates the constants and merges what has become alike.
//!
//! Simulation proposes the pairs. A short SAT call proves each, or gives a pattern that tells it
//! and many others apart.

use fastrand::Rng;
use formula::{Aig, Edge, Level, Lit, Node, Player, Prefix, Rewriter, Var};
use rustc_hash::FxHashMap;
use sat::{Outcome, Solver};
use support::{Budget, Equivalences, Journal, Lemma, View, Workbench};

const RANDOM_WORDS: usize = 8;
const CONFLICTS_PER_PAIR: u64 = 100;
/// Each pattern fills this many bits of a word, with small changes.
const BITS_PER_PATTERN: usize = 4;
/// A model assigns every encoded gate, so a large solver is replaced by an empty one.
const SOLVER_VARIABLES: usize = 2000;

/// A smaller view with the same value.
#[derive(Clone, Debug)]
pub struct Sweep {
    pub view: View,
    /// The variable in the old view of each variable of `view`.
    pub origins: Vec<Var>,
    /// The old graph, and the lemmas that lead to the new one.
    pub workbench: Workbench,
    /// The new root as the existential and as the universal player wants it, each from the premise.
    pub goals: [Lemma; 2],
    pub merged_gates: u64,
    old_prefix: Prefix,
}

enum Comparison {
    Equal([Lemma; 2]),
    Different,
    Undecided,
}

struct Sweeper {
    bench: Workbench,
    cone: Vec<Node>,
    var_count: usize,
    /// By node: a hash of its values so far, negated if the first value was true.
    signatures: Vec<u64>,
    starts_true: Vec<bool>,
    /// The first finished node with each signature.
    classes: FxHashMap<u64, Node>,
    /// By variable: the patterns that are not simulated yet.
    patterns: Vec<u64>,
    pattern_bits: usize,
    solver: Solver,
    rng: Rng,
}

/// Once `budget` is spent, it only rebuilds the rest of the graph.
pub fn sweep(view: View, keeps_lemmas: bool, budget: &mut Budget) -> Sweep {
    let sweeper =
        Sweeper::new(view.aig, &[view.root], view.prefix.var_count(), keeps_lemmas, budget);
    let (mut workbench, images, merged_gates) = merge_all(sweeper, budget);
    let premise = workbench.journal.premise();
    let goals = [view.root, !view.root].map(|goal| images.carry(&mut workbench, goal, premise));
    let (swept, origins) = cone_of_influence(&view.prefix, &workbench.aig, images.image(view.root));
    Sweep { view: swept, origins, workbench, goals, merged_gates, old_prefix: view.prefix }
}

/// Sweeps a graph that starts with `var_count` variables, and moves `roots` to their images.
pub fn sweep_functions(aig: Aig, var_count: usize, roots: &mut [Edge], budget: &mut Budget) -> Aig {
    let sweeper = Sweeper::new(aig, roots, var_count, false, budget);
    let (workbench, images, _) = merge_all(sweeper, budget);
    roots.iter_mut().for_each(|root| *root = images.image(*root));
    workbench.aig
}

/// The graph, the image of each node in it, and the number of merged gates.
fn merge_all(mut sweeper: Sweeper, budget: &mut Budget) -> (Workbench, Equivalences, u64) {
    let mut images = Equivalences::new(sweeper.bench.aig.node_count());
    let (mut inputs, mut merged_gates) = (Vec::new(), 0);
    for position in 0..sweeper.cone.len() {
        let node = sweeper.cone[position];
        inputs.clear();
        inputs.extend(sweeper.bench.aig.inputs(node).iter().map(|&input| images.image(input)));
        if !inputs.is_empty() {
            let image = sweeper.bench.aig.and(inputs.iter().copied());
            images.rebuild(&mut sweeper.bench, node, &[image]);
        }
        if !budget.is_spent() {
            merged_gates += u64::from(sweeper.merge(position, &mut images, budget));
        }
    }
    (sweeper.bench, images, merged_gates)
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
    (View { prefix, aig: compact, root }, origins)
}

impl Sweep {
    /// Turns a winning outer move of the swept view into one of the old view.
    pub fn extend_outer_move(&self, winner: Player, outer_move: &[Lit]) -> Vec<Lit> {
        let mut values = vec![false; self.old_prefix.var_count()];
        for lit in outer_move {
            values[self.origins[lit.var().index()].index()] = lit.is_positive();
        }
        let vars = self.old_prefix.outer_block_of(winner).map_or(&[][..], |block| &block.vars);
        vars.iter().map(|var| var.lit(values[var.index()])).collect()
    }
}

impl Sweeper {
    fn new(
        aig: Aig,
        roots: &[Edge],
        var_count: usize,
        keeps_lemmas: bool,
        budget: &mut Budget,
    ) -> Sweeper {
        let mut sweeper = Sweeper {
            cone: aig.cone(roots.iter().copied().chain([Edge::FALSE])),
            signatures: vec![0; aig.node_count()],
            starts_true: Vec::new(),
            bench: Workbench { aig, journal: Journal::new(keeps_lemmas) },
            var_count,
            classes: FxHashMap::default(),
            patterns: Vec::new(),
            pattern_bits: 0,
            solver: Solver::default(),
            rng: Rng::with_seed(0),
        };
        for _ in 0..=RANDOM_WORDS {
            sweeper.simulate(0, budget);
        }
        sweeper
    }

    /// Merges the gate at `position` of the cone with an earlier node, if one is equal.
    fn merge(&mut self, position: usize, images: &mut Equivalences, budget: &mut Budget) -> bool {
        let node = self.cone[position];
        let earlier = *self.classes.entry(self.signatures[node.index()]).or_insert(node);
        let is_opposite = self.starts_true[node.index()] != self.starts_true[earlier.index()];
        let [old, new] =
            [node.edge(), earlier.edge().negate_if(is_opposite)].map(|edge| images.image(edge));
        // A later twin would hide the gate's value from the blocks in between.
        let level = |edge: Edge| -> Level { self.bench.aig.level(edge.node()) };
        if old == new || !self.bench.aig.is_gate(old.node()) || level(new) > level(old) {
            return false;
        }
        match self.compare(old, new, budget) {
            Comparison::Equal(lemmas) => {
                images.merge(&mut self.bench, node.edge(), new, lemmas);
                return true;
            }
            Comparison::Different => self.keep_pattern(position, budget),
            Comparison::Undecided => {}
        }
        false
    }

    fn compare(&mut self, old: Edge, new: Edge, budget: &mut Budget) -> Comparison {
        if self.solver.var_count() > SOLVER_VARIABLES {
            self.solver = Solver::default();
        }
        let mut lemmas = [Lemma::default(); 2];
        for (lemma, pair) in lemmas.iter_mut().zip([[old, !new], [!old, new]]) {
            match self.solver.solve_briefly(&mut self.bench, &pair, CONFLICTS_PER_PAIR, budget) {
                Ok(Some(Outcome::Unsatisfiable(core))) => *lemma = core.lemma,
                Ok(Some(Outcome::Satisfiable)) => return Comparison::Different,
                Ok(None) | Err(_) => return Comparison::Undecided,
            }
        }
        Comparison::Equal(lemmas)
    }

    fn keep_pattern(&mut self, position: usize, budget: &mut Budget) {
        budget.charge(self.var_count as u64);
        let mask = (1 << BITS_PER_PATTERN) - 1;
        for (index, word) in self.patterns.iter_mut().enumerate() {
            if let Some(value) = self.solver.value(Edge::of_var(Var::new(index))) {
                let noise = if self.rng.u8(..16) == 0 { self.rng.u64(..) << 1 & mask } else { 0 };
                *word = *word & !(mask << self.pattern_bits)
                    | ((mask * u64::from(value)) ^ noise) << self.pattern_bits;
            }
        }
        self.pattern_bits += BITS_PER_PATTERN;
        if self.pattern_bits == 64 {
            self.simulate(position + 1, budget);
        }
    }

    /// Folds the values under the patterns into the signatures, regroups the `finished` nodes,
    /// and draws new random patterns.
    fn simulate(&mut self, finished: usize, budget: &mut Budget) {
        let aig = &self.bench.aig;
        budget.charge((aig.wire_count() / 2 + 2 * finished) as u64);
        let mut words = vec![0; self.signatures.len()];
        words[1..=self.patterns.len()].copy_from_slice(&self.patterns);
        for &gate in self.cone.iter().filter(|&&node| aig.is_gate(node)) {
            let word = |input: &Edge| {
                words[input.node().index()] ^ u64::from(input.is_negated()).wrapping_neg()
            };
            words[gate.index()] =
                aig.inputs(gate).iter().fold(u64::MAX, |all, input| all & word(input));
        }
        if self.starts_true.is_empty() {
            self.starts_true = words.iter().map(|word| word & 1 == 1).collect();
        }
        for index in self.cone.iter().map(|node| node.index()) {
            let word = words[index] ^ u64::from(self.starts_true[index]).wrapping_neg();
            self.signatures[index] =
                (self.signatures[index].rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        self.classes.clear();
        self.classes.extend(
            self.cone[..finished].iter().rev().map(|&node| (self.signatures[node.index()], node)),
        );
        self.patterns = (0..self.var_count).map(|_| self.rng.u64(..)).collect();
        self.pattern_bits = 0;
    }
}
