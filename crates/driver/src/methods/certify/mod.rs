//! Proves the answer of a CNF from anyone's circuit for it.

mod resolution;

use crate::portfolio::{self, Finish, Form, Request};
use crate::run::Job;
use crate::{Decision, Finding, evidence};
use certify::foreign::{self, Circuit, ForeignError, Solution};
use check::Subject;
use engines::Evidence;
use files::{Failure, FormulaFile, fault};
use formats::input::Parsed;
use formula::{Formula, Matrix, Player, Tseitin};
use std::fmt::Display;
use std::path::Path;

pub struct CircuitFiles<'a> {
    pub cnf: &'a Path,
    pub circuit: &'a Path,
    /// The encoding of the circuit to refute by resolution.
    pub encoding: Option<Tseitin>,
    /// A refutation of that encoding.
    pub trace: Option<&'a Path>,
}

impl<'a> CircuitFiles<'a> {
    pub(crate) fn paths(&self) -> Vec<&'a Path> {
        [self.cnf, self.circuit].into_iter().chain(self.trace).collect()
    }

    fn rejection(&self, step: &str, cause: impl Display) -> Failure {
        files::rejection(self.circuit, format_args!("step `{step}`: {cause}"))
    }
}

/// The verdict may show no outer move.
pub(crate) fn solve(files: &CircuitFiles, job: &mut Job) -> Result<Decision, Failure> {
    let Parsed { formula, var_count, .. } = read(files.cnf, job)?;
    job.outputs.header_vars = var_count;
    let Matrix::Cnf(cnf) = &formula.matrix else {
        return Err(files::failure_in(files.cnf, "this is a circuit, and the CNF comes first"));
    };
    let circuit = read_circuit(files, &formula, job)?;
    let solver = |formula: &Formula, needs_strategy| solve_circuit(formula, needs_strategy, job);
    let explain = |error| explain(files, &formula, error);
    let decision = match resolution::Refutation::find(files, &circuit, job)? {
        Some(refutation) => {
            let prover =
                foreign::derive_output(&formula, cnf, &circuit, &solver).map_err(explain)?;
            Decision::new(Finding::Verified(refutation.confirm(
                &formula,
                &prover,
                &mut job.outputs,
            )?))
        }
        None => {
            let derivation = foreign::confirm(&formula, cnf, &circuit, &solver, job.outputs.keep());
            evidence::conclude(&formula, derivation.map_err(explain)?, &mut job.outputs)?
        }
    };
    decision.finding.ensure_about(Subject::of(&formula))?;
    Ok(decision)
}

fn read(path: &Path, job: &Job) -> Result<Parsed, Failure> {
    FormulaFile::open(path, job.config.reading.options())?.parse(&|text| job.host.warn(text))
}

fn read_circuit(files: &CircuitFiles, formula: &Formula, job: &Job) -> Result<Circuit, Failure> {
    let parsed = read(files.circuit, job)?;
    if matches!(parsed.formula.matrix, Matrix::Cnf(_)) {
        return Err(files::failure_in(files.circuit, "this is a CNF, not QCIR or QAIGER"));
    } else if Circuit::may_stand_for_a_constant(&parsed) {
        let solution = solve_circuit(&parsed.formula, false, job);
        let solution = solution.map_err(|reason| Failure::Undecided(reason.into()))?;
        return Ok(Circuit::constant(solution.answer.winner));
    }
    Circuit::new(formula, parsed).map_err(|mismatch| files.rejection("prefix", mismatch))
}

fn solve_circuit(
    circuit: &Formula,
    needs_strategy: bool,
    job: &Job,
) -> Result<Solution, &'static str> {
    let mut request = Request { form: Some(Form::Circuit), ..job.request() };
    request.setup.evidence = if needs_strategy { Evidence::Strategy } else { Evidence::Journal };
    let Finish { route, workbench, answer, .. } = portfolio::solve(circuit, &request)?;
    Ok(Solution { route, workbench, answer })
}

fn explain(files: &CircuitFiles, formula: &Formula, error: ForeignError) -> Failure {
    match error {
        ForeignError::Differs { winner, assignment } => {
            let cause = match winner {
                Player::Forall => "the assignment satisfies the clauses, and not the circuit",
                Player::Exists => {
                    "the assignment satisfies the circuit, and no extension of it the clauses"
                }
            };
            let cause = format!("the circuit is {}, but {cause}", winner.goal());
            let assignment = assignment.iter().map(|&lit| formula.names.of_lit(lit)).collect();
            files.rejection("matrix", cause).shown_by(assignment)
        }
        ForeignError::DoesNotExtend { winner } => {
            let cause = format!(
                "the circuit is {}, but its strategy loses on the formula, which quantifies a \
                 dropped variable before those that it depends on",
                winner.goal()
            );
            files.rejection("strategy", cause)
        }
        ForeignError::GaveUp(reason) => Failure::Undecided(reason.into()),
        ForeignError::Rule(_) | ForeignError::Compile(_) => fault(error),
    }
}
