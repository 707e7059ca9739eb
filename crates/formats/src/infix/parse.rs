//! Parses a formula by operator precedence, with a stack in place of recursion.

use super::{Lexer, Token};
use crate::input::text::shown;
use crate::input::{Cause, ParseError};
use formula::Var;
use formula::tree::{Forest, Id, Op};
use rustc_hash::FxHashMap;

/// Collects the formulas of one file.
#[derive(Default)]
pub struct Builder<'a> {
    pub forest: Forest,
    pub names: Vec<String>,
    /// What each `*name` of a proof stands for.
    pub definitions: FxHashMap<&'a str, Id>,
    vars: FxHashMap<String, Var>,
    pending: Vec<Pending<'a>>,
    operands: Vec<Id>,
}

/// An operator or a parenthesis that still takes operands.
struct Pending<'a> {
    /// Absent for a plain parenthesis.
    op: Option<Op>,
    word: &'a str,
    /// Where its operands start on the stack.
    first: usize,
}

/// Higher binds tighter. A quantifier is lowest, so that it reaches as far right as it can.
pub(super) fn precedence(op: Op) -> u8 {
    match op {
        Op::Var(_) | Op::Not => 6,
        Op::And => 5,
        Op::Or => 4,
        Op::Implies => 3,
        Op::Iff | Op::Xor => 2,
        Op::Bind(..) => 1,
        Op::Ite => 0,
    }
}

/// In a formula's file, `^` binds as in booleguru: between `|` and `->`. In proofs it binds like `<->`.
fn binding(op: Op, lexer: &Lexer) -> u8 {
    match op {
        Op::Xor if !lexer.is_proof => 2 * precedence(Op::Implies) + 1,
        _ => 2 * precedence(op),
    }
}

impl<'a> Builder<'a> {
    /// Adds to the formulas and names that are there.
    pub fn extending(forest: Forest, names: Vec<String>) -> Builder<'a> {
        let vars = names.iter().cloned().zip((0..).map(Var::new)).collect();
        Builder { forest, names, vars, ..Builder::default() }
    }

    /// Reads up to the first token that cannot continue the formula.
    pub fn formula(&mut self, lexer: &mut Lexer<'a>) -> Result<Id, ParseError> {
        loop {
            self.operand(lexer)?;
            if !self.operator(lexer)? {
                return Ok(self.operands.pop().expect("everything is reduced to one formula"));
            }
        }
    }

    /// Reads what opens before an operand, and the operand.
    fn operand(&mut self, lexer: &mut Lexer<'a>) -> Result<(), ParseError> {
        let operand = loop {
            let word = lexer.word;
            let op = match lexer.token {
                Token::Not | Token::Open => (lexer.advance() != "(").then_some(Op::Not),
                Token::Quantifier(player) => {
                    lexer.advance();
                    Some(Op::Bind(player, self.variable(lexer)?))
                }
                Token::Name if matches!(word, "true" | "false" | "ite") && is_call(lexer) => {
                    lexer.advance();
                    lexer.advance();
                    if word != "ite" {
                        lexer.expect(Token::Close, "`)`")?;
                        break self.forest.constant(word == "true");
                    }
                    Some(Op::Ite)
                }
                Token::Name | Token::Quoted => {
                    let var = self.variable(lexer)?;
                    break self.forest.var(var);
                }
                Token::Constant(value) => {
                    lexer.advance();
                    break self.forest.constant(value);
                }
                Token::Reference => {
                    let undefined = || lexer.error(Cause::Undefined(shown(word)), word);
                    let id = *self.definitions.get(word).ok_or_else(undefined)?;
                    lexer.advance();
                    break id;
                }
                _ => return Err(lexer.unexpected("a formula")),
            };
            self.pending.push(Pending { op, word, first: self.operands.len() });
        };
        self.operands.push(operand);
        Ok(())
    }

    /// Reads what closes after an operand, and says whether another operand must follow.
    fn operator(&mut self, lexer: &mut Lexer<'a>) -> Result<bool, ParseError> {
        loop {
            match lexer.token {
                Token::Infix(op) => return self.infix(op, lexer).map(|()| true),
                Token::ImpliedBy => return self.infix(Op::Implies, lexer).map(|()| true),
                _ => self.reduce_above(0, lexer),
            }
            let Some(open) = self.pending.last() else { return Ok(false) };
            if open.op.is_some() && self.operands.len() - open.first < 3 {
                return lexer.expect(Token::Comma, "an operator or `,`").map(|_| true);
            } else if lexer.token == Token::End {
                return Err(lexer.error(Cause::Infix("this parenthesis is not closed"), open.word));
            }
            lexer.expect(Token::Close, "an operator or `)`")?;
            self.reduce();
        }
    }

    fn infix(&mut self, op: Op, lexer: &mut Lexer<'a>) -> Result<(), ParseError> {
        let word = lexer.advance();
        self.reduce_above(binding(op, lexer), lexer);
        match self.pending.last().and_then(|last| last.op) {
            Some(Op::Implies) if op == Op::Implies => {
                let cause = Cause::Infix("implications do not chain; add parentheses");
                return Err(lexer.error(cause, word));
            }
            Some(last) if last == op && op.neutral().is_some() => return Ok(()),
            Some(last) if binding(last, lexer) == binding(op, lexer) => self.reduce(),
            _ => {}
        }
        self.pending.push(Pending { op: Some(op), word, first: self.operands.len() - 1 });
        Ok(())
    }

    fn reduce_above(&mut self, floor: u8, lexer: &Lexer) {
        while self
            .pending
            .last()
            .and_then(|last| last.op)
            .is_some_and(|op| binding(op, lexer) > floor)
        {
            self.reduce();
        }
    }

    fn reduce(&mut self) {
        if let Some(Pending { op: Some(op), word, first }) = self.pending.pop() {
            if matches!(word, "<-" | "←" | "⇐") {
                self.operands[first..].reverse();
            }
            let id = self.forest.add(op, &self.operands[first..]);
            self.operands.truncate(first);
            self.operands.push(id);
        }
    }

    fn variable(&mut self, lexer: &mut Lexer<'a>) -> Result<Var, ParseError> {
        let name = match lexer.token {
            Token::Quoted => &unquote(lexer.advance()),
            _ => lexer.expect(Token::Name, "a variable")?,
        };
        Ok(self.vars.get(name).copied().unwrap_or_else(|| {
            let var = Var::new(self.names.len());
            self.names.push(name.into());
            self.vars.insert(name.into(), var);
            var
        }))
    }
}

fn is_call(lexer: &Lexer) -> bool {
    let mut ahead = lexer.clone();
    ahead.advance();
    lexer.is_proof && ahead.token == Token::Open
}

fn unquote(quoted: &str) -> String {
    let mut chars = quoted[1..quoted.len() - 1].chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }))
        .collect()
}
