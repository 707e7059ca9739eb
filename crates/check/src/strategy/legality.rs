//! The rules of the game, which a strategy must keep whether it wins or not.

use formula::{Edge, Formula, Strategy, Var};

/// Variables appear by their names in the user's file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StrategyError {
    #[error("input {0} is not the opponent's variable")]
    OwnInput(String),
    #[error("output {0} is the opponent's variable")]
    ForeignOutput(String),
    #[error("variable {0} is named twice")]
    NamedTwice(String),
    #[error("the function of {output} reads {input}, which is quantified later")]
    ReadsLater { output: String, input: String },
    #[error("a gate or an output reads a node that is not defined before it")]
    UndefinedNode,
    #[error("an input or an output is no variable of the formula")]
    UnknownVariable,
    #[error("the validation CNF needs more than 2^31 variables")]
    TooLarge,
}

pub fn ensure_legal(formula: &Formula, strategy: &Strategy) -> Result<(), StrategyError> {
    check_owners(formula, strategy)?;
    check_order(formula, strategy)
}

/// Two functions for one variable, or a function for the opponent, would rule out some plays.
fn check_owners(formula: &Formula, strategy: &Strategy) -> Result<(), StrategyError> {
    let mut is_named = vec![false; formula.prefix.var_count()];
    let inputs = strategy.inputs.iter().map(|&var| (var, false));
    for (var, is_output) in inputs.chain(strategy.outputs.iter().map(|&(var, _)| (var, true))) {
        let is_named = is_named.get_mut(var.index()).ok_or(StrategyError::UnknownVariable)?;
        let error = match (is_output, formula.prefix.owner(var) == strategy.winner) {
            (false, true) => StrategyError::OwnInput,
            (true, false) => StrategyError::ForeignOutput,
            _ if std::mem::replace(is_named, true) => StrategyError::NamedTwice,
            _ => continue,
        };
        return Err(error(formula.names.of(var).into()));
    }
    Ok(())
}

fn check_order(formula: &Formula, strategy: &Strategy) -> Result<(), StrategyError> {
    let level = |var: Option<Var>| var.map(|var| formula.prefix.level(var));
    // By node: the latest variable that it reads.
    let mut latest: Vec<Option<Var>> = vec![None];
    latest.extend(strategy.inputs.iter().copied().map(Some));
    let read_by = |latest: &[Option<Var>], edge: Edge| {
        latest.get(edge.node().index()).copied().ok_or(StrategyError::UndefinedNode)
    };
    for &[a, b] in &strategy.gates {
        let (a, b) = (read_by(&latest, a)?, read_by(&latest, b)?);
        latest.push(if level(a) < level(b) { b } else { a });
    }
    for &(output, function) in &strategy.outputs {
        let input = read_by(&latest, function)?;
        if let Some(input) = input.filter(|_| level(input) > level(Some(output))) {
            let [output, input] = [output, input].map(|var| formula.names.of(var).into());
            return Err(StrategyError::ReadsLater { output, input });
        }
    }
    Ok(())
}
