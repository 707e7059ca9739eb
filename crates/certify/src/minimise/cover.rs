//! Truth tables of a few variables, and irredundant sums of products for them (Minato 1992).

use std::array::from_fn;
use std::ops::{BitAnd, BitOr, Not};

pub const VARIABLES: usize = 8;
const IN_WORD: [u64; 6] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
    0xFF00_FF00_FF00_FF00,
    0xFFFF_0000_FFFF_0000,
    0xFFFF_FFFF_0000_0000,
];
const WORDS: usize = 1 << (VARIABLES - IN_WORD.len());

/// Bit `2 * v` stands for the variable `v`, and the next bit for its negation.
pub type Cube = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table([u64; WORDS]);

impl Table {
    const FALSE: Table = Table([0; WORDS]);

    pub fn of_variable(variable: usize) -> Table {
        Table(from_fn(|word| match variable.checked_sub(IN_WORD.len()) {
            None => IN_WORD[variable],
            Some(bit) => ((word >> bit) as u64 & 1).wrapping_neg(),
        }))
    }

    /// Returns `None` if it takes more than `limit` cubes. It reads the first `count` variables.
    pub fn cover(self, count: usize, limit: usize) -> Option<Vec<Cube>> {
        let mut cubes = Vec::with_capacity(limit);
        cover_between([self, self], count, 0, &mut cubes, limit).map(|_| cubes)
    }

    fn cofactors(self, variable: usize) -> [Table; 2] {
        let Table(words) = self;
        match variable.checked_sub(IN_WORD.len()) {
            None => {
                let (high, shift) = (IN_WORD[variable], 1 << variable);
                let low = words.map(|word| word & !high | (word & !high) << shift);
                [Table(low), Table(words.map(|word| word & high | (word & high) >> shift))]
            }
            Some(bit) => [0, 1 << bit].map(|it| Table(from_fn(|at| words[at & !(1 << bit) | it]))),
        }
    }
}

/// Adds cubes that start with `path` and cover `lower` within `upper`, and returns what they cover.
fn cover_between(
    [lower, upper]: [Table; 2],
    count: usize,
    path: Cube,
    cubes: &mut Vec<Cube>,
    limit: usize,
) -> Option<Table> {
    if lower == Table::FALSE {
        return Some(lower);
    } else if upper == !Table::FALSE {
        cubes.push(path);
        return (cubes.len() <= limit).then_some(upper);
    }
    let variable = count - 1;
    let ([lower0, lower1], [upper0, upper1]) =
        (lower.cofactors(variable), upper.cofactors(variable));
    let mut cover = |bounds, own: Cube| {
        cover_between(bounds, variable, path | own << (2 * variable), cubes, limit)
    };
    let if_false = cover([lower0 & !upper1, upper0], 2)?;
    let if_true = cover([lower1 & !upper0, upper1], 1)?;
    let either = cover([lower0 & !if_false | lower1 & !if_true, upper0 & upper1], 0)?;
    let test = Table::of_variable(variable);
    Some(if_false & !test | if_true & test | either)
}

impl Not for Table {
    type Output = Table;

    fn not(self) -> Table {
        Table(self.0.map(u64::not))
    }
}

impl BitAnd for Table {
    type Output = Table;

    fn bitand(self, other: Table) -> Table {
        Table(from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for Table {
    type Output = Table;

    fn bitor(self, other: Table) -> Table {
        !(!self & !other)
    }
}
