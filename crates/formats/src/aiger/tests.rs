use super::*;

fn written(aiger: &Aiger, encoding: Encoding) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, aiger, encoding).unwrap();
    bytes
}

fn random_aiger(seed: u64) -> Aiger {
    let mut rng = fastrand::Rng::with_seed(seed);
    let inputs = (0..rng.usize(..100)).map(|index| rng.bool().then(|| format!("in {index}")));
    let mut aiger = Aiger { inputs: inputs.collect(), ..Aiger::default() };
    for index in 0..rng.usize(..100) {
        let [a, b] = [0; 2].map(|_| Edge::from_index(rng.usize(..aiger.gate_edge(index).index())));
        let gate = aiger.and(a.max(b), a.min(b));
        aiger.outputs.push((gate.negate_if(rng.bool()), rng.bool().then(|| format!("é{index}"))));
    }
    aiger
}

#[test]
fn both_encodings_read_back() {
    for aiger in (0..50).map(random_aiger) {
        for encoding in [Encoding::Ascii, Encoding::Binary] {
            assert_eq!(read(&written(&aiger, encoding)).as_ref(), Ok(&aiger));
        }
    }
}

#[test]
fn gates_are_sorted_and_keep_their_indices() {
    let aiger =
        read(b"\xEF\xBB\xBFaag 2000000000 1 0 1 2\r\n8\r\n5\r\n\r\n4 60 9\r\n60 8 1\r\nc\r\n?");
    let expected = "aag 30 1 0 1 2\n8\n5\n60 8 1\n4 60 9\n";
    assert_eq!(written(&aiger.unwrap(), Encoding::Ascii), expected.as_bytes());
}

#[test]
fn bad_files_are_refused_with_line_and_cause() {
    let unexpected = |expected, found: &str| Cause::Unexpected { expected, found: found.into() };
    for (text, line, cause) in [
        ("", 1, Cause::Header),
        ("aag 1 1 0 0", 1, Cause::Header),
        ("aag 1 0 1 0 0\n2 3", 1, Cause::Sequential),
        ("aig 3 1 0 0 1\n", 1, Cause::BinaryCounts),
        ("aig 2000000000 2000000000 0 0 0\n", 1, Cause::TooManyInputs(2_000_000_000)),
        ("aig 2000000000 0 0 0 2000000000\n", 2, Cause::Truncated),
        ("aag 2000000000 2000000000 0 0 0\n2\n", 2, Cause::Truncated),
        ("aag 1 1 0 0 0\n2 2\n", 2, unexpected("an input literal", "2 2")),
        ("aag 1 1 0 0 0\n4\n", 2, Cause::AboveHeader(4)),
        ("aag 1 1 0 0 0\n3\n", 2, Cause::NotDefinable(3)),
        ("aag 1 0 0 0 1\n0 1 1\n", 2, Cause::NotDefinable(0)),
        ("aag 1 1 0 0 1\n2\n2 1 1\n", 3, Cause::DefinedTwice(2)),
        ("aag 2 1 0 1 0\n2\n5\n", 3, Cause::Undefined(5)),
        ("aag 2 0 0 0 2\n2 4 1\n4 1 3\n", 3, Cause::Cycle(2)),
        ("aig 1 0 0 0 1\n\x00\x00", 2, Cause::BadDelta(2)),
        ("aig 1 0 0 0 1\n\x01\x02", 2, Cause::BadDelta(2)),
        ("aag 1 1 0 0 0\n2\ni1 x\n", 3, Cause::BadSymbol("i1".into())),
        ("aag 1 1 0 0 0\n2\ni0 x\ni0 y\n", 4, Cause::BadSymbol("i0".into())),
        ("aag 1 1 0 0 0\n2\n4\n", 3, unexpected("a symbol, or `c` before comments", "4")),
    ] {
        assert_eq!(read(text.as_bytes()), Err(AigerError { line, cause }), "{text:?}");
    }
}

#[test]
fn a_long_chain_in_reverse_order_needs_no_stack() {
    let count = 200_000;
    let gates = (1..=count).map(|index| format!("{} {} 1\n", 2 * index, 2 * index + 2));
    let text = format!("aag {0} 1 0 0 {count}\n{1}\n", count + 1, 2 * count + 2);
    let aiger = read((text + &gates.collect::<String>()).as_bytes()).unwrap();
    assert_eq!(aiger.literal(aiger.gate_edge(count - 1)), 2);
}
