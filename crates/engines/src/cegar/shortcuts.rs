//! Two ways round a hard SAT call, both on the circuit under the moves that are known.
//!
//! Random simulation finds a move at once where moves are plentiful, even behind a multiplier.
//! And once the earlier moves are constants, the two halves of a comparison often become alike,
//! which hashing and sweeping see, and clause learning does not.

use super::play::Play;
use fastrand::Rng;
use formula::{Edge, Level};
use sat::{Core, Outcome, Simulation, Solver};
use support::{Budget, Cofactor, Hint, Lemma, Workbench};

const RANDOM_WORDS: usize = 16;
/// A failed attempt is followed by so many times its cost in plain SAT calls.
const PAUSE: u64 = 8;
const FEWEST_SWEEPING_TICKS: u64 = 3_000_000;
const SWEEPING_TICKS_PER_WIRE: u64 = 250;
/// For the swept circuit.
const CONFLICTS: u64 = 1000;

pub enum Verdict {
    /// The variables that a good move makes true, sorted.
    Move(Vec<Edge>),
    Lost(Core<Edge>),
}

pub struct Shortcuts {
    level: Level,
    patience: u64,
    /// What the block must make true, with unit lemmas.
    conjuncts: Vec<(Edge, Lemma)>,
    simulation: Option<(Edge, Simulation)>,
    /// The ticks of plain SAT calls that must pass before the next attempt.
    pause: u64,
    /// What those calls have cost in all.
    plain_ticks: u64,
    /// Whether simulation found the last move.
    is_lucky: bool,
    rng: Rng,
    pub simulated_moves: u64,
    pub swept_calls: u64,
}

/// The empty lemma, if sweeping shows that an `instance` of `goal` is false. It is tried only if
/// random values satisfy the goal, and not the instance. It may overdraw `budget`.
pub fn refute_instance(
    bench: &mut Workbench,
    goal: Edge,
    (instance, unit): (Edge, Lemma),
    budget: &mut Budget,
) -> Option<Lemma> {
    // The size of the cone of `root`, and whether one of 64 random assignments satisfies it.
    let mut simulate = |root: Edge| {
        let (mut simulation, mut rng) =
            (Simulation::new(&bench.aig, &[root], Level(0)), Rng::with_seed(0));
        budget.charge(root.node().index() as u64 / 4 + simulation.wires());
        let patterns: Vec<u64> = simulation.inputs().iter().map(|_| rng.u64(..)).collect();
        simulation.run(&bench.aig, &patterns, budget);
        (simulation.wires(), simulation.word(root) != 0)
    };
    let (wires, _) = simulate(goal).1.then(|| simulate(instance)).filter(|&(_, holds)| !holds)?;
    let own = &mut Budget::new(SWEEPING_TICKS_PER_WIRE * wires, budget.stop_flag().clone());
    let (images, _) = sat::merge_equal_gates(bench, &[instance], own);
    budget.charge(own.spent());
    (images.image(instance) == Edge::FALSE).then(|| images.carry(bench, instance, unit))
}

impl Shortcuts {
    pub fn new(level: Level, patience: u64) -> Shortcuts {
        Shortcuts {
            level,
            patience,
            conjuncts: Vec::new(),
            simulation: None,
            pause: 0,
            plain_ticks: 0,
            is_lucky: false,
            rng: Rng::with_seed(0),
            simulated_moves: 0,
            swept_calls: 0,
        }
    }

    pub fn add(&mut self, conjunct: Edge, unit: Lemma) {
        self.conjuncts.push((conjunct, unit));
        self.simulation = None;
    }

    pub fn is_due(&self) -> bool {
        self.pause == 0
    }

    pub fn note_plain_call(&mut self, ticks: u64) {
        self.pause = self.pause.saturating_sub(ticks);
        self.plain_ticks += ticks;
    }

    /// The conflicts that a plain call gets before an attempt. There is no such call for as long
    /// as simulation finds moves.
    pub fn patience(&self) -> Option<u64> {
        (!self.is_lucky && self.patience > 0).then_some(self.patience)
    }

    /// `cut` has the edges of earlier blocks that the conjuncts read. The attempt cannot be resumed,
    /// so it may overdraw `budget`.
    pub fn attempt(
        &mut self,
        bench: &mut Workbench,
        play: &Play,
        cut: &[Edge],
        budget: &mut Budget,
    ) -> Option<Verdict> {
        let (goal, simulation) = self.simulation(bench);
        let (goal, wires) = (*goal, simulation.wires());
        if bench.aig.level(goal.node()) < self.level {
            return None;
        }
        let ticks =
            FEWEST_SWEEPING_TICKS + SWEEPING_TICKS_PER_WIRE * wires + self.plain_ticks / PAUSE;
        let own = &mut Budget::new(ticks, budget.stop_flag().clone());
        let verdict = self.simulate(bench, play, own).or_else(|| self.sweep(bench, play, cut, own));
        budget.charge(own.spent());
        if verdict.is_none() {
            self.pause = PAUSE * own.spent() + self.plain_ticks;
        } else if !self.is_lucky {
            // Sweeping forgets what it learns, so a series of calls must not depend on it alone.
            self.pause = own.spent();
        }
        verdict
    }

    /// The conjunction of the conjuncts, and its simulation.
    fn simulation(&mut self, bench: &mut Workbench) -> &mut (Edge, Simulation) {
        self.simulation.get_or_insert_with(|| {
            let goal = bench.aig.and(self.conjuncts.iter().map(|conjunct| conjunct.0));
            (goal, Simulation::new(&bench.aig, &[goal], self.level))
        })
    }

    fn simulate(
        &mut self,
        bench: &mut Workbench,
        play: &Play,
        budget: &mut Budget,
    ) -> Option<Verdict> {
        let (level, mut rng) = (self.level, self.rng.fork());
        let (goal, simulation) = self.simulation(bench);
        let is_own = |edge: &Edge| bench.aig.level(edge.node()) == level;
        let inputs: Vec<Edge> = simulation.inputs().iter().map(|node| node.edge()).collect();
        let found = (0..RANDOM_WORDS).find_map(|_| {
            let word = |edge: &Edge| match is_own(edge) {
                true => rng.u64(..),
                false => u64::from(play.value(*edge)).wrapping_neg(),
            };
            simulation.run(&bench.aig, &inputs.iter().map(word).collect::<Vec<_>>(), budget);
            let good = simulation.word(*goal);
            let is_true = |edge: &Edge| simulation.word(*edge) >> good.trailing_zeros() & 1 == 1;
            (good != 0).then(|| inputs.iter().copied().filter(is_own).filter(is_true).collect())
        });
        self.is_lucky = found.is_some();
        self.simulated_moves += u64::from(self.is_lucky);
        found.map(Verdict::Move)
    }

    fn sweep(
        &mut self,
        bench: &mut Workbench,
        play: &Play,
        cut: &[Edge],
        budget: &mut Budget,
    ) -> Option<Verdict> {
        let goal = self.simulation(bench).0;
        let units = self.conjuncts.iter().map(|conjunct| Hint::from(conjunct.1));
        let unit = bench
            .journal
            .propagation(&[goal], &units.chain([Hint::gate(goal)]).collect::<Vec<_>>());
        let harmful: Vec<Edge> =
            cut.iter().filter(|&&edge| !play.value(edge)).map(|&edge| !edge).collect();
        let condition = bench.aig.and(harmful.iter().copied());
        let known = cut.iter().map(|&edge| edge.negate_if(!play.value(edge)));
        let cofactor = Cofactor::new(&mut bench.aig, goal, known);
        budget.charge(cofactor.ticks() + bench.aig.node_count() as u64);
        let reason = |bench: &mut Workbench, edge| bench.journal.conjunct(condition, edge);
        let (fixed, lemma) =
            (cofactor.image(goal), cofactor.carry(bench, (goal, unit), condition, reason));
        let (images, _) = sat::merge_equal_gates(bench, &[fixed], budget);
        let (swept, lemma) =
            (images.image(fixed), images.carry_under(bench, condition, fixed, lemma));

        let (mut solver, last_call) =
            (Solver::default(), &mut Budget::new(u64::MAX, budget.stop_flag().clone()));
        let outcome = solver.solve_briefly(bench, &[swept], CONFLICTS, last_call);
        budget.charge(last_call.spent());
        let outcome = outcome.ok()??;
        self.swept_calls += 1;
        Some(match outcome {
            Outcome::Satisfiable => {
                let inputs = self.simulation(bench).1.inputs().iter().map(|node| node.edge());
                Verdict::Move(inputs.filter(|&edge| solver.value(edge) == Some(true)).collect())
            }
            Outcome::Unsatisfiable(core) => {
                let clause: Vec<Edge> = harmful.iter().map(|&edge| !edge).collect();
                let hints = [Hint::gate(condition), lemma.into(), core.lemma.into()];
                Verdict::Lost(Core {
                    assumptions: harmful,
                    lemma: bench.journal.propagation(&clause, &hints),
                })
            }
        })
    }
}
