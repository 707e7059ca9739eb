//! Miniscoping: moves quantifiers inward, a whole chain of them at a time.
//!
//! Over a conjunction, a universal quantifier can go to every operand that has its variable. An
//! existential one can go inward only if one operand has it. So the operands that existential
//! variables link stay together in a group, and each group takes the quantifiers of its own
//! variables. A disjunction is the dual.
//!
//! Stored sequent proofs rest on the exact shape of [`Forest::miniscope`], so it must never change.

use super::{Binder, Forest, Id, Occurrences, Op};
use crate::{Partition, Var};
use rustc_hash::FxHashMap;

/// Beyond a share for each node, the work after which [`Forest::simplify`] moves no quantifier.
const SIMPLIFYING_WORK: usize = 4_000_000;

#[derive(Clone, Debug, Default)]
pub struct Group {
    /// The positions of its quantifiers in the chain, rising.
    pub positions: Vec<usize>,
    pub parts: Vec<Id>,
}

/// How a chain of quantifiers divides over the parts of its matrix.
#[derive(Clone, Debug)]
pub struct Division {
    /// True for a conjunction.
    pub neutral: bool,
    /// In the order of their first parts.
    pub groups: Vec<Group>,
    /// About the number of steps that it took to find them.
    pub work: usize,
}

impl Division {
    pub fn of(
        forest: &Forest,
        occurrences: &mut Occurrences,
        binders: &[Binder],
        neutral: bool,
        parts: &[Id],
    ) -> Division {
        let position: FxHashMap<Var, usize> = binders.iter().map(|it| it.1).zip(0..).collect();
        let bound = occurrences.set_of(binders.iter().map(|it| it.1));
        let mut readers = vec![Vec::new(); binders.len()];
        for (index, &part) in parts.iter().enumerate() {
            for var in occurrences.free_among(forest, part, bound) {
                readers[position[&var]].push(index);
            }
        }
        let mut linked = Partition::new(parts.len());
        for (binder, readers) in binders.iter().zip(&readers) {
            if binder.0.goal() == neutral {
                linked.join(readers);
            }
        }
        let mut groups = vec![Group::default(); parts.len()];
        for (index, &part) in parts.iter().enumerate() {
            groups[linked.leader(index)].parts.push(part);
        }
        for (position, readers) in readers.iter().enumerate() {
            for &index in readers {
                let positions = &mut groups[linked.leader(index)].positions;
                if positions.last() != Some(&position) {
                    positions.push(position);
                }
            }
        }
        groups.retain(|group| !group.parts.is_empty());
        let work = binders.len() + parts.len() + readers.iter().map(Vec::len).sum::<usize>();
        Division { neutral, groups, work }
    }

    /// The formula of each group.
    pub fn formulas(&self, forest: &mut Forest, binders: &[Binder]) -> Vec<Id> {
        let formula = |group: &Group| {
            let matrix = forest.junction(self.neutral, &group.parts);
            forest.quantify(group.positions.iter().map(|&position| binders[position]), matrix)
        };
        self.groups.iter().map(formula).collect()
    }
}

impl Forest {
    /// Whether `matrix` is anything but a disjunction, and its operands from left to right, with
    /// nested ones of its own kind opened and repeated ones left out.
    pub fn parts(&self, matrix: Id) -> (bool, Vec<Id>) {
        let op = if self.op(matrix) == Op::Or { Op::Or } else { Op::And };
        let mut parts = self.walk([matrix], |id| self.op(id) == op);
        parts.retain(|&id| self.op(id) != op);
        (op == Op::And, parts)
    }

    /// How the chain at the top of `id` divides, and that chain's quantifiers.
    pub fn divide(&self, occurrences: &mut Occurrences, id: Id) -> (Division, Vec<Binder>) {
        let chain = self.chain(id);
        let (neutral, parts) = self.parts(chain.matrix());
        (Division::of(self, occurrences, &chain.binders, neutral, &parts), chain.binders)
    }

    /// The equivalent formula in which the chain at the top of `id` has gone to the groups.
    pub fn miniscope(&mut self, occurrences: &mut Occurrences, id: Id) -> Id {
        let (division, binders) = self.divide(occurrences, id);
        let formulas = division.formulas(self, &binders);
        self.junction(division.neutral, &formulas)
    }

    /// The negation normal form, miniscoped at every depth.
    pub fn simplify(&mut self, occurrences: &mut Occurrences, root: Id) -> Id {
        let root = self.nnf(root);
        let mut allowance = SIMPLIFYING_WORK + 16 * self.node_count();
        let mut images: FxHashMap<Id, Id> = FxHashMap::default();
        // A formula, and once its operands are under way, its miniscoped form.
        let mut tasks = vec![(root, None)];
        while let Some((id, scoped)) = tasks.pop() {
            if let Some(scoped) = scoped {
                let operands: Vec<Id> = self.operands(scoped).iter().map(|it| images[it]).collect();
                images.insert(id, self.add(self.op(scoped), &operands));
            } else if !images.contains_key(&id) {
                let mut scoped = id;
                while self.is_quantifier(scoped) && allowance > 0 {
                    let (division, binders) = self.divide(occurrences, scoped);
                    allowance = allowance.saturating_sub(division.work);
                    let formulas = division.formulas(self, &binders);
                    let next = self.junction(division.neutral, &formulas);
                    if std::mem::replace(&mut scoped, next) == next {
                        break;
                    }
                }
                tasks.push((id, Some(scoped)));
                tasks.extend(self.operands(scoped).iter().map(|&operand| (operand, None)));
            }
        }
        images[&root]
    }
}
