//! Reads the `s cnf` and `V` lines that a QDIMACS solver prints.

use crate::input::text::shown;
use crate::output::Numbering;
use formula::{Formula, Lit, Player};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    pub winner: Player,
    /// The literals of the `V` lines, each once and in their order.
    pub values: Vec<Lit>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum AnswerError {
    #[error("line {line}: `{word}` is no literal of the simplified formula")]
    NoLiteral { line: usize, word: String },
    #[error("line {line}: this contradicts an earlier {what}")]
    Contradiction { line: usize, what: &'static str },
    #[error("there is no line `s cnf 1` or `s cnf 0`, and no AIGER header")]
    NoResult,
}

/// All other lines are skipped, since solvers print what they like.
pub fn read(output: &str, formula: &Formula) -> Result<Answer, AnswerError> {
    let numbering = Numbering::of(formula);
    let (mut winner, mut values, mut seen) = (None, Vec::new(), FxHashMap::default());
    for (text, line) in output.lines().zip(1..) {
        match text.split_whitespace().collect::<Vec<_>>()[..] {
            ["s", "cnf", result @ ("0" | "1"), ..] => {
                let player = Player::winner_of(result == "1");
                if *winner.get_or_insert(player) != player {
                    return Err(AnswerError::Contradiction { line, what: "result" });
                }
            }
            ["V" | "v", ref words @ ..] => {
                for word in words.iter().filter(|&&word| word != "0") {
                    let lit = word.parse().ok().and_then(|dimacs| numbering.lit(dimacs));
                    let lit =
                        lit.ok_or_else(|| AnswerError::NoLiteral { line, word: shown(word) })?;
                    match seen.insert(lit.var(), lit) {
                        None => values.push(lit),
                        Some(earlier) if earlier == lit => {}
                        Some(_) => return Err(AnswerError::Contradiction { line, what: "value" }),
                    }
                }
            }
            _ => {}
        }
    }
    Ok(Answer { winner: winner.ok_or(AnswerError::NoResult)?, values })
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::Var;

    fn answer(output: &str) -> Result<Answer, String> {
        let parsed = crate::input::read(b"p cnf 3 1\ne 1 2 0\na 3 0\n1 2 3 0\n").unwrap();
        read(output, &parsed.formula).map_err(|error| error.to_string())
    }

    #[test]
    fn values_count_once_and_other_lines_not_at_all() {
        let values = vec![Var::new(1).lit(false), Var::new(0).lit(true)];
        let found = answer("c hello\ns cnf 1 3 1\nV -2 0\nv 1 -2 0\nSAT\ns cnf 1\n");
        assert_eq!(found, Ok(Answer { winner: Player::Exists, values }));
    }

    #[test]
    fn an_answer_that_says_two_things_is_refused() {
        let value = "line 3: this contradicts an earlier value";
        assert_eq!(answer("s cnf 1\nV 1 0\nV -1 0\n"), Err(value.into()));
        let result = "line 2: this contradicts an earlier result";
        assert_eq!(answer("s cnf 1\ns cnf 0\n"), Err(result.into()));
    }

    #[test]
    fn a_stray_literal_and_an_unknown_result_are_refused() {
        assert!(answer("s cnf 1\nV 4 0\n").unwrap_err().starts_with("line 2: `4` is no literal"));
        assert!(answer("s cnf -1 3 1\n").unwrap_err().starts_with("there is no line"));
    }
}
