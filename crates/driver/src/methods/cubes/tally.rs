//! Decides the whole from the answers of its parts, as they come in.

use crate::PartEnding;
use formula::{Formula, Player};
use std::ops::ControlFlow;

/// What the parts have found so far.
pub struct Tally {
    /// The player who owns the cubes, and so needs to win just one part.
    chooser: Player,
    count: usize,
    pub finished: u64,
    decisive: Option<usize>,
    undecided: Vec<String>,
}

impl Tally {
    pub fn new(formula: &Formula, count: usize) -> Tally {
        let outermost = formula.prefix.blocks().first();
        let chooser = outermost.map_or(Player::Exists, |block| block.level.player());
        Tally { chooser, count, finished: 0, decisive: None, undecided: Vec::new() }
    }

    pub fn add(&mut self, part: usize, ending: PartEnding) -> ControlFlow<()> {
        self.finished += 1;
        match ending {
            PartEnding::Won(winner) if winner == self.chooser => {
                self.decisive = Some(part);
                return ControlFlow::Break(());
            }
            PartEnding::Won(_) => {}
            PartEnding::Open(cause) => self.undecided.push(format!("part {}: {cause}", part + 1)),
        }
        ControlFlow::Continue(())
    }

    /// The winner and the parts that show it, or why there is no answer.
    pub fn conclude(self) -> Result<(Player, Vec<usize>), String> {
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
