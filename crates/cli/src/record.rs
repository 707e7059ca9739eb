//! The record of `preprocess`, which lifts a strategy or an outer move back to the user's formula.
//! `docs/preprocessing.md` defines the format.

use formats::output::Numbering;
use formula::{Aig, Cnf, Edge, Formula, Level, Lit, Matrix, Names, Player, Prefix, Strategy, Var};
use serde::{Deserialize, Serialize};
use simplify::preprocess::Preprocessed;
use std::io::{self, Write};

const FORMAT: &str = "qedbf-record";
const VERSION: u32 = 1;

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("this is no record of `qedbf preprocess`: {0}")]
    Syntax(#[from] serde_json::Error),
    #[error("this is no record of `qedbf preprocess`: its format is not \"{FORMAT}\"")]
    Format,
    #[error("the record has version {0}, and this qedbf reads version {VERSION}")]
    Version(u32),
    #[error("the record belongs to another formula")]
    OtherFormula,
    #[error("the record is damaged: {0}")]
    Damaged(&'static str),
}

#[derive(Debug, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

/// Variables are DIMACS numbers, as in the simplified formula.
#[derive(Debug, Deserialize, Serialize)]
pub struct Record {
    format: String,
    version: u32,
    digest: String,
    /// Each variable of the simplified formula, with its level there.
    kept: Vec<(u32, u32)>,
    #[serde(rename = "true")]
    for_true: Lifter,
    #[serde(rename = "false")]
    for_false: Lifter,
}

/// A circuit in AIGER literals. An input of the winner stands for its function in the simplified
/// formula.
#[derive(Debug, Deserialize, Serialize)]
struct Lifter {
    inputs: Vec<u32>,
    gates: Vec<Vec<u32>>,
    outputs: Vec<(u32, u32)>,
}

impl Record {
    /// `result` must have been made without expansion.
    pub fn new(formula: &Formula, result: &Preprocessed) -> Record {
        let numbering = Numbering::of(formula);
        let origins = result.origins.iter().map(|&var| numbering.number(var));
        Record {
            format: FORMAT.into(),
            version: VERSION,
            digest: digest(formula, &numbering),
            kept: origins.zip(result.prefix.levels().iter().map(|level| level.0)).collect(),
            for_true: Lifter::new(formula, &numbering, result, Player::Exists),
            for_false: Lifter::new(formula, &numbering, result, Player::Forall),
        }
    }

    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        serde_json::to_writer(&mut *out, self)?;
        writeln!(out)
    }

    pub fn read(text: &str, formula: &Formula) -> Result<Record, RecordError> {
        match serde_json::from_str(text)? {
            Header { format, .. } if format != FORMAT => return Err(RecordError::Format),
            Header { version: VERSION, .. } => {}
            Header { version, .. } => return Err(RecordError::Version(version)),
        }
        let record: Record = serde_json::from_str(text)?;
        let numbering = Numbering::of(formula);
        if record.digest != digest(formula, &numbering) {
            return Err(RecordError::OtherFormula);
        }
        let fits = |&(number, level): &(u32, u32)| {
            numbering.var(number).is_some() && level as usize <= numbering.var_count()
        };
        match record.kept.iter().all(fits) {
            true => Ok(record),
            false => Err(RecordError::Damaged("a kept variable or its level does not exist")),
        }
    }

    /// The prefix and the names of the simplified formula, with no clauses.
    pub fn outline(&self) -> Formula {
        Formula {
            prefix: Prefix::new(self.kept.iter().map(|entry| Level(entry.1)).collect()),
            names: Names::Numbers(self.kept.iter().map(|entry| entry.0).collect()),
            matrix: Matrix::Cnf(Cnf::default()),
        }
    }

    /// The strategy for `formula`, from a legal one for the [`Record::outline`].
    pub fn lift(&self, formula: &Formula, strategy: &Strategy) -> Result<Strategy, RecordError> {
        let (numbering, winner) = (Numbering::of(formula), strategy.winner);
        let origin = |var: Var| variable(&numbering, self.kept[var.index()].0);
        let mut aig = Aig::with_prefix(&formula.prefix);
        let mut terms = vec![Edge::FALSE; numbering.var_count()];
        for var in formula.prefix.vars().filter(|&var| formula.prefix.owner(var) != winner) {
            terms[var.index()] = Edge::of_var(var);
        }
        let mut nodes = vec![Edge::FALSE];
        for &var in &strategy.inputs {
            nodes.push(terms[origin(var)?.index()]);
        }
        for gate in &strategy.gates {
            nodes.push(aig.and([image(&nodes, gate[0].index())?, image(&nodes, gate[1].index())?]));
        }
        for &(var, function) in &strategy.outputs {
            terms[origin(var)?.index()] = image(&nodes, function.index())?;
        }
        let lifter = if winner.goal() { &self.for_true } else { &self.for_false };
        let functions = lifter.apply(&numbering, &mut aig, &terms)?;
        let is_winners = |var: Var| {
            var.index() < formula.prefix.var_count() && formula.prefix.owner(var) == winner
        };
        if !functions.iter().all(|function| is_winners(function.0)) {
            return Err(RecordError::Damaged("a function is for the wrong player"));
        }
        Ok(certify::strategy::from_functions(&formula.prefix, winner, &aig, &functions))
    }
}

impl Lifter {
    fn new(
        formula: &Formula,
        numbering: &Numbering,
        result: &Preprocessed,
        winner: Player,
    ) -> Lifter {
        let mut aig = Aig::default();
        let mut terms = vec![Edge::FALSE; result.levels.len()];
        let is_losers = |index: &usize| result.levels[*index].player() != winner;
        let losers = (0..terms.len()).filter(is_losers);
        let kept = result.origins.iter().map(|var| var.index()).filter(|index| !is_losers(index));
        let inputs: Vec<usize> = losers.chain(kept).collect();
        for &index in &inputs {
            terms[index] = aig.add_variable(result.levels[index]);
        }
        result.undo(winner, &mut aig, &mut terms);

        let winners = formula.prefix.vars().filter(|&var| formula.prefix.owner(var) == winner);
        let winners: Vec<Var> = winners.collect();
        let mut cone = aig.cone(winners.iter().map(|var| terms[var.index()]));
        cone.retain(|&node| aig.is_gate(node));
        let mut numbers: Vec<u32> = (0..aig.node_count() as u32).collect();
        for (position, gate) in cone.iter().enumerate() {
            numbers[gate.index()] = (1 + inputs.len() + position) as u32;
        }
        let literal = |edge: &Edge| 2 * numbers[edge.node().index()] + u32::from(edge.is_negated());
        let output = |&var: &Var| (numbering.number(var), literal(&terms[var.index()]));
        Lifter {
            inputs: inputs.iter().map(|&index| numbering.number(Var::new(index))).collect(),
            gates: cone.iter().map(|&it| aig.inputs(it).iter().map(literal).collect()).collect(),
            outputs: winners.iter().map(output).collect(),
        }
    }

    /// The outputs, with `terms` for the inputs.
    fn apply(
        &self,
        numbering: &Numbering,
        aig: &mut Aig,
        terms: &[Edge],
    ) -> Result<Vec<(Var, Edge)>, RecordError> {
        let mut nodes = vec![Edge::FALSE];
        for &number in &self.inputs {
            nodes.push(terms[variable(numbering, number)?.index()]);
        }
        for gate in &self.gates {
            let inputs = gate.iter().map(|&literal| image(&nodes, literal as usize));
            nodes.push(aig.and(inputs.collect::<Result<Vec<_>, _>>()?));
        }
        let function = |&(number, literal): &(u32, u32)| {
            Ok((variable(numbering, number)?, image(&nodes, literal as usize)?))
        };
        self.outputs.iter().map(function).collect()
    }
}

fn variable(numbering: &Numbering, number: u32) -> Result<Var, RecordError> {
    numbering.var(number).ok_or(RecordError::Damaged("a variable does not exist"))
}

fn image(nodes: &[Edge], literal: usize) -> Result<Edge, RecordError> {
    let node =
        nodes.get(literal / 2).ok_or(RecordError::Damaged("a literal is not yet defined"))?;
    Ok(node.negate_if(literal % 2 == 1))
}

/// 64-bit FNV-1a over the clauses and then the blocks. It catches mix-ups, and proves nothing.
fn digest(formula: &Formula, numbering: &Numbering) -> String {
    let (prefix, cnf) = formula.clausal_form();
    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    let mut feed = |lits: &[Lit]| {
        let numbers = lits.iter().map(|&lit| numbering.dimacs(lit)).chain([0]);
        for byte in numbers.flat_map(i32::to_le_bytes) {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    };
    cnf.iter().for_each(&mut feed);
    for block in prefix.blocks() {
        let lits = block.vars.iter().map(|var| var.lit(block.level.player().goal()));
        feed(&lits.collect::<Vec<_>>());
    }
    format!("{hash:016x}")
}
