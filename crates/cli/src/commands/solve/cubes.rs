//! `qedbf solve --cubes`: each part is a file, which another `qedbf` process solves.

use crate::jobs::{self, Cluster, Ending, Task};
use driver::{Named, PartEnding, PartNeeds, Workspace};
use files::Failure;
use formula::{Lit, Player, Var};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

const MAX_PARTS: i64 = 10_000;

#[derive(clap::Args, Debug)]
#[group(id = "solve-cubes")]
#[command(mut_arg("slurm", |slurm| slurm.requires("cubes")))]
pub struct Args {
    /// Split on outermost variables into at most N parts, and solve them side by side
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_PARTS))]
    #[arg(conflicts_with = "all")]
    pub cubes: Option<u16>,
    #[command(flatten)]
    cluster: Cluster,
}

pub struct Processes<'a> {
    args: &'a super::Args,
    jobs: jobs::Workspace<'a>,
}

impl<'a> Processes<'a> {
    pub fn new(args: &'a super::Args) -> Result<Processes<'a>, Failure> {
        Ok(Processes { args, jobs: args.cubes.cluster.workspace()? })
    }

    /// The command for the part whose files start with `$1`. Further arguments are options.
    fn script(&self, threads: usize, needs: PartNeeds) -> String {
        let mut script =
            format!("p=$1; shift; qedbf solve --threads {threads} --seed {}", self.args.seed);
        if needs.strategy {
            script += r#" --certificate "$p.aig""#;
        }
        if let Some(kind) = needs.proof {
            script += &format!(r#" --proof "$p.{}""#, kind.name());
        }
        script + r#" --json "$@" "$p" >"$p.json""#
    }

    /// The user's choices of how to search, as a part's command takes them.
    fn search_options(&self) -> Vec<String> {
        let args = self.args;
        let choices = [
            Some(format!("--engine={}", args.engine.name())),
            args.form.map(|form| format!("--form={}", form.name())),
            args.calculus.map(|calculus| format!("--calculus={}", calculus.name())),
            args.limits
                .memory_bytes()
                .map(|bytes| format!("--memory-limit={}K", bytes.div_ceil(1024))),
        ];
        let without = args.without.iter().map(|feature| format!("--without={}", feature.name()));
        choices.into_iter().flatten().chain(without).collect()
    }
}

impl Workspace for Processes<'_> {
    fn folder(&self) -> &Path {
        &self.jobs.folder
    }

    fn solve(
        &self,
        parts: &[PathBuf],
        needs: PartNeeds,
        listener: &mut dyn FnMut(usize, PartEnding) -> ControlFlow<()>,
    ) -> Result<(), Failure> {
        let (args, cores) = (self.args, driver::cores(self.args.threads));
        let (width, threads) = match args.cubes.cluster.slurm {
            true => args.threads.map_or((1, 1), |threads| (threads.get(), threads.get())),
            false => (cores, (cores / parts.len()).max(1)),
        };
        let task = |part: &PathBuf| {
            Ok(Task {
                script: self.script(threads, needs),
                arguments: [vec![jobs::portable(part)?], self.search_options()].concat(),
                input: None,
                seconds: args.limits.seconds(),
                memory: args.limits.memory_bytes(),
            })
        };
        let tasks = parts.iter().map(task).collect::<Result<Vec<_>, _>>()?;
        self.jobs.run(&tasks, width, &mut |part, outcome| Ok(listener(part, ending(outcome)?)))
    }

    fn outer_move(&self, part: &Path) -> Result<Vec<Lit>, Failure> {
        let path = part.with_extension("json");
        let report: serde_json::Value = serde_json::from_slice(&files::read_bytes(&path)?)
            .map_err(|error| files::failure_in(&path, error))?;
        let lit = |(name, value): (&String, &serde_json::Value)| {
            Some(Var::new(name.parse::<usize>().ok()?.checked_sub(1)?).lit(value.as_bool()?))
        };
        Ok(report["outer_move"].as_object().into_iter().flatten().filter_map(lit).collect())
    }
}

fn ending(outcome: jobs::Outcome) -> Result<PartEnding, Failure> {
    if let Some(truth) = outcome.ending.truth() {
        return Ok(PartEnding::Won(Player::winner_of(truth)));
    }
    Ok(PartEnding::Open(match outcome.ending {
        Ending::Exit(70) => return Err(Failure::SelfCheck(outcome.message)),
        Ending::Exit(0) | Ending::Lost => outcome.message.replace("unknown: ", ""),
        Ending::Exit(code) => format!("exit code {code}: {}", outcome.message),
        Ending::TimeLimit => "time limit reached".into(),
        Ending::MemoryLimit => driver::OUT_OF_MEMORY.into(),
    }))
}
