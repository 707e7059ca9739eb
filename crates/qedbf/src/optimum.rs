//! Finds the best winning outer move.

use crate::report::in_context;
use crate::worker::Worker;
use crate::{Error, Formula, Lit, Options};
use driver::series::{Optimiser, Sense};
use std::time::Instant;

/// A winning outer move, and the best that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Optimum {
    /// The sum of the weights of the literals that the move makes true.
    pub value: u64,
    /// A true literal for each variable of the outermost block.
    pub outer_move: Vec<Lit>,
    /// Whether it is shown that no winning move is better.
    pub is_optimal: bool,
}

impl Formula {
    /// The winning outer move whose true literals among `terms` weigh least, or `None` if the owner
    /// of the outermost block loses. `on_improvement` hears of each better move. Verifying checks
    /// each move, and that none is better than the last.
    ///
    /// A limit, which applies to the whole search, leaves the best move so far.
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// let mut formula = Formula::new();
    /// let (a, b, x) = (formula.exists("a")?, formula.exists("b")?, formula.forall("x")?);
    /// formula.add_clause([a, b, x]);
    /// let best = formula.minimize(&[(a, 5), (b, 3)], &Options::new(), |_| {})?.expect("it wins");
    /// assert_eq!((best.value, best.outer_move, best.is_optimal), (3, vec![!a, b], true));
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadInput`] if a term is no variable of that block or the weights reach 2⁶³, a limit
    /// that was reached before any move, or [`Error::SelfCheck`].
    pub fn minimize(
        &self,
        terms: &[(Lit, u64)],
        options: &Options,
        on_improvement: impl FnMut(&Optimum),
    ) -> Result<Option<Optimum>, Error> {
        self.optimise(Sense::Minimize, terms, options, on_improvement)
    }

    /// Like [`Formula::minimize`], for the move whose true literals weigh most.
    ///
    /// # Errors
    /// As for that.
    pub fn maximize(
        &self,
        terms: &[(Lit, u64)],
        options: &Options,
        on_improvement: impl FnMut(&Optimum),
    ) -> Result<Option<Optimum>, Error> {
        self.optimise(Sense::Maximize, terms, options, on_improvement)
    }

    fn optimise(
        &self,
        sense: Sense,
        terms: &[(Lit, u64)],
        options: &Options,
        mut on_improvement: impl FnMut(&Optimum),
    ) -> Result<Option<Optimum>, Error> {
        let (start, options) = (Instant::now(), options.for_moves());
        let terms = Vec::from_iter(terms.iter().map(|&(lit, weight)| (lit.0, weight)));
        let mut problem = Some((self.draft.clone(), terms));
        let (mut worker, mut best) = (Worker::<Option<Optimiser>>::default(), None);
        loop {
            let (problem, config) = (problem.take(), options.config()?);
            let step = worker.run(&options.after(start.elapsed()), move |optimiser, stop| {
                in_context(&config, stop, |context| {
                    if let Some((draft, terms)) = problem {
                        *optimiser = Some(Optimiser::new(draft, sense, &terms)?);
                    }
                    optimiser.as_mut().expect("the first step makes it").improve(context)
                })
            });
            match step {
                Ok(Some(found)) => {
                    let lits = self.draft.handles(&found.outer_move).into_iter().map(Lit);
                    let (value, outer_move) = (found.value, lits.collect());
                    on_improvement(best.insert(Optimum { value, outer_move, is_optimal: false }));
                }
                Ok(None) => return Ok(best.map(|best| Optimum { is_optimal: true, ..best })),
                Err(
                    Error::TimeLimit | Error::MemoryLimit | Error::Interrupted | Error::GaveUp(_),
                ) if best.is_some() => return Ok(best),
                Err(error) => return Err(error),
            }
        }
    }
}
