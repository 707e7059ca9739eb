//! One of several options.

use super::Word;
use super::word::width_of;
use crate::{Error, Formula, Lit};
use formula::Player;

/// One of several options, which count from 0.
///
/// Its variables hold the number in binary, and a larger number stands for the last option. So
/// either player picks exactly one, and no rule has to keep the universal player honest.
///
/// ```
/// use qedbf::{Formula, Options};
///
/// // Some door is safe, wherever the tiger is. It is never behind door 1.
/// let mut formula = Formula::new();
/// let (door, tiger) = (formula.exists_choice("door", 3)?, formula.forall_choice("tiger", 2)?);
/// formula.add_clause([!door.is(0), !tiger.is(0)]);
/// formula.add_clause([!door.is(2), !tiger.is(1)]);
/// assert_eq!(formula.solve(&Options::new())?.value(&door), Some(1));
/// # Ok::<(), qedbf::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    word: Word,
    options: Vec<Lit>,
}

impl Choice {
    /// A gate that is true if this option is picked.
    ///
    /// # Panics
    /// If there is no such option.
    pub fn is(&self, option: usize) -> Lit {
        self.options[option]
    }

    /// The gate of each option. Exactly one is true.
    pub fn options(&self) -> &[Lit] {
        &self.options
    }

    /// The variables. [`Word::spell`] gives the move that picks an option.
    pub fn word(&self) -> &Word {
        &self.word
    }
}

impl Formula {
    /// Adds an existential choice among `count` options.
    ///
    /// # Errors
    /// As for [`Formula::add_choice`].
    pub fn exists_choice(&mut self, name: &str, count: usize) -> Result<Choice, Error> {
        self.add_choice(name, count, self.next_level(Player::Exists))
    }

    /// Adds a universal choice among `count` options.
    ///
    /// # Errors
    /// As for [`Formula::add_choice`].
    pub fn forall_choice(&mut self, name: &str, count: usize) -> Result<Choice, Error> {
        self.add_choice(name, count, self.next_level(Player::Forall))
    }

    /// Adds a choice at any level. An existential one comes with a clause against the larger
    /// numbers, so that a list of moves has each option once.
    ///
    /// # Errors
    /// If `count` is 0, and as for [`Formula::add_word`].
    pub fn add_choice(&mut self, name: &str, count: usize, level: u32) -> Result<Choice, Error> {
        let none = || Error::BadInput("a choice needs an option".into());
        let last = count.checked_sub(1).ok_or_else(none)? as u128;
        let word = self.add_word(name, width_of(last), level)?;
        let spelled = |option| word.spell(option).expect("the word is wide enough");
        let mut options = Vec::from_iter((0..last).map(|option| self.and(spelled(option))));
        let bound = self.number(last);
        options.push(!self.less(&word, &bound));
        if level.is_multiple_of(2) && !count.is_power_of_two() {
            let is_larger = self.less(&bound, &word);
            self.add_clause([!is_larger]);
        }
        Ok(Choice { word, options })
    }
}
