//! Verilog with continuous assignments only, which every tool reads.

use super::Module;
use formula::{GateKind, Lit};
use std::io::{self, Write};

/// The reserved words of IEEE 1364-2005, the short ones of SystemVerilog, and those of Icarus.
const KEYWORDS: &str = "always and assign automatic begin buf bufif0 bufif1 case casex casez cell \
    cmos config deassign default defparam design disable edge else end endcase endconfig \
    endfunction endgenerate endmodule endprimitive endspecify endtable endtask event for force \
    forever fork function generate genvar highz0 highz1 if ifnone incdir include initial inout \
    input instance integer join large liblist library localparam macromodule medium module nand \
    negedge nmos nor noshowcancelled not notif0 notif1 or output parameter pmos posedge primitive \
    pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent rcmos real realtime reg \
    release repeat rnmos rpmos rtran rtranif0 rtranif1 scalared showcancelled signed small \
    specify specparam strong0 strong1 supply0 supply1 table task time tran tranif0 tranif1 tri \
    tri0 tri1 triand trior trireg unsigned use uwire vectored wait wand weak0 weak1 while wire \
    wor xnor xor assert assume before bind bit bool break byte class const cover do enum final \
    int let local logic new null rand ref return soft static string this type until var void with \
    wone wreal";

impl Module {
    /// Writes the module `strategy`. A comment gives the original of each name that is replaced.
    pub fn write_verilog(&self, out: &mut dyn Write) -> io::Result<()> {
        let keywords: rustc_hash::FxHashSet<&str> = KEYWORDS.split(' ').collect();
        let names = self.spell(|name| identifier(name, keywords.contains(name)));
        names.write_originals("//", out)?;
        let ports = [names.inputs(), names.outputs()].concat();
        writeln!(out, "module strategy (\n  {}\n);", ports.join(",\n  "))?;
        names.inputs().iter().try_for_each(|name| writeln!(out, "  input {name};"))?;
        names.outputs().iter().try_for_each(|name| writeln!(out, "  output {name};"))?;
        for (gate, ..) in self.circuit.gates() {
            writeln!(out, "  wire {};", names.wire(gate))?;
        }
        let mut assign = |name: &str, kind, inputs: &[Lit]| {
            let operand = |lit: &Lit| {
                format!("{}{}", if lit.is_negative() { "~" } else { "" }, names.wire(lit.var()))
            };
            let operands: Vec<String> = inputs.iter().map(operand).collect();
            let value = match (kind, &operands[..]) {
                (GateKind::And, []) => "1'b1".into(),
                (GateKind::Or, []) => "1'b0".into(),
                (GateKind::And, _) => operands.join(" & "),
                (GateKind::Or, _) => operands.join(" | "),
                (GateKind::Xor, _) => operands.join(" ^ "),
                (GateKind::Ite, _) => format!("{} ? {}", operands[0], operands[1..].join(" : ")),
            };
            writeln!(out, "  assign {name} = {value};")
        };
        for (gate, kind, inputs) in self.circuit.gates() {
            assign(names.wire(gate), kind, inputs)?;
        }
        for (name, (kind, inputs)) in names.outputs().iter().zip(&self.outputs) {
            assign(name, *kind, inputs)?;
        }
        writeln!(out, "endmodule")
    }
}

/// The standard lets an escaped identifier hold any printable character, but tools stumble over
/// those that start comments, strings and macros. So only harmless ones are escaped, and no
/// keyword, since ABC takes an escaped one for the keyword itself.
fn identifier(name: &str, is_keyword: bool) -> Option<String> {
    let first = name.chars().next().filter(|_| !is_keyword)?;
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    if !first.is_ascii_digit() && name.chars().all(is_word) {
        return Some(name.into());
    }
    let is_harmless = is_word(first) && name.chars().all(|c| is_word(c) || ".[]".contains(c));
    is_harmless.then(|| format!("\\{name} "))
}
