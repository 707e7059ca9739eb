//! Puts moves of the opponent into lemmas, and copies the replies that come after them.

use formula::{Aig, Block, Edge, Level, Node, Rewriter};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use support::{BranchId, Lemma, Workbench};

/// A term for each variable of one block.
#[derive(PartialEq, Eq, Hash)]
pub struct Move {
    level: Level,
    terms: Vec<(Node, Edge)>,
    /// Whether its constraints have left no variable a choice.
    pub is_determined: bool,
}

/// Moves of one player, outermost first.
pub type Path = Vec<Rc<Move>>;

impl Move {
    pub fn new(block: &Block, terms: impl IntoIterator<Item = Edge>) -> Move {
        let variables = block.vars.iter().map(|&var| Edge::of_var(var).node());
        Move { level: block.level, terms: variables.zip(terms).collect(), is_determined: false }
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
    /// Its move, with the earlier moves of the path put into the terms.
    played: Rc<Move>,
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
        let indices = self.insert(bench, path);
        let leaf = *indices.last().filter(|&&leaf| self.branches[leaf].round != self.round)?;
        indices.iter().for_each(|&index| self.branches[index].round = self.round);
        let wires = bench.aig.wire_count();
        self.play_out(&indices);
        for (conjunct, image) in self.branches[leaf].conjuncts.drain(..) {
            self.rewriter.set(conjunct, image);
        }
        let instance = self.image(bench, &indices, goal);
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
    fn insert(&mut self, bench: &mut Workbench, path: &[Rc<Move>]) -> Vec<usize> {
        let mut indices: Vec<usize> = Vec::with_capacity(path.len());
        for next in path {
            let key = (indices.last().copied(), next.clone());
            let known = self.children.get(&key).copied();
            let index = known.unwrap_or_else(|| self.add_branch(bench, &indices, next));
            self.children.extend(known.is_none().then_some((key, index)));
            indices.push(index);
        }
        indices
    }

    fn add_branch(&mut self, bench: &mut Workbench, before: &[usize], next: &Rc<Move>) -> usize {
        let mut played = next.clone();
        if !before.is_empty() && next.terms.iter().any(|it| !it.1.is_constant()) {
            let wires = bench.aig.wire_count();
            self.play_out(before);
            let image = |&(variable, term): &_| (variable, self.image(bench, before, term));
            played = Rc::new(Move { terms: next.terms.iter().map(image).collect(), ..**next });
            self.finish(bench, wires);
        }
        let parent = before.last().map(|&index| self.branches[index].id);
        let id = bench.journal.branch(parent, &played.terms);
        let (copies, conjuncts) = (FxHashMap::default(), Vec::new());
        self.branches.push(Branch { id, played, copies, round: u64::MAX, conjuncts });
        self.branches.len() - 1
    }

    fn play_out(&mut self, indices: &[usize]) {
        for &index in indices {
            self.set_terms(&self.branches[index].played.clone());
        }
    }

    /// `root` under the branches that were played out, with their copies of the replies.
    fn image(&mut self, bench: &mut Workbench, indices: &[usize], root: Edge) -> Edge {
        self.rewriter.substitute(&mut bench.aig, root, |aig, node| {
            let level = aig.level(node);
            let moved =
                indices.partition_point(|&index| self.branches[index].played.level <= level);
            if moved == 0 {
                return Some(node.edge());
            }
            let branch = &mut self.branches[indices[moved - 1]];
            let is_reply = aig.is_variable(node) && level.player() != branch.played.level.player();
            is_reply.then(|| {
                *branch.copies.entry(node).or_insert_with(|| {
                    let copy = aig.add_variable(level);
                    bench.journal.copy(branch.id, node, copy.node());
                    copy
                })
            })
        })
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
