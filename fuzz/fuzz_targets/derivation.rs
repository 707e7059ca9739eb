//! The rules of the kernel's calculus. The bytes choose a formula, a claim, and then steps. If the
//! claim is false, the supposed loser must win the game of all the lemmas.
#![no_main]

use check::derivation::{Branch, Derivation, Header, RuleError, Step, build_matrix, fingerprint};
use formula::{Aig, Edge, Formula, Hint, Lemma, Level, Lit, Matrix, Node, Player, Prefix};
use qedbf_fuzz::oracle;

/// Brute force takes two to this power.
const MAX_VARIABLES: usize = 12;

const SLOTS: usize = 24;
const BRANCHES: usize = 8;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut tape = Tape(bytes.iter());
    let formula = tape.formula();
    let header = tape.header(&formula);
    let mut run = Run { tape, derivation: Derivation::start(&formula, &header).unwrap() };
    while run.tape.0.len() > 0 && run.variables().count() < MAX_VARIABLES - 2 {
        // A refused step must leave the derivation sound too.
        let _ = run.step();
    }
    let outer_move: Vec<Lit> = header.outer_move.iter().map(|edge| edge.to_lit()).collect();
    if !testkit::outer_move_wins(&formula, header.winner, &outer_move) {
        assert!(
            run.variables().count() > MAX_VARIABLES || run.loser_keeps_all_lemmas(),
            "{formula:?}"
        );
        assert!(run.propagate(Lemma::PREMISE, &[]).is_err(), "{formula:?}");
    }
});

struct Tape<'a>(std::slice::Iter<'a, u8>);

impl Tape<'_> {
    fn below(&mut self, end: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % end)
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

    /// No conjunction is shared.
    fn header(&mut self, formula: &Formula) -> Header {
        let (prefix, winner) = (&formula.prefix, Player::winner_of(self.below(2) == 0));
        let mut aig = Aig::with_prefix(prefix);
        aig.stop_sharing();
        let root = build_matrix(formula, |edges| Ok::<_, ()>(aig.and(edges.iter().copied())));
        let nodes = (1..aig.node_count()).map(Node::new).map(|it| (aig.level(it), aig.inputs(it)));
        let vars = prefix.outer_block_of(winner).into_iter().flat_map(|block| &block.vars);
        Header {
            winner,
            variable_count: prefix.var_count() as u64,
            gate_count: (aig.node_count() - 1 - prefix.var_count()) as u64,
            fingerprint: fingerprint(nodes, root.unwrap()),
            outer_move: vars.map(|var| Edge::of_lit(var.lit(self.below(2) == 0))).collect(),
            shared: Vec::new(),
        }
    }
}

struct Run<'a> {
    tape: Tape<'a>,
    derivation: Derivation,
}

impl Run<'_> {
    fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (1..self.derivation.graph().node_count()).map(Node::new)
    }

    fn inputs(&self, node: Node) -> &[Edge] {
        self.derivation.graph().inputs(node).unwrap()
    }

    fn variables(&self) -> impl Iterator<Item = Node> {
        self.nodes().filter(|&node| self.inputs(node).is_empty())
    }

    fn lemmas(&self) -> impl Iterator<Item = (Lemma, &[Edge])> {
        let slots = (0..SLOTS).map(Lemma::new);
        slots.filter_map(|slot| Some((slot, self.derivation.lemmas().lemma(slot).ok()?)))
    }

    fn step(&mut self) -> Result<(), RuleError> {
        let (tape, derivation) = (&mut self.tape, &mut self.derivation);
        let edge_count = 2 * derivation.graph().node_count() + 1;
        let edge = |tape: &mut Tape| Edge::from_index(tape.below(edge_count));
        let node = |tape: &mut Tape| edge(tape).node();
        let slot = |tape: &mut Tape| Lemma::new(tape.below(SLOTS));
        let level = |tape: &mut Tape| Level(tape.below(6) as u32);
        let branch = |tape: &mut Tape| Branch::new(1 + tape.below(BRANCHES)).unwrap();
        match tape.below(15) {
            0 => derivation.apply(Step::Gate(&tape.list(edge))),
            1 => derivation.apply(Step::Variable(level(tape))),
            2 => derivation.apply(Step::Conjunct {
                slot: slot(tape),
                gate: node(tape),
                input: edge(tape),
            }),
            3 => derivation.apply(Step::Name {
                slots: [slot(tape), slot(tape)],
                level: level(tape),
                term: edge(tape),
            }),
            4 => {
                let slots = tape.list(|tape| [slot(tape), slot(tape)]);
                derivation.apply(Step::Bind { branch: branch(tape), slots: slots.as_flattened() })
            }
            5 | 6 => {
                let parent = Branch::new(tape.below(2 * BRANCHES).saturating_sub(BRANCHES));
                let moves = &tape.list(|tape| (node(tape), edge(tape)));
                derivation.apply(Step::Branch { parent, moves })
            }
            7 => {
                let (slot, clause) = (slot(tape), tape.list(edge));
                self.propagate(slot, &clause)
            }
            8 => derivation.apply(Step::Delete(&[slot(tape)])),
            9 => derivation.apply(Step::Forget(&[node(tape)])),
            10 => derivation.apply(Step::Close(branch(tape))),
            11 | 12 => {
                // The first image that the kernel takes, for each of a run of nodes.
                let (branch, first) = (branch(tape), node(tape).index());
                for node in (first..first + tape.below(8)).map(Node::new) {
                    let mut images =
                        (0..edge_count).map(|it| Some(Edge::from_index(it))).chain([None]);
                    images.any(|it| {
                        derivation.apply(Step::Images { branch, entries: &[(node, it)] }).is_ok()
                    });
                }
                Ok(())
            }
            _ => derivation.apply(Step::Instance {
                slot: slot(tape),
                branch: branch(tape),
                source: slot(tape),
            }),
        }
    }

    /// With every lemma and gate as a hint, several times over.
    fn propagate(&mut self, slot: Lemma, clause: &[Edge]) -> Result<(), RuleError> {
        let lemmas = self.lemmas().map(|(slot, _)| Hint::from(slot));
        let hints = lemmas.chain(self.nodes().map(Hint::from)).collect::<Vec<_>>().repeat(4);
        self.derivation.apply(Step::Propagate { slot, clause, hints: &hints })
    }

    /// The invariant of the calculus: at each level, the dependent variables answer the independent ones.
    fn loser_keeps_all_lemmas(&self) -> bool {
        let graph = self.derivation.graph();
        let mut variables: Vec<Node> = self.variables().collect();
        variables.sort_by_key(|&node| (graph.level(node), !graph.is_independent(node)));
        let as_move = |&node: &Node| (Player::winner_of(!graph.is_independent(node)), node.index());
        let moves: Vec<_> = variables.iter().map(as_move).collect();
        oracle::play(&moves, &mut vec![false; graph.node_count()], &|values| {
            for gate in self.nodes().filter(|&node| !self.inputs(node).is_empty()) {
                values[gate.index()] = self.inputs(gate).iter().all(|input| input.value_in(values));
            }
            self.lemmas().all(|(_, clause)| clause.iter().any(|edge| edge.value_in(values)))
        })
    }
}
