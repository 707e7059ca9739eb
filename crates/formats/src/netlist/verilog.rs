//! Verilog with continuous assignments only, which every tool reads.

use super::Module;
use crate::buses::{self, Bus};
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
    /// With `has_buses`, ports like `key[0]` and `key[1]` are one.
    pub fn write_verilog(&self, has_buses: bool, out: &mut dyn Write) -> io::Result<()> {
        let keywords: rustc_hash::FxHashSet<&str> = KEYWORDS.split(' ').collect();
        let spell = |name: &str| identifier(name, keywords.contains(name));
        let mut names = self.spell(spell);
        names.write_originals("//", out)?;
        let is_input = |port: usize| port < self.circuit.var_count();
        // The name and the range with which each port is declared, if it is.
        let mut ports: Vec<_> = (names.inputs().iter().chain(names.outputs()))
            .map(|name| Some((name.clone(), String::new())))
            .collect();
        for Bus { name, bits } in if has_buses { buses::find(&self.ports) } else { Vec::new() } {
            let fits = |&bit: &usize| is_input(bit) == is_input(bits[0]) && !names.is_renamed(bit);
            let Some(name) = spell(&name).filter(|_| bits.iter().all(fits)) else { continue };
            for (index, &bit) in bits.iter().enumerate() {
                names.respell(bit, format!("{name}[{index}]"));
                ports[bit] = None;
            }
            ports[bits[0]] = Some((name, format!("[{}:0] ", bits.len() - 1)));
        }
        let list = Vec::from_iter(ports.iter().flatten().map(|port| port.0.as_str()));
        writeln!(out, "module strategy (\n  {}\n);", list.join(",\n  "))?;
        for (port, (name, range)) in (0..).zip(&ports).filter_map(|it| Some((it.0, it.1.as_ref()?)))
        {
            writeln!(out, "  {} {range}{name};", if is_input(port) { "input" } else { "output" })?;
        }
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
