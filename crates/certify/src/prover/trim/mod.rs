//! Drops the steps that the last one does not need. A backward pass marks the others and their
//! last uses. A forward pass numbers them anew, and frees each slot with its last use.

mod mark;
mod renumber;
mod slots;

use super::spool::Spool;
use crate::bits::BitStack;
use check::derivation::{Header, Step};
use formula::Aig;

/// What the backward pass has found.
struct Marks {
    /// In the order of the forward pass: for each step whether it is needed, and if so, for each
    /// lemma or wide gate that it reads whether this is the last time.
    answers: BitStack,
    /// For each lemma of a needed step, the last first: its tier of slots, unless it is never read.
    tiers: Vec<Option<u8>>,
    /// The most lemmas that are alive at once.
    peak: usize,
    /// By node: whether it has so many inputs that forgetting them is worth a step.
    is_wide: Vec<bool>,
    /// The first node that a step makes.
    first_new_node: usize,
}

/// Passes the needed steps of `spool` to `emit`. `aig` has their nodes.
pub(super) fn trim<E>(
    spool: &Spool,
    header: &Header,
    aig: &Aig,
    slot_count: usize,
    mut emit: impl FnMut(Step) -> Result<(), E>,
) -> Result<(), E> {
    let marks = mark::mark(spool, header, aig, slot_count);
    let mut renumbering = renumber::Renumbering::new(marks, header, slot_count);
    renumbering.start(&mut emit)?;
    spool.forward(|step| renumbering.pass(step, &mut emit))
}
