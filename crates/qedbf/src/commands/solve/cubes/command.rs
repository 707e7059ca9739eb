//! The command line of the process that solves a part.

use crate::commands::solve::args::{Args, calculus_name};
use clap::ValueEnum;

/// The command for the part whose files start with `$1`. Further arguments are options.
pub fn script(args: &Args, threads: usize, needs_strategy: bool, needs_proof: bool) -> String {
    let mut script = format!("p=$1; shift; qedbf solve --threads {threads} --seed {}", args.seed);
    if needs_strategy {
        script += r#" --certificate "$p.aig""#;
    }
    if needs_proof {
        script += r#" --proof "$p.lrat""#;
    }
    script + r#" --json "$@" "$p" >"$p.json""#
}

/// The user's choices of how to search, as a part's command takes them.
pub fn search_options(args: &Args) -> Vec<String> {
    fn option(name: &str, value: impl ValueEnum) -> Option<String> {
        Some(format!("--{name}={}", value.to_possible_value()?.get_name()))
    }
    let calculus = args.calculus.map(|it| format!("--calculus={}", calculus_name(it)));
    let choices =
        [option("engine", args.engine), args.form.and_then(|it| option("form", it)), calculus];
    let without = args.without.iter().map(|feature| format!("--without={}", feature.name()));
    choices.into_iter().flatten().chain(without).collect()
}
