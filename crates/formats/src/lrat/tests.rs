use super::*;
use crate::aiger::Encoding;

fn convert(mut proof: &[u8], encoding: Encoding) -> Result<Vec<u8>, String> {
    let mut writer = Writer::new(Vec::new(), encoding);
    read(&mut proof, &mut writer).map_err(|error| error.to_string())?;
    Ok(writer.finish().unwrap())
}

#[test]
fn text_and_binary_hold_the_same_steps() {
    let text = b"9 -1 70 0 3 -4 1 2 -5 0\n9 d 3 4 0\n10 0 9 0\n";
    let binary = b"a\x12\x03\x8c\x01\0\x06\x09\x02\x04\x0b\0d\x06\x08\0a\x14\0\x12\0";
    assert_eq!(convert(text, Encoding::Binary).unwrap(), binary);
    assert_eq!(convert(binary, Encoding::Ascii).unwrap(), text);
}

#[test]
fn layout_and_the_ends_of_buffers_do_not_matter() {
    let clean = "123456 -2147483647 0 4611686018427387903 0\n".repeat(9000);
    let messy =
        format!("\u{FEFF}c note\r\n\r\n{}", clean.replace(' ', " \t").replace('\n', "\r\n"));
    let binary = convert(messy.trim_end().as_bytes(), Encoding::Binary).unwrap();
    assert_eq!(convert(&binary, Encoding::Ascii).unwrap(), clean.as_bytes());
}

#[test]
fn bad_proofs_are_refused_with_place_and_cause() {
    for (proof, message) in [
        ("3 1 0 1 0\n4 x 0 0", "line 2: expected a literal or 0, found \"x\""),
        ("3 1 0 1", "line 1: the file ends in the middle of a step"),
        ("3 2147483648 0 0", "line 1: 2147483648 is too large for a literal"),
        ("3 0 1-2 0", "line 1: expected a hint or 0, found \"1-2\""),
        (
            "3 0 4611686018427387904 0",
            "line 1: expected a hint or 0, found \"4611686018427387904\"",
        ),
        ("0 1 0 0", "line 1: expected a positive id, found \"0\""),
        ("3 d -1 0", "line 1: expected a positive id, found \"-1\""),
        ("d\x02\0x", "binary step 2: expected `a` or `d`, found \"x\""),
        ("a\x06\x02", "binary step 1: the file ends in the middle of a step"),
    ] {
        assert_eq!(convert(proof.as_bytes(), Encoding::Ascii), Err(message.into()));
    }
}
