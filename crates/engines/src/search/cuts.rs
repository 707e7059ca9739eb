//! Cuts the matrix between the stages. The nodes that cross a cut are all that later stages see
//! of earlier ones, so their values are a position of the game.

use super::stages::Stage;
use formula::{Aig, Edge, Node};
use support::{Equivalences, Lemma, Workbench};

/// A gate with so many inputs that read only its own stage gets a gate for these alone.
pub const MANY_RULES: usize = 16;

/// The matrix, with each gate in the stage of its latest variable.
pub struct Cuts {
    pub root: Edge,
    /// By stage: its gates, inputs first.
    pub gates: Vec<Vec<Node>>,
    /// By node.
    pub places: Vec<Place>,
    equivalences: Equivalences,
}

#[derive(Clone, Copy, Default)]
pub struct Place {
    pub stage: u32,
    pub readers: u32,
    /// The stage of the last gate that reads the node. The root is read after all stages.
    pub last_reader: u32,
    /// Whether all variables under the node are of its own stage.
    pub is_closed: bool,
    /// Whether the root reads the node through an even number of negations, and through an odd one.
    pub signs: [bool; 2],
    /// The chance that a random walk down from the root passes the node.
    pub influence: f64,
}

impl Cuts {
    /// Rebuilds each gate as a chain with one link for each stage among its inputs. Then what
    /// crosses a cut for a gate is only whether it is false already.
    pub fn new(bench: &mut Workbench, root: Edge, cone: &[Node], stages: &[Stage]) -> Cuts {
        let mut places = vec![Place::default(); bench.aig.node_count()];
        for (stage, Stage { variables, .. }) in (0..).zip(stages) {
            for variable in variables {
                places[variable.index()] = Place { stage, is_closed: true, ..Place::default() };
            }
        }
        let equivalences = Equivalences::new(places.len());
        let mut cuts = Cuts { root, gates: vec![Vec::new(); stages.len()], places, equivalences };
        for &node in cone {
            if bench.aig.is_gate(node) {
                cuts.rebuild(bench, node);
            }
        }
        cuts.root = cuts.equivalences.image(root);
        cuts.find_readers(&bench.aig);
        cuts
    }

    /// The lemma that `guard` implies the new form of `goal`, given that for the old one.
    pub fn carry(&self, bench: &mut Workbench, guard: Edge, goal: Edge, holds: Lemma) -> Lemma {
        self.equivalences.carry_under(bench, guard, goal, holds)
    }

    pub fn place(&self, node: Node) -> Place {
        self.places[node.index()]
    }

    /// The sum of the widths of all cuts.
    pub fn total_width(&self) -> u64 {
        self.places.iter().map(|it| u64::from(it.last_reader.saturating_sub(it.stage))).sum()
    }

    fn rebuild(&mut self, bench: &mut Workbench, gate: Node) {
        let image = |&input: &Edge| self.equivalences.image(input);
        let mut inputs: Vec<Edge> = bench.aig.inputs(gate).iter().map(image).collect();
        let key = |input: &Edge| self.place(input.node()).stage;
        inputs.sort_by_key(key);
        let links: Vec<&[Edge]> = inputs.chunk_by(|a, b| key(a) == key(b)).collect();
        let (mut parts, mut chain) = (Vec::new(), Edge::TRUE);
        for link in links {
            let (mut closed, mut rest): (Vec<Edge>, Vec<Edge>) =
                link.iter().partition(|input| self.place(input.node()).is_closed);
            if closed.iter().filter(|input| bench.aig.is_gate(input.node())).count() >= MANY_RULES {
                closed = vec![self.and(&mut bench.aig, closed)];
                parts.push(closed[0]);
            }
            rest.extend(closed.into_iter().chain([chain]));
            chain = self.and(&mut bench.aig, rest);
            parts.push(chain);
        }
        self.equivalences.rebuild(bench, gate, &parts);
    }

    fn and(&mut self, aig: &mut Aig, inputs: Vec<Edge>) -> Edge {
        let edge = aig.and(inputs);
        self.places.resize(aig.node_count(), Place::default());
        let places = || aig.inputs(edge.node()).iter().map(|input| self.place(input.node()));
        if let Some(stage) = places().map(|place| place.stage).max() {
            let is_closed = places().all(|place| place.is_closed && place.stage == stage);
            self.places[edge.node().index()] = Place { stage, is_closed, ..Place::default() };
        }
        edge
    }

    fn find_readers(&mut self, aig: &Aig) {
        let root = &mut self.places[self.root.node().index()];
        root.last_reader = self.gates.len() as u32;
        root.influence = 1.0;
        root.signs[usize::from(self.root.is_negated())] = true;
        for gate in aig.cone([self.root]).into_iter().rev().filter(|&node| aig.is_gate(node)) {
            let Place { stage, signs, influence, .. } = self.place(gate);
            self.gates[stage as usize].push(gate);
            for input in aig.inputs(gate) {
                let place = &mut self.places[input.node().index()];
                place.influence += influence / aig.inputs(gate).len() as f64;
                place.readers += 1;
                place.last_reader = place.last_reader.max(stage);
                for (sign, is_read) in signs.into_iter().enumerate() {
                    place.signs[sign ^ usize::from(input.is_negated())] |= is_read;
                }
            }
        }
        self.gates.iter_mut().for_each(|gates| gates.reverse());
    }
}
