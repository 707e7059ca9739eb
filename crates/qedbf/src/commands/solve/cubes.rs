//! `qedbf solve --cubes`: each part is a file, which another `qedbf` process solves.

use super::Outcome;
use super::evidence::{Outputs, Provable};
use super::report::{Decision, Reporter};
use crate::failure::Failure;
use crate::files;
use crate::jobs::{self, Cluster, Ending, Task};
use certify::cubes::{CubeTree, Merged, Part};
use check::lrat::Sink;
use check::strategy::Validation;
use clap::ValueEnum;
use engines::Calculus;
use formats::{certificate, lrat, output};
use formula::{Formula, Lit, Matrix, Player, Strategy};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const MAX_PARTS: i64 = 10_000;

#[derive(clap::Args, Debug)]
#[group(id = "solve-cubes")]
#[command(mut_arg("slurm", |slurm| slurm.requires("cubes")))]
pub struct Args {
    /// Split on outermost variables into at most N parts, and solve them side by side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_PARTS))]
    #[arg(conflicts_with_all = ["all", "solve-qproof"])]
    pub cubes: Option<u16>,
    #[command(flatten)]
    cluster: Cluster,
}

/// A formula, its parts, and the folder with their files.
struct Split<'a> {
    formula: &'a Formula,
    tree: &'a CubeTree,
    folder: &'a Path,
}

pub fn solve(
    formula: &Formula,
    limit: u16,
    args: &super::Args,
    outputs: &mut Outputs,
    reporter: &Reporter,
) -> Result<Outcome, Failure> {
    if outputs.proof.as_ref().is_some_and(|proof| !proof.0.follows_strategy()) {
        return Err(Failure::BadInput("with --cubes, a proof ends in .lrat or .qrat".into()));
    }
    let workspace = args.cubes.cluster.workspace()?;
    reporter.progress("splitting");
    let tree = CubeTree::new(formula, limit.into());
    let split = Split { formula, tree: &tree, folder: &workspace.folder };
    let count = tree.part_count();
    if count == 1 && limit > 1 {
        files::warn("the outermost block has no open variable to split on, so there is one part");
    }
    let (width, threads) = match args.cubes.cluster.slurm {
        true => args.threads.map_or((1, 1), |threads| (threads.get(), threads.get())),
        false => (jobs::cores(args.threads), (jobs::cores(args.threads) / count).max(1)),
    };
    let needs_proof = args.verify || outputs.proof.is_some();
    let needs_strategy = needs_proof || outputs.need_strategy();
    let script = script(args, threads, needs_strategy, needs_proof);
    let tasks = (0..count).map(|part| split.prepare(part, &script, args));
    let tasks = tasks.collect::<Result<Vec<_>, _>>()?;
    let mut tally = Tally::new(formula, count);
    workspace.run(&tasks, width, &mut |part, outcome| {
        reporter.progress(&format!("{} of {count} parts done", tally.finished + 1));
        tally.add(part, outcome)
    })?;
    let statistics =
        vec![("cubes.parts".into(), count as u64), ("cubes.finished".into(), tally.finished)];
    let (winner, parts) = match tally.conclude() {
        Ok(answer) => answer,
        Err(reason) => return Ok(Err(reason)),
    };
    let opening = if needs_strategy {
        reporter.progress("merging");
        split.merge(winner, &parts, args.verify, outputs)?
    } else {
        split.read_opening(winner, parts[0])?
    };
    Ok(Ok(Decision { winner, opening, solved_by: "cubes".into(), statistics }))
}

/// The command for the part whose files start with `$1`. Further arguments are options.
fn script(args: &super::Args, threads: usize, needs_strategy: bool, needs_proof: bool) -> String {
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
fn search_options(args: &super::Args) -> Vec<String> {
    fn option(name: &str, value: impl ValueEnum) -> Option<String> {
        Some(format!("--{name}={}", value.to_possible_value()?.get_name()))
    }
    let calculus = args.calculus.map(|calculus| match calculus {
        Calculus::Q => "--calculus=q".into(),
        Calculus::Qu => "--calculus=qu".into(),
        Calculus::LongDistance => "--calculus=ld".into(),
    });
    let choices =
        [option("engine", args.engine), args.form.and_then(|it| option("form", it)), calculus];
    let without = args.without.iter().map(|feature| format!("--without={}", feature.name()));
    choices.into_iter().flatten().chain(without).collect()
}

/// What the parts have found so far.
struct Tally {
    /// The player who owns the cubes, and so needs to win just one part.
    chooser: Player,
    count: usize,
    finished: u64,
    decisive: Option<usize>,
    undecided: Vec<String>,
}

impl Tally {
    fn new(formula: &Formula, count: usize) -> Tally {
        let outermost = formula.prefix.blocks().first();
        let chooser = outermost.map_or(Player::Exists, |block| block.level.player());
        Tally { chooser, count, finished: 0, decisive: None, undecided: Vec::new() }
    }

    fn add(&mut self, part: usize, outcome: jobs::Outcome) -> Result<ControlFlow<()>, Failure> {
        self.finished += 1;
        match outcome.ending.truth().map(Player::winner_of) {
            Some(winner) if winner == self.chooser => {
                self.decisive = Some(part);
                return Ok(ControlFlow::Break(()));
            }
            Some(_) => return Ok(ControlFlow::Continue(())),
            None => {}
        }
        let cause = match outcome.ending {
            Ending::Exit(70) => return Err(Failure::SelfCheck(outcome.message)),
            Ending::Exit(0) | Ending::Lost => outcome.message.replace("unknown: ", ""),
            Ending::Exit(code) => format!("exit code {code}: {}", outcome.message),
            Ending::TimeLimit => "time limit reached".into(),
            Ending::MemoryLimit => "memory limit reached".into(),
        };
        self.undecided.push(format!("part {}: {cause}", part + 1));
        Ok(ControlFlow::Continue(()))
    }

    /// The winner and the parts that show it, or why there is no answer.
    fn conclude(self) -> Result<(Player, Vec<usize>), String> {
        let Tally { chooser, count, decisive, undecided, finished } = self;
        match (decisive, undecided.first()) {
            (Some(part), _) => Ok((chooser, vec![part])),
            (_, Some(first)) => {
                Err(format!("{} of {count} parts are open; {first}", undecided.len()))
            }
            _ if finished < count as u64 => Err("some parts were not run".into()),
            _ => Ok((chooser.opponent(), (0..count).collect())),
        }
    }
}

impl Split<'_> {
    fn file(&self, part: usize, ending: &str) -> PathBuf {
        self.folder.join(format!("part-{}{ending}", part + 1))
    }

    /// Writes the part, and returns its task.
    fn prepare(&self, part: usize, script: &str, args: &super::Args) -> Result<Task, Failure> {
        let (path, formula) =
            (self.file(part, ""), Part::new(self.formula, self.tree.cube(part)).formula);
        files::write(&path, |out| match formula.matrix {
            Matrix::Cnf(_) => output::write_qdimacs(&formula, out),
            Matrix::Circuit(_) => output::write_qcir(&formula, out),
        })?;
        Ok(Task {
            script: script.into(),
            arguments: [vec![jobs::portable(&path)?], search_options(args)].concat(),
            input: None,
            seconds: args.limits.seconds(),
            memory: args.limits.memory_bytes(),
        })
    }

    fn read_opening(&self, winner: Player, part: usize) -> Result<Vec<Lit>, Failure> {
        let Some(block) = self.formula.prefix.opening_of(winner) else { return Ok(Vec::new()) };
        let path = self.file(part, ".json");
        let report: serde_json::Value = serde_json::from_slice(&files::read_bytes(&path)?)
            .map_err(|error| files::failure_in(&path, error))?;
        let lits = block.vars.iter().map(|&var| {
            let fixed = self.tree.cube(part).iter().find(|lit| lit.var() == var);
            let found = report["outer_move"][(var.index() + 1).to_string()].as_bool();
            fixed.copied().or(found.map(|value| var.lit(value)))
        });
        lits.collect::<Option<_>>().ok_or_else(|| fault(part, "its move is incomplete"))
    }

    fn read_strategy(&self, winner: Player, part: usize) -> Result<(usize, Strategy), Failure> {
        let names = Formula::numbered(self.formula.prefix.clone(), Matrix::Cnf(Default::default()));
        let read = certificate::read(&files::read_bytes(&self.file(part, ".aig"))?, &names);
        let strategy = read.map_err(|error| fault(part, error))?.strategy;
        Validation::new(&names, &strategy).map_err(|error| fault(part, error))?;
        if strategy.winner != winner {
            return Err(fault(part, "its strategy is the loser's"));
        }
        Ok((part, strategy))
    }

    /// Writes and checks the merged evidence, and returns its opening.
    fn merge(
        &self,
        winner: Player,
        parts: &[usize],
        verifies: bool,
        outputs: &mut Outputs,
    ) -> Result<Vec<Lit>, Failure> {
        let strategies = parts.iter().map(|&part| self.read_strategy(winner, part));
        let mut merged =
            Merged::new(self.formula, self.tree, strategies.collect::<Result<_, _>>()?);
        if outputs.needs_output_gates() {
            merged.add_output_gates();
        }
        outputs.write_strategy(self.formula, merged.strategy())?;
        outputs.write_proof(self.formula, &mut (&merged, self), verifies)?;
        Ok(merged.opening())
    }
}

impl Provable for (&Merged<'_>, &Split<'_>) {
    fn strategy(&self) -> &Strategy {
        self.0.strategy()
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        let (merged, split) = *self;
        let mut last_read = (0, Ok(()));
        let proved = merged.prove(validation, sink, &mut |part, mut sink| {
            let proof = files::open(&split.file(part, ".lrat"));
            let read = |mut proof| lrat::read(&mut proof, &mut sink).map_err(|it| fault(part, it));
            last_read = (part, proof.and_then(read));
        });
        proved.or_else(|error| last_read.1.and(Err(fault(last_read.0, error))))
    }
}

fn fault(part: usize, cause: impl std::fmt::Display) -> Failure {
    Failure::SelfCheck(format!("part {}: {cause}", part + 1))
}
