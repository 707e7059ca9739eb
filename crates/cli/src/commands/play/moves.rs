//! Reads the moves on one line.

use super::game::Game;
use driver::words::{self, Words};
use formats::input::text::shown;
use formula::{Formula, Lit, Player, Var};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub struct Vocabulary<'a> {
    formula: &'a Formula,
    user: Player,
    variables: FxHashMap<Cow<'a, str>, Var>,
    /// Those that are shown, and those that the names make up.
    words: [Words; 2],
}

impl<'a> Vocabulary<'a> {
    pub fn new(formula: &'a Formula, user: Player, shown: Words) -> Vocabulary<'a> {
        let variables = formula.prefix.vars().map(|var| (formula.names.of(var), var)).collect();
        let words = [shown, Words::by_brackets(&words::all_names(&formula.names))];
        Vocabulary { formula, user, variables, words }
    }

    /// All moves of the line, or why none of them counts. `open` is what `*` stands for.
    pub fn parse(&self, line: &str, open: &[Var], game: &Game) -> Result<Vec<Lit>, String> {
        let (mut moves, mut rest) = (FxHashMap::default(), None);
        let mut lits = Vec::new();
        for word in self.words(line.trim()) {
            if let Some(lit) = self.literal(word) {
                lits.push(lit);
            } else if let Some(bits) = self.number(word) {
                lits.extend(bits?);
            } else {
                rest = Some(word.strip_prefix("*=").and_then(truth).ok_or_else(|| {
                    format!("`{}` is no move: expected name, -name, name=1 or name=0", shown(word))
                })?);
            }
        }
        for lit in lits {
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

    /// The bits of a move like `key=5`.
    fn number(&self, word: &str) -> Option<Result<Vec<Lit>, String>> {
        let (name, value) = word.rsplit_once('=')?;
        Some(self.words.iter().find_map(|words| words.named(name))?.lits(value))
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
