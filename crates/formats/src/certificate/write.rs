//! Writes a strategy with the formula's names.

use super::RESULT;
use crate::aiger::{self, Aiger, Encoding};
use formula::{Edge, Formula, Strategy, Var};
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    /// Names as symbols and a last output `result`, as QuAbS, CAQE and CADET write it.
    #[default]
    Named,
    /// Each output is a gate of its own, and in ASCII the index is the variable's number.
    Qbfcert,
}

/// Writes `strategy` so that it reads back with the same gates in the same order. The exception
/// is QBFcert's dialect, which applies [`add_output_gates`] first.
///
/// # Errors
/// Besides those of `out`: QBFcert's dialect needs numbers for names, and an input or an output.
pub fn write(
    out: &mut dyn Write,
    formula: &Formula,
    strategy: &Strategy,
    dialect: Dialect,
    encoding: Encoding,
) -> io::Result<()> {
    let aiger = match dialect {
        Dialect::Named => {
            let mut aiger = with_symbols(formula, strategy.clone());
            aiger.outputs.push((Edge::constant(strategy.winner.goal()), Some(RESULT.into())));
            aiger
        }
        Dialect::Qbfcert => for_qbfcert(formula, strategy.clone(), encoding)?,
    };
    aiger::write(out, &aiger, encoding)
}

/// Makes the last gates copies of the outputs, one for each, unless the outputs are those gates
/// already. The new gates change the validation CNF.
pub fn add_output_gates(strategy: &mut Strategy) {
    let last_gates = (0..strategy.gates.len()).rev().take(strategy.outputs.len());
    let outputs = strategy.outputs.iter().rev().map(|&(_, edge)| edge);
    if !outputs.eq(last_gates.map(|index| strategy.gate_edge(index))) {
        for index in 0..strategy.outputs.len() {
            // QBFcert writes false as `g 0 0`, and some readers take no other gate with a 0.
            let function = strategy.outputs[index].1;
            strategy.gates.push([function, Edge::constant(function != Edge::FALSE)]);
            strategy.outputs[index].1 = strategy.gate_edge(strategy.gates.len() - 1);
        }
    }
}

fn with_symbols(formula: &Formula, strategy: Strategy) -> Aiger {
    let symbol = |var: Var| match formula.names.of(var) {
        // ABC refuses two ports of one name, so this one has the form of QAIGER.
        name if name == RESULT => {
            let is_taken = |it: &String| formula.prefix.vars().any(|v| formula.names.of(v) == *it);
            let levels = (formula.prefix.level(var).0..).step_by(2);
            levels.map(|level| format!("{level} {RESULT}")).find(|symbol| !is_taken(symbol))
        }
        name => Some(name.into_owned()),
    };
    Aiger {
        inputs: strategy.inputs.into_iter().map(symbol).collect(),
        gates: strategy.gates,
        outputs: strategy.outputs.into_iter().map(|(var, edge)| (edge, symbol(var))).collect(),
        indices: Vec::new(),
    }
}

fn for_qbfcert(formula: &Formula, mut strategy: Strategy, encoding: Encoding) -> io::Result<Aiger> {
    let refusal = |cause: String| io::Error::other(format!("QBFcert's dialect {cause}"));
    let number = |var: Var| {
        let name = formula.names.of(var);
        let number = name.parse::<u32>().ok().filter(|&n| n > 0 && n.to_string() == name);
        number.ok_or_else(|| refusal(format!("needs numbers for names, and one is {name:?}")))
    };
    let numbers = formula.prefix.vars().map(number).collect::<io::Result<Vec<u32>>>()?;
    if strategy.inputs.is_empty() && strategy.outputs.is_empty() {
        return Err(refusal("cannot state the answer without a variable".into()));
    }
    add_output_gates(&mut strategy);
    if encoding == Encoding::Binary {
        return Ok(with_symbols(formula, strategy));
    }
    let largest = numbers.iter().copied().max().unwrap_or(0);
    let helpers = strategy.gates.len() - strategy.outputs.len();
    if largest as usize + helpers >= 1 << 31 {
        return Err(refusal("has no indices left above the largest variable".into()));
    }
    let mut indices = vec![0];
    indices.extend(strategy.inputs.iter().map(|var| numbers[var.index()]));
    indices.extend((largest + 1..).take(helpers));
    indices.extend(strategy.outputs.iter().map(|(var, _)| numbers[var.index()]));
    let outputs = strategy.outputs.iter().map(|&(_, edge)| (edge, None)).collect();
    Ok(Aiger { inputs: vec![None; strategy.inputs.len()], gates: strategy.gates, outputs, indices })
}
