//! The readers of formulas. Prenexing and each round trip through a writer keep the value.
#![no_main]

use formats::aiger::Encoding;
use formats::input::text::{self, TextReader};
use formats::input::{Options, Prenexing, read_tree, read_with};
use formats::output;
use qedbf_fuzz::{oracle, written};
use std::io::Read;

const PRENEXINGS: [Prenexing; 4] =
    [Prenexing::Up, Prenexing::Down, Prenexing::ExistsUp, Prenexing::ForallUp];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut streamed = String::new();
    TextReader::new(bytes).read_to_string(&mut streamed).unwrap();
    assert_eq!(streamed, text::decode(bytes));

    // The length chooses, so that an input is a plain file that qedbf itself can read.
    let choice = bytes.len();
    let options = Options { prenexing: PRENEXINGS[choice % 4], ..Options::default() };
    let tree = match read_tree(bytes, options) {
        Ok(parsed) => parsed.tree,
        Err(error) => return assert!(!error.to_string().contains(char::is_control)),
    };
    // Prenexing may copy up to its limit, which takes seconds.
    if tree.forest.size(tree.root) > 2000 {
        return;
    }
    let expected = oracle::tree_winner(&tree);
    let Ok(parsed) = read_with(bytes, options) else { return };
    let formula = parsed.formula;
    let copy = written(|out| match choice / 4 % 8 {
        0 => output::write_qdimacs(&formula, out),
        1 => output::write_cleansed_qdimacs(&formula, out),
        2 => output::write_qcir(&formula, out),
        3 => output::write_cleansed_qcir(&formula, out),
        4 => output::write_qaiger(&formula, Encoding::Ascii, out),
        5 => output::write_qaiger(&formula, Encoding::Binary, out),
        6 => output::write_non_prenex_qcir(&tree, out),
        _ => output::write_limboole(tree, out),
    });
    let Some(copy) = copy else { return };
    let copy = read_tree(&copy, options)
        .unwrap_or_else(|error| panic!("{error} in\n{}", text::decode(&copy)));
    if let Some(expected) = expected {
        assert_ne!(oracle::winner(&formula), Some(expected.opponent()));
        assert_ne!(oracle::tree_winner(&copy.tree), Some(expected.opponent()));
    }
});
