//! Has the kernel check an answer for any view against the user's own formula.

use crate::{
    ClauseLemmas, Keep, Prover, ViewPremise, gates, guards, import_true_view, parts, preprocess,
    sweep,
};
use check::derivation::RuleError;
use formula::{Cnf, Edge, Formula, Lemma, Level, Lit, Matrix, Player, Prefix, Var};
use simplify::preprocess::Preprocessed;
use simplify::{Route, Stage};
use support::{Answer, View, Workbench};

/// Derives the empty lemma for `formula` from an answer for the view of `route`.
pub fn confirm(
    formula: &Formula,
    route: &Route,
    workbench: &Workbench,
    answer: &Answer,
    keep: impl Into<Keep>,
) -> Result<(Prover, Lemma), RuleError> {
    let (mut prover, premise) = reach_view(formula, route, answer, keep.into())?;
    let empty = premise.refute(&mut prover, workbench, answer)?;
    Ok((prover, empty))
}

/// Starts a derivation for `formula`, and carries its premise to the view of `route`.
pub(crate) fn reach_view(
    formula: &Formula,
    route: &Route,
    answer: &Answer,
    keep: Keep,
) -> Result<(Prover, ViewPremise), RuleError> {
    let (winner, stages) = (answer.winner, route.stages());
    let mut prover = Prover::new(formula, winner, keep);
    let on_clauses = &stages[..stages.partition_point(Stage::reads_clauses)];
    let premise = if on_clauses.is_empty() {
        ViewPremise::of_formula(formula)
    } else {
        let (prefix, cnf) = formula.clausal_form();
        match winner {
            Player::Forall => false_premise(&mut prover, formula, &prefix, &cnf, on_clauses)?,
            Player::Exists => {
                let played =
                    route.outer_move_after(on_clauses.len(), formula, winner, &answer.outer_move);
                true_premise(&mut prover, formula, (&prefix, &cnf), on_clauses, Some(&played))?
            }
        }
    };
    let premise = through_sweeps(&mut prover, premise, route)?;
    Ok((prover, premise))
}

/// Carries the premise of a view through the stages of `route` that lead to further views.
pub(crate) fn through_sweeps(
    prover: &mut Prover,
    premise: ViewPremise,
    route: &Route,
) -> Result<ViewPremise, RuleError> {
    route.stages().iter().try_fold(premise, |premise, stage| match stage {
        Stage::Sweep(sweep) => sweep::carry(prover, sweep, &premise),
        Stage::Components(decided) => parts::carry_components(prover, decided, &premise),
        Stage::Preprocess(_) | Stage::Guards(_) | Stage::Contexts(_) | Stage::Gates(_) => {
            Ok(premise)
        }
    })
}

/// Runs the stages forward: the clauses of each one's input imply those of its result.
fn false_premise(
    prover: &mut Prover,
    formula: &Formula,
    prefix: &Prefix,
    input: &Cnf,
    stages: &[Stage],
) -> Result<ViewPremise, RuleError> {
    let (mut prefix, mut cnf) = (prefix, input);
    let mut clauses = ClauseLemmas::of_false_formula(prover, formula, input)?;
    for stage in stages {
        match stage {
            Stage::Preprocess(result) => {
                clauses.join_universal_blocks(prover, prefix, cnf)?;
                clauses = preprocess::false_clauses(prover, result, clauses)?;
                (prefix, cnf) = (&result.prefix, &result.cnf);
            }
            Stage::Guards(pinned) => {
                clauses = guards::false_clauses(prover, pinned, clauses)?;
                cnf = &pinned.cnf;
            }
            Stage::Contexts(stripped) => {
                clauses = gates::stripped_clauses(prover, stripped, cnf, clauses)?;
                cnf = &stripped.cnf;
            }
            Stage::Gates(gates) => return gates::false_view(prover, gates, cnf, clauses),
            Stage::Sweep(_) | Stage::Components(_) => break,
        }
    }
    clauses.into_false_view(prover, cnf)
}

/// The clauses between two stages of a true formula.
struct Clauses<'a> {
    prefix: &'a Prefix,
    cnf: &'a Cnf,
    /// The level of each variable in the user's formula, and for a universal one also its edge.
    origins: Vec<(Level, Edge)>,
}

/// Runs the stages backward: the view implies each one's result, and so its input. If the view's
/// `outer_move` is known, the kernel may start sooner.
pub(crate) fn true_premise(
    prover: &mut Prover,
    formula: &Formula,
    (prefix, input): (&Prefix, &Cnf),
    stages: &[Stage],
    outer_move: Option<&[Lit]>,
) -> Result<ViewPremise, RuleError> {
    let origins = prefix.vars().map(|var| (prefix.level(var), Edge::of_var(var))).collect();
    let (mut last, mut earlier) = (Clauses { prefix, cnf: input, origins }, Vec::new());
    for stage in stages {
        if let Stage::Preprocess(result) = stage {
            let origins = origins_after_preprocessing(result, &last.origins);
            let next = Clauses { prefix: &result.prefix, cnf: &result.cnf, origins };
            earlier.push((result, std::mem::replace(&mut last, next)));
        } else if let Some(cnf) = stage.cnf() {
            // Each clause of its input has one in its place that implies it, so there is nothing to undo.
            last.cnf = cnf;
        }
    }
    let (variables, mut clauses);
    if let Some(Stage::Gates(gates)) = stages.last() {
        let origins: Vec<_> = gates.origins.iter().map(|var| last.origins[var.index()]).collect();
        let (edges, root) = import_true_view(prover, &gates.view, &origins)?;
        if stages.len() == 1 && matches!(formula.matrix, Matrix::Cnf(_)) {
            let lookup =
                |lits: &[Lit]| Vec::from_iter(lits.iter().map(|&it| Edge::lookup(&edges, it)));
            let (played, view) = (outer_move.map(lookup), (&edges[..], root));
            let lemma =
                gates::refute_true_view(prover, gates, (prefix, input), view, played.as_deref())?;
            return Ok(ViewPremise { variables: edges, lemma });
        }
        variables = edges.clone();
        clauses = gates::true_clauses(prover, gates, last.cnf, edges, root)?;
    } else {
        let view = View::of_cnf(last.prefix, last.cnf);
        let (edges, root) = import_true_view(prover, &view, &last.origins)?;
        variables = edges.clone();
        clauses = ClauseLemmas::of_true_view(prover, last.cnf, edges, root)?;
    }
    for (result, before) in earlier.iter().rev() {
        clauses = preprocess::true_clauses(prover, result, &before.origins, &clauses)?;
    }
    Ok(ViewPremise { variables, lemma: clauses.into_true_formula(prover, formula, input)? })
}

/// Each existential variable moves out to just after the last universal one that is left, since
/// the way back lets the variables in between read it.
fn origins_after_preprocessing(
    result: &Preprocessed,
    before: &[(Level, Edge)],
) -> Vec<(Level, Edge)> {
    let level = |var: &Var| result.levels[var.index()];
    let is_universal = |var: &&Var| level(var).player() == Player::Forall;
    let universal = result.origins.iter().filter(is_universal);
    let mut levels: Vec<_> = universal.map(|var| (level(var), before[var.index()].0)).collect();
    levels.sort_unstable();
    let origin = |var: &Var| {
        if is_universal(&var) {
            return before[var.index()];
        }
        let last = levels[..levels.partition_point(|other| other.0 <= level(var))].last();
        (last.map_or(Level(0), |last| last.1).round_up_to(Player::Exists), Edge::FALSE)
    };
    result.origins.iter().map(origin).collect()
}
