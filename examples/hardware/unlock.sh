#!/bin/sh
# Finds the key of a locked multiplier, and has Yosys prove that the design works with it.
# It needs qedbf and yosys, and leaves its files in the current folder.
set -eu
cp "$(dirname "$0")/locked.v" design.v

# From Verilog to a circuit, with operands of 4 bits.
yosys -q -p 'read_verilog design.v; chparam -set W 4 top; synth -flatten -top top; aigmap
    write_aiger -symbols design.aig; write_blif design.blif'

# Is there a key with which `ok` holds for all other inputs? Exit code 10 says yes.
qedbf design.aig --exists key --verify --certificate key.aag || [ $? = 10 ]
qedbf check design.aig --exists key key.aag

# Back to hardware: the key as a module with constant outputs, which drives the design.
qedbf convert key.aag --only 'key*' -o key.blif
cat >unlocked.v <<'END'
module unlocked (input [3:0] a, b, output ok);
  wire [15:0] key;
  strategy found (.key(key));
  top locked (.key(key), .a(a), .b(b), .ok(ok));
endmodule
END
yosys -q -p 'read_verilog design.v; chparam -set W 4 top; read_blif -wideports key.blif
    read_verilog unlocked.v; prep -flatten -top unlocked; sat -verify -prove ok 1'
echo "Yosys proves that the key unlocks the design."
