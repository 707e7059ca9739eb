//! Proves the answer of a CNF from a circuit that an untrusted tool has recovered from it, after
//! Weng, "Certified circuit reconstruction for QBF", who has the false case only.
//!
//! The kernel starts from "the clauses have the value that the loser wants". We derive that the
//! circuit has it too, and then replay the solver's refutation of that. For this, each variable
//! of the winner that the circuit has dropped needs a function.

mod bridge;
mod guess;
mod implication;
mod matching;
mod names;

pub use names::{Circuit, Mismatch};

use crate::strategy::{CompileError, compile};
use crate::{Keep, Prover};
use bridge::Bridge;
use check::derivation::RuleError;
use formula::{Cnf, Formula, Lemma, Lit, Player};
use simplify::Route;
use support::{Answer, Workbench};

/// The ticks for interpolation in each attempt to define the dropped variables.
const INTERPOLATION_TICKS: [u64; 2] = [0, 200_000_000];

/// An answer for a circuit, with its lemmas. Its route may sweep, and do nothing else.
#[derive(Debug)]
pub struct Solution {
    pub route: Route,
    pub workbench: Workbench,
    pub answer: Answer,
}

/// Solves a circuit, or says why not. The flag asks for lemmas that yield a strategy.
pub type Solve<'a> = &'a dyn Fn(&Formula, bool) -> Result<Solution, &'static str>;

#[derive(Debug, thiserror::Error)]
pub enum ForeignError {
    /// If `winner` is universal, `assignment` satisfies the clauses and falsifies the circuit.
    /// Otherwise it satisfies the circuit, and has no extension that satisfies the clauses.
    #[error("the circuit and the clauses differ")]
    Differs { winner: Player, assignment: Vec<Lit> },
    /// The matrices agree, but the dropped variables would have to read later ones.
    #[error("the circuit's strategy does not extend to the dropped variables")]
    DoesNotExtend { winner: Player },
    #[error("{0}")]
    GaveUp(&'static str),
    #[error(transparent)]
    Rule(#[from] RuleError),
    #[error(transparent)]
    Compile(#[from] CompileError),
}

/// Derives the empty lemma for `formula`, whose matrix is `cnf`, from the answer for `circuit`.
pub fn confirm(
    formula: &Formula,
    cnf: &Cnf,
    circuit: &Circuit,
    solver: Solve,
    keep: impl Into<Keep>,
) -> Result<(Prover, Lemma), ForeignError> {
    let keep @ Keep { record: needs_strategy, .. } = keep.into();
    let solve = |formula: &Formula, flag| solver(formula, flag).map_err(ForeignError::GaveUp);
    let solution = solve(&circuit.formula, needs_strategy)?;
    let winner = solution.answer.winner;
    let [plain, interpolated] =
        INTERPOLATION_TICKS.map(|ticks| move || Bridge::new(formula, cnf, circuit, winner, ticks));
    let bridge = plain();
    if let Some(link) = bridge.link_to_circuit() {
        return Ok(bridge.confirm(&link, &solution, keep)?);
    }
    if bridge.has_open_variables() {
        let richer = interpolated();
        if let Some(link) = richer.has_interpolants().then(|| richer.link_to_circuit()).flatten() {
            return Ok(richer.confirm(&link, &solution, keep)?);
        }
    }

    ensure_no_difference(&bridge, winner, solver)?;

    let Solution { route, workbench, answer } =
        if needs_strategy { solution } else { solve(&circuit.formula, true)? };
    let (prover, empty) = crate::confirm(&circuit.formula, &route, &workbench, &answer, true)?;
    let (remainder, link) = bridge.remainder(compile(&circuit.formula, &prover, empty)?.strategy());
    drop((prover, workbench));
    let solution = solve(&remainder, needs_strategy)?;
    if solution.answer.winner != winner {
        return Err(ForeignError::DoesNotExtend { winner });
    }
    Ok(bridge.confirm(&link, &solution, keep)?)
}

/// Has the kernel derive the output of `circuit` from the clauses, gate by gate. The record has
/// only propagations, and the constants that the dropped universal variables play.
pub fn derive_output(
    formula: &Formula,
    cnf: &Cnf,
    circuit: &Circuit,
    solver: Solve,
) -> Result<Prover, ForeignError> {
    let bridge = Bridge::new(formula, cnf, circuit, Player::Forall, 0);
    let Some(link) = bridge.link_by_constants() else {
        ensure_no_difference(&bridge, Player::Forall, solver)?;
        return Err(ForeignError::GaveUp(
            "no constants were found for the universal variables that the circuit drops",
        ));
    };
    let (mut prover, _) = bridge.cross(&link, true.into())?;
    prover.fix_outer_move(&[])?;
    Ok(prover)
}

fn ensure_no_difference(
    bridge: &Bridge,
    winner: Player,
    solver: Solve,
) -> Result<(), ForeignError> {
    let question = bridge.difference();
    let Solution { route, answer, .. } = solver(&question, false).map_err(ForeignError::GaveUp)?;
    if answer.winner == Player::Exists {
        let outer_move = route.extend_outer_move(&question, answer.winner, &answer.outer_move);
        return Err(ForeignError::Differs { winner, assignment: bridge.assignment(&outer_move) });
    }
    Ok(())
}
