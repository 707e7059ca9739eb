//! Bit vectors.

use crate::{Error, Formula, Lit};
use formula::Player;

/// A whole number from 0 up, whose bits are variables or gates of a [`Formula`].
///
/// Words of any widths go together. Sums and products are as wide as they need to be, so nothing
/// overflows until [`Formula::resize`] cuts it.
///
/// ```
/// use qedbf::{Formula, Options};
///
/// // Which k makes k * x equal to x + x + x, for all x?
/// let mut formula = Formula::new();
/// let (k, x) = (formula.exists_word("k", 4)?, formula.forall_word("x", 4)?);
/// let (product, sum) = (formula.product(&k, &x), formula.sum([&x, &x, &x]));
/// let same = formula.equal(&product, &sum);
/// formula.add_clause([same]);
/// assert_eq!(formula.solve(&Options::new().verify(true))?.value(&k), Some(3));
/// # Ok::<(), qedbf::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(Vec<Lit>);

impl Word {
    /// The bits, the least significant first.
    pub fn bits(&self) -> &[Lit] {
        &self.0
    }

    /// The true literals with which this word is `value`, for a move or as assumptions. Returns
    /// `None` if it is too narrow.
    pub fn spell(&self, value: u128) -> Option<Vec<Lit>> {
        let signed = |(place, &bit): (usize, &Lit)| if has_bit(value, place) { bit } else { !bit };
        (width_of(value) <= self.0.len()).then(|| self.0.iter().enumerate().map(signed).collect())
    }
}

impl FromIterator<Lit> for Word {
    fn from_iter<I: IntoIterator<Item = Lit>>(bits: I) -> Word {
        Word(bits.into_iter().collect())
    }
}

pub(super) fn width_of(value: u128) -> usize {
    (u128::BITS - value.leading_zeros()) as usize
}

pub(super) fn has_bit(value: u128, place: usize) -> bool {
    place < 128 && value >> place & 1 == 1
}

impl Formula {
    /// Adds the existential variables `name[0]`, `name[1]` and so on.
    ///
    /// # Errors
    /// As for [`Formula::add_variable`]. Then none is added.
    pub fn exists_word(&mut self, name: &str, width: usize) -> Result<Word, Error> {
        self.add_word(name, width, self.next_level(Player::Exists))
    }

    /// Adds the universal variables `name[0]`, `name[1]` and so on.
    ///
    /// # Errors
    /// As for [`Formula::exists_word`].
    pub fn forall_word(&mut self, name: &str, width: usize) -> Result<Word, Error> {
        self.add_word(name, width, self.next_level(Player::Forall))
    }

    /// Adds a word at any level, as [`Formula::add_variable`] adds a variable.
    ///
    /// # Errors
    /// As for [`Formula::exists_word`].
    pub fn add_word(&mut self, name: &str, width: usize, level: u32) -> Result<Word, Error> {
        let names = Vec::from_iter((0..width).map(|place| format!("{name}[{place}]")));
        if let Some(taken) = names.iter().find(|name| self.variable(name).is_some()) {
            self.add_variable(taken, level)?;
        }
        names.iter().map(|name| self.add_variable(name, level)).collect()
    }

    pub(crate) fn next_level(&self, player: Player) -> u32 {
        self.draft.variables.last.round_up_to(player).0
    }

    /// The word that is always `value`.
    pub fn number(&mut self, value: u128) -> Word {
        let one = self.constant(true);
        (0..width_of(value)).map(|place| if has_bit(value, place) { one } else { !one }).collect()
    }

    /// `word` with zeros on top, or modulo 2 to the power of `width`.
    pub fn resize(&mut self, word: &Word, width: usize) -> Word {
        let mut bits = word.0.clone();
        if width > bits.len() {
            bits.resize(width, self.constant(false));
        }
        bits.truncate(width);
        Word(bits)
    }

    /// The sum of any number of words.
    pub fn sum<'a>(&mut self, words: impl IntoIterator<Item = &'a Word>) -> Word {
        self.add_up(words.into_iter().flat_map(|word| word.0.iter().copied().enumerate()))
    }

    /// `a - b`, modulo 2 to the power of the larger width.
    pub fn wrapping_difference(&mut self, a: &Word, b: &Word) -> Word {
        let (a, b): (Vec<Lit>, Vec<Lit>) = self.pairs(a, b).into_iter().unzip();
        let complement = Word::from_iter(a.iter().map(|&bit| !bit));
        let sum = self.sum([&complement, &Word(b)]);
        sum.0[..a.len()].iter().map(|&bit| !bit).collect()
    }

    /// `a * b`.
    pub fn product(&mut self, a: &Word, b: &Word) -> Word {
        let mut partial = Vec::new();
        for (shift, &factor) in b.0.iter().enumerate() {
            partial.extend((shift..).zip(&a.0).map(|(at, &bit)| (at, self.and([bit, factor]))));
        }
        let product = self.add_up(partial);
        self.resize(&product, a.0.len() + b.0.len())
    }

    /// A gate that is true if `a = b`.
    pub fn equal(&mut self, a: &Word, b: &Word) -> Lit {
        let same = Vec::from_iter(self.pairs(a, b).into_iter().map(|(a, b)| !self.xor(a, b)));
        self.and(same)
    }

    /// A gate that is true if `a < b`. Its negation says that `a >= b`.
    pub fn less(&mut self, a: &Word, b: &Word) -> Lit {
        let never = self.constant(false);
        self.pairs(a, b).into_iter().fold(never, |below, (a, b)| {
            let differ = self.xor(a, b);
            self.ite(differ, b, below)
        })
    }

    /// The word that is `then` if `condition` is true, and else `otherwise`.
    pub fn select(&mut self, condition: Lit, then: &Word, otherwise: &Word) -> Word {
        self.bitwise(then, otherwise, |formula, a, b| formula.ite(condition, a, b))
    }

    /// Applies a gate such as [`Formula::xor`] to the bits of each place.
    pub fn bitwise(
        &mut self,
        a: &Word,
        b: &Word,
        mut gate: impl FnMut(&mut Formula, Lit, Lit) -> Lit,
    ) -> Word {
        self.pairs(a, b).into_iter().map(|(a, b)| gate(self, a, b)).collect()
    }

    fn pairs(&mut self, a: &Word, b: &Word) -> Vec<(Lit, Lit)> {
        let width = a.0.len().max(b.0.len());
        self.resize(a, width).0.into_iter().zip(self.resize(b, width).0).collect()
    }

    /// The sum of bits, each with its place.
    pub(super) fn add_up(&mut self, bits: impl IntoIterator<Item = (usize, Lit)>) -> Word {
        let digits = self.draft.add_up(bits.into_iter().map(|(place, bit)| (place, bit.0)));
        digits.into_iter().map(Lit).collect()
    }
}
