//! What the kernel has found to hold. No other crate can make a [`Verdict`].

use formula::tree::Tree;
use formula::{Formula, Level, Lit, Matrix, Player, Prefix};
use std::hash::{DefaultHasher, Hash, Hasher};

/// A digest of the formula that a verdict is about. Names are no part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subject(u64);

impl Subject {
    pub fn of(formula: &Formula) -> Subject {
        let mut hasher = DefaultHasher::new();
        formula.prefix.levels().hash(&mut hasher);
        formula.matrix.hash(&mut hasher);
        Subject(hasher.finish())
    }

    /// It stays the same when formulas are added to the forest.
    pub fn of_tree(tree: &Tree) -> Subject {
        let mut hasher = DefaultHasher::new();
        (tree.root, tree.body).hash(&mut hasher);
        for id in tree.forest.cone(tree.root) {
            (id, tree.forest.op(id), tree.forest.operands(id)).hash(&mut hasher);
        }
        Subject(hasher.finish())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    subject: Subject,
    winner: Player,
    outer_move: Option<Vec<Lit>>,
}

impl Verdict {
    /// For evidence that shows the winner and no move.
    pub(crate) fn new(subject: Subject, winner: Player) -> Verdict {
        Verdict { subject, winner, outer_move: None }
    }

    /// As `new`, but a winner who does not own the outermost block has the empty outer move.
    pub(crate) fn of_value(formula: &Formula, winner: Player) -> Verdict {
        let has_no_move = formula.prefix.outer_block_of(winner).is_none();
        Verdict { subject: Subject::of(formula), winner, outer_move: has_no_move.then(Vec::new) }
    }

    pub(crate) fn with_outer_move(self, outer_move: Vec<Lit>) -> Verdict {
        Verdict { outer_move: Some(outer_move), ..self }
    }

    pub fn subject(&self) -> Subject {
        self.subject
    }

    pub fn winner(&self) -> Player {
        self.winner
    }

    /// A winning value for each variable of the outermost block, or none if the loser owns that.
    /// It is `None` if the evidence shows no move.
    pub fn outer_move(&self) -> Option<&[Lit]> {
        self.outer_move.as_deref()
    }
}

/// The claim that an outer move wins. It holds if its player wins what the move leaves.
#[derive(Debug)]
pub struct MoveClaim {
    claim: Verdict,
    rest: Subject,
}

impl MoveClaim {
    /// The claim, and the clauses of `formula` after the move. Returns `None` unless the move sets
    /// exactly the outermost block.
    pub fn new(formula: &Formula, outer_move: &[Lit]) -> Option<(MoveClaim, Formula)> {
        let block = formula.prefix.blocks().first()?;
        outer_move.iter().map(|lit| lit.var()).eq(block.vars.iter().copied()).then_some(())?;
        let (prefix, cnf) = formula.clausal_form();
        let (mut levels, mut cnf) = (prefix.levels().to_vec(), cnf.into_owned());
        for &lit in outer_move {
            levels[lit.var().index()] = Level(0);
            cnf.push(&[lit]);
        }
        let rest = Formula::numbered(Prefix::new(levels), Matrix::Cnf(cnf));
        let claim = Verdict::new(Subject::of(formula), block.level.player());
        let claim = claim.with_outer_move(outer_move.to_vec());
        Some((MoveClaim { claim, rest: Subject::of(&rest) }, rest))
    }

    /// Like [`MoveClaim::new`], for the leading block of a tree.
    pub fn of_tree(tree: Tree, outer_move: &[Lit]) -> Option<(MoveClaim, Tree)> {
        let block = tree.leading_block();
        let claim = Verdict::new(Subject::of_tree(&tree), block.first()?.0);
        outer_move.iter().map(|lit| lit.var()).eq(block.iter().map(|it| it.1)).then_some(())?;
        let (claim, rest) = (claim.with_outer_move(outer_move.to_vec()), tree.after(outer_move));
        Some((MoveClaim { claim, rest: Subject::of_tree(&rest) }, rest))
    }

    /// Returns `None` unless `rest` shows that the player of the move wins what it leaves.
    pub fn conclude(self, rest: &Verdict) -> Option<Verdict> {
        (rest.subject == self.rest && rest.winner == self.claim.winner).then_some(self.claim)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::Var;

    #[test]
    fn a_move_wins_only_for_the_owner_of_the_outermost_block() {
        let (formula, x) = (testkit::cnf(&[0], &[&[1]]), Var::new(0));
        let conclude = |lit: Lit, winner| {
            let (claim, rest) = MoveClaim::new(&formula, &[lit]).unwrap();
            claim.conclude(&Verdict::of_value(&rest, winner))
        };
        assert_eq!(conclude(x.negative(), Player::Forall), None);
        let verdict = conclude(x.positive(), Player::Exists).unwrap();
        assert_eq!(verdict.outer_move(), Some(&[x.positive()][..]));
        assert_eq!(verdict.subject(), Subject::of(&formula));
    }

    #[test]
    fn a_move_sets_the_block_and_needs_a_verdict_on_what_it_leaves() {
        let formula = testkit::cnf(&[0, 0, 1], &[&[1, 3]]);
        let [x, y, u] = [0, 1, 2].map(|index| Var::new(index).positive());
        for wrong in [&[][..], &[x], &[y, x], &[x, y, u]] {
            assert!(MoveClaim::new(&formula, wrong).is_none());
            assert!(MoveClaim::of_tree(Tree::of_formula(&formula), wrong).is_none());
        }
        let (claim, _) = MoveClaim::new(&formula, &[!x, y]).unwrap();
        assert_eq!(claim.conclude(&Verdict::of_value(&formula, Player::Exists)), None);
    }
}
