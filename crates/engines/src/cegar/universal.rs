//! Takes back the universal player's lemmas when the matrix changes.
//!
//! The solvers for the first matrix assert their lemmas, which is fastest. Those for all later ones
//! only assume them, and so keep what they have encoded and learned about the gates.

use super::Cegar;
use super::block_solver::BlockSolver;
use super::play::Play;
use formula::{Block, Edge, Lemma, Player};

/// Each model assigns the gates of old matrices too. So the solvers start afresh when they have
/// grown by this factor and this many variables.
const GROWTH_FACTOR: usize = 4;
const GROWTH_MARGIN: usize = 1000;

pub enum Retracted {
    Asserted(Vec<BlockSolver>),
    Assumed(Vec<Vec<(Edge, Lemma)>>),
}

#[derive(Default)]
pub struct UniversalSolvers {
    /// How many variables the assuming solvers may have. They are made at the first change.
    room: Option<usize>,
    /// The assuming solvers, while the asserting ones are back.
    idle: Option<Vec<BlockSolver>>,
}

impl UniversalSolvers {
    /// Leaves the universal blocks of `engine` with solvers that have no lemmas.
    pub fn retract(&mut self, engine: &mut Cegar) -> Retracted {
        let size: usize = solvers(engine).map(|solver| solver.var_count()).sum();
        let Some(room) = &mut self.room else {
            self.room = Some(GROWTH_FACTOR * size + GROWTH_MARGIN);
            return Retracted::Asserted(swap(engine, None));
        };
        if self.idle.is_some() {
            return Retracted::Asserted(swap(engine, self.idle.take()));
        }
        let lemmas = solvers(engine).map(BlockSolver::take_lemmas).collect();
        if size > *room {
            // The matrix itself may be growing.
            *room += *room / 8;
            swap(engine, None);
            engine.play = Play::new(engine.blocks[engine.blocks.len() - 1].level);
            engine.solvers.iter_mut().for_each(BlockSolver::forget_cut);
        }
        Retracted::Assumed(lemmas)
    }

    /// This must follow a call of `retract`.
    pub fn restore(&mut self, engine: &mut Cegar, lemmas: Retracted) {
        match lemmas {
            Retracted::Asserted(mut asserting) => {
                asserting.iter_mut().for_each(BlockSolver::forget_cut);
                self.idle = Some(swap(engine, Some(asserting)));
            }
            Retracted::Assumed(lemmas) => {
                let Cegar { blocks, solvers, bench, .. } = engine;
                for (solver, units) in universal(blocks, solvers).zip(lemmas) {
                    units.into_iter().for_each(|it| solver.add(bench, &[it.0], it.1));
                }
            }
        }
    }
}

fn solvers(engine: &mut Cegar) -> impl Iterator<Item = &mut BlockSolver> {
    universal(&engine.blocks, &mut engine.solvers)
}

fn universal<'a>(
    blocks: &'a [Block],
    solvers: &'a mut [BlockSolver],
) -> impl Iterator<Item = &'a mut BlockSolver> {
    blocks.iter().zip(solvers).filter(|it| it.0.level.player() == Player::Forall).map(|it| it.1)
}

/// Puts in `others`, or else new solvers that assume their lemmas, and returns the old ones.
fn swap(engine: &mut Cegar, others: Option<Vec<BlockSolver>>) -> Vec<BlockSolver> {
    let mut others = others.unwrap_or_else(|| {
        let blocks = engine.blocks.iter().filter(|block| block.level.player() == Player::Forall);
        blocks.map(|block| BlockSolver::assuming(block, &engine.options)).collect()
    });
    solvers(engine).zip(&mut others).for_each(|(solver, other)| std::mem::swap(solver, other));
    others
}
