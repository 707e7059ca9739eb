//! The clauses that Tseitin's encoding writes for AND, XOR and if-then-else.

use super::clauses::{Sides, rest};
use super::{Definition, Kind};
use formula::{Cnf, Lit, Var};
use smallvec::smallvec;

const NONE: u32 = u32::MAX;

pub struct Patterns {
    /// By literal: a binary clause in which the output implies it.
    binaries: Vec<u32>,
    /// The other two literals of ternary clauses, in both orders.
    ternaries: Vec<(Lit, Lit, u32)>,
    halves: Vec<Half>,
}

/// Two clauses which say that the variable equals `value` unless `guard` is true.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Half {
    guard: Lit,
    value: Lit,
    body: u32,
    converse: u32,
}

impl Patterns {
    pub fn new(var_count: usize) -> Patterns {
        Patterns { binaries: vec![NONE; 2 * var_count], ternaries: Vec::new(), halves: Vec::new() }
    }

    /// A definition of `var` among `sides`. An equivalence or an XOR could as well define one of
    /// its inputs, so these come last.
    pub fn find(&mut self, cnf: &Cnf, var: Var, [positive, negative]: Sides) -> Option<Definition> {
        let is_directed = |found: &Option<Definition>| {
            found.as_ref().is_some_and(|found| matches!(found.kind, Kind::And | Kind::Ite))
        };
        let and = self.and(cnf, var.positive(), negative, positive);
        if is_directed(&and) {
            return and;
        }
        let or = self.and(cnf, var.negative(), positive, negative);
        if is_directed(&or) {
            return or;
        }
        let ite = self.ite(cnf, var, [positive, negative]);
        if is_directed(&ite) { ite } else { and.or(ite) }
    }

    /// The widest AND gate with binary clauses from `bodies` and a long one from `converses`.
    fn and(
        &mut self,
        cnf: &Cnf,
        output: Lit,
        bodies: &[u32],
        converses: &[u32],
    ) -> Option<Definition> {
        let others = |clause: u32| rest(cnf, clause, output.var());
        let width = |clause: &u32| cnf[*clause as usize].len();
        let binaries = bodies.iter().copied().filter(|clause| width(clause) == 2);
        for clause in binaries.clone() {
            others(clause).for_each(|input| self.binaries[input.index()] = clause);
        }
        let binary = |lit: Lit| self.binaries[(!lit).index()];
        let is_covered = |&clause: &u32| others(clause).all(|lit| binary(lit) != NONE);
        let found = converses.iter().copied().filter(is_covered).max_by_key(width).map(|long| {
            let kind = if width(&long) == 2 { Kind::Equivalence } else { Kind::And };
            Definition::new(output, kind, others(long).map(binary).collect(), smallvec![long])
        });
        binaries.flat_map(others).for_each(|input| self.binaries[input.index()] = NONE);
        found
    }

    fn ite(&mut self, cnf: &Cnf, var: Var, [positive, negative]: Sides) -> Option<Definition> {
        let pairs = |&clause: &u32| {
            let mut others = rest(cnf, clause, var);
            let (a, b) = (others.next()?, others.next()?);
            others.next().is_none().then_some([(a, b, clause), (b, a, clause)])
        };
        self.ternaries.clear();
        self.ternaries.extend(positive.iter().filter_map(pairs).flatten());
        self.ternaries.sort_unstable();
        self.halves.clear();
        for (guard, value, body) in negative.iter().filter_map(pairs).flatten() {
            let at = self.ternaries.binary_search_by_key(&(guard, !value), |&(a, b, _)| (a, b));
            if let Ok(at) = at {
                self.halves.push(Half { guard, value, body, converse: self.ternaries[at].2 });
            }
        }
        self.halves.sort_unstable();
        let with_twin = |half: &Half| {
            let twin = (!half.guard, !half.value);
            let at = self.halves.binary_search_by_key(&twin, |it| (it.guard, it.value)).ok()?;
            Some([*half, self.halves[at]])
        };
        // The halves of two XORs that share an input would pass for an if-then-else.
        let singles = self.halves.iter().copied().filter(|half| with_twin(half).is_none());
        let mut neighbours = singles.clone().zip(singles.skip(1));
        let (pair, kind) = match neighbours.find(|(a, b)| a.guard == !b.guard) {
            Some((a, b)) => ([a, b], Kind::Ite),
            None => (self.halves.iter().find_map(with_twin)?, Kind::Xor),
        };
        Some(Definition {
            output: var.positive(),
            kind,
            body: smallvec![pair[0].body, pair[1].body],
            converse: smallvec![pair[0].converse, pair[1].converse],
            cases: smallvec![smallvec![pair[0].guard]],
        })
    }
}
