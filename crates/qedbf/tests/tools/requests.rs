//! Calls that users and their programs make, with patterns for what they print.

use crate::{desk, shell};
use regex_lite::Regex;

fn assert_rows(calls_abc: bool) {
    let desk = desk();
    let rows = include_str!("requests/index.tsv").lines().skip(1);
    for row in rows.filter(|row| row.contains("berkeley-abc") == calls_abc) {
        let [call, code, output, messages] = Vec::from_iter(row.split('\t')).try_into().unwrap();
        let outcome = shell(&desk, call);
        let fits = |pattern, text| Regex::new(&format!("(?m){pattern}")).unwrap().is_match(text);
        let prints = fits(output, &outcome.stdout) && fits(messages, &outcome.stderr);
        assert!(prints && outcome.code.to_string() == code, "{row}: {outcome:#?}");
    }
}

#[test]
fn each_request_has_its_result() {
    assert_rows(false);
}

#[test]
#[ignore = "needs ABC; .ci/netlists runs it"]
fn each_request_for_abc_has_its_result() {
    assert_rows(true);
}

#[test]
fn json_lists_warnings_and_strict_refuses_them() {
    let desk = desk();
    desk.write("cut.qdimacs", "p cnf 1 2\ne 1 0\n1 0\n");
    shell(&desk, "qedbf cut.qdimacs --certificate s.aag").exits(10);
    for (call, warning) in [
        ("cut.qdimacs --verify", "may be cut off"),
        ("check cut.qdimacs s.aag", "may be cut off"),
        ("header-only-vars.cnf --all", "3 variable(s), such as 1, occur only in the header"),
        ("outer.qdimacs --engine split --form clauses", "--form has no effect"),
    ] {
        let report = shell(&desk, &format!("qedbf {call} --json")).stdout;
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        assert!(report["warnings"][0].as_str().unwrap().contains(warning), "{report}");
        let refusal = shell(&desk, &format!("qedbf {call} --strict")).exits(2).complains(warning);
        assert_eq!(refusal.stdout, "");
    }
    shell(&desk, "qedbf --strict --json outer.qdimacs").exits(10).prints(r#""warnings":[]"#);
}

#[test]
fn a_free_variable_has_its_name_on_every_route() {
    let desk = desk();
    for options in ["", "--engine split", "--engine qcdcl", "--certificate s.aag", "--cubes 2"] {
        let outcome = shell(&desk, &format!("qedbf --verify free-name.qcir {options}"));
        outcome.exits(10).prints("V x 0\n").complains("such as x,");
    }
    shell(&desk, "qedbf --all free-name.qcir").exits(10).prints("V -x_2 x 0\n");
    // In a stored strategy, `x` is the bound variable.
    desk.write("stored.aag", "aag 0 0 0 3 0\n0\n1\n1\no0 x\no1 x_2\no2 result\n");
    shell(&desk, "qedbf check free-name.qcir stored.aag").exits(0);
}

#[test]
fn without_a_file_only_piped_input_is_read() {
    let desk = desk();
    shell(&desk, "cat outer.qcir | qedbf").exits(10);
    shell(&desk, "qedbf solve --verify <lost.qdimacs").exits(20);
    shell(&desk, "true | qedbf").exits(2).complains("standard input: the file holds no formula");
    shell(&desk, "qedbf").exits(2).complains("Usage:");
}
