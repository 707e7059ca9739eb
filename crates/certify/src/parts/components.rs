//! The way from a view to the constant that its components have decided it to be.

use super::JoinError;
use super::play::{Position, Restriction};
use super::repeat::Proof;
use super::translate::Played;
use crate::{Import, Prover, ViewPremise};
use check::derivation::RuleError;
use formula::{Edge, Formula, Hint, Lemma, Strategy, Var};
use simplify::components::{Component, Decided};

/// The premise of that constant is the empty lemma.
pub(crate) fn carry_components(
    prover: &mut Prover,
    decided: &Decided,
    premise: &ViewPremise,
) -> Result<ViewPremise, RuleError> {
    let components = &decided.components;
    let outer_move =
        decided.outer_move().into_iter().map(|lit| Edge::lookup(&premise.variables, lit));
    prover.fix_outer_move(&Vec::from_iter(outer_move))?;
    let mut import = Import::new(&components.view.aig, &premise.variables);
    let conjunctions = components.conjunctions.iter().map(|&gate| import.edge(prover, gate).into());
    let downward = Vec::from_iter([Hint::from(premise.lemma)].into_iter().chain(conjunctions));
    let mut hints = Vec::new();
    for won in &decided.won {
        let Component { formula, origins } = components.component(won.group);
        let variables = Vec::from_iter(origins.iter().map(|var| premise.variables[var.index()]));
        let conjuncts =
            Vec::from_iter(components.groups[won.group].iter().map(|&it| import.edge(prover, it)));
        let (gate, proof) = (prover.and(conjuncts), decided.proofs.bytes(won.proof));
        if decided.winner != components.needs_all {
            hints
                .push(prover.propagate(&[gate], &[&downward[..], &[gate.into()]].concat())?.into());
        }
        let lemma = match (&won.strategy, hints.last().and_then(|hint: &Hint| hint.lemma())) {
            (Some(strategy), _) => follow(prover, (&formula, variables), strategy, &proof),
            (None, Some(lemma)) => {
                repeat(prover, &formula, ViewPremise { variables, lemma }, &proof)
                    .inspect(|_| hints.clear())
            }
            (None, None) => return Err(RuleError::NotEmpty),
        };
        let lemma = lemma.map_err(|error| {
            if let JoinError::Rule(error) = error { error } else { RuleError::OtherFormula }
        })?;
        hints.extend([lemma.into(), Hint::from(gate)]);
    }
    hints.extend(downward.into_iter().rev());
    Ok(ViewPremise { variables: Vec::new(), lemma: prover.propagate(&[], &hints)? })
}

/// The lemma that the winner reaches the goal of the component, by its strategy.
fn follow(
    prover: &mut Prover,
    (formula, variables): (&Formula, Vec<Edge>),
    strategy: &Strategy,
    mut proof: &[u8],
) -> Result<Lemma, JoinError> {
    let played = Played::new(prover, formula, strategy.clone(), &variables)?;
    let edge = |var: Var| variables[var.index()];
    let bindings = played
        .functions()
        .map(|(var, term)| (edge(var).node(), term.negate_if(edge(var).is_negated())));
    let bound = prover.bind(&Vec::from_iter(bindings))?;
    let link = |((var, _), [a, b]): ((Var, Edge), [Lemma; 2])| {
        Some(if edge(var).is_negated() { [b, a] } else { [a, b] })
    };
    let links = Vec::from_iter(played.functions().zip(bound).map(link));
    let lemma = played.translate(prover, (formula, variables), (Edge::TRUE, &links), &mut proof)?;
    links.into_iter().flatten().flatten().for_each(|link| prover.release(link));
    Ok(lemma)
}

/// The empty lemma, from the premise of one component.
fn repeat(
    prover: &mut Prover,
    formula: &Formula,
    premise: ViewPremise,
    mut source: &[u8],
) -> Result<Lemma, JoinError> {
    let level = |var: Var| prover.aig().level(premise.variables[var.index()].node());
    let proof = Proof::open(formula, prover.winner(), &mut source, level)?;
    let position = proof.enter(prover, &Position::new(premise), Vec::new(), |_| true)?;
    let ((aig, root), ViewPremise { variables, lemma }) = (formula.to_aig(), &position.premise);
    let mut restriction =
        Restriction::new(aig, root.negate_if(prover.winner().goal()), *lemma, &[]);
    proof.outer_move.iter().for_each(|&lit| restriction.add_move(lit, position.unit(lit.var())));
    let premise = restriction.finish(prover, variables)?;
    proof.repeat(prover, (Edge::TRUE, premise), position.premise.variables)
}
