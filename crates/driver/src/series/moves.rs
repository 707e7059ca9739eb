//! Lists or counts the winning first moves, a cube at a time.

use super::searches::{Context, Searches};
use super::{Draft, Handle, cube};
use files::Failure;
use formula::Lit;
use num_bigint::BigUint;

/// The assignments of some outermost variables that extend to a winning move.
pub struct Moves {
    searches: Searches,
    /// By variable.
    is_shown: Vec<bool>,
    /// The rest of the cube that is being listed.
    pending: Option<Cube>,
}

/// Winning moves that no other cube has.
pub struct Cube {
    /// One of the moves, in which the free variables are false at first.
    lits: Vec<Lit>,
    /// The positions in `lits` of the variables that may have any value.
    free: Vec<usize>,
}

impl Cube {
    pub fn move_count(&self) -> BigUint {
        BigUint::from(1u8) << self.free.len()
    }

    /// Counts up in the free variables. Returns `false` after the last move.
    fn advance(&mut self) -> bool {
        self.free.iter().any(|&at| {
            self.lits[at] = !self.lits[at];
            self.lits[at].is_positive()
        })
    }
}

impl Moves {
    /// Without `shown`, the moves set the whole block.
    pub fn new(draft: Draft, shown: Option<&[Handle]>) -> Result<Moves, Failure> {
        let mut is_shown = vec![shown.is_none(); draft.var_count()];
        let shown = shown.unwrap_or_default().iter().copied();
        draft.ensure_outermost(shown.clone(), "projected on")?;
        shown.filter_map(|it| draft.variable_index(it)).for_each(|index| is_shown[index] = true);
        let mut searches = Searches::new(draft);
        searches.series.widens_moves = true;
        Ok(Moves { searches, is_shown, pending: None })
    }

    /// Returns `None` once it is shown that no move is left.
    pub fn next_move(&mut self, context: Context) -> Result<Option<Vec<Lit>>, Failure> {
        if !self.pending.as_mut().is_some_and(Cube::advance) {
            self.pending = None;
            self.pending = self.next_cube(context)?;
        }
        Ok(self.pending.as_ref().map(|cube| cube.lits.clone()))
    }

    pub fn next_cube(&mut self, context: Context) -> Result<Option<Cube>, Failure> {
        let Some(mut lits) = self.searches.next(&[], context)? else { return Ok(None) };
        let Searches { draft, series, .. } = &mut self.searches;
        let verifies = context.config.wanted.verifies;
        let is_free = cube::free_variables(series, draft, &lits, &self.is_shown, verifies)?;
        lits.retain(|lit| self.is_shown[lit.var().index()]);
        let (free, fixed): (Vec<usize>, Vec<usize>) =
            (0..lits.len()).partition(|&at| is_free[lits[at].var().index()]);
        let fixed = draft.handles(&Vec::from_iter(fixed.iter().map(|&at| lits[at])));
        series.ensure_unrestricted(&fixed)?;
        series.exclude(&fixed);
        free.iter().for_each(|&at| lits[at] = lits[at].var().negative());
        Ok(Some(Cube { lits, free }))
    }
}
