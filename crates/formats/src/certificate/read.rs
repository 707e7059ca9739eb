//! Finds the formula's variable for each input and output.

use super::RESULT;
use crate::aiger::{self, Aiger, AigerError};
use crate::input::is_name_char;
use formula::{Edge, Formula, Player, Strategy, Var};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate {
    pub strategy: Strategy,
    /// The outputs that name no variable of the formula, and so play no part.
    pub skipped: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum CertificateError {
    #[error(transparent)]
    Aiger(#[from] AigerError),
    #[error("the strategy reads {0:?}, which is no variable of the formula")]
    UnknownInput(String),
    #[error("output {0} has no symbol, and its literal is no variable's")]
    UnnamedOutput(usize),
    #[error("the output `result` is not constant")]
    VaryingResult,
    #[error("no output `result` and no variable of the formula shows which player is to win")]
    NoClaim,
}

/// Reads a strategy for `formula`. A symbol is a variable's name, or a level and a name. Without
/// a symbol, the AIGER index is the name.
pub fn read(bytes: &[u8], formula: &Formula) -> Result<Certificate, CertificateError> {
    read_with_originals(bytes, formula, &[])
}

/// As [`read`], where a symbol that is no name may be the original one from a `#VarName` comment.
pub fn read_with_originals(
    bytes: &[u8],
    formula: &Formula,
    originals: &[(String, String)],
) -> Result<Certificate, CertificateError> {
    let mut aiger = aiger::read(bytes)?;
    let mut variables = Variables::of(formula);
    // A name that QCIR could have spelled was replaced for some other reason.
    for (own, original) in originals.iter().filter(|it| !it.1.chars().all(is_name_char)) {
        if let (Some(var), None) = (variables.find(own), variables.find(original)) {
            variables.0.insert(original.into(), var);
        }
    }
    let claim = take_result(&mut aiger, &variables)?;
    let (mut outputs, mut skipped) = (Vec::new(), Vec::new());
    for (position, (edge, symbol)) in aiger.outputs.iter().enumerate() {
        if symbol.is_none() && (edge.is_constant() || edge.is_negated()) {
            return Err(CertificateError::UnnamedOutput(position));
        }
        let name = name_of(&aiger, *edge, symbol);
        match variables.find(&name) {
            Some(var) => outputs.push((var, *edge)),
            None => skipped.push(name.into_owned()),
        }
    }
    let mut gates = std::mem::take(&mut aiger.gates);
    let edges = gates.iter_mut().flatten().chain(outputs.iter_mut().map(|(_, edge)| edge));
    let inputs = match_inputs(&aiger, &variables, edges)?;
    let prefix = &formula.prefix;
    let winner = claim
        .or(outputs.first().map(|&(var, _)| prefix.owner(var)))
        .or(inputs.first().map(|&var| prefix.owner(var).opponent()))
        .ok_or(CertificateError::NoClaim)?;
    Ok(Certificate { strategy: Strategy { winner, inputs, gates, outputs }, skipped })
}

struct Variables<'a>(FxHashMap<Cow<'a, str>, Var>);

impl Variables<'_> {
    fn of(formula: &Formula) -> Variables<'_> {
        Variables(formula.prefix.vars().map(|var| (formula.names.of(var), var)).collect())
    }

    fn find(&self, symbol: &str) -> Option<Var> {
        let without_level = || {
            let (level, name) = symbol.split_once([' ', '\t'])?;
            level.parse::<u32>().ok().and(self.0.get(name.trim_start()))
        };
        self.0.get(symbol).or_else(without_level).copied()
    }
}

fn name_of<'a>(aiger: &Aiger, edge: Edge, symbol: &'a Option<String>) -> Cow<'a, str> {
    symbol.as_deref().map_or_else(|| (aiger.literal(edge) / 2).to_string().into(), Cow::from)
}

fn take_result(
    aiger: &mut Aiger,
    variables: &Variables,
) -> Result<Option<Player>, CertificateError> {
    match aiger.outputs.last() {
        Some(&(edge, Some(ref name))) if name == RESULT && edge.is_constant() => {
            aiger.outputs.pop();
            Ok(Some(Player::winner_of(edge == Edge::TRUE)))
        }
        Some((_, Some(name))) if name == RESULT && variables.find(RESULT).is_none() => {
            Err(CertificateError::VaryingResult)
        }
        _ => Ok(None),
    }
}

/// The variables of the inputs. One that is unknown and unread is dropped, which moves `edges`.
fn match_inputs<'a>(
    aiger: &Aiger,
    variables: &Variables,
    edges: impl Iterator<Item = &'a mut Edge>,
) -> Result<Vec<Var>, CertificateError> {
    let name = |index: usize| name_of(aiger, aiger.input_edge(index), &aiger.inputs[index]);
    let mut inputs = Vec::new();
    let mut unknown = Vec::new();
    for index in 0..aiger.inputs.len() {
        match variables.find(&name(index)) {
            Some(var) => inputs.push(var),
            None => unknown.push(aiger.input_edge(index).node()),
        }
    }
    for edge in edges {
        match unknown.binary_search(&edge.node()) {
            Ok(_) => {
                return Err(CertificateError::UnknownInput(name(edge.node().index() - 1).into()));
            }
            Err(dropped) => *edge = Edge::from_index(edge.index() - 2 * dropped),
        }
    }
    Ok(inputs)
}
