//! The statements of a QCIR file.

use super::{Netlist, Operator, Role, is_name_char};
use crate::input::error::role_of;
use crate::input::text::shown;
use crate::input::{Cause, ParseError, Place, number_in};
use formula::{GateKind, Level, Lit, Player, Var};
use rustc_hash::FxHashMap;

const OPERATORS: [(&str, Operator); 6] = [
    ("and", Operator::Plain(GateKind::And)),
    ("or", Operator::Plain(GateKind::Or)),
    ("xor", Operator::Plain(GateKind::Xor)),
    ("ite", Operator::Plain(GateKind::Ite)),
    ("exists", Operator::Quantifier(Player::Exists)),
    ("forall", Operator::Quantifier(Player::Forall)),
];

pub struct File<'a> {
    pub text: &'a str,
    pub netlist: Netlist<'a>,
    /// The name of each gate where it is defined, as a slice of `text`.
    pub definitions: Vec<&'a str>,
    pub output: Lit,
    /// The level of the last block of the prefix.
    pub innermost: Level,
}

pub fn parse(text: &str) -> Result<File<'_>, ParseError> {
    // DOS ends a file with Ctrl-Z.
    let rest = text.trim_end_matches(|c: char| c.is_ascii_whitespace() || c == '\x1a');
    let mut parser = Parser { text, rest, ..Parser::default() };
    while parser.find_statement() {
        parser.statement()?;
    }
    let Parser { netlist, definitions, innermost, output, .. } = parser;
    let (output, word) = output.ok_or(Cause::NoOutput)?;
    if netlist.roles[output.var().index()] == Role::Undeclared {
        return Err(Cause::UndefinedOutput(shown(word)).at(text, word));
    }
    for gate in (0..netlist.gates.len()).filter(|&gate| netlist.is_quantifier(gate)) {
        let mut bound = netlist.operands[gate].iter().rev().skip(1);
        if let Some(name) = bound.find(|&&name| netlist.gate_of(name).is_some()) {
            let name = shown(&netlist.names[name.var().index()]);
            return Err(Cause::AlreadyDeclared { name, role: "a gate" }.at(text, definitions[gate]));
        }
    }
    Ok(File { text, netlist, definitions, output, innermost })
}

#[derive(Default)]
struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    netlist: Netlist<'a>,
    definitions: Vec<&'a str>,
    output: Option<(Lit, &'a str)>,
    innermost: Level,
    /// Most files name by small numbers, which a table finds faster than a hash.
    by_number: Vec<Option<Var>>,
    by_text: FxHashMap<&'a str, Var>,
    operands: Vec<Lit>,
}

impl<'a> Parser<'a> {
    /// Skips blank lines and comments, and says whether anything is left.
    fn find_statement(&mut self) -> bool {
        loop {
            self.rest = self.rest.trim_ascii_start();
            if !self.rest.starts_with('#') {
                return !self.rest.is_empty();
            }
            self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
        }
    }

    fn statement(&mut self) -> Result<(), ParseError> {
        let word = self.word("a statement")?;
        if self.eat(b'=') {
            self.gate(word)?;
        } else {
            self.expect(b'(', "`=` or `(`")?;
            match word.to_ascii_lowercase().as_str() {
                "free" => self.declare(Level(0))?,
                "exists" => self.block(Player::Exists)?,
                "forall" => self.block(Player::Forall)?,
                "output" => self.output(word)?,
                "depend" => return Err(Cause::Dependencies("`depend`").at(self.text, word)),
                _ => return Err(self.wrong("free, exists, forall, output or a gate", word)),
            }
        }
        self.skip_blanks();
        match self.rest.bytes().next() {
            None | Some(b'\n' | b'#') => Ok(()),
            Some(_) => Err(self.unexpected("the end of the line")),
        }
    }

    fn block(&mut self, player: Player) -> Result<(), ParseError> {
        self.innermost = self.innermost.round_up_to(player);
        self.declare(self.innermost)
    }

    fn declare(&mut self, level: Level) -> Result<(), ParseError> {
        self.list(b')', "`,` or `)`", |parser| {
            let word = parser.word("a variable")?;
            let name = parser.intern(word);
            parser.ensure_undeclared(name, word)?;
            parser.netlist.roles[name.index()] = Role::Variable(level);
            Ok(())
        })
    }

    fn output(&mut self, keyword: &str) -> Result<(), ParseError> {
        let output = self.literal()?;
        if self.output.replace(output).is_some() {
            return Err(Cause::SecondOutput.at(self.text, keyword));
        }
        self.expect(b')', "`)`")
    }

    fn gate(&mut self, word: &'a str) -> Result<(), ParseError> {
        let name = self.intern(word);
        let operator = self.operation()?;
        let Role::Gate(earlier) = self.netlist.roles[name.index()] else {
            self.ensure_undeclared(name, word)?;
            self.netlist.define(name, operator, &self.operands);
            self.definitions.push(word);
            return Ok(());
        };
        let earlier = earlier as usize;
        if self.netlist.gates[earlier].1 == operator
            && self.netlist.operands[earlier] == self.operands
        {
            return Ok(());
        }
        let line = Place::of(self.text, self.definitions[earlier]).line;
        Err(Cause::ConflictingGate { name: shown(word), line }.at(self.text, word))
    }

    /// Reads the right side of a definition, with its operands into `self.operands`.
    fn operation(&mut self) -> Result<Operator, ParseError> {
        const KEYWORDS: &str = "and, or, xor, ite, exists or forall";
        let word = self.word(KEYWORDS)?;
        let known = OPERATORS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word));
        let &(keyword, operator) = known.ok_or_else(|| self.wrong(KEYWORDS, word))?;
        self.expect(b'(', "`(`")?;
        self.operands.clear();
        let Operator::Plain(kind) = operator else {
            self.list(b';', "`,` or `;`", |parser| {
                let word = parser.word("a variable")?;
                let name = parser.intern(word);
                parser.operands.push(name.positive());
                Ok(())
            })?;
            self.operand()?;
            return self.expect(b')', "`)`").map(|()| operator);
        };
        self.list(b')', "`,` or `)`", Parser::operand)?;
        let found = self.operands.len();
        let expected = match kind {
            GateKind::And | GateKind::Or => found,
            GateKind::Xor => 2,
            GateKind::Ite => 3,
        };
        if found != expected {
            return Err(Cause::InputCount { gate: keyword, expected, found }.at(self.text, word));
        }
        Ok(operator)
    }

    /// Reads items with commas between them, up to and including `end`.
    fn list(
        &mut self,
        end: u8,
        expected: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<(), ParseError>,
    ) -> Result<(), ParseError> {
        if self.eat(end) {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.eat(b',') {
                return self.expect(end, expected);
            }
        }
    }

    fn operand(&mut self) -> Result<(), ParseError> {
        let (lit, _) = self.literal()?;
        self.operands.push(lit);
        Ok(())
    }

    fn literal(&mut self) -> Result<(Lit, &'a str), ParseError> {
        let is_negative = self.eat(b'-');
        let word = self.word("a literal")?;
        Ok((self.intern(word).lit(!is_negative), word))
    }

    fn intern(&mut self, word: &'a str) -> Var {
        let mut add = || self.netlist.add_name(word.into(), Role::Undeclared);
        match number_in(word).map(|number| number as usize) {
            Some(number) if number < self.text.len() / 8 => {
                if self.by_number.len() <= number {
                    self.by_number.resize(number + 1, None);
                }
                *self.by_number[number].get_or_insert_with(add)
            }
            _ => *self.by_text.entry(word).or_insert_with(&mut add),
        }
    }

    fn ensure_undeclared(&self, name: Var, word: &str) -> Result<(), ParseError> {
        let role = match self.netlist.roles[name.index()] {
            Role::Undeclared => return Ok(()),
            Role::Variable(level) => role_of(level),
            Role::Gate(_) => "a gate",
        };
        Err(Cause::AlreadyDeclared { name: shown(word), role }.at(self.text, word))
    }

    fn word(&mut self, expected: &'static str) -> Result<&'a str, ParseError> {
        self.rest = self.rest.trim_ascii_start();
        let length = self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len());
        if length == 0 {
            return Err(self.unexpected(expected));
        }
        let word;
        (word, self.rest) = self.rest.split_at(length);
        Ok(word)
    }

    /// Takes `symbol` if it comes next. A long statement may go on in the next line.
    fn eat(&mut self, symbol: u8) -> bool {
        let rest = self.rest.trim_ascii_start();
        let is_next = rest.as_bytes().first() == Some(&symbol);
        if is_next {
            self.rest = &rest[1..];
        }
        is_next
    }

    fn expect(&mut self, symbol: u8, expected: &'static str) -> Result<(), ParseError> {
        if self.eat(symbol) { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    fn skip_blanks(&mut self) {
        self.rest = self.rest.trim_start_matches([' ', '\t']);
    }

    /// The error for whatever comes next in this line.
    fn unexpected(&mut self, expected: &'static str) -> ParseError {
        self.skip_blanks();
        let length = match self.rest.chars().next() {
            None | Some('\n') => 0,
            Some(symbol) if !is_name_char(symbol) => symbol.len_utf8(),
            Some(_) => self.rest.find(|c| !is_name_char(c)).unwrap_or(self.rest.len()),
        };
        self.wrong(expected, &self.rest[..length])
    }

    fn wrong(&self, expected: &'static str, word: &str) -> ParseError {
        Cause::unexpected(expected, word).at(self.text, word)
    }
}
