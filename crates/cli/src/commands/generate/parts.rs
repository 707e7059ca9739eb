//! `qedbf gen parts`: a conjunction of small games that share no variable. Prenexing interleaves
//! them, which hides that they are independent.

use files::Failure;
use std::path::PathBuf;

#[derive(clap::Args, Debug)]
pub struct Args {
    /// The number of parts
    #[arg(value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    count: u32,
    /// Make the last part false, and with it the formula
    #[arg(long = "false")]
    is_false: bool,
    /// The Limboole file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    files::write(&args.output, |out| {
        (1..=args.count).try_for_each(|i| {
            let is_last = i == args.count;
            // The second reply needs the second challenge, and loses if it must come before.
            let moves = if is_last && args.is_false {
                format!("?d{i} #c{i}")
            } else {
                format!("#c{i} ?d{i}")
            };
            let matrix = format!("(a{i} <-> b{i}) & (d{i} <-> (b{i} <-> c{i}))");
            writeln!(out, "(#a{i} ?b{i} {moves} {matrix}){}", if is_last { "" } else { " &" })
        })
    })?;
    Ok(0)
}
