//! Circuits from synthesis tools, and back.

use crate::common::example;
use crate::{desk, shell};

#[test]
fn the_order_of_the_options_is_that_of_the_prefix() {
    let desk = desk();
    desk.write("xor.blif", ".model m\n.inputs x y\n.outputs o\n.names x y o\n01 1\n10 1\n.end\n");
    shell(&desk, "qedbf --verify --exists y --forall x xor.blif").exits(20);
    shell(&desk, "qedbf solve --forall x --exists y xor.blif --certificate s.aag").exits(10);
    shell(&desk, "qedbf check --forall x --exists y xor.blif s.aag").exits(0);
    shell(&desk, "qedbf check --exists y --forall x xor.blif s.aag").exits(1);
    shell(&desk, "qedbf hole.aag").exits(2).complains("give --exists or --forall");
}

#[test]
fn a_variable_named_result_keeps_its_port() {
    let script = "qedbf named-result.qcir --certificate s.aag; qedbf convert s.aag --to verilog";
    shell(&desk(), script).exits(0).prints("assign result = ~x;");
}

#[test]
#[ignore = "needs Yosys; .ci/netlists runs it"]
fn yosys_reads_wide_gates_and_the_example_finds_its_key() {
    let desk = desk();
    let unlock = format!("sh '{}'", example("hardware/unlock.sh"));
    shell(&desk, &unlock).exits(0).prints("s VERIFIED TRUE").prints("the key unlocks");
    shell(&desk, "qedbf check design.blif --exists 'key*' key.aag").exits(0);
    shell(&desk, "qedbf gen domino 20 >d.qdimacs && qedbf reconstruct d.qdimacs -o d.blif")
        .exits(0);
    shell(&desk, "yosys -q -p 'read_blif d.blif'").exits(0);
}
