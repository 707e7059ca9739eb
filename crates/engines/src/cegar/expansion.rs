//! Puts moves of the opponent into lemmas, and copies the replies that come after them.

use formula::{Aig, Block, Edge, Level, Node, Rewriter};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use support::{BranchId, Journal, Lemma, Workbench};

/// A term for each variable of one block.
#[derive(PartialEq, Eq, Hash)]
pub struct Move {
    level: Level,
    terms: Vec<(Node, Edge)>,
}

/// Moves of one player, outermost first.
pub type Path = Vec<Rc<Move>>;

impl Move {
    pub fn new(block: &Block, terms: impl IntoIterator<Item = Edge>) -> Move {
        let variables = block.vars.iter().map(|&var| Edge::of_var(var).node());
        Move { level: block.level, terms: variables.zip(terms).collect() }
    }

    /// The index of its block, given the first level, and the values of a constant move.
    pub fn to_values(&self, first: Level) -> (usize, Vec<bool>) {
        (
            self.level.index() - first.index(),
            self.terms.iter().map(|it| it.1 == Edge::TRUE).collect(),
        )
    }
}

struct Branch {
    id: BranchId,
    level: Level,
    copies: FxHashMap<Node, Edge>,
    /// The last round in which a path has passed it.
    round: u64,
    /// From the second round on: the images of the last goal that has ended here, and of its inputs.
    conjuncts: Vec<(Edge, Edge)>,
}

/// A tree of the paths so far, in which paths that start alike share their copies.
#[derive(Default)]
pub struct Expander {
    branches: Vec<Branch>,
    children: FxHashMap<(Option<usize>, Rc<Move>), usize>,
    rewriter: Rewriter,
    /// Counts the changes of the goals.
    round: u64,
    ticks: u64,
    wires: u64,
}

impl Expander {
    /// The gate inputs that expansions have added.
    pub fn wires(&self) -> u64 {
        self.wires
    }

    /// Makes every path news again. Its copies stay, and so do the gates that the goals share.
    pub fn change_goals(&mut self) {
        (self.round, self.wires) = (self.round + 1, 0);
    }

    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }

    /// Puts the move into `clause`, which has no later variable, and returns the new lemma.
    pub fn cofactor(
        &mut self,
        bench: &mut Workbench,
        clause: &mut Vec<Edge>,
        lemma: Lemma,
        next: &Move,
    ) -> Lemma {
        let wires = bench.aig.wire_count();
        self.set_terms(next);
        for edge in clause.iter_mut() {
            let keep_earlier =
                |aig: &mut Aig, node| (aig.level(node) < next.level).then_some(node.edge());
            *edge = self.rewriter.substitute(&mut bench.aig, *edge, keep_earlier);
        }
        self.finish(bench, wires);
        clause.retain(|&edge| edge != Edge::FALSE);
        let branch = bench.journal.branch(None, &next.terms);
        bench.journal.instance(lemma, branch)
    }

    /// The instance of the unit `lemma` of `goal` under `path`, unless the path is known.
    pub fn expand(
        &mut self,
        bench: &mut Workbench,
        goal: Edge,
        lemma: Lemma,
        path: &[Rc<Move>],
    ) -> Option<(Edge, Lemma)> {
        let indices = self.insert(&mut bench.journal, path);
        let leaf = *indices.last().filter(|&&leaf| self.branches[leaf].round != self.round)?;
        indices.iter().for_each(|&index| self.branches[index].round = self.round);
        let wires = bench.aig.wire_count();
        path.iter().for_each(|next| self.set_terms(next));
        for (conjunct, image) in self.branches[leaf].conjuncts.drain(..) {
            self.rewriter.set(conjunct, image);
        }
        let instance = self.rewriter.substitute(&mut bench.aig, goal, |aig, node| {
            let level = aig.level(node);
            let moved = indices.partition_point(|&index| self.branches[index].level <= level);
            if moved == 0 {
                return Some(node.edge());
            }
            let branch = &mut self.branches[indices[moved - 1]];
            let is_reply = aig.is_variable(node) && level.player() != branch.level.player();
            is_reply.then(|| {
                *branch.copies.entry(node).or_insert_with(|| {
                    let copy = aig.add_variable(level);
                    bench.journal.copy(branch.id, node, copy.node());
                    copy
                })
            })
        });
        if self.round > 0 {
            let known = |&input: &Edge| Some((input, self.rewriter.image(input)?));
            let inputs = bench.aig.inputs(goal.node()).iter().chain([&goal]);
            self.branches[leaf].conjuncts.extend(inputs.filter_map(known));
        }
        self.finish(bench, wires);
        self.wires += (bench.aig.wire_count() - wires) as u64;
        Some((instance, bench.journal.instance(lemma, self.branches[leaf].id)))
    }

    /// The branch of each move of `path`.
    fn insert(&mut self, journal: &mut Journal, path: &[Rc<Move>]) -> Vec<usize> {
        let mut indices: Vec<usize> = Vec::with_capacity(path.len());
        for next in path {
            let parent = indices.last().copied();
            indices.push(*self.children.entry((parent, next.clone())).or_insert_with(|| {
                let id = journal.branch(parent.map(|index| self.branches[index].id), &next.terms);
                let (level, copies, conjuncts) = (next.level, FxHashMap::default(), Vec::new());
                self.branches.push(Branch { id, level, copies, round: u64::MAX, conjuncts });
                self.branches.len() - 1
            }));
        }
        indices
    }

    fn set_terms(&mut self, next: &Move) {
        for &(variable, term) in &next.terms {
            self.rewriter.set(variable.edge(), term);
        }
    }

    fn finish(&mut self, bench: &Workbench, wires_before: usize) {
        self.ticks +=
            (3 * self.rewriter.forget() + 2 * (bench.aig.wire_count() - wires_before)) as u64;
    }
}
