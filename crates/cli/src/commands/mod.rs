//! The command line.

mod bench;
mod certify;
mod check;
mod check_report;
mod convert;
mod extract;
mod generate;
mod lift;
mod manual;
mod play;
mod preprocess;
mod reconstruct;
mod solve;
mod synthesize;

use crate::mimic;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use files::Failure;
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  qedbf --verify game.qdimacs                     solve, and have the kernel check the answer
  qedbf game.qcir --certificate s.aag --proof s.lrat
                                                  write the winning strategy and its proof
  qedbf check game.qcir s.aag s.lrat              check them again later
  xzcat game.qdimacs.xz | qedbf --time-limit 60   read standard input

Exit codes of solve: 10 true, 20 false, 0 unknown, 2 bad input or usage, 70 a self-check failed.";

/// Decides quantified Boolean formulas and proves each answer.
#[derive(Parser, Debug)]
#[command(name = "qedbf", version, after_help = EXAMPLES)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
#[command(arg_required_else_help = true)]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    solve: solve::Args,
    #[command(flatten)]
    reading: crate::reading::Args,
}

#[derive(Subcommand, Debug)]
enum Command {
    /// Decide a formula (the default command)
    #[command(after_help = EXAMPLES)]
    Solve(Box<solve::Args>),
    /// Check a strategy or a proof against a formula
    Check(check::Args),
    /// Find functions that meet a specification wherever it can be met
    Synthesize(synthesize::Args),
    /// Turn a resolution proof into a strategy
    Extract(extract::Args),
    /// Recover the circuit behind a CNF
    Reconstruct(reconstruct::Args),
    /// Solve a circuit for a CNF, and prove the answer of the CNF itself
    Certify(certify::Args),
    /// Simplify a formula for another solver
    Preprocess(preprocess::Args),
    /// Turn a strategy or outer move for a preprocessed formula into one for the original
    Lift(lift::Args),
    /// Write a formula or a strategy in another format
    Convert(convert::Args),
    /// Play against the winner
    Play(play::Args),
    /// Run solvers over a folder of formulas, and report on them
    Bench(bench::Args),
    /// Run one task of a Slurm job array
    #[command(hide = true)]
    Job(crate::jobs::worker::Args),
    /// Write a formula of a known family
    #[command(name = "gen", subcommand)]
    Generate(generate::Family),
    /// Print the script with which a shell completes commands and options
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the man pages
    Man {
        /// Where to put them, such as ~/.local/share/man/man1
        folder: std::path::PathBuf,
    },
}

/// With piped input, `solve` needs no file.
fn grammar() -> clap::Command {
    let without_file = |it: clap::Command| it.mut_arg("file", |file| file.required(false));
    match files::is_input_piped() {
        true => without_file(Cli::command())
            .arg_required_else_help(false)
            .mut_subcommand("solve", without_file),
        false => Cli::command(),
    }
}

/// Runs the command, and returns its exit code.
pub fn run(arguments: Vec<OsString>) -> Result<u8, Failure> {
    let Some(arguments) = mimic::translate(arguments) else { return Ok(0) };
    let matches = grammar().get_matches_from(arguments);
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    cli.reading.choose(&matches);
    match cli.command.unwrap_or(Command::Solve(Box::new(cli.solve))) {
        Command::Solve(args) => solve::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Synthesize(args) => synthesize::run(&args),
        Command::Extract(args) => extract::run(&args),
        Command::Reconstruct(args) => reconstruct::run(&args),
        Command::Certify(args) => certify::run(&args),
        Command::Preprocess(args) => preprocess::run(&args),
        Command::Lift(args) => lift::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Play(args) => play::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Job(args) => crate::jobs::worker::run(&args),
        Command::Generate(family) => generate::run(&family),
        Command::Completions { shell } => manual::print_completions(shell),
        Command::Man { folder } => manual::write_pages(&folder),
    }
}
