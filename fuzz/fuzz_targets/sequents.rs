//! A formula and a sequent proof. Each step that passes has a valid sequent, even if a later step
//! is rejected.
#![no_main]

use check::sequents::{SequentError, check};
use formats::input::{Options, read_tree};
use formats::sequents::{self, Proof, SequentStep};
use formula::Player;
use formula::tree::{Id, Tree};
use qedbf_fuzz::{choices, files, oracle, written};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, text] = files(bytes);
    let Ok(original) = read_tree(formula, Options::default()).map(|it| it.tree) else { return };
    let mut tree = original.clone();
    std::hint::black_box(sequents::recognises(text));
    let Ok(proof) = sequents::read(text, &mut tree).map(|source| source.proof) else { return };
    let outcome = check(&mut tree, &proof, &[]);
    if assert_valid_steps(tree.clone(), &proof) > 1 {
        let mut tree = original.clone();
        if let Ok(source) = sequents::read(&with_two_names_merged(text), &mut tree) {
            assert_valid_steps(tree, &source.proof);
        }
    }
    let Ok(report) = outcome else { return };
    assert_ne!(
        oracle::tree_winner(&original),
        Some(Player::winner_of(!report.verdict.winner().goal()))
    );

    let (trimmed, mut fresh) = (proof.trimmed(), original);
    written(|out| sequents::render_text(&trimmed, &tree, out));
    written(|out| sequents::render_latex(&trimmed, &tree, out));
    let copy = written(|out| sequents::write(&trimmed, &tree, out)).unwrap();
    let copy = sequents::read(&copy, &mut fresh).unwrap().proof;
    assert_eq!(check(&mut fresh, &copy, &[]).unwrap().verdict.winner(), report.verdict.winner());
});

/// Puts one of the names `a` to `k` for another. That keeps a proof valid, but for the conditions on
/// eigenvariables and capture.
fn with_two_names_merged(text: &[u8]) -> Vec<u8> {
    let words = || text.chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric());
    let names = Vec::from_iter(words().filter(|word| matches!(word, [b'a'..=b'k'])));
    let rng = &mut choices(text);
    let [old, new] = [(); 2].map(|()| rng.choice(&names).copied().unwrap_or_default());
    words().flat_map(|word| if word == old { new } else { word }).copied().collect()
}

/// Returns the number of steps that pass.
fn assert_valid_steps(mut tree: Tree, proof: &Proof) -> usize {
    // The checker looks at the end sequent first, so it gets one that it will refuse last.
    let mut longer = proof.clone();
    let sides: [&[Id]; 2] = [&[], &[tree.root]];
    longer.push(SequentStep { sides, rule: sequents::Rule::Given, premises: &[], witness: None });
    let Err(SequentError::Step(passed, _)) = check(&mut tree, &longer, &[]) else {
        panic!("nothing is given");
    };
    for SequentStep { sides: [left, right], rule, .. } in proof.steps().take(passed) {
        let forest = &mut tree.forest;
        let mut parts: Vec<Id> = left.iter().map(|&id| forest.negate_if(id, true)).collect();
        parts.extend(right);
        let body = forest.junction(false, &parts);
        let names = std::mem::take(&mut tree.names);
        tree = Tree::close(std::mem::take(forest), names, body, Player::Forall);
        assert_ne!(oracle::tree_winner(&tree), Some(Player::Forall), "{rule}");
    }
    passed
}
