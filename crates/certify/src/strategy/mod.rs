//! Draws a strategy and its LRAT proof from a derivation, with no SAT call.
//!
//! Each instance that the empty lemma needs says: "if my lemma is false, play my moves". A variable
//! of the winner plays the first such entry that moves it, and else its bound term or false.
//! Under this strategy every needed lemma holds, by induction. If an instance were false, it would
//! be the first entry to fire, so its moves would be played, and its source would be false too.
//! The proof follows that induction step by step.
//!
//! ```text
//! let mut compiled = compile(&formula, &prover, empty)?;
//! let validation = Validation::new(&formula, compiled.strategy())?;
//! let mut checker = validation.checker();
//! compiled.prove(&validation, &mut (&mut checker, &mut writer))?;
//! checker.finish()?;
//! ```

mod builder;
mod encoding;
mod instance;
mod lemmas;
mod plan;
mod premise;
mod proof;
mod search;
mod signals;
#[cfg(test)]
pub(crate) mod tests;

#[cfg(test)]
pub(crate) use builder::StrategyBuilder;
pub use builder::from_functions;
pub(crate) use lemmas::{Clause, Lemmas};
pub use search::{Search, search};

use crate::Prover;
use builder::Lowering;
use check::lrat::Sink;
use check::strategy::Validation;
use formula::{Formula, Lemma, Strategy};
use plan::Plan;
use signals::Signals;

/// Why a derivation yields no strategy, or no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CompileError {
    #[error("the derivation has no record, or its last lemma is not empty")]
    NoRefutation,
    #[error("an instance needs a copy of a variable")]
    NeedsCopy,
    #[error("an instance leaves a variable that is later than one of its moves")]
    LateCondition,
    #[error("a move depends on itself")]
    CyclicMove,
    #[error("a lemma does not follow from its reasons")]
    Gap,
}

/// A strategy, with all that its proof needs.
#[derive(Debug)]
pub struct Compiled<'a> {
    formula: &'a Formula,
    prover: &'a Prover,
    plan: Plan,
    signals: Signals,
    lowering: Lowering,
    strategy: Strategy,
}

/// The strategy behind the lemma `empty`, which `prover` has derived for `formula` with a record.
/// It has an output for each variable of the winner, and opens as the kernel's verdict does.
pub fn compile<'a>(
    formula: &'a Formula,
    prover: &'a Prover,
    empty: Lemma,
) -> Result<Compiled<'a>, CompileError> {
    let mut signals = Signals::new(prover.aig().clone());
    let plan = Plan::new(&formula.prefix, prover, empty, &mut signals)?;
    signals.ensure_acyclic()?;
    let (strategy, lowering) = Lowering::run(&formula.prefix, prover.winner(), &signals);
    Ok(Compiled { formula, prover, plan, signals, lowering, strategy })
}

impl Compiled<'_> {
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    pub fn into_strategy(self) -> Strategy {
        self.strategy
    }

    /// Gives the strategy the shape of QBFcert's dialect, so that the proof fits such a file.
    pub fn add_output_gates(&mut self) {
        formats::certificate::add_output_gates(&mut self.strategy);
    }

    /// Passes a refutation of `validation`, which is that of [`Compiled::strategy`], to `sink`.
    /// If the sink fails, this ends early, and the sink has the error.
    pub fn prove(
        &mut self,
        validation: &Validation,
        sink: &mut dyn Sink,
    ) -> Result<(), CompileError> {
        let lemmas = Lemmas::new(validation, sink);
        let mut encoding = encoding::Encoding::new(&mut self.signals, &self.lowering, lemmas);
        let premise = premise::derive(&mut encoding, self.formula, &self.strategy)?;
        proof::follow(encoding, self.prover, &self.plan, premise)
    }
}
