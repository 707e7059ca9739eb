//! Moves for the quantified variables that make a BDD true if its projection is.
//!
//! A variable is true if the play reaches one of its nodes whose high child can still be made true.
//! One pass down and one up prove that for all variables at once.

use super::reach::{Arrival, Frontier, hints_to_join};
use super::{Move, Scribe};
use crate::bdd::manager::{Abort, Bdd, Position};
use crate::bdd::projection::Projection;
use formula::{Aig, Edge, Node, Rewriter};
use rustc_hash::FxHashMap;
use support::{Hint, Lemma, Workbench};

pub struct Choice {
    /// Each may read the variables of those before it.
    pub moves: Vec<Move>,
    pub all_played: Edge,
    /// The root is true, or not all moves are played, or the projection is false.
    pub lemma: Lemma,
}

/// A node with a quantified variable at or under it.
struct Visit {
    node: Bdd,
    arrival: Arrival,
    /// The gate for going on to each child.
    ways: [Edge; 2],
}

struct Layer {
    position: Position,
    visits: Vec<Visit>,
    /// For a quantified variable: its move, and the gate by which each node asks for true.
    played: Option<(Move, Vec<Edge>)>,
}

struct Ascent<'a, 'b> {
    scribe: &'a mut Scribe<'b>,
    projection: &'a Projection,
    all_played: Edge,
    unless: Edge,
    /// By node: the gate that reaches it, and the lemma that its projection is then false.
    refuted: FxHashMap<Bdd, (Edge, Lemma)>,
}

/// `projection` must change `root`. With the lemma that the term of `root` `is_false`, the lemma of
/// the choice leaves out that term.
pub fn choose_moves(
    scribe: &mut Scribe,
    projection: &Projection,
    root: Bdd,
    is_false: Option<Lemma>,
) -> Result<Choice, Abort> {
    let unless = if is_false.is_some() { Edge::FALSE } else { scribe.term(root) };
    let is_false = is_false.unwrap_or_else(|| scribe.derive(&[unless, !unless], []));
    let frontier = Frontier::new(root, scribe.manager.top(root), is_false, unless);
    let layers = descend(scribe, projection, frontier)?;
    let moves: Vec<Move> = layers.iter().filter_map(|it| Some(it.played.as_ref()?.0)).collect();
    let all_played = scribe.bench().aig.and(moves.iter().map(|played| played.is_played));
    let refuted = FxHashMap::default();
    let mut ascent = Ascent { scribe, projection, all_played, unless, refuted };
    for layer in layers.iter().rev() {
        ascent.scribe.go_on()?;
        match &layer.played {
            Some((played, requests)) => ascent.refute_quantified(layer, played, requests)?,
            None => layer.visits.iter().for_each(|visit| ascent.refute_free(layer.position, visit)),
        }
    }
    Ok(Choice { moves, all_played, lemma: ascent.refuted[&root].1 })
}

fn descend(
    scribe: &mut Scribe,
    projection: &Projection,
    mut frontier: Frontier<Bdd>,
) -> Result<Vec<Layer>, Abort> {
    let mut layers = Vec::new();
    while let Some((position, ways)) = frontier.take_layer() {
        scribe.go_on()?;
        let visit = |ways: &[(Bdd, Arrival)]| {
            let node = ways[0].0;
            let goal = scribe.term(!node);
            let arrival = frontier.join(scribe, ways, goal);
            let ways = [false, true].map(|value| {
                let child = scribe.manager.children(node)[usize::from(value)];
                if projection.of(child) == child {
                    return Edge::FALSE;
                }
                let literal = scribe.literal(position, value);
                let hints = scribe.terms.cofactor_hints(!node, value);
                let next = (child, scribe.manager.top(child), scribe.term(!child));
                frontier.extend(scribe, arrival, (&[literal], &hints), next)
            });
            Visit { node, arrival, ways }
        };
        let visits: Vec<Visit> = ways.chunk_by(|a, b| a.0 == b.0).map(visit).collect();
        let moves = projection.quantifies(position);
        let played = moves.then(|| choose_move(scribe, projection, position, &visits));
        layers.push(Layer { position, visits, played });
    }
    Ok(layers)
}

fn choose_move(
    scribe: &mut Scribe,
    projection: &Projection,
    position: Position,
    visits: &[Visit],
) -> (Move, Vec<Edge>) {
    let request = |visit: &Visit| {
        let can_win = scribe.term(projection.of(scribe.manager.children(visit.node)[1]));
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

    fn clause(&mut self, visit: &Visit) -> [Edge; 4] {
        let projection = self.scribe.term(self.projection.of(visit.node));
        [self.unless, !self.all_played, !visit.arrival.gate, !projection]
    }

    fn conclude(&mut self, visit: &Visit, hints: impl IntoIterator<Item = Hint>) {
        let clause = self.clause(visit);
        self.refuted.insert(visit.node, (visit.arrival.gate, self.scribe.derive(&clause, hints)));
    }

    fn refute_free(&mut self, position: Position, visit: &Visit) {
        let ([a, b, c, d], projection) = (self.clause(visit), self.projection.of(visit.node));
        let [if_false, if_true] = [false, true].map(|value| {
            let mut hints = self.hints_to_child(visit, value);
            if self.scribe.manager.top(projection) == position {
                hints.extend(self.scribe.terms.cofactor_hints(projection, value));
            }
            hints
        });
        let clause = [a, b, c, d, self.scribe.literal(position, false)];
        let first = self.scribe.derive(&clause, if_true);
        self.scribe.terms.spend(first);
        self.conclude(visit, [first.into()].into_iter().chain(if_false));
    }

    /// Each node that asks for true is refuted by its high child. So none asks, the variable is
    /// false, and the low children refute the rest.
    fn refute_quantified(
        &mut self,
        layer: &Layer,
        played: &Move,
        requests: &[Edge],
    ) -> Result<(), Abort> {
        let (unless, all_played, variable) = (self.unless, self.all_played, played.variable.edge());
        let is_played = self.scribe.bench().journal.conjunct(all_played, played.is_played);
        let follows = [is_played.into()].into_iter().chain(played.hints);
        let mut hints: Vec<Hint> = follows.clone().collect();
        for (visit, &request) in layer.visits.iter().zip(requests) {
            let reasons = [Hint::gate(request)].into_iter().chain(self.hints_to_child(visit, true));
            hints.push(
                self.scribe.derive(&[unless, !all_played, !variable, !request], reasons).into(),
            );
        }
        hints.push(Hint::gate(played.term));
        let is_false = Hint::from(self.scribe.derive(&[unless, !all_played, !variable], hints));
        let none_asks = self
            .scribe
            .derive(&[unless, !all_played, !played.term], [is_false].into_iter().chain(follows));
        for (visit, &request) in layer.visits.iter().zip(requests) {
            let [low, high] =
                self.scribe.manager.children(visit.node).map(|f| self.projection.of(f));
            let asks = self.scribe.bench().journal.conjunct(!played.term, !request);
            let mut hints = vec![is_false, none_asks.into(), asks.into(), Hint::gate(request)];
            hints.extend(self.hints_to_child(visit, false));
            hints.extend(self.scribe.refute([self.projection.of(visit.node), !low, !high])?);
            self.conclude(visit, hints);
        }
        Ok(())
    }
}

/// Plays `moves` in `lemma`. Each may read the variables of those before it. Those of `variables`
/// that have no move become false.
pub fn put_in(
    bench: &mut Workbench,
    rewriter: &mut Rewriter,
    moves: &[Move],
    variables: impl Iterator<Item = Edge> + Clone,
    lemma: Lemma,
) -> Lemma {
    let Some(level) = moves.first().map(|played| bench.aig.level(played.variable)) else {
        return lemma;
    };
    rewriter.forget();
    variables.clone().for_each(|variable| rewriter.set(variable, Edge::FALSE));
    for played in moves {
        let keep_earlier =
            |aig: &mut Aig, node: Node| (aig.level(node) < level).then(|| node.edge());
        let term = rewriter.substitute(&mut bench.aig, played.term, keep_earlier);
        rewriter.set(played.variable.edge(), term);
    }
    let term = |variable: Edge| Some((variable.node(), rewriter.image(variable)?));
    let branch = bench.journal.branch(None, &Vec::from_iter(variables.filter_map(term)));
    bench.journal.instance(lemma, branch)
}

impl Choice {
    /// Its lemma with the moves played.
    pub fn put_in(&self, bench: &mut Workbench, rewriter: &mut Rewriter) -> Lemma {
        let variables = self.moves.iter().map(|played| played.variable.edge());
        put_in(bench, rewriter, &self.moves, variables, self.lemma)
    }
}
