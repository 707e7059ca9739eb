//! `qedbf gen lut-mapping`: the FPGA mapping problems of Balabanov, Jiang, Mishchenko and Scholl,
//! "Clauses versus gates in CEGAR-based 2QBF solving" (2016).

mod cuts;

use fastrand::Rng;
use files::Failure;
use formats::output::{formula_from_aig, write_qcir, write_qdimacs};
use formula::{Aig, Edge, Level, Names, Prefix};
use std::path::PathBuf;

const MEANING: &str = "\
The formula says: for all contents of the tables, there is an input on which the network differs
from the function. It is false if the function can be mapped, as it always can with --flips 0.";

#[derive(clap::Args, Debug)]
#[command(after_help = MEANING)]
pub struct Args {
    /// The number of inputs of the function
    #[arg(long, value_name = "N", default_value_t = 6)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=16))]
    inputs: u8,
    /// The number of tables. Each reads the one before it, and inputs of the function
    #[arg(long, value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u8).range(1..=64))]
    tables: u8,
    /// The number of inputs of a table
    #[arg(long, value_name = "K", default_value_t = 4)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=8))]
    table_size: u8,
    /// The number of rows in which the function differs from one that the network can compute
    #[arg(long, value_name = "N", default_value_t = 0)]
    flips: usize,
    /// The most inputs of a cut, which is one variable of the CNF
    #[arg(long, value_name = "K", default_value_t = 5)]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=6))]
    cut_size: u8,
    /// Write the circuit as QCIR, as the ending .qcir also does, and not its cuts as QDIMACS
    #[arg(long)]
    circuit: bool,
    /// Selects the wiring and the function
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// The file to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

pub fn run(args: &Args) -> Result<u8, Failure> {
    if args.table_size > args.inputs {
        return Err(Failure::BadInput("--table-size must not exceed --inputs".into()));
    }
    if args.flips > 1 << args.inputs {
        let rows = 1 << args.inputs;
        return Err(Failure::BadInput(format!("--flips exceeds the {rows} rows of the function")));
    }
    let (prefix, aig, root) = miter(args);
    let is_circuit = args.circuit || files::ending(&args.output).as_deref() == Some("qcir");
    let names = Names::counting(prefix.var_count());
    files::write(&args.output, |out| match is_circuit {
        true => write_qcir(&formula_from_aig(&aig, root, prefix, names), out),
        false => write_qdimacs(&cuts::encode(&prefix, &aig, root, args.cut_size.into()), out),
    })?;
    Ok(0)
}

/// A graph of two-input gates, and the edge that is true where network and function differ.
fn miter(args: &Args) -> (Prefix, Aig, Edge) {
    let rng = &mut Rng::with_seed(args.seed);
    let (input_count, size) = (usize::from(args.inputs), usize::from(args.table_size));
    let bit_count = usize::from(args.tables) << size;
    let prefix = Prefix::new([vec![Level(1); bit_count], vec![Level(2); input_count]].concat());
    let mut aig = Aig::with_prefix(&prefix);
    let variables: Vec<Edge> = prefix.vars().map(Edge::of_var).collect();
    let (bits, inputs) = variables.split_at(bit_count);

    // The tables take the inputs in turn, so that they read as many as they can.
    let mut order: Vec<usize> = (0..input_count).collect();
    rng.shuffle(&mut order);
    let mut turns = order.into_iter().cycle();
    let wiring: Vec<Vec<usize>> = (0..args.tables)
        .map(|at| turns.by_ref().take(size - usize::from(at > 0)).collect())
        .collect();
    let network = |aig: &mut Aig, bits: &[Edge], inputs: &[Edge]| {
        let mut last = None;
        for (wires, contents) in wiring.iter().zip(bits.chunks(1 << size)) {
            let address: Vec<Edge> = wires.iter().map(|&wire| inputs[wire]).chain(last).collect();
            last = Some(look_up(aig, contents, &address));
        }
        last.expect("there is a table")
    };

    let planted: Vec<Edge> = bits.iter().map(|_| Edge::constant(rng.bool())).collect();
    let row = |row: usize| {
        let values: Vec<Edge> =
            (0..input_count).map(|at| Edge::constant(row >> at & 1 == 1)).collect();
        network(&mut aig, &planted, &values)
    };
    let mut truth_table: Vec<Edge> = (0..1 << input_count).map(row).collect();
    for row in rng.choose_multiple(0..truth_table.len(), args.flips) {
        truth_table[row] = !truth_table[row];
    }
    let (function, network) =
        (look_up(&mut aig, &truth_table, inputs), network(&mut aig, bits, inputs));
    let root = aig.xor(network, function);
    (prefix, aig, root)
}

/// A tree of multiplexers. The first edge of `address` is its lowest bit.
fn look_up(aig: &mut Aig, contents: &[Edge], address: &[Edge]) -> Edge {
    let select = |layer: Vec<Edge>, &bit: &Edge| {
        let choose = |pair: &[Edge]| match pair[0] == pair[1] {
            true => pair[0],
            false => aig.ite(bit, pair[1], pair[0]),
        };
        layer.chunks(2).map(choose).collect()
    };
    address.iter().fold(contents.to_vec(), select)[0]
}
