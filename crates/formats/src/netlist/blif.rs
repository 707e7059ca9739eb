//! The Berkeley Logic Interchange Format, as ABC and Yosys read it.

use super::{Module, Netlist, unused_stem};
use formula::{GateKind, Lit, Player, Var};
use std::borrow::Cow;
use std::io::{self, Write};

impl Netlist {
    /// Writes the matrix with the inputs in the order of the prefix. BLIF has no quantifiers, so
    /// comments give them, and also the original of each name that BLIF cannot spell.
    pub fn write_blif(&self, out: &mut dyn Write) -> io::Result<()> {
        let (stem, output) = (unused_stem(&self.names, "n"), unused_stem(&self.names, "matrix"));
        let spell = |var: Var| match self.name(var) {
            name if is_legal(name) => Cow::Borrowed(name),
            _ => format!("{stem}{}", var.index() + 1).into(),
        };
        let list = |vars: &[Var]| -> String {
            vars.iter().flat_map(|&var| [" ".into(), spell(var)]).collect()
        };
        for (name, number) in self.names.iter().zip(1..).filter(|(name, _)| !is_legal(name)) {
            writeln!(out, "# {stem}{number} is \"{}\"", name.escape_debug())?;
        }
        writeln!(out, ".model qbf")?;
        for block in self.prefix.blocks() {
            let keyword = if block.level.player() == Player::Exists { "exists" } else { "forall" };
            writeln!(out, "# {keyword}\n.inputs{}", list(&block.vars))?;
        }
        writeln!(out, ".outputs {output}")?;
        let mut tables =
            Tables { out: &mut *out, stem: unused_stem(&self.names, "part"), parts: 0 };
        let mut write_table = |name: &str, kind, inputs: &[Lit]| {
            tables.write(name, kind, inputs.iter().map(|&it| (spell(it.var()), it.is_positive())))
        };
        for (gate, kind, inputs) in self.circuit.gates() {
            write_table(&spell(gate), kind, inputs)?;
        }
        write_table(&output, GateKind::And, &[self.circuit.output])?;
        writeln!(out, ".end")
    }
}

impl Module {
    /// A comment gives the original of each name that BLIF cannot spell.
    pub fn write_blif(&self, out: &mut dyn Write) -> io::Result<()> {
        let names = self.spell(|name| is_legal(name).then(|| name.into()));
        names.write_originals("#", out)?;
        writeln!(out, ".model strategy")?;
        for (keyword, ports) in [(".inputs", names.inputs()), (".outputs", names.outputs())] {
            if !ports.is_empty() {
                writeln!(out, "{keyword} {}", ports.join(" "))?;
            }
        }
        let mut tables =
            Tables { out: &mut *out, stem: unused_stem(&self.ports, "part"), parts: 0 };
        let mut write_table = |name: &str, kind, inputs: &[Lit]| {
            let signal = |lit: &Lit| (names.wire(lit.var()).into(), lit.is_positive());
            tables.write(name, kind, inputs.iter().map(signal))
        };
        for (gate, kind, inputs) in self.circuit.gates() {
            write_table(names.wire(gate), kind, inputs)?;
        }
        for (name, (kind, inputs)) in names.outputs().iter().zip(&self.outputs) {
            write_table(name, *kind, inputs)?;
        }
        writeln!(out, ".end")
    }
}

/// The most inputs of a table that Yosys reads.
const MAX_WIDTH: usize = 12;

/// A name, and whether it is read as it is or negated.
type Signal<'a> = (Cow<'a, str>, bool);

/// Writes gates, and a wide one as a tree of tables.
struct Tables<'a> {
    out: &'a mut dyn Write,
    /// How the names inside those trees start.
    stem: String,
    parts: usize,
}

impl Tables<'_> {
    fn write<'a>(
        &mut self,
        name: &str,
        kind: GateKind,
        inputs: impl Iterator<Item = Signal<'a>>,
    ) -> io::Result<()> {
        let mut inputs: Vec<Signal> = inputs.collect();
        while inputs.len() > MAX_WIDTH {
            let write_part = |chunk: &[Signal]| {
                self.parts += 1;
                let part = format!("{}{}", self.stem, self.parts);
                self.write_narrow(&part, kind, chunk).map(|()| (part.into(), true))
            };
            inputs = inputs.chunks(MAX_WIDTH).map(write_part).collect::<io::Result<_>>()?;
        }
        self.write_narrow(name, kind, &inputs)
    }

    fn write_narrow(&mut self, name: &str, kind: GateKind, inputs: &[Signal]) -> io::Result<()> {
        let lit = |(own, is_positive): &Signal| {
            Var::new(inputs.iter().take_while(|other| other.0 != *own).count()).lit(*is_positive)
        };
        let (vars, rows) = table(kind, &Vec::from_iter(inputs.iter().map(lit)));
        let list: String = vars.iter().flat_map(|var| [" ", &inputs[var.index()].0]).collect();
        write!(self.out, ".names{list} {name}\n{rows}")
    }
}

fn is_legal(name: &str) -> bool {
    let is_special = |c: char| c.is_whitespace() || c.is_control() || "#\\=".contains(c);
    !name.is_empty() && !name.starts_with('.') && !name.contains(is_special)
}

/// The distinct inputs of a gate, and the rows of its cover.
fn table(kind: GateKind, inputs: &[Lit]) -> (Vec<Var>, String) {
    let (cubes, value) = match kind {
        GateKind::And => (vec![inputs.to_vec()], true),
        GateKind::Or => (vec![inputs.iter().map(|&input| !input).collect()], false),
        GateKind::Xor => (vec![vec![inputs[0], !inputs[1]], vec![!inputs[0], inputs[1]]], true),
        GateKind::Ite => (vec![vec![inputs[0], inputs[1]], vec![!inputs[0], inputs[2]]], true),
    };
    let mut vars: Vec<Var> = inputs.iter().map(|input| input.var()).collect();
    vars.sort_unstable();
    vars.dedup();
    let row = |cube: &Vec<Lit>| {
        let mut row = vec!['-'; vars.len()];
        for lit in cube {
            let digit = if lit.is_positive() { '1' } else { '0' };
            let cell = &mut row[vars.partition_point(|&var| var < lit.var())];
            if ![digit, '-'].contains(&std::mem::replace(cell, digit)) {
                return None;
            }
        }
        Some(format!("{} {}\n", String::from_iter(row), u8::from(value)))
    };
    let rows: String = cubes.iter().filter_map(row).collect();
    if vars.is_empty() || rows.is_empty() {
        // A constant has no inputs, and a row only if it is true.
        let is_true = rows.is_empty() != value;
        return (Vec::new(), if is_true { "1\n" } else { "" }.into());
    }
    (vars, rows)
}
