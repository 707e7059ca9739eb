//! Guesses which variables of a block are free choices, and in which order the others follow.

use formula::{Lists, Lit};
use std::cmp::Reverse;
use std::collections::VecDeque;

/// Each variable once, with the constraints in which it is the last. `supports` has the sorted
/// literals of each constraint.
///
/// A variable comes next once the earlier ones can force it both ways. If there is none, the most
/// frequent one is taken for a choice.
pub fn buckets(supports: &Lists<Lit>, var_count: usize) -> Vec<(usize, Vec<usize>)> {
    let mut occurrences = vec![Vec::new(); var_count];
    // By constraint: how many of its variables have no place yet.
    let mut open = vec![0; supports.len()];
    for (constraint, lits) in supports.iter().enumerate() {
        for same in lits.chunk_by(|a, b| a.var() == b.var()) {
            occurrences[same[0].var().index()].push(constraint);
            open[constraint] += 1;
        }
    }
    let mut choices: Vec<usize> = (0..var_count).collect();
    choices.sort_by_key(|&var| Reverse(occurrences[var].len()));
    let mut choices = choices.into_iter();

    let (mut is_placed, mut can_be_forced) = (vec![false; var_count], vec![false; 2 * var_count]);
    let mut unit: Vec<usize> = (0..open.len()).filter(|&it| open[it] == 1).collect();
    let (mut ready, mut buckets) = (VecDeque::new(), Vec::with_capacity(var_count));
    loop {
        for &lit in unit.drain(..).flat_map(|constraint| &supports[constraint]) {
            can_be_forced[lit.index()] = true;
            ready.extend(can_be_forced[(!lit).index()].then_some(lit.var().index()));
        }
        let Some(var) = ready.pop_front().or_else(|| choices.next()) else { return buckets };
        if std::mem::replace(&mut is_placed[var], true) {
            continue;
        }
        let mut bucket = Vec::new();
        for &constraint in &occurrences[var] {
            open[constraint] -= 1;
            match open[constraint] {
                0 => bucket.push(constraint),
                1 => unit.push(constraint),
                _ => {}
            }
        }
        buckets.push((var, bucket));
    }
}
