//! One strategy and one proof from those of the parts.

use super::translate::{Correspondence, Translator};
use super::{CubeTree, Part};
use crate::strategy::{Clause, CompileError, Lemmas, StrategyBuilder};
use check::lrat::Sink;
use check::strategy::Validation;
use formula::{Edge, Formula, Lit, Player, Strategy};

/// The strategy of a part, and where the merged one has its nodes.
#[derive(Debug)]
pub(super) struct Piece {
    pub part: usize,
    pub strategy: Strategy,
    images: Vec<Edge>,
}

impl Piece {
    pub fn image(&self, edge: Edge) -> Edge {
        edge.image_in(&self.images)
    }
}

#[derive(Debug)]
pub struct Merged<'a> {
    formula: &'a Formula,
    tree: &'a CubeTree,
    pieces: Vec<Piece>,
    /// By split and output: the two cases of the multiplexer, and its result.
    multiplexers: Vec<Vec<[Edge; 3]>>,
    strategy: Strategy,
}

impl<'a> Merged<'a> {
    /// `strategies` has legal strategies of one player, each with the number of its part: one for
    /// the owner of the outermost block, or one for each part for the other player.
    ///
    /// # Panics
    /// If there is none, or one reads a variable of its own player.
    pub fn new(
        formula: &'a Formula,
        tree: &'a CubeTree,
        strategies: Vec<(usize, Strategy)>,
    ) -> Self {
        let (prefix, winner) = (&formula.prefix, strategies[0].1.winner);
        let vars: Vec<_> = prefix.vars_of(winner).collect();
        let mut builder = StrategyBuilder::new(prefix, winner);
        // By node of the tree and by output.
        let mut functions = vec![Vec::new(); tree.node_count()];
        let mut pieces = Vec::new();
        for (part, strategy) in strategies {
            let piece = import(&mut builder, part, strategy);
            let mut by_var = vec![Edge::FALSE; prefix.var_count()];
            piece.strategy.outputs.iter().for_each(|it| by_var[it.0.index()] = piece.image(it.1));
            for lit in tree.cube(part) {
                by_var[lit.var().index()] = Edge::constant(lit.is_positive());
            }
            let node = if owns_cubes(formula, winner) { 0 } else { tree.leaves[part] };
            functions[node] = vars.iter().map(|var| by_var[var.index()]).collect();
            pieces.push(piece);
        }
        let splits = if owns_cubes(formula, winner) { &[][..] } else { &tree.splits };
        let mut multiplexers = vec![Vec::new(); splits.len()];
        for (index, &(node, var)) in splits.iter().enumerate().rev() {
            let condition = builder.input(var).expect("the loser owns the cubes");
            let [low, high] = [1, 2].map(|side| std::mem::take(&mut functions[2 * index + side]));
            let select = |(low, high)| multiplexer(&mut builder, condition, high, low);
            multiplexers[index] = low.into_iter().zip(high).map(select).collect();
            functions[node] = multiplexers[index].iter().map(|gates| gates[2]).collect();
        }
        let functions = functions.swap_remove(0);
        vars.iter().zip(&functions).for_each(|(&var, &function)| builder.output(var, function));
        Merged { formula, tree, pieces, multiplexers, strategy: builder.finish() }
    }

    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// Gives the strategy the shape of QBFcert's dialect, so that the proof fits such a file.
    pub fn add_output_gates(&mut self) {
        formats::certificate::add_output_gates(&mut self.strategy);
    }

    /// Passes a refutation of `validation`, which is that of [`Merged::strategy`], to `sink`.
    /// `read_proof` passes the LRAT proof of a part to the sink that it is given. If `sink` fails,
    /// this ends early, and the sink has the error.
    pub fn prove(
        &self,
        validation: &Validation,
        sink: &mut dyn Sink,
        read_proof: &mut dyn FnMut(usize, &mut dyn Sink),
    ) -> Result<(), CompileError> {
        let mut lemmas = Lemmas::new(validation, sink);
        // By node of the tree: the lemma that its cube is false.
        let mut refuted = vec![Clause::TRIVIAL; self.tree.node_count()];
        let mut reasons = Vec::new();
        for piece in &self.pieces {
            let cube = self.tree.cube(piece.part);
            let part = Part::new(self.formula, cube);
            let inner = Validation::new(&part.formula, &piece.strategy);
            let inner = inner.map_err(|_| CompileError::Gap)?;
            let winner = self.strategy.winner;
            let mut map =
                Correspondence::new(self.formula, winner, validation, &part, &inner, cube);
            self.link(&mut map, validation, piece, &inner);
            let mut translator = Translator::new(&mut lemmas, &inner, map, cube);
            read_proof(piece.part, &mut translator);
            let lemma = translator.finish();
            if lemmas.is_over() {
                return Ok(());
            }
            refuted[self.tree.leaves[piece.part]] = lemma?;
            reasons.push(lemma?);
        }
        if owns_cubes(self.formula, self.strategy.winner) {
            let cube = self.tree.cube(self.pieces[0].part);
            for (output, &(var, _)) in self.strategy.outputs.iter().enumerate() {
                if cube.iter().any(|lit| lit.var() == var) {
                    self.cite_output(validation, output, &mut reasons);
                }
            }
            return lemmas.derive(&[], &reasons).map(drop);
        }
        for (index, &(node, _)) in self.tree.splits.iter().enumerate().rev() {
            let clause: Vec<Lit> = self.tree.cube_at(node).iter().map(|&lit| !lit).collect();
            refuted[node] = lemmas.derive(&clause, &refuted[2 * index + 1..][..2])?;
        }
        lemmas.derive(&[], &refuted[..1]).map(drop)
    }

    /// Tells `map` what becomes of the strategy's variables and clauses in `inner`.
    fn link(
        &self,
        map: &mut Correspondence,
        outer: &Validation,
        piece: &Piece,
        inner: &Validation,
    ) {
        let mut reasons = Vec::new();
        for gate in 0..piece.strategy.gates.len() {
            let edge = piece.strategy.gate_edge(gate);
            map.set_image(inner.lit(edge), outer.lit(piece.image(edge)));
            reasons.clear();
            self.cite_gate(outer, piece.image(edge), &mut reasons);
            map.set_reasons(&inner.gate_clauses(gate), &reasons);
        }
        let mut positions = vec![0; self.formula.prefix.var_count()];
        self.strategy
            .outputs
            .iter()
            .zip(0..)
            .for_each(|(it, index)| positions[it.0.index()] = index);
        let cube = self.tree.cube(piece.part);
        for (index, &(var, function)) in piece.strategy.outputs.iter().enumerate() {
            if cube.iter().any(|lit| lit.var() == var) {
                // The part's matrix does not read it, so it may stay what the part made it.
                map.set_image(var.positive(), outer.lit(piece.image(function)));
                continue;
            }
            reasons.clear();
            let (output, mut node) = (positions[var.index()], self.tree.leaves[piece.part]);
            while node > 0 && !self.multiplexers.is_empty() {
                let split = (node - 1) / 2;
                for edge in self.multiplexers[split][output] {
                    self.cite_gate(outer, edge, &mut reasons);
                }
                node = self.tree.splits[split].0;
            }
            self.cite_output(outer, output, &mut reasons);
            map.set_reasons(&inner.output_clauses(index), &reasons);
        }
    }

    fn cite_output(&self, validation: &Validation, output: usize, reasons: &mut Vec<Clause>) {
        self.cite_gate(validation, self.strategy.outputs[output].1, reasons);
        reasons.extend(validation.output_clauses(output).map(Clause::given));
    }

    fn cite_gate(&self, validation: &Validation, edge: Edge, reasons: &mut Vec<Clause>) {
        if let Some(gate) = edge.node().index().checked_sub(1 + self.strategy.inputs.len()) {
            reasons.extend(validation.gate_clauses(gate).map(Clause::given));
        }
    }
}

fn owns_cubes(formula: &Formula, player: Player) -> bool {
    formula.prefix.outer_block_of(player).is_some()
}

fn import(builder: &mut StrategyBuilder, part: usize, strategy: Strategy) -> Piece {
    let mut images = vec![Edge::FALSE];
    images.extend(strategy.inputs.iter().map(|&var| builder.input(var).expect("the loser's")));
    let mut piece = Piece { part, strategy, images };
    for index in 0..piece.strategy.gates.len() {
        let [a, b] = piece.strategy.gates[index].map(|input| piece.image(input));
        piece.images.push(builder.and(a, b));
    }
    piece
}

fn multiplexer(builder: &mut StrategyBuilder, on: Edge, then: Edge, otherwise: Edge) -> [Edge; 3] {
    if then == otherwise {
        return [Edge::FALSE, Edge::FALSE, then];
    }
    let [a, b] = [builder.and(on, then), builder.and(!on, otherwise)];
    [a, b, !builder.and(!a, !b)]
}
