//! Words, choices and counts, against Rust's own arithmetic.

use qedbf::{Formula, Options, Word};

#[test]
fn words_of_any_widths_compute_exactly() {
    let rng = &mut fastrand::Rng::with_seed(0);
    for _ in 0..300 {
        let (mut f, widths) = (Formula::new(), [0; 2].map(|_| rng.usize(..40) >> rng.usize(..4)));
        let [x, y] = widths.map(|width| rng.u128(..1 << width));
        let (a, b) =
            (&f.forall_word("a", widths[0]).unwrap(), &f.exists_word("b", widths[1]).unwrap());
        let (is_less, is_equal) = (f.less(a, b), f.equal(a, b));
        let words = [
            (f.sum([a, b, a]), x + y + x),
            (f.product(a, b), x * y),
            (f.wrapping_difference(a, b), x.wrapping_sub(y) % (1 << widths[0].max(widths[1]))),
            (f.select(is_less, a, b), x.min(y)),
            (f.bitwise(a, b, Formula::xor), x ^ y),
            (f.resize(a, 2), x % 4),
            (f.number(x), x),
            (Word::from_iter([is_equal]), (x == y).into()),
        ];
        let values = f.evaluate(&[a.spell(x).unwrap(), b.spell(y).unwrap()].concat());
        for (index, (word, expected)) in words.iter().enumerate() {
            assert_eq!(values.get(word), Some(*expected), "word {index} of {x} and {y}");
        }
    }
}

#[test]
fn counts_hold_below_and_above_the_unary_bound() {
    let rng = &mut fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut f = Formula::new();
        let lits = Vec::from_iter((0..rng.usize(..45)).map(|_| f.exists_unnamed()));
        let terms = Vec::from_iter(lits.iter().map(|&lit| (lit, rng.u64(..))));
        let chosen = Vec::from_iter(terms.iter().filter(|_| rng.bool()));
        let (count, bound) = (chosen.len(), (chosen.len() + rng.usize(..5)).saturating_sub(2));
        let gates = [Formula::at_least, Formula::at_most, Formula::exactly];
        let gates = gates.map(|gate| gate(&mut f, bound, lits.clone()));
        let total = f.weighted_sum(terms.clone());
        let moves = lits.iter().map(|&lit| !lit).chain(chosen.iter().map(|term| term.0));
        let values = f.evaluate(&Vec::from_iter(moves));
        let expected = [count >= bound, count <= bound, count == bound];
        assert_eq!(gates.map(|gate| values.get(gate).unwrap()), expected);
        assert_eq!(values.get(&total), Some(chosen.iter().map(|it| u128::from(it.1)).sum()));
    }
}

#[test]
fn a_choice_is_exactly_one_option() {
    for count in 1..=6 {
        let (mut f, options) = (Formula::new(), Options::new().verify(true));
        let (own, other) =
            (f.exists_choice("e", count).unwrap(), f.forall_choice("a", count).unwrap());
        let is_one = f.exactly(1, other.options().to_vec());
        f.add_clause([is_one]);
        let picked = |it: Result<Vec<_>, _>| f.evaluate(&it.unwrap()).get(&own).unwrap();
        let mut picks = Vec::from_iter(f.winning_moves(&options).map(picked));
        picks.sort();
        assert_eq!(picks, Vec::from_iter(0..count));
        f.add_clause([own.is(count - 1)]);
        let answer = f.solve(&options).unwrap();
        assert!(answer[own.is(count - 1)] && answer.value(&other).is_some() == (count == 1));
    }
}
