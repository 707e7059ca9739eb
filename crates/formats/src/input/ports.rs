//! The inputs of an AIGER or BLIF circuit, and the prefix that the user gives them.

use super::text::shown;
use super::{Cause, Format, Parsed, Warning, names_of, sort_if_numbered};
use crate::patterns::Chooser;
use formula::{Circuit, Formula, GateKind, Level, Lit, Matrix, Player, Prefix, Var};
use rustc_hash::FxHashSet;
use std::borrow::Cow;

/// One `--exists` or `--forall`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedBlock {
    pub player: Player,
    /// A list for a [`Chooser`], in which `k` also stands for all bits `k[...]`.
    pub names: String,
}

pub struct Port<'a> {
    pub name: Cow<'a, str>,
    pub level: Level,
}

/// Fails with the position of a port whose name is unfit or taken.
pub fn check_names(ports: &[Port]) -> Result<(), (usize, Cause)> {
    let mut names = FxHashSet::default();
    for (position, Port { name, .. }) in ports.iter().enumerate() {
        if name.contains(char::is_control) {
            return Err((position, Cause::unexpected("a name without control characters", name)));
        }
        if !names.insert(&**name) {
            return Err((position, Cause::AlreadyDeclared { name: shown(name), role: "an input" }));
        }
    }
    Ok(())
}

/// Gives each port the level of the first block that names it. The others form one more block.
pub fn quantify(ports: &mut [Port], blocks: &[NamedBlock]) -> Result<(), Cause> {
    let chooser = Chooser::new(ports.iter().map(|port| &*port.name));
    let (mut levels, mut level) = (vec![None; ports.len()], Level(0));
    for block in blocks {
        level = level.round_up_to(block.player);
        for pattern in chooser.patterns(&block.names) {
            let bits = || chooser.fitting(&format!("{pattern}[*"));
            let Some(named) = chooser.fitting(pattern).or_else(bits) else {
                let first = ports.first().map_or("absent".into(), |port| shown(&port.name));
                return Err(Cause::NoSuchInput { pattern: shown(pattern), first });
            };
            named.into_iter().for_each(|position| _ = levels[position].get_or_insert(level));
        }
    }
    for (port, own) in ports.iter_mut().zip(levels) {
        port.level = own.unwrap_or(Level(level.0 + 1));
    }
    Ok(())
}

/// The formula whose matrix is the conjunction of the outputs. `add_gates` gets the literal of
/// each port, and returns the outputs.
pub fn assemble<E>(
    ports: &[Port],
    format: Format,
    add_gates: impl FnOnce(&mut Circuit, Vec<Lit>) -> Result<Vec<Lit>, E>,
) -> Result<Parsed, E> {
    let mut variables: Vec<(usize, &Port)> = ports.iter().enumerate().collect();
    sort_if_numbered(&mut variables, |(_, port)| &port.name);
    let mut lits = vec![Var::new(0).positive(); ports.len()];
    for (index, &(position, _)) in variables.iter().enumerate() {
        lits[position] = Var::new(index).positive();
    }
    let mut circuit = Circuit::new(ports.len());
    let outputs = add_gates(&mut circuit, lits)?;
    circuit.output = match outputs[..] {
        [only] => only,
        _ => circuit.push(GateKind::And, &outputs),
    };
    let levels: Vec<Level> = variables.iter().map(|(_, port)| port.level).collect();
    let symbol_levels = (format == Format::Qaiger).then(|| levels.iter().map(|it| it.0).collect());
    let formula = Formula {
        prefix: Prefix::new(levels),
        names: names_of(variables.iter().map(|(_, port)| &*port.name)),
        matrix: Matrix::Circuit(circuit),
    };
    let warnings = (outputs.len() > 1).then_some(Warning::SeveralOutputs(outputs.len()));
    Ok(Parsed { warnings: Vec::from_iter(warnings), symbol_levels, ..Parsed::new(formula, format) })
}
