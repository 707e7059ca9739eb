//! The one function through which every face reaches the engines.

use crate::methods::{buckets, certify, cubes, lanes, resolution, trees};
use crate::plan::{Method, Plan, Shape, plan};
use crate::portfolio::Request;
use crate::series::Call;
use crate::{CircuitFiles, Config, Decision, Event, Host, Outcome, Outputs, cores};
use check::Subject;
use files::{Failure, FormulaFile};
use formats::input::{Cause, Parsed};
use formats::qproof::Layout;
use formula::tree::Tree;
use formula::{Formula, Matrix};
use std::path::Path;
use support::StopFlag;

pub enum Input<'a> {
    File(&'a Path),
    Formula(&'a Formula),
    /// One of a series of related formulas.
    Series(Call<'a>),
    /// A CNF whose answer is to come from a circuit for it.
    Circuit(CircuitFiles<'a>),
}

/// What all methods share.
pub(crate) struct Job<'a> {
    pub config: &'a Config,
    pub plan: Plan,
    pub host: &'a dyn Host,
    /// Ends the run without an answer.
    pub stop: &'a StopFlag,
    pub outputs: Outputs,
}

/// Decides `input`. If the configuration verifies, the decision has the kernel's verdict on it.
pub fn run(
    input: Input,
    config: &Config,
    host: &dyn Host,
    stop: &StopFlag,
) -> Result<Outcome, Failure> {
    let mut paths = match &input {
        Input::File(path) => vec![*path],
        Input::Circuit(files) => files.paths(),
        Input::Formula(_) | Input::Series(_) => Vec::new(),
    };
    paths.extend(config.order.as_deref());
    let plan = plan(config, Shape::NonPrenex)?;
    let mut job =
        Job { config, plan, host, stop, outputs: Outputs::create(&config.wanted, &paths)? };
    job.outputs.threads = cores(config.threads);
    let decision = match input {
        Input::File(path) => job.solve_file(path),
        Input::Formula(formula) => {
            job.adopt_plan(shape_of(formula)).and_then(|()| job.solve_prenex(formula, None))
        }
        Input::Series(call) => call.solve(&mut job),
        Input::Circuit(files) => certify::solve(&files, &mut job),
    };
    match decision {
        Ok(decision) => Ok(Outcome::Decided(Box::new(decision), Box::new(job.outputs))),
        Err(Failure::Undecided(reason)) => Ok(Outcome::Unknown(reason)),
        Err(failure) => Err(failure),
    }
}

pub(crate) fn shape_of(formula: &Formula) -> Shape {
    match formula.matrix {
        Matrix::Cnf(_) => Shape::Cnf,
        Matrix::Circuit(_) => Shape::Circuit,
    }
}

impl Job<'_> {
    pub fn adopt_plan(&mut self, shape: Shape) -> Result<(), Failure> {
        self.plan = plan(self.config, shape)?;
        if let Some(first) = self.plan.warnings.first().filter(|_| self.config.reading.is_strict) {
            return Err(Failure::BadInput(first.clone()));
        }
        self.plan.warnings.iter().for_each(|warning| self.host.warn(warning));
        Ok(())
    }

    /// What the portfolio needs to know.
    pub fn request(&self) -> Request<'_> {
        let Config { engine, form, ref features, threads, memory, .. } = *self.config;
        let (features, setup, stop) =
            (features.clone(), self.plan.setup.clone(), self.stop.clone());
        Request {
            engine,
            form,
            features,
            setup,
            cores: cores(threads),
            memory,
            ticks: u64::MAX,
            stop,
            host: self.host,
        }
    }

    pub fn phase(&self, name: &str) {
        self.host.notice(Event::Phase(name));
    }

    fn solve_file(&mut self, path: &Path) -> Result<Decision, Failure> {
        let (host, may_divide) = (self.host, self.plan.method == Method::Parts);
        let file = FormulaFile::open(path, self.config.reading.options())?;
        let prenex = match (self.plan.method != Method::Split).then(|| file.try_parse()) {
            Some(Ok(parsed)) if parsed.is_prenexed && may_divide => Some(parsed),
            Some(Err(error))
                if matches!(error.cause, Cause::PrenexTooLarge { .. }) && may_divide =>
            {
                None
            }
            Some(parsed) => {
                let parsed = file.report(parsed, &|text| host.warn(text))?;
                host.notice(Event::Read([parsed.var_count, parsed.clause_count]));
                self.adopt_plan(shape_of(&parsed.formula))?;
                return self.solve_parsed(parsed);
            }
            None => None,
        };
        let written = file.tree(&|text| host.warn(text))?;
        let size = prenex.as_ref().map(|parsed| [parsed.var_count, parsed.clause_count]);
        host.notice(Event::Read(size.unwrap_or([written.var_count, written.clause_count])));
        self.adopt_plan(Shape::NonPrenex)?;
        match (self.solve_tree(written.tree, prenex.is_some())?, prenex) {
            (Some(decision), _) => Ok(decision),
            (None, prenex) => self.solve_parsed(prenex.expect("only then is a tree left open")),
        }
    }

    fn solve_parsed(&mut self, parsed: Parsed) -> Result<Decision, Failure> {
        let decision = self.solve_prenex(&parsed.formula, Some(&parsed))?;
        Ok(Decision { names: parsed.value_names(), ..decision })
    }

    /// `file` is what the formula was read from.
    pub fn solve_prenex(
        &mut self,
        formula: &Formula,
        file: Option<&Parsed>,
    ) -> Result<Decision, Failure> {
        self.outputs.header_vars = file.map_or(0, |parsed| parsed.var_count);
        self.phase("solving");
        let decision = match self.plan.method {
            Method::Portfolio | Method::Parts => lanes::solve(formula, self)?,
            Method::Resolution => resolution::solve(formula, self)?,
            Method::Buckets => {
                let layout = file.map_or_else(|| Layout::of_formula(formula), Layout::of_file);
                buckets::solve(formula, &layout, self)?
            }
            Method::Cubes => cubes::solve(formula, self)?,
            Method::Split => return trees::solve_prenex(formula, self),
        };
        self.judge(decision, || Subject::of(formula))
    }

    /// Returns `None` if the tree is one hard part, and `has_prenex_form`.
    pub fn solve_tree(
        &mut self,
        tree: Tree,
        has_prenex_form: bool,
    ) -> Result<Option<Decision>, Failure> {
        let subject = Subject::of_tree(&tree);
        let decision = trees::solve(tree, has_prenex_form, self)?;
        decision.map(|decision| self.judge(decision, || subject)).transpose()
    }

    /// Lets a decision pass only if the kernel stands behind it, where that is asked for.
    pub fn judge(
        &self,
        decision: Decision,
        subject: impl FnOnce() -> Subject,
    ) -> Result<Decision, Failure> {
        if self.config.wanted.verifies {
            decision.finding.ensure_whole(subject())?;
        }
        Ok(decision)
    }
}
