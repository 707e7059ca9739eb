//! AIGER. In QAIGER each input has a symbol `<level> <name>`, and otherwise the user gives a prefix.

use super::ports::{self, NamedBlock, Port};
use super::{Cause, Format, MAX_NUMBER, ParseError, Parsed, Warning};
use crate::aiger::{self, Aiger};
use formula::{Circuit, Edge, GateKind, Level, Lit, Var};
use std::borrow::Cow;

/// Where CADET puts latches and inputs without a level.
const UNCONTROLLABLE: Level = Level(1);

/// `text` is the same as `bytes` for an ASCII file, and empty for a binary one.
pub fn read(bytes: &[u8], text: &str, blocks: &[NamedBlock]) -> Result<Parsed, ParseError> {
    let (aiger, latches) = aiger::read_with_latches(bytes).map_err(|error| {
        locate(Cause::Aiger(error.cause), text, text.lines().nth(error.line - 1))
    })?;
    if aiger.outputs.is_empty() {
        return Err(locate(Cause::NoAigerOutput, text, text.lines().next()));
    }
    let symbols = Symbols { all: &aiger.inputs, inputs: aiger.inputs.len() - latches };
    let at_symbol = |(position, cause)| {
        let key = symbols.key(position);
        let symbol = text.lines().find(|line| line.split_ascii_whitespace().next() == Some(&key));
        locate(cause, text, symbol)
    };
    let mut warnings = Vec::from_iter((latches > 0).then_some(Warning::Latches(latches)));
    let ports = match blocks {
        [] => symbols.with_levels(&mut warnings).map_err(at_symbol)?,
        _ => symbols.with_blocks(blocks)?,
    };
    ports::check_names(&ports).map_err(at_symbol)?;
    let add = |circuit: &mut Circuit, lits| Ok::<_, ParseError>(add_gates(&aiger, circuit, lits));
    let mut parsed = ports::assemble(&ports, Format::Qaiger, add)?;
    parsed.warnings.splice(0..0, warnings);
    Ok(parsed)
}

fn locate(cause: Cause, text: &str, line: Option<&str>) -> ParseError {
    match line {
        Some(line) => cause.at(text, line),
        None => cause.into(),
    }
}

/// Those of the inputs, and then those of the latches.
struct Symbols<'a> {
    all: &'a [Option<String>],
    inputs: usize,
}

impl<'a> Symbols<'a> {
    fn key(&self, position: usize) -> String {
        let latch = position.checked_sub(self.inputs);
        latch.map_or_else(|| format!("i{position}"), |latch| format!("l{latch}"))
    }

    fn plain_port(&self, position: usize) -> Port<'a> {
        let name = self.all[position].as_ref().map_or_else(|| self.key(position).into(), Cow::from);
        Port { name, level: UNCONTROLLABLE }
    }

    fn input_levels(&self) -> impl Iterator<Item = u64> {
        self.all[..self.inputs].iter().flatten().filter_map(|symbol| Some(split(symbol)?.0))
    }

    fn with_blocks(&self, blocks: &[NamedBlock]) -> Result<Vec<Port<'a>>, Cause> {
        if self.inputs > 0 && self.input_levels().count() == self.inputs {
            return Err(Cause::OwnPrefix);
        }
        let mut ports: Vec<Port> = (0..self.all.len()).map(|it| self.plain_port(it)).collect();
        ports::quantify(&mut ports, blocks).map(|()| ports)
    }

    /// Fails with the position of a symbol that is wrong.
    fn with_levels(&self, warnings: &mut Vec<Warning>) -> Result<Vec<Port<'a>>, (usize, Cause)> {
        // CADET marks existential inputs with level 2, and takes any other for universal.
        let follows_cadet =
            self.input_levels().max() == Some(2) && self.input_levels().all(|level| level > 0);
        let (mut ports, mut unmarked) = (Vec::new(), 0);
        for (position, symbol) in self.all.iter().enumerate() {
            let is_latch = position >= self.inputs;
            ports.push(match symbol.as_deref().and_then(split) {
                Some((_, name)) if is_latch => Port { name: name.into(), level: UNCONTROLLABLE },
                Some((level, name)) if level <= MAX_NUMBER.into() => {
                    Port { name: name.into(), level: Level(level as u32) }
                }
                Some(_) => return Err((position, Cause::NumberTooLarge)),
                None if is_latch || follows_cadet => {
                    unmarked += usize::from(!is_latch);
                    self.plain_port(position)
                }
                None => return Err((position, Cause::NoLevel(position))),
            });
        }
        warnings.extend((unmarked > 0).then_some(Warning::UnmarkedInputs(unmarked)));
        Ok(ports)
    }
}

/// The level and the name in a symbol.
fn split(symbol: &str) -> Option<(u64, &str)> {
    let (level, name) = symbol.split_once([' ', '\t'])?;
    let is_number = level.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| (level.parse().unwrap_or(u64::MAX), name.trim_ascii_start()))
}

/// Adds the gates of the file, and before them `or()` if anything reads a constant.
fn add_gates(aiger: &Aiger, circuit: &mut Circuit, inputs: Vec<Lit>) -> Vec<Lit> {
    let mut lits = [vec![Var::new(0).positive()], inputs].concat();
    let outputs = aiger.outputs.iter().map(|&(edge, _)| edge);
    if aiger.gates.iter().flatten().copied().chain(outputs.clone()).any(Edge::is_constant) {
        lits[0] = circuit.push(GateKind::Or, &[]);
    }
    let image = |lits: &[Lit], edge: Edge| lits[edge.node().index()].negate_if(edge.is_negated());
    for gate in &aiger.gates {
        lits.push(circuit.push(GateKind::And, &gate.map(|input| image(&lits, input))));
    }
    outputs.map(|output| image(&lits, output)).collect()
}
