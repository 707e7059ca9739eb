//! Splits a view into components that can be decided apart.
//!
//! One player needs all conjuncts of the root, or of its negation. Conjuncts that share none of that
//! player's variables do not get in each other's way. So the player wins the view by winning each
//! component, and loses it with any one.

use formula::{Aig, Circuit, Cnf, Edge, Formula, GateKind, Lit, Matrix, Node, Partition};
use formula::{Player, Prefix, Strategy, Var};
use rustc_hash::{FxHashMap, FxHashSet};
use support::conjuncts::spine_and_leaves;
use support::{Pages, View};

/// Smaller components are put together, as each run has a cost of its own.
pub const SMALLEST_WIRES: usize = 2000;

#[derive(Clone, Debug)]
pub struct Components {
    pub view: View,
    pub needs_all: Player,
    /// The gates that conjoin the conjuncts, readers first.
    pub conjunctions: Vec<Edge>,
    /// The conjuncts of each component, the smallest first.
    pub groups: Vec<Vec<Edge>>,
}

/// A component as a formula of its own.
pub struct Component {
    pub formula: Formula,
    /// The view's variable for each of its variables.
    pub origins: Vec<Var>,
}

/// Components that are solved, and decide their view.
#[derive(Clone, Debug)]
pub struct Decided {
    pub components: Components,
    pub winner: Player,
    /// The variables of the view that the winner makes true at the start of a component.
    pub true_vars: Vec<Var>,
    pub won: Vec<Won>,
    pub proofs: Pages,
    /// That of the constant which is left.
    pub prefix: Prefix,
}

/// The evidence for one component.
#[derive(Clone, Debug)]
pub struct Won {
    pub group: usize,
    /// With a strategy, the proof is its LRAT proof. Otherwise it is a `.qed` proof.
    pub strategy: Option<Strategy>,
    /// Its page in [`Decided::proofs`].
    pub proof: usize,
}

/// Whether splitting is worth it, given the sizes of the largest part and of the whole.
fn pays(largest: usize, total: usize) -> bool {
    4 * largest <= 3 * total
}

/// Whether a CNF is likely to split. This is far cheaper than its view.
pub fn may_split(prefix: &Prefix, cnf: &Cnf) -> bool {
    let (mut partition, mut sizes) =
        (Partition::new(prefix.var_count()), vec![0; prefix.var_count()]);
    for clause in cnf.iter() {
        let mut own =
            clause.iter().filter(|it| prefix.is_existential(it.var())).map(|it| it.var().index());
        if let Some(first) = own.next() {
            own.for_each(|other| partition.join(&[first, other]));
            sizes[first] += clause.len();
        }
    }
    for index in 0..sizes.len() {
        let size = std::mem::take(&mut sizes[index]);
        sizes[partition.leader(index)] += size;
    }
    pays(sizes.into_iter().max().unwrap_or(0).max(SMALLEST_WIRES), cnf.items().len())
}

impl Components {
    /// Returns `None` if one component is most of the view. Each has about `smallest` wires or more.
    pub fn find(view: View, smallest: usize) -> Option<Components> {
        let (aig, needs_all) = (&view.aig, Player::winner_of(!view.root.is_negated()));
        let (mut conjunctions, mut conjuncts) = spine_and_leaves(aig, view.root.node().edge());
        [&mut conjunctions, &mut conjuncts].into_iter().for_each(|edges| edges.reverse());
        let cone = aig.cone(conjuncts.iter().copied());
        let (mut partition, mut sizes) = (Partition::new(aig.node_count()), FxHashMap::default());
        for &gate in &cone {
            let ties = |input: &&Edge| {
                aig.is_gate(input.node()) || aig.level(input.node()).player() == needs_all
            };
            let inputs = aig.inputs(gate).iter().filter(ties);
            inputs.for_each(|input| partition.join(&[input.node().index(), gate.index()]));
        }
        for &node in &cone {
            *sizes.entry(partition.leader(node.index())).or_insert(0) += aig.inputs(node).len();
        }
        let total = sizes.values().sum();
        pays(smallest.max(*sizes.values().max()?), total).then_some(())?;
        let place = |edge: Edge| {
            let leader = partition.leader(edge.node().index());
            (sizes[&leader], leader as u32, edge)
        };
        let mut members = Vec::from_iter(conjuncts.into_iter().map(place));
        members.sort_unstable();
        let (mut groups, mut filled) = (Vec::<Vec<Edge>>::new(), smallest);
        for component in members.chunk_by(|a, b| a.1 == b.1) {
            if filled >= smallest || component[0].0 >= smallest {
                groups.push(Vec::new());
                filled = 0;
            }
            filled += component[0].0;
            groups.last_mut()?.extend(component.iter().map(|member| member.2));
        }
        (groups.len() > 1).then_some(Components { view, needs_all, conjunctions, groups })
    }

    /// It is a CNF if the conjuncts are clauses.
    pub fn component(&self, group: usize) -> Component {
        let (aig, conjuncts) = (&self.view.aig, &self.groups[group]);
        let (gates, variables): (Vec<Node>, Vec<Node>) =
            cone(aig, conjuncts).into_iter().partition(|&it| aig.is_gate(it));
        let places: FxHashMap<Node, Var> =
            variables.iter().chain(&gates).copied().zip((0..).map(Var::new)).collect();
        let lit = |edge: Edge| places[&edge.node()].lit(!edge.is_negated());
        let lits = |edges: &[Edge]| Vec::from_iter(edges.iter().map(|&edge| lit(edge)));
        let clause = |&edge: &Edge| match aig.inputs(edge.node()) {
            [] => Some(vec![lit(edge)]),
            inputs => {
                inputs.iter().map(|&it| aig.is_variable(it.node()).then(|| lit(!it))).collect()
            }
        };
        let cnf =
            (self.needs_all == Player::Exists).then(|| conjuncts.iter().map(clause).collect());
        let matrix = cnf.flatten().map(Matrix::Cnf).unwrap_or_else(|| {
            let mut circuit = Circuit::new(variables.len());
            gates.iter().for_each(|&gate| _ = circuit.push(GateKind::And, &lits(aig.inputs(gate))));
            circuit.output =
                circuit.push(GateKind::And, &lits(conjuncts)).negate_if(!self.needs_all.goal());
            Matrix::Circuit(circuit)
        });
        let prefix = Prefix::new(variables.iter().map(|&node| aig.level(node)).collect());
        let origins = variables.iter().map(|node| node.edge().to_lit().var()).collect();
        Component { formula: Formula::numbered(prefix, matrix), origins }
    }
}

impl Decided {
    pub fn outer_move(&self) -> Vec<Lit> {
        let true_vars = FxHashSet::from_iter(&self.true_vars);
        let vars = self.components.view.prefix.outer_block_of(self.winner).into_iter();
        vars.flat_map(|block| &block.vars).map(|var| var.lit(true_vars.contains(var))).collect()
    }
}

/// Like [`Aig::cone`], in time that does not depend on the rest of the graph.
fn cone(aig: &Aig, roots: &[Edge]) -> Vec<Node> {
    let (mut pending, mut seen) = (roots.to_vec(), FxHashSet::default());
    while let Some(edge) = pending.pop() {
        if seen.insert(edge.node()) {
            pending.extend(aig.inputs(edge.node()));
        }
    }
    let mut cone = Vec::from_iter(seen);
    cone.sort_unstable();
    cone
}
