//! Limboole's syntax, with quantifiers anywhere.

use super::text::shown;
use super::{Options, ParseError, ParsedTree, Warning};
use crate::infix::{Builder, Lexer, Token};
use formula::Player;
use formula::tree::Tree;

/// Whether `text`, which starts like no other format, starts like Limboole.
pub fn recognises(text: &str) -> bool {
    let start = text.trim_start();
    let mut lexer = Lexer::new(text, text, false);
    let (first, word) = (lexer.token, lexer.word);
    lexer.advance();
    match (first, lexer.token) {
        _ if start.starts_with('%') => first != Token::End,
        _ if start.starts_with("#QCIR") => false,
        // In QCIR, this starts a comment.
        _ if start.starts_with("# ") || start.starts_with("##") => has_operator(text),
        (Token::Not | Token::Open | Token::Quantifier(_) | Token::Constant(_), _) => true,
        // An empty comment or a number is what is left of some other file.
        (Token::Name, Token::End) => word != "c" && !word.bytes().all(|it| it.is_ascii_digit()),
        (Token::Name, Token::Infix(_) | Token::ImpliedBy) => true,
        (Token::Stray, _) if !start.starts_with('-') => false,
        _ => start.lines().next().is_some_and(has_operator),
    }
}

/// Whether `text`, which is in no format, is best explained by the errors of this one.
pub fn is_meant(text: &str) -> bool {
    let lexer = Lexer::new(text, text, false);
    let has_other_operator = ["=>", "==", " and ", " or "].iter().any(|it| text.contains(it));
    lexer.token == Token::Name && lexer.word != "c" && (has_operator(text) || has_other_operator)
}

fn has_operator(text: &str) -> bool {
    text.contains(['&', '|', '^', '∧', '∨']) || text.contains("->") || text.contains("<-")
}

pub fn read(text: &str, options: Options) -> Result<ParsedTree, ParseError> {
    let (mut lexer, mut builder) = (Lexer::new(text, text, false), Builder::default());
    let is_one_word = lexer.token == Token::Name && lexer.word == text.trim();
    let warning = is_one_word.then(|| Warning::OneWord(shown(lexer.word)));
    let body = builder.formula(&mut lexer)?;
    lexer.expect(Token::End, "an operator")?;
    let owner = if options.free_are_universal { Player::Forall } else { Player::Exists };
    let tree = Tree::close(builder.forest, builder.names, body, owner);
    Ok(ParsedTree { warnings: Vec::from_iter(warning), ..tree.into() })
}
