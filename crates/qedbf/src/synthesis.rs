//! Functions that meet a specification wherever it can be met.

use crate::report::in_context;
use crate::worker::Worker;
use crate::{Error, Formula, Options, Strategy};
use driver::series::Draft;
use driver::synthesis::{self, Target};
use files::Failure;
use std::path::Path;
use std::sync::Arc;

/// The result of [`Formula::synthesize`].
#[derive(Clone, Debug)]
pub struct Synthesis {
    functions: Strategy,
}

impl Formula {
    /// For universal inputs and then existential outputs: a function for each output, such that
    /// the matrix holds for every input for which it can. A proof is of [`Synthesis::claim`].
    ///
    /// ```
    /// use qedbf::{Formula, Options};
    ///
    /// // There is no solution if both inputs are false.
    /// let mut formula = Formula::new();
    /// let (a, b, y) = (formula.forall("a")?, formula.forall("b")?, formula.exists("y")?);
    /// formula.add_clause([a, y]);
    /// formula.add_clause([b, !y]);
    /// let synthesis = formula.synthesize(&Options::new().verify(true))?;
    /// assert_eq!(synthesis.functions().reply(&[!a, b])?, [y]);
    /// # Ok::<(), qedbf::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadInput`] for another prefix, the limit that was reached, or [`Error::SelfCheck`].
    pub fn synthesize(&self, options: &Options) -> Result<Synthesis, Error> {
        let (formula, config) = (self.clone(), options.config()?);
        Worker::default().run(options, move |(), stop| {
            in_context(&config, stop, |context| {
                let claim = synthesis::claim(&formula.draft.to_inner())?;
                let found = synthesis::synthesize(&claim, &[], context)?;
                ensure_awaited(stop).and_then(|()| found.outputs.commit())?;
                Ok(Synthesis { functions: Strategy { formula, circuit: Arc::new(found.strategy) } })
            })
        })
    }
}

impl Synthesis {
    /// The functions. They win as a strategy if every input has a solution.
    pub fn functions(&self) -> &Strategy {
        &self.functions
    }

    /// Writes the circuit that is true for the inputs that have a solution, as `.aag`, `.aig`, `.v`
    /// or `.blif`.
    ///
    /// # Errors
    /// If the file cannot be written, the limit that was reached, or [`Error::SelfCheck`].
    pub fn write_condition(&self, path: impl AsRef<Path>, options: &Options) -> Result<(), Error> {
        let (Strategy { formula, circuit }, config) = (self.functions.clone(), options.config()?);
        let path = path.as_ref().to_owned();
        Worker::default().run(options, move |(), stop| {
            in_context(&config, stop, |context| {
                let mut target = Target::create(&path)?;
                target.write(synthesis::condition(
                    &formula.draft.to_inner(),
                    &circuit,
                    context,
                )?)?;
                ensure_awaited(stop).and_then(|()| target.commit())
            })
        })
    }

    /// The true formula that the functions win as a strategy just if they are right. It lets
    /// others check them.
    pub fn claim(&self) -> Formula {
        let claim = synthesis::claim(&self.functions.formula.draft.to_inner());
        let draft = Draft::of_formula(&claim.expect("it has been synthesised").formula);
        Formula { draft, ..Formula::default() }
    }
}

/// No file may appear after the caller has stopped waiting.
fn ensure_awaited(stop: &support::StopFlag) -> Result<(), Failure> {
    if stop.is_raised() { Err(Failure::Undecided("stopped".into())) } else { Ok(()) }
}
