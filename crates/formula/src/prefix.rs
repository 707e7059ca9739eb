//! The two players and the order in which they move.

use crate::Var;

/// The existential player wants the matrix true, the universal player wants it false.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    Exists,
    Forall,
}

impl Player {
    #[inline]
    pub fn opponent(self) -> Player {
        match self {
            Player::Exists => Player::Forall,
            Player::Forall => Player::Exists,
        }
    }

    /// The winner of a formula with this truth value.
    #[inline]
    pub fn winner_of(truth: bool) -> Player {
        if truth { Player::Exists } else { Player::Forall }
    }

    /// The value of the matrix that this player wants.
    pub fn goal(self) -> bool {
        self == Player::Exists
    }
}

/// A place in the prefix. Even levels are existential, odd ones universal, and larger is later.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

impl Level {
    #[inline]
    pub fn player(self) -> Player {
        Player::winner_of(self.0.is_multiple_of(2))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The first level of `player` that is not before this one.
    pub fn round_up_to(self, player: Player) -> Level {
        Level(self.0 + u32::from(self.player() != player))
    }
}

/// A maximal run of variables of one player.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub level: Level,
    pub vars: Vec<Var>,
}

/// The level of every variable. No level between the first and the last used one is empty, and
/// the first is 0 or 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Prefix {
    levels: Vec<Level>,
    blocks: Vec<Block>,
}

impl Prefix {
    /// Closes the gaps in `levels`, which has an entry for each variable, and keeps their order.
    pub fn new(mut levels: Vec<Level>) -> Prefix {
        let mut used = levels.clone();
        used.dedup();
        used.sort_unstable();
        used.dedup();
        let mut blocks: Vec<Block> = Vec::new();
        let mut block_of_used = Vec::with_capacity(used.len());
        for level in &used {
            let last = blocks.last().map(|block| block.level);
            let closed = last.unwrap_or_default().round_up_to(level.player());
            if last != Some(closed) {
                blocks.push(Block { level: closed, vars: Vec::new() });
            }
            block_of_used.push(blocks.len() - 1);
        }
        for (index, level) in levels.iter_mut().enumerate() {
            let block = &mut blocks[block_of_used[used.partition_point(|other| other < level)]];
            block.vars.push(Var::new(index));
            *level = block.level;
        }
        Prefix { levels, blocks }
    }

    #[inline]
    pub fn var_count(&self) -> usize {
        self.levels.len()
    }

    pub fn vars(&self) -> impl DoubleEndedIterator<Item = Var> + use<> {
        (0..self.var_count()).map(Var::new)
    }

    #[inline]
    pub fn level(&self, var: Var) -> Level {
        self.levels[var.index()]
    }

    /// The level of each variable, by index.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    #[inline]
    pub fn owner(&self, var: Var) -> Player {
        self.level(var).player()
    }

    #[inline]
    pub fn is_existential(&self, var: Var) -> bool {
        self.owner(var) == Player::Exists
    }

    /// The blocks, outermost first. None is empty, and their players alternate.
    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// The variables of `player`, outermost first.
    pub fn vars_of(&self, player: Player) -> impl Iterator<Item = Var> {
        let blocks = self.blocks.iter().filter(move |block| block.level.player() == player);
        blocks.flat_map(|block| &block.vars).copied()
    }

    /// The outermost block, if `player` owns it.
    pub fn outer_block_of(&self, player: Player) -> Option<&Block> {
        self.blocks.first().filter(|block| block.level.player() == player)
    }

    /// The level of the last block, or 0 if there is none.
    pub fn innermost_level(&self) -> Level {
        self.blocks.last().map_or(Level(0), |block| block.level)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gaps_close_and_neighbours_of_one_kind_merge() {
        for (given, expected) in [
            (vec![], vec![]),
            (vec![4, 2, 7], vec![0, 0, 1]),
            (vec![3, 8, 5, 9], vec![1, 2, 1, 3]),
            (vec![2_000_000_001], vec![1]),
        ] {
            let prefix = Prefix::new(given.into_iter().map(Level).collect());
            let levels: Vec<u32> = prefix.levels().iter().map(|level| level.0).collect();
            assert_eq!(levels, expected);
        }
    }
}
