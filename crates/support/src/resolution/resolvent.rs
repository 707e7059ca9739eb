//! The clause that a chain of resolutions works on.

use formula::{Level, Lit, Player, Prefix, Var};

/// A set of literals, by level. A merged variable has both of its literals in it.
#[derive(Clone, Debug)]
pub struct Resolvent {
    levels: Vec<Level>,
    player: Player,
    outermost: usize,
    by_level: Vec<Vec<Lit>>,
    /// By literal: its place in its level, counted from 1, or 0 if it is absent.
    places: Vec<u32>,
    /// No literal lies outside the levels `bottom..=top`.
    bottom: usize,
    top: usize,
}

impl Resolvent {
    /// `levels` has an entry for each variable.
    pub fn new(levels: &[Level]) -> Resolvent {
        let outermost = levels.iter().min().map_or(0, |level| level.index());
        let innermost = levels.iter().max().map_or(0, |level| level.index());
        Resolvent {
            levels: levels.to_vec(),
            player: Player::Exists,
            outermost,
            by_level: vec![Vec::new(); innermost + 1],
            places: vec![0; 2 * levels.len()],
            bottom: innermost,
            top: outermost,
        }
    }

    /// Starts an empty clause of `player`.
    pub fn reset(&mut self, player: Player) {
        for level in self.bottom..=self.top {
            self.clear_level(level);
        }
        (self.player, self.bottom, self.top) = (player, self.by_level.len() - 1, self.outermost);
    }

    #[inline]
    pub fn player(&self) -> Player {
        self.player
    }

    #[inline]
    pub fn contains(&self, lit: Lit) -> bool {
        self.places[lit.index()] != 0
    }

    #[inline]
    pub fn is_merged(&self, var: Var) -> bool {
        self.contains(var.positive()) && self.contains(var.negative())
    }

    /// Returns whether `lit` is new.
    #[inline]
    pub fn insert(&mut self, lit: Lit) -> bool {
        if self.contains(lit) {
            return false;
        }
        let level = self.levels[lit.var().index()].index();
        self.by_level[level].push(lit);
        self.places[lit.index()] = self.by_level[level].len() as u32;
        (self.bottom, self.top) = (self.bottom.min(level), self.top.max(level));
        true
    }

    /// Takes out a literal that is there.
    #[inline]
    pub fn remove(&mut self, lit: Lit) {
        let lits = &mut self.by_level[self.levels[lit.var().index()].index()];
        let place = self.places[lit.index()];
        self.places[lits[lits.len() - 1].index()] = place;
        self.places[lit.index()] = 0;
        lits.swap_remove(place as usize - 1);
    }

    /// The latest level with a literal, or the outermost if there is none.
    #[inline]
    pub fn innermost(&mut self) -> Level {
        if self.top < self.bottom {
            self.top = self.outermost;
        }
        while self.top > self.outermost && self.by_level[self.top].is_empty() {
            self.top -= 1;
        }
        Level(self.top as u32)
    }

    /// The innermost literals, if they are the opponent's. Those of the outermost block are never
    /// reduced, as they tell the winning move.
    #[inline]
    pub fn reducible(&mut self) -> Option<&[Lit]> {
        let is_reducible = self.innermost().player() != self.player && self.top > self.outermost;
        is_reducible.then(|| &self.by_level[self.top][..])
    }

    /// Drops the literals that [`Resolvent::reducible`] has just returned.
    pub fn drop_reducible(&mut self) {
        self.clear_level(self.top);
    }

    /// Drops all that can be reduced, and returns whether there was any.
    #[inline]
    pub fn reduce(&mut self) -> bool {
        let mut has_changed = false;
        while self.reducible().is_some() {
            self.drop_reducible();
            has_changed = true;
        }
        has_changed
    }

    /// Whether the clause, which is reduced, has no literal of its player and so refutes it.
    #[inline]
    pub fn is_final(&mut self) -> bool {
        self.innermost().player() != self.player || self.by_level[self.top].is_empty()
    }

    /// The move that falsifies a final clause, if the opponent owns the outermost block.
    pub fn outer_move(&self, prefix: &Prefix) -> Vec<Lit> {
        let vars =
            prefix.outer_block_of(self.player.opponent()).map_or(&[][..], |block| &block.vars);
        vars.iter().map(|var| var.lit(self.contains(var.negative()))).collect()
    }

    /// The literals, outermost first.
    pub fn lits(&self) -> impl Iterator<Item = Lit> {
        (self.bottom..=self.top).flat_map(|level| &self.by_level[level]).copied()
    }

    /// The opponent's literals before `end`.
    pub fn opposed_before(&self, end: Level) -> impl Iterator<Item = Lit> {
        let first = Level(self.bottom as u32).round_up_to(self.player.opponent());
        (first.index()..end.index()).step_by(2).flat_map(|level| &self.by_level[level]).copied()
    }

    fn clear_level(&mut self, level: usize) {
        for lit in self.by_level[level].drain(..) {
            self.places[lit.index()] = 0;
        }
    }
}
