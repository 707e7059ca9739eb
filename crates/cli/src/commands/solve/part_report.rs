//! Reads what `solve --json` has printed about a part.

use driver::PartReport;
use formula::{Player, Var};
use std::path::Path;
use std::time::Duration;

/// Returns `None` if the part has no answer, or if its report is damaged.
pub fn read(part: &Path) -> Option<PartReport> {
    parse(&std::fs::read(part.with_extension(PartReport::ENDING)).ok()?)
}

fn parse(json: &[u8]) -> Option<PartReport> {
    let report: serde_json::Value = serde_json::from_slice(json).ok()?;
    let lit = |(name, value): (&String, &serde_json::Value)| {
        let number = usize::try_from(name.parse::<i32>().ok()?).ok()?;
        Some(Var::new(number.checked_sub(1)?).lit(value.as_bool()?))
    };
    let outer_move = report["outer_move"].as_object().into_iter().flatten();
    Some(PartReport {
        winner: Player::winner_of(report["result"].as_str()?.parse().ok()?),
        outer_move: outer_move.filter_map(lit).collect(),
        time: Duration::try_from_secs_f64(report["seconds"].as_f64()?).ok()?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_that_names_no_variable_is_no_move() {
        let json = br#"{"result": "true", "seconds": 1,
            "outer_move": {"0": true, "-1": true, "2": false, "4294967297": true}}"#;
        assert_eq!(parse(json).unwrap().outer_move, [Var::new(1).lit(false)]);
    }
}
