//! Solves a formula once, from a position, or in a series.

use crate::lit::handles;
use crate::report::{in_context, run};
use crate::worker::Worker;
use crate::{Answer, Error, Formula, Lit, Options};
use driver::Input;
use driver::series::{Call, Context, Series};
use std::fmt;

impl Formula {
    /// Decides the formula with the whole portfolio, as the command does.
    ///
    /// # Errors
    /// The limit that was reached, or [`Error::SelfCheck`].
    pub fn solve(&self, options: &Options) -> Result<Answer, Error> {
        if let Some((written, _)) = self.for_proof(&[], options) {
            return written.solve(options).map(|answer| answer.restated(self));
        }
        let (formula, config) = (self.clone(), options.config()?);
        Worker::default().run(options, move |(), stop| {
            let found = run(Input::Formula(&formula.draft.to_inner()), &config, stop)?;
            Ok(Answer::new(formula, &config, found))
        })
    }

    /// Decides the game after `moves`, which are true literals for whole blocks from the outermost
    /// on. So a game can be played without a strategy, one position at a time.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// let mut formula = Formula::new();
    /// let (x, y) = (formula.forall("x")?, formula.exists("y")?);
    /// let differ = formula.xor(x, y);
    /// formula.add_clause([differ]);
    /// assert_eq!(formula.solve_after(&[x], &Options::new())?.next_move, [!y]);
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadInput`] for other moves, the limit that was reached, or [`Error::SelfCheck`].
    pub fn solve_after(&self, moves: &[Lit], options: &Options) -> Result<Position, Error> {
        let (draft, config) = (self.draft.clone(), options.for_moves().config()?);
        let inner =
            |lit: &Lit| draft.variable_index(lit.0).map(|_| lit.0.to_inner(draft.var_count()));
        let moves: Option<Vec<_>> = moves.iter().map(inner).collect();
        let moves = moves.ok_or_else(|| Error::BadInput("a move must be a variable".into()))?;
        Worker::default().run(options, move |(), stop| {
            let solve =
                |context: Context| driver::position::solve(&draft.to_inner(), &moves, context);
            let (winner, next_move) = in_context(&config, stop, solve)?;
            let next_move = draft.handles(&next_move).into_iter().map(Lit).collect();
            Ok(Position { is_true: winner.goal(), next_move })
        })
    }
}

/// The result of [`Formula::solve_after`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Whether the rest of the formula is true.
    pub is_true: bool,
    /// If the next block is the winner's, a true literal for each of its variables, which together win.
    pub next_move: Vec<Lit>,
}

/// Solves a series of related formulas, and keeps what it has learned for as long as that holds.
///
/// Each call compares the formula with that of the call before, so any formula is safe to pass.
/// It pays to pass the same one after adding variables, gates and clauses, after
/// [`Formula::push`] and [`Formula::pop`], or with other assumptions.
///
/// ```
/// use qedbf::{Formula, Options, Solver};
///
/// let mut formula = Formula::new();
/// let (a, b, x) = (formula.exists("a")?, formula.exists("b")?, formula.forall("x")?);
/// formula.add_clause([a, x]);
/// let (mut solver, options) = (Solver::new(), Options::new().verify(true));
///
/// let answer = solver.solve(&formula, &[b, !a], &options)?;
/// assert!(!answer.is_true());
/// assert_eq!(answer.failed_assumptions(), [!a]);
///
/// formula.push();
/// formula.add_clause([!a, !x]);
/// assert!(!solver.solve(&formula, &[], &options)?.is_true());
/// formula.pop()?;
/// assert_eq!(solver.solve(&formula, &[!b], &options)?.outer_move(), [a, !b]);
/// # Ok::<(), qedbf::Error>(())
/// ```
#[derive(Default)]
pub struct Solver {
    worker: Worker<Series>,
}

impl Solver {
    /// A solver that knows nothing yet.
    pub fn new() -> Solver {
        Solver::default()
    }

    /// Decides `formula` when the owner of its outermost block must play `assumptions`.
    ///
    /// # Errors
    /// [`Error::BadInput`] if an assumption is no variable of that block, the limit that was
    /// reached, or [`Error::SelfCheck`]. The solver stays usable.
    pub fn solve(
        &mut self,
        formula: &Formula,
        assumptions: &[Lit],
        options: &Options,
    ) -> Result<Answer, Error> {
        let assumed = handles(assumptions.iter().copied());
        formula.draft.ensure_outermost(assumed, "assumed").map_err(Error::of)?;
        let (formula, config) = (formula.clone(), options.config()?);
        if let Some((written, assumed)) = formula.for_proof(assumptions, options) {
            return self.solve(&written, &assumed, options).map(|it| it.restated(&formula));
        }
        let assumptions: Vec<_> = handles(assumptions.iter().copied()).collect();
        self.worker.run(options, move |series, stop| {
            let call = Call { series, draft: &formula.draft, assumptions: &assumptions };
            let found = run(Input::Series(call), &config, stop)?;
            Ok(Answer::new(formula, &config, found))
        })
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}
