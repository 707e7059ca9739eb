//! The files of the parts: writes their formulas, and reads and merges their evidence.

use super::command::search_options;
use crate::commands::solve::Args;
use crate::commands::solve::evidence::Outputs;
use crate::failure::Failure;
use crate::files;
use crate::jobs::{self, Task};
use crate::validation::Provable;
use certify::cubes::{CubeTree, Merged, Part};
use check::lrat::Sink;
use check::strategy::Validation;
use formats::{certificate, lrat, output};
use formula::{Formula, Lit, Matrix, Player, Strategy};
use std::path::{Path, PathBuf};

/// A formula, its parts, and the folder with their files.
pub struct Parts<'a> {
    pub formula: &'a Formula,
    pub tree: &'a CubeTree,
    pub folder: &'a Path,
}

impl Parts<'_> {
    fn file(&self, part: usize, ending: &str) -> PathBuf {
        self.folder.join(format!("part-{}{ending}", part + 1))
    }

    /// Writes the part, and returns its task.
    pub fn prepare(&self, part: usize, script: &str, args: &Args) -> Result<Task, Failure> {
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

    pub fn read_outer_move(&self, winner: Player, part: usize) -> Result<Vec<Lit>, Failure> {
        let Some(block) = self.formula.prefix.outer_block_of(winner) else { return Ok(Vec::new()) };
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
    pub fn merge(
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
        Ok(merged.outer_move())
    }
}

impl Provable for (&Merged<'_>, &Parts<'_>) {
    fn strategy(&self) -> &Strategy {
        self.0.strategy()
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        let (merged, parts) = *self;
        let mut last_read = (0, Ok(()));
        let proved = merged.prove(validation, sink, &mut |part, mut sink| {
            let proof = files::open(&parts.file(part, ".lrat"));
            let read = |mut proof| lrat::read(&mut proof, &mut sink).map_err(|it| fault(part, it));
            last_read = (part, proof.and_then(read));
        });
        proved.or_else(|error| last_read.1.and(Err(fault(last_read.0, error))))
    }
}

fn fault(part: usize, cause: impl std::fmt::Display) -> Failure {
    Failure::SelfCheck(format!("part {}: {cause}", part + 1))
}
