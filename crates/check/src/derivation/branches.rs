//! The open branches and their tables of images.

use super::{Branch, RuleError, ensure};
use formats::qed::{Move, NUMBER_LIMIT};
use formula::{Edge, Level, Node};
use rustc_hash::FxHashMap;

#[derive(Debug)]
pub(super) struct Open {
    pub parent: Option<Branch>,
    pub moves: Box<[Move]>,
    first: Level,
    last: Level,
    /// The entries that those of other branches have pushed out of `Branches::latest`.
    displaced: FxHashMap<Node, Edge>,
}

/// Where the images of the nodes of some level are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// They come before all moves, so each is its own image.
    Nobody,
    Table(Branch),
    /// The way up meets a closed branch.
    Closed,
}

#[derive(Debug, Default)]
pub struct Branches {
    /// The number of branches that were made before the last binding.
    closed: usize,
    /// All later ones.
    open: Vec<Option<Box<Open>>>,
    /// By node: its latest entry in any table. Most branches are closed before the next one
    /// opens, and then this is all.
    latest: Vec<Option<(Branch, Edge)>>,
    /// The branch that was entered and its open ancestors, innermost first, with their first levels.
    path: Vec<(Level, Branch)>,
    path_is_cut: bool,
}

impl Branches {
    /// Opens a branch whose table has the terms. `level` is that of a moved variable.
    pub fn open(
        &mut self,
        parent: Option<Branch>,
        moves: &[Move],
        level: impl Fn(Node) -> Level,
    ) -> Result<Branch, RuleError> {
        let levels = || moves.iter().map(|&(variable, _)| level(variable));
        let (first, last) =
            levels().min().zip(levels().max()).ok_or(RuleError::BranchOutOfOrder)?;
        if let Some(parent) = parent {
            ensure(self.get(parent)?.last < first, RuleError::BranchOutOfOrder)?;
        }
        let number = self.closed + self.open.len() + 1;
        let branch = Branch::new(number).filter(|_| number < NUMBER_LIMIT);
        let branch = branch.ok_or(RuleError::TooLarge)?;
        let displaced = FxHashMap::default();
        self.open.push(Some(Box::new(Open {
            parent,
            moves: moves.into(),
            first,
            last,
            displaced,
        })));
        for &(variable, term) in moves {
            if self.entry(branch, variable).is_some() {
                self.close(branch)?;
                return Err(RuleError::AssignedTwice);
            }
            self.set_entry(branch, variable, term);
        }
        Ok(branch)
    }

    pub fn close(&mut self, branch: Branch) -> Result<(), RuleError> {
        self.get(branch)?;
        self.open[branch.number() - self.closed - 1] = None;
        self.path.clear();
        Ok(())
    }

    pub fn close_all(&mut self) {
        self.closed += self.open.len();
        self.open.clear();
        self.path.clear();
    }

    /// Makes [`Branches::owner`] speak of `branch`.
    pub fn enter(&mut self, branch: Branch) -> Result<(), RuleError> {
        if self.path.first().is_some_and(|&(_, entered)| entered == branch) {
            return Ok(());
        }
        self.get(branch)?;
        self.path.clear();
        let mut next = Some(branch);
        while let Some((branch, Ok(open))) = next.map(|branch| (branch, self.get(branch))) {
            let first = open.first;
            next = open.parent;
            self.path.push((first, branch));
        }
        self.path_is_cut = next.is_some();
        Ok(())
    }

    /// The innermost branch on the path with a move at or before `level`.
    #[inline]
    pub fn owner(&self, level: Level) -> Owner {
        let at = match self.path[..] {
            [(first, _), ..] if first <= level => 0,
            _ => self.path.partition_point(|&(first, _)| first > level),
        };
        match self.path.get(at) {
            Some(&(_, branch)) => Owner::Table(branch),
            None if self.path_is_cut => Owner::Closed,
            None => Owner::Nobody,
        }
    }

    /// The image of `node` in the table of an open branch.
    #[inline]
    pub fn entry(&self, branch: Branch, node: Node) -> Option<Edge> {
        match (*self.latest.get(node.index())?)? {
            (owner, image) if owner == branch => Some(image),
            _ => self.get(branch).ok()?.displaced.get(&node).copied(),
        }
    }

    #[inline]
    pub fn set_entry(&mut self, branch: Branch, node: Node, image: Edge) {
        if self.latest.len() <= node.index() {
            self.latest.resize(node.index() + 1, None);
        }
        if let Some((other, old)) = self.latest[node.index()].replace((branch, image))
            && other != branch
            && let Some(index) = other.number().checked_sub(self.closed + 1)
            && let Some(open) = &mut self.open[index]
        {
            open.displaced.insert(node, old);
        }
    }

    #[inline]
    pub(super) fn get(&self, branch: Branch) -> Result<&Open, RuleError> {
        let index = branch.number().checked_sub(self.closed + 1);
        index.and_then(|index| self.open.get(index)?.as_deref()).ok_or(RuleError::NoSuchBranch)
    }
}
