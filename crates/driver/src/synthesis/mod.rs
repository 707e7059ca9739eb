//! Functions for the outputs of a specification, which meet it wherever it can be met.

mod circuits;
mod reducer;
mod search;
mod target;

pub use check::synthesis::Claim;
pub use circuits::{condition, functions};
pub use target::Target;

use crate::series::Context;
use crate::{EngineChoice, Event, Outputs, ProofKind, Wanted, evidence};
use certify::Prover;
use certify::synthesis::{Sides, of_true_cnf};
use check::Subject;
use files::{Failure, fault};
use formats::input::text::shown;
use formula::{Edge, Formula, Matrix, Node, Player, Strategy, Var};
use search::Solution;
use simplify::gates;
use simplify::projection::Step;
use std::path::Path;
use std::sync::Arc;
use support::{Budget, View};

const GATE_TICKS: u64 = 20_000_000;
const GATE_TICKS_PER_LITERAL: u64 = 50;

pub struct Synthesis {
    /// Over the variables of the specification.
    pub strategy: Strategy,
    pub solved_by: String,
    /// The proof, which the caller commits.
    pub outputs: Outputs,
}

pub fn claim(formula: &Formula) -> Result<Claim, Failure> {
    Claim::new(formula).map_err(|error| {
        let name = shown(&formula.names.of(error.early));
        Failure::BadInput(format!("{error}, but the existential `{name}` comes before an input"))
    })
}

/// The proof is about `claim.formula`, and its file may be none of `taken`.
pub fn synthesize(claim: &Claim, taken: &[&Path], context: Context) -> Result<Synthesis, Failure> {
    let config = context.config;
    if config.engine != EngineChoice::Auto
        || config.form.is_some()
        || config.wanted.certificate.is_some()
    {
        return Err(Failure::BadInput("synthesis takes no engine, form or certificate".into()));
    }
    use ProofKind::{BinaryQrp, Qproof, Qrat, Qrp, Sequents};
    if matches!(config.wanted.proof_kind(), Some(BinaryQrp | Qproof | Qrat | Qrp | Sequents)) {
        return Err(Failure::BadInput("the proof of a synthesis ends in .lrat or .qed".into()));
    }
    let mut outputs = Outputs::create(&Wanted { strategy: true, ..config.wanted.clone() }, taken)?;
    context.host.notice(Event::Phase("solving"));
    let specification = &claim.specification;
    let gates = match &specification.matrix {
        Matrix::Circuit(_) => None,
        Matrix::Cnf(cnf) => {
            let ticks = GATE_TICKS + GATE_TICKS_PER_LITERAL * cnf.items().len() as u64;
            let (options, budget) =
                (gates::Options::default(), &mut Budget::new(ticks, context.stop.clone()));
            Some((cnf, Arc::new(gates::reconstruct(&specification.prefix, cnf, &options, budget))))
        }
    };
    let view =
        gates.as_ref().map_or_else(|| View::of_formula(specification), |it| it.1.view.clone());
    let open = Vec::from_iter(view.prefix.vars_of(Player::Exists));
    let (solution, solved_by) = search::search(specification, view, &open, context)?;
    context.host.notice(Event::Phase("checking"));
    let mut prover = Prover::new(&claim.formula, Player::Exists, outputs.keep());
    let mut follow = |steps: Vec<Step>| {
        let mut sides = Sides::new(&mut prover, claim, gates.as_ref().map(|it| (it.0, &it.1)))?;
        steps
            .into_iter()
            .try_for_each(|step| sides.follow(&mut prover, &open, &step))
            .map(|()| sides)
    };
    let empty = match solution {
        Solution::Reduced(steps) => follow(steps).and_then(|sides| sides.clash(&mut prover)),
        Solution::Refined { steps, workbench, empty } => follow(steps)
            .and_then(|sides| Ok(sides.replay_both(&mut prover, &open, &workbench, &[empty])?[0])),
        Solution::True { route, workbench, answer } => {
            of_true_cnf(&mut prover, claim, &route, &workbench, &answer)
        }
    };
    let decision =
        evidence::conclude(&claim.formula, (prover, empty.map_err(fault)?), &mut outputs)?;
    if config.wanted.verifies {
        decision.finding.ensure_about(Subject::of(&claim.formula))?;
    }
    let strategy = decision.strategy.filter(|it| it.winner == Player::Exists);
    let strategy = strategy.and_then(|it| in_users_variables(claim, it));
    let strategy = strategy.ok_or_else(|| fault("the strategy has no functions of the inputs"))?;
    Ok(Synthesis { strategy, solved_by, outputs })
}

/// Drops the inputs that the claim has added. That keeps the validation CNF, and so the proof.
fn in_users_variables(claim: &Claim, strategy: Strategy) -> Option<Strategy> {
    let origin = |var: Var| *claim.origins.get(var.index())?;
    let inputs = Vec::from_iter(strategy.inputs.iter().map_while(|&var| origin(var)));
    let (kept, all) = (inputs.len(), strategy.inputs.len());
    let image = |edge: Edge| match edge.node().index() {
        index if index <= kept => Some(edge),
        index if index <= all => None,
        index => Some(Node::new(index - all + kept).edge().negate_if(edge.is_negated())),
    };
    let gates = strategy.gates.iter().map(|&[a, b]| Some([image(a)?, image(b)?]));
    let outputs = strategy.outputs.iter().map(|&(var, edge)| Some((origin(var)?, image(edge)?)));
    let (gates, outputs) = (gates.collect::<Option<_>>()?, outputs.collect::<Option<_>>()?);
    Some(Strategy { winner: strategy.winner, inputs, gates, outputs })
}
