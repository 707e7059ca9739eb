//! Cube and conquer: each part is a file, which the host has another process solve.

mod conquest;
mod parts;
mod probe;
#[cfg(test)]
mod tests;

use crate::run::Job;
use crate::{Decision, Finding, PartNeeds, ProofKind, evidence};
use conquest::Conquest;
use files::Failure;
use formula::{Formula, Lit, Player};
use parts::Parts;
use simplify::cubes::CubeTree;
use std::time::Instant;

pub fn solve(formula: &Formula, job: &mut Job) -> Result<Decision, Failure> {
    let (start, limit) = (Instant::now(), job.config.cubes.unwrap_or(1).into());
    let mut workspace = job.host.workspace()?;
    let strategy = job.outputs.need_strategy();
    let kind = if strategy { ProofKind::BinaryLrat } else { ProofKind::Qed };
    let proof = (strategy || job.outputs.verifies || job.outputs.proof.is_some()).then_some(kind);
    let parts =
        Parts::new(formula, workspace.folder(), PartNeeds { strategy, proof, count: limit });
    job.phase("splitting");
    let tree = CubeTree::new(formula).with_weights(probe::weights(formula, job.stop));
    let mut conquest = Conquest::new(tree, parts, &mut *workspace, job.host);
    conquest.begin(limit)?;
    let splitting = start.elapsed();
    let winner = conquest.finish(limit)?;
    let (conquering, counters) = (start.elapsed(), conquest.counters());
    let Conquest { tree, parts, .. } = conquest;
    let leaves = || tree.decisive().into_iter().filter(|it| it.1.is_none()).map(|it| it.0);
    let reports = leaves().filter_map(|id| workspace.report(&parts.file(id)?));
    let longest = reports.map(|report| report.time).max().unwrap_or_default();
    let decision = if proof.is_some() {
        job.phase("merging");
        let derivation = certify::parts::join_cubes(&tree, &parts, job.outputs.keep());
        let derivation = derivation.map_err(|(id, cause)| parts.fault(id, cause))?;
        evidence::conclude(formula, derivation, &mut job.outputs)?
    } else {
        let id = leaves().next().expect("a decided tree has a leaf");
        let report = parts.file(id).and_then(|file| workspace.report(&file));
        let played = report.map_or(Vec::new(), |report| report.outer_move);
        let outer_move =
            outer_move(formula, winner, tree.cube(id).values(&formula.prefix), &played);
        Decision::new(Finding::Claimed(
            winner,
            outer_move.ok_or_else(|| parts.fault(id, "its move is incomplete"))?,
        ))
    };
    let times = [
        ("splitting", splitting),
        ("longest decisive part", longest),
        ("evidence", start.elapsed() - conquering),
    ];
    let times = times.map(|(name, time)| (name, time.as_millis() as u64));
    Ok(decision.by("cubes").counting("cubes", counters).counting("milliseconds", times))
}

/// The values of a cube, and the move of its part where these leave a choice.
fn outer_move(
    formula: &Formula,
    winner: Player,
    mut values: Vec<Option<bool>>,
    played: &[Lit],
) -> Option<Vec<Lit>> {
    for lit in played {
        values.get_mut(lit.var().index())?.get_or_insert(lit.is_positive());
    }
    let vars = formula.prefix.outer_block_of(winner).into_iter().flat_map(|block| &block.vars);
    vars.map(|var| Some(var.lit(values[var.index()]?))).collect()
}
