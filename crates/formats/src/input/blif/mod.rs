//! Flat BLIF, as Yosys and ABC write it.

mod statements;

use super::ports::{self, NamedBlock, Port};
use super::text::shown;
use super::{Cause, Format, ParseError, Parsed, Warning};
use formula::{Circuit, GateKind, Level, Lit, Player};
use rustc_hash::FxHashMap;
use statements::{Model, Table};

/// Whether the first line that is no comment starts a model. In Limboole's syntax these words are
/// names, but an operator would follow them.
pub fn recognises(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim_ascii);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let mut words = first.split_ascii_whitespace();
    let is_operator = |word: &str| word.starts_with(['&', '|', '/', '-', '<']);
    matches!(words.next(), Some(".model" | ".inputs" | ".outputs"))
        && !words.next().is_some_and(is_operator)
}

pub fn read(text: &str, blocks: &[NamedBlock]) -> Result<Parsed, ParseError> {
    let model = statements::parse(text)?;
    if model.outputs.is_empty() {
        return Err(Cause::NoAigerOutput.into());
    }
    let latches = model.latches.iter().map(|&name| (name, None));
    let inputs: Vec<_> = model.inputs.iter().copied().chain(latches).collect();
    let mut level = Level(0);
    let mut port = |(name, player): (&'_ str, Option<Player>)| {
        if player.is_none() && blocks.is_empty() {
            return Err(Cause::NoPrefix(shown(name)).at(text, name));
        }
        level = player.map_or(level, |player| level.round_up_to(player));
        Ok(level)
    };
    let mut ports = Vec::new();
    for &input in &inputs {
        ports.push(Port { name: input.0.into(), level: port(input)? });
    }
    ports::check_names(&ports).map_err(|(position, cause)| cause.at(text, inputs[position].0))?;
    if !blocks.is_empty() {
        ports::quantify(&mut ports, blocks)?;
    }
    let mut parsed = ports::assemble(&ports, Format::Blif, |circuit, lits| {
        let signals = inputs.iter().map(|it| it.0).zip(lits.into_iter().map(Signal::Known));
        add_gates(&model, signals.collect(), circuit).map_err(|(cause, name)| cause.at(text, name))
    })?;
    let latches = model.latches.len();
    parsed.warnings.extend((latches > 0).then_some(Warning::Latches(latches)));
    parsed.warnings.extend((!model.is_ended).then_some(Warning::NoEnd));
    Ok(parsed)
}

#[derive(Clone, Copy)]
enum Signal {
    /// The index of its table.
    Waiting(usize),
    OnPath,
    Known(Lit),
}

/// Adds the tables under the outputs, each after its inputs. Fails at the mention of a name.
fn add_gates<'a>(
    model: &Model<'a>,
    mut signals: FxHashMap<&'a str, Signal>,
    circuit: &mut Circuit,
) -> Result<Vec<Lit>, (Cause, &'a str)> {
    for (index, &Table { output, .. }) in model.tables.iter().enumerate() {
        if let Some(earlier) = signals.insert(output, Signal::Waiting(index)) {
            let role = if matches!(earlier, Signal::Known(_)) { "an input" } else { "a gate" };
            return Err((Cause::AlreadyDeclared { name: shown(output), role }, output));
        }
    }
    // The open tables, each with the literals of its inputs so far. Below them lie the outputs.
    let (mut path, mut outputs) = (Vec::<(&Table, Vec<Lit>)>::new(), Vec::new());
    loop {
        let (names, lits) = match path.last_mut() {
            Some((table, lits)) => (&table.inputs, lits),
            None => (&model.outputs, &mut outputs),
        };
        let Some(&name) = names.get(lits.len()) else {
            let Some((table, lits)) = path.pop() else { return Ok(outputs) };
            signals.insert(table.output, Signal::Known(add_table(table, &lits, circuit)));
            continue;
        };
        match signals.get(name).copied() {
            Some(Signal::Known(lit)) => lits.push(lit),
            Some(Signal::Waiting(index)) => {
                signals.insert(name, Signal::OnPath);
                path.push((&model.tables[index], Vec::new()));
            }
            Some(Signal::OnPath) => {
                return Err((Cause::GateCycle(format!("{} reads itself", shown(name))), name));
            }
            None => return Err((Cause::Undriven(shown(name)), name)),
        }
    }
}

fn add_table(table: &Table, inputs: &[Lit], circuit: &mut Circuit) -> Lit {
    let gate = match table.rows[..] {
        ["01", "10"] | ["10", "01"] => circuit.push(GateKind::Xor, inputs),
        ["00", "11"] | ["11", "00"] => !circuit.push(GateKind::Xor, inputs),
        _ => {
            let mut join = |kind, lits: Vec<Lit>| match lits[..] {
                [only] => only,
                _ => circuit.push(kind, &lits),
            };
            let cube = |row: &&str| {
                let cells = row.bytes().zip(inputs).filter(|(cell, _)| *cell != b'-');
                join(GateKind::And, cells.map(|(cell, lit)| lit.negate_if(cell == b'0')).collect())
            };
            let cubes = table.rows.iter().map(cube).collect();
            join(GateKind::Or, cubes)
        }
    };
    gate.negate_if(!table.value)
}
