//! Existential quantification that keeps its result for every node, as a proof of it needs.

use super::manager::{Abort, Bdd, Manager, Position};
use rustc_hash::FxHashMap;

/// Work that a lack of ticks cuts short goes on in the next call.
pub struct Projection {
    /// Sorted.
    variables: Vec<Position>,
    images: FxHashMap<Bdd, Bdd>,
    pending: Vec<Bdd>,
}

impl Projection {
    pub fn new(mut variables: Vec<Position>) -> Projection {
        variables.sort_unstable();
        let images = [Bdd::FALSE, Bdd::TRUE].into_iter().map(|f| (f, f)).collect();
        Projection { variables, images, pending: Vec::new() }
    }

    pub fn quantifies(&self, position: Position) -> bool {
        self.variables.binary_search(&position).is_ok()
    }

    /// The projection of a finished root, or of a child of a node that it changes.
    pub fn of(&self, f: Bdd) -> Bdd {
        self.images[&f]
    }

    /// Projects one more node under `root`. Returns false if none is left.
    pub fn advance(&mut self, manager: &mut Manager, root: Bdd) -> Result<bool, Abort> {
        if self.pending.is_empty() && !self.images.contains_key(&root) {
            self.pending.push(root);
        }
        while let Some(&f) = self.pending.last() {
            manager.step(0)?;
            let (top, children) = (manager.top(f), manager.children(f));
            let image = match children.map(|child| self.images.get(&child).copied()) {
                _ if Some(&top) > self.variables.last() => f,
                [Some(low), Some(high)] if self.quantifies(top) => manager.or(low, high)?,
                [Some(low), Some(high)] => manager.node(top, [low, high])?,
                [low, _] => {
                    self.pending.push(children[usize::from(low.is_some())]);
                    continue;
                }
            };
            self.images.insert(f, image);
            self.pending.pop();
            return Ok(true);
        }
        Ok(false)
    }
}
