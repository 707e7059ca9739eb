//! McMillan's interpolants, each with the two lemmas that make it one.
//!
//! Every clause of the refutation gets a term over the nodes on which the copies agree. The first
//! copy implies "term, or a private literal of the clause", and the second "not term, or another
//! literal of the clause". Both are lemmas about the one matrix, so the kernel never sees a copy.

use super::twins::{Side, Source, Twins};
use formula::Edge;
use rustc_hash::FxHashMap;
use sat::{Chain, Chains};
use support::{Hint, Lemma, Workbench};

/// The term of the last of `lemmas`, and its two lemmas.
pub fn build(
    twins: &Twins,
    chains: &Chains,
    lemmas: &[Lemma],
    bench: &mut Workbench,
) -> (Edge, [Lemma; 2]) {
    let mut builder = Builder { twins, bench, done: FxHashMap::default() };
    let mut last = (Edge::TRUE, [Lemma::default(); 2]);
    for &lemma in lemmas {
        let (term, hints) = match twins.source(lemma) {
            Some((side, source)) => builder.leaf(lemma, side, source),
            None => builder.chain(chains.of(lemma)),
        };
        let halves = [true, false].map(|is_first| {
            let own =
                twins.traced.clause(lemma).filter(|lit| twins.is_private(lit.var()) == is_first);
            let edges = own.map(|lit| twins.edge(lit)).chain([term.negate_if(!is_first)]);
            let hints = &hints[usize::from(!is_first)];
            builder.bench.journal.propagation(&edges.collect::<Vec<_>>(), hints)
        });
        last = (term, halves);
        builder.done.insert(lemma, last);
    }
    last
}

struct Builder<'a> {
    twins: &'a Twins,
    bench: &'a mut Workbench,
    done: FxHashMap<Lemma, (Edge, [Lemma; 2])>,
}

impl Builder<'_> {
    /// The term of a given clause, and the hints for both of its lemmas.
    fn leaf(&mut self, lemma: Lemma, side: Side, source: Source) -> (Edge, [Vec<Hint>; 2]) {
        let Workbench { aig, journal } = self.bench;
        let reason = match source {
            Source::Root => vec![journal.premise().into()],
            Source::Gate(gate) => vec![Hint::gate(gate)],
            Source::Conjunct { gate, input } => vec![journal.conjunct(gate, input).into()],
            Source::Agreement => Vec::new(),
        };
        if side == Side::Second {
            return (Edge::TRUE, [Vec::new(), reason]);
        }
        let shared =
            self.twins.traced.clause(lemma).filter(|lit| !self.twins.is_private(lit.var()));
        let term = aig.or(shared.map(|lit| self.twins.edge(lit)));
        (term, [[vec![Hint::gate(term)], reason].concat(), vec![Hint::gate(term)]])
    }

    /// A resolution on a private variable is a disjunction of terms, and any other a conjunction.
    fn chain(&mut self, chain: &Chain) -> (Edge, [Vec<Hint>; 2]) {
        let (mut term, halves) = self.done[&chain.start];
        let mut hints = halves.map(|half| vec![Hint::from(half)]);
        let is_private = |&(_, pivot): &_| self.twins.is_private(pivot);
        for run in chain.resolutions.chunk_by(|a, b| is_private(a) == is_private(b)) {
            let parts = run.iter().map(|(lemma, _)| self.done[lemma]);
            let terms = parts.clone().map(|part| part.0).chain([term]);
            let aig = &mut self.bench.aig;
            let joined = if is_private(&run[0]) { aig.or(terms) } else { aig.and(terms) };
            // The gate passes its value down before the run's lemmas or after them.
            let gate = (joined != term).then_some(Hint::gate(joined));
            for (index, hints) in hints.iter_mut().enumerate() {
                hints.extend(gate);
                hints.extend(parts.clone().map(|part| Hint::from(part.1[index])));
                hints.extend(gate);
            }
            term = joined;
        }
        hints.iter_mut().for_each(|hints| hints.reverse());
        (term, hints)
    }
}
