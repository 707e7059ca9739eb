use super::*;

fn rewrite(text: &str) -> Result<String, String> {
    let (mut input, mut output) = (text.as_bytes(), Vec::new());
    let (mut reader, mut writer) = (Reader::new(&mut input).unwrap(), Writer::new(&mut output));
    let mut copy = |step: QproofStep, _| writer.write(step).unwrap();
    while reader.next_step(&mut copy).map_err(|error| error.to_string())?.is_some() {}
    Ok(String::from_utf8(output).unwrap())
}

fn layout(text: &str) -> Layout {
    Layout::of_file(&crate::input::read(text.as_bytes()).unwrap())
}

#[test]
fn every_step_is_written_as_it_is_read() {
    let proof = "- l 3 1 2 0\n- x 4 2147483647 0\n5 ab 7 -1 0 -3 -4 0\n6 ar 0 5 1 0\n7 u -2 6\n\
                 8 a 1 0\n- dr 8 2 3 0\n- dd 7 5 0 0\n- d 1 2 0\n";
    assert_eq!(rewrite(proof).unwrap(), proof);
    let untidy = format!("\u{feff}c a note\r\n\r\n{}", proof.replace('\n', " \r\n").trim_end());
    assert_eq!(rewrite(&untidy).unwrap(), proof);
    assert!(proof.lines().all(|line| recognises(format!("c x\n\n{line}").as_bytes())));
    assert!(
        !["1 2 0", "d 1 0", "u 1 2 0", "p qrp 1 1", "-1 0", ""]
            .iter()
            .any(|s| recognises(s.as_bytes()))
    );
}

#[test]
fn faults_name_their_line() {
    for (proof, error) in [
        ("c\n5 ar 1 0 2", "line 2: the file ends in the middle of a step"),
        ("5 add 1 0", "line 1: expected `ar`, `ab`, `a` or `u`, found \"add\""),
        ("- a 1 0", "line 1: expected `l`, `x`, `d`, `dr` or `dd`, found \"a\""),
        ("5 ab 1 0 2 0", "line 1: expected a negated clause id or 0, found \"2\""),
        ("5 u 0 1", "line 1: expected a literal, found \"0\""),
        ("- x 2 -3 0", "line 1: expected a variable or 0, found \"-3\""),
        ("5 a 2147483648 0", "line 1: 2147483648 is too large for a literal"),
    ] {
        assert_eq!(rewrite(proof).unwrap_err(), error);
    }
}

#[test]
fn each_prefix_line_has_a_level() {
    for (text, levels) in [
        ("p cnf 3 0\ne 1 0\ne 2 0\na 3 0\n", [1, 3, 5]),
        ("p cnf 3 1\na 3 0\ne 1 0\n2 0\n", [4, 1, 2]),
        ("p cnf 3 1\n1 2 3 0\n", [1, 1, 1]),
    ] {
        assert_eq!(layout(text).levels, levels.map(ProofLevel));
    }
}

#[test]
fn an_order_lists_each_variable_once() {
    let layout = layout("p cnf 4 1\n1 2 4 0\n");
    for (text, expected) in [
        ("# top first\r\n4 3\r\n1 2", Ok([2, 0, 1].map(Var::new).to_vec())),
        ("4 1\n2 x", Err(OrderError::NotANumber { line: 2, found: "x".into() })),
        ("4 1 2 5", Err(OrderError::Unknown { line: 1, number: 5 })),
        ("4 1 2 1", Err(OrderError::Repeated { line: 1, number: 1 })),
        ("1 2", Err(OrderError::Missing(4))),
    ] {
        assert_eq!(read_order(text.as_bytes(), &layout), expected);
    }
}
