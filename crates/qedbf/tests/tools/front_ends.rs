//! The calls that front ends make to their solvers, and the lines that they look for.

use crate::{desk, shell};

const TRUE: &str = "p cnf 3 2\ne 1 2 0\na 3 0\n-1 0\n2 3 0\n";
const FALSE_QCIR: &str = "#QCIR-G14 3\nexists(1)\nforall(2)\noutput(3)\n3 = and(1, 2)\n";
const QDO: [&str; 2] = ["s cnf 1 3 2\nV -1 0\nV 2 0\n", "s cnf 0 2 2\n"];
const SHORT: [&str; 2] = ["SAT\n", "UNSAT\n"];
const CAQE: [&str; 2] =
    ["s cnf 1 3 2\nV -1 0\nV 2 0\nc Satisfiable\n", "s cnf 0 2 2\nc Unsatisfiable\n"];
const QUABS: [&str; 2] = ["V -1 2 0\nr SAT\n", "r UNSAT\n"];

/// Who calls, how, and the whole output for a true and for a false formula.
const CALLS: [(&str, &str, [&str; 2]); 15] = [
    ("bule, TouIST", "cat {} | depqbf --no-dynamic-nenofex --qdo", QDO),
    ("TouIST", "cat {} | caqe-mac --partial-assignments", CAQE),
    ("ersatz", "depqbf {} --qdo --no-dynamic-nenofex", QDO),
    ("PyQASP", "cat {} | depqbf", SHORT),
    ("PyQASP", "quabs --partial-assignment --preprocessing 0 {}", QUABS),
    ("BoSy, Q-sage", "depqbf --qdo {}", QDO),
    ("BoSy, Q-sage", "caqe --qdo {}", CAQE),
    ("Q-sage", "caqe --preprocessor=hqspre --qdo {}", CAQE),
    ("Q-sage, SQval", "depqbf {}", SHORT),
    ("Q-sage, SQval, HyperQB", "quabs --partial-assignment {}", QUABS),
    ("a script", "quabs --statistics --miniscoping 1 --num-threads 1 {}", ["r SAT\n", "r UNSAT\n"]),
    ("a script", "caqe --miniscoping 0 --qdo --qdo --statistics=detailed {}", CAQE),
    ("a script", "depqbf -v -v --dep-man=simple --long-dist-res --no-cdcl {} 600", SHORT),
    ("a script", "qedbf solve --verify --seed 3 --mimic=depqbf --max-secs=600 {}", SHORT),
    ("a script", "cp bin/qedbf depqbf6; ./depqbf6 --cubes 2 --qdo {}", QDO),
];

#[test]
fn each_caller_gets_the_lines_of_its_solver() {
    let desk = desk();
    desk.write("true.qdimacs", TRUE);
    desk.write("false.qcir", FALSE_QCIR);
    for (caller, call, outputs) in CALLS {
        let is_quabs = call.starts_with("quabs");
        let files =
            if is_quabs { ["outer.qcir", "false.qcir"] } else { ["true.qdimacs", "lost.qdimacs"] };
        for ((file, output), code) in files.into_iter().zip(outputs).zip([10, 20]) {
            let outcome = shell(&desk, &call.replace("{}", file)).exits(code);
            assert_eq!(outcome.stdout, output, "{caller}: {call}");
        }
    }
}

#[test]
fn ersatz_finds_a_version_in_the_second_word_of_standard_error() {
    let outcome = shell(&desk(), "depqbf --version").exits(0);
    assert_eq!(outcome.stderr.split(' ').nth(1), Some("6.03"));
}

#[test]
fn bosy_reads_a_certificate_from_standard_output() {
    let desk = desk();
    desk.write("false.qcir", FALSE_QCIR);
    for (file, code, end) in [("outer.qcir", 10, "c\nSAT\n"), ("false.qcir", 20, "c\nUNSAT\n")] {
        shell(&desk, &format!("quabs -c {file} >s.aag")).exits(code);
        assert!(desk.read("s.aag").ends_with(&format!(" result\n{end}")));
        shell(&desk, &format!("qedbf check {file} s.aag")).exits(0);
    }
}

#[test]
fn an_unknown_result_has_the_code_of_the_solver() {
    for (peer, code, line) in
        [("depqbf", 0, "UNKNOWN\n"), ("caqe", 30, "c Unknown\n"), ("quabs", 30, "r UNKNOWN\n")]
    {
        let outcome = shell(&desk(), &format!("mkfifo never; {peer} --time-limit 0.01 never"));
        assert_eq!(outcome.exits(code).stdout, line);
    }
}

#[test]
fn q_sage_finds_constants_as_qbfcert_writes_them() {
    let desk = desk();
    desk.write("true.qdimacs", TRUE);
    for options in ["", "--cubes 2"] {
        let evidence = "--qbfcert --certificate s.aag --proof s.lrat";
        shell(&desk, &format!("qedbf true.qdimacs --verify {evidence} {options}")).exits(10);
        assert!(desk.read("s.aag").ends_with("\n2 0 0\n4 1 1\n"), "{}", desk.read("s.aag"));
        shell(&desk, "qedbf check true.qdimacs s.aag s.lrat").exits(0);
    }
}

#[test]
fn q_sage_finds_the_answer_at_the_end_of_a_trace() {
    let desk = desk();
    for (file, code, end) in [("outer.qdimacs", 10, "r SAT\n"), ("lost.qdimacs", 20, "r UNSAT\n")] {
        shell(&desk, &format!("depqbf --trace {file} >trace")).exits(code);
        assert!(desk.read("trace").ends_with(end));
        shell(&desk, &format!("qedbf check {file} trace")).exits(0);
    }
}
