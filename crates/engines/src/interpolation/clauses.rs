//! The clauses of a full expansion. Each clause and each variable has a place in the tree of moves.

use formula::{Edge, Level, Lists, Lit, Node, Var};
use rustc_hash::FxHashMap;
use sat::{ClauseSolver, TracedSolver};
use support::conjuncts::{implied_lemmas, spine_and_leaves};
use support::{Budget, Hint, Lemma, Workbench};

const TICKS_PER_LITERAL: u64 = 10;

/// Values for the first few variables of the winner: a one, and then a bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Place(u32);

impl Place {
    pub const ROOT: Place = Place(1);

    pub fn depth(self) -> usize {
        self.0.ilog2() as usize
    }

    pub fn children(self) -> [Place; 2] {
        [0, 1].map(|bit| Place(2 * self.0 + bit))
    }

    pub fn ancestor(self, depth: usize) -> Place {
        Place(self.0 >> (self.depth() - depth))
    }

    pub fn is_under(self, other: Place) -> bool {
        self >= other && self.ancestor(other.depth()) == other
    }

    fn all_at(depth: usize) -> impl Iterator<Item = Place> {
        (1 << depth..2 << depth).map(Place)
    }
}

pub struct Expansion {
    pub traced: TracedSolver,
    moves: Vec<Edge>,
    /// For each variable of the solver: the node that it is a copy of, and its place.
    copies: Vec<(Node, Place)>,
    /// For each given clause: the lemma that it is a copy of, and its place.
    sources: Vec<(Lemma, Place)>,
}

impl Expansion {
    /// The opponent wants `goal`. `moves` are the winner's variables, outermost first.
    pub fn new(bench: &mut Workbench, goal: Edge, moves: &[Var], budget: &mut Budget) -> Expansion {
        let (clauses, lemmas) = clausify(bench, goal);
        let mut expansion = Expansion {
            traced: TracedSolver::new(ClauseSolver::default()),
            moves: moves.iter().map(|&var| Edge::of_var(var)).collect(),
            copies: Vec::new(),
            sources: Vec::new(),
        };
        let level = |edge: &Edge| bench.aig.level(edge.node());
        let levels: Vec<Level> = expansion.moves.iter().map(level).collect();
        let depth = |edge: &Edge| levels.partition_point(|&moved| moved <= level(edge));
        let (mut vars, mut lits) = (FxHashMap::default(), Vec::new());
        for (clause, lemma) in clauses.iter().zip(lemmas) {
            for place in Place::all_at(clause.iter().map(depth).max().unwrap_or(0)) {
                budget.charge(TICKS_PER_LITERAL * clause.len() as u64);
                let path = Vec::from_iter(expansion.path(place));
                if clause.iter().any(|edge| *edge == Edge::TRUE || path.contains(edge)) {
                    continue;
                }
                for edge in clause.iter().filter(|&&it| it != Edge::FALSE && !path.contains(&!it)) {
                    let copy = (edge.node(), place.ancestor(depth(edge)));
                    let var: &Var = vars.entry(copy).or_insert_with(|| {
                        expansion.copies.push(copy);
                        expansion.traced.add_variable()
                    });
                    lits.push(var.lit(!edge.is_negated()));
                }
                expansion.sources.push((lemma, place));
                expansion.traced.add_clause(&lits);
                lits.clear();
            }
        }
        expansion
    }

    /// The edges that the winner has made true at `place`.
    pub fn path(&self, place: Place) -> impl DoubleEndedIterator<Item = Edge> {
        let played = move |at: usize| self.moves[at].negate_if(place.ancestor(at + 1).0 & 1 == 0);
        (0..place.depth()).map(played)
    }

    pub fn place(&self, var: Var) -> Place {
        self.copies[var.index()].1
    }

    /// The edge that `lit` is a copy of.
    pub fn edge(&self, lit: Lit) -> Edge {
        self.copies[lit.var().index()].0.edge().negate_if(lit.is_negative())
    }

    /// For a clause of the solver that was not derived: its lemma in the graph, and its place.
    pub fn source(&self, lemma: Lemma) -> Option<(Lemma, Place)> {
        Some(self.sources[self.traced.given_index(lemma)?])
    }
}

/// Clauses that make `goal` true, each with its lemma. A gate has just the directions that it needs.
fn clausify(bench: &mut Workbench, goal: Edge) -> (Lists<Edge>, Vec<Lemma>) {
    let premise = bench.journal.premise();
    let units = implied_lemmas(bench, Edge::TRUE, goal, premise);
    let (Workbench { aig, journal }, mut clauses) = (bench, Lists::default());
    let leaves = if goal.is_constant() { vec![goal] } else { spine_and_leaves(aig, goal).1 };
    // An edge comes with the lemma that it holds, or else must imply its inputs.
    let mut pending = Vec::from_iter(leaves.into_iter().map(|edge| (edge, Some(units[&edge]))));
    let (mut is_encoded, mut lemmas) = (vec![false; 2 * aig.node_count()], Vec::new());
    while let Some((edge, unit)) = pending.pop() {
        let inputs = aig.inputs(edge.node());
        let needed = inputs.iter().map(|input| input.negate_if(edge.is_negated()));
        if inputs.is_empty() {
            lemmas.extend(unit.inspect(|_| _ = clauses.push(&[edge])));
        } else if edge.is_negated() {
            let clause = Vec::from_iter(needed.clone().chain(unit.is_none().then_some(!edge)));
            let hints = Vec::from_iter(unit.map(Hint::from).into_iter().chain([Hint::gate(edge)]));
            lemmas.push(journal.propagation(&clause, &hints));
            clauses.push(&clause);
        } else {
            for &input in inputs {
                lemmas.push(journal.conjunct(edge, input));
                clauses.push(&[!edge, input]);
            }
        }
        let new = needed.filter(|edge| !std::mem::replace(&mut is_encoded[edge.index()], true));
        pending.extend(new.map(|edge| (edge, None)));
    }
    (clauses, lemmas)
}
