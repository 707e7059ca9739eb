//! Puts a smaller strategy in the place of one that can give its proof.

use crate::evidence::Provable;
use certify::minimise::{Minimised, minimise};
use check::lrat::Sink;
use check::strategy::Validation;
use files::{Failure, fault};
use formula::{Formula, Strategy};

/// Below this, nobody minds the size.
const FEW_GATES: usize = 32;

pub struct Smaller<'a, P> {
    formula: &'a Formula,
    original: P,
    minimised: Option<Minimised>,
}

impl<'a, P: Provable> Smaller<'a, P> {
    /// The strategy does not depend on `will_prove`.
    pub fn new(formula: &'a Formula, original: P, will_prove: bool) -> Smaller<'a, P> {
        let large = Some(original.strategy()).filter(|it| it.gates.len() > FEW_GATES);
        let minimised = large.and_then(|it| minimise(formula, it, will_prove));
        Smaller { formula, original, minimised }
    }
}

impl<P: Provable> Provable for Smaller<'_, P> {
    fn strategy(&self) -> &Strategy {
        self.minimised.as_ref().map_or_else(|| self.original.strategy(), |it| &it.strategy)
    }

    fn add_output_gates(&mut self) {
        match &mut self.minimised {
            Some(minimised) => formats::certificate::add_output_gates(&mut minimised.strategy),
            None => self.original.add_output_gates(),
        }
    }

    fn prove(&mut self, validation: &Validation, sink: &mut dyn Sink) -> Result<(), Failure> {
        let Some(minimised) = &self.minimised else { return self.original.prove(validation, sink) };
        let old = self.original.strategy();
        let of_old = Validation::new(self.formula, old).map_err(fault)?;
        let mut renamer = minimised.bridge(validation, (old, &of_old), sink).map_err(fault)?;
        self.original.prove(&of_old, &mut renamer)
    }
}
