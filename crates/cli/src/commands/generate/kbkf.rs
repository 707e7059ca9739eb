//! `qedbf gen kbkf`: false formulas whose refutations in Q-resolution have at least 2^k steps
//! (Kleine Büning, Karpinski and Flögel, Resolution for Quantified Boolean Formulas, 1995).

use files::Failure;
use formula::{Cnf, Formula, Level, Lit, Matrix, Prefix, Var};
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The number of universal variables
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    k: u32,
    /// The QDIMACS file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let formula = kbkf(args.k as usize);
    files::write(&args.output, |out| formats::output::write_qdimacs(&formula, out))?;
    Ok(0)
}

/// The prefix is: exists d1 e1, for all x1, ..., exists dk ek, for all xk, exists f1 to fk.
fn kbkf(k: usize) -> Formula {
    let round = |j: usize| [0, 1, 2].map(|offset| Var::new(3 * j + offset).positive());
    let f = |j: usize| Var::new(3 * k + j).positive();
    let last = k as u32;
    let levels =
        (0..last).flat_map(|j| [2 * j, 2 * j, 2 * j + 1]).chain((0..last).map(|_| 2 * last));
    let mut cnf = Cnf::default();
    cnf.push(&[!round(0)[0], !round(0)[1]]);
    for j in 0..k {
        let [d, e, x] = round(j);
        let next: Vec<Lit> =
            if j + 1 < k { round(j + 1)[..2].into() } else { (0..k).map(f).collect() };
        for start in [[d, !x], [e, x]] {
            start
                .into_iter()
                .chain(next.iter().map(|&lit| !lit))
                .for_each(|lit| cnf.push_item(lit));
            cnf.close();
        }
    }
    for j in 0..k {
        let x = round(j)[2];
        cnf.push(&[x, f(j)]);
        cnf.push(&[!x, f(j)]);
    }
    Formula::numbered(Prefix::new(levels.map(Level).collect()), Matrix::Cnf(cnf))
}
