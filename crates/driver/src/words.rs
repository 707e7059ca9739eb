//! Shows groups of variables as numbers, and reads numbers into them.

use files::Failure;
use formats::buses;
use formats::input::text::shown;
use formats::patterns::Chooser;
use formula::{Lit, Names, Var};
pub use num_bigint::BigUint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

#[derive(Clone, Debug)]
pub struct Word {
    pub name: String,
    /// Lowest first.
    pub bits: Vec<Var>,
}

/// By default there are none, and every variable stands alone.
#[derive(Clone, Debug, Default)]
pub struct Words {
    words: Vec<Word>,
    hides_others: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Bit(bool),
    Number { value: BigUint, width: usize },
}

/// A word, or a variable that stands alone.
pub enum Part<'a> {
    Word(&'a Word),
    Bit(Var),
}

impl Word {
    /// The literals that give it the value of `text`: decimal, or after `0x` or `0b`.
    pub fn lits(&self, text: &str) -> Result<Vec<Lit>, String> {
        let radices = [("0x", 16), ("0b", 2), ("", 10)].into_iter();
        let number = radices
            .filter_map(|(start, radix)| Some((text.strip_prefix(start)?, radix)))
            .find_map(|(digits, radix)| BigUint::parse_bytes(digits.as_bytes(), radix));
        let (name, width) = (shown(&self.name), self.bits.len());
        let number = number.filter(|number| number.bits() <= width as u64);
        let number = number.ok_or_else(|| format!("`{name}` takes a number below 2^{width}"))?;
        Ok(self.bits.iter().zip(0..).map(|(var, place)| var.lit(number.bit(place))).collect())
    }
}

impl Words {
    /// The variables that are named like `key[0]`, `key[1]` and so on.
    pub fn by_brackets(names: &[impl AsRef<str>]) -> Words {
        let word = |bus: buses::Bus| Word {
            name: bus.name,
            bits: bus.bits.into_iter().map(Var::new).collect(),
        };
        Words { words: buses::find(names).into_iter().map(word).collect(), hides_others: false }
    }

    /// Words from texts `NAME=BITS`, with the lowest bit first. All other variables are hidden.
    pub fn defined(names: &[impl AsRef<str>], texts: &[String]) -> Result<Words, Failure> {
        let chooser = Chooser::new(names.iter().map(AsRef::as_ref));
        let found = Words::by_brackets(names);
        let (mut words, mut taken) = (Vec::<Word>::new(), FxHashSet::default());
        for text in texts {
            let refuse =
                |cause: &str| Failure::BadInput(format!("the word `{}` {cause}", shown(text)));
            let word = match text.split_once('=').filter(|(name, _)| !name.is_empty()) {
                None => {
                    found.named(text).cloned().ok_or_else(|| refuse("needs the form NAME=BITS"))?
                }
                Some((name, bits)) => {
                    let unknown = |it| refuse(&format!("has no variable for `{}`", shown(it)));
                    let bits = chooser.choose(&[bits]).map_err(unknown)?;
                    Word { name: name.into(), bits: bits.into_iter().map(Var::new).collect() }
                }
            };
            if words.iter().any(|it| it.name == word.name) || chooser.fitting(&word.name).is_some()
            {
                return Err(refuse("has a name that is taken"));
            } else if !word.bits.iter().all(|&bit| taken.insert(bit)) {
                return Err(refuse("shares a variable with another"));
            }
            words.push(word);
        }
        Ok(Words { words, hides_others: true })
    }

    pub fn named(&self, name: &str) -> Option<&Word> {
        self.words.iter().find(|word| word.name == name)
    }

    /// `vars` in their order, with each word that is wholly among them in place of its bits.
    pub fn group(&self, vars: &[Var]) -> Vec<Part<'_>> {
        let present: FxHashSet<Var> = vars.iter().copied().collect();
        let whole = self.words.iter().filter(|it| it.bits.iter().all(|bit| present.contains(bit)));
        let owners: FxHashMap<Var, &Word> =
            whole.flat_map(|word| word.bits.iter().map(move |&bit| (bit, word))).collect();
        let mut listed = FxHashSet::default();
        let part = |var: &Var| match owners.get(var) {
            Some(&word) => listed.insert(word.bits[0]).then_some(Part::Word(word)),
            None => Some(Part::Bit(*var)),
        };
        vars.iter().filter_map(part).collect()
    }

    /// The name and the value of each word and variable that `lits` set and that is not hidden.
    pub fn show<'a>(&'a self, names: &'a Names, lits: &[Lit]) -> Vec<(Cow<'a, str>, Value)> {
        if self.words.is_empty() {
            return lits
                .iter()
                .map(|it| (names.of(it.var()), Value::Bit(it.is_positive())))
                .collect();
        }
        let played: FxHashSet<Lit> = lits.iter().copied().collect();
        let bits: FxHashSet<&Var> = self.words.iter().flat_map(|word| &word.bits).collect();
        let value = |part: Part<'a>| match part {
            Part::Bit(var) if self.hides_others && !bits.contains(&var) => None,
            Part::Bit(var) => Some((names.of(var), Value::Bit(played.contains(&var.positive())))),
            Part::Word(word) => {
                let mut value = BigUint::ZERO;
                for (var, place) in word.bits.iter().zip(0..) {
                    value.set_bit(place, played.contains(&var.positive()));
                }
                Some((word.name.as_str().into(), Value::Number { value, width: word.bits.len() }))
            }
        };
        let vars: Vec<Var> = lits.iter().map(|lit| lit.var()).collect();
        self.group(&vars).into_iter().filter_map(value).collect()
    }
}

/// The name of each variable.
pub fn all_names(names: &Names) -> Vec<Cow<'_, str>> {
    match names {
        Names::Numbers(numbers) => numbers.iter().map(|it| it.to_string().into()).collect(),
        Names::Text(names) => names.iter().map(|it| it.as_str().into()).collect(),
    }
}
