//! SAT sweeping: merges gates that compute the same function. Structural hashing then propagates
//! the constants and merges what has become alike.
//!
//! Simulation proposes the pairs. A short SAT call proves each, or gives a pattern that tells it
//! and many others apart.

use crate::{CareSet, Outcome, Simulation, Solver};
use fastrand::Rng;
use formula::{Aig, Edge, Level, Node, Partition};
use rustc_hash::FxHashMap;
use support::{Budget, Equivalences, Lemma, Workbench};

const RANDOM_WORDS: usize = 8;
const CONFLICTS_PER_PAIR: u64 = 100;
/// A twin from an earlier block may rid the formula of a block.
const CONFLICTS_TO_MOVE_OUTWARD: u64 = 1000;
/// Each pattern fills this many bits of a word, with small changes.
const BITS_PER_PATTERN: usize = 4;
/// A model assigns every encoded gate, so a large solver is replaced by an empty one.
const SOLVER_VARIABLES: usize = 2000;
const TICKS_PER_MERGE: u64 = 2000;
/// Components are put together until they have this many nodes.
const SMALLEST_PART: usize = 4000;

enum Comparison {
    Equal([Lemma; 2]),
    Different,
    Undecided,
}

struct Sweeper<'a> {
    bench: &'a mut Workbench,
    care: &'a CareSet,
    simulation: Simulation,
    rounds: usize,
    /// By position in the cone: a hash of its values so far, negated if the first value was true.
    signatures: Vec<u64>,
    starts_true: Vec<bool>,
    /// The first finished position with each signature.
    classes: FxHashMap<u64, u32>,
    /// For each variable of the cone: the patterns that are not simulated yet.
    patterns: Vec<u64>,
    pattern_bits: usize,
    solver: Solver,
    rng: Rng,
}

/// An image for each node under `roots`, and the number of merged gates. Each merge earns ticks
/// beyond those of `budget`. Once all are spent, it only rebuilds the rest of the graph.
pub fn merge_equal_gates(
    bench: &mut Workbench,
    roots: &[Edge],
    budget: &mut Budget,
) -> (Equivalences, u64) {
    merge_gates_within(bench, roots, &CareSet::default(), budget)
}

/// Like [`merge_equal_gates`], for gates that may differ outside `care`.
pub fn merge_gates_within(
    bench: &mut Workbench,
    roots: &[Edge],
    care: &CareSet,
    budget: &mut Budget,
) -> (Equivalences, u64) {
    let (allowance, own) =
        (budget.remaining(), &mut Budget::new(u64::MAX, budget.stop_flag().clone()));
    let mut images = Equivalences::new(bench.aig.node_count());
    let (mut inputs, mut merged_gates) = (Vec::new(), 0);
    let mut rebuild = |bench: &mut Workbench, images: &mut Equivalences, node: Node| {
        inputs.clear();
        inputs.extend(bench.aig.inputs(node).iter().map(|&input| images.image(input)));
        if inputs != bench.aig.inputs(node) {
            let image = bench.aig.and(inputs.iter().copied());
            images.rebuild(bench, node, &[image]);
        }
    };
    let (parts, top) = independent_parts(&bench.aig, roots);
    for mut part in parts {
        // Of equal gates the first stays, which should be the one that reads the fewest blocks.
        part.sort_by_key(|&node| bench.aig.level(node));
        let mut sweeper = Sweeper::new(bench, part, care, own);
        for position in 0..sweeper.signatures.len() {
            rebuild(sweeper.bench, &mut images, sweeper.simulation.cone()[position]);
            if own.spent() <= allowance.saturating_add(TICKS_PER_MERGE * merged_gates)
                && !own.is_spent()
            {
                merged_gates += u64::from(sweeper.merge(position, &mut images, own));
            }
        }
    }
    top.into_iter().for_each(|root| rebuild(bench, &mut images, root));
    budget.charge(own.spent());
    (images, merged_gates)
}

/// Splits the cone into sorted parts that share only the constant, so that a pattern for one is not
/// simulated on all. If there are several, they lack the root, which is returned apart.
fn independent_parts(aig: &Aig, roots: &[Edge]) -> (Vec<Vec<Node>>, Option<Node>) {
    let cone = aig.cone(roots.iter().copied().chain([Edge::FALSE]));
    if roots.len() != 1 || cone.len() < 2 * SMALLEST_PART {
        return (vec![cone], None);
    }
    let (root, below) = (cone[cone.len() - 1], &cone[1..cone.len() - 1]);
    let mut partition = Partition::new(root.index());
    for &gate in below {
        aig.inputs(gate).iter().for_each(|it| partition.join(&[it.node().index(), gate.index()]));
    }
    let leader = |&node: &Node| (Node::new(partition.leader(node.index())), node);
    let mut members: Vec<(Node, Node)> = below.iter().map(leader).collect();
    members.sort_unstable();
    let mut parts: Vec<Vec<Node>> = Vec::new();
    for component in members.chunk_by(|a, b| a.0 == b.0) {
        let unfilled = parts.pop_if(|last| last.len() < SMALLEST_PART);
        let mut part = unfilled.unwrap_or_else(|| vec![Node::CONSTANT]);
        part.extend(component.iter().map(|member| member.1));
        parts.push(part);
    }
    parts.iter_mut().for_each(|part| part.sort_unstable());
    if parts.len() == 1 { (vec![cone], None) } else { (parts, Some(root)) }
}

impl<'a> Sweeper<'a> {
    fn new(
        bench: &'a mut Workbench,
        cone: Vec<Node>,
        care: &'a CareSet,
        budget: &mut Budget,
    ) -> Sweeper<'a> {
        let simulation = Simulation::of_cone(&bench.aig, cone, Level(0));
        let mut sweeper = Sweeper {
            solver: care.solver(bench),
            bench,
            care,
            rounds: 0,
            signatures: vec![0; simulation.cone().len()],
            starts_true: Vec::new(),
            classes: FxHashMap::default(),
            patterns: vec![0; simulation.inputs().len()],
            pattern_bits: 0,
            simulation,
            rng: Rng::with_seed(0),
        };
        sweeper.keep_within_care_set();
        for _ in 0..=RANDOM_WORDS {
            sweeper.simulate(0, budget);
        }
        sweeper
    }

    /// Merges the gate at `position` of the cone with an earlier node, if one is equal.
    fn merge(&mut self, position: usize, images: &mut Equivalences, budget: &mut Budget) -> bool {
        let first = *self.classes.entry(self.signatures[position]).or_insert(position as u32);
        let is_opposite = self.starts_true[position] != self.starts_true[first as usize];
        let [node, earlier]: [Node; 2] =
            [position, first as usize].map(|at| self.simulation.cone()[at]);
        let [old, new] =
            [node.edge(), earlier.edge().negate_if(is_opposite)].map(|edge| images.image(edge));
        // A later twin would hide the gate's value from the blocks in between.
        let level = |edge: Edge| -> Level { self.bench.aig.level(edge.node()) };
        if old == new || !self.bench.aig.is_gate(old.node()) || level(new) > level(old) {
            return false;
        }
        let moves_outward = level(new) < level(old) && !new.is_constant();
        let conflicts = if moves_outward { CONFLICTS_TO_MOVE_OUTWARD } else { CONFLICTS_PER_PAIR };
        match self.compare(old, new, conflicts, budget) {
            Comparison::Equal(lemmas) => {
                images.merge(self.bench, node.edge(), new, lemmas);
                return true;
            }
            Comparison::Different => self.keep_pattern(position, budget),
            Comparison::Undecided => {}
        }
        false
    }

    fn compare(&mut self, old: Edge, new: Edge, conflicts: u64, budget: &mut Budget) -> Comparison {
        if self.solver.var_count() > SOLVER_VARIABLES + self.care.var_count() {
            self.solver = self.care.solver(self.bench);
        }
        let mut lemmas = [Lemma::default(); 2];
        for (lemma, pair) in lemmas.iter_mut().zip([[old, !new], [!old, new]]) {
            match self.solver.solve_briefly(self.bench, &pair, conflicts, budget) {
                Ok(Some(Outcome::Unsatisfiable(core))) => *lemma = core.lemma,
                Ok(Some(Outcome::Satisfiable)) => return Comparison::Different,
                Ok(None) | Err(_) => return Comparison::Undecided,
            }
        }
        Comparison::Equal(lemmas)
    }

    fn keep_pattern(&mut self, position: usize, budget: &mut Budget) {
        budget.charge(self.patterns.len() as u64);
        let mask = (1 << BITS_PER_PATTERN) - 1;
        for (input, word) in self.simulation.inputs().iter().zip(&mut self.patterns) {
            if let Some(value) = self.solver.value(input.edge()) {
                let is_free = self.care.sample(*input, 0).is_none();
                let noise = if is_free && self.rng.u8(..16) == 0 {
                    self.rng.u64(..) << 1 & mask
                } else {
                    0
                };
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
        budget.charge(2 * finished as u64);
        self.simulation.run(&self.bench.aig, &self.patterns, budget);
        let words = self.simulation.cone().iter().map(|node| self.simulation.word(node.edge()));
        if self.starts_true.is_empty() {
            self.starts_true = words.clone().map(|word| word & 1 == 1).collect();
        }
        for ((signature, word), &flip) in
            self.signatures.iter_mut().zip(words).zip(&self.starts_true)
        {
            let word = word ^ u64::from(flip).wrapping_neg();
            *signature = (signature.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        }
        self.classes.clear();
        self.classes.extend((0..finished).rev().map(|at| (self.signatures[at], at as u32)));
        self.patterns.fill_with(|| self.rng.u64(..));
        self.keep_within_care_set();
        self.pattern_bits = 0;
    }

    fn keep_within_care_set(&mut self) {
        self.rounds += 1;
        for (&input, word) in self.simulation.inputs().iter().zip(&mut self.patterns) {
            *word = self.care.sample(input, self.rounds).unwrap_or(*word);
        }
    }
}
