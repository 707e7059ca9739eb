//! Moves as numbers.

use crate::{Formula, Lit};
use driver::words::{BigUint, Value, Words};
use formula::Names;
use std::fmt;

/// A whole number from 0 up, of any size. It prints in decimal, and with `{:x}` in hexadecimal.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Natural(pub(crate) BigUint);

impl Natural {
    /// The number, if it fits.
    pub fn to_u128(&self) -> Option<u128> {
        u128::try_from(&self.0).ok()
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::LowerHex for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::LowerHex::fmt(&self.0, f)
    }
}

impl Formula {
    /// The values that these true literals give. Variables named `key[0]`, `key[1]` and so on make
    /// one number `key`, if all of them are set. Any other variable is 0 or 1, and gates are left out.
    pub fn words(&self, lits: &[Lit]) -> Vec<(String, Natural)> {
        let (all, count) = (&self.draft.variables.names, self.draft.var_count());
        let variables = lits.iter().filter(|lit| self.draft.variable_index(lit.0).is_some());
        let lits = Vec::from_iter(variables.map(|lit| lit.0.to_inner(count)));
        let (words, names) = (Words::by_brackets(all), all.iter().map(|it| it.to_string()));
        let number = |value| match value {
            Value::Bit(bit) => Natural(bit.into()),
            Value::Number { value, .. } => Natural(value),
        };
        let names = Names::Text(names.collect());
        words.show(&names, &lits).into_iter().map(|it| (it.0.into(), number(it.1))).collect()
    }
}
