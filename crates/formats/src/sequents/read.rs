//! Reads a `.seq` file.

use super::{HEADER, Proof, Rule, SequentStep, VERSION};
use crate::infix::{Builder, Lexer, Token};
use crate::input::text::{decode, shown};
use crate::input::{Cause, ParseError};
use formula::tree::{Id, Tree};
use rustc_hash::FxHashMap;

/// A proof, and where its steps stand in the file.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub proof: Proof,
    /// The line of each step, counted from 1.
    pub lines: Vec<usize>,
}

/// Whether a file that starts with `head`, unpacked, is a sequent proof of any version.
pub fn recognises(head: &[u8]) -> bool {
    let text = decode(head);
    let mut lexer = Lexer::new(&text, &text, true);
    HEADER.split(' ').all(|word| lexer.advance() == word)
}

/// Reads a proof into the forest of `tree`, so that equal formulas of both have one id.
pub fn read(bytes: &[u8], tree: &mut Tree) -> Result<Source, ParseError> {
    let text = decode(bytes);
    let (forest, names) = (std::mem::take(&mut tree.forest), std::mem::take(&mut tree.names));
    let builder = Builder::extending(forest, names);
    let mut reader = Reader { builder, labels: FxHashMap::default(), source: Source::default() };
    let outcome = reader.file(&text);
    (tree.forest, tree.names) = (reader.builder.forest, reader.builder.names);
    outcome.map(|()| reader.source)
}

struct Reader<'a> {
    builder: Builder<'a>,
    labels: FxHashMap<&'a str, usize>,
    source: Source,
}

impl<'a> Reader<'a> {
    fn file(&mut self, text: &'a str) -> Result<(), ParseError> {
        let lexers = text.lines().map(|line| Lexer::new(text, line, true)).zip(1..);
        let lines = lexers.filter(|(lexer, _)| lexer.token != Token::End);
        for (index, (mut lexer, line)) in lines.enumerate() {
            match lexer.token {
                _ if index == 0 => header(&mut lexer)?,
                Token::Reference => self.definition(&mut lexer)?,
                _ => self.step(&mut lexer, line)?,
            }
            lexer.expect(Token::End, "the end of the line")?;
        }
        Ok(())
    }

    fn definition(&mut self, lexer: &mut Lexer<'a>) -> Result<(), ParseError> {
        let name = lexer.advance();
        lexer.expect(Token::Define, "`:=`")?;
        let id = self.builder.formula(lexer)?;
        ensure_new(self.builder.definitions.insert(name, id), name, lexer)
    }

    fn step(&mut self, lexer: &mut Lexer<'a>, line: usize) -> Result<(), ParseError> {
        let label = lexer.expect(Token::Name, "the label of a step, or `*name`")?;
        lexer.expect(Token::Colon, "`:`")?;
        let left = self.formulas(lexer, Token::Turnstile, "an operator, `,` or `|-`")?;
        let right = self.formulas(lexer, Token::Semicolon, "an operator, `,` or `;`")?;
        let rule = Rule::named(lexer.word).ok_or_else(|| lexer.unexpected("the name of a rule"))?;
        lexer.advance();
        let mut premises = Vec::new();
        while lexer.token == Token::Name {
            let word = lexer.advance();
            let undefined = || lexer.error(Cause::Undefined(format!("step {}", shown(word))), word);
            premises.push(*self.labels.get(word).ok_or_else(undefined)?);
        }
        let witness =
            lexer.eat(Token::Semicolon).then(|| self.builder.formula(lexer)).transpose()?;
        let step = SequentStep { sides: [&left, &right], rule, premises: &premises, witness };
        self.source.lines.push(line);
        ensure_new(self.labels.insert(label, self.source.proof.push(step)), label, lexer)
    }

    fn formulas(
        &mut self,
        lexer: &mut Lexer<'a>,
        end: Token,
        expected: &'static str,
    ) -> Result<Vec<Id>, ParseError> {
        let mut formulas = Vec::new();
        while !lexer.eat(end) {
            if !formulas.is_empty() {
                lexer.expect(Token::Comma, expected)?;
            }
            formulas.push(self.builder.formula(lexer)?);
        }
        Ok(formulas)
    }
}

fn header(lexer: &mut Lexer) -> Result<(), ParseError> {
    for word in HEADER.split(' ') {
        if lexer.word != word {
            return Err(lexer.unexpected("the header `qedbf sequents 1`"));
        }
        lexer.advance();
    }
    if lexer.word != VERSION {
        return Err(lexer.unexpected("version 1, the only one that this qedbf reads"));
    }
    lexer.advance();
    Ok(())
}

fn ensure_new<T>(earlier: Option<T>, name: &str, lexer: &Lexer) -> Result<(), ParseError> {
    let twice = || Cause::AlreadyDeclared { name: shown(name), role: "defined" };
    earlier.map_or(Ok(()), |_| Err(lexer.error(twice(), name)))
}
