//! The fields of each step, in the order that all forms of a proof share.

use super::{Branch, Entry, Move, Step};
use formula::{Edge, Hint, Lemma, Level, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Gate = 1,
    Variable,
    Name,
    Conjunct,
    Propagate,
    Branch,
    Images,
    Instance,
    Bind,
    Delete,
    Forget,
    Close,
    End,
}

const TAGS: [(Tag, &str); 13] = [
    (Tag::Gate, "gate"),
    (Tag::Variable, "variable"),
    (Tag::Name, "name"),
    (Tag::Conjunct, "conjunct"),
    (Tag::Propagate, "propagate"),
    (Tag::Branch, "branch"),
    (Tag::Images, "images"),
    (Tag::Instance, "instance"),
    (Tag::Bind, "bind"),
    (Tag::Delete, "delete"),
    (Tag::Forget, "forget"),
    (Tag::Close, "close"),
    (Tag::End, "end"),
];

impl Tag {
    #[inline]
    pub fn of_number(number: u64) -> Option<Tag> {
        Some(TAGS.get(usize::try_from(number.checked_sub(1)?).ok()?)?.0)
    }

    pub(super) fn of_word(word: &[u8]) -> Option<Tag> {
        TAGS.iter().find(|entry| entry.1.as_bytes() == word).map(|entry| entry.0)
    }

    pub fn word(self) -> &'static str {
        TAGS[self as usize - 1].1
    }
}

pub trait FieldWriter: Sized {
    fn tag(&mut self, tag: Tag);
    /// A slot, a level or a branch.
    fn number(&mut self, number: usize);
    fn node(&mut self, node: Node);
    fn edge(&mut self, edge: Edge);
    fn hint(&mut self, hint: Hint);
    fn entry(&mut self, entry: Entry);

    #[inline]
    fn a_move(&mut self, (variable, term): Move) {
        self.node(variable);
        self.edge(term);
    }

    #[inline]
    fn list<T: Copy>(&mut self, items: &[T], mut write: impl FnMut(&mut Self, T)) {
        self.number(items.len());
        items.iter().for_each(|&item| write(self, item));
    }

    /// Stands between the two lists of a propagation.
    #[inline]
    fn separator(&mut self) {}
}

pub trait FieldReader: Sized {
    type Error;

    /// A slot, a level or a parent.
    fn number(&mut self) -> Result<usize, Self::Error>;
    fn branch(&mut self) -> Result<Branch, Self::Error>;
    fn node(&mut self) -> Result<Node, Self::Error>;
    fn edge(&mut self) -> Result<Edge, Self::Error>;
    fn hint(&mut self) -> Result<Hint, Self::Error>;
    fn entry(&mut self) -> Result<Entry, Self::Error>;

    #[inline]
    fn slot(&mut self) -> Result<Lemma, Self::Error> {
        self.number().map(Lemma::new)
    }

    #[inline]
    fn a_move(&mut self) -> Result<Move, Self::Error> {
        Ok((self.node()?, self.edge()?))
    }

    /// Replaces `items`. It grows only by what is really there, whatever length is claimed.
    #[inline]
    fn list<'a, T>(
        &mut self,
        items: &'a mut Vec<T>,
        mut read: impl FnMut(&mut Self) -> Result<T, Self::Error>,
    ) -> Result<&'a [T], Self::Error> {
        items.clear();
        for _ in 0..self.number()? {
            items.push(read(self)?);
        }
        Ok(items)
    }

    #[inline]
    fn separator(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}

/// Holds the lists of the step that was read last.
#[derive(Debug, Default)]
pub struct Buffers {
    pub edges: Vec<Edge>,
    pub hints: Vec<Hint>,
    pub moves: Vec<Move>,
    pub entries: Vec<Entry>,
    pub slots: Vec<Lemma>,
    pub nodes: Vec<Node>,
}

impl<'a> Step<'a> {
    #[inline]
    pub fn tag(self) -> Tag {
        match self {
            Step::Gate(_) => Tag::Gate,
            Step::Variable(_) => Tag::Variable,
            Step::Name { .. } => Tag::Name,
            Step::Conjunct { .. } => Tag::Conjunct,
            Step::Propagate { .. } => Tag::Propagate,
            Step::Branch { .. } => Tag::Branch,
            Step::Images { .. } => Tag::Images,
            Step::Instance { .. } => Tag::Instance,
            Step::Bind { .. } => Tag::Bind,
            Step::Delete(_) => Tag::Delete,
            Step::Forget(_) => Tag::Forget,
            Step::Close(_) => Tag::Close,
            Step::End(_) => Tag::End,
        }
    }

    #[inline]
    pub fn write<W: FieldWriter>(self, out: &mut W) {
        let write_slot = |out: &mut W, slot: Lemma| out.number(slot.index());
        out.tag(self.tag());
        match self {
            Step::Gate(inputs) => out.list(inputs, W::edge),
            Step::Variable(level) => out.number(level.index()),
            Step::Name { slots, level, term } => {
                slots.into_iter().for_each(|slot| write_slot(out, slot));
                out.number(level.index());
                out.edge(term);
            }
            Step::Conjunct { slot, gate, input } => {
                write_slot(out, slot);
                out.node(gate);
                out.edge(input);
            }
            Step::Propagate { slot, clause, hints } => {
                write_slot(out, slot);
                out.list(clause, W::edge);
                out.separator();
                out.list(hints, W::hint);
            }
            Step::Branch { parent, moves } => {
                out.number(parent.map_or(0, Branch::number));
                out.list(moves, W::a_move);
            }
            Step::Images { branch, entries } => {
                out.number(branch.number());
                out.list(entries, W::entry);
            }
            Step::Instance { slot, branch, source } => {
                write_slot(out, slot);
                out.number(branch.number());
                write_slot(out, source);
            }
            Step::Bind { branch, slots } => {
                out.number(branch.number());
                out.list(slots, write_slot);
            }
            Step::Delete(slots) => out.list(slots, write_slot),
            Step::Forget(nodes) => out.list(nodes, W::node),
            Step::Close(branch) => out.number(branch.number()),
            Step::End(slot) => write_slot(out, slot),
        }
    }

    /// Reads the fields that follow `tag`.
    #[inline(always)]
    pub fn read<R: FieldReader>(
        tag: Tag,
        input: &mut R,
        buffers: &'a mut Buffers,
    ) -> Result<Step<'a>, R::Error> {
        let Buffers { edges, hints, moves, entries, slots, nodes } = buffers;
        Ok(match tag {
            Tag::Gate => Step::Gate(input.list(edges, R::edge)?),
            Tag::Variable => Step::Variable(Level(input.number()? as u32)),
            Tag::Name => Step::Name {
                slots: [input.slot()?, input.slot()?],
                level: Level(input.number()? as u32),
                term: input.edge()?,
            },
            Tag::Conjunct => {
                Step::Conjunct { slot: input.slot()?, gate: input.node()?, input: input.edge()? }
            }
            Tag::Propagate => {
                let (slot, clause) = (input.slot()?, input.list(edges, R::edge)?);
                input.separator()?;
                Step::Propagate { slot, clause, hints: input.list(hints, R::hint)? }
            }
            Tag::Branch => Step::Branch {
                parent: Branch::new(input.number()?),
                moves: input.list(moves, R::a_move)?,
            },
            Tag::Images => {
                Step::Images { branch: input.branch()?, entries: input.list(entries, R::entry)? }
            }
            Tag::Instance => Step::Instance {
                slot: input.slot()?,
                branch: input.branch()?,
                source: input.slot()?,
            },
            Tag::Bind => Step::Bind { branch: input.branch()?, slots: input.list(slots, R::slot)? },
            Tag::Delete => Step::Delete(input.list(slots, R::slot)?),
            Tag::Forget => Step::Forget(input.list(nodes, R::node)?),
            Tag::Close => Step::Close(input.branch()?),
            Tag::End => Step::End(input.slot()?),
        })
    }
}
