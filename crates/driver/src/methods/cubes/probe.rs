//! A short search, which shows the values of the outermost block that matter most.
//!
//! The clauses of the file seldom show that, since the hard constraints on a first move come from
//! the replies to it.

use engines::cegar::{self, Options};
use engines::{Evidence, Setup};
use formula::{Edge, Formula, Matrix, Node};
use simplify::gates;
use support::{Budget, Justification, StopFlag, View, Workbench};

const GATE_TICKS: u64 = 20_000_000;
const SEARCH_TICKS: u64 = 30_000_000;
/// A longer prefix is a game, in which the splits go on to later blocks.
const MOST_BLOCKS: usize = 4;
/// A step with fewer hints mostly restates a gate.
const FEWEST_HINTS: usize = 6;

/// By literal: its part in falsifying the clauses that the search learns.
pub fn weights(formula: &Formula, stop: &StopFlag) -> Vec<f64> {
    let mut weights = vec![0.0; 2 * formula.prefix.var_count()];
    let Some(outermost) =
        formula.prefix.blocks().first().filter(|_| formula.prefix.blocks().len() <= MOST_BLOCKS)
    else {
        return weights;
    };
    let (view, origins) = match &formula.matrix {
        Matrix::Circuit(_) => (View::of_formula(formula), formula.prefix.vars().collect()),
        Matrix::Cnf(cnf) => {
            let options = gates::Options { keeps_outermost: true, ..Default::default() };
            let budget = &mut Budget::new(GATE_TICKS, stop.clone());
            let found = gates::reconstruct(&formula.prefix, cnf, &options, budget);
            (found.view, found.origins)
        }
    };
    let options = if view.prefix.blocks().len() > 2 { Options::EXPAND } else { Options::LOOKAHEAD };
    let setup = Setup { evidence: Evidence::Journal, seed: 0, calculus: None, runs_alone: false };
    let (vars, mut engine) = (view.prefix.vars(), cegar::start(view, &setup, options));
    // Even an answer would not be the evidence that the parts are to give.
    let _ = engine.run(&mut Budget::new(SEARCH_TICKS, stop.clone()));
    let of_edges = edge_weights(&engine.into_workbench());
    for (var, origin) in
        vars.zip(origins).filter(|it| formula.prefix.level(it.1) == outermost.level)
    {
        for value in [false, true] {
            weights[origin.lit(value).index()] = of_edges[Edge::of_lit(var.lit(value)).index()];
        }
    }
    weights
}

/// Each lemma shares a unit of weight among its edges, and each gate its own among its inputs.
fn edge_weights(Workbench { aig, journal }: &Workbench) -> Vec<f64> {
    let mut weights = vec![0.0; 2 * aig.node_count()];
    for page in (0..journal.page_count()).map(|index| journal.page(index)) {
        for step in page.steps() {
            if let &Justification::Propagation(entry) = step
                && let (clause, hints) = page.propagation_at(entry)
                && hints.len() >= FEWEST_HINTS
            {
                clause
                    .iter()
                    .for_each(|&edge| weights[(!edge).index()] += 1.0 / clause.len() as f64);
            }
        }
    }
    for gate in (0..aig.node_count()).rev().map(Node::new) {
        for edge in [gate.edge(), !gate.edge()] {
            let share = weights[edge.index()] / aig.inputs(gate).len() as f64;
            aig.inputs(gate)
                .iter()
                .for_each(|input| weights[input.negate_if(edge.is_negated()).index()] += share);
        }
    }
    weights
}
