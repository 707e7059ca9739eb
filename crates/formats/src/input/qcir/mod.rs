//! QCIR-G14: parse the statements, order the gates, pull the quantifiers out, number the names.

mod growth;
mod order;
mod placement;
mod prenex;
mod statements;
mod trees;

pub use placement::Prenexing;

use super::text::shown;
use super::{Cause, Format, ParseError, Parsed, ParsedTree, Warning, names_of, sort_if_numbered};
use formula::tree::Tree;
use formula::{Circuit, Formula, GateKind, Level, Lists, Lit, Matrix, Player, Prefix, Var};
use std::borrow::Cow;

pub fn is_name_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// What a name stands for outside all quantifier gates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Undeclared,
    Variable(Level),
    /// The index of its definition.
    Gate(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operator {
    Plain(GateKind),
    /// The operands are the bound names and then the body.
    Quantifier(Player),
}

/// A circuit over names. Here a `Var` is an index into `names`, of a variable or a gate alike.
#[derive(Debug, Default)]
struct Netlist<'a> {
    names: Vec<Cow<'a, str>>,
    roles: Vec<Role>,
    /// The name and operator of each definition.
    gates: Vec<(Var, Operator)>,
    operands: Lists<Lit>,
    /// As in [`Parsed`].
    namesakes: Vec<[Var; 2]>,
}

impl<'a> Netlist<'a> {
    fn add_name(&mut self, name: Cow<'a, str>, role: Role) -> Var {
        self.names.push(name);
        self.roles.push(role);
        Var::new(self.names.len() - 1)
    }

    fn define(&mut self, name: Var, operator: Operator, operands: &[Lit]) {
        self.roles[name.index()] = Role::Gate(self.operands.push(operands) as u32);
        self.gates.push((name, operator));
    }

    fn gate_of(&self, lit: Lit) -> Option<usize> {
        match self.roles[lit.var().index()] {
            Role::Gate(gate) => Some(gate as usize),
            _ => None,
        }
    }

    fn is_quantifier(&self, gate: usize) -> bool {
        matches!(self.gates[gate].1, Operator::Quantifier(_))
    }
}

const TOO_LARGE: Cause = Cause::PrenexTooLarge { limit: prenex::MAX_GROWTH };

pub fn read(text: &str, strategy: Prenexing) -> Result<Parsed, ParseError> {
    let file = statements::parse(text)?;
    let order = order::gates_under_output(&file)?;
    if !order.iter().any(|&gate| file.netlist.is_quantifier(gate)) {
        let mut parsed = assemble(&file.netlist, &order, file.output);
        let name_of = |&gate: &usize| &*file.netlist.names[file.netlist.gates[gate].0.index()];
        parsed.gate_names = Some(names_of(order.iter().map(name_of)));
        parsed.original_names = text.lines().filter_map(original_name).collect();
        return Ok(parsed);
    }
    let prenexed = prenex::prenex(&file.netlist, &order, file.output, file.innermost, strategy);
    prenexed.map(assemble_prenexed).map_err(|gate| TOO_LARGE.at(text, file.definitions[gate]))
}

/// Both names in a line `#VarName 2 : v17`.
fn original_name(line: &str) -> Option<(String, String)> {
    let (own, original) = line.trim_ascii().strip_prefix("#VarName")?.split_once(':')?;
    Some((own.trim_ascii().into(), original.trim_ascii().into()))
}

/// Keeps the quantifier gates in place.
pub fn read_tree(text: &str) -> Result<ParsedTree, ParseError> {
    let file = statements::parse(text)?;
    let order = order::gates_under_output(&file)?;
    if !order.iter().any(|&gate| file.netlist.is_quantifier(gate)) {
        return Ok(assemble(&file.netlist, &order, file.output).into());
    }
    let (tree, warning) = trees::tree_of(&file, &order);
    Ok(ParsedTree { warnings: Vec::from_iter(warning), ..tree.into() })
}

/// Prenexes by the rule for QCIR, with the same names for copies.
pub fn prenex_tree(tree: &Tree, strategy: Prenexing) -> Result<Parsed, ParseError> {
    let (netlist, output) = trees::netlist_of(tree);
    let order = Vec::from_iter(0..netlist.gates.len());
    let prenexed = prenex::prenex(&netlist, &order, output, Level(0), strategy);
    prenexed.map(assemble_prenexed).map_err(|_| TOO_LARGE.into())
}

fn assemble_prenexed((netlist, output): (Netlist, Lit)) -> Parsed {
    let parsed = assemble(&netlist, &Vec::from_iter(0..netlist.gates.len()), output);
    Parsed { is_prenexed: true, ..parsed }
}

/// The formula with the gates of `order`, none of which is a quantifier.
fn assemble(netlist: &Netlist, order: &[usize], output: Lit) -> Parsed {
    let mut is_read = vec![false; netlist.names.len()];
    for operand in order.iter().flat_map(|&gate| &netlist.operands[gate]).chain([&output]) {
        is_read[operand.var().index()] = true;
    }
    let variable = |(name, role): (usize, &Role)| match *role {
        Role::Variable(level) => Some((name, level)),
        Role::Undeclared if is_read[name] => Some((name, Level(0))),
        _ => None,
    };
    let mut variables: Vec<_> = netlist.roles.iter().enumerate().filter_map(variable).collect();
    let name_of = |&(name, _): &(usize, Level)| &*netlist.names[name];
    sort_if_numbered(&mut variables, name_of);

    let mut lits = vec![Var::new(0).positive(); netlist.names.len()];
    for (index, &(name, _)) in variables.iter().enumerate() {
        lits[name] = Var::new(index).positive();
    }
    let image = |lits: &[Lit], lit: Lit| lits[lit.var().index()].negate_if(lit.is_negative());
    let mut circuit = Circuit::new(variables.len());
    let mut inputs = Vec::new();
    for &gate in order {
        let (name, Operator::Plain(kind)) = netlist.gates[gate] else {
            unreachable!("prenexing leaves no quantifier gate")
        };
        inputs.clear();
        inputs.extend(netlist.operands[gate].iter().map(|&operand| image(&lits, operand)));
        lits[name.index()] = circuit.push(kind, &inputs);
    }
    circuit.output = image(&lits, output);

    let formula = Formula {
        prefix: Prefix::new(variables.iter().map(|&(_, level)| level).collect()),
        names: names_of(variables.iter().map(name_of)),
        matrix: Matrix::Circuit(circuit),
    };
    let mut parsed = Parsed::new(formula, Format::Qcir);
    let pairs = netlist.namesakes.iter();
    parsed.namesakes = pairs.map(|pair| pair.map(|name| lits[name.index()].var())).collect();
    variables.retain(|&(name, _)| netlist.roles[name] == Role::Undeclared);
    if let Some(&(first, _)) = variables.first() {
        let first = shown(&parsed.value_names().of(lits[first].var()));
        parsed.warnings.push(Warning::Undeclared { count: variables.len(), first });
    }
    parsed
}
