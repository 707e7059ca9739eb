//! Limboole's syntax, and that of proofs.

use crate::model::tree;
use formats::infix::{Notation, Printer};
use formats::input::{Format, read};
use formula::tree::{Occurrences, Tree};

fn printed(Tree { forest, names, root, .. }: Tree) -> String {
    let labels = Default::default();
    Printer { forest: &forest, notation: &Notation::LIMBOOLE, names, labels }.formula(root)
}

#[test]
fn operators_bind_as_in_limboole() {
    for (text, expected) in [
        ("a | ~b & a / b", "?a ?b (a | (!b & a) | b)"),
        ("a->b<->a<-b|a", "?a ?b ((a -> b) <-> ((b | a) -> a))"),
        ("a <-> a <-> (a & a) & a", "?a ((a <-> a) <-> ((a & a) & a))"),
        ("¬a ∧ b ∨ a ⇒ b ⇔ (a ← b)", "?a ?b ((((!a & b) | a) -> b) <-> (b -> a))"),
        ("∀x ∃y x && y || y", "#x ?y ((x & y) | y)"),
        ("cold\n", "?cold cold"),
        ("a & !#x x | a", "?a (a & !(#x (x | a)))"),
        ("(?x x) & x % the second is free\n", "?x ((?x x) & x)"),
        ("#x[1].$@ ?a-b x[1].$@->a-b", "#x[1].$@ ?a-b (x[1].$@ -> a-b)"),
    ] {
        assert_eq!(printed(tree(text)), expected);
    }
}

#[test]
fn xor_and_the_constants_are_those_of_booleguru() {
    let formula = |text: &str| read(text.as_bytes()).unwrap().formula;
    let (bare, bracketed) = (formula("a | b ^ c -> a ⊕ ⊤ ↮ ⊥"), formula("!((a | b) <-> c) -> !a"));
    for bits in 0..8 {
        let values = [1, 2, 4].map(|bit| bits & bit != 0);
        assert_eq!(testkit::evaluate(&bare, &values), testkit::evaluate(&bracketed, &values));
    }
}

#[test]
fn miniscoping_follows_the_rules() {
    for (text, expected) in [
        ("#x ?y (x & (y | x))", "(#x x) & ((?y y) | (#x x))"),
        ("!?x #y (x & ?z y)", "(#x !x) | (?y !y)"),
        ("?x (x & (x -> #y y))", "?x (x & (!x | (#y y)))"),
    ] {
        let mut tree = tree(text);
        tree.root = tree.forest.simplify(&mut Occurrences::new(tree.names.len()), tree.root);
        assert_eq!(printed(tree), expected);
    }
}

#[test]
fn a_formula_may_start_like_another_format() {
    for text in
        ["p & q", "c | d", "aag -> b", "aig & b", "#x x", "# x (x | y)", "a & (b)", "x10\n& 0"]
    {
        assert_eq!(
            read(text.as_bytes()).map(|parsed| parsed.format),
            Ok(Format::Limboole),
            "{text}"
        );
    }
    for stump in
        ["c", "p cnf", "404", "#QCIR-G14\nexists", "c a | b\n", "c -> x\n1 2 0", "# a remark\n"]
    {
        assert!(read(stump.as_bytes()).is_err(), "{stump}");
    }
}

#[test]
fn an_error_names_its_line_and_column() {
    for (text, expected) in [
        ("a &\n  (b | ) ", "line 2, column 8: expected a formula, found `)`"),
        ("ä & b c", "line 1, column 7: expected an operator, found `c`"),
        ("a & (b\n| c", "line 1, column 5: this parenthesis is not closed"),
        ("a & b)", "line 1, column 6: expected an operator, found `)`"),
        ("a &\n\n", "line 1, column 4: expected a formula, found the end of the file"),
        ("a -> b <- c", "line 1, column 8: implications do not chain; add parentheses"),
        ("a | -b", "line 1, column 5: negation is written `!` or `~`, not `-`"),
        ("?(a)", "line 1, column 2: expected a variable, found `(`"),
        ("!a + b", "line 1, column 4: expected an operator, found `+`"),
        ("a => (b)", "line 1, column 3: implication is written `->`, and equivalence `<->`"),
        ("a and (b or c)", "line 1, column 3: expected an operator, found `and`"),
    ] {
        assert_eq!(read(text.as_bytes()).unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_proof_that_cannot_be_read_names_the_place() {
    for (text, expected) in [
        ("2", "line 1, column 16: expected version 1"),
        ("1\n1: a |- a ; axiom", "line 2, column 13: expected the name of a rule"),
        ("1\n1: a |- a ; wl 1", "line 2, column 16: step 1 is not defined above"),
        ("1\n1: a |- a ; ax\n1: a |- a ; ax", "line 3, column 1: 1 is already defined"),
        ("1\n*f := !*f", "line 2, column 8: *f is not defined above"),
        ("1\n*f := a\n*f := b", "line 3, column 1: *f is already defined"),
        ("1\n1: a |- a", "line 2, column 10: expected an operator, `,` or `;`"),
        ("1\n1: |- ite(a, a) ; ax", "line 2, column 15: expected an operator or `,`"),
        ("1\n1: |- \"a ; ax", "line 2, column 7: expected a formula"),
    ] {
        let text = format!("qedbf sequents {text}");
        let error = formats::sequents::read(text.as_bytes(), &mut tree("!a")).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{text}: {error}");
    }
}
