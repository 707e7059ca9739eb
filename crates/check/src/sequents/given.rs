//! Parts of a formula whose value other evidence has shown.

use crate::{Subject, Verdict};
use formats::input::{Parsed, Prenexing, prenex_tree};
use formula::Var;
use formula::tree::{Id, Occurrences, Tree};

/// A closed subformula, and its prenex form.
#[derive(Debug)]
pub struct PrenexPart {
    id: Id,
    alone: Tree,
    origins: Vec<Var>,
    prenex: Parsed,
}

/// The value of a closed subformula, which a proof may cite.
#[derive(Clone, Copy, Debug)]
pub struct Given {
    id: Id,
    truth: bool,
    subject: Subject,
}

impl PrenexPart {
    /// Returns `None` if the subformula has a free variable, or its prenex form is too large.
    pub fn new(tree: &Tree, id: Id, prenexing: Prenexing) -> Option<PrenexPart> {
        let (alone, origins) = tree.extract(id);
        let free = Occurrences::new(alone.names.len()).free_vars(&alone.forest, alone.root);
        let prenex = free.is_empty().then(|| prenex_tree(&alone, prenexing))?.ok()?;
        Some(PrenexPart { id, alone, origins, prenex })
    }

    pub fn prenex(&self) -> &Parsed {
        &self.prenex
    }

    /// Each variable of the tree that the part has, with its name.
    pub fn variables(&self) -> impl Iterator<Item = (Var, &str)> {
        self.origins.iter().copied().zip(self.alone.names.iter().map(String::as_str))
    }

    /// Returns `None` unless `verdict` is about the prenex form.
    pub fn confirm(&self, verdict: &Verdict) -> Option<Given> {
        let (truth, subject) = (verdict.winner().goal(), Subject::of_tree(&self.alone));
        let is_own = verdict.subject() == Subject::of(&self.prenex.formula);
        is_own.then_some(Given { id: self.id, truth, subject })
    }
}

impl Given {
    /// The subformula and its value, unless `tree` has another formula in its place.
    pub(super) fn in_tree(&self, tree: &Tree) -> Option<(Id, bool)> {
        let exists = self.id.index() < tree.forest.node_count();
        (exists && Subject::of_tree(&tree.extract(self.id).0) == self.subject)
            .then_some((self.id, self.truth))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sequents::{RuleError, SequentError, check};
    use formats::input::read_tree;
    use formats::sequents::{Proof, Rule, SequentStep};
    use formula::Player;

    fn tree(text: &str) -> Tree {
        read_tree(text.as_bytes(), Default::default()).unwrap().tree
    }

    fn given(tree: &Tree, winner: Player) -> Given {
        let part = PrenexPart::new(tree, tree.root, Prenexing::Up).unwrap();
        part.confirm(&Verdict::of_value(&part.prenex.formula, winner)).unwrap()
    }

    #[test]
    fn a_part_with_a_free_variable_cannot_be_given() {
        let tree = tree("#x (x & x)\n");
        let body = tree.forest.chain(tree.root).matrix();
        assert!(PrenexPart::new(&tree, body, Prenexing::Up).is_none());
        assert!(PrenexPart::new(&tree, tree.root, Prenexing::Up).is_some());
    }

    #[test]
    fn a_part_needs_a_verdict_on_its_own_prenex_form() {
        let tree = tree("#x (x & x)\n");
        let part = PrenexPart::new(&tree, tree.root, Prenexing::Up).unwrap();
        assert!(
            part.confirm(&Verdict::of_value(&testkit::cnf(&[0], &[]), Player::Exists)).is_none()
        );
    }

    #[test]
    fn a_proof_cites_only_what_is_given_for_its_own_formula() {
        let (mut own, other) = (tree("?x (x & x)\n"), tree("#x (x & x)\n"));
        let mut proof = Proof::default();
        let sides = [&[own.root][..], &[]];
        proof.push(SequentStep { sides, rule: Rule::Given, premises: &[], witness: None });
        for wrong in [given(&own, Player::Exists), given(&other, Player::Forall)] {
            let refusal = SequentError::Step(0, RuleError::NotGiven);
            assert_eq!(check(&mut own, &proof, &[wrong]), Err(refusal));
        }
        let (right, mut other) = (given(&other, Player::Forall), other);
        assert_eq!(check(&mut other, &proof, &[right]).unwrap().verdict.winner(), Player::Forall);
    }
}
