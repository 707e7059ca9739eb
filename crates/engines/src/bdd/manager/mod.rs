//! Reduced ordered BDDs with complement edges: the table of nodes, the cache and the collector.
//! They know nothing of proofs: `implication` justifies results afterwards, if someone asks.

mod handles;
mod operations;

pub use handles::{Bdd, Position};

use support::StopFlag;

/// No operation recurses deeper than this. One that would, fails with [`Abort::Depth`].
pub const MAX_DEPTH: u32 = 4096;

/// One step of an operation is two or three reads at random places.
const TICKS_PER_STEP: u64 = 4;

/// A cache of this many results stays near the processor, which is worth more than further hits.
/// Beyond it, the cache still grows with the table, or large operations would repeat their work.
const SMALL_CACHE: usize = 1 << 16;
const BUCKETS_PER_CACHED: usize = 8;

/// Why a run ended early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Abort {
    Ticks,
    Nodes,
    Depth,
    /// The stop flag is raised, or the receiver of the proof wants no more.
    Stopped,
}

#[derive(Clone, Copy)]
struct Node {
    position: Position,
    /// The cofactors for false and for true. The first is never negated.
    children: [Bdd; 2],
    /// The next node in the same bucket of the unique table, or in the free list.
    next: u32,
}

#[derive(Clone, Copy, Default)]
struct Cached {
    /// The operands, and the tag of the operation.
    key: [u32; 3],
    result: Bdd,
}

const AND_TAG: u32 = 0;

pub struct Manager {
    nodes: Vec<Node>,
    buckets: Vec<u32>,
    first_free: u32,
    /// The index of the node that was made last.
    newest: usize,
    used: usize,
    node_limit: usize,
    cache: Vec<Cached>,
    /// Each quantification and restriction has a tag of its own.
    tag: u32,
    /// By position: the tag of the last quantification of that variable.
    quantified: Vec<u32>,
    last_quantified: Position,
    /// By node: the number of the last traversal that reached it.
    visits: Vec<u32>,
    traversal: u32,
    ticks: u64,
    tick_limit: u64,
    stop: StopFlag,
}

fn slot(key: [u32; 3], table_size: usize) -> usize {
    let pair = (u64::from(key[0]) << 32 | u64::from(key[1])).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (pair ^ pair >> 32 ^ u64::from(key[2])).wrapping_mul(0xd6e8_feb8_6659_fd93);
    (mixed >> 32) as usize & (table_size - 1)
}

impl Manager {
    pub fn new(var_count: usize, node_limit: usize, tick_limit: u64, stop: StopFlag) -> Manager {
        Manager {
            nodes: vec![Node { position: Position::CONSTANT, children: [Bdd::FALSE; 2], next: 0 }],
            buckets: vec![0; 256],
            first_free: 0,
            newest: usize::MAX,
            used: 1,
            node_limit: node_limit.min(1 << 30),
            cache: vec![Cached::default(); 256],
            tag: AND_TAG,
            quantified: vec![AND_TAG; var_count],
            last_quantified: Position(0),
            visits: Vec::new(),
            traversal: 0,
            ticks: 0,
            tick_limit,
            stop,
        }
    }

    /// Lets the work go on for so many more ticks, or until `stop` is raised.
    pub fn allow(&mut self, ticks: u64, stop: StopFlag) {
        (self.tick_limit, self.stop) = (self.ticks.saturating_add(ticks), stop);
    }

    pub fn ticks(&self) -> u64 {
        self.ticks
    }

    /// The nodes in use, garbage included.
    pub fn used(&self) -> usize {
        self.used
    }

    /// One more than the largest index of a node.
    pub fn node_bound(&self) -> usize {
        self.nodes.len()
    }

    /// The top variable. That of a constant comes after all others.
    #[inline]
    pub fn top(&self, f: Bdd) -> Position {
        self.nodes[f.node()].position
    }

    /// The cofactors of `f`, for false and for true, by a variable that is not below its top.
    #[inline]
    pub fn cofactors(&self, f: Bdd, position: Position) -> [Bdd; 2] {
        let node = &self.nodes[f.node()];
        if node.position != position {
            return [f; 2];
        }
        node.children.map(|child| child.negate_if(f.is_negated()))
    }

    pub fn children(&self, f: Bdd) -> [Bdd; 2] {
        self.cofactors(f, self.top(f))
    }

    /// Pays for one step of a recursion.
    #[inline]
    pub fn step(&mut self, depth: u32) -> Result<(), Abort> {
        self.ticks += TICKS_PER_STEP;
        if self.ticks > self.tick_limit {
            Err(Abort::Ticks)
        } else if depth > MAX_DEPTH {
            Err(Abort::Depth)
        } else if self.stop.is_raised() {
            Err(Abort::Stopped)
        } else {
            Ok(())
        }
    }

    /// The nodes under `roots`, without the constant.
    pub fn reachable(&mut self, roots: impl IntoIterator<Item = Bdd>) -> Vec<Bdd> {
        if self.traversal == u32::MAX {
            self.visits.clear();
            self.traversal = 0;
        }
        self.traversal += 1;
        self.visits.resize(self.nodes.len(), 0);
        self.visits[0] = self.traversal;
        let mut found = Vec::new();
        let mut pending: Vec<Bdd> = roots.into_iter().collect();
        while let Some(f) = pending.pop() {
            if std::mem::replace(&mut self.visits[f.node()], self.traversal) != self.traversal {
                found.push(f.regular());
                pending.extend(self.nodes[f.node()].children);
            }
        }
        self.ticks += found.len() as u64 + TICKS_PER_STEP;
        found
    }

    /// Frees every node that is not under `roots`.
    pub fn collect_garbage(&mut self, roots: impl IntoIterator<Item = Bdd>) {
        self.used = self.reachable(roots).len() + 1;
        self.first_free = 0;
        for index in (1..self.nodes.len()).rev() {
            if self.visits[index] != self.traversal {
                self.nodes[index].position = Position::CONSTANT;
                self.nodes[index].next = std::mem::replace(&mut self.first_free, index as u32);
            }
        }
        self.rebuild_tables(self.buckets.len());
    }

    /// Whether the node with this index is in use.
    pub fn is_used(&self, index: usize) -> bool {
        index == 0 || self.nodes[index].position != Position::CONSTANT
    }

    fn take_new_tag(&mut self) {
        if self.tag == u32::MAX {
            self.cache.fill(Cached::default());
            self.quantified.fill(AND_TAG);
            self.tag = AND_TAG;
        }
        self.tag += 1;
    }

    fn rebuild_tables(&mut self, size: usize) {
        self.buckets.clear();
        self.buckets.resize(size, 0);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            if node.position != Position::CONSTANT {
                let bucket = slot([node.children[0].0, node.children[1].0, node.position.0], size);
                node.next = std::mem::replace(&mut self.buckets[bucket], index as u32);
            }
        }
        self.cache.clear();
        self.cache.resize(size.min(SMALL_CACHE).max(size / BUCKETS_PER_CACHED), Cached::default());
        self.ticks += self.nodes.len() as u64;
    }

    /// The BDD with this top variable and these cofactors, which lie below it.
    pub fn node(&mut self, position: Position, children: [Bdd; 2]) -> Result<Bdd, Abort> {
        if children[0] == children[1] {
            return Ok(children[0]);
        }
        let negate = children[0].is_negated();
        let children = children.map(|child| child.negate_if(negate));
        let bucket = slot([children[0].0, children[1].0, position.0], self.buckets.len());
        // The newest node has no parent yet, which saves reading the bucket's nodes.
        let is_new = children.iter().any(|child| child.node() == self.newest);
        let mut index = if is_new { 0 } else { self.buckets[bucket] };
        while index != 0 {
            let node = &self.nodes[index as usize];
            if node.position == position && node.children == children {
                return Ok(Bdd(index << 1).negate_if(negate));
            }
            index = node.next;
        }
        if self.used >= self.node_limit {
            return Err(Abort::Nodes);
        }
        let node = Node { position, children, next: self.buckets[bucket] };
        if self.first_free == 0 {
            index = self.nodes.len() as u32;
            self.nodes.push(node);
        } else {
            index = self.first_free;
            self.first_free = std::mem::replace(&mut self.nodes[index as usize], node).next;
        }
        self.buckets[bucket] = index;
        self.newest = index as usize;
        self.used += 1;
        if self.used > self.buckets.len() {
            self.rebuild_tables(4 * self.buckets.len());
        }
        Ok(Bdd(index << 1).negate_if(negate))
    }

    #[inline]
    fn cached(&self, key: [u32; 3]) -> Option<Bdd> {
        let entry = &self.cache[slot(key, self.cache.len())];
        (entry.key == key).then_some(entry.result)
    }

    #[inline]
    fn remember(&mut self, key: [u32; 3], result: Bdd) -> Bdd {
        let index = slot(key, self.cache.len());
        self.cache[index] = Cached { key, result };
        result
    }
}
