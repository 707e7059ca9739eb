//! Prints the result of `qedbf check` and `qedbf certify`.

use crate::{console, exit, lines};
use check::Verdict;
use files::Failure;
use serde_json::{Value, json};

pub fn accept(verdict: &Verdict, json: bool) -> Result<u8, Failure> {
    match json {
        true => print_json(json!({"result": "verified", "answer": verdict.winner().goal()}))?,
        false => console::print(lines::verified_line(verdict))?,
    }
    Ok(0)
}

pub fn accept_transformation(json: bool) -> Result<u8, Failure> {
    match json {
        true => print_json(json!({"result": "verified", "same_value": true}))?,
        false => console::print("s VERIFIED SAME VALUE\n")?,
    }
    Ok(0)
}

/// Reports `failure`, and returns its exit code.
pub fn fail(failure: Failure, json: bool) -> u8 {
    let result = match failure {
        Failure::Rejected(_) | Failure::Refuted(..) => "rejected",
        Failure::Undecided(_) => "undecided",
        Failure::BadInput(_) | Failure::ClosedPipe(_) | Failure::SelfCheck(_) => "error",
    };
    let mut object = json!({"result": result, "reason": failure.reason()});
    // The exit code tells the failure, even if this cannot be written.
    let _ = match (&failure, json) {
        (Failure::Refuted(_, play), false) => console::print(format!(
            "V {}0\n",
            String::from_iter(play.iter().map(|it| format!("{it} ")))
        )),
        (Failure::Refuted(_, play), true) => {
            object["play"] = json!(play);
            print_json(object)
        }
        (_, true) => print_json(object),
        (_, false) => Ok(()),
    };
    exit::report(&failure)
}

fn print_json(mut object: Value) -> Result<(), Failure> {
    if let warnings @ [_, ..] = &console::warnings()[..] {
        object["warnings"] = warnings.into();
    }
    console::print(format_args!("{object}\n"))
}
