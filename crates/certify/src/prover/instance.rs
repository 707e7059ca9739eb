//! Opens branches, and lists the image of each node that an instance reaches.

use super::{Prover, Recorded, Target};
use check::derivation::{Branch, Owner, RuleError, Step};
use formats::qed::{Entry, Move};
use formula::{Edge, Lemma, Node};

#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The gates being rebuilt, each with its table and the start of its part of `inputs`.
    gates: Vec<(Edge, Branch, usize)>,
    inputs: Vec<Edge>,
    clause: Vec<Edge>,
    /// Entries for the table of `owner` that the kernel has yet to see.
    entries: Vec<Entry>,
    owner: Option<Branch>,
}

impl Prover {
    /// Opens a branch that plays a term for each of some independent variables, none of which is
    /// in the outermost block.
    pub fn branch(&mut self, parent: Option<Branch>, moves: &[Move]) -> Result<Branch, RuleError> {
        let branch = self.open(parent, moves)?;
        self.note(|| Recorded::Branch { branch, parent, moves: moves.into() });
        Ok(branch)
    }

    /// Frees the table of a branch that neither it nor a child needs any more.
    pub fn close(&mut self, branch: Branch) -> Result<(), RuleError> {
        // A binding may have closed it.
        self.branches.close(branch).map_or(Ok(()), |()| self.target.take(Step::Close(branch)))
    }

    /// The variable that stands for the dependent `variable` in `branch`.
    pub fn copy(&mut self, branch: Branch, variable: Node) -> Result<Edge, RuleError> {
        self.branches.enter(branch)?;
        let copy = self.make_image(variable.edge())?;
        self.pass_entries().map(|()| copy)
    }

    /// Like [`Prover::copy`], but only if the copy has been made.
    pub fn known_copy(&mut self, branch: Branch, variable: Edge) -> Option<Edge> {
        self.branches.enter(branch).ok()?;
        self.image(variable).ok()
    }

    /// Derives `of` with the moves of `branch` put in, and later dependent variables copied.
    pub fn instantiate(&mut self, of: Lemma, branch: Branch) -> Result<Lemma, RuleError> {
        self.branches.enter(branch)?;
        let mut clause = std::mem::take(&mut self.walk.clause);
        clause.clear();
        clause.extend(self.target.lemmas().lemma(of)?);
        for edge in &mut clause {
            *edge = self.make_image(*edge)?;
        }
        self.pass_entries()?;
        let slot = self.take_slot();
        self.target.add(Step::Instance { slot, branch, source: of }, &[(slot, &clause)])?;
        self.walk.clause = clause;
        self.note(|| Recorded::Instance { lemma: slot, of, branch });
        Ok(slot)
    }

    pub(super) fn open(
        &mut self,
        parent: Option<Branch>,
        moves: &[Move],
    ) -> Result<Branch, RuleError> {
        let can_move = |node| self.is_independent(node) && !self.outer.holds(self.aig.level(node));
        if !moves.iter().all(|&(variable, _)| can_move(variable)) {
            return Err(RuleError::NotIndependent);
        }
        let branch = self.branches.open(parent, moves, |variable| self.aig.level(variable))?;
        self.target.take(Step::Branch { parent, moves }).map(|()| branch)
    }

    /// The image of `root` in the branch that was entered. The first false input ends a gate.
    pub(super) fn make_image(&mut self, root: Edge) -> Result<Edge, RuleError> {
        let mut wanted = root;
        loop {
            let mut image = match (self.image(wanted), wanted.node()) {
                (Ok(image), _) => image,
                (Err(owner), node) if self.aig.is_gate(node) => {
                    self.walk.gates.push((wanted, owner, self.walk.inputs.len()));
                    wanted = self.aig.inputs(node)[0];
                    continue;
                }
                (Err(owner), node) => {
                    let copy = self.aig.add_variable(self.aig.level(node));
                    self.add_entry(owner, node, copy, true)?;
                    copy.negate_if(wanted.is_negated())
                }
            };
            wanted = loop {
                let Some(&(gate, owner, start)) = self.walk.gates.last() else { return Ok(image) };
                self.walk.inputs.push(image);
                let (inputs, images) = (self.aig.inputs(gate.node()), &self.walk.inputs[start..]);
                let new = Node::new(self.aig.node_count());
                let result = match inputs.get(images.len()) {
                    _ if image == Edge::FALSE => Edge::FALSE,
                    Some(&next) => break next,
                    None if images == inputs => gate.node().edge(),
                    None => self.aig.and(images.iter().copied()),
                };
                self.walk.inputs.truncate(start);
                self.walk.gates.pop();
                self.add_entry(owner, gate.node(), result, result.node() == new)?;
                image = result.negate_if(gate.is_negated());
            };
        }
    }

    pub(super) fn pass_entries(&mut self) -> Result<(), RuleError> {
        self.walk.pass_entries(&mut self.target)
    }

    /// The image of `edge`, or else the branch whose table lacks it.
    #[inline]
    fn image(&self, edge: Edge) -> Result<Edge, Branch> {
        let Owner::Table(owner) = self.branches.owner(self.level(edge)) else { return Ok(edge) };
        match self.branches.entry(owner, edge.node()) {
            Some(image) => Ok(image.negate_if(edge.is_negated())),
            None if edge.is_constant() || self.is_independent(edge.node()) => Ok(edge),
            None => Err(owner),
        }
    }

    #[inline]
    fn add_entry(
        &mut self,
        owner: Branch,
        node: Node,
        image: Edge,
        is_new: bool,
    ) -> Result<(), RuleError> {
        if self.walk.owner != Some(owner) || self.walk.entries.len() >= ENTRIES_PER_STEP {
            self.pass_entries()?;
            self.walk.owner = Some(owner);
        }
        self.branches.set_entry(owner, node, image);
        self.walk.entries.push((node, (!is_new).then_some(image)));
        Ok(())
    }
}

/// The kernel gets to so many entries while their nodes are still in the cache.
const ENTRIES_PER_STEP: usize = 1 << 10;

impl Walk {
    fn pass_entries(&mut self, target: &mut Target) -> Result<(), RuleError> {
        if let (Some(branch), entries @ [_, ..]) = (self.owner, &self.entries[..]) {
            target.take(Step::Images { branch, entries })?;
            self.entries.clear();
        }
        Ok(())
    }
}
