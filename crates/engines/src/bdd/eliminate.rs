//! Bucket elimination, from the innermost block outward.
//!
//! In each block the defined variables go first. Their definitions are conjoined into a few
//! relations, and one relational product substitutes all the variables of a relation at once.

use super::log::{Log, Term};
use super::manager::{Abort, Bdd, Manager, Position};
use super::plan::{Plan, Rank, Stage};
use formula::{Lit, Player};
use std::collections::BTreeMap;
use std::ops::Range;
use support::SHRUNK;

/// Two relations stay apart if conjoining them takes more steps than this.
const RELATION_STEPS: u64 = 20_000;
const FIRST_COLLECTION: usize = if cfg!(test) || SHRUNK { 8 } else { 1 << 16 };

/// Why the elimination cannot go on.
pub enum Halt<Claim> {
    /// This goal is the constant false.
    Refuted(Claim),
    Aborted(Abort),
}

impl<Claim> From<Abort> for Halt<Claim> {
    fn from(abort: Abort) -> Self {
        Halt::Aborted(abort)
    }
}

type Halting<L, T> = Result<T, Halt<<L as Log>::Claim>>;

/// The conjunction of a run of definitions.
struct Relation<Claim> {
    fact: Term<Claim>,
    span: Range<usize>,
    /// Whether it has proved too large to join with the next one.
    is_closed: bool,
}

pub struct Elimination<'a, L: Log> {
    plan: &'a Plan,
    pub manager: Manager,
    pub log: L,
    /// Each goal, under the rank of the first of its variables to go.
    buckets: BTreeMap<Rank, Vec<Term<L::Claim>>>,
    facts: Vec<Bdd>,
    /// The goals of the outermost block as they were before each quantification.
    outer_move_goals: Vec<Bdd>,
    next_collection: usize,
    /// The number of blocks that are done, and the rank that the current one has reached.
    pub progress: (usize, Rank),
}

impl<'a, L: Log> Elimination<'a, L> {
    pub fn new(plan: &'a Plan, manager: Manager, log: L) -> Self {
        Elimination {
            plan,
            manager,
            log,
            buckets: BTreeMap::new(),
            facts: Vec::new(),
            outer_move_goals: Vec::new(),
            next_collection: FIRST_COLLECTION,
            progress: (0, 0),
        }
    }

    /// Eliminates all blocks but the `kept` outermost ones. With none kept, the formula is true
    /// if this succeeds.
    pub fn run(&mut self, kept: usize) -> Halting<L, ()> {
        let plan = self.plan;
        for goal in self.load(plan.problem.goals())? {
            self.file_goal(goal)?;
        }
        self.log.end_block(&self.manager, None, self.buckets.values().flatten().map(|g| g.bdd));
        for (index, block) in plan.problem.prefix.blocks().iter().enumerate().skip(kept).rev() {
            let stage = &plan.stages[index];
            self.substitute_definitions(stage)?;
            self.quantify_block(stage, block.level.player(), index == 0)?;
            let goals = self.buckets.values().flatten().map(|goal| goal.bdd);
            self.log.end_block(&self.manager, Some(block), goals);
            self.progress.0 += 1;
        }
        Ok(())
    }

    pub fn goals(&self) -> Vec<Term<L::Claim>> {
        self.buckets.values().flatten().copied().collect()
    }

    /// After a whole run: winning values for the outermost block, if `winner` owns it.
    pub fn outer_move(&self, winner: Player) -> Vec<Lit> {
        let Plan { problem, order, .. } = self.plan;
        let Some(block) = problem.prefix.outer_block_of(winner) else { return Vec::new() };
        let mut values = vec![false; problem.var_count()];
        let mut by_position = vec![None; problem.var_count()];
        for &goal in self.outer_move_goals.iter().rev() {
            let wanted = goal.negate_if(winner == Player::Forall);
            self.manager.extend_to_model(wanted, &mut by_position);
        }
        for (var, value) in order.vars().iter().zip(by_position) {
            values[var.index()] = value.unwrap_or(false);
        }
        problem.evaluate_definitions(&mut values);
        block.vars.iter().map(|var| var.lit(values[var.index()])).collect()
    }

    /// Terms for clauses, sorted so that neighbours have a small conjunction.
    fn load(&mut self, clauses: impl Iterator<Item = usize>) -> Result<Vec<Term<L::Claim>>, Abort> {
        let Plan { problem, order, .. } = self.plan;
        let mut placed: Vec<_> =
            clauses.map(|index| (order.place(&problem.clauses[index]), index)).collect();
        placed.sort_unstable();
        let mut terms = Vec::with_capacity(placed.len());
        for (literals, index) in placed {
            let bdd = self.manager.clause(&literals)?;
            terms.push(Term { bdd, claim: self.log.clause(&mut self.manager, index, bdd)? });
            if bdd == Bdd::FALSE {
                break;
            }
        }
        Ok(terms)
    }

    fn file_goal(&mut self, goal: Term<L::Claim>) -> Halting<L, ()> {
        if goal.bdd == Bdd::FALSE {
            return Err(Halt::Refuted(goal.claim));
        }
        let nodes = self.manager.reachable([goal.bdd]);
        if let Some(rank) = nodes.iter().map(|&node| self.plan.rank(self.manager.top(node))).min() {
            self.buckets.entry(rank).or_default().push(goal);
        }
        Ok(())
    }

    /// Ends a step. No other term is in flight then, so garbage can be collected.
    fn add_goal(&mut self, goal: Term<L::Claim>) -> Halting<L, ()> {
        self.file_goal(goal)?;
        if self.manager.used() > self.next_collection {
            let goals = self.buckets.values().flatten().map(|goal| goal.bdd);
            let others = self.facts.iter().chain(&self.outer_move_goals).copied();
            self.manager.collect_garbage(goals.chain(others));
            self.log.forget_garbage(&self.manager);
            let roomy = self.manager.node_bound() * 3 / 4;
            self.next_collection = FIRST_COLLECTION.max(2 * self.manager.used()).max(roomy);
        }
        Ok(())
    }

    /// The variables of `roots` with a rank below `end`, first to go first.
    fn support(&mut self, roots: impl IntoIterator<Item = Bdd>, end: Rank) -> Vec<Position> {
        let nodes = self.manager.reachable(roots).into_iter();
        let tops = nodes.map(|node| self.manager.top(node));
        let distinct: rustc_hash::FxHashSet<Position> =
            tops.filter(|&top| self.plan.rank(top) < end).collect();
        let mut support: Vec<Position> = distinct.into_iter().collect();
        support.sort_unstable_by_key(|&position| self.plan.rank(position));
        support
    }

    /// Removes the goals with a rank below `end`, and returns their conjunction.
    fn take_conjunction(&mut self, end: Rank) -> Halting<L, Option<Term<L::Claim>>> {
        let mut goals = Vec::new();
        while let Some(bucket) = self.buckets.first_entry().filter(|bucket| *bucket.key() < end) {
            goals.extend(bucket.remove());
        }
        // The largest goal joins last, so that it is rebuilt only once.
        let size = |&index: &usize| self.manager.reachable([goals[index].bdd]).len();
        let largest = (goals.len() > 2).then(|| (0..goals.len()).max_by_key(size)).flatten();
        let largest = largest.map(|index| goals.remove(index));
        goals.sort_by_key(|goal| self.manager.top(goal.bdd));
        let rest = reduce_in_pairs(goals, |a, b| self.conjoin(a, b))?;
        match rest.zip(largest) {
            Some((rest, largest)) => self.conjoin(rest, largest).map(Some),
            None => Ok(rest),
        }
    }

    fn conjoin(&mut self, a: Term<L::Claim>, b: Term<L::Claim>) -> Halting<L, Term<L::Claim>> {
        let bdd = self.manager.and(a.bdd, b.bdd)?;
        let claim = self.log.conjoin(&mut self.manager, [a, b], bdd)?;
        if bdd == Bdd::FALSE { Err(Halt::Refuted(claim)) } else { Ok(Term { bdd, claim }) }
    }

    fn infer(&mut self, facts: &[Term<L::Claim>], bdd: Bdd) -> Result<Term<L::Claim>, Abort> {
        self.facts.push(bdd);
        Ok(Term { bdd, claim: self.log.infer(&mut self.manager, facts, bdd)? })
    }

    fn substitute_definitions(&mut self, stage: &Stage) -> Halting<L, ()> {
        let plan = self.plan;
        let goals = self.buckets.range(..stage.free.start).flat_map(|(_, goals)| goals);
        let goals: Vec<Bdd> = goals.map(|goal| goal.bdd).collect();
        let uses = plan.uses(stage, &self.support(goals, stage.free.start));
        for Relation { mut fact, span, .. } in self.relations(uses.iter().map(|u| u.definition))? {
            let uses_here = &uses[span.clone()];
            let end = plan.rank(uses[span.end - 1].position) + 1;
            let Some(goal) = self.take_conjunction(end)? else { continue };
            let is_inner = |reader: Option<usize>| reader.is_some_and(|at| at >= span.start);
            let inner = uses_here.iter().filter(|used| is_inner(used.first_reader));
            let inner: Vec<Position> = inner.map(|used| used.position).collect();
            if !inner.is_empty() {
                let bdd = self.manager.and_exists(fact.bdd, Bdd::TRUE, &inner)?;
                fact = self.infer(&[fact], bdd)?;
            }
            let defined: Vec<Position> = uses_here.iter().map(|used| used.position).collect();
            let bdd = self.manager.and_exists(goal.bdd, fact.bdd, &defined)?;
            let claim = self.log.compose(&mut self.manager, goal, fact, bdd)?;
            self.progress.1 = end;
            self.add_goal(Term { bdd, claim })?;
        }
        self.log.retire(&self.manager, &stage.definitions);
        self.facts.clear();
        Ok(())
    }

    /// Conjoins neighbouring definitions for as long as that stays cheap.
    fn relations(
        &mut self,
        definitions: impl Iterator<Item = usize>,
    ) -> Result<Vec<Relation<L::Claim>>, Abort> {
        let mut relations = Vec::new();
        for (index, definition) in definitions.enumerate() {
            let plan = self.plan;
            let clauses =
                self.load(plan.problem.definitions[definition].clauses.iter().copied())?;
            self.facts.extend(clauses.iter().map(|clause| clause.bdd));
            let fact = reduce_in_pairs(clauses, |a, b| {
                let bdd = self.manager.and(a.bdd, b.bdd)?;
                self.infer(&[a, b], bdd)
            })?;
            let fact = fact.expect("a definition has a clause");
            relations.push(Relation { fact, span: index..index + 1, is_closed: false });
        }
        while relations.iter().rev().skip(1).any(|relation| !relation.is_closed) {
            let mut rest = std::mem::take(&mut relations).into_iter().peekable();
            while let Some(mut first) = rest.next() {
                if let Some(second) = rest.peek().filter(|_| !first.is_closed) {
                    let facts = [first.fact, second.fact];
                    first.is_closed = true;
                    let joint = self.manager.and_within(facts[0].bdd, facts[1].bdd, RELATION_STEPS);
                    if let Some(bdd) = joint? {
                        let (span, is_closed) =
                            (first.span.start..second.span.end, second.is_closed);
                        first = Relation { fact: self.infer(&facts, bdd)?, span, is_closed };
                        rest.next();
                    }
                }
                relations.push(first);
            }
        }
        Ok(relations)
    }

    fn quantify_block(
        &mut self,
        stage: &Stage,
        player: Player,
        is_outermost: bool,
    ) -> Halting<L, ()> {
        while let Some(&rank) = self.buckets.keys().next().filter(|&&rank| rank < stage.free.end) {
            self.progress.1 = rank + 1;
            let (goal, end) = self.next_to_quantify(player, rank)?;
            let variables = self.support([goal.bdd], end.min(stage.free.end));
            if is_outermost {
                self.outer_move_goals.push(goal.bdd);
            }
            let is_universal = player == Player::Forall;
            let bdd =
                self.manager.and_exists(goal.bdd.negate_if(is_universal), Bdd::TRUE, &variables);
            let bdd = bdd?.negate_if(is_universal);
            let claim = self.log.quantify(&mut self.manager, player, goal, &variables, bdd)?;
            self.add_goal(Term { bdd, claim })?;
        }
        Ok(())
    }

    /// A goal from the bucket `rank`, and the rank up to which its variables can go. Universal
    /// quantifiers distribute over the goals, while an existential one needs its whole bucket.
    fn next_to_quantify(
        &mut self,
        player: Player,
        rank: Rank,
    ) -> Halting<L, (Term<L::Claim>, Rank)> {
        if player == Player::Exists {
            let goal = self.take_conjunction(rank + 1)?.expect("no bucket is empty");
            return Ok((goal, self.buckets.keys().next().copied().unwrap_or(Rank::MAX)));
        }
        let bucket = self.buckets.entry(rank).or_default();
        let goal = bucket.pop().expect("no bucket is empty");
        if bucket.is_empty() {
            self.buckets.remove(&rank);
        }
        Ok((goal, Rank::MAX))
    }
}

/// Joins neighbours in a balanced tree.
fn reduce_in_pairs<T: Copy, E>(
    mut items: Vec<T>,
    mut join: impl FnMut(T, T) -> Result<T, E>,
) -> Result<Option<T>, E> {
    while items.len() > 1 {
        let joined = items.chunks(2).map(|pair| match *pair {
            [a, b] => join(a, b),
            _ => Ok(pair[0]),
        });
        items = joined.collect::<Result<_, _>>()?;
    }
    Ok(items.pop())
}
