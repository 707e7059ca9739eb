//! Reads a strategy without its formula, and simplifies it.

use files::Failure;
use formats::aiger::{self, Aiger};
use formats::input::text;
use formats::netlist::Functions;
use formats::patterns::Chooser;
use formula::{Aig, Edge, Level};
use simplify::sweep::sweep_functions;
use std::io::Read;
use std::path::Path;
use support::{Budget, StopFlag};

const SWEEPING_TICKS: u64 = 200_000_000;

/// With `only`, there are just those outputs, and the inputs that they read.
pub fn read(path: &Path, only: &[String]) -> Result<Functions, Failure> {
    let mut bytes = Vec::new();
    files::open(path)?.read_to_end(&mut bytes).map_err(|error| files::failure_in(path, error))?;
    if !aiger::recognises(&bytes) {
        let cause = "Verilog, BLIF, DOT and --only are written from a strategy in AIGER, such as \
            --certificate gives; for the circuit of a CNF, use `qedbf reconstruct`";
        return Err(files::failure_in(path, cause));
    }
    let file = aiger::read(&bytes)
        .map_err(|error| files::failure_in(path, text::printable(&error.to_string())))?;
    let (aig, edges) = graph_of(&file);
    let name = |edge: Edge, symbol: &Option<String>| {
        let name = symbol.as_deref().map(formats::certificate::name_in);
        name.map_or_else(|| (file.literal(edge) / 2).to_string(), String::from)
    };
    let mut names: Vec<String> = file.outputs.iter().map(|it| name(it.0, &it.1)).collect();
    let mut roots: Vec<Edge> = file.outputs.iter().map(|it| it.0.image_in(&edges)).collect();
    if !only.is_empty() {
        let chooser = Chooser::new(names.iter().map(String::as_str));
        let mut chosen = chooser.choose(only).map_err(|pattern| {
            let cause = format!("the strategy has no function for `{}`", text::shown(pattern));
            files::failure_in(path, cause)
        })?;
        chosen.sort_unstable();
        (names, roots) = chosen.iter().map(|&at| (names[at].clone(), roots[at])).unzip();
    }
    let budget = &mut Budget::new(SWEEPING_TICKS, StopFlag::default());
    let aig = sweep_functions(aig, &mut roots, budget);
    let cone = aig.cone(roots.iter().copied());
    let inputs = file.inputs.iter().enumerate().map(|(index, symbol)| {
        let edge = file.input_edge(index);
        (name(edge, symbol), edge)
    });
    let inputs = inputs.filter(|it| only.is_empty() || cone.binary_search(&it.1.node()).is_ok());
    Ok(Functions { inputs: inputs.collect(), outputs: names.into_iter().zip(roots).collect(), aig })
}

/// The graph, and its edge for each node of the file. Each input has a level of its own, so that
/// sweeping makes no function read a later input than it did.
fn graph_of(file: &Aiger) -> (Aig, Vec<Edge>) {
    let (mut aig, mut edges) = (Aig::default(), vec![Edge::FALSE]);
    edges.extend((0..file.inputs.len()).map(|index| aig.add_variable(Level(index as u32))));
    let edges = aig.add_pairs(&file.gates, edges);
    (aig, edges)
}
