//! Derives the claim of a synthesis: the specification cannot fail for all outputs and hold for
//! their rivals. Both sides go through the same stages, the one as a true formula does, and the
//! other as a false one.

use crate::{ClauseLemmas, Import, Prover, ViewPremise, gates, replay, replay_through, route};
use check::derivation::RuleError;
use check::synthesis::Claim;
use formula::{Cnf, Edge, Lemma, Node, Var};
use simplify::gates::Reconstruction;
use simplify::projection::{Premises, Step};
use simplify::{Route, Stage};
use std::sync::Arc;
use support::{Answer, Workbench};

/// What the kernel knows of one view `R` of the specification.
pub struct Sides {
    /// `R(x, y)` is false.
    fails: ViewPremise,
    /// `R(x, z)` is true.
    holds: ViewPremise,
}

impl Sides {
    /// For the view of `gates`, which a CNF needs, or else for the circuit as it stands.
    pub fn new(
        prover: &mut Prover,
        claim: &Claim,
        gates: Option<(&Cnf, &Arc<Reconstruction>)>,
    ) -> Result<Sides, RuleError> {
        let blocks = claim.formula.prefix.blocks();
        let [outputs, rivals] = [1, 2].map(|index| {
            let own = blocks.get(index).map_or(&[][..], |block| &block.vars);
            Vec::from_iter(blocks[0].vars.iter().chain(own).map(|&var| Edge::of_var(var)))
        });
        let (aig, root) = claim.specification.to_aig();
        let [met, solvable] =
            [&outputs, &rivals].map(|it| Import::new(&aig, it).edge(prover, root));
        let premise = prover.and([!met, solvable]);
        let mut side = |variables, unit: Edge| {
            let hints = [Lemma::PREMISE.into(), prover.conjunct(premise, unit)?.into()];
            Ok::<_, RuleError>(ViewPremise { variables, lemma: prover.propagate(&[unit], &hints)? })
        };
        let (fails, holds) = (side(outputs, !met)?, side(rivals, solvable)?);
        let Some((cnf, gates)) = gates else { return Ok(Sides { fails, holds }) };
        let clauses = unpack(prover, cnf, holds, solvable)?;
        let holds = gates::false_view(prover, gates, cnf, clauses)?;
        Ok(Sides { holds, fails: fail_in_view(prover, claim, &[Stage::Gates(gates.clone())])? })
    }

    /// `outputs` are those of the view.
    pub fn follow(
        &mut self,
        prover: &mut Prover,
        outputs: &[Var],
        step: &Step,
    ) -> Result<(), RuleError> {
        if step.premises == Premises::Both {
            let lemmas = self.replay_both(prover, outputs, &step.workbench, &step.goals)?;
            (self.holds.lemma, self.fails.lemma) = (lemmas[0], lemmas[1]);
            return Ok(());
        }
        for (side, goal) in [&mut self.holds, &mut self.fails].into_iter().zip(step.goals) {
            side.lemma =
                replay(prover, &step.workbench, &side.variables, &[side.lemma], &[goal])?[0];
        }
        Ok(())
    }

    /// The empty lemma, if the view reads no output.
    pub fn clash(&self, prover: &mut Prover) -> Result<Lemma, RuleError> {
        prover.propagate(&[], &[self.fails.lemma.into(), self.holds.lemma.into()])
    }

    /// The `wanted` lemmas of a journal that starts from the two sides. Its graph has the variables
    /// of the view, and then the rivals of `outputs`.
    pub fn replay_both(
        &self,
        prover: &mut Prover,
        outputs: &[Var],
        workbench: &Workbench,
        wanted: &[Lemma],
    ) -> Result<Vec<Lemma>, RuleError> {
        let mut import = Import::new(&workbench.aig, &self.fails.variables);
        let nodes = (1 + self.fails.variables.len()..workbench.aig.node_count()).map(Node::new);
        for (rival, var) in nodes.filter(|&node| workbench.aig.is_variable(node)).zip(outputs) {
            import.set(rival, self.holds.variables[var.index()]);
        }
        let given = [self.fails.lemma, self.holds.lemma];
        replay_through(prover, &workbench.journal, import, &given, wanted)
    }
}

fn unpack(
    prover: &mut Prover,
    cnf: &Cnf,
    side: ViewPremise,
    root: Edge,
) -> Result<ClauseLemmas, RuleError> {
    let mut lemmas = Vec::with_capacity(cnf.len());
    for clause in cnf.iter() {
        let edges = Vec::from_iter(clause.iter().map(|&lit| Edge::lookup(&side.variables, lit)));
        let gate = prover.or(edges.iter().copied());
        let hints = [side.lemma.into(), prover.conjunct(root, gate)?.into(), gate.into()];
        lemmas.push(prover.propagate(&edges, &hints)?);
    }
    Ok(ClauseLemmas { variables: side.variables, condition: Edge::TRUE, lemmas })
}

/// The empty lemma of the claim, if the specification is a true CNF. `answer` is for the view of
/// `route`, whose stages read clauses.
pub fn of_true_cnf(
    prover: &mut Prover,
    claim: &Claim,
    route: &Route,
    workbench: &Workbench,
    answer: &Answer,
) -> Result<Lemma, RuleError> {
    fail_in_view(prover, claim, route.stages())?.refute(prover, workbench, answer)
}

/// Binds the outputs to terms, so that the view implies the specification, and thus fails.
fn fail_in_view(
    prover: &mut Prover,
    claim: &Claim,
    stages: &[Stage],
) -> Result<ViewPremise, RuleError> {
    let (prefix, cnf) = claim.specification.clausal_form();
    route::true_premise(prover, &claim.specification, (&prefix, &cnf), stages, None)
}
