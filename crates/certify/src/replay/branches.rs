//! Opens the branches of a journal when they are first needed, and closes them after their last use.

use super::Replay;
use check::derivation::{Branch, RuleError};
use formula::{Edge, Node};
use support::{BranchId, Journal};

/// A branch with uses to come.
pub(super) struct Wanted {
    parent: Option<BranchId>,
    moves: Box<[(Node, Edge)]>,
    uses: u32,
    opened: Option<Branch>,
}

/// The arguments of each call of `Journal::copy`, in two orders.
pub(super) struct Copies {
    by_copy: Vec<(BranchId, Node, Node)>,
    by_branch: Vec<(BranchId, Node, Node)>,
}

impl Copies {
    pub fn of(journal: &Journal) -> Copies {
        let (mut by_copy, mut by_branch) = (journal.copies().to_vec(), journal.copies().to_vec());
        by_copy.sort_by_key(|&(_, _, copy)| copy);
        by_branch.sort_by_key(|&(branch, _, _)| branch);
        Copies { by_copy, by_branch }
    }
}

impl Replay<'_> {
    /// Keeps the branches of `page` that have `uses`.
    pub fn expect_branches(&mut self, page: &Journal, uses: impl Fn(BranchId) -> u32) {
        for (id, parent, moves) in page.branches().filter(|branch| uses(branch.0) > 0) {
            self.branches
                .insert(id, Wanted { parent, moves: moves.into(), uses: uses(id), opened: None });
        }
    }

    pub(super) fn open(&mut self, wanted: BranchId) -> Result<Branch, RuleError> {
        let (mut unopened, mut next, mut last) = (Vec::new(), Some(wanted), None);
        while let Some(id) = next.filter(|_| last.is_none()) {
            let branch = self.branches.get_mut(&id).ok_or(RuleError::NoSuchBranch)?;
            (next, last) = (branch.parent, branch.opened);
            if last.is_none() {
                unopened.push((id, std::mem::take(&mut branch.moves)));
            }
        }
        for (id, mut moves) in unopened.into_iter().rev() {
            for (variable, term) in &mut moves {
                let image = self.edge(variable.edge())?;
                (*variable, *term) =
                    (image.node(), self.edge(*term)?.negate_if(image.is_negated()));
            }
            last = Some(self.prover.branch(last, &moves)?);
            self.branches.entry(id).and_modify(|branch| branch.opened = last);
        }
        last.ok_or(RuleError::NoSuchBranch)
    }

    /// Counts a use of an open branch.
    pub(super) fn leave(&mut self, used: BranchId) -> Result<(), RuleError> {
        let mut next = Some(used);
        while let Some((id, branch)) = next.and_then(|id| Some((id, self.branches.get_mut(&id)?))) {
            branch.uses -= 1;
            let (Some(opened), 0) = (branch.opened, branch.uses) else { break };
            next = branch.parent;
            self.save_copies(id, opened)?;
            self.branches.remove(&id);
            self.prover.close(opened)?;
        }
        Ok(())
    }

    /// The image of `edge`, under which `first` is a copy without one.
    pub(super) fn edge_with_new_copies(
        &mut self,
        edge: Edge,
        first: Node,
    ) -> Result<Edge, RuleError> {
        let mut missing = Some(first);
        while let Some(copy) = missing {
            let at = self.copies.by_copy.binary_search_by_key(&copy, |it| it.2);
            let (branch, original, _) = self.copies.by_copy[at.or(Err(RuleError::NoImage))?];
            // A copy that no needed instance makes is in no premise, so any value serves.
            let (mut image, mut is_interrupted) = (Edge::FALSE, false);
            if let Some(wanted) = self.branches.get(&branch) {
                is_interrupted =
                    wanted.opened.is_none() || self.import.known(original.edge()).is_none();
                let (branch, original) = (self.open(branch)?, self.edge(original.edge())?);
                image = self.prover.copy(branch, original.node())?.negate_if(original.is_negated());
            }
            self.import.set(copy, image);
            // Importing other edges drops the work that was pending.
            missing = match is_interrupted {
                false => self.import.resume(self.prover).err(),
                true => self.import.try_edge(self.prover, edge).err(),
            };
        }
        self.edge(edge)
    }

    /// Looks up the copies of a branch before its table is gone.
    fn save_copies(&mut self, id: BranchId, branch: Branch) -> Result<(), RuleError> {
        let mut at = self.copies.by_branch.partition_point(|copy| copy.0 < id);
        while let Some(&(_, original, copy)) = self.copies.by_branch.get(at).filter(|it| it.0 == id)
        {
            let original = self.edge(original.edge())?;
            if let Some(image) = self.prover.known_copy(branch, original) {
                self.import.set(copy, image);
            }
            at += 1;
        }
        Ok(())
    }
}
