//! The calculus behind `solve --verify`. The bytes choose a formula, and then rules with their
//! arguments. If the supposed loser wins the formula, it must also win the game of all the lemmas.
#![no_main]

use check::derivation::{Branch, Derivation, RuleError};
use formula::{Edge, Formula, Level, Lit, Matrix, Node, Player, Prefix, Var, Lemma, Hint};
use qedbf_fuzz::oracle;

/// Brute force takes two to this power.
const MAX_VARIABLES: usize = 12;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tape = Tape(bytes.iter());
    let formula = tape.formula();
    let winner = Player::winner_of(tape.below(2) == 0);
    let mut run = Run::new(&formula, winner, tape);
    while run.tape.0.len() > 0 && run.variables().count() < MAX_VARIABLES - 2 {
        // A refused step must leave the derivation sound too.
        let _ = run.step();
    }
    if testkit::winner(&formula) != winner && run.variables().count() <= MAX_VARIABLES {
        assert!(run.loser_keeps_all_lemmas(), "{formula:?}");
    }
    if let Ok(empty) = run.propagate(&[]) {
        let verdict = run.derivation.conclude(empty).unwrap();
        assert!(testkit::outer_move_wins(&formula, verdict.winner(), verdict.outer_move().unwrap()), "{formula:?}");
    }
});

struct Tape<'a>(std::slice::Iter<'a, u8>);

impl Tape<'_> {
    fn below(&mut self, end: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % end)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len().max(1))).copied()
    }

    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..=self.below(3)).map(|_| item(self)).collect()
    }

    fn formula(&mut self) -> Formula {
        let count = 1 + self.below(5);
        let levels = (0..count).map(|_| Level(self.below(5) as u32)).collect();
        let lit = |tape: &mut Self| Lit::from_index(tape.below(2 * count));
        let cnf = (0..self.below(8)).map(|_| self.list(lit)).collect();
        Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf))
    }
}

struct Run<'a> {
    tape: Tape<'a>,
    derivation: Derivation,
    lemmas: Vec<Lemma>,
    branches: Vec<Branch>,
    independent: Vec<Node>,
}

impl<'a> Run<'a> {
    fn new(formula: &Formula, winner: Player, tape: Tape<'a>) -> Run<'a> {
        let is_independent = |var: &Var| formula.prefix.owner(*var) == winner;
        let independent = formula.prefix.vars().filter(is_independent).map(|it| Edge::of_var(it).node());
        let (derivation, lemmas) = (Derivation::new(formula, winner), vec![Lemma::PREMISE]);
        Run { tape, derivation, lemmas, branches: Vec::new(), independent: independent.collect() }
    }

    fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.derivation.aig().node_count()).map(Node::new)
    }

    fn variables(&self) -> impl Iterator<Item = Node> {
        self.nodes().filter(|&node| self.derivation.aig().is_variable(node))
    }

    fn step(&mut self) -> Result<(), RuleError> {
        let (tape, derivation) = (&mut self.tape, &mut self.derivation);
        let edge_count = 2 * derivation.aig().node_count();
        let edge = |tape: &mut Tape| Edge::from_index(tape.below(edge_count));
        let moves = |tape: &mut Tape| tape.list(|tape| (edge(tape).node(), edge(tape)));
        let level = |tape: &mut Tape| Level(tape.below(6) as u32);
        match tape.below(10) {
            0 => drop(derivation.and(tape.list(edge))),
            1 => self.independent.push(derivation.add_independent(level(tape))?.node()),
            2 => self.lemmas.push(derivation.conjunct(edge(tape), edge(tape))?),
            3 => self.lemmas.extend(derivation.name(level(tape), edge(tape))?.1),
            4 => {
                let bindings = moves(tape);
                self.lemmas.extend(derivation.bind(&bindings)?.into_iter().flatten());
                self.independent.retain(|&node| bindings.iter().all(|binding| binding.0 != node));
            }
            5 => {
                let parent = tape.pick(&self.branches).filter(|_| tape.below(2) == 0);
                self.branches.push(derivation.branch(parent, &moves(tape))?);
            }
            6 => {
                let branch = tape.pick(&self.branches).ok_or(RuleError::StaleBranch)?;
                derivation.copy(branch, edge(tape).node())?;
            }
            7 => {
                let clause = tape.list(edge);
                self.propagate(&clause)?;
            }
            _ => {
                let branch = tape.pick(&self.branches).ok_or(RuleError::StaleBranch)?;
                let lemma = tape.pick(&self.lemmas).expect("the premise is there");
                self.lemmas.push(derivation.instantiate(lemma, branch)?);
            }
        }
        Ok(())
    }

    /// With every lemma and gate as a hint.
    fn propagate(&mut self, clause: &[Edge]) -> Result<Lemma, RuleError> {
        let lemmas = self.lemmas.iter().copied().map(Hint::from);
        let hints: Vec<Hint> = lemmas.chain(self.nodes().map(Hint::from)).collect();
        self.derivation.propagate(clause, &hints).inspect(|&lemma| self.lemmas.push(lemma))
    }

    /// The invariant of the calculus: at each level, the dependent variables answer the independent ones.
    fn loser_keeps_all_lemmas(&self) -> bool {
        let aig = self.derivation.aig();
        let mut variables: Vec<Node> = self.variables().collect();
        variables.sort_by_key(|&node| (aig.level(node), !self.independent.contains(&node)));
        let as_move = |node: &Node| (Player::winner_of(!self.independent.contains(node)), node.index());
        let moves: Vec<_> = variables.iter().map(as_move).collect();
        let holds = |values: &[bool], edge: &Edge| values[edge.node().index()] != edge.is_negated();
        oracle::play(&moves, &mut vec![false; aig.node_count()], &|values| {
            for gate in self.nodes().filter(|&node| aig.is_gate(node)) {
                values[gate.index()] = aig.inputs(gate).iter().all(|input| holds(values, input));
            }
            let clauses = self.lemmas.iter().map(|&lemma| self.derivation.clause(lemma));
            clauses.into_iter().all(|clause| clause.iter().any(|edge| holds(values, edge)))
        })
    }
}
