//! Named functions of named inputs, in a hashed graph.

use super::Module;
use crate::aiger::{self, Aiger, Encoding};
use formula::{Aig, Edge};
use std::io::{self, Write};

/// The outputs read no variable of the graph but the inputs.
#[derive(Clone, Debug)]
pub struct Functions {
    pub aig: Aig,
    pub inputs: Vec<(String, Edge)>,
    pub outputs: Vec<(String, Edge)>,
}

impl Functions {
    pub fn into_module(self) -> Module {
        Module::new(&self.aig, self.inputs, self.outputs)
    }

    pub fn write_aiger(self, encoding: Encoding, out: &mut dyn Write) -> io::Result<()> {
        let (mut file, mut images) = (Aiger::default(), vec![Edge::FALSE; self.aig.node_count()]);
        for (index, (name, edge)) in self.inputs.into_iter().enumerate() {
            images[edge.node().index()] = file.input_edge(index).negate_if(edge.is_negated());
            file.inputs.push(Some(name));
        }
        for node in self.aig.cone(self.outputs.iter().map(|output| output.1)) {
            let inputs = self.aig.inputs(node).iter().map(|input| input.image_in(&images));
            if let Some(gate) = inputs.reduce(|a, b| file.and(a, b)) {
                images[node.index()] = gate;
            }
        }
        let outputs = self.outputs.into_iter();
        file.outputs = outputs.map(|(name, edge)| (edge.image_in(&images), Some(name))).collect();
        aiger::write(out, &file, encoding)
    }
}
