//! Conjunctions of BDDs that are never built: a state is a BDD, or a pair of states.
//!
//! Equal pairs are one state, and each remembers its cofactors. The small pairs at the bottom of
//! the tree soon know all of theirs, so a step costs a few look-ups and not one for each BDD.

use super::layout::Layout;
use crate::bdd::manager::{Bdd, Manager, Position};
use hashbrown::HashTable;

/// Making a pair is two or three reads at random places.
const TICKS_PER_PAIR: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(u32);

impl State {
    pub const FALSE: State = State(0);
    pub const TRUE: State = State(1);
    const UNKNOWN: State = State(u32::MAX);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    Leaf(Bdd),
    Pair([State; 2]),
}

#[derive(Clone, Copy)]
struct Entry {
    top: Position,
    /// For false and for true.
    cofactors: [State; 2],
    parts: [State; 2],
}

pub struct States {
    entries: Vec<Entry>,
    /// The leaves are the first states.
    leaves: Vec<Bdd>,
    pairs: HashTable<(u32, State)>,
    pub ticks: u64,
}

impl States {
    /// The states under `root`, and the conjunction of its cofactors by the selectors.
    pub fn new(root: Bdd, layout: &Layout, manager: &mut Manager) -> (States, State) {
        let mut nodes = manager.reachable([root]);
        nodes.retain(|&node| !layout.is_selector(manager.top(node)));
        nodes.push(Bdd::FALSE);
        nodes.sort_unstable();
        let leaves = nodes.into_iter().flat_map(|node| [node, !node]).collect();
        let mut states = States { entries: Vec::new(), leaves, pairs: HashTable::new(), ticks: 0 };
        let entry = |&leaf: &Bdd| Entry {
            top: manager.top(leaf),
            cofactors: manager.children(leaf).map(|child| states.leaf(child)),
            parts: [State::UNKNOWN; 2],
        };
        states.entries = states.leaves.iter().map(entry).collect();
        states.ticks = 10 * states.entries.len() as u64;
        let start = states.for_all_selectors(root, layout, manager);
        (states, start)
    }

    /// The conjunction of the cofactors of `f` by the selectors.
    pub fn for_all_selectors(&mut self, f: Bdd, layout: &Layout, manager: &Manager) -> State {
        if !layout.is_selector(manager.top(f)) {
            return self.leaf(f);
        }
        let parts = manager.children(f).map(|child| self.for_all_selectors(child, layout, manager));
        self.pair(parts)
    }

    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// The first variable of any of its BDDs.
    #[inline]
    pub fn top(&self, state: State) -> Position {
        self.entries[state.index()].top
    }

    pub fn shape(&self, state: State) -> Shape {
        match self.leaves.get(state.index()) {
            Some(&leaf) => Shape::Leaf(leaf),
            None => Shape::Pair(self.entries[state.index()].parts),
        }
    }

    /// The cofactor by a variable that is not below the top. The recursion is as deep as there
    /// are selectors.
    #[inline]
    pub fn cofactor(&mut self, state: State, position: Position, value: bool) -> State {
        let entry = &self.entries[state.index()];
        match entry.cofactors[usize::from(value)] {
            _ if entry.top != position => state,
            State::UNKNOWN => self.new_cofactor(state, value),
            known => known,
        }
    }

    fn new_cofactor(&mut self, state: State, value: bool) -> State {
        let Entry { top, parts: [first, second], .. } = self.entries[state.index()];
        let result = match self.cofactor(first, top, value) {
            State::FALSE => State::FALSE,
            first => {
                let second = self.cofactor(second, top, value);
                self.pair([first, second])
            }
        };
        self.ticks += 2;
        self.entries[state.index()].cofactors[usize::from(value)] = result;
        result
    }

    fn leaf(&self, f: Bdd) -> State {
        State(self.leaves.binary_search(&f).expect("every BDD under the root is a leaf") as u32)
    }

    #[inline]
    fn pair(&mut self, [a, b]: [State; 2]) -> State {
        let parts @ [first, second] = [a.min(b), a.max(b)];
        if first == State::FALSE {
            return first;
        } else if first == State::TRUE || first == second {
            return second;
        }
        self.ticks += TICKS_PER_PAIR;
        let key = u64::from(first.0) << 32 | u64::from(second.0);
        let hash = ((key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32;
        let spread = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let matches = |&(other, state): &(u32, State)| {
            other == hash && self.entries[state.index()].parts == parts
        };
        if let Some(&(_, known)) = self.pairs.find(spread(hash), matches) {
            return known;
        }
        let (state, top) = (State(self.count() as u32), self.top(first).min(self.top(second)));
        self.entries.push(Entry { top, cofactors: [State::UNKNOWN; 2], parts });
        self.pairs.insert_unique(spread(hash), (hash, state), |entry| spread(entry.0));
        state
    }
}
