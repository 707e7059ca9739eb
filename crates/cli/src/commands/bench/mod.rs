//! `qedbf bench`.

mod entry;
mod html;
mod journal;
mod plots;
mod results;
mod suite;
mod tsv;

use crate::console;
use crate::jobs::{self, Cluster, Task};
use crate::limits::{parse_seconds, parse_size};
use entry::{Key, Run};
use files::Failure;
use formats::input::text::printable;
use indicatif::{ProgressBar, ProgressStyle};
use journal::Journal;
use results::Results;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use suite::Instance;

const EXAMPLES: &str = "\
Examples:
  qedbf bench formulas -o results                  qedbf alone, with --verify
  qedbf bench formulas -o results --time-limit 10 'qedbf=qedbf --threads 1 {}' 'depqbf=depqbf {}'
  qedbf bench formulas -o results --slurm --sbatch=--partition=long

The same command goes on where it was interrupted.
Exit codes: 0 done, 1 answers disagree, 2 bad input or usage, 3 some runs are missing.";

const DEFAULT_SOLVER: &str = "qedbf=qedbf --verify --threads 1 {}";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder with the formulas
    folder: PathBuf,
    /// A shell command that exits 10 for true and 20 for false; {} stands for the formula
    #[arg(value_name = "NAME=COMMAND", value_parser = Solver::parse, default_value = DEFAULT_SOLVER)]
    solvers: Vec<Solver>,
    /// The folder for runs.tsv, report.html and cactus.svg
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Stop each run after this many seconds of wall-clock time
    #[arg(long, value_name = "S", value_parser = parse_seconds, default_value = "60")]
    time_limit: f64,
    /// Stop each run above this much resident memory: megabytes, or a size such as 500M or 2G
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory_limit: Option<u64>,
    /// Do this many runs at once [default: one for each core]
    #[arg(short, long, value_name = "N", conflicts_with = "slurm")]
    jobs: Option<NonZeroUsize>,
    /// A table of families and known answers [default: FOLDER/index.tsv, if there is one]
    #[arg(long, value_name = "TSV")]
    index: Option<PathBuf>,
    /// Run nothing, and report on the runs that are done
    #[arg(long)]
    report_only: bool,
    #[command(flatten)]
    cluster: Cluster,
}

#[derive(Clone, Debug)]
struct Solver {
    name: String,
    command: String,
}

impl Solver {
    fn parse(text: &str) -> Result<Solver, &'static str> {
        match text.split_once('=') {
            Some((name, command)) if !name.trim().is_empty() && command.contains("{}") => {
                Ok(Solver { name: name.trim().into(), command: command.trim().into() })
            }
            _ => Err("expected NAME=COMMAND with {} for the formula, as in 'depqbf=depqbf {}'"),
        }
    }
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let solvers = &args.solvers;
    let is_repeated = |&at: &usize| solvers[..at].iter().any(|it| it.name == solvers[at].name);
    if let Some(at) = (0..solvers.len()).find(is_repeated) {
        let name = printable(&solvers[at].name);
        return Err(Failure::BadInput(format!("two commands have the name `{name}`")));
    }
    let instances = suite::read(&args.folder, args.index.as_deref())?;
    let mut journal = Journal::open(&args.output, !args.report_only)?;
    let pairs = instances.iter().flat_map(|it| solvers.iter().map(move |solver| (it, solver)));
    if !args.report_only {
        let is_due = |&(instance, solver): &_| {
            journal.get(&key(args, instance, solver)).is_none_or(Run::is_lost)
        };
        let due: Vec<_> = pairs.clone().filter(is_due).collect();
        run_all(args, &due, instances.len() * solvers.len(), &mut journal)?;
    }
    let runs = pairs.map(|(instance, solver)| journal.get(&key(args, instance, solver))).collect();
    report(args, &Results::new(args, &instances, runs))
}

fn key(args: &Args, instance: &Instance, solver: &Solver) -> Key {
    Key {
        instance: instance.name.clone(),
        checksum: instance.checksum,
        solver: solver.name.clone(),
        command: solver.command.clone(),
        milliseconds: (args.time_limit * 1000.0) as u64,
        bytes: args.memory_limit,
    }
}

/// The command sees a copy under a plain name, so the formula's own name never meets a shell.
fn task(args: &Args, instance: &Instance, solver: &Solver) -> Result<Task, Failure> {
    let name = format!("formula.{}", instance.ending);
    let unquoted = solver.command.replace("'{}'", "{}").replace("\"{}\"", "{}");
    Ok(Task {
        script: unquoted.replace("{}", &format!("\"$TMPDIR\"/{name}")),
        arguments: Vec::new(),
        input: Some((jobs::portable(&instance.path)?.into(), name)),
        seconds: Some(args.time_limit),
        memory: args.memory_limit,
    })
}

fn run_all(
    args: &Args,
    due: &[(&Instance, &Solver)],
    total: usize,
    journal: &mut Journal,
) -> Result<(), Failure> {
    let done = total - due.len();
    if done > 0 {
        let _ = writeln!(std::io::stderr(), "resuming: {done} of {total} runs are done");
    }
    let tasks = due.iter().map(|(instance, solver)| task(args, instance, solver));
    let tasks = tasks.collect::<Result<Vec<_>, _>>()?;
    let bar = ProgressBar::new(total as u64).with_position(done as u64);
    if let Ok(style) = ProgressStyle::with_template("{bar:30} {pos}/{len} {elapsed} {wide_msg}") {
        bar.set_style(style);
    }
    bar.enable_steady_tick(std::time::Duration::from_secs(1));
    let width = if args.cluster.slurm { 1 } else { driver::cores(args.jobs) };
    let finished = args.cluster.workspace()?.run(&tasks, width, &mut |index, outcome| {
        let (instance, solver) = due[index];
        let run = Run::from(outcome);
        bar.set_message(printable(&format!(
            "{} on {}: {}",
            solver.name, instance.name, run.answer
        )));
        bar.inc(1);
        journal.add(key(args, instance, solver), run)
    });
    bar.finish_and_clear();
    finished
}

/// Returns the exit code.
fn report(args: &Args, results: &Results) -> Result<u8, Failure> {
    let write = |name: &str, text: String| {
        files::write(&args.output.join(name), |out| out.write_all(text.as_bytes()))
    };
    write("runs.tsv", tsv::runs(results))?;
    write("cactus.svg", plots::cactus(results))?;
    write("report.html", html::page(results))?;
    console::print(tsv::summary(results))?;
    for (index, solver) in results.solvers.iter().enumerate() {
        let failed: Vec<_> = results.runs_of(index).filter(|it| it.1.has_failed()).collect();
        if let Some((row, run)) = failed.first() {
            let (count, first) = (failed.len(), &row.instance.name);
            let text = format!("{} has failed runs: {count}, first {first}", solver.name);
            console::warn(printable(&format!("{text}: {}", run.detail)));
        }
    }
    let disputes: Vec<_> = results.rows.iter().filter(|row| row.is_disputed()).collect();
    for row in &disputes {
        let text = format!("answers disagree on {}: {}", row.instance.name, results.claims(row));
        console::warn(printable(&text));
    }
    Ok(if !disputes.is_empty() {
        1
    } else if results.missing() > 0 {
        console::warn(format_args!("runs that are missing or lost: {}", results.missing()));
        3
    } else {
        0
    })
}
