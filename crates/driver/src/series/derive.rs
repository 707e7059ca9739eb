//! Has the kernel check an answer against a plain formula, which knows nothing of earlier calls.

use super::Handle;
use super::mirror::Mirror;
use certify::{Import, Keep, Prover};
use check::derivation::RuleError;
use engines::cegar::incremental::{Conclusion, Premise};
use formula::{Edge, Formula, Hint, Lemma, Level, Lit, Player};

/// What a claim says about the first move.
#[derive(Clone, Copy, Default)]
pub struct FirstMove<'a> {
    /// The move, if it wins.
    pub outer_move: &'a [Lit],
    /// The assumptions that the claim holds it to, if it loses.
    pub failed: &'a [Handle],
    /// Literals that the claim has replaced by the constant true.
    pub constants: &'a [Lit],
}

/// Derives the empty lemma for `claim` from the lemmas of all calls so far. Selectors become
/// constants, so that a popped clause is true, and any other is a clause of `claim`.
pub fn derive(
    claim: &Formula,
    mirror: &Mirror,
    conclusion: &Conclusion,
    first_move: FirstMove,
    keep: Keep,
) -> Result<(Prover, Lemma), RuleError> {
    let (engine, winner) = (&mirror.engine, conclusion.winner);
    let mut import = Import::new(&engine.workbench().aig, &[]);
    for (edge, var) in mirror.variables.iter().zip(claim.prefix.vars()) {
        import.set(edge.node(), Edge::of_var(var));
    }
    for selector in engine.selectors() {
        import.set(selector.node(), Edge::constant(!selector.is_negated()));
    }
    for lit in first_move.constants {
        import.set(mirror.variables[lit.var().index()].node(), Edge::constant(lit.is_positive()));
    }
    let prover = Prover::new(claim, winner, keep);
    let mut lemmas = Lemmas {
        goal: prover.root().negate_if(winner == Player::Exists),
        outermost: claim.prefix.blocks().first().map_or(Level(0), |block| block.level),
        first_move: Vec::new(),
        prover,
    };
    lemmas.commit(first_move.outer_move.iter().map(|&lit| Edge::of_lit(lit)).collect())?;
    for &assumption in first_move.failed {
        let assumption = import.edge(&mut lemmas.prover, mirror.edge(assumption));
        let unit = lemmas.conjunct(assumption)?;
        lemmas.first_move.push(unit.into());
    }
    let given = engine.premises(winner.opponent()).map(|premise| {
        let mut image = |edge| import.edge(&mut lemmas.prover, edge);
        match premise {
            Some(Premise::Conjunct(_, edge)) => {
                let conjunct = image(edge);
                lemmas.conjunct(conjunct)
            }
            Some(Premise::Matrix(edge)) => {
                let matrix = image(edge);
                lemmas.matrix_is_false(matrix)
            }
            None => Ok(Lemma::PREMISE),
        }
    });
    let given = given.collect::<Result<Vec<_>, _>>()?;
    let (journal, wanted) = (&engine.workbench().journal, [conclusion.lemma]);
    let broken = certify::replay_through(&mut lemmas.prover, journal, import, &given, &wanted)?[0];
    let mut hints = lemmas.evaluation(lemmas.prover.clause(broken));
    hints.push(broken.into());
    let empty = lemmas.prover.propagate(&[], &hints)?;
    Ok((lemmas.prover, empty))
}

/// Derives what the engine took as given.
struct Lemmas {
    prover: Prover,
    /// The edge that the kernel's premise makes true.
    goal: Edge,
    outermost: Level,
    /// The units of the winner's outer move, or of the loser's failed assumptions.
    first_move: Vec<Hint>,
}

impl Lemmas {
    fn commit(&mut self, outer_move: Vec<Edge>) -> Result<(), RuleError> {
        self.prover.fix_outer_move(&outer_move)?;
        let binding = |edge: &Edge| (edge.node(), Edge::constant(!edge.is_negated()));
        let bound = self.prover.bind(&outer_move.iter().map(binding).collect::<Vec<_>>())?;
        for (edge, lemmas) in outer_move.iter().zip(bound) {
            self.first_move.push(lemmas[usize::from(!edge.is_negated())].into());
        }
        Ok(())
    }

    fn conjunct(&mut self, edge: Edge) -> Result<Lemma, RuleError> {
        let implied = self.prover.conjunct(self.goal, edge)?;
        self.prover.propagate(&[edge], &[Lemma::PREMISE.into(), implied.into()])
    }

    /// `matrix` lacks the clauses that the outer move satisfies alone.
    fn matrix_is_false(&mut self, matrix: Edge) -> Result<Lemma, RuleError> {
        let mut hints = self.evaluation(&[self.goal]);
        hints.extend([Lemma::PREMISE.into(), Hint::from(matrix), self.goal.into()]);
        self.prover.propagate(&[!matrix], &hints)
    }

    /// Propagates the first move to the gates under `roots` that read nothing else.
    fn evaluation(&self, roots: &[Edge]) -> Vec<Hint> {
        let aig = self.prover.aig();
        let cone = aig.cone(roots.iter().copied()).into_iter();
        let gates = cone.filter(|&node| aig.is_gate(node) && aig.level(node) <= self.outermost);
        self.first_move.iter().copied().chain(gates.map(Hint::from)).collect()
    }
}
