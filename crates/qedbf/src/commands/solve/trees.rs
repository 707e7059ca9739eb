//! `qedbf solve` on a formula as it is written: by `split`, or part by part.

use super::evidence::Outputs;
use super::report::{Decision, Reporter};
use super::{Args, EngineChoice, ProofKind, prefixed};
use crate::failure::{Failure, fault};
use crate::files::{FormulaFile, Reading};
use check::sequents::{Given, PrenexPart};
use engines::split::{Part, Solution, Split};
use formats::input::{Cause, Parsed};
use formula::tree::Tree;
use formula::{Names, Player};
use rustc_hash::FxHashSet;
use std::path::Path;
use support::Budget;

pub enum Attempt {
    Decided(Decision, Names),
    /// The portfolio or another engine must solve the prenex form.
    Open(Box<Parsed>),
}

/// Reads the formula, and decides it here if the options ask for that or it is not prenex.
pub fn attempt(
    path: &Path,
    args: &Args,
    outputs: &mut Outputs,
    reporter: &Reporter,
) -> Result<Attempt, Failure> {
    let only_splits = asks_for_split(args, outputs)?;
    let file = FormulaFile::open(path)?;
    let parsed = match (!only_splits).then(|| file.try_parse()) {
        Some(Ok(parsed)) if parsed.is_prenexed && may_divide(args) => Some(parsed),
        Some(Err(error))
            if matches!(error.cause, Cause::PrenexTooLarge { .. }) && may_divide(args) =>
        {
            None
        }
        Some(parsed) => return Ok(Attempt::Open(Box::new(file.report(parsed)?))),
        None => None,
    };
    let written = file.tree()?;
    let (own_size, mut tree) = ((written.var_count, written.clause_count), written.tree);
    let size = parsed.as_ref().map_or(own_size, |parsed| (parsed.var_count, parsed.clause_count));
    reporter.set_size(size.0, size.1);
    reporter.progress("split");

    let proves = args.verify || outputs.proof.is_some();
    let mut run = Run { args, outputs, reporter, only_splits, given: Vec::new(), delegated: 0 };
    let mut split = Split::new(&mut tree, proves);
    let hard_parts = split.decide_easy_parts(&mut Budget::unlimited());
    if let Some(parsed) = parsed.filter(|_| !hard_parts.is_empty() && !split.is_divided()) {
        return Ok(Attempt::Open(Box::new(parsed)));
    }
    let solution = run.finish(split, hard_parts)?;
    if let (Some(proof), Some((_, file))) = (&solution.proof, &mut run.outputs.proof) {
        formats::sequents::write(proof, &tree, file).map_err(|error| file.failure(error))?;
    }
    let (names, delegated) = (Names::Text(tree.names.clone()), run.delegated);
    if args.verify {
        run.verify(tree, &solution)?;
    }
    let Solution { winner, outer_move, mut statistics, .. } = solution;
    statistics.push((engines::Counter::PartsByThePortfolio, delegated));
    let solved_by = if delegated == 0 { "split on tree" } else { "auto on parts" }.into();
    let statistics = prefixed("engine", statistics).collect();
    Ok(Attempt::Decided(
        Decision { verdict: None, winner, outer_move, solved_by, statistics },
        names,
    ))
}

fn asks_for_split(args: &Args, outputs: &Outputs) -> Result<bool, Failure> {
    let kind = outputs.proof.as_ref().map(|proof| proof.0);
    let cause = match (args.engine, kind) {
        (EngineChoice::Split, None)
        | (EngineChoice::Split | EngineChoice::Auto, Some(ProofKind::Sequents)) => {
            if args.certificate.is_none() && args.cubes.cubes.is_none() {
                return Ok(true);
            }
            "split and sequent proofs go with neither --certificate nor --cubes"
        }
        (EngineChoice::Split, _) => "split writes only sequent proofs, which end in .seq",
        (_, Some(ProofKind::Sequents)) => "only split writes sequent proofs",
        _ => return Ok(false),
    };
    Err(Failure::BadInput(cause.into()))
}

/// Whether no option is about the prenex form as a whole.
fn may_divide(args: &Args) -> bool {
    let names_files = args.certificate.is_some() || args.proof.is_some();
    let names_method = args.form.is_some() || args.calculus.is_some() || args.cubes.cubes.is_some();
    args.engine == EngineChoice::Auto && !names_files && !names_method
}

struct Run<'a> {
    args: &'a Args,
    outputs: &'a mut Outputs,
    reporter: &'a Reporter,
    only_splits: bool,
    /// The parts that the portfolio has decided. With `--verify`, the kernel has confirmed each.
    given: Vec<Given>,
    delegated: u64,
}

impl Run<'_> {
    fn finish(&mut self, mut split: Split, hard_parts: Vec<Part>) -> Result<Solution, Failure> {
        for part in hard_parts {
            if split.needs(part) && (self.only_splits || !self.delegate(&mut split, part)?) {
                split.search(part, &mut Budget::unlimited()).expect("nothing limits the search");
            }
        }
        Ok(split.finish())
    }

    /// Has the portfolio decide the prenex form of `part`, and says whether that worked.
    fn delegate(&mut self, split: &mut Split, part: Part) -> Result<bool, Failure> {
        let prenexing = Reading::chosen().options().prenexing;
        let Some(alone) = PrenexPart::new(split.tree(), split.formula(part), prenexing) else {
            return Ok(false);
        };
        let parsed = alone.prenex();
        let Ok(decision) = super::decide(parsed, self.args, self.outputs, self.reporter)? else {
            return Ok(false);
        };
        // The first quantifiers of the part have kept their names.
        let true_lits = decision.outer_move.iter().filter(|lit| lit.is_positive());
        let true_names: FxHashSet<_> =
            true_lits.map(|lit| parsed.formula.names.of(lit.var())).collect();
        let vars = alone.variables();
        let true_vars: FxHashSet<_> =
            vars.filter(|(_, name)| true_names.contains(*name)).map(|it| it.0).collect();
        self.given.extend(decision.verdict.as_ref().and_then(|it| alone.confirm(it)));
        self.delegated += 1;
        split.accept(part, decision.winner, |var| true_vars.contains(&var));
        Ok(true)
    }

    /// Has the kernel check the answer, and then a proof that the outer move wins too.
    fn verify(&mut self, mut tree: Tree, solution: &Solution) -> Result<(), Failure> {
        self.reporter.progress("checking");
        self.check(&mut tree, solution, solution.winner)?;
        if solution.outer_move.is_empty() {
            return Ok(());
        }
        let mut tree = tree.after(&solution.outer_move);
        let mut split = Split::new(&mut tree, true);
        let hard_parts = split.decide_easy_parts(&mut Budget::unlimited());
        let after_outer_move = self.finish(split, hard_parts)?;
        self.check(&mut tree, &after_outer_move, solution.winner)
    }

    fn check(&self, tree: &mut Tree, solution: &Solution, winner: Player) -> Result<(), Failure> {
        let proof = solution.proof.as_ref().expect("a verified run keeps its proof");
        match check::sequents::check(tree, proof, &self.given) {
            Ok(report) if report.verdict.winner().goal() == winner.goal() => Ok(()),
            Ok(_) => Err(fault("the proof shows the opposite answer")),
            Err(error) => Err(fault(error)),
        }
    }
}
