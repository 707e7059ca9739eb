//! Replaces variables that the goal defines as AND or OR gates by these gates.
//!
//! Gate reconstruction leaves some, such as one that is quantified before the Tseitin variables of
//! its inputs. As a choice it would spoil the reason of every win, which would have to name all that
//! determines its value.
//!
//! The owner's premise implies the definitions. Lemmas from the opponent's premise hold under a
//! *guard*, the conjunction of the definitions so far. The instance that plays a block plays the
//! gates too, and so takes that block's part out of the guard.

use formula::{Aig, Edge, Level, Node, Player};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use support::conjuncts::{conjuncts, implied_lemmas};
use support::{Hint, Lemma, Workbench};

/// The goal has the clauses that `output` is false if all `inputs` are true, and else true.
struct Definition {
    output: Edge,
    inputs: Vec<Edge>,
    /// The negations of the clauses: one for each input, and then the long one.
    violations: Vec<Edge>,
}

/// The defined variables of one block.
#[derive(Clone)]
pub struct Block {
    terms: Vec<(Node, Edge)>,
    /// The nodes of the block's level under the terms, inputs first.
    cone: Vec<Node>,
    guard: Edge,
}

pub struct Definitions {
    owner: Player,
    pub blocks: BTreeMap<Level, Block>,
    pub root: Edge,
    /// That the new root is false, and that it is true. The opponent's has the last guard.
    pub goals: [Lemma; 2],
}

impl Definitions {
    /// The outermost block stays as it is, since no instance may play there.
    pub fn new(bench: &mut Workbench, root: Edge, outermost: Level) -> Definitions {
        let owner = Player::winner_of(!root.is_negated());
        let (goal, premise) = (root.node().edge(), bench.journal.premise());
        let is_eligible = |level: Level| level.player() == owner && level > outermost;
        let found = find(&bench.aig, goal, is_eligible);
        let mut result = Definitions { owner, blocks: BTreeMap::new(), root, goals: [premise; 2] };
        if found.is_empty() {
            return result;
        }
        let substitution = Substitution::new(&mut bench.aig, goal, found);
        result.root = root.image_in(&substitution.images);
        result.blocks = substitution.blocks(&mut bench.aig);
        if bench.journal.is_on() {
            let own = substitution.carry(bench, goal, premise, None);
            let opponents =
                substitution.carry(bench, !goal, premise, Some(result.last_guard(owner)));
            result.goals = if owner.goal() { [opponents, own] } else { [own, opponents] };
        }
        result
    }

    /// What the lemmas at `level` assume, if they say that `winner` wins.
    pub fn guard(&self, level: Level, winner: Player) -> Edge {
        let last = self.blocks.range(..=level).next_back().filter(|_| winner == self.owner);
        last.map_or(Edge::TRUE, |(_, block)| block.guard)
    }

    pub fn last_guard(&self, winner: Player) -> Edge {
        self.guard(Level(u32::MAX), winner)
    }
}

impl Block {
    /// Adds to constant `moves` what they make of the defined variables. A variable that only
    /// the terms read becomes false.
    pub fn extend_moves(&self, aig: &mut Aig, moves: &mut Vec<(Node, Edge)>) {
        let mut images: FxHashMap<Node, Edge> = moves.iter().copied().collect();
        let image = |images: &FxHashMap<Node, Edge>, edge: Edge| {
            images.get(&edge.node()).map_or(edge, |image| image.negate_if(edge.is_negated()))
        };
        for &node in &self.cone {
            if aig.is_gate(node) {
                let inputs: Vec<Edge> =
                    aig.inputs(node).iter().map(|&it| image(&images, it)).collect();
                images.insert(node, aig.and(inputs));
            } else {
                images.entry(node).or_insert_with(|| {
                    moves.push((node, Edge::FALSE));
                    Edge::FALSE
                });
            }
        }
        moves.extend(self.terms.iter().map(|&(variable, term)| (variable, image(&images, term))));
    }
}

/// At most one definition for each variable. They may be cyclic.
fn find(aig: &Aig, goal: Edge, is_eligible: impl Fn(Level) -> bool) -> FxHashMap<Node, Definition> {
    let conjuncts = conjuncts(aig, goal).into_iter().filter(|(edge, _)| edge.is_negated());
    let violations: Vec<Edge> = conjuncts.map(|(edge, _)| !edge).collect();
    let pair = |&gate: &Edge| Some((<[Edge; 2]>::try_from(aig.inputs(gate.node())).ok()?, gate));
    let pairs: FxHashMap<[Edge; 2], Edge> = violations.iter().filter_map(pair).collect();
    let mut found = FxHashMap::default();
    for &long in &violations {
        let (edges, level) = (aig.inputs(long.node()), aig.level(long.node()));
        let is_variable = |it: &&Edge| aig.is_variable(it.node()) && aig.level(it.node()) == level;
        let definition = |&output: &Edge| {
            let inputs = || edges.iter().copied().filter(move |&input| input != output);
            let short =
                |input: Edge| pairs.get(&[(!input).min(!output), (!input).max(!output)]).copied();
            let violations = inputs().map(short).chain([Some(long)]).collect::<Option<_>>()?;
            Some(Definition { output, inputs: inputs().collect(), violations })
        };
        // A clause that defines several of its variables says "exactly one", which is a choice.
        let mut candidates = edges.iter().filter(is_variable).filter_map(definition);
        if is_eligible(level)
            && let (Some(only), None) = (candidates.next(), candidates.next())
        {
            found.entry(only.output.node()).or_insert(only);
        }
    }
    found
}

struct Substitution {
    /// The nodes under the goal, each after those that its image is made of.
    order: Vec<Node>,
    definitions: FxHashMap<Node, Definition>,
    /// By violation of a definition: the defined variable. Its image is false.
    violated: FxHashMap<Node, Node>,
    images: Vec<Edge>,
}

impl Substitution {
    fn new(
        aig: &mut Aig,
        goal: Edge,
        mut definitions: FxHashMap<Node, Definition>,
    ) -> Substitution {
        let order = break_cycles(aig, goal, &mut definitions);
        let mut images: Vec<Edge> = (0..aig.node_count()).map(|it| Node::new(it).edge()).collect();
        let mut violated = FxHashMap::default();
        for &node in &order {
            let definition = definitions.get(&node);
            let inputs = definition.map_or(aig.inputs(node), |it| &it.inputs);
            let inputs: Vec<Edge> = inputs.iter().map(|input| input.image_in(&images)).collect();
            if let Some(Definition { output, violations, .. }) = definition {
                images[node.index()] = (!aig.and(inputs)).negate_if(output.is_negated());
                violated.extend(violations.iter().map(|violation| (violation.node(), node)));
            } else if violated.contains_key(&node) {
                images[node.index()] = Edge::FALSE;
            } else if aig.is_gate(node) {
                images[node.index()] = aig.and(inputs);
            }
        }
        Substitution { order, definitions, violated, images }
    }

    fn blocks(&self, aig: &mut Aig) -> BTreeMap<Level, Block> {
        let mut terms: BTreeMap<Level, Vec<(Node, Edge)>> = BTreeMap::new();
        for &node in self.order.iter().filter(|node| self.definitions.contains_key(node)) {
            terms.entry(aig.level(node)).or_default().push((node, self.images[node.index()]));
        }
        let mut guard = Edge::TRUE;
        let block = |(level, terms): (Level, Vec<(Node, Edge)>)| {
            let both_ways =
                terms.iter().flat_map(|&(variable, _)| [variable.edge(), !variable.edge()]);
            let implications: Vec<Edge> =
                both_ways.map(|edge| self.implication(aig, edge)).collect();
            guard = aig.and(implications.into_iter().chain([guard]));
            (level, Block { cone: cone_in_level(aig, &terms, level), terms, guard })
        };
        terms.into_iter().map(block).collect()
    }

    fn implication(&self, aig: &mut Aig, edge: Edge) -> Edge {
        aig.or([!edge, edge.image_in(&self.images)])
    }

    /// The lemma of the image of `goal`, which `premise` says is true. The definitions come from
    /// the guard, or else from the premise.
    fn carry(
        &self,
        bench: &mut Workbench,
        goal: Edge,
        premise: Lemma,
        guard: Option<Edge>,
    ) -> Lemma {
        let assumed = guard.unwrap_or(Edge::TRUE);
        let holds = guard.map_or(premise, |it| bench.journal.propagation(&[!it, it], &[]));
        let known = implied_lemmas(bench, assumed, guard.unwrap_or(goal), holds);
        let unit = |edge: Edge| known.get(&edge).map(|&lemma| Hint::from(lemma));
        // By edge: the lemma that it implies its image.
        let mut lemmas: Vec<Option<Hint>> = vec![None; 2 * self.images.len()];
        for &node in self.order.iter().filter(|node| self.images[node.index()] != node.edge()) {
            for edge in [node.edge(), !node.edge()] {
                let image = edge.image_in(&self.images);
                let mut hints = Vec::new();
                let carried = |inputs: &[Edge], negate: bool| -> Vec<Hint> {
                    inputs.iter().filter_map(|it| lemmas[it.negate_if(negate).index()]).collect()
                };
                match self.definitions.get(&node) {
                    Some(_) if guard.is_some() => {
                        let implication = self.implication(&mut bench.aig, edge);
                        hints
                            .extend(unit(implication).into_iter().chain([Hint::gate(implication)]));
                    }
                    Some(Definition { output, inputs, violations }) => {
                        let obey = |&it: &Edge| unit(!it).into_iter().chain([Hint::gate(it)]);
                        let (&long, short) = violations.split_last().expect("it has the long one");
                        if edge == *output {
                            hints.push(Hint::gate(image));
                            hints.extend(carried(inputs, true).into_iter().chain(obey(&long)));
                        } else {
                            hints.extend(short.iter().flat_map(obey).chain(carried(inputs, false)));
                            hints.push(Hint::gate(image));
                        }
                    }
                    None => {
                        let last =
                            self.violated.get(&node).map_or(image, |it| self.images[it.index()]);
                        hints.push(Hint::gate(edge));
                        hints.extend(carried(bench.aig.inputs(node), edge.is_negated()));
                        hints.push(Hint::gate(last));
                        if edge.is_negated() {
                            hints.reverse();
                        }
                    }
                }
                let lemma = bench.journal.propagation(&[!assumed, !edge, image], &hints);
                lemmas[edge.index()] = Some(lemma.into());
            }
        }
        let hints: Vec<Hint> = [premise.into()].into_iter().chain(lemmas[goal.index()]).collect();
        bench.journal.propagation(&[!assumed, goal.image_in(&self.images)], &hints)
    }
}

/// Orders the nodes under `goal`, each after its inputs or those of its definition. Where none can
/// go on, the first variable that waits loses its definition.
fn break_cycles(aig: &Aig, goal: Edge, definitions: &mut FxHashMap<Node, Definition>) -> Vec<Node> {
    let cone = aig.cone([goal]);
    let mut readers = vec![Vec::new(); aig.node_count()];
    let mut missing = vec![0; aig.node_count()];
    for &node in &cone {
        let inputs = definitions.get(&node).map_or(aig.inputs(node), |it| &it.inputs);
        inputs.iter().for_each(|input| readers[input.node().index()].push(node));
        missing[node.index()] = inputs.len() as isize;
    }
    let mut order: Vec<Node> = cone.iter().copied().filter(|it| missing[it.index()] == 0).collect();
    let mut defined: Vec<Node> = definitions.keys().copied().collect();
    defined.sort_unstable_by_key(|&node| (aig.level(node), node));
    let mut defined = defined.into_iter();
    for next in 0..cone.len() {
        if next == order.len() {
            let node = defined.find(|it| missing[it.index()] > 0).expect("a cycle has a variable");
            definitions.remove(&node);
            missing[node.index()] = 0;
            order.push(node);
        }
        for &reader in &readers[order[next].index()] {
            missing[reader.index()] -= 1;
            order.extend((missing[reader.index()] == 0).then_some(reader));
        }
    }
    order
}

fn cone_in_level(aig: &Aig, terms: &[(Node, Edge)], level: Level) -> Vec<Node> {
    let mut pending: Vec<Edge> = terms.iter().map(|&(_, term)| term).collect();
    let (mut cone, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(node) = pending.pop().map(Edge::node) {
        if aig.level(node) == level && seen.insert(node) {
            cone.push(node);
            pending.extend_from_slice(aig.inputs(node));
        }
    }
    cone.sort_unstable();
    cone
}
