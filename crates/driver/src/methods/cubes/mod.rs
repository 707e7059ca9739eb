//! Cube and conquer: each part is a file, which the host has another process solve.

mod parts;
mod tally;

use crate::run::Job;
use crate::{Decision, Finding, PartNeeds, ProofKind, evidence};
use certify::cubes::CubeTree;
use files::Failure;
use formula::Formula;
use parts::Parts;
use tally::Tally;

pub fn solve(formula: &Formula, job: &mut Job) -> Result<Decision, Failure> {
    let (host, limit) = (job.host, job.config.cubes.unwrap_or(1));
    let workspace = host.workspace()?;
    job.phase("splitting");
    let tree = CubeTree::new(formula, limit.into());
    let parts = Parts { formula, tree: &tree, workspace: &*workspace };
    let count = tree.part_count();
    if count == 1 && limit > 1 {
        host.warn("the outermost block has no open variable to split on, so there is one part");
    }
    let strategy = job.outputs.need_strategy();
    let kind = if strategy { ProofKind::BinaryLrat } else { ProofKind::Qed };
    let proof = (job.outputs.verifies || job.outputs.proof.is_some()).then_some(kind);
    let needs = PartNeeds { strategy, proof };
    let paths = (0..count).map(|part| parts.write(part)).collect::<Result<Vec<_>, _>>()?;
    let mut tally = Tally::new(formula, count);
    workspace.solve(&paths, needs, &mut |part, ending| {
        job.phase(&format!("{} of {count} parts done", tally.finished + 1));
        tally.add(part, ending)
    })?;
    let counters = [("parts", count as u64), ("finished", tally.finished)];
    let (winner, decisive) = tally.conclude().map_err(Failure::Undecided)?;
    let decision = if needs.strategy {
        job.phase("merging");
        evidence::publish(formula, parts.merge(winner, &decisive)?, &mut job.outputs)?
    } else if needs.proof.is_some() {
        job.phase("merging");
        let derivation = parts.join(winner, &decisive, job.outputs.keep())?;
        evidence::conclude(formula, derivation, &mut job.outputs)?
    } else {
        Decision::new(Finding::Claimed(winner, parts.read_outer_move(winner, decisive[0])?))
    };
    Ok(decision.by("cubes").counting("cubes", counters))
}
