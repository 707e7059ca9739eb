//! The tokens of a formula.

use crate::input::{Cause, ParseError};
use formula::Player;
use formula::tree::Op;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    Name,
    Constant(bool),
    Not,
    Infix(Op),
    ImpliedBy,
    Quantifier(Player),
    Open,
    Close,
    End,
    Stray,
    // Only proofs have the rest.
    Quoted,
    Reference,
    Comma,
    Semicolon,
    Turnstile,
    Colon,
    Define,
}

/// Where one symbol starts another, the longer one comes first.
const SYMBOLS: [(&str, Token); 31] = [
    ("&&", Token::Infix(Op::And)),
    ("||", Token::Infix(Op::Or)),
    ("&", Token::Infix(Op::And)),
    ("|", Token::Infix(Op::Or)),
    ("(", Token::Open),
    (")", Token::Close),
    ("!", Token::Not),
    ("~", Token::Not),
    ("/", Token::Infix(Op::Or)),
    ("#", Token::Quantifier(Player::Forall)),
    ("?", Token::Quantifier(Player::Exists)),
    ("->", Token::Infix(Op::Implies)),
    ("<->", Token::Infix(Op::Iff)),
    ("<-", Token::ImpliedBy),
    ("^", Token::Infix(Op::Xor)),
    ("¬", Token::Not),
    ("∧", Token::Infix(Op::And)),
    ("∨", Token::Infix(Op::Or)),
    ("⊕", Token::Infix(Op::Xor)),
    ("↮", Token::Infix(Op::Xor)),
    ("⇒", Token::Infix(Op::Implies)),
    ("→", Token::Infix(Op::Implies)),
    ("⇐", Token::ImpliedBy),
    ("←", Token::ImpliedBy),
    ("⇔", Token::Infix(Op::Iff)),
    ("↔", Token::Infix(Op::Iff)),
    ("∀", Token::Quantifier(Player::Forall)),
    ("∃", Token::Quantifier(Player::Exists)),
    ("⊤", Token::Constant(true)),
    ("⊥", Token::Constant(false)),
    ("⊻", Token::Infix(Op::Xor)),
];

const PROOF_SYMBOLS: [(&str, Token); 5] = [
    (",", Token::Comma),
    (";", Token::Semicolon),
    ("|-", Token::Turnstile),
    (":=", Token::Define),
    (":", Token::Colon),
];

/// Whether Limboole can spell `text` as a name.
pub fn is_name(text: &str) -> bool {
    !text.is_empty() && name_length(text) == text.len()
}

/// Limboole lets a name start with `-`. Whoever types that means negation, so it is refused here.
fn name_length(text: &str) -> usize {
    let is_name_char = |c: char| c.is_alphanumeric() || "-_.[]$@".contains(c);
    let run = &text[..text.find(|c| !is_name_char(c)).unwrap_or(text.len())];
    if run.starts_with('-') { 0 } else { run.trim_end_matches('-').len() }
}

/// The length of the text in quotes with which `text` starts. A backslash escapes.
fn quoted_length(text: &str) -> Option<usize> {
    let mut chars = text.strip_prefix('"')?.char_indices();
    loop {
        match chars.next()? {
            (index, '"') => return Some(index + 2),
            (_, '\\') => drop(chars.next()),
            _ => {}
        }
    }
}

/// Stands at one token of a formula's file, or of a line of a proof.
#[derive(Clone)]
pub struct Lexer<'a> {
    pub token: Token,
    /// The text of `token`.
    pub word: &'a str,
    pub is_proof: bool,
    rest: &'a str,
    file: &'a str,
}

impl<'a> Lexer<'a> {
    /// `part` is a slice of `file`.
    pub fn new(file: &'a str, part: &'a str, is_proof: bool) -> Lexer<'a> {
        let mut lexer = Lexer { token: Token::End, word: part, is_proof, rest: part, file };
        lexer.advance();
        lexer
    }

    /// Moves to the next token, and returns the text of the last.
    pub fn advance(&mut self) -> &'a str {
        let mut rest = self.rest.trim_start();
        while rest.starts_with('%') {
            rest = rest[rest.find('\n').unwrap_or(rest.len())..].trim_start();
        }
        let (last, length) = (self.word, name_length(rest));
        let mut symbols = PROOF_SYMBOLS.iter().filter(|_| self.is_proof).chain(&SYMBOLS);
        let (token, length) = match rest.chars().next() {
            // The end lies right after the last token, where something may be missing.
            None | Some('\x1a') if rest.len() <= 1 => {
                (self.token, self.word) = (Token::End, &self.rest[..0]);
                return last;
            }
            _ if length > 0 => (Token::Name, length),
            Some('*') if self.is_proof && name_length(&rest[1..]) > 0 => {
                (Token::Reference, 1 + name_length(&rest[1..]))
            }
            Some('"') if self.is_proof => {
                quoted_length(rest).map_or((Token::Stray, 1), |length| (Token::Quoted, length))
            }
            first => match symbols.find(|symbol| rest.starts_with(symbol.0)) {
                Some(&(symbol, token)) => (token, symbol.len()),
                None => (Token::Stray, first.map_or(0, char::len_utf8)),
            },
        };
        self.token = token;
        (self.word, self.rest) = rest.split_at(length);
        last
    }

    /// Takes `token` if it comes next.
    pub fn eat(&mut self, token: Token) -> bool {
        let is_next = self.token == token;
        if is_next {
            self.advance();
        }
        is_next
    }

    pub fn expect(&mut self, token: Token, expected: &'static str) -> Result<&'a str, ParseError> {
        if self.token == token { Ok(self.advance()) } else { Err(self.unexpected(expected)) }
    }

    pub fn unexpected(&self, expected: &'static str) -> ParseError {
        let cause = match (self.token, self.word) {
            (Token::Stray, "-") => Cause::Infix("negation is written `!` or `~`, not `-`"),
            (Token::Stray, "=" | "<") if !self.is_proof => {
                Cause::Infix("implication is written `->`, and equivalence `<->`")
            }
            (Token::End, _) if !self.is_proof => {
                Cause::Unexpected { expected, found: "the end of the file".into() }
            }
            (_, word) => Cause::unexpected(expected, word),
        };
        self.error(cause, self.word)
    }

    /// Locates `cause` at `word`, which is the text of some token.
    pub fn error(&self, cause: Cause, word: &str) -> ParseError {
        cause.at_column(self.file, word)
    }
}
