use super::*;
use crate::aiger::Encoding;

const TEXT: &str = "qed 1
claim true 2 6 00f4a9e30b7c51d2
move 1 -2
shared 7 5
shared 300 6
gate +9 3 -4
variable +10 2
name +11 4 5 2 -9
conjunct 6 9 -4
propagate 7 3 -9 : g9 6
propagate 2147483647 T 2147483647 F -1 :
branch +1 0 10=T 2=-1
images 1 3=+12 9=+13 5=F 6=6 7=-7
instance 8 1 7
bind 1 9 10 11 12
delete 6 7
forget 9
close 1
end 8
";

fn convert(mut bytes: &[u8], encoding: Encoding) -> Result<Vec<u8>, ReadError> {
    let (header, mut reader) = Reader::new(&mut bytes)?;
    let mut out = Vec::new();
    let mut writer = Writer::new(&mut out, encoding, &header);
    while let Some(step) = reader.step()? {
        writer.step(step).unwrap();
    }
    Ok(out)
}

fn binary() -> Vec<u8> {
    convert(TEXT.as_bytes(), Encoding::Binary).unwrap()
}

fn message(bytes: &[u8]) -> String {
    convert(bytes, Encoding::Binary).unwrap_err().to_string()
}

#[test]
fn both_forms_hold_every_step() {
    assert_eq!(convert(&binary(), Encoding::Ascii).unwrap(), TEXT.as_bytes());
    assert!(is_proof(&binary()) && is_proof(TEXT.as_bytes()) && !is_proof(b"1 2 0"));
}

#[test]
fn the_binary_form_never_changes() {
    let text = "qed 1\nclaim false 3 1 0000000000000102\nmove -2\nshared 2 4\nshared 3 4\n\
                propagate 130 1 T : g4 3 g2\nimages 1 3=+5 4=4 1=-3\nend 1\n";
    let header =
        [0x89, b'q', b'e', b'd', 0, 1, 0, 3, 1, 2, 1, 0, 0, 0, 0, 0, 0, 1, 11, 2, 2, 4, 0, 4];
    let steps = [5, 0x82, 1, 2, 4, 1, 3, 17, 6, 7, 7, 1, 3, 2, 0, 2, 1, 5, 13, 13, 1];
    assert_eq!(convert(text.as_bytes(), Encoding::Binary).unwrap(), [&header[..], &steps].concat());
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let commented = format!("c made by\nc\n\n{}c done", TEXT.replace("close", "c é\n\tclose"));
    let spaced = TEXT.replace(' ', " \t ").replace('\n', " \n");
    let marked = format!("\u{feff}{}", TEXT.trim_end());
    for text in [commented, spaced, marked, TEXT.replace('\n', "\r\n"), TEXT.replace('\n', "\r")] {
        assert_eq!(convert(text.as_bytes(), Encoding::Binary).unwrap(), binary());
    }
}

#[test]
fn every_stump_is_said_to_be_cut_off() {
    let (binary, text) = (binary(), TEXT.trim_end().as_bytes());
    let stumps = (0..binary.len()).map(|end| &binary[..end]);
    for stump in stumps.chain((3..text.len()).map(|end| &text[..end])) {
        assert!(message(stump).ends_with("the proof is cut off"), "{}", stump.escape_ascii());
    }
}

#[test]
fn faults_of_the_text_name_their_line() {
    for (old, new, expected) in [
        ("qed 1", "qed 2", "line 1: the proof has the later version 2,"),
        ("qed 1", "p cnf", "line 1: this is no .qed proof"),
        ("claim", "clam", "line 2: the proof is damaged: expected `claim`, found \"clam\""),
        ("00f4", "+0f4", "line 2: the proof is damaged: expected a fingerprint"),
        ("shared 300", "shared 7", "line 5: the proof is damaged: expected a later conjunction"),
        ("gate +9", "gate +8", "line 6: the proof is damaged: +8 should be +9"),
        ("9=+13", "9=+14", "line 13: the proof is damaged: +14 should be +13"),
        ("+10 2", "+10", "line 7: the proof is damaged: expected a number, found the end of"),
        ("close 1", "close 1 2", "line 18: the proof is damaged: expected the end of the line"),
        ("close 1", "close 0", "line 18: the proof is damaged: expected a branch"),
        ("forget 9", "forget 2147483648", "line 17: the proof is damaged: expected a node"),
        (" : g9 6", "", "line 10: the proof is damaged: expected `:`"),
        ("end 8", "end 8\nend 8", "line 20: the proof is damaged: something follows its end"),
    ] {
        let found = message(TEXT.replacen(old, new, 1).as_bytes());
        assert!(found.starts_with(expected), "{found}");
    }
}

#[test]
fn faults_of_the_binary_form_name_their_step() {
    let start = [&b"\x89qed\0\x01\x01\x01\x00"[..], &[0; 10]].concat();
    for (steps, expected) in [
        (&[14][..], "step 1: the proof is damaged: expected the tag of a step, found 14"),
        (&[2, 0, 13, 0, 0], "step 2: the proof is damaged: something follows its end"),
        (&[1, 255, 255, 255, 255, 7, 6], "step 1: the proof is cut off"),
        (&[2, 128, 128, 128, 128, 8], "step 1: the proof is damaged: expected a number from 0"),
        (
            &[11, 1, 1],
            "step 1: the proof is damaged: expected a number from 0 to 2^31 - 1, found -1",
        ),
        (&[1, 1, 2], "step 1: the proof is damaged: expected a node above 0"),
        (&[128; 10], "step 1: the proof is damaged: expected a number of at most 9 bytes"),
    ] {
        let found = message(&[&start, steps].concat());
        assert!(found.starts_with(expected), "{found}");
    }
    assert!(message(b"\x89qed\0\x07").starts_with("header: the proof has the later version 7"));
}
