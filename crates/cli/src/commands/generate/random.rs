//! `qedbf gen random`: each clause takes a fixed number of literals from each player, which
//! avoids trivially false formulas (after Chen and Interian, A Model for Generating Random
//! Quantified Boolean Formulas, 2005).

use fastrand::Rng;
use files::Failure;
use formula::{Cnf, Formula, Level, Matrix, Player, Prefix, Var};
use std::path::PathBuf;

/// Keeps the file below the size that can be read again.
const MAX_LITERALS: u64 = 200_000_000;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The number of variables
    #[arg(long, value_name = "N", default_value_t = 30)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=50_000_000))]
    variables: u32,
    /// The number of blocks, of equal size. The innermost is existential
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    blocks: u32,
    /// The number of clauses [default: three times the number of variables]
    #[arg(long, value_name = "N")]
    clauses: Option<u32>,
    /// The existential literals in each clause
    #[arg(long, value_name = "N", default_value_t = 3)]
    existential: u32,
    /// The universal literals in each clause [default: 2, or 0 with one block]
    #[arg(long, value_name = "N")]
    universal: Option<u32>,
    /// The same seed gives the same formula
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The QDIMACS file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let formula = random(args).map_err(Failure::BadInput)?;
    files::write(&args.output, |out| formats::output::write_qdimacs(&formula, out))?;
    Ok(0)
}

fn random(args: &Args) -> Result<Formula, String> {
    let (count, blocks) = (u64::from(args.variables), u64::from(args.blocks));
    if blocks > count {
        return Err(format!("{count} variables cannot fill {blocks} blocks"));
    }
    let universal = args.universal.unwrap_or(if blocks > 1 { 2 } else { 0 });
    let clauses = args.clauses.map_or(3 * count, u64::from);
    let width = u64::from(universal) + u64::from(args.existential);
    if clauses.saturating_mul(width.max(1)) > MAX_LITERALS {
        return Err(format!("the formula would have more than {MAX_LITERALS} literals"));
    }
    let level = |index: u64| Level((index * blocks / count + (blocks + 1) % 2) as u32);
    let prefix = Prefix::new((0..count).map(level).collect());
    let mut pools = Vec::new();
    for (player, kind, width) in [
        (Player::Forall, "universal", universal),
        (Player::Exists, "existential", args.existential),
    ] {
        let vars: Vec<Var> = prefix.vars().filter(|&var| prefix.owner(var) == player).collect();
        if vars.len() < width as usize {
            let known = vars.len();
            return Err(format!("--{kind} {width} needs more than the {known} {kind} variables"));
        }
        pools.push((vars, width as usize));
    }
    let (mut rng, mut cnf) = (Rng::with_seed(args.seed), Cnf::default());
    for _ in 0..clauses {
        for (vars, width) in &mut pools {
            for place in 0..*width {
                let drawn = rng.u32(place as u32..vars.len() as u32);
                vars.swap(place, drawn as usize);
                cnf.push_item(vars[place].lit(rng.bool()));
            }
        }
        cnf.close();
    }
    Ok(Formula::numbered(prefix, Matrix::Cnf(cnf)))
}
