//! The three ways to solve: once, in a series, and for every winning move.

use crate::lit::handles;
use crate::report::run;
use crate::worker::Worker;
use crate::{Answer, Error, Formula, Lit, Options};
use driver::Input;
use driver::series::{Call, Series};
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

    /// Every assignment of the outermost block with which its owner wins, each found when it is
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
        let options = options.for_moves();
        WinningMoves { formula: self.clone(), options, worker: Some(Worker::default()) }
    }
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
        if let Some(&lit) = assumptions.iter().find(|&&lit| !formula.draft.is_outermost(lit.0)) {
            let name = formula.name(lit).map_or("a gate".into(), |name| format!("`{name}`"));
            let cause = format!("only variables of the outermost block can be assumed, not {name}");
            return Err(Error::BadInput(cause));
        }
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

/// The iterator of [`Formula::winning_moves`]. It ends after the last move, or after an error.
pub struct WinningMoves {
    formula: Formula,
    options: Options,
    worker: Option<Worker<Series>>,
}

impl Iterator for WinningMoves {
    type Item = Result<Vec<Lit>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut worker = self.worker.take()?;
        let (draft, config) = (self.formula.draft.clone(), self.options.config());
        let found = worker.run(&self.options, move |series, stop| {
            let call = Call { series, draft: &draft, assumptions: &[] };
            let finding = run(Input::Series(call), &config?, stop)?.0.finding;
            let outer_move = draft.handles(finding.outer_move());
            series.exclude(&outer_move);
            Ok((finding.winner() == draft.first_player())
                .then(|| outer_move.into_iter().map(Lit).collect()))
        });
        self.worker = matches!(found, Ok(Some(_))).then_some(worker);
        found.transpose()
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}

impl fmt::Debug for WinningMoves {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WinningMoves").field("formula", &self.formula).finish_non_exhaustive()
    }
}
