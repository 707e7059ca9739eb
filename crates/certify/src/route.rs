//! Has the kernel check an answer for any view against the user's own formula.

use crate::{ClauseFacts, Prover, ViewPremise, gates, import_true_view, preprocess, replay};
use check::derivation::{Fact, RuleError};
use formula::{Cnf, Edge, Formula, Level, Player, Prefix, Var};
use simplify::Route;
use support::{Answer, View, Workbench};

/// Derives the empty fact for `formula` from an answer for the view of `route`.
pub fn confirm(
    formula: &Formula,
    route: &Route,
    workbench: &Workbench,
    answer: &Answer,
    keeps_record: bool,
) -> Result<(Prover, Fact), RuleError> {
    let (mut prover, premise) = reach_view(formula, route, answer.winner, keeps_record)?;
    let empty = premise.refute(&mut prover, workbench, answer)?;
    Ok((prover, empty))
}

/// Starts a derivation for `formula`, and carries its premise to the view of `route`.
pub(crate) fn reach_view(
    formula: &Formula,
    route: &Route,
    winner: Player,
    keeps_record: bool,
) -> Result<(Prover, ViewPremise), RuleError> {
    let mut prover = Prover::new(formula, winner, keeps_record);
    let premise = if route.preprocessed.is_none() && route.gates.is_none() {
        ViewPremise::of_formula(formula)
    } else {
        let (prefix, cnf) = formula.clausal_form();
        match winner {
            Player::Forall => false_premise(&mut prover, formula, &cnf, route)?,
            Player::Exists => true_premise(&mut prover, formula, &prefix, &cnf, route)?,
        }
    };
    let premise = through_sweep(&mut prover, premise, route)?;
    Ok((prover, premise))
}

/// Carries the premise of a view through the sweep of `route`, if it has one.
pub(crate) fn through_sweep(
    prover: &mut Prover,
    premise: ViewPremise,
    route: &Route,
) -> Result<ViewPremise, RuleError> {
    let Some(sweep) = &route.sweep else { return Ok(premise) };
    let goal = sweep.goals[usize::from(prover.kernel().winner() == Player::Exists)];
    let facts = replay(prover, &sweep.workbench, &premise.variables, &[premise.fact], &[goal])?;
    let variables = sweep.origins.iter().map(|var| premise.variables[var.index()]).collect();
    Ok(ViewPremise { variables, fact: facts[0] })
}

fn false_premise(
    prover: &mut Prover,
    formula: &Formula,
    input: &Cnf,
    route: &Route,
) -> Result<ViewPremise, RuleError> {
    let (mut cnf, mut clauses) = (input, ClauseFacts::of_false_formula(prover, formula, input)?);
    if let Some(result) = &route.preprocessed {
        (cnf, clauses) = (&result.cnf, preprocess::false_clauses(prover, result, clauses)?);
    }
    match &route.gates {
        Some(reconstruction) => gates::false_view(prover, reconstruction, cnf, clauses),
        None => clauses.into_false_view(prover, cnf),
    }
}

fn true_premise(
    prover: &mut Prover,
    formula: &Formula,
    prefix: &Prefix,
    input: &Cnf,
    route: &Route,
) -> Result<ViewPremise, RuleError> {
    let (cnf, origins) = match &route.preprocessed {
        Some(result) => (&result.cnf, origins_after_preprocessing(&result.origins, &result.levels)),
        None => (input, prefix.vars().map(|var| (prefix.level(var), Edge::of_var(var))).collect()),
    };
    let (variables, mut clauses);
    if let Some(reconstruction) = &route.gates {
        let origins: Vec<_> =
            reconstruction.origins.iter().map(|var| origins[var.index()]).collect();
        let (edges, root) = import_true_view(prover, &reconstruction.view, &origins)?;
        variables = edges.clone();
        clauses = gates::true_clauses(prover, reconstruction, cnf, edges, root)?;
    } else {
        let prefix = route.preprocessed.as_ref().map_or(prefix, |result| &result.prefix);
        let (edges, root) = import_true_view(prover, &View::of_cnf(prefix, cnf), &origins)?;
        variables = edges.clone();
        clauses = ClauseFacts::of_true_view(prover, cnf, edges, root)?;
    }
    if let Some(result) = &route.preprocessed {
        clauses = preprocess::true_clauses(prover, result, prefix, &clauses)?;
    }
    Ok(ViewPremise { variables, fact: clauses.into_true_formula(prover, formula, input)? })
}

/// Each existential variable moves out to just after the last universal one that is left, since
/// the way back lets the variables in between read it.
fn origins_after_preprocessing(origins: &[Var], levels: &[Level]) -> Vec<(Level, Edge)> {
    let level = |var: &Var| levels[var.index()];
    let mut universal: Vec<Level> =
        origins.iter().map(level).filter(|it| it.player() == Player::Forall).collect();
    universal.sort_unstable();
    let moved_out = |var: &Var| {
        let last = universal[..universal.partition_point(|&other| other <= level(var))].last();
        last.copied().unwrap_or_default().round_up_to(level(var).player())
    };
    origins.iter().map(|var| (moved_out(var), Edge::of_var(*var))).collect()
}
