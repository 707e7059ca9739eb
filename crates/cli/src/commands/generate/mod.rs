//! `qedbf gen`: writes formulas of known families.

mod domino;
mod kbkf;
mod lut_mapping;
mod parts;
mod random;

use files::Failure;

#[derive(clap::Subcommand, Debug)]
pub enum Family {
    /// The formulas of Kleine Büning, Karpinski and Flögel
    Kbkf(kbkf::Args),
    /// Random clauses under a random prefix
    Random(random::Args),
    /// The game of dominoes on one row of squares
    Domino(domino::Args),
    /// Whether a network of lookup tables can compute a function
    LutMapping(lut_mapping::Args),
    /// Independent parts, in Limboole's syntax
    Parts(parts::Args),
}

pub fn run(family: &Family) -> Result<u8, Failure> {
    match family {
        Family::Kbkf(args) => kbkf::run(args),
        Family::Random(args) => random::run(args),
        Family::Domino(args) => domino::run(args),
        Family::LutMapping(args) => lut_mapping::run(args),
        Family::Parts(args) => parts::run(args),
    }
}
