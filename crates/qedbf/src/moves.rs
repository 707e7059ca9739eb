//! Lists and counts the winning outer moves.

use crate::lit::handles;
use crate::report::in_context;
use crate::worker::Worker;
use crate::{Error, Formula, Lit, Natural, Options};
use driver::series::{Handle, Moves};
use std::fmt;

impl Formula {
    /// Every assignment of the outermost block with which its owner wins, found as they are
    /// asked for. The limits apply to each step. Verifying checks each move, and at the end that
    /// there is no other.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// let formula = Formula::parse("p cnf 3 1\ne 1 2 0\na 3 0\n1 2 3 0\n")?;
    /// let moves: Result<Vec<_>, _> = formula.winning_moves(&Options::new()).collect();
    /// assert_eq!(moves?.len(), 3);
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    pub fn winning_moves(&self, options: &Options) -> WinningMoves {
        let (options, worker) = (options.for_moves(), Some(Worker::default()));
        WinningMoves { formula: self.clone(), shown: None, options, worker }
    }
}

/// The iterator of [`Formula::winning_moves`]. It ends after the last move, or after an error.
pub struct WinningMoves {
    formula: Formula,
    shown: Option<Vec<Handle>>,
    options: Options,
    worker: Option<Worker<Option<Moves>>>,
}

impl WinningMoves {
    /// Starts again, and gives each assignment of `variables` that extends to a winning move, once.
    ///
    /// # Errors
    /// If one is no variable of the outermost block.
    pub fn project(self, variables: &[Lit]) -> Result<WinningMoves, Error> {
        let shown = Vec::from_iter(handles(variables.iter().copied()));
        Moves::new(self.formula.draft.clone(), Some(&shown)).map_err(Error::of)?;
        Ok(WinningMoves { shown: Some(shown), worker: Some(Worker::default()), ..self })
    }

    /// The number of all moves, from the first. It widens each move that it finds to a cube of
    /// them, and so need not visit each. The limits apply to the whole count.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// let mut formula = Formula::new();
    /// let bits: Result<Vec<_>, _> = (0..80).map(|at| formula.exists(&format!("b{at}"))).collect();
    /// formula.add_clause(bits?);
    /// let total = formula.winning_moves(&Options::new()).total()?;
    /// assert_eq!(total.to_u128(), Some((1 << 80) - 1));
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// The limit that was reached, or [`Error::SelfCheck`].
    pub fn total(&self) -> Result<Natural, Error> {
        let (draft, shown) = (self.formula.draft.clone(), self.shown.clone());
        let config = self.options.config()?;
        Worker::default().run(&self.options, move |(), stop| {
            in_context(&config, stop, |context| {
                let (mut moves, mut total) =
                    (Moves::new(draft, shown.as_deref())?, Natural::default());
                while let Some(cube) = moves.next_cube(context)? {
                    total.0 += cube.move_count();
                }
                Ok(total)
            })
        })
    }
}

impl Iterator for WinningMoves {
    type Item = Result<Vec<Lit>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut worker = self.worker.take()?;
        let (draft, shown) = (self.formula.draft.clone(), self.shown.clone());
        let config = self.options.config();
        let found = worker.run(&self.options, move |moves, stop| {
            in_context(&config?, stop, |context| {
                let moves = match moves {
                    Some(moves) => moves,
                    None => moves.insert(Moves::new(draft.clone(), shown.as_deref())?),
                };
                let lits = moves.next_move(context)?;
                Ok(lits.map(|lits| draft.handles(&lits).into_iter().map(Lit).collect()))
            })
        });
        self.worker = matches!(found, Ok(Some(_))).then_some(worker);
        found.transpose()
    }
}

impl fmt::Debug for WinningMoves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WinningMoves").field("formula", &self.formula).finish_non_exhaustive()
    }
}
