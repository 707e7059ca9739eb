//! `qedbf certify`.

mod resolution;

use super::check::report::{accept, fail, reject_with_play};
use super::convert::GateEncoding;
use crate::failure::{Failure, fault};
use crate::files::{self, OutputFile};
use crate::jobs;
use crate::limits::Limits;
use crate::portfolio::{self, EngineChoice, Features, Finish, Form, Request};
use crate::validation::{ProofFile, validate};
use certify::foreign::{self, Circuit, ForeignError, Solution};
use certify::strategy::compile;
use engines::{Evidence, Setup};
use formats::input::Parsed;
use formula::{Formula, Lit, Matrix, Player};
use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use support::StopFlag;

const EXAMPLES: &str = "\
Examples:
  qedbf reconstruct game.qdimacs -o game.qcir          or the circuit of qcir-conv or unique
  qedbf certify game.qdimacs game.qcir --proof p.qrat  prove the answer of game.qdimacs
  qedbf check game.qdimacs p.qrat                      check that again, without the circuit
  qedbf certify game.qdimacs game.qcir --trace t.qrp   from a refutation of the circuit's clauses

Exit codes: 0 verified, 1 rejected, 2 unreadable input or bad usage, 3 undecided within the limits.";

#[derive(clap::Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The formula, in QDIMACS
    file: PathBuf,
    /// A circuit for it, in QCIR or QAIGER, with the same names or with `#VarName` lines
    circuit: PathBuf,
    /// Write a QRAT proof of the formula
    #[arg(long, value_name = "P.qrat")]
    proof: Option<PathBuf>,
    /// Refute this Tseitin encoding of the circuit by resolution, and turn that into QRAT
    #[arg(long, value_name = "ENCODING")]
    encoding: Option<GateEncoding>,
    /// Take the Q- or QU-resolution refutation of the encoding from this file
    #[arg(long, value_name = "T.qrp")]
    trace: Option<PathBuf>,
    /// Use this many cores [default: all that the process may use]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

enum Finding {
    Wins(Player, Option<OutputFile>),
    /// The rejection, and an assignment on which the circuit and the formula differ.
    Differs(Failure, Box<Formula>, Vec<Lit>),
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    let json = args.json;
    let watch = args.limits.watch(move |reason| fail(Failure::Undecided(reason.into()), json));
    let finding = examine(args);
    watch.finish();
    match finding {
        Ok(Finding::Wins(winner, proof)) => match proof.map_or(Ok(()), OutputFile::commit) {
            Ok(()) => accept(winner, json),
            Err(failure) => Ok(fail(failure, json)),
        },
        Ok(Finding::Differs(failure, formula, assignment)) => {
            reject_with_play(failure, &formula, &assignment, json)
        }
        Err(failure) => Ok(fail(failure, json)),
    }
}

fn examine(args: &Args) -> Result<Finding, Failure> {
    if args.file == Path::new("-") && args.circuit == Path::new("-") {
        return Err(Failure::BadInput("only one file can come from standard input".into()));
    }
    let mut proof = args.proof.as_deref().map(|path| args.create_proof(path)).transpose()?;
    let Parsed { formula, var_count, .. } = files::read_parsed(&args.file)?;
    let Matrix::Cnf(cnf) = &formula.matrix else {
        return Err(files::failure_in(&args.file, "this is a circuit, and the CNF comes first"));
    };
    let circuit = args.read_circuit(&formula)?;
    let solve = |formula: &Formula, needs_strategy| args.solve(formula, needs_strategy);
    if let Some(refutation) = resolution::Refutation::find(args, &circuit)? {
        return match foreign::derive_output(&formula, cnf, &circuit, &solve) {
            Ok(prover) => {
                refutation.confirm(&formula, var_count, &prover, proof.as_mut())?;
                Ok(Finding::Wins(Player::Forall, proof))
            }
            Err(error) => explain(args, formula, error),
        };
    }
    match foreign::confirm(&formula, cnf, &circuit, &solve, proof.is_some()) {
        Ok((mut prover, empty)) => {
            let winner = prover.conclude(empty).map_err(fault)?.winner();
            if let Some(file) = &mut proof {
                let mut compiled = compile(&formula, &prover, empty).map_err(fault)?;
                let file = ProofFile::Qrat { file, header_vars: var_count };
                validate(&formula, &mut compiled, Some(file))?;
            }
            Ok(Finding::Wins(winner, proof))
        }
        Err(error) => explain(args, formula, error),
    }
}

fn explain(args: &Args, formula: Formula, error: ForeignError) -> Result<Finding, Failure> {
    match error {
        ForeignError::Differs { winner, assignment } => {
            let cause = match winner {
                Player::Forall => "the assignment satisfies the clauses, and not the circuit",
                Player::Exists => {
                    "the assignment satisfies the circuit, and no extension of it the clauses"
                }
            };
            let cause = format!("the circuit is {}, but {cause}", winner.goal());
            Ok(Finding::Differs(args.rejection("matrix", cause), formula.into(), assignment))
        }
        ForeignError::DoesNotExtend { winner } => {
            let cause = format!(
                "the circuit is {}, but its strategy loses on the formula, which quantifies a \
                 dropped variable before those that it depends on",
                winner.goal()
            );
            Err(args.rejection("strategy", cause))
        }
        ForeignError::GaveUp(reason) => Err(Failure::Undecided(reason.into())),
        ForeignError::Rule(_) | ForeignError::Compile(_) => Err(fault(error)),
    }
}

impl Args {
    fn create_proof(&self, path: &Path) -> Result<OutputFile, Failure> {
        if files::ending(path).as_deref() != Some("qrat") {
            return Err(files::failure_in(path, "this proof ends in .qrat"));
        }
        let mut inputs: Vec<&Path> = vec![&self.file, &self.circuit];
        inputs.extend(self.trace.as_deref());
        files::ensure_distinct(path, &inputs)?;
        OutputFile::create(path)
    }

    fn read_circuit(&self, formula: &Formula) -> Result<Circuit, Failure> {
        let parsed = files::read_parsed(&self.circuit)?;
        if matches!(parsed.formula.matrix, Matrix::Cnf(_)) {
            return Err(files::failure_in(&self.circuit, "this is a CNF, not QCIR or QAIGER"));
        } else if Circuit::may_stand_for_a_constant(&parsed) {
            let solution =
                self.solve(&parsed.formula, false).map_err(|it| Failure::Undecided(it.into()))?;
            return Ok(Circuit::constant(solution.answer.winner));
        }
        Circuit::new(formula, parsed).map_err(|mismatch| self.rejection("prefix", mismatch))
    }

    fn solve(&self, circuit: &Formula, needs_strategy: bool) -> Result<Solution, &'static str> {
        let request = Request {
            engine: EngineChoice::Auto,
            form: Some(Form::Circuit),
            features: Features::default(),
            setup: Setup {
                evidence: if needs_strategy { Evidence::Strategy } else { Evidence::Journal },
                seed: 0,
                calculus: None,
                runs_alone: false,
            },
            threads: jobs::cores(self.threads),
            stop: StopFlag::default(),
            on_turn: &|_| {},
        };
        let Finish { route, workbench, answer, .. } = portfolio::solve(circuit, &request)?;
        Ok(Solution { route, workbench, answer })
    }

    fn rejection(&self, step: &str, cause: impl Display) -> Failure {
        files::rejection(&self.circuit, format_args!("step `{step}`: {cause}"))
    }
}
