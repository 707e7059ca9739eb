//! Writes circuits with named gates, for solvers, synthesis tools and the eye.

mod blif;
mod dot;
mod functions;
mod module;
mod verilog;

pub use functions::Functions;
pub use module::Module;

use crate::output;
use formula::{Circuit, Formula, Matrix, Names, Prefix, Var};
use rustc_hash::FxHashSet;
use std::io::{self, Write};

/// A prenex circuit with a distinct name for each variable and each gate.
#[derive(Clone, Debug)]
pub struct Netlist {
    prefix: Prefix,
    circuit: Circuit,
    names: Vec<String>,
}

impl Netlist {
    /// `names` has an entry for each variable and then for each gate. Where it is missing or
    /// repeats an earlier one, a number above all other numeric names takes its place.
    pub fn new(prefix: Prefix, circuit: Circuit, names: Vec<Option<String>>) -> Netlist {
        assert_eq!(names.len(), circuit.var_count() + circuit.gate_count());
        let numbers = names.iter().flatten().filter_map(|name| name.parse::<u32>().ok());
        let mut next = numbers.max().map_or(0, u64::from);
        let given: FxHashSet<&str> = names.iter().flatten().map(String::as_str).collect();
        let mut unused = given.clone();
        let mut fresh = || loop {
            next += 1;
            if !given.contains(next.to_string().as_str()) {
                return next.to_string();
            }
        };
        let kept = names.iter().map(|name| name.as_deref().filter(|name| unused.remove(name)));
        let names = kept.map(|name| name.map_or_else(&mut fresh, str::to_owned)).collect();
        Netlist { prefix, circuit, names }
    }

    /// The circuit as a formula, whose names go on past the variables to the gates.
    pub fn into_formula(self) -> Formula {
        let (names, matrix) = (Names::Text(self.names), Matrix::Circuit(self.circuit));
        Formula { prefix: self.prefix, names, matrix }
    }

    pub fn write_qcir(self, out: &mut dyn Write) -> io::Result<()> {
        output::write_qcir(&self.into_formula(), out)
    }

    fn name(&self, var: Var) -> &str {
        &self.names[var.index()]
    }
}

/// `wanted`, with as many underscores as it takes for no name to start with it.
fn unused_stem(names: &[String], wanted: &str) -> String {
    let tails = names.iter().filter_map(|name| name.strip_prefix(wanted));
    let longest = tails.map(|tail| tail.bytes().take_while(|&byte| byte == b'_').count()).max();
    wanted.to_owned() + &"_".repeat(longest.map_or(0, |count| count + 1))
}
