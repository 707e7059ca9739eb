//! Which variables are selectors, inner and outer, and their order in the BDD.

use crate::bdd::manager::{MAX_DEPTH, Position};
use crate::bdd::order::Order;
use formula::{Edge, Level, Node, Player, Var};
use support::View;

/// Each selector may double the size of the BDD.
const MOST_SELECTORS: usize = 10;

/// Whether an inner variable goes beside the first or the last move that it meets in a gate. A
/// guess that many moves read belongs early, and a result of all of them late.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    Early,
    Late,
}

/// The selectors are on top. The outer variables follow in the order of the prefix, with the
/// inner ones among them.
pub struct Layout {
    pub order: Order,
    /// By position.
    levels: Vec<Level>,
    outermost_level: Level,
    selector_level: Level,
}

impl Layout {
    /// Returns `None` unless a small universal block has blocks before it, and none but an
    /// existential one after it.
    pub fn of(view: &View, cone: &[Node], placement: Placement) -> Option<Layout> {
        let prefix = &view.prefix;
        let mut blocks = prefix.blocks().iter().skip(1);
        let selectors = blocks.rfind(|block| block.level.player() == Player::Forall)?;
        if selectors.vars.len() > MOST_SELECTORS || prefix.var_count() >= MAX_DEPTH as usize {
            return None;
        }
        let places = places(view, cone, selectors.level, placement);
        let mut vars: Vec<Var> = prefix.vars().collect();
        vars.sort_by_key(|&var| {
            let level = prefix.level(var);
            (level != selectors.level, places[Edge::of_var(var).node().index()], level)
        });
        let levels = vars.iter().map(|&var| prefix.level(var)).collect();
        let (outermost_level, selector_level) = (prefix.blocks()[0].level, selectors.level);
        Some(Layout { order: Order::new(vars), levels, outermost_level, selector_level })
    }

    pub fn is_selector(&self, position: Position) -> bool {
        self.levels.get(position.index()) == Some(&self.selector_level)
    }

    pub fn is_inner(&self, position: Position) -> bool {
        self.levels.get(position.index()) > Some(&self.selector_level)
    }

    #[inline]
    pub fn level(&self, position: Position) -> Level {
        self.levels[position.index()]
    }

    pub fn is_outermost(&self, level: Level) -> bool {
        level == self.outermost_level
    }
}

/// By node: the rank of the last outer variable under it. A node without one gets the first or
/// last rank among its readers. The root meets everything, and does not count.
fn places(
    view: &View,
    cone: &[Node],
    selector_level: Level,
    placement: Placement,
) -> Vec<Option<usize>> {
    let mut ranks: Vec<Option<usize>> = vec![None; view.aig.node_count()];
    let outer = view.prefix.blocks().iter().take_while(|block| block.level < selector_level);
    for (rank, &var) in outer.flat_map(|block| &block.vars).enumerate() {
        ranks[Edge::of_var(var).node().index()] = Some(rank);
    }
    for &gate in cone.iter().filter(|&&node| view.aig.is_gate(node)) {
        let inputs = view.aig.inputs(gate).iter();
        ranks[gate.index()] = inputs.filter_map(|input| ranks[input.node().index()]).max();
    }
    let mut places = ranks.clone();
    for &gate in cone.iter().rev().filter(|&&gate| gate != view.root.node()) {
        let inputs = view.aig.inputs(gate).iter().map(|input| input.node().index());
        for input in inputs.filter(|&input| ranks[input].is_none()) {
            let known = [places[input], places[gate.index()]].into_iter().flatten();
            places[input] = if placement == Placement::Early { known.min() } else { known.max() };
        }
    }
    places
}
