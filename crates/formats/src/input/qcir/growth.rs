//! Foresees that prenexing would pass its limit, which copying finds only after much time and memory.

use super::{Netlist, Operator};
use formula::{GateKind, Lit};

/// The outermost quantifier gate whose copying is sure to make more than `limit` variables.
/// `order` lists the gates under the output, each after those that it reads.
pub fn excessive_gate(netlist: &Netlist, order: &[usize], limit: usize) -> Option<usize> {
    // By name: lower bounds on the variables that one scope makes for it, if that wants it in one
    // polarity and in both. Operands may share their copies, so only the largest counts.
    let mut least = vec![[0usize; 2]; netlist.names.len()];
    let mut excess = None;
    for &gate in order {
        let ((name, operator), operands) = (netlist.gates[gate], &netlist.operands[gate]);
        let most = |operands: &[Lit], side: usize| {
            operands.iter().map(|lit| least[lit.var().index()][side]).max().unwrap_or(0)
        };
        let both = most(operands, 1);
        least[name.index()] = match operator {
            Operator::Plain(GateKind::And | GateKind::Or) => [most(operands, 0), both],
            Operator::Plain(GateKind::Xor) => [both, both],
            Operator::Plain(GateKind::Ite) => {
                [most(operands, 0).max(most(&operands[..1], 1)), both]
            }
            Operator::Quantifier(_) => {
                let (bound, body) = operands.split_at(operands.len() - 1);
                let one = most(body, 0).saturating_add(bound.len());
                excess = if one > limit { Some(gate) } else { excess };
                [one, one.saturating_mul(2)]
            }
        };
    }
    excess
}

#[cfg(test)]
mod tests {
    use super::super::{Prenexing, order, read, statements};
    use super::*;

    #[test]
    fn the_bound_is_exact_on_chains_of_quantifiers() {
        for (body, expected) in
            [("xor(x, q)", 255), ("ite(q, x, -x)", 255), ("ite(x, q, q)", 8), ("and(x, q, q)", 8)]
        {
            let mut text = String::from("output(q8)\nq0 = and()\n");
            for depth in 1..=8 {
                let body = body.replace('q', &format!("q{}", depth - 1));
                text += &format!("b{depth} = {body}\nq{depth} = exists(x; b{depth})\n");
            }
            assert_eq!(read(&text, Prenexing::Up).unwrap().var_count, expected as u64, "{body}");
            let file = statements::parse(&text).unwrap();
            let order = order::gates_under_output(&file).unwrap();
            assert_eq!(excessive_gate(&file.netlist, &order, expected), None, "{body}");
            assert_eq!(excessive_gate(&file.netlist, &order, expected - 1), order.last().copied());
        }
    }
}
