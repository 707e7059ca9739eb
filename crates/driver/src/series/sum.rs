//! Gates that compare a weighted sum of literals with a bound.

use super::{Draft, Handle};
use formula::GateKind::{And, Ite, Or, Xor};
use std::collections::{BTreeMap, VecDeque};

/// A totalizer may have about this many gates.
const TOTALIZER_GATES: usize = 300_000;

pub enum Sum {
    /// A generalised totalizer: each value above 0 in rising order, and the gate that the sum
    /// reaches it. It propagates well, and can be large.
    Unary(Vec<(u64, Handle)>),
    /// Adders: the digits, lowest first.
    Binary(Vec<Handle>),
}

impl Sum {
    /// A sum that can be compared with bounds up to `cap`.
    pub fn new(draft: &mut Draft, terms: &[(Handle, u64)], cap: u64) -> Sum {
        let mut trial = draft.clone();
        let Some(values) = totalize(&mut trial, terms, cap) else {
            return Sum::binary(draft, terms);
        };
        *draft = trial;
        Sum::Unary(values)
    }

    fn binary(draft: &mut Draft, terms: &[(Handle, u64)]) -> Sum {
        let bits = |&(lit, weight): &(Handle, u64)| {
            (0..u64::BITS as usize).filter(move |at| weight >> at & 1 == 1).map(move |at| (at, lit))
        };
        Sum::Binary(draft.add_up(terms.iter().flat_map(bits)))
    }

    /// The gate that the sum is `bound` or more. That is not 0.
    pub fn reaches(&self, draft: &mut Draft, bound: u64) -> Handle {
        match self {
            Sum::Unary(values) => {
                let reached = values.get(values.partition_point(|value| value.0 < bound));
                reached.map_or_else(|| draft.add_gate(Or, []), |value| value.1)
            }
            Sum::Binary(digits) if bound.ilog2() as usize >= digits.len() => draft.add_gate(Or, []),
            Sum::Binary(digits) => {
                let is_set = |place: usize| place < u64::BITS as usize && bound >> place & 1 == 1;
                let equal = draft.add_gate(And, []);
                digits.iter().enumerate().fold(equal, |lower, (place, &digit)| {
                    draft.add_gate(if is_set(place) { And } else { Or }, [digit, lower])
                })
            }
        }
    }
}

impl Draft {
    /// The digits of a sum of bits, each with its place. Adders reduce one place after the other.
    pub fn add_up(&mut self, bits: impl IntoIterator<Item = (usize, Handle)>) -> Vec<Handle> {
        let mut columns: VecDeque<VecDeque<Handle>> = VecDeque::new();
        for (place, bit) in bits {
            columns.resize(columns.len().max(place + 1), VecDeque::new());
            columns[place].push_back(bit);
        }
        let mut digits = Vec::new();
        while let Some(mut column) = columns.pop_front() {
            while column.len() > 1 {
                let inputs = Vec::from_iter(column.drain(..column.len().min(3)));
                let half = self.add_gate(Xor, [inputs[0], inputs[1]]);
                let (bit, carry) = match inputs[..] {
                    [first, _, third] => (
                        self.add_gate(Xor, [half, third]),
                        self.add_gate(Ite, [half, third, first]),
                    ),
                    _ => (half, self.add_gate(And, inputs)),
                };
                column.push_back(bit);
                columns.resize(columns.len().max(1), VecDeque::new());
                columns[0].push_back(carry);
            }
            digits.push(column.pop_front().unwrap_or_else(|| self.add_gate(Or, [])));
        }
        digits
    }
}

/// Returns `None` if that takes too many gates.
fn totalize(draft: &mut Draft, terms: &[(Handle, u64)], cap: u64) -> Option<Vec<(u64, Handle)>> {
    let leaves = terms.iter().filter(|term| term.1 > 0);
    let mut parts: VecDeque<_> =
        leaves.map(|&(lit, weight)| vec![(weight.min(cap), lit)]).collect();
    let mut gates_left = TOTALIZER_GATES;
    while parts.len() > 1 {
        let (left, right) = (parts.pop_front()?, parts.pop_front()?);
        gates_left = gates_left.checked_sub(left.len() * right.len())?;
        let mut ways = BTreeMap::<u64, Vec<Handle>>::new();
        left.iter()
            .chain(&right)
            .for_each(|&(value, lit)| ways.entry(value).or_default().push(lit));
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            ways.entry((a.0 + b.0).min(cap)).or_default().push(draft.add_gate(And, [a.1, b.1]));
        }
        let mut values: Vec<(u64, Handle)> = Vec::new();
        for (value, ways) in ways.into_iter().rev() {
            let larger = values.last().map(|it| it.1);
            values.push((value, draft.add_gate(Or, ways.into_iter().chain(larger))));
        }
        values.reverse();
        parts.push_back(values);
    }
    Some(parts.pop_front().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::Level;

    #[test]
    fn both_kinds_agree_with_arithmetic() {
        let weight_lists: [&[u64]; 4] = [&[], &[1; 5], &[3, 0, 7, 2, 2, 5], &[1 << 62, 1 << 61, 1]];
        for weights in weight_lists {
            let mut draft = Draft::default();
            let mut term = |at: usize| (draft.add_variable(&at.to_string(), Level(0)), weights[at]);
            let terms: Vec<_> = (0..weights.len()).map(&mut term).collect();
            let cap = weights.iter().sum::<u64>().div_ceil(4) * 3 + 1;
            let sums = [Sum::new(&mut draft, &terms, cap), Sum::binary(&mut draft, &terms)];
            assert!(matches!(sums[0], Sum::Unary(_)));
            for (sum, bound) in
                sums.iter().flat_map(|it| (1..cap.min(20)).chain([cap]).map(move |b| (it, b)))
            {
                let mut draft = draft.clone();
                let gate = sum.reaches(&mut draft, bound);
                draft.add_clause([gate]);
                let formula = draft.to_inner();
                for bits in 0..1 << weights.len() {
                    let values = Vec::from_iter((0..weights.len()).map(|at| bits >> at & 1 == 1));
                    let total: u64 =
                        weights.iter().zip(&values).map(|(w, &v)| w * u64::from(v)).sum();
                    assert_eq!(testkit::evaluate(&formula, &values), total >= bound);
                }
            }
        }
    }
}
