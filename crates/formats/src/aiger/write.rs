//! Writes AIGER.

use super::{Aiger, Encoding};
use crate::output::push_varint;
use std::io::{self, Write};

/// Writes the gates in their order. Binary AIGER ignores `indices`, and puts the later input of
/// each gate first.
pub fn write(out: &mut dyn Write, aiger: &Aiger, encoding: Encoding) -> io::Result<()> {
    let (inputs, outputs, gates) = (aiger.inputs.len(), aiger.outputs.len(), aiger.gates.len());
    if encoding == Encoding::Ascii {
        let largest = aiger.indices.iter().max().map_or(inputs + gates, |&index| index as usize);
        writeln!(out, "aag {largest} {inputs} 0 {outputs} {gates}")?;
        write_ascii(out, aiger)?;
    } else {
        writeln!(out, "aig {} {inputs} 0 {outputs} {gates}", inputs + gates)?;
        write_binary(out, aiger)?;
    }
    write_symbols(out, 'i', aiger.inputs.iter())?;
    write_symbols(out, 'o', aiger.outputs.iter().map(|(_, symbol)| symbol))
}

fn write_ascii(out: &mut dyn Write, aiger: &Aiger) -> io::Result<()> {
    let inputs = (0..aiger.inputs.len()).map(|index| aiger.input_edge(index));
    for edge in inputs.chain(aiger.outputs.iter().map(|&(edge, _)| edge)) {
        writeln!(out, "{}", aiger.literal(edge))?;
    }
    for (index, &[a, b]) in aiger.gates.iter().enumerate() {
        let [gate, a, b] = [aiger.gate_edge(index), a, b].map(|edge| aiger.literal(edge));
        writeln!(out, "{gate} {a} {b}")?;
    }
    Ok(())
}

fn write_binary(out: &mut dyn Write, aiger: &Aiger) -> io::Result<()> {
    for (edge, _) in &aiger.outputs {
        writeln!(out, "{}", edge.index())?;
    }
    let mut bytes = Vec::with_capacity(4 * aiger.gates.len());
    for (index, &[a, b]) in aiger.gates.iter().enumerate() {
        let [gate, first, second] = [aiger.gate_edge(index), a.max(b), a.min(b)];
        push_varint(&mut bytes, (gate.index() - first.index()) as u64);
        push_varint(&mut bytes, (first.index() - second.index()) as u64);
    }
    out.write_all(&bytes)
}

fn write_symbols<'a>(
    out: &mut dyn Write,
    kind: char,
    symbols: impl Iterator<Item = &'a Option<String>>,
) -> io::Result<()> {
    for (position, symbol) in symbols.enumerate() {
        if let Some(name) = symbol {
            writeln!(out, "{kind}{position} {name}")?;
        }
    }
    Ok(())
}
