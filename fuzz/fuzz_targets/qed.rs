//! A formula and a `.qed` proof. Both forms of the proof read the same.
#![no_main]

use check::derivation::{Derivation, Header, check_file, fingerprint};
use formats::aiger::Encoding;
use formats::qed::{Reader, Writer, is_proof};
use formula::{Formula, Node, Player};
use qedbf_fuzz::{assert_sound, choices, files, small_formula};

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    qedbf_fuzz::mutate(data, size, max_size, seed)
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [formula, proof] = files(bytes);
    std::hint::black_box(is_proof(proof));
    let Some(parsed) = small_formula(formula) else { return };
    let verdict = check_file(&parsed.formula, &mut &proof[..]).ok();
    if let Some(binary) = convert(proof, Encoding::Binary) {
        assert_eq!(check_file(&parsed.formula, &mut &binary[..]).ok(), verdict);
        // A header may state numbers that no line of text can continue.
        if verdict.is_some() {
            let text = convert(&binary, Encoding::Ascii).unwrap();
            assert_eq!(convert(&text, Encoding::Binary), Some(binary));
        }
    }
    assert_sound(&parsed.formula, &mut choices(bytes), |formula| winner(formula, proof));
});

fn convert(mut proof: &[u8], encoding: Encoding) -> Option<Vec<u8>> {
    let (mut bytes, (header, mut reader)) = (Vec::new(), Reader::new(&mut proof).ok()?);
    let mut writer = Writer::new(&mut bytes, encoding, &header);
    while let Some(step) = reader.step().ok()? {
        writer.step(step).unwrap();
    }
    Some(bytes)
}

/// The fingerprint is made to fit, so that only the rules stand in the way.
fn winner(formula: &Formula, mut proof: &[u8]) -> Option<Player> {
    let ((aig, root), (header, mut reader)) = (formula.to_aig(), Reader::new(&mut proof).ok()?);
    let nodes = (1..aig.node_count()).map(Node::new).map(|it| (aig.level(it), aig.inputs(it)));
    let header = Header { fingerprint: fingerprint(nodes, root), ..header };
    let mut derivation = Derivation::start(formula, &header).ok()?;
    while let Some(step) = reader.step().ok()? {
        derivation.apply(step).ok()?;
    }
    let verdict = derivation.verdict().ok()?;
    assert!(testkit::outer_move_wins(formula, verdict.winner(), verdict.outer_move().unwrap()));
    Some(verdict.winner())
}
