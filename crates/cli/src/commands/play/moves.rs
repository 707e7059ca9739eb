//! Reads the moves on one line.

use super::game::Game;
use formats::input::text::shown;
use formula::{Formula, Lit, Player, Var};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub struct Vocabulary<'a> {
    formula: &'a Formula,
    user: Player,
    variables: FxHashMap<Cow<'a, str>, Var>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(formula: &'a Formula, user: Player) -> Vocabulary<'a> {
        let variables = formula.prefix.vars().map(|var| (formula.names.of(var), var)).collect();
        Vocabulary { formula, user, variables }
    }

    /// All moves of the line, or why none of them counts. `open` is what `*` stands for.
    pub fn parse(&self, line: &str, open: &[Var], game: &Game) -> Result<Vec<Lit>, String> {
        let (mut moves, mut rest) = (FxHashMap::default(), None);
        for word in self.words(line.trim()) {
            let Some(lit) = self.literal(word) else {
                rest = Some(word.strip_prefix("*=").and_then(truth).ok_or_else(|| {
                    format!("`{}` is no move: expected name, -name, name=1 or name=0", shown(word))
                })?);
                continue;
            };
            let (var, value) = (lit.var(), lit.is_positive());
            let name = || shown(&self.formula.names.of(var));
            if self.formula.prefix.owner(var) != self.user {
                return Err(format!("`{}` is the strategy's variable", name()));
            }
            if moves.insert(var, value).or(game.value(var)) == Some(!value) {
                return Err(format!("`{}` is {} already", name(), !value));
            }
        }
        if let Some(value) = rest {
            for &var in open.iter().filter(|&&var| game.value(var).is_none()) {
                moves.entry(var).or_insert(value);
            }
        }
        Ok(moves.into_iter().map(|(var, value)| var.lit(value)).collect())
    }

    /// A line that is one move stays whole, since a name may hold spaces and commas. Otherwise
    /// the frame of a line `V ... 0` is dropped.
    fn words<'l>(&self, line: &'l str) -> Vec<&'l str> {
        let framed = line.strip_prefix("V ").and_then(|rest| rest.strip_suffix(" 0"));
        let inner = framed.unwrap_or(line).trim();
        if let Some(whole) = [line, inner].into_iter().find(|it| self.literal(it).is_some()) {
            return vec![whole];
        }
        let mut words: Vec<&str> = inner.split([' ', '\t', ',']).collect();
        words.retain(|word| !word.is_empty());
        words.pop_if(|last| *last == "0" && self.literal(last).is_none());
        words
    }

    fn literal(&self, word: &str) -> Option<Lit> {
        let lit = |name: &str, value| Some(self.variables.get(name)?.lit(value));
        let equation = || {
            let (name, value) = word.rsplit_once('=')?;
            lit(name.trim_end(), truth(value.trim_start())?)
        };
        lit(word, true).or_else(|| lit(word.strip_prefix('-')?, false)).or_else(equation)
    }
}

fn truth(word: &str) -> Option<bool> {
    match word.to_ascii_lowercase().as_str() {
        "1" | "true" => Some(true),
        "0" | "false" => Some(false),
        _ => None,
    }
}
