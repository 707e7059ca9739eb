//! Outputs that are no plain new files.

use crate::{desk, shell};

#[test]
fn a_link_to_a_descriptor_writes_to_it() {
    let desk = desk();
    let script = "ln -s /dev/stdout out.aag; { echo before; qedbf outer.qcir --certificate out.aag
        echo after; } >log";
    shell(&desk, script).exits(0);
    let log = desk.read("log");
    assert!(log.starts_with("before\naag "), "{log}");
    assert!(log.ends_with("result\ns cnf 1 3 2\nV -1 0\nV 2 0\nafter\n"), "{log}");

    let script = "ln -s /dev/fd/3 three.aag; qedbf outer.qcir --certificate three.aag 3>>log";
    shell(&desk, script).exits(10);
    assert!(desk.read("log").contains("after\naag "));
}

#[test]
fn a_file_that_cannot_take_its_place_loses_nothing() {
    let desk = desk();
    // The outputs are created before the formula is opened.
    let script = "mkfifo pipe; { mkdir s.aag; cat outer.qcir; } >pipe &
        qedbf pipe --certificate s.aag --proof s.lrat";
    shell(&desk, script).exits(2).prints("s cnf 1").complains("the content is in ");
    shell(&desk, "qedbf check outer.qcir .qedbf-* s.lrat").exits(0);
}
