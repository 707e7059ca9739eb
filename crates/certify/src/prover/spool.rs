//! Steps that wait, in memory and then in a temporary file, and can be read in both directions.

use check::derivation::{Branch, Step};
use formats::qed::{Buffers, Entry, FieldReader, FieldWriter, Tag};
use formula::{Edge, Hint, Node};
use std::borrow::Cow;
use std::convert::Infallible;
use support::{Pages, SHRUNK};

const PAGE_WORDS: usize = if cfg!(test) || SHRUNK { 50 } else { 1 << 16 };
const WORDS_IN_MEMORY: usize = if cfg!(test) || SHRUNK { 1000 } else { 1 << 23 };

/// A step is a word for each field, and then its length.
#[derive(Debug)]
pub(super) struct Spool {
    pages: Pages,
    last_page: Vec<u32>,
    /// Its index in the last page.
    last_edge: usize,
    /// The rising positions of the edges that are negated when they are read.
    negated: Vec<u64>,
    parents: Vec<Option<Branch>>,
}

impl Default for Spool {
    fn default() -> Spool {
        let pages = Pages::new(WORDS_IN_MEMORY);
        Spool {
            pages,
            last_page: Vec::new(),
            last_edge: 0,
            negated: Vec::new(),
            parents: Vec::new(),
        }
    }
}

impl Spool {
    #[inline]
    pub fn push(&mut self, step: Step) {
        if self.has_full_page() {
            self.pages.push(&self.last_page);
            self.last_page.clear();
        }
        if let Step::Branch { parent, .. } = step {
            self.parents.push(parent);
        }
        let start = self.last_page.len();
        step.write(self);
        self.number(self.last_page.len() - start);
    }

    /// The parent of each branch.
    pub fn parents(&self) -> &[Option<Branch>] {
        &self.parents
    }

    /// The position of the edge that was pushed last: its page in the high half, and its word.
    pub fn last_edge(&self) -> u64 {
        (self.pages.count() as u64) << 32 | self.last_edge as u64
    }

    /// Positions must rise from call to call.
    pub fn negate_edge_at(&mut self, position: u64) {
        self.negated.push(position);
    }

    pub fn forward<E>(&self, mut visit: impl FnMut(Step) -> Result<(), E>) -> Result<(), E> {
        (0..=self.pages.count()).try_for_each(|index| read_page(&self.page(index), &mut visit))
    }

    #[inline]
    pub fn has_full_page(&self) -> bool {
        self.last_page.len() >= PAGE_WORDS
    }

    /// Removes all steps, if this is done before a second page starts.
    pub fn take_page(&mut self) -> Vec<u32> {
        std::mem::take(self).last_page
    }

    pub fn backward(&self, mut visit: impl FnMut(Step)) {
        let mut buffers = Buffers::default();
        for index in (0..=self.pages.count()).rev() {
            let page = self.page(index);
            let mut words = &page[..];
            while let Some((&length, before)) = words.split_last() {
                let step;
                (words, step) = before.split_at(before.len() - length as usize);
                visit(Words(step).step(&mut buffers));
            }
        }
    }

    fn page(&self, index: usize) -> Cow<'_, [u32]> {
        let is_last = index == self.pages.count();
        let mut page = if is_last { Cow::from(&self.last_page) } else { self.pages.get(index) };
        let first = self.negated.partition_point(|position| position >> 32 < index as u64);
        for &position in self.negated[first..].iter().take_while(|&it| it >> 32 == index as u64) {
            page.to_mut()[position as u32 as usize] ^= 1;
        }
        page
    }
}

pub(super) fn read_page<E>(
    page: &[u32],
    mut visit: impl FnMut(Step) -> Result<(), E>,
) -> Result<(), E> {
    let (mut words, mut buffers) = (Words(page), Buffers::default());
    while !words.0.is_empty() {
        visit(words.step(&mut buffers))?;
        words.next();
    }
    Ok(())
}

impl FieldWriter for Spool {
    #[inline]
    fn tag(&mut self, tag: Tag) {
        self.number(tag as usize);
    }

    #[inline]
    fn number(&mut self, number: usize) {
        self.last_page.push(number as u32);
    }

    #[inline]
    fn node(&mut self, node: Node) {
        self.number(node.index());
    }

    #[inline]
    fn edge(&mut self, edge: Edge) {
        self.last_edge = self.last_page.len();
        self.number(edge.index());
    }

    #[inline]
    fn hint(&mut self, hint: Hint) {
        self.last_page.push(hint.to_bits());
    }

    #[inline]
    fn entry(&mut self, (node, image): Entry) {
        self.number(node.edge().negate_if(image.is_none()).index());
        self.last_page.extend(image.map(|image| image.index() as u32));
    }
}

struct Words<'a>(&'a [u32]);

impl Words<'_> {
    #[inline]
    fn next(&mut self) -> u32 {
        *self.0.split_off_first().expect("no step spans two pages")
    }

    #[inline(always)]
    fn step<'b>(&mut self, buffers: &'b mut Buffers) -> Step<'b> {
        let tag = Tag::of_number(self.next().into()).expect("a step starts with its tag");
        let Ok(step) = Step::read(tag, self, buffers);
        step
    }
}

impl FieldReader for Words<'_> {
    type Error = Infallible;

    #[inline]
    fn number(&mut self) -> Result<usize, Infallible> {
        Ok(self.next() as usize)
    }

    #[inline]
    fn branch(&mut self) -> Result<Branch, Infallible> {
        Ok(Branch::new(self.number()?).expect("it was written from a branch"))
    }

    #[inline]
    fn node(&mut self) -> Result<Node, Infallible> {
        self.number().map(Node::new)
    }

    #[inline]
    fn edge(&mut self) -> Result<Edge, Infallible> {
        self.number().map(Edge::from_index)
    }

    #[inline]
    fn hint(&mut self) -> Result<Hint, Infallible> {
        Ok(Hint::from_bits(self.next()))
    }

    #[inline]
    fn entry(&mut self) -> Result<Entry, Infallible> {
        let first = self.edge()?;
        Ok((first.node(), if first.is_negated() { None } else { Some(self.edge()?) }))
    }
}
