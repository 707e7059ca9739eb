//! Simplifies a CNF, and keeps a trace from which each step can be undone or proved.
//!
//! The techniques are those of Biere, Lonsing and Seidl, "Blocked Clause Elimination for QBF"
//! (2011), with the blocked literals of Heule, Seidl and Biere (2015).

mod block;
mod cover;
mod eliminate;
mod equivalence;
mod expand;
mod outer_move;
mod probe;
mod settle;
mod store;
mod subsume;
mod techniques;
mod trace;
mod way_back;

pub use outer_move::play_outer_move;
pub use techniques::{Technique, Techniques};
pub use trace::{ClauseId, Edit, Expand, Patch, Shrink, Witness};

use formula::{Cnf, Level, Lit, Player, Prefix, Var};
use store::{Chore, Store};
use support::Budget;

/// The most clauses that eliminating a variable may add. Rounds work their way up to it.
const LARGEST_EXCESS: usize = 16;
/// A result with at most so many clauses gets a last effort, with wider bounds and its own ticks.
const SMALL_RESULT: usize = 15_000;
const LAST_EXCESS: usize = 256;
const LAST_TICKS: u64 = 15_000_000;

/// A CNF with the value of the input, and the way from one to the other.
#[derive(Clone, Debug)]
pub struct Preprocessed {
    pub prefix: Prefix,
    /// It has no clause if preprocessing found the formula true, and just the empty one if false.
    pub cnf: Cnf,
    /// The variable in the trace of each variable of `prefix`.
    pub origins: Vec<Var>,
    /// The clause in the trace of each clause of `cnf`.
    pub survivors: Vec<ClauseId>,
    /// The clauses of the trace.
    pub clauses: Cnf,
    /// The level of each variable of the trace. Those of the input come first, and then twins.
    pub levels: Vec<Level>,
    pub steps: Vec<Edit>,
    /// How often each of `Technique::ALL` applied.
    pub uses: [u64; Technique::ALL.len()],
}

struct Preprocessor<'a> {
    store: Store,
    techniques: Techniques,
    /// Whether elimination has the widest bounds in the innermost block.
    peels: bool,
    budget: &'a mut Budget,
    uses: [u64; Technique::ALL.len()],
    /// The outermost level of the input, whose values the user is told.
    outer_move: Level,
    /// By literal: the unit clause that makes it true.
    units: Vec<Option<ClauseId>>,
    /// By literal. All false between uses.
    marks: Vec<bool>,
    subsumption: subsume::Index,
    trail: probe::Trail,
    /// What hidden and covered clauses have cost, less their rewards.
    covering_ticks: i64,
    /// Work stops when so much of the budget is spent.
    tick_limit: u64,
}

/// What is live at some moment, and how long the trace is then.
struct Checkpoint {
    survivors: Vec<ClauseId>,
    origins: Vec<Var>,
    step_count: usize,
    clause_count: usize,
    var_count: usize,
    uses: [u64; Technique::ALL.len()],
}

/// Stops early, with a valid result, when `budget` is spent.
pub fn preprocess(
    prefix: &Prefix,
    cnf: &Cnf,
    techniques: Techniques,
    budget: &mut Budget,
) -> Preprocessed {
    let mut preprocessor = Preprocessor::new(prefix, cnf, techniques, budget);
    let result = preprocessor.run();
    preprocessor.finish(result)
}

/// Like [`preprocess`], with far wider bounds on elimination in the innermost block, and without the
/// techniques that these make slow. From there, blocked clauses and literals may remove block after block.
pub fn peel(
    prefix: &Prefix,
    cnf: &Cnf,
    techniques: Techniques,
    budget: &mut Budget,
) -> Preprocessed {
    use Technique::{CoveredClauses, Expansion, FailedLiterals, HiddenLiterals, HiddenTautologies};
    let slow = [FailedLiterals, HiddenTautologies, HiddenLiterals, CoveredClauses, Expansion];
    let techniques = slow.into_iter().fold(techniques, Techniques::without);
    let mut preprocessor =
        Preprocessor { peels: true, ..Preprocessor::new(prefix, cnf, techniques, budget) };
    preprocessor.settle();
    preprocessor.simplify(LARGEST_EXCESS, LARGEST_EXCESS, 0);
    let result = preprocessor.checkpoint();
    preprocessor.finish(result)
}

impl<'a> Preprocessor<'a> {
    fn new(prefix: &Prefix, cnf: &Cnf, techniques: Techniques, budget: &'a mut Budget) -> Self {
        let mut preprocessor = Preprocessor {
            store: Store::default(),
            techniques,
            peels: false,
            budget,
            uses: Default::default(),
            outer_move: prefix.blocks().first().map_or(Level(0), |block| block.level),
            units: Vec::new(),
            marks: Vec::new(),
            subsumption: subsume::Index::default(),
            trail: probe::Trail::default(),
            covering_ticks: 0,
            tick_limit: u64::MAX,
        };
        preprocessor.load(prefix, cnf);
        preprocessor
    }

    /// The last effort decides some formulas, and only bloats others. So it may be taken back.
    fn run(&mut self) -> Checkpoint {
        let size_limit = 2 * self.store.live_literal_count() + 200_000;
        self.settle();
        self.simplify(0, LARGEST_EXCESS, size_limit);
        let (before, literals) = (self.checkpoint(), self.store.live_literal_count());
        if self.is_done() || before.survivors.len() > SMALL_RESULT {
            return before;
        }
        self.tick_limit = self.budget.spent() + LAST_TICKS;
        self.covering_ticks -= LAST_TICKS as i64 / 2;
        self.store.repeat_for_all(Chore::Covering);
        self.simplify(LARGEST_EXCESS, LAST_EXCESS, size_limit);
        let is_better = self.store.empty.is_some() || self.store.live_literal_count() < literals;
        if is_better { self.checkpoint() } else { before }
    }

    fn simplify(&mut self, mut excess: usize, largest_excess: usize, size_limit: usize) {
        let mut next_deep_round = 0;
        while !self.is_done() {
            let before = self.store.steps.len();
            self.store.update_horizons();
            self.remove_blocked();
            self.eliminate_variables(excess);
            let is_quiet = self.is_quiet_since(before);
            // These read the whole formula, so they take turns with the cheap techniques.
            if is_quiet || self.budget.spent() >= next_deep_round {
                let start = self.budget.spent();
                self.merge_equivalent_literals();
                self.probe_failed_literals();
                self.remove_hidden_and_covered();
                next_deep_round = 2 * self.budget.spent() - start;
            }
            if !self.is_quiet_since(before) {
                continue;
            }
            if excess < largest_excess && self.techniques.has(Technique::Elimination) {
                excess = (4 * excess).max(1);
                self.store.repeat_for_all(Chore::Elimination);
            } else if !self.expand_universals(size_limit) && self.store.steps.len() == before {
                break;
            }
        }
    }

    /// Whether the steps since then have changed next to nothing.
    fn is_quiet_since(&self, step: usize) -> bool {
        (self.store.steps.len() - step) * 100 <= self.store.live_clause_count()
    }

    /// Pays for the work so far, and says whether to stop.
    fn is_done(&mut self) -> bool {
        let is_spent = self.budget.spend(std::mem::take(&mut self.store.ticks)).is_err();
        is_spent
            || self.budget.spent() > self.tick_limit
            || self.store.empty.is_some()
            || self.store.live_clause_count() == 0
    }

    fn note(&mut self, technique: Technique) {
        self.uses[technique as usize] += 1;
    }

    fn add_variable(&mut self, level: Level) -> Var {
        self.units.extend([None, None]);
        self.marks.extend([false, false]);
        self.subsumption.add_variable();
        self.trail.add_variable();
        self.store.add_variable(level)
    }

    fn set_marks(&mut self, clause: ClauseId, value: bool) {
        for lit in self.store.lits(clause) {
            self.marks[lit.index()] = value;
        }
    }

    fn load(&mut self, prefix: &Prefix, cnf: &Cnf) {
        for &level in prefix.levels() {
            self.add_variable(level);
        }
        let mut lits = Vec::new();
        for clause in cnf.iter() {
            lits.clear();
            lits.extend_from_slice(clause);
            if normalise(&mut lits) {
                self.store.insert(&lits);
            } else {
                let clause = self.store.register(&lits);
                self.store.steps.push(Edit::Delete { clause, hints: Box::default() });
            }
        }
        self.store.maybe_pure = self.store.vars().collect();
        self.store.update_horizons();
    }

    fn checkpoint(&self) -> Checkpoint {
        let store = &self.store;
        let survivors: Vec<ClauseId> = match store.empty {
            Some(empty) => vec![empty],
            None => store.live_clauses().collect(),
        };
        let origins: Vec<Var> =
            store.vars().filter(|&var| store.empty.is_none() && store.occurs(var)).collect();
        Checkpoint {
            survivors,
            origins,
            step_count: store.steps.len(),
            clause_count: store.clauses.len(),
            var_count: store.levels.len(),
            uses: self.uses,
        }
    }

    fn finish(self, result: Checkpoint) -> Preprocessed {
        let Checkpoint { survivors, origins, uses, .. } = result;
        let mut store = self.store;
        store.steps.truncate(result.step_count);
        store.clauses.truncate(result.clause_count);
        store.levels.truncate(result.var_count);
        let mut renamed = vec![Var::new(0); store.levels.len()];
        for (index, origin) in origins.iter().enumerate() {
            renamed[origin.index()] = Var::new(index);
        }
        let mut cnf: Cnf = survivors.iter().map(|&clause| store.lits(clause)).collect();
        for lit in cnf.items_mut() {
            *lit = renamed[lit.var().index()].lit(lit.is_positive());
        }
        let prefix = Prefix::new(origins.iter().map(|var| store.levels[var.index()]).collect());
        let Store { clauses, levels, steps, .. } = store;
        Preprocessed { prefix, cnf, origins, survivors, clauses, levels, steps, uses }
    }
}

impl Preprocessed {
    /// The winner, if preprocessing alone has decided the formula.
    pub fn winner(&self) -> Option<Player> {
        self.origins.is_empty().then(|| Player::winner_of(self.cnf.is_empty()))
    }

    pub fn lits(&self, clause: ClauseId) -> &[Lit] {
        &self.clauses[clause.index()]
    }

    pub fn level(&self, lit: Lit) -> Level {
        self.levels[lit.var().index()]
    }

    /// The counters, by name.
    pub fn statistics(&self) -> Vec<(&'static str, u64)> {
        let size =
            [("variables", self.prefix.var_count() as u64), ("clauses", self.cnf.len() as u64)];
        size.into_iter().chain(Technique::ALL.iter().map(|entry| entry.1).zip(self.uses)).collect()
    }
}

/// Sorts `lits` and drops repeats. Returns false for a tautology.
fn normalise(lits: &mut Vec<Lit>) -> bool {
    lits.sort_unstable();
    lits.dedup();
    lits.windows(2).all(|pair| pair[0] != !pair[1])
}
