//! The circuits that a synthesis gives: its functions, and the condition for a solution.

use crate::series::Context;
use crate::{Config, Input, Outcome, Wanted};
use files::{Failure, fault};
use formats::netlist::Functions;
use formats::output::formula_from_aig;
use formula::{Aig, Edge, Formula, Level, Matrix, Names, Player, Prefix, Strategy};
use simplify::sweep::sweep_functions;
use support::Budget;

const SWEEPING_TICKS: u64 = 10_000_000;

/// The functions of `strategy` with the names of `formula`.
pub fn functions(formula: &Formula, strategy: &Strategy) -> Functions {
    let mut aig = Aig::with_prefix(&universal(strategy.inputs.len()));
    let edges = (0..strategy.inputs.len()).map(|index| strategy.input_edge(index));
    let images =
        aig.add_pairs(&strategy.gates, [Edge::FALSE].into_iter().chain(edges.clone()).collect());
    let name = |var| formula.names.of(var).into_owned();
    let outputs = strategy.outputs.iter().map(|&(var, edge)| (name(var), edge.image_in(&images)));
    let inputs = strategy.inputs.iter().map(|&var| name(var)).zip(edges).collect();
    Functions { aig, inputs, outputs: outputs.collect() }
}

/// The one output `condition`, which is true for the inputs that have a solution. It is the
/// specification with its functions put in, and then swept. Verifying checks the sweep.
pub fn condition(
    formula: &Formula,
    strategy: &Strategy,
    context: Context,
) -> Result<Functions, Failure> {
    let Functions { mut aig, inputs, outputs } = functions(formula, strategy);
    let mut edges = vec![Edge::FALSE; formula.prefix.var_count()];
    let vars = strategy.inputs.iter().chain(strategy.outputs.iter().map(|output| &output.0));
    vars.zip(inputs.iter().chain(&outputs)).for_each(|(var, port)| edges[var.index()] = port.1);
    let exact = match &formula.matrix {
        Matrix::Cnf(cnf) => aig.add_cnf(cnf, |lit| Edge::lookup(&edges, lit)),
        Matrix::Circuit(circuit) => Edge::lookup(&aig.add_circuit(circuit, edges), circuit.output),
    };
    let mut roots = [exact];
    let budget =
        &mut Budget::new(SWEEPING_TICKS + 10 * aig.wire_count() as u64, context.stop.clone());
    let mut aig = sweep_functions(aig, &mut roots, budget);
    if context.config.wanted.verifies && roots[0] != exact {
        let (agree, count) = (!aig.xor(exact, roots[0]), inputs.len());
        let miter = formula_from_aig(&aig, agree, universal(count), Names::counting(count));
        let wanted = Wanted { verifies: true, ..Wanted::default() };
        let config = Config { wanted, ..context.config.clone() };
        match crate::run(Input::Formula(&miter), &config, context.host, context.stop)? {
            Outcome::Unknown(reason) => return Err(Failure::Undecided(reason)),
            Outcome::Decided(decision, _) if decision.finding.winner() == Player::Exists => {}
            Outcome::Decided(..) => return Err(fault("sweeping has changed the condition")),
        }
    }
    Ok(Functions { aig, inputs, outputs: vec![("condition".into(), roots[0])] })
}

fn universal(count: usize) -> Prefix {
    Prefix::new(vec![Level(1); count])
}
