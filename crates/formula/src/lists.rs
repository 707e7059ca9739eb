//! Lists of lists in one allocation, of which a CNF is the main use.

use crate::Lit;
use std::ops::Index;

/// Many short lists in one allocation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Lists<T> {
    items: Vec<T>,
    /// List `i` spans `bounds[i]..bounds[i + 1]`.
    bounds: Vec<usize>,
}

/// Clauses in the order given, with any repeated or opposite literals left in.
pub type Cnf = Lists<Lit>;

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists { items: Vec::new(), bounds: vec![0] }
    }
}

impl<T: Copy> Lists<T> {
    #[inline]
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Appends a list and returns its index.
    #[inline]
    pub fn push(&mut self, list: &[T]) -> usize {
        // Most lists are so short that a call to copy them costs more than the copying.
        match *list {
            [a, b] => self.items.extend([a, b]),
            [a, b, c] => self.items.extend([a, b, c]),
            [a, b, c, d] => self.items.extend([a, b, c, d]),
            _ => self.items.extend_from_slice(list),
        }
        self.close()
    }

    /// Appends an item to the list that the next `close` ends.
    #[inline]
    pub fn push_item(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends the list of the items pushed since the last one, and returns its index.
    #[inline]
    pub fn close(&mut self) -> usize {
        self.bounds.push(self.items.len());
        self.len() - 1
    }

    /// Keeps the first `count` lists.
    pub fn truncate(&mut self, count: usize) {
        self.bounds.truncate(count + 1);
        self.items.truncate(self.bounds[self.len()]);
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.bounds.windows(2).map(|span| &self.items[span[0]..span[1]])
    }

    /// The items of all lists, one list after the other.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.bounds[index]..self.bounds[index + 1]]
    }
}

impl<T: Copy, L: AsRef<[T]>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Lists::default();
        for list in lists {
            all.push(list.as_ref());
        }
        all
    }
}
