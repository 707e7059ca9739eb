//! Prints the result of `qedbf check` and `qedbf certify`.

use crate::failure::Failure;
use crate::{files, verdict};
use formula::{Formula, Lit, Player};
use serde_json::{Value, json};

pub fn accept(winner: Player, json: bool) -> Result<u8, Failure> {
    match json {
        true => print_json(json!({"result": "verified", "answer": winner.goal()}))?,
        false => files::print(verdict::verified_line(winner.goal()))?,
    }
    Ok(0)
}

pub fn accept_transformation(json: bool) -> Result<u8, Failure> {
    match json {
        true => print_json(json!({"result": "verified", "same_value": true}))?,
        false => files::print("s VERIFIED SAME VALUE\n")?,
    }
    Ok(0)
}

/// Prints the assignment that shows the fault, and returns `failure`.
pub fn reject_with_play(
    failure: Failure,
    formula: &Formula,
    play: &[Lit],
    json: bool,
) -> Result<u8, Failure> {
    let play: Vec<String> = play.iter().map(|&lit| formula.names.of_lit(lit)).collect();
    if json {
        let reason = reason_of(&failure);
        print_json(json!({"result": "rejected", "reason": reason, "play": play}))?;
    } else {
        let words: String = play.iter().map(|word| format!("{word} ")).collect();
        files::print(format!("V {words}0\n"))?;
    }
    Err(failure)
}

/// Reports `failure`, and returns its exit code.
pub fn fail(failure: Failure, json: bool) -> u8 {
    let result = match failure {
        Failure::Rejected(_) => "rejected",
        Failure::Undecided(_) => "undecided",
        Failure::BadInput(_) | Failure::SelfCheck(_) => "error",
    };
    if json {
        // The exit code tells the failure, even if this cannot be written.
        let _ = print_json(json!({"result": result, "reason": reason_of(&failure)}));
    }
    failure.report()
}

fn reason_of(failure: &Failure) -> &str {
    let (Failure::Rejected(reason)
    | Failure::Undecided(reason)
    | Failure::BadInput(reason)
    | Failure::SelfCheck(reason)) = failure;
    reason
}

fn print_json(object: Value) -> Result<(), Failure> {
    files::print(format_args!("{object}\n"))
}
