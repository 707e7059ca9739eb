//! Finds *horizons*: literals by which the first player cuts a game short.

use super::rest::{Implied, Rest, occurrences};
use formula::{Block, Cnf, Lit, Player, Prefix};
use std::cmp::Reverse;
use support::Budget;

/// Outermost existential literals that each leave at most half of the universal blocks, the fewest
/// first. Of those that leave equally many, the one stays that forces least in its own block.
pub fn horizons(prefix: &Prefix, cnf: &Cnf, budget: &mut Budget) -> Vec<Lit> {
    let Some(outer) = prefix.outer_block_of(Player::Exists) else { return Vec::new() };
    let occurrences = occurrences(prefix, cnf);
    let mut whole = Rest::new(prefix, cnf, &occurrences);
    budget.charge(cnf.items().len() as u64);
    if !whole.settle() {
        return Vec::new();
    }
    let replies = |rest: &Rest| {
        let is_read = |block: &&Block| block.vars.iter().any(|&var| rest.reads(var));
        let is_universal = |block: &&Block| block.level.player() == Player::Forall;
        prefix.blocks().iter().filter(is_universal).filter(is_read).count()
    };
    let is_forced = |&&(lit, why): &&(Lit, Implied)| {
        why != Implied::Pure && prefix.level(lit.var()) == outer.level
    };
    let open = outer.vars.iter().filter(|&&var| whole.is_open(var));
    let mut candidates = Vec::from_iter(open.flat_map(|var| [var.positive(), var.negative()]));
    candidates.sort_by_key(|lit| Reverse(occurrences[lit.index()].len()));
    let (all_replies, mut found) = (replies(&whole), Vec::new());
    for lit in candidates {
        if budget.spend((cnf.len() + prefix.var_count()) as u64 / 8).is_err() {
            break;
        }
        let mut rest = whole.clone();
        if rest.assign(lit) && rest.settle() {
            found.push((replies(&rest), rest.implied.iter().filter(is_forced).count(), lit));
        }
        let implied = rest.implied[whole.implied.len()..].iter().map(|it| it.0).chain([lit]);
        let visited = implied.flat_map(|it| [it, !it]).map(|it| occurrences[it.index()].len());
        budget.charge(visited.sum::<usize>() as u64);
    }
    found.retain(|&(left, ..)| left < all_replies && 2 * left <= all_replies);
    found.sort_unstable();
    found.dedup_by_key(|horizon| horizon.0);
    found.into_iter().map(|horizon| horizon.2).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use formula::{Matrix, Var};

    #[test]
    fn a_ladder_of_lengths_gives_the_last_step_before_each_early_reply() {
        // Variables 1 to 5 are the ladder. Its steps 2 to 5 each ask to copy one reply.
        let levels = [0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 8, 8, 8, 8, 8];
        let ladder = (1..5).map(|step| vec![step, -step - 1]);
        let copies = (2..6).flat_map(|step| {
            [1, -1].map(|sign| vec![-step, sign * (2 * step + 2), -sign * (2 * step + 3)])
        });
        // These keep the steps from being pure.
        let mirrors = (1..6).flat_map(|step| [vec![step, step + 13], vec![-step, -step - 13]]);
        let clauses = Vec::from_iter(ladder.chain(copies).chain(mirrors));
        let formula = testkit::cnf(&levels, &Vec::from_iter(clauses.iter().map(Vec::as_slice)));
        let Matrix::Cnf(cnf) = &formula.matrix else { unreachable!() };
        let found = horizons(&formula.prefix, cnf, &mut Budget::unlimited());
        assert_eq!(found, [1, 2, 3].map(|step| Var::new(step).negative()));
    }
}
