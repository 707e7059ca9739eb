//! A trace that plays an outer move which is known to win.
//!
//! It treats each literal as if it were pure. That keeps the value only since the move wins, so
//! the way back holds for its player alone.

use super::{ClauseId, Edit, Patch, Preprocessed, Shrink};
use formula::{Cnf, Lit, Player, Prefix, Var};

/// `outer_move` has distinct variables of the outermost block.
pub fn play_outer_move(prefix: &Prefix, cnf: &Cnf, outer_move: &[Lit]) -> Preprocessed {
    let (mut clauses, mut steps, mut lits) = (Cnf::default(), Vec::new(), Vec::new());
    let mut occurrences = vec![Vec::new(); 2 * prefix.var_count()];
    // By clause of the input: what it has become, unless it is true.
    let mut current: Vec<Option<ClauseId>> = Vec::with_capacity(cnf.len());
    for (index, clause) in cnf.iter().enumerate() {
        lits.clear();
        lits.extend_from_slice(clause);
        lits.sort_unstable();
        lits.dedup();
        lits.iter().for_each(|lit| occurrences[lit.index()].push(index));
        current.push(Some(ClauseId(clauses.push(&lits) as u32)));
    }
    for &lit in outer_move {
        let deleted =
            occurrences[lit.index()].iter().filter_map(|&index| current[index].take()).collect();
        let mut shrunk = Vec::new();
        for &index in &occurrences[(!lit).index()] {
            let Some(from) = current[index] else { continue };
            lits.clear();
            lits.extend(clauses[from.index()].iter().filter(|&&other| other != !lit));
            shrunk.push((from, *current[index].insert(ClauseId(clauses.push(&lits) as u32))));
        }
        let (kept, partners) = (Vec::new(), Vec::new());
        if prefix.owner(lit.var()) == Player::Forall {
            steps.push(Edit::Shrink(Box::new(Shrink { pivot: !lit, shrunk, kept, partners })));
        } else {
            steps.extend(shrunk.into_iter().map(|(from, to)| Edit::Reduce { from, to }));
            let (horizon, witnesses) = (prefix.level(lit.var()), Vec::new());
            steps.push(Edit::Patch(Box::new(Patch {
                pivot: lit,
                horizon,
                deleted,
                kept,
                partners,
                witnesses,
            })));
        }
    }
    let mut images = vec![Some(Var::new(0)); prefix.var_count()];
    outer_move.iter().for_each(|lit| images[lit.var().index()] = None);
    let origins = Vec::from_iter(prefix.vars().filter(|var| images[var.index()].is_some()));
    (0..).zip(&origins).for_each(|(index, var)| images[var.index()] = Some(Var::new(index)));
    let survivors = Vec::from_iter(current.into_iter().flatten());
    let image = |lit: &Lit| Some(images[lit.var().index()]?.lit(lit.is_positive()));
    let renamed = |id: &ClauseId| Vec::from_iter(clauses[id.index()].iter().filter_map(image));
    Preprocessed {
        prefix: Prefix::new(origins.iter().map(|&var| prefix.level(var)).collect()),
        cnf: survivors.iter().map(renamed).collect(),
        origins,
        survivors,
        clauses,
        levels: prefix.levels().to_vec(),
        steps,
        uses: Default::default(),
    }
}
