//! Unsatisfiable cores of up to 128 clauses, by DPLL with backjumping on bit sets. Such a formula
//! is solved in less time than a general SAT solver takes to load it.

/// A set of variables or of clauses.
pub type Set = u128;
pub const CAPACITY: usize = Set::BITS as usize;

/// The most decisions for one formula. A function of eight inputs never needs more.
const DECISION_LIMIT: u32 = 256;

/// A clause, or the literals that an assignment makes true.
#[derive(Clone, Copy, Debug, Default)]
pub struct Literals {
    pub positive: Set,
    pub negative: Set,
}

impl Literals {
    pub fn vars(self) -> Set {
        self.positive | self.negative
    }

    pub fn insert(&mut self, var: usize, value: bool) {
        *(if value { &mut self.positive } else { &mut self.negative }) |= 1 << var;
    }
}

pub fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// The clauses and the decisions from which something follows.
#[derive(Clone, Copy, Default)]
struct Cause {
    clauses: Set,
    decisions: Set,
}

pub struct BitSolver {
    pub clauses: Vec<Literals>,
    /// Unit propagation derives these one by one, and then refutes the last formula.
    pub lemmas: Vec<Literals>,
    /// The visits to clauses, for the caller to collect.
    pub visits: u64,
    causes: [Cause; CAPACITY],
    decisions_left: u32,
}

impl BitSolver {
    pub fn new() -> BitSolver {
        let causes = [Cause::default(); CAPACITY];
        BitSolver { clauses: Vec::new(), lemmas: Vec::new(), visits: 0, causes, decisions_left: 0 }
    }

    /// An unsatisfiable subset of the `active` clauses, unless there is none or it is hard to find.
    pub fn core(&mut self, active: Set) -> Option<Set> {
        self.lemmas.clear();
        self.decisions_left = DECISION_LIMIT;
        Some(self.refute(active, Literals::default())?.clauses)
    }

    /// Drops what it can from `core`, last clauses first, and leaves the lemmas for the result.
    pub fn minimize(&mut self, mut core: Set) -> Option<Set> {
        for clause in (0..self.clauses.len()).rev() {
            if core >> clause & 1 == 1 {
                core = self.core(core & !(1 << clause)).unwrap_or(core);
            }
        }
        self.core(core).map(|_| core)
    }

    /// Recurses once for each decision, so at most `CAPACITY` deep.
    fn refute(&mut self, mut active: Set, mut values: Literals) -> Option<Cause> {
        loop {
            let (var, value) = match self.propagate(&mut active, &mut values) {
                Ok(choice) => choice?,
                Err(conflict) => return Some(conflict),
            };
            self.decisions_left = self.decisions_left.checked_sub(1)?;
            self.causes[var] = Cause { clauses: 0, decisions: 1 << var };
            let mut branch = values;
            branch.insert(var, value);
            let cause = self.refute(active, branch)?;
            if cause.decisions >> var & 1 == 0 {
                return Some(cause);
            }
            self.lemmas.push(Literals {
                positive: branch.negative & cause.decisions,
                negative: branch.positive & cause.decisions,
            });
            self.causes[var] = Cause { decisions: cause.decisions & !(1 << var), ..cause };
            values.insert(var, !value);
        }
    }

    /// Drops satisfied clauses from `active`. Returns a literal of the first one that is left, or
    /// else the cause of a conflict.
    fn propagate(
        &mut self,
        active: &mut Set,
        values: &mut Literals,
    ) -> Result<Option<(usize, bool)>, Cause> {
        loop {
            let (assigned, mut choice) = (values.vars(), None);
            for index in members(*active) {
                self.visits += 1;
                let clause = self.clauses[index];
                if clause.positive & values.positive | clause.negative & values.negative != 0 {
                    *active &= !(1 << index);
                    continue;
                }
                let open = clause.vars() & !values.vars();
                let Some(var) = members(open).next() else { return Err(self.cause(index, open)) };
                let value = clause.positive >> var & 1 == 1;
                if open == 1 << var {
                    self.causes[var] = self.cause(index, open);
                    values.insert(var, value);
                }
                choice = choice.or(Some((var, value)));
            }
            if values.vars() == assigned {
                return Ok(choice);
            }
        }
    }

    /// Why the literals of a clause outside `open` are false, with the clause itself.
    fn cause(&self, clause: usize, open: Set) -> Cause {
        let mut all = Cause { clauses: 1 << clause, decisions: 0 };
        for var in members(self.clauses[clause].vars() & !open) {
            all.clauses |= self.causes[var].clauses;
            all.decisions |= self.causes[var].decisions;
        }
        all
    }
}
