//! Writes lemmas about the BDDs of a manager, and passes them on in batches if someone waits.

use super::Terms;
use crate::bdd::implication::Operands;
use crate::bdd::manager::{Abort, Bdd, Manager, Position};
use formula::Edge;
use support::{Batch, Hint, Lemma, SHRUNK, Workbench};

/// A batch of this many steps is checked while it is still in the cache.
const BATCH_STEPS: usize = if cfg!(test) || SHRUNK { 10 } else { 1 << 13 };

pub type Outlet<'a> = &'a mut dyn FnMut(Batch);

pub struct Scribe<'a> {
    pub manager: &'a mut Manager,
    pub terms: &'a mut Terms,
    pub outlet: Option<Outlet<'a>>,
}

impl Scribe<'_> {
    pub fn bench(&mut self) -> &mut Workbench {
        &mut self.terms.bench
    }

    pub fn term(&mut self, f: Bdd) -> Edge {
        self.terms.build(self.manager, f)
    }

    pub fn literal(&self, position: Position, value: bool) -> Edge {
        self.terms.variables[position.index()].negate_if(!value)
    }

    /// Sends a full batch, and fails if the run is stopped. No branch may be open.
    pub fn go_on(&mut self) -> Result<(), Abort> {
        if self.terms.bench.journal.steps().len() >= BATCH_STEPS {
            self.send();
        }
        self.manager.step(0)
    }

    pub fn send(&mut self) {
        if let Some(outlet) = &mut self.outlet {
            outlet(self.terms.take_batch());
        }
    }

    pub fn refute(&mut self, operands: Operands) -> Result<Option<Hint>, Abort> {
        self.go_on()?;
        self.terms.refute(self.manager, operands)
    }

    pub fn derive(&mut self, clause: &[Edge], hints: impl IntoIterator<Item = Hint>) -> Lemma {
        self.terms.derive(clause, hints)
    }
}
