//! McMillan's interpolants for all places of the tree, from one refutation.
//!
//! Each clause of the refutation gets a term for each place, over the nodes that come before it.
//! A lemma ties them together: after the moves of a place, the terms of its two children imply its
//! own term, or a literal of the clause that has this place. No such lemma needs a copy.

use super::clauses::{Expansion, Place};
use formula::Edge;
use rustc_hash::FxHashMap;
use sat::{Chain, Chains};
use support::{Hint, Lemma, Workbench};

/// What one clause has at one place. Where no clause under the place leads to it, the term is true.
#[derive(Clone, Copy)]
struct Share {
    place: Place,
    term: Edge,
    lemma: Lemma,
}

struct Builder<'a> {
    bench: &'a mut Workbench,
    expansion: &'a Expansion,
    /// By clause, the deepest place first.
    shares: FxHashMap<Lemma, Vec<Share>>,
}

/// The empty lemma in `bench`, and the number of resolutions. `lemmas` end with the solver's.
pub fn refute(
    bench: &mut Workbench,
    expansion: &Expansion,
    chains: &Chains,
    lemmas: &[Lemma],
) -> (Lemma, u64) {
    let (mut builder, mut resolutions) =
        (Builder { bench, expansion, shares: Default::default() }, 0);
    for &clause in lemmas {
        let shares = match expansion.source(clause) {
            Some((source, place)) => builder.given(clause, source, place),
            None => {
                resolutions += chains.of(clause).resolutions.len() as u64;
                builder.derived(clause, chains.of(clause))
            }
        };
        builder.shares.insert(clause, shares);
    }
    (builder.play_moves(lemmas[lemmas.len() - 1]), resolutions)
}

fn share_at(shares: &[Share], place: Place) -> Option<Share> {
    Some(shares[shares.binary_search_by(|share| place.cmp(&share.place)).ok()?])
}

fn term_at(shares: &[Share], place: Place) -> Edge {
    share_at(shares, place).map_or(Edge::TRUE, |share| share.term)
}

impl Builder<'_> {
    fn given(&mut self, clause: Lemma, source: Lemma, home: Place) -> Vec<Share> {
        let (expansion, mut shares) = (self.expansion, Vec::<Share>::new());
        for place in (0..=home.depth()).rev().map(|depth| home.ancestor(depth)) {
            let earlier =
                expansion.traced.clause(clause).filter(|it| expansion.place(it.var()) < place);
            let term = self.bench.aig.or(earlier.map(|lit| expansion.edge(lit)));
            let reason = shares.last().map_or(source.into(), |child| Hint::gate(child.term));
            self.add_share(&mut shares, clause, (place, term), &[Hint::gate(term), reason]);
        }
        shares
    }

    fn derived(&mut self, clause: Lemma, chain: &Chain) -> Vec<Share> {
        let cited = [chain.start].into_iter().chain(chain.resolutions.iter().map(|it| it.0));
        let cited = Vec::from_iter(cited);
        let mut places =
            Vec::from_iter(cited.iter().flat_map(|it| &self.shares[it]).map(|it| it.place));
        places.sort_unstable_by(|a, b| b.cmp(a));
        places.dedup();
        let (mut shares, mut gates) = (Vec::new(), FxHashMap::default());
        for place in places {
            let (term, mut steps) = self.join_terms(chain, place);
            gates.insert(place, steps.clone());
            steps.extend(place.children().iter().filter_map(|it| gates.remove(it)).flatten());
            let parts = cited.iter().enumerate().filter_map(|(at, part)| {
                Some((3 * at + 1, share_at(&self.shares[part], place)?.lemma.into()))
            });
            steps.extend(parts);
            steps.sort_by_key(|step| step.0);
            let hints = Vec::from_iter(steps.into_iter().rev().map(|step| step.1));
            self.add_share(&mut shares, clause, (place, term), &hints);
        }
        shares
    }

    /// A resolution on a variable under `place` is a disjunction of terms, and any other a
    /// conjunction. Also returns the gates, each with a rank just before and just after its parts.
    fn join_terms(&mut self, chain: &Chain, place: Place) -> (Edge, Vec<(usize, Hint)>) {
        let (mut term, mut gates, mut done) =
            (term_at(&self.shares[&chain.start], place), Vec::new(), 0);
        let is_private = |&(_, pivot): &_| self.expansion.place(pivot).is_under(place);
        for run in chain.resolutions.chunk_by(|a, b| is_private(a) == is_private(b)) {
            let terms =
                run.iter().map(|(part, _)| term_at(&self.shares[part], place)).chain([term]);
            let aig = &mut self.bench.aig;
            let joined = if is_private(&run[0]) { aig.or(terms) } else { aig.and(terms) };
            if joined != term {
                gates.extend(
                    [3 * done + 3, 3 * (done + run.len()) + 2].map(|it| (it, Hint::gate(joined))),
                );
            }
            (term, done) = (joined, done + run.len());
        }
        (term, gates)
    }

    fn add_share(
        &mut self,
        shares: &mut Vec<Share>,
        clause: Lemma,
        (place, term): (Place, Edge),
        hints: &[Hint],
    ) {
        let expansion = self.expansion;
        let own = expansion.traced.clause(clause).filter(|lit| expansion.place(lit.var()) == place);
        let premises = expansion.path(place).chain(place.children().map(|it| term_at(shares, it)));
        let edges =
            premises.map(|edge| !edge).chain(own.map(|lit| expansion.edge(lit))).chain([term]);
        let lemma = self.bench.journal.propagation(&Vec::from_iter(edges), hints);
        shares.push(Share { place, term, lemma });
    }

    /// From the leaves up, derives that each interpolant holds. It does not read the last move of its
    /// place, so the winner makes that move wherever it fails. That of the root is false.
    fn play_moves(&mut self, empty: Lemma) -> Lemma {
        let (journal, mut holds) = (&mut self.bench.journal, FxHashMap::<Place, Lemma>::default());
        for &Share { place, term, lemma } in &self.shares[&empty] {
            let children = place.children().into_iter().filter_map(|child| holds.remove(&child));
            let hints = Vec::from_iter(children.chain([lemma]).map(Hint::from));
            let clause = Vec::from_iter(self.expansion.path(place).map(|edge| !edge).chain([term]));
            let mut lemma = journal.propagation(&clause, &hints);
            if let Some(last) = self.expansion.path(place).next_back() {
                let branch =
                    journal.branch(None, &[(last.node(), Edge::constant(!last.is_negated()))]);
                lemma = journal.instance(lemma, branch);
            }
            holds.insert(place, lemma);
        }
        holds[&Place::ROOT]
    }
}
