//! The files of the parts: writes their formulas, and reads and merges their evidence.

use crate::Workspace;
use crate::evidence::Provable;
use certify::cubes::{CubeTree, Joined, Merged, Part};
use certify::{Keep, Prover};
use check::lrat::Sink;
use check::strategy::Validation;
use files::Failure;
use formats::{certificate, lrat, output};
use formula::{Formula, Lemma, Lit, Matrix, Player, Strategy};
use std::path::PathBuf;

/// A formula, its parts, and the folder with their files.
pub struct Parts<'a> {
    pub formula: &'a Formula,
    pub tree: &'a CubeTree,
    pub workspace: &'a dyn Workspace,
}

impl Parts<'_> {
    fn file(&self, part: usize, ending: &str) -> PathBuf {
        self.workspace.folder().join(format!("part-{}{ending}", part + 1))
    }

    pub fn write(&self, part: usize) -> Result<PathBuf, Failure> {
        let (path, formula) =
            (self.file(part, ""), Part::new(self.formula, self.tree.cube(part)).formula);
        files::write(&path, |out| match formula.matrix {
            Matrix::Cnf(_) => output::write_qdimacs(&formula, out),
            Matrix::Circuit(_) => output::write_qcir(&formula, out),
        })?;
        Ok(path)
    }

    pub fn read_outer_move(&self, winner: Player, part: usize) -> Result<Vec<Lit>, Failure> {
        let Some(block) = self.formula.prefix.outer_block_of(winner) else { return Ok(Vec::new()) };
        let mut values = vec![None; self.formula.prefix.var_count()];
        for lit in
            self.workspace.outer_move(&self.file(part, ""))?.iter().chain(self.tree.cube(part))
        {
            values.get_mut(lit.var().index()).map(|value| value.replace(*lit));
        }
        let lits = block.vars.iter().map(|var| values[var.index()]);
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

    /// One derivation from the proofs of these parts, and its empty lemma.
    pub fn join(
        &self,
        winner: Player,
        parts: &[usize],
        keep: Keep,
    ) -> Result<(Prover, Lemma), Failure> {
        let mut joined = Joined::new(self.formula, self.tree, winner, keep);
        for &part in parts {
            let mut proof = files::open(&self.file(part, ".qed"))?;
            joined.add(part, &mut proof).map_err(|error| fault(part, error))?;
        }
        joined.finish().map_err(files::fault)
    }

    /// One strategy from those of these parts.
    pub fn merge(&self, winner: Player, parts: &[usize]) -> Result<impl Provable, Failure> {
        let strategies = parts.iter().map(|&part| self.read_strategy(winner, part));
        Ok((Merged::new(self.formula, self.tree, strategies.collect::<Result<_, _>>()?), self))
    }
}

impl Provable for (Merged<'_>, &Parts<'_>) {
    fn strategy(&self) -> &Strategy {
        self.0.strategy()
    }

    fn add_output_gates(&mut self) {
        self.0.add_output_gates();
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        let (merged, parts) = self;
        let mut last_read = (0, Ok(()));
        let proved = merged.prove(validation, sink, &mut |part, mut sink| {
            let proof = files::open(&parts.file(part, ".blrat"));
            let read = |mut proof| lrat::read(&mut proof, &mut sink).map_err(|it| fault(part, it));
            last_read = (part, proof.and_then(read));
        });
        proved.or_else(|error| last_read.1.and(Err(fault(last_read.0, error))))
    }
}

fn fault(part: usize, cause: impl std::fmt::Display) -> Failure {
    Failure::SelfCheck(format!("part {}: {cause}", part + 1))
}
