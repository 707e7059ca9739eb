//! Turns a move into functions: each variable keeps its value, unless its constraints force the
//! other one.
//!
//! Encodings often have variables that are defined only under a condition, such as the next state
//! of a legal step. These are no gates, and a constant move that fixes them refutes little more
//! than one candidate. Any functions of earlier blocks are a legal move, so nothing here needs proof.

mod constraints;
mod order;

use super::expansion::Move;
use super::play::Play;
use constraints::Constraint;
use formula::{Aig, Block, Edge, Level, Lists, Node, Rewriter, Var};
use support::{Budget, OutOfTicks};

/// Constraints can share large cones, so the analysis is given up after this much work.
const TICKS_PER_WIRE: u64 = 30;
const FEWEST_TICKS: u64 = 100_000;
const MOST_TICKS: u64 = 20_000_000;
/// A disjunction with more main cases than this is no choice between a few sets of rules.
const MOST_CASES: usize = 64;
/// Rewriting a node mostly makes a new gate, which costs a look into the hash table.
const TICKS_PER_REWRITTEN_NODE: u64 = 20;

/// The rules of one block, each of which reads only the variables of those before it.
pub struct Forcing {
    rules: Vec<Rule>,
}

struct Rule {
    var: Var,
    /// By condition of its constraints: when the variable may be false, and when it may be true.
    allows: Vec<(Edge, [Edge; 2])>,
}

/// By block: its rules, if at least half of its variables can be forced both ways. `goals` has the
/// matrix as each player wants it, existential first.
pub fn analyse(aig: &mut Aig, goals: [Edge; 2], blocks: &[Block]) -> Vec<Option<Forcing>> {
    match analyse_cases(aig, goals, blocks, MOST_CASES) {
        // The cases may have used up the ticks.
        (forcings, true) if forcings.iter().all(Option::is_none) => {
            analyse_cases(aig, goals, blocks, 1).0
        }
        (forcings, _) => forcings,
    }
}

/// Also tells whether some constraint counts in one case only.
fn analyse_cases(
    aig: &mut Aig,
    goals: [Edge; 2],
    blocks: &[Block],
    most_cases: usize,
) -> (Vec<Option<Forcing>>, bool) {
    let ticks = (TICKS_PER_WIRE * aig.wire_count() as u64).clamp(FEWEST_TICKS, MOST_TICKS);
    let budget = &mut Budget::new(ticks, Default::default());
    let mut by_level = vec![Vec::new(); blocks.last().map_or(0, |last| last.level.index() + 1)];
    for (parity, goal) in goals.into_iter().enumerate() {
        for constraint in constraints::of_goal(aig, goal, most_cases, budget).unwrap_or_default() {
            let level = aig.level(constraint.edge.node()).index();
            if level % 2 == parity && !constraint.edge.is_constant() {
                by_level[level].push(constraint);
            }
        }
    }
    let rewriter = &mut Rewriter::default();
    let forcing = |(index, block): (usize, &Block)| {
        // The outermost block answers no move.
        let constraints = (index > 0).then_some(&by_level[block.level.index()])?;
        Forcing::new(aig, block, constraints, rewriter, budget).ok().filter(Forcing::pays)
    };
    let has_cases = by_level.iter().flatten().any(|constraint| constraint.condition != Edge::TRUE);
    (blocks.iter().enumerate().map(forcing).collect(), has_cases)
}

impl Forcing {
    fn new(
        aig: &mut Aig,
        block: &Block,
        constraints: &[Constraint],
        rewriter: &mut Rewriter,
        budget: &mut Budget,
    ) -> Result<Forcing, OutOfTicks> {
        let mut supports = Lists::default();
        for constraint in constraints {
            supports.push(&constraints::support(aig, constraint.edge, block, budget)?);
        }
        let mut rules = Vec::with_capacity(block.vars.len());
        for (index, mut bucket) in order::buckets(&supports, block.vars.len()) {
            let (var, condition) = (block.vars[index], |&it: &usize| constraints[it].condition);
            bucket.sort_by_key(condition);
            let allow = |same: &[usize]| {
                let allows = [false, true].map(|value| {
                    rewriter.set(Edge::of_var(var), Edge::constant(value));
                    let cofactor =
                        |&it: &usize| rewrite(rewriter, aig, constraints[it].edge, block.level);
                    let cofactors: Vec<Edge> = same.iter().map(cofactor).collect();
                    budget.charge(rewriter.forget() as u64);
                    aig.and(cofactors)
                });
                (condition(&same[0]), allows)
            };
            let allows = bucket.chunk_by(|a, b| condition(a) == condition(b)).map(allow).collect();
            budget.spend(1)?;
            rules.push(Rule { var, allows });
        }
        Ok(Forcing { rules })
    }

    fn pays(&self) -> bool {
        let is_two_sided = |rule: &&Rule| rule.allows.iter().any(|it| !it.1.contains(&Edge::TRUE));
        2 * self.rules.iter().filter(is_two_sided).count() >= self.rules.len()
    }

    /// A term over earlier blocks for each variable of `block`, unless all are constants.
    pub fn generalise(
        &self,
        aig: &mut Aig,
        block: &Block,
        play: &mut Play,
        rewriter: &mut Rewriter,
        budget: &mut Budget,
    ) -> Option<Move> {
        let mut is_determined = true;
        for Rule { var, allows } in &self.rules {
            let value = play.value(Edge::of_var(*var));
            let (mut may_stay, mut has_choice) = (Edge::TRUE, true);
            for &(condition, allows) in allows {
                if play.makes_true(aig, condition) {
                    let allowed = rewrite(rewriter, aig, allows[usize::from(value)], block.level);
                    may_stay = aig.and([may_stay, allowed]);
                    has_choice &= allows[0] != !allows[1];
                }
            }
            is_determined &= !has_choice;
            rewriter.set(Edge::of_var(*var), may_stay.negate_if(!value));
        }
        let terms = block.vars.iter().map(|&var| rewriter.image(Edge::of_var(var)));
        let terms: Option<Vec<Edge>> = terms.collect();
        budget.charge(TICKS_PER_REWRITTEN_NODE * rewriter.forget() as u64);
        let terms = terms.filter(|terms| !terms.iter().all(|term| term.is_constant()))?;
        let mut forced = Move::new(block, terms);
        forced.is_determined = is_determined;
        Some(forced)
    }
}

/// The image of `root`, without a look into the nodes before `level`.
fn rewrite(rewriter: &mut Rewriter, aig: &mut Aig, root: Edge, level: Level) -> Edge {
    let keep_earlier = |aig: &mut Aig, node: Node| (aig.level(node) < level).then_some(node.edge());
    rewriter.substitute(aig, root, keep_earlier)
}
