//! For a true formula: moves for the inner variables that make the BDD true if its projection is.
//!
//! An inner variable is true if the play reaches one of its nodes whose high child can still be
//! made true. One pass down and one up prove that for all variables at once.

use super::Scribe;
use super::reach::{Arrival, Frontier, hints_to_join};
use crate::bdd::journal::Move;
use crate::bdd::manager::{Abort, Bdd, Position};
use crate::bdd::product::matrix::Matrix;
use formula::{Aig, Edge, Node, Rewriter};
use rustc_hash::FxHashMap;
use support::{Hint, Lemma, Workbench};

/// A node with an inner variable at or under it.
struct Visit {
    node: Bdd,
    arrival: Arrival,
    /// The gate for going on to each child.
    ways: [Edge; 2],
}

struct Layer {
    position: Position,
    visits: Vec<Visit>,
    /// For an inner variable: its move, and the gate by which each node asks for true.
    played: Option<(Move, Vec<Edge>)>,
}

struct Ascent<'a, 'b> {
    scribe: &'a mut Scribe<'b>,
    matrix: &'a Matrix,
    all_played: Edge,
    /// By node: the gate that reaches it, and the lemma that its projection is then false.
    refuted: FxHashMap<Bdd, (Edge, Lemma)>,
}

/// Turns the lemma that the term of `root` is false into the same for its projection.
pub fn play_inner_variables(
    scribe: &mut Scribe,
    matrix: &Matrix,
    root: Bdd,
    is_false: Lemma,
) -> Result<Lemma, Abort> {
    if matrix.projection(root) == root {
        return Ok(is_false);
    }
    let layers = descend(scribe, matrix, root, is_false)?;
    let moves: Vec<Move> = layers.iter().filter_map(|it| Some(it.played.as_ref()?.0)).collect();
    let all_played = scribe.bench().aig.and(moves.iter().map(|played| played.is_played));
    let mut ascent = Ascent { scribe, matrix, all_played, refuted: FxHashMap::default() };
    for layer in layers.iter().rev() {
        ascent.scribe.go_on()?;
        match &layer.played {
            Some((played, requests)) => ascent.refute_inner(layer, played, requests)?,
            None => {
                layer.visits.iter().for_each(|visit| ascent.refute_outer(layer.position, visit))
            }
        }
    }
    let lemma = ascent.refuted[&root].1;
    Ok(put_in(scribe.bench(), &moves, lemma))
}

fn descend(
    scribe: &mut Scribe,
    matrix: &Matrix,
    root: Bdd,
    is_false: Lemma,
) -> Result<Vec<Layer>, Abort> {
    let count = scribe.layout.order.vars().len();
    let (mut frontier, mut layers) = (Frontier::new(count), Vec::new());
    frontier.add(
        root,
        scribe.manager.top(root),
        Arrival { gate: Edge::TRUE, goal_holds: is_false },
    );
    for position in (0..count as u32).map(Position) {
        scribe.go_on()?;
        let nodes = frontier.take_layer(position);
        let visit = |node: Bdd| {
            let goal = scribe.term(!node);
            let arrival = frontier.join(scribe, node, goal);
            let ways = [false, true].map(|value| {
                let child = scribe.manager.children(node)[usize::from(value)];
                if matrix.projection(child) == child {
                    return Edge::FALSE;
                }
                let (literal, next) = (scribe.literal(position, value), scribe.term(!child));
                let hints = scribe.terms.cofactor_hints(!node, value);
                let way = arrival.extend(scribe, &[literal], &hints, next);
                frontier.add(child, scribe.manager.top(child), way);
                way.gate
            });
            Visit { node, arrival, ways }
        };
        let visits: Vec<Visit> = nodes.into_iter().map(visit).collect();
        let moves = scribe.layout.is_inner(position) && !visits.is_empty();
        let played = moves.then(|| choose_move(scribe, matrix, position, &visits));
        layers.push(Layer { position, visits, played });
    }
    Ok(layers)
}

fn choose_move(
    scribe: &mut Scribe,
    matrix: &Matrix,
    position: Position,
    visits: &[Visit],
) -> (Move, Vec<Edge>) {
    let request = |visit: &Visit| {
        let can_win = scribe.term(matrix.projection(scribe.manager.children(visit.node)[1]));
        scribe.bench().aig.and([visit.arrival.gate, can_win])
    };
    let requests: Vec<Edge> = visits.iter().map(request).collect();
    let variable = scribe.literal(position, true);
    let aig = &mut scribe.bench().aig;
    let term = aig.or(requests.iter().copied());
    (Move::new(aig, variable, term), requests)
}

impl Ascent<'_, '_> {
    /// Leads from reaching the node with `value` to the falsity of that child's projection.
    fn hints_to_child(&mut self, visit: &Visit, value: bool) -> Vec<Hint> {
        let child = self.scribe.manager.children(visit.node)[usize::from(value)];
        match self.refuted.get(&child) {
            Some(&(gate, lemma)) => {
                let way = visit.ways[usize::from(value)];
                hints_to_join(self.scribe, way, gate).chain([lemma.into()]).collect()
            }
            None => {
                let hints = self.scribe.terms.cofactor_hints(!visit.node, value);
                [visit.arrival.goal_holds.into()].into_iter().chain(hints).collect()
            }
        }
    }

    fn clause(&mut self, visit: &Visit) -> [Edge; 3] {
        let projection = self.scribe.term(self.matrix.projection(visit.node));
        [!self.all_played, !visit.arrival.gate, !projection]
    }

    fn conclude(&mut self, visit: &Visit, hints: impl IntoIterator<Item = Hint>) {
        let clause = self.clause(visit);
        self.refuted.insert(visit.node, (visit.arrival.gate, self.scribe.derive(&clause, hints)));
    }

    fn refute_outer(&mut self, position: Position, visit: &Visit) {
        let ([a, b, c], projection) = (self.clause(visit), self.matrix.projection(visit.node));
        let [if_false, if_true] = [false, true].map(|value| {
            let mut hints = self.hints_to_child(visit, value);
            if self.scribe.manager.top(projection) == position {
                hints.extend(self.scribe.terms.cofactor_hints(projection, value));
            }
            hints
        });
        let first = self.scribe.derive(&[a, b, c, self.scribe.literal(position, false)], if_true);
        self.conclude(visit, [first.into()].into_iter().chain(if_false));
    }

    /// Each node that asks for true is refuted by its high child. So none asks, the variable is
    /// false, and the low children refute the rest.
    fn refute_inner(
        &mut self,
        layer: &Layer,
        played: &Move,
        requests: &[Edge],
    ) -> Result<(), Abort> {
        let (all_played, variable) = (self.all_played, played.variable.edge());
        let is_played = self.scribe.bench().journal.conjunct(all_played, played.is_played);
        let follows = [is_played.into()].into_iter().chain(played.hints);
        let mut hints: Vec<Hint> = follows.clone().collect();
        for (visit, &request) in layer.visits.iter().zip(requests) {
            let reasons = [Hint::gate(request)].into_iter().chain(self.hints_to_child(visit, true));
            hints.push(self.scribe.derive(&[!all_played, !variable, !request], reasons).into());
        }
        hints.push(Hint::gate(played.term));
        let is_false = Hint::from(self.scribe.derive(&[!all_played, !variable], hints));
        let none_asks =
            self.scribe.derive(&[!all_played, !played.term], [is_false].into_iter().chain(follows));
        for (visit, &request) in layer.visits.iter().zip(requests) {
            let [low, high] =
                self.scribe.manager.children(visit.node).map(|f| self.matrix.projection(f));
            let asks = self.scribe.bench().journal.conjunct(!played.term, !request);
            let mut hints = vec![is_false, none_asks.into(), asks.into(), Hint::gate(request)];
            hints.extend(self.hints_to_child(visit, false));
            hints.extend(self.scribe.refute([self.matrix.projection(visit.node), !low, !high])?);
            self.conclude(visit, hints);
        }
        Ok(())
    }
}

/// Plays `moves` in `lemma`. Each may read the variables of those before it.
fn put_in(bench: &mut Workbench, moves: &[Move], lemma: Lemma) -> Lemma {
    let (mut rewriter, mut terms) = (Rewriter::default(), Vec::new());
    for played in moves {
        let level = bench.aig.level(played.variable);
        let keep_earlier =
            |aig: &mut Aig, node: Node| (aig.level(node) < level).then(|| node.edge());
        let term = rewriter.substitute(&mut bench.aig, played.term, keep_earlier);
        rewriter.set(played.variable.edge(), term);
        terms.push((played.variable, term));
    }
    let branch = bench.journal.branch(None, &terms);
    bench.journal.instance(lemma, branch)
}
