//! A formula as it is written: solved by `split`, or part by part.

use crate::plan::Method;
use crate::run::Job;
use crate::{Decision, Finding};
use check::sequents::{Given, PrenexPart};
use check::{MoveClaim, Verdict};
use engines::Counter;
use engines::split::{Part, Solution, Split};
use files::{Failure, fault};
use formula::tree::Tree;
use formula::{Formula, Names};
use rustc_hash::FxHashSet;
use support::Budget;

/// `split` on a formula that has no file. Its tree has the same variables and outermost block.
pub fn solve_prenex(formula: &Formula, job: &mut Job) -> Result<Decision, Failure> {
    Ok(job.solve_tree(Tree::of_formula(formula), false)?.expect("split decides every tree"))
}

/// Returns `None` if the tree is one hard part, and `has_prenex_form`.
pub fn solve(
    mut tree: Tree,
    has_prenex_form: bool,
    job: &mut Job,
) -> Result<Option<Decision>, Failure> {
    job.phase("split");
    let names = Names::Text(tree.names.clone());
    let proves = job.outputs.verifies || job.outputs.proof.is_some();
    let mut run = Run::new(job);
    let mut split = Split::new(&mut tree, proves);
    let hard_parts = split.decide_easy_parts(&mut run.budget());
    if has_prenex_form && !hard_parts.is_empty() && !split.is_divided() {
        return Ok(None);
    }
    let solution = run.finish(split, hard_parts)?;
    if let Some(proof) = &solution.proof {
        run.job.outputs.write_proof(|_, file| {
            formats::sequents::write(proof, &tree, file).map_err(|error| file.failure(error))
        })?;
    }
    let delegated = run.delegated;
    let finding = match run.job.outputs.verifies {
        true => Finding::Verified(run.verify(tree, &solution)?),
        false => Finding::Claimed(solution.winner, solution.outer_move),
    };
    let decision = Decision { names, ..Decision::new(finding) };
    let counters =
        solution.statistics.into_iter().chain([(Counter::PartsByThePortfolio, delegated)]);
    let lane = if delegated == 0 { "split on tree" } else { "auto on parts" };
    Ok(Some(decision.by(lane).counting("engine", counters)))
}

pub struct Run<'a, 'b> {
    job: &'a mut Job<'b>,
    /// The number of parts that the portfolio has decided.
    delegated: u64,
    /// Those of them that the kernel has confirmed.
    given: Vec<Given>,
}

impl<'a, 'b> Run<'a, 'b> {
    pub fn new(job: &'a mut Job<'b>) -> Self {
        Run { job, delegated: 0, given: Vec::new() }
    }

    fn budget(&self) -> Budget {
        Budget::new(u64::MAX, self.job.stop.clone())
    }

    fn finish(&mut self, mut split: Split, hard_parts: Vec<Part>) -> Result<Solution, Failure> {
        let only_splits = self.job.plan.method == Method::Split;
        for part in hard_parts {
            if split.needs(part) && (only_splits || !self.delegate(&mut split, part)?) {
                split.search(part, &mut self.budget()).map_err(|it| super::undecided(it.into()))?;
            }
        }
        Ok(split.finish())
    }

    /// Has the portfolio decide the prenex form of `part`, and says whether that worked.
    fn delegate(&mut self, split: &mut Split, part: Part) -> Result<bool, Failure> {
        let prenexing = self.job.config.reading.options().prenexing;
        let Some(alone) = PrenexPart::new(split.tree(), split.formula(part), prenexing) else {
            return Ok(false);
        };
        let formula = &alone.prenex().formula;
        let finding = match self.job.solve_prenex(formula, None) {
            Err(Failure::Undecided(_)) => return Ok(false),
            decision => decision?.finding,
        };
        if let Finding::Verified(verdict) = &finding {
            self.given.extend(alone.confirm(verdict));
        }
        // The first quantifiers of the part have kept their names.
        let true_lits = finding.outer_move().iter().filter(|lit| lit.is_positive());
        let true_names: FxHashSet<_> = true_lits.map(|lit| formula.names.of(lit.var())).collect();
        let true_vars = alone.variables().filter(|(_, name)| true_names.contains(*name));
        let true_vars: FxHashSet<_> = true_vars.map(|(var, _)| var).collect();
        split.accept(part, finding.winner(), |var| true_vars.contains(&var));
        self.delegated += 1;
        Ok(true)
    }

    /// Has the kernel check the answer, and then a proof that the outer move wins too.
    pub fn verify(&mut self, mut tree: Tree, solution: &Solution) -> Result<Verdict, Failure> {
        self.job.phase("checking");
        let verdict = self.check(&mut tree, solution)?;
        if verdict.outer_move().is_some() {
            return Ok(verdict);
        }
        let claim = MoveClaim::of_tree(tree, &solution.outer_move);
        let (claim, mut rest) =
            claim.ok_or_else(|| fault("the outer move does not set the leading block"))?;
        let mut split = Split::new(&mut rest, true);
        let hard_parts = split.decide_easy_parts(&mut self.budget());
        let sequel = self.finish(split, hard_parts)?;
        claim
            .conclude(&self.check(&mut rest, &sequel)?)
            .ok_or_else(|| fault("the outer move loses"))
    }

    fn check(&self, tree: &mut Tree, solution: &Solution) -> Result<Verdict, Failure> {
        let proof = solution.proof.as_ref().ok_or_else(|| fault("the search has kept no proof"))?;
        Ok(check::sequents::check(tree, proof, &self.given).map_err(fault)?.verdict)
    }
}
