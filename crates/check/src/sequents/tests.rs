//! Each rule with valid steps, and a rejected step for each of its side conditions.

use super::Fit::{Exact, Loose};
use super::RuleError::*;
use super::*;

/// Premises with `/ ` between them, the step without its label and citations, and the outcome.
type Row = (&'static str, &'static str, Result<Fit, RuleError>);

fn read(formula: &str, steps: &str) -> (Tree, Proof) {
    let mut tree = formats::input::read_tree(formula.as_bytes(), Default::default()).unwrap().tree;
    let text = format!("qedbf sequents 1\n{steps}");
    let proof = formats::sequents::read(text.as_bytes(), &mut tree).unwrap().proof;
    (tree, proof)
}

fn outcome(premises: &str, step: &str) -> (Rule, Result<Fit, RuleError>) {
    let premises = premises.split_terminator("/ ").zip(0..);
    let lines: String =
        premises.map(|(sequent, label)| format!("{label}: {sequent}; ax\n")).collect();
    let (mut tree, proof) = read("!a", &format!("{lines}last: {step}"));
    let sorted = |side: &[Id]| {
        let mut side = side.to_vec();
        side.sort_unstable();
        side
    };
    let sides: Vec<_> = proof.steps().map(|step| step.sides.map(sorted)).collect();
    let sequents: Vec<_> = sides.iter().map(|[left, right]| Sequent([left, right])).collect();
    let (&conclusion, premises) = sequents.split_last().unwrap();
    let occurrences = Occurrences::new(tree.names.len());
    let given = FxHashSet::default();
    let mut kernel = Kernel { forest: &mut tree.forest, names: &tree.names, occurrences, given };
    let step = proof.step(premises.len());
    (step.rule, kernel.step(step, &Inference { conclusion, premises }))
}

fn structural() -> Vec<Row> {
    let count = |expected, found| Err(PremiseCount { expected, found });
    vec![
        ("", "a & b |- a & b ; ax", Ok(Exact)),
        ("", "a, b |- a ; ax", Ok(Loose)),
        ("", "a & b |- b & a ; ax", Err(NoAxiom)),
        ("a |- a", "a |- a ; ax", count(0, 1)),
        ("", "a |- a ; ax ; a", Err(NeedlessWitness)),
        ("", "false() |- ; false-l", Ok(Exact)),
        ("", "true() |- false() ; false-l", Err(NoPrincipal)),
        ("", "|- true() ; true-r", Ok(Exact)),
        ("", "true() |- false() ; true-r", Err(NoPrincipal)),
        ("a |- b", "c, a |- b ; wl", Ok(Exact)),
        ("a |- b", "a |- b, c ; wl", Err(NoWeakening)),
        ("a |- b", "a |- b, b ; wr", Ok(Exact)),
        ("a |- b", "|- b, c ; wr", Err(NoWeakening)),
        ("a, b, a |-", "b, a |- ; cl", Ok(Exact)),
        ("a, b |-", "b |- ; cl", Err(NoContraction)),
        ("|- a, a", "|- a ; cr", Ok(Exact)),
        ("b |- a, a", "|- a ; cr", Err(NoContraction)),
        ("g |- a, d / a, h |- e", "g, h |- d, e ; cut", Ok(Exact)),
        ("g |- a / a, g |-", "g |- ; cut", Ok(Loose)),
        ("a |- / |- a", "|- ; cut", Err(NoCutFormula)),
        ("g |- a / a |-", "|- ; cut", Err(LostFormula(1))),
        ("|- a / a |- d", "|- ; cut", Err(LostFormula(2))),
        ("|- a, b / a, b |-", "|- ; cut", Err(LostFormula(1))),
        ("|- a", "|- ; cut", count(2, 1)),
    ]
}

fn propositional() -> Vec<Row> {
    vec![
        ("g |- a", "!a, g |- ; not-l", Ok(Exact)),
        ("a |-", "!a |- ; not-l", Err(NoActiveFormula(1))),
        ("a |- d", "|- !b, !a, d ; not-r", Ok(Loose)),
        ("a |- d", "|- !a ; not-r", Err(LostFormula(1))),
        ("a |-", "!a |- ; not-r", Err(NoPrincipal)),
        ("a, b, c |- d", "a & b & c |- d ; and-l", Ok(Exact)),
        ("b |-", "a & b |- ; and-l", Ok(Loose)),
        ("a, b |-", "a | b |- ; and-l", Err(NoPrincipal)),
        ("g |- a / g |- b", "g |- a & b ; and-r", Ok(Exact)),
        ("|- a", "|- a & b ; and-r", Err(PremiseCount { expected: 2, found: 1 })),
        ("|- a / |- a", "|- a & b ; and-r", Err(NoActiveFormula(2))),
        ("|- a, b / |- b", "|- a & b ; and-r", Err(LostFormula(1))),
        ("a |- d / b |- d", "a | b |- d ; or-l", Ok(Exact)),
        ("a, b |-", "a | b |- ; or-l", Err(PremiseCount { expected: 2, found: 1 })),
        ("|- a, b", "|- a | b ; or-r", Ok(Exact)),
        ("a |- b", "|- a | b ; or-r", Err(LostFormula(1))),
        ("|- a / b |-", "a -> b |- ; imp-l", Ok(Exact)),
        ("|- b / a |-", "a -> b |- ; imp-l", Err(NoActiveFormula(1))),
        ("a |- b", "|- b <- a ; imp-r", Ok(Exact)),
        ("b |- a", "|- a -> b ; imp-r", Err(NoActiveFormula(1))),
        ("a, b |- / |- a, b", "a <-> b |- ; iff-l", Ok(Exact)),
        ("a |- b / b |- a", "a <-> b |- ; iff-l", Err(LostFormula(1))),
        ("a |- b / b |- a", "|- a <-> b ; iff-r", Ok(Exact)),
        ("a |- b / a |- b", "|- a <-> b ; iff-r", Err(NoActiveFormula(2))),
        ("a |- b / b |- a", "a ^ b |- ; xor-l", Ok(Exact)),
        ("a, b |- / |- a, b", "a ^ b |- ; xor-l", Err(LostFormula(1))),
        ("a, b |- / |- a, b", "|- a ^ b ; xor-r", Ok(Exact)),
        ("a, b |- / |- a, b", "|- a <-> b ; xor-r", Err(NoPrincipal)),
        ("c, t |- / e |- c", "ite(c, t, e) |- ; ite-l", Ok(Exact)),
        ("c, e |- / t |- c", "ite(c, t, e) |- ; ite-l", Err(LostFormula(1))),
        ("c |- t / |- c, e", "|- ite(c, t, e) ; ite-r", Ok(Exact)),
        ("c |- t / c |- e", "|- ite(c, t, e) ; ite-r", Err(LostFormula(2))),
    ]
}

fn quantifiers() -> Vec<Row> {
    let (free, capture) =
        (|x: &str| Err(FreeInConclusion(x.into())), |x: &str| Err(Capture(x.into())));
    vec![
        ("g |- q | ?p p", "g |- #p (p | ?p p) ; forall-r ; q", Ok(Exact)),
        ("?p p |- p", "?p p |- #p p ; forall-r ; p", Ok(Exact)),
        ("q |- q", "q |- #p p ; forall-r ; q", free("q")),
        ("|- q -> q", "|- #p (q -> p) ; forall-r ; q", free("q")),
        ("|- ?q (q ^ q)", "|- #p ?q (p ^ q) ; forall-r ; q", capture("q")),
        ("|- true()", "|- #p p ; forall-r ; true()", Err(NoVariable)),
        ("|- q", "|- #p p ; forall-r", Err(NoWitness)),
        ("|- q", "|- ?p p ; forall-r ; q", Err(NoPrincipal)),
        ("q |- d", "?p p |- d ; exists-l ; q", Ok(Exact)),
        ("q |- q", "?p p |- q ; exists-l ; q", free("q")),
        ("#q (q ^ q) |-", "?p #q (p ^ q) |- ; exists-l ; q", capture("q")),
        ("false() |-", "?p p |- ; exists-l ; false()", Err(NoVariable)),
        ("q |-", "#p p |- ; exists-l ; q", Err(NoPrincipal)),
        ("!(a & b) |- a", "#p !p |- a ; forall-l ; a & b", Ok(Exact)),
        ("?q (q ^ q) |-", "#p ?q (p ^ q) |- ; forall-l ; q", capture("q")),
        ("(?q q) |-", "#p p |- ; forall-l ; ?q q", Err(NotPropositional)),
        ("a |-", "?p p |- ; forall-l ; a", Err(NoPrincipal)),
        ("a |-", "#p p |- ; forall-l ; b", Err(NoActiveFormula(1))),
        ("|- q & #q q", "|- ?p (p & #q q) ; exists-r ; q", Ok(Exact)),
        ("|- #q (!q ^ q)", "|- ?p #q (p ^ q) ; exists-r ; !q", capture("q")),
        ("|- a & #q q", "|- ?p p ; exists-r ; a & #q q", Err(NotPropositional)),
        ("|- a", "|- #p p ; exists-r ; a", Err(NoPrincipal)),
        ("|- a", "|- ?p p ; exists-r", Err(NoWitness)),
        ("!true(), !false() |-", "#p !p |- ; forall-ls", Ok(Exact)),
        ("!true(), !false() |-", "?p !p |- ; forall-ls", Err(NoPrincipal)),
        ("|- true(), false()", "|- ?p p ; exists-rs", Ok(Exact)),
        ("|- true(), false()", "|- #p p ; exists-rs", Err(NoPrincipal)),
        ("|- true() & false()", "|- #p p ; forall-rs", Ok(Exact)),
        ("|- true() | false()", "|- #p p ; forall-rs", Err(NoActiveFormula(1))),
        ("true() | false() |-", "?p p |- ; exists-ls", Ok(Exact)),
        ("true() & false() |-", "?p p |- ; exists-ls", Err(NoActiveFormula(1))),
    ]
}

fn simplifying() -> Vec<Row> {
    let free = |name: &str| Err(FreeInConclusion(name.into()));
    vec![
        ("|- ?x (x & !a)", "|- !#x (x -> a | !true()) ; nnf-r", Ok(Exact)),
        ("|- #x (x & !a)", "|- !#x (x -> a) ; nnf-r", Err(NoActiveFormula(1))),
        ("(!a | !b) & (a | b) |-", "a ^ b |- ; nnf-l", Ok(Exact)),
        ("false() |-", "?x (x & false()) |- ; nnf-l", Ok(Exact)),
        ("false() |-", "?x (x | false()) |- ; nnf-l", Err(NoActiveFormula(1))),
        ("|- a", "|- #x a ; scope-r", Ok(Exact)),
        ("|- x", "|- #x x ; scope-r", Err(NoActiveFormula(1))),
        ("|- (#x x) & (#x !x)", "|- #x (x & !x) ; scope-r", Ok(Exact)),
        ("(#x x) | a |-", "#x (x | a) |- ; scope-l", Ok(Exact)),
        ("(#x x) | (#x !x) |-", "#x (x | !x) |- ; scope-l", Err(NoActiveFormula(1))),
        ("(?x x) | (?x !x) |-", "?x (x | !x) |- ; scope-l", Ok(Exact)),
        ("|- (?x x) & a", "|- ?x (x & a) ; scope-r", Ok(Exact)),
        ("|- (?x x) & (?x !x)", "|- ?x (x & !x) ; scope-r", Err(NoActiveFormula(1))),
        ("|- a", "|- a & a ; scope-r", Err(NoPrincipal)),
        ("g, x |- z, x & y | z", "g |- ?x #y ?z (x & y | z) ; block-r", Ok(Exact)),
        ("x |- x", "|- ?x x ; block-r", Ok(Exact)),
        ("y |- y", "|- ?x #y y ; block-r", Err(OpponentsVariable("y".into()))),
        ("x |- x", "|- ?x #x x ; block-r", Err(OpponentsVariable("x".into()))),
        ("x |- x, x & !x", "|- ?x (x & !x) ; block-r", Err(BothValues("x".into()))),
        ("x |- x", "x |- #x x ; block-r", free("x")),
        ("g |- x & g", "|- ?x (x & g) ; block-r", Err(LostFormula(1))),
        ("|- a", "|- ?x x ; block-r", Err(NoActiveFormula(1))),
        ("x & y |- y", "?x #y (x & y) |- ; block-l", Ok(Exact)),
        ("x & y |- x", "?x #y (x & y) |- ; block-l", Err(OpponentsVariable("x".into()))),
        ("a |-", "a |- ; block-l", Err(NoPrincipal)),
        ("x & y, g |- y", "#x ?y (x & y), g |- #x ?y y ; under", Ok(Exact)),
        ("x |- x", "?x x |- #x x ; under", Err(NoPrincipal)),
        ("x ^ y |- x ^ y", "#z #x ?y (x ^ y) |- #z ?y #x (x ^ y) ; under", Err(NoActiveFormula(1))),
        ("a, x |- x", "#x a, x |- #x x ; under", free("x")),
        ("a, g |- x", "#x a |- #x x ; under", Err(LostFormula(1))),
        ("", "a |- b, ite(b, c, a ^ b) & (a <-> !b) & (b -> c) ; eval", Ok(Exact)),
        ("", "a & !b |- a | c ; eval", Ok(Exact)),
        ("", "a | b |- a ; eval", Err(NoContradiction)),
        ("", "|- a & b, !a ; eval", Err(NoContradiction)),
        ("", "x |- #x x ; eval", Err(NoContradiction)),
        ("a |- ?x x / #x x |-", "a |- (?x x) & !#x x ; eval", Ok(Exact)),
        ("?x x |-", "|- a | ?x x ; eval", Err(NoContradiction)),
        ("a |- ?x x", "|- b | ?x x ; eval", Err(OpenPremise(1))),
    ]
}

#[test]
fn every_rule_accepts_and_rejects() {
    let mut seen = Vec::new();
    for (premises, step, expected) in
        [structural(), propositional(), quantifiers(), simplifying()].concat()
    {
        let (rule, got) = outcome(premises, step);
        assert_eq!(got, expected, "from {premises} to {step}");
        seen.push((rule, got.is_ok()));
    }
    for rule in Rule::all() {
        assert!(seen.contains(&(rule, true)) && seen.contains(&(rule, false)), "{rule}");
    }
}

#[test]
fn the_end_sequent_is_the_formula_of_the_file() {
    let step = |index, error| Err(SequentError::Step(index, error));
    for (steps, expected) in [
        ("", Err(SequentError::NoSteps)),
        ("1: |- a -> a ; eval", step(0, NoContradiction)),
        ("1: a |- a ; ax", step(0, OpenEnd)),
        ("1: |- true() ; true-r", step(0, OtherFormula)),
        ("1: a |- a ; ax\n2: |- a -> a ; imp-r 1", Ok(true)),
        ("1: a |- a -> a ; eval\n2: |- ?a (a -> a) ; block-r 1", Ok(true)),
        ("0: |- a ; ax\n1: a |- a ; ax\n2: |- a -> a ; imp-r 1", step(0, NoAxiom)),
    ] {
        let (mut tree, proof) = read("a -> a", steps);
        assert_eq!(
            check(&mut tree, &proof, &[]).map(|report| report.verdict.winner().goal()),
            expected,
            "{steps}"
        );
    }
}
