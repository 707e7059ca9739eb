//! `qedbf solve --cubes`: each part is a file, which another `qedbf` process solves.

mod command;
mod parts;
mod tally;

use super::Outcome;
use super::evidence::Outputs;
use super::report::{Decision, Reporter};
use crate::failure::Failure;
use crate::files;
use crate::jobs::{self, Cluster};
use certify::cubes::CubeTree;
use formula::Formula;
use parts::Parts;
use tally::Tally;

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
    let parts = Parts { formula, tree: &tree, folder: &workspace.folder };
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
    let script = command::script(args, threads, needs_strategy, needs_proof);
    let tasks = (0..count).map(|part| parts.prepare(part, &script, args));
    let tasks = tasks.collect::<Result<Vec<_>, _>>()?;
    let mut tally = Tally::new(formula, count);
    workspace.run(&tasks, width, &mut |part, outcome| {
        reporter.progress(&format!("{} of {count} parts done", tally.finished + 1));
        tally.add(part, outcome)
    })?;
    let statistics =
        vec![("cubes.parts".into(), count as u64), ("cubes.finished".into(), tally.finished)];
    let (winner, decisive) = match tally.conclude() {
        Ok(answer) => answer,
        Err(reason) => return Ok(Err(reason)),
    };
    let outer_move = if needs_strategy {
        reporter.progress("merging");
        parts.merge(winner, &decisive, args.verify, outputs)?
    } else {
        parts.read_outer_move(winner, decisive[0])?
    };
    Ok(Ok(Decision { verdict: None, winner, outer_move, solved_by: "cubes".into(), statistics }))
}
